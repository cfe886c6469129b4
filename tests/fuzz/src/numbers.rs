//! For each number type, its edge values and the closure that interprets a formula.

use std::cmp::Ordering;

use perm_runtime::prelude::*;
use perm_runtime::scores::Score;

use crate::formula::{Effect, Formula, Operation, REGISTERS, Test};
use crate::questions::Questions;
use crate::rows::Rows;

pub trait Number: Score {
    const IS_SIGNED: bool;

    /// As `as` converts it.
    fn from_integer(value: i128) -> Self;

    /// A number that is no edge value: a fraction for a float, and cut to size for a narrow type.
    fn ordinary(value: i64) -> Self;

    /// 0, -1, the limits of the type and of each width of lane, and their neighbours.
    fn edges() -> Vec<Self>;

    /// The plain closure.
    fn score(formula: &Formula<Self>, row: &[usize]) -> Option<Self>;

    /// The same text in `scores!`.
    fn scores<'a>(formula: &'a Formula<Self>, rows: &Rows) -> Box<dyn Questions<Self> + 'a>;

    /// `None` for a type that has no histogram.
    fn histogram(scores: &dyn Questions<Self>) -> Option<Vec<(Self, u128)>>;
}

fn limits_of_lanes() -> impl Iterator<Item = i128> {
    let powers = [0, 7, 8, 15, 16, 31, 32, 62, 63, 64].into_iter().map(|bits| 1i128 << bits);
    powers.flat_map(|power| [-power - 1, -power, 1 - power, power - 2, power - 1, power])
}

/// Stands for a helper of the user's, which `scores!` cannot see into.
fn helper<T: Score>(a: T, b: T) -> T {
    if a.partial_cmp(&b) == Some(Ordering::Less) { b } else { a }
}

/// Stands for one that it can see into.
#[traced]
fn first_above<T: Score>(items: &[usize], cells: &[T], bound: T) -> T {
    for &item in items {
        if cells[item] > bound {
            return cells[item];
        }
    }
    bound
}

