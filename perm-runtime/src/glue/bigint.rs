//! Counts past `u128`.

use num_bigint::BigUint;

use crate::{Sequence, count::Wide};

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
            self.family_count() - big(window.start)
        } else {
            big(window.len)
        }
    }
}

impl<S: Sequence> ExactCount for S {}

fn big(number: Wide) -> BigUint {
    number.limbs().into_iter().rfold(BigUint::ZERO, |high, limb| (high << 64) + limb)
}
