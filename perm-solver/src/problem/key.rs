//! The keys that put scores of any type in order.

/// A score of any type as an integer with the same order. The back ends look for the least keys.
pub type Key = i128;

/// Which end of the scores a question is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Lowest,
    Highest,
    /// Only which rows have a score matters, so they all get the key 0.
    Any,
}

/// A direction as two masks, which take no branch to apply.
#[derive(Clone, Copy)]
pub struct Orientation {
    flip: i64,
    keep: i64,
}

impl Orientation {
    #[inline(always)]
    pub fn apply(self, key: Key) -> Key {
        (key ^ Key::from(self.flip)) & Key::from(self.keep)
    }
}

impl Direction {
    #[inline(always)]
    pub fn orientation(self) -> Orientation {
        Orientation { flip: -i64::from(self == Self::Highest), keep: -i64::from(self != Self::Any) }
    }

    /// Puts keys in the order in which their rows are wanted.
    #[inline(always)]
    pub fn orient(self, key: Key) -> Key {
        self.orientation().apply(key)
    }
}

/// The key of a float that is not NaN. The two zeros have one key, since they compare as equal.
#[inline(always)]
pub fn key_of_float(value: f64) -> Key {
    let size = value.abs().to_bits() as i64;
    if value.is_sign_negative() { -size } else { size }.into()
}

/// The inverse of [`key_of_float`]. A key beyond that of an infinity gives the infinity.
pub fn float_of_key(key: Key) -> f64 {
    let size = f64::from_bits(key.unsigned_abs().min(f64::INFINITY.to_bits().into()) as u64);
    if key < 0 { -size } else { size }
}