/// Calls `$then!` with the text of the interpreter. `$arms` are the operations that only `$number`
/// has, on the operands `$a` and `$b` and the constant `$k`.
macro_rules! interpreter {
    ($then:ident!($($arguments:tt)*), $formula:ident, $number:ty, |$a:ident, $b:ident, $k:ident| $($arms:tt)*) => {
        $then!($($arguments)* |p: &[usize]| {
            let mut r = [$formula.start[0], $formula.start[1], $formula.start[2], $formula.start[3]];
            for step in &$formula.code {
                let table = &$formula.tables[step.table];
                let $k = step.constant;
                let mut holds = [false; 2];
                for (at, condition) in step.conditions().into_iter().enumerate() {
                    let left = r[condition.left];
                    let right = r[condition.right];
                    holds[at] = match condition.test {
                        Test::Always => true,
                        Test::Less => left < right,
                        Test::AtMost => left <= right,
                        Test::Greater => left > right,
                        Test::AtLeast => left >= right,
                        Test::Equal => left == right,
                        Test::Unequal => left != right,
                        Test::AboveConstant => left > $k,
                        Test::AboveCell => left > $formula.tables[condition.table].cells[p[step.first]],
                        Test::ItemsAscend => p[step.first] < p[step.second],
                        Test::ItemIsOdd => p[step.first] % 2 == 1,
                        Test::Both => left < right && p[step.second] != 1,
                        Test::Either => left >= $k || !(p[step.first] > 1),
                    };
                }
                if !holds[0] {
                    continue;
                }
                let $a = r[step.a];
                let $b = r[step.b];
                let value = match step.operation {
                    Operation::Constant => $k,
                    Operation::Item => p[step.first] as $number,
                    Operation::Cell => table.cells[p[step.first]],
                    Operation::PairCell => table.pairs[p[step.first]][p[step.second]],
                    Operation::OptionalCell => table.optional[p[step.first]]?,
                    Operation::IndexedRegister => r[p[step.first] % REGISTERS],
                    Operation::Call => helper(table.cells[p[step.first]], table.cells[p[step.second]]),
                    Operation::CallOnThree => helper(table.pairs[p[step.first]][p[step.second]], table.cells[p[0]]),
                    Operation::CallOnRegister => helper($a, $k),
                    Operation::MarkedCall => first_above(&p[step.first..], &table.cells, $a),
                    Operation::CellAtRegister => table.cells[$a as usize % table.cells.len()],
                    Operation::Select => if holds[1] { $a } else { $b },
                    Operation::SelectConstant => if holds[1] { $k } else { $a },
                    Operation::SelectConstants => if holds[1] { $k } else { step.other_constant },
                    Operation::Flag => u8::from(holds[1]) as $number,
                    Operation::Add => $a + $b,
                    Operation::Sub => $a - $b,
                    Operation::Mul => $a * $b,
                    Operation::Div => $a / $b,
                    Operation::Rem => $a % $b,
                    Operation::AddConstant => $a + $k,
                    Operation::MulConstant => $a * $k,
                    Operation::DivConstant => $a / $k,
                    Operation::RemConstant => $a % $k,
                    Operation::Clamp => $a.clamp($k, step.other_constant),
                    Operation::ViaU8 => $a as u8 as $number,
                    Operation::ViaI8 => $a as i8 as $number,
                    Operation::ViaU16 => $a as u16 as $number,
                    Operation::ViaI16 => $a as i16 as $number,
                    Operation::ViaU32 => $a as u32 as $number,
                    Operation::ViaI32 => $a as i32 as $number,
                    Operation::ViaU64 => $a as u64 as $number,
                    Operation::ViaI64 => $a as i64 as $number,
                    Operation::ViaI128 => $a as i128 as $number,
                    Operation::ViaF32 => $a as f32 as $number,
                    Operation::ViaF64 => $a as f64 as $number,
                    $($arms)*
                    _ => $a,
                };
                match step.effect {
                    Effect::Assign => r[step.target] = value,
                    Effect::Add => r[step.target] += value,
                    Effect::Sub => r[step.target] -= value,
                    Effect::AssignIndexed => r[p[step.second] % REGISTERS] = value,
                    Effect::AddToLesser => {
                        let lesser = if r[0] < r[1] { &mut r[0] } else { &mut r[1] };
                        *lesser += value;
                    }
                    Effect::Return => return Some(value),
                    Effect::DropRow => return None,
                    Effect::Break => break,
                }
            }
            Some(r[0])
        })
    };
}

macro_rules! call {
    ($row:ident, $closure:expr) => {
        $closure($row)
    };
}

macro_rules! scores_over {
    ($rows:ident, $($closure:tt)*) => {
        Box::new(scores!($rows.enumeration(), move $($closure)*).range($rows.wide_ranks()))
    };
}

/// The two methods that hold the interpreter's text.
macro_rules! closures {
    ($number:ty, $($operations:tt)*) => {
        #[allow(clippy::all, reason = "one text serves many types")]
        fn score(formula: &Formula<Self>, row: &[usize]) -> Option<Self> {
            interpreter!(call!(row,), formula, $number, $($operations)*)
        }

        #[allow(clippy::all, reason = "one text serves many types")]
        fn scores<'a>(formula: &'a Formula<Self>, rows: &Rows) -> Box<dyn Questions<Self> + 'a> {
            interpreter!(scores_over!(rows,), formula, $number, $($operations)*)
        }
    };
}

