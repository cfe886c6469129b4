//! What an expression of the user's is, for all rows at once.

use alloc::{rc::Rc, vec::Vec};
use core::cell::RefCell;

use crate::base::raw::{erased::Erased, erased::Reading, primitive::is, primitive::write};
use crate::scores::graph::{Bits, Id, Kind, NO, Span, YES, float};

/// A reference is the same as what it points to.
#[derive(Clone)]
pub struct Value(pub(super) Shape);

#[derive(Clone)]
pub(super) enum Shape {
    Number(Type, Id),
    /// Where it is `Some`, and what it holds there.
    Optional(Id, Rc<Value>),
    /// A tuple, an array or a slice.
    Parts(Rc<[Value]>),
    /// A `&mut` into a variable: for each part that it may be, where it is, and the way there.
    Place(Rc<Variable>, Rc<[(Id, Vec<usize>)]>),
    /// Of a type that lanes cannot hold. This is the code that made it.
    Opaque(&'static str),
    /// No row has it.
    Never,
}

pub(super) struct Variable {
    pub(super) value: RefCell<Value>,
    /// How many frames were open where it was declared.
    pub(super) depth: usize,
}

#[allow(missing_docs, reason = "each makes what it is named for")]
impl Value {
    pub const NEVER: Self = Self(Shape::Never);

    pub fn opaque(code: &'static str) -> Self {
        Self(Shape::Opaque(code))
    }

    pub fn parts(parts: &[Self]) -> Self {
        Self(Shape::Parts(parts.into()))
    }

    pub fn some(self) -> Self {
        Self::optional(YES, self)
    }

    pub fn none() -> Self {
        Self::optional(NO, Self::NEVER)
    }

    pub(super) fn optional(is_some: Id, value: Self) -> Self {
        Self(Shape::Optional(is_some, Rc::new(value)))
    }

    pub(super) fn condition(id: Id) -> Self {
        Self(Shape::Number(Type::Bool, id))
    }

    pub fn boolean(holds: bool) -> Self {
        Self::condition(if holds { YES } else { NO })
    }

    pub fn or_else(self, whole: &mut dyn FnMut() -> Self) -> Self {
        if matches!(self.0, Shape::Opaque(_)) { whole() } else { self }
    }

    /// What an operation gives that has no use for these operands.
    pub(super) fn failed(operands: &[Self], code: &'static str) -> Self {
        let is_never = operands.iter().any(|operand| matches!(operand.0, Shape::Never));
        if is_never { Self::NEVER } else { Self::opaque(code) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Bool,
    Signed(u32),
    Unsigned(u32),
    F32,
    F64,
}

/// Reads one primitive type.
pub(super) type Reader = fn(Erased<'_>) -> Option<(Type, Reading<Option<Bits>>)>;

macro_rules! types {
    ($($($primitive:ty)*: $type:expr, |$number:ident| $to_bits:expr, |$bits:ident| $from_bits:expr;)*) => {
        impl Type {
            /// The type, if it is a primitive one.
            pub(in crate::scores) fn of<T: ?Sized>() -> Option<Self> {
                $($(if is::<T, $primitive>() {
                    return Some($type(8 * size_of::<$primitive>() as u32));
                })*)*
                None
            }
        }

        /// A number as a `T`, if that is a primitive type.
        pub(super) fn number_as<T>(bits: Bits) -> Option<T> {
            $($(if is::<T, $primitive>() {
                let $bits = bits;
                return write($from_bits as $primitive);
            })*)*
            None
        }

        /// A number in them is `None` if it is too large for a lane.
        #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions, reason = "one text serves many types")]
        pub(super) const READERS: &[Reader] = &[$($(|value| {
            let bits = |$number: $primitive| $to_bits;
            Some(($type(8 * size_of::<$primitive>() as u32), match value.read::<$primitive>()? {
                Reading::Number(number) => Reading::Number(bits(number)),
                Reading::Optional(number) => Reading::Optional(number.map(bits)),
            }))
        },)*)*];
    };
}

types! {
    usize u32 u64 u16 u8 u128: Type::Unsigned, |number| u64::try_from(number).ok().map(Bits::from), |bits| bits;
    i32 i64 isize i16 i8 i128: Type::Signed, |number| i64::try_from(number).ok().map(Bits::from), |bits| bits;
    f64 f32: Type::float, |number| Some(Kind::F64.bits(number.into())), |bits| float(bits);
    bool: |_| Type::Bool, |holds| Some(-Bits::from(holds)), |bits| (bits != 0);
}

impl Type {
    pub(super) const USIZE: Self = Self::Unsigned(usize::BITS);

    const fn float(bits: u32) -> Self {
        if bits == 32 { Self::F32 } else { Self::F64 }
    }

    pub(in crate::scores) fn kind(self) -> Kind {
        match self {
            Self::F32 => Kind::F32,
            Self::F64 => Kind::F64,
            _ => Kind::Integer,
        }
    }

    /// The key of the score 0.
    pub(in crate::scores) fn zero_key(self) -> Bits {
        if self == Self::Unsigned(128) { Bits::MIN } else { 0 }
    }

    /// Those of an integer.
    pub(super) fn bits(self) -> Option<u32> {
        match self {
            Self::Signed(bits) | Self::Unsigned(bits) => Some(bits),
            _ => None,
        }
    }

    /// The values that it can have in a lane. A row with a larger 128-bit number is left to the closure.
    pub(super) fn span(self) -> Span {
        match self {
            Self::Signed(bits) => Span::signed(bits.min(64)),
            Self::Unsigned(bits) => Span(0, (1 << bits.min(64)) - 1),
            _ => Span::CONDITION,
        }
    }
}

/// The type of a variable or an expression, which both forms of a closure then share.
///
/// They tie it only after [`never`]. The compiler infers types there, but checks no borrows.
pub struct Slot<T: ?Sized>(pub(super) core::marker::PhantomData<fn(&T)>);
