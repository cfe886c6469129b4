//! Counts past `u128`.

mod estimate;
mod natural;

use num_bigint::BigUint;

use crate::{count::Rank, error::Error, sequence::Sequence};
use estimate::Estimate;

/// Counts any [`Sequence`] exactly.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Permutations::new(52)?.exact_count().to_string().len(), 68);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub trait ExactCount: Sequence {
    /// The number of rows. The time it takes grows with the digits of the answer.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Tuples::new(&[2; 300])?.exact_count().bits(), 301);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    fn exact_count(&self) -> BigUint {
        let window = self.window();
        if window.len.is_boundless() {
            self.family_count::<BigUint>() - window.start.convert::<BigUint>()
        } else {
            window.len.convert()
        }
    }

    /// [`exact_count`](Self::exact_count) for sizes that come from outside: it answers in seconds,
    /// or refuses at once.
    ///
    /// # Errors
    /// [`Error::Limit`] past six million digits. Short rows of a multiset are limited by their
    /// work, to 10<sup>11</sup> multiplications of machine words.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Permutations::new(5)?.try_exact_count()?, 120u8.into());
    /// assert!(Permutations::new(2_000_000)?.try_exact_count().is_err());
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    fn try_exact_count(&self) -> Result<BigUint, Error> {
        if self.window().len.is_boundless() {
            self.family_count::<Estimate>().check()?;
        }
        Ok(self.exact_count())
    }
}

impl<S: Sequence> ExactCount for S {}
