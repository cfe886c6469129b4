//! Formulas for `masks(n)`: shifts and logic on two registers, which start as the row.

use perm_runtime::__private::{Overrides, with_overrides};
use perm_runtime::prelude::*;
use rand::{RngExt, rngs::StdRng, seq::IndexedRandom};

use crate::Options;
use crate::oracle::{Verdict, caught, on_each_backend, same};
use crate::rows::some_ranks;

/// The number of arms in the interpreter's `match`.
const OPERATIONS: usize = 22;

#[derive(Debug)]
struct Instruction {
    operation: usize,
    target: usize,
    bit: u32,
    constant: i128,
}

macro_rules! interpreter {
    ($then:ident!($($arguments:tt)*), $code:ident, $mask:ty) => {
        $then!($($arguments)* |set: $mask| {
            let mut r = [set, set];
            let mut sum = 0i64;
            for step in $code {
                let a = r[step.target];
                let b = r[1 - step.target];
                let k = step.constant as $mask;
                let i = step.bit % <$mask>::BITS;
                match step.operation {
                    0 => r[step.target] >>= i % 4,
                    1 => r[step.target] = a << i,
                    2 => r[step.target] &= k,
                    3 => r[step.target] |= 1 << i,
                    4 => r[step.target] ^= b,
                    5 => r[step.target] = a & b >> 1,
                    6 => r[step.target] = !a,
                    7 => r[step.target] /= 4,
                    8 => r[step.target] = a % 8,
                    9 => r[step.target] = a as i8 as $mask,
                    10 => r[step.target] = if b & 2 == 0 { a } else { k },
                    11 => r[step.target] = a & a.wrapping_sub(1),
                    12 => sum += (a >> i & 1) as i64 * (1 + i64::from(i)),
                    13 => sum += i64::from(a & (1 << i) != 0),
                    14 => sum += i64::from(a.count_ones()),
                    15 => sum -= i64::from(a.count_zeros()),
                    16 => sum += i64::from(a == b) * 3,
                    17 => sum += i64::from(a > 0) * 5,
                    18 => sum += i64::from(a < k) * 7,
                    19 => sum += i64::from(a.trailing_zeros()),
                    20 => sum += a as u16 as i64,
                    _ => if a & k == k && b != 0 { return None },
                }
            }
            Some(sum)
        })
    };
}

macro_rules! closure {
    ($closure:expr) => {
        $closure
    };
}

macro_rules! judges {
    ($($name:ident: $mask:ty;)*) => {
        const JUDGES: &[fn(&[Instruction], &mut StdRng) -> Verdict] = &[$($name),*];

        $(#[allow(clippy::all, reason = "one text serves many types")]
        fn $name(code: &[Instruction], rng: &mut StdRng) -> Verdict {
            let n = *[10, 11, <$mask>::MAX.count_ones()].choose(rng).expect("there are sizes");
            // The rows lie at the start of all masks, or around the first with the highest bit.
            let skipped = if n > 11 && rng.random() { (1u128 << (n - 1)) - 1024 } else { 0 };
            let ranks = some_ranks(rng);
            let ranks = skipped + ranks.start as u128..skipped + ranks.end as u128;
            let plain = interpreter!(closure!(), code, $mask);
            let scored = |rank: u128| Some((plain(rank as $mask)?, rank as $mask));
            let all: Vec<_> = ranks.clone().filter(|rank| n > 11 || rank >> n == 0).filter_map(scored).collect();
            let ours = interpreter!(scores!(masks(n),), code, $mask).range(ranks);
            let ours = with_overrides(ours, Overrides::IN_LANES);
            let least = all.iter().min_by_key(|row| row.0);
            let greatest = all.iter().min_by_key(|row| -row.0);
            let sum: i128 = all.iter().map(|row| i128::from(row.0)).sum();
            on_each_backend(&mut || {
                let answers = caught(|| (ours.minmax(), ours.first(), ours.count(), ours.sum()));
                same("all", &answers, &Some((least.zip(greatest), all.first(), all.len(), sum)))
            })?;
            crate::oracle::verdict_of(&ours.plan())
        })*
    };
}

judges! {
    of_u16: u16;
    of_i32: i32;
    of_u64: u64;
    of_u128: u128;
}

pub fn case(rng: &mut StdRng, options: &Options) -> Verdict {
    let len = rng.random_range(2..12);
    let instruction = |_| Instruction {
        operation: rng.random_range(0..OPERATIONS),
        target: rng.random_range(0..2),
        bit: *[0, 1, 3, 9, 15, 31, 63, 127].choose(rng).expect("there are bits"),
        constant: *[0, -1, 1, 5, 0x155, 0x7fff].choose(rng).expect("there are constants"),
    };
    let code: Vec<_> = (0..len).map(instruction).collect();
    let judge = JUDGES.choose(rng).expect("there are types");
    let shown = if options.show { format!("{code:?}") } else { String::new() };
    judge(&code, rng).map_err(|fault| format!("masks: {fault} {shown}"))
}
