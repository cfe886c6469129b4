//! Counts and ranks past `u128`.

mod estimate;
mod natural;
pub(crate) mod span;

use num_bigint::BigUint;

use crate::base::{Error, Rank};
use crate::sequence::{Sequence, rows::sequential::Rule, rows::sequential::Sequential};
use estimate::Estimate;

/// Counts and ranks any [`Sequence`] exactly, past `u128`. For parts of one, see [`Span`](crate::Span).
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

    /// [`get`](Sequence::get) for a rank of any size.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let decks = Permutations::new(52)?;
    /// assert_eq!(decks.get_big(&(decks.exact_count() - 1u8)).unwrap()[..2], [51, 50]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    fn get_big(&self, rank: &BigUint) -> Option<Self::Item> {
        if let Ok(rank) = u128::try_from(rank) {
            return self.get(rank);
        }
        let in_family = rank + self.window().start.convert::<BigUint>();
        (*rank < self.exact_count()).then(|| self.item_at(&self.cursor_at(in_family, false)))
    }

    /// [`rank`](Sequence::rank) for a rank of any size.
    ///
    /// # Errors
    /// Names the cause if the row is not of this family, or lies outside this range of it.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let (decks, deck) = (Permutations::new(52)?, Vec::from_iter((0..52).map(|i| (37 * i + 11) % 52)));
    /// assert_eq!(decks.get_big(&decks.rank_big(&deck)?), Some(deck));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    fn rank_big(&self, row: &Self::Row) -> Result<BigUint, Error> {
        match self.rank(row) {
            // So the row lies inside the range.
            Err(Error::RankOverflow) => {
                Ok(self.rank_in_family::<BigUint>(row)? - self.window().start.convert::<BigUint>())
            }
            rank => rank.map(BigUint::from),
        }
    }
}

impl<S: Sequence> ExactCount for S {}

impl<F: Rule> Sequential<F> {
    /// The number of rows, past `u128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Necklaces::new(&[100, 100])?.exact_count().bits(), 189);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn exact_count(&self) -> BigUint {
        self.0.count()
    }

    /// The same for sizes that come from outside.
    ///
    /// # Errors
    /// [`Error::Limit`], at once, past six million digits.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Bracelets::new(&[3, 3])?.try_exact_count()?, 3u8.into());
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn try_exact_count(&self) -> Result<BigUint, Error> {
        self.0.count::<Estimate>().check().map(|()| self.exact_count())
    }
}
