//! Permutations numbered with the first position changing fastest.

use alloc::{vec, vec::Vec};
use core::convert::Infallible;

use super::permutations::Ordered;
use crate::count::{Natural, Wide};
use crate::rows::family::{Family, check_distinct};
use crate::rows::runs::Runs;
use crate::{Error, Index, Rows, lehmer};

/// The permutations of `0..n`, where number `r` starts with item `r % n` and goes on as number
/// `r / n` of the `n - 1` items left.
///
/// [`get_into`](Rows::get_into) does not allocate, and nor does `rank` up to 1024 items.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let numbered = FirstFastest::new(4)?.over(&[1, 2, 3, 4])?;
/// assert_eq!(numbered.get(17).unwrap(), [&2, &3, &4, &1]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type FirstFastest<I = usize> = Rows<FromTheFront, I>;

impl FirstFastest {
    /// All permutations of `0..n`.
    ///
    /// # Errors
    /// [`Error::Limit`] if `n` is past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(FirstFastest::new(4)?.rank(&[1, 0, 2, 3])?, 1);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(n: usize) -> Result<Self, Error> {
        Ok(Self::whole(FromTheFront(Ordered::new(n, n)?)))
    }
}

/// The same rows and states as in lexicographic order, with the digits weighted the other way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FromTheFront(Ordered);

impl FromTheFront {
    /// Moves the first digit that `next` can move, and wraps those before it.
    fn step(
        self,
        state: &mut [usize],
        next: impl Fn(usize) -> usize,
        wrapped: impl Fn(usize) -> usize,
    ) {
        let n = self.0.n;
        let (items, digits) = state.split_at_mut(n);
        let first = next(digits[0]);
        if first < n {
            // The first item trades places with its neighbour in value.
            digits[0] = first;
            return items.swap(0, items.iter().position(|&item| item == first).unwrap_or(0));
        }
        for (digit, radix) in digits.iter_mut().zip((1..=n).rev()) {
            *digit = next(*digit);
            if *digit < radix {
                break;
            }
            *digit = wrapped(radix);
        }
        items.iter_mut().enumerate().for_each(|(position, item)| *item = position);
        lehmer::arrange(items, digits);
    }
}

impl Family for FromTheFront {
    fn width(&self) -> usize {
        self.0.n
    }

    fn bound(&self) -> usize {
        self.0.n
    }

    fn count<N: Natural>(&self) -> N {
        self.0.count()
    }

    fn state_at(&self, mut rank: Wide) -> Vec<usize> {
        let mut state = vec![0; 2 * self.0.n];
        let (items, digits) = state.split_at_mut(self.0.n);
        self.write_row(rank, items);
        for (digit, radix) in digits.iter_mut().zip((1..=self.0.n).rev()) {
            (rank, *digit) = rank.div_rem(radix);
        }
        state
    }

    fn write_row<I: Index>(&self, mut rank: Wide, out: &mut [I]) {
        out.iter_mut().enumerate().for_each(|(position, item)| *item = I::new(position));
        let mut left = out;
        while !rank.is_zero() {
            let digit;
            (rank, digit) = rank.div_rem(left.len());
            left[..=digit].rotate_right(1);
            left = &mut left[1..];
        }
    }

    fn last_state(&self) -> Vec<usize> {
        self.0.last_state()
    }

    fn advance(&self, state: &mut [usize]) {
        self.step(state, |digit| digit + 1, |_| 0);
    }

    fn retreat(&self, state: &mut [usize]) {
        self.step(state, |digit| digit.wrapping_sub(1), |radix| radix - 1);
    }

    fn rank<I: Index>(&self, row: &[I]) -> Result<Wide, Error> {
        check_distinct(row, self.0.n)?;
        // The digits are zero from where the row ascends to its end.
        let digits = row.windows(2).rposition(|pair| pair[0] > pair[1]).map_or(0, |last| last + 1);
        if digits > 256 {
            return Ok(Wide::BOUNDLESS);
        }
        let digit = |at| Wide::of(lehmer::digit(row, at));
        Ok((0..digits).rfold(Wide::ZERO, |rank, at| rank.scale(self.0.n - at).plus(digit(at))))
    }

    #[cfg(feature = "rand")]
    fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        self.0.draw(rng)
    }

    /// Neighbouring rows share no prefix.
    fn runs(&self, _: &[usize], _: usize) -> Option<impl Runs + use<>> {
        None::<Infallible>
    }
}
