//! The number of prefixes or of rows that share something.

/// A count of at least one. It is held less one, so that every `u128` is exact and one more value
/// is left for all counts that are greater.
#[derive(Clone, Copy, Debug)]
pub struct Multiplicity(u128);

impl Multiplicity {
    pub const ONE: Self = Self(0);

    /// That of a count which saturates at `u128::MAX`, unless it is 0.
    pub(crate) fn of_saturated(count: u128) -> Option<Self> {
        Some(Self(if count == u128::MAX { count } else { count.checked_sub(1)? }))
    }

    /// Gives `None` if the count does not fit.
    #[inline]
    pub fn get(self) -> Option<u128> {
        self.0.checked_add(1)
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0).saturating_add(1))
    }

    /// The factor must not be 0.
    pub fn times(self, factor: u128) -> Self {
        Self(self.0.saturating_mul(factor).saturating_add(factor - 1))
    }
}
