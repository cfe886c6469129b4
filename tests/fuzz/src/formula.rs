//! A formula as data: a list of instructions on four registers.
//!
//! One closure for each number type interprets such a list. The tracer unrolls the interpreter's
//! loop, so each list gives the compiler of `scores!` a new program.

use std::fmt::{self, Debug, Display};

pub const REGISTERS: usize = 4;

/// Declares an enum, and the list of its variants that the generator draws from.
macro_rules! choices {
    ($(#[$doc:meta])* $name:ident { $($(#[$own:meta])* $variant:ident),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $name { $($(#[$own])* $variant),* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

choices! {
    /// How an instruction computes its value. A number type that lacks an operation copies `a`.
    Operation {
        Constant, Item, Cell, PairCell, OptionalCell, IndexedRegister, Call, Select, Flag,
        CallOnThree, CallOnRegister, MarkedCall, CellAtRegister,
        Add, Sub, Mul, Div, Rem, Min, Max, Clamp, Neg, Abs, Square,
        AddConstant, MulConstant, DivConstant, RemConstant, SelectConstant, SelectConstants,
        ViaU8, ViaI8, ViaU16, ViaI16, ViaU32, ViaI32, ViaU64, ViaI64, ViaI128, ViaF32, ViaF64,
        And, Or, Xor, Not, Shl, Shr, ShlConstant, ShrConstant, AbsDiff, Signum, UnsignedAbs,
        CountOnes, CountZeros, LeadingZeros, TrailingZeros, RemEuclid, DivCeil, IsMultipleOf,
        WrappingAdd, WrappingSub, WrappingMul, SaturatingAdd, SaturatingSub, SaturatingMul,
        CheckedAdd, CheckedSub, CheckedMul, Match,
        Sqrt, Floor, Ceil, Round, IsNan, Exp, Hypot,
    }
}

choices! {
    /// A condition on two registers, or on two items.
    Test {
        Always, Less, AtMost, Greater, AtLeast, Equal, Unequal, AboveConstant, AboveCell,
        ItemsAscend, ItemIsOdd, Both, Either,
    }
}

choices! {
    /// What an instruction does with its value.
    Effect {
        Assign, Add, Sub,
        /// Assigns to the register that an item picks.
        AssignIndexed,
        /// Adds through a `&mut` that a branch chooses.
        AddToLesser,
        Return, DropRow, Break,
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub test: Test,
    pub left: usize,
    pub right: usize,
    pub table: usize,
}

/// `if guard { effect(target, operation(a, b)) }`
#[derive(Clone, Copy, Debug)]
pub struct Instruction<T> {
    pub guard: Condition,
    pub operation: Operation,
    /// The condition of the operations that select.
    pub choice: Condition,
    pub a: usize,
    pub b: usize,
    /// The two positions of the row that it reads.
    pub first: usize,
    pub second: usize,
    pub table: usize,
    pub constant: T,
    pub other_constant: T,
    pub effect: Effect,
    pub target: usize,
}

impl<T> Instruction<T> {
    pub fn conditions(&self) -> [Condition; 2] {
        [self.guard, self.choice]
    }
}

/// One list of each kind, with a cell for each item or each pair of items.
#[derive(Clone, Debug)]
pub struct Table<T> {
    pub cells: Vec<T>,
    pub pairs: Vec<Vec<T>>,
    pub optional: Vec<Option<T>>,
}

/// Its score is the first register, after the last instruction.
#[derive(Clone, Debug)]
pub struct Formula<T> {
    pub start: [T; REGISTERS],
    pub code: Vec<Instruction<T>>,
    pub tables: Vec<Table<T>>,
}

impl Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}(r{}, r{}, table {})", self.test, self.left, self.right, self.table)
    }
}

impl<T: Debug> Display for Formula<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "registers {:?}", self.start)?;
        for instruction in &self.code {
            let Instruction { guard, operation, choice, a, b, effect, target, .. } = instruction;
            let Instruction { first, second, table, constant, other_constant, .. } = instruction;
            writeln!(
                f,
                "if {guard}: {effect:?} r{target}, {operation:?}(r{a}, r{b}; {choice}) with \
                 p[{first}], p[{second}], table {table}, constants {constant:?}, {other_constant:?}"
            )?;
        }
        self.tables.iter().try_for_each(|table| writeln!(f, "{table:?}"))
    }
}