macro_rules! integer {
    ($number:ty, |$a:ident, $b:ident, $k:ident| $($arms:tt)*) => {
        impl Number for $number {
            const IS_SIGNED: bool = Self::MIN != 0;

            fn from_integer(value: i128) -> Self {
                value as Self
            }

            fn ordinary(value: i64) -> Self {
                (value % (1 << (Self::BITS.min(63) - 3))) as Self
            }

            fn edges() -> Vec<Self> {
                let fitting = limits_of_lanes().filter_map(|limit| Self::try_from(limit).ok());
                let own = [0, !0, Self::MIN, Self::MAX];
                let greatest = [15, 31, 63].into_iter().map(|bits| (1i128 << bits) - 1);
                let greatest = greatest.filter_map(|limit| Self::try_from(limit).ok());
                fitting.chain(own.repeat(8)).chain(greatest.cycle().take(16)).collect()
            }

            fn histogram(scores: &dyn Questions<Self>) -> Option<Vec<(Self, u128)>> {
                Some(scores.histogram())
            }

            closures! { $number, |$a, $b, $k|
                Operation::Min => $a.min($b),
                Operation::Max => std::cmp::max($a, $b),
                Operation::Square => $a.pow(2),
                Operation::And => $a & $b,
                Operation::Or => $a | $b,
                Operation::Xor => $a ^ $b,
                Operation::Not => !$a,
                Operation::Shl => $a << ($b & 7),
                Operation::Shr => $a >> $b,
                Operation::ShlConstant => $a << ($k as u32 % 40),
                Operation::ShrConstant => $a >> ($k as u32 % 70),
                Operation::AbsDiff => $a.abs_diff($b) as $number,
                Operation::CountOnes => $a.count_ones() as $number,
                Operation::CountZeros => $a.count_zeros() as $number,
                Operation::LeadingZeros => $a.leading_zeros() as $number,
                Operation::TrailingZeros => $a.trailing_zeros() as $number,
                Operation::RemEuclid => $a.rem_euclid($b),
                Operation::WrappingAdd => $a.wrapping_add($b),
                Operation::WrappingSub => $a.wrapping_sub($b),
                Operation::WrappingMul => $a.wrapping_mul($b),
                Operation::SaturatingAdd => $a.saturating_add($b),
                Operation::SaturatingSub => $a.saturating_sub($b),
                Operation::SaturatingMul => $a.saturating_mul($b),
                Operation::CheckedAdd => $a.checked_add($b)?,
                Operation::CheckedSub => $a.checked_sub($b).unwrap_or($k),
                Operation::CheckedMul => $a.checked_mul($b).map_or($k, |product| product),
                Operation::Match => match $a {
                    0 => $k,
                    1 | 3 => $b,
                    4..=9 => 1,
                    100.. => 2,
                    other => other,
                },
                $($arms)*
            }
        }
    };
}

macro_rules! unsigned {
    ($($number:ty)*) => {$(
        integer! { $number, |a, b, k|
            Operation::DivCeil => a.div_ceil(b),
            Operation::IsMultipleOf => a.is_multiple_of(b) as $number,
        }
    )*};
}

macro_rules! signed {
    ($($number:ty)*) => {$(
        integer! { $number, |a, b, k|
            Operation::Neg => -a,
            Operation::Abs => a.abs(),
            Operation::Signum => a.signum(),
            Operation::UnsignedAbs => a.unsigned_abs() as $number,
        }
    )*};
}

macro_rules! floats {
    ($($number:ty)*) => {$(
        impl Number for $number {
            const IS_SIGNED: bool = true;

            fn from_integer(value: i128) -> Self {
                value as Self
            }

            fn ordinary(value: i64) -> Self {
                value as Self * 0.7
            }

            fn edges() -> Vec<Self> {
                let own = [0.0, 0.5, 1.0, Self::MAX, Self::MIN_POSITIVE, Self::INFINITY, Self::NAN];
                let signed = own.into_iter().flat_map(|value| [value, -value]);
                let whole = limits_of_lanes().step_by(5).map(Self::from_integer);
                signed.chain(whole).chain([Self::from_bits(1)]).collect()
            }

            fn histogram(_: &dyn Questions<Self>) -> Option<Vec<(Self, u128)>> {
                None
            }

            // Rust leaves open which of two zeros `min` and `max` give. Adding 0 makes it positive.
            closures! { $number, |a, b, k|
                Operation::Min => a.min(b) + 0.0,
                Operation::Max => a.max(b) + 0.0,
                Operation::Neg => -a,
                Operation::Abs => a.abs(),
                Operation::Square => a.powi(2),
                Operation::Exp => a.exp(),
                Operation::Hypot => a.hypot(b),
                Operation::Sqrt => a.sqrt(),
                Operation::Floor => a.floor(),
                Operation::Ceil => a.ceil(),
                Operation::Round => a.round(),
                Operation::IsNan => if a.is_nan() { k } else { b },
            }
        }
    )*};
}

unsigned!(u8 u32 u128 usize);
signed!(i32 i64);
floats!(f64);

#[cfg(feature = "every-type")]
unsigned!(u16 u64);
#[cfg(feature = "every-type")]
signed!(i8 i16 i128 isize);
#[cfg(feature = "every-type")]
floats!(f32);
