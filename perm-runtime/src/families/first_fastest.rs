//! Permutations numbered with the first position changing fastest.

use alloc::{vec, vec::Vec};

use super::permutations::PermutationFamily;
use crate::base::{Count, Error, Index, Natural, Random, Rank, error::check_row_length};
use crate::perm::lehmer;
use crate::sequence::rows::{Rows, checks::check_distinct, family::Family};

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
pub type FirstFastest<I = usize> = Rows<FirstFastestFamily, I>;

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
    #[inline]
    pub fn new(n: usize) -> Result<Self, Error> {
        Ok(Self::whole(FirstFastestFamily(PermutationFamily::new(n, n)?)))
    }
}

/// The family of [`FirstFastest`].
// The states are those of lexicographic order, with the digits weighted the other way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FirstFastestFamily(PermutationFamily);

impl FirstFastestFamily {
    /// Moves the first digit that `next` can move, and wraps those before it.
    fn step(
        self,
        state: &mut [usize],
        next: impl Fn(usize) -> usize,
        wrapped: impl Fn(usize) -> usize,
    ) -> bool {
        let n = self.0.n;
        let (items, digits) = state.split_at_mut(n);
        if let Some(first) = digits.first().map(|&digit| next(digit)).filter(|&first| first < n) {
            // The first item trades places with its neighbour in value.
            digits[0] = first;
            items.swap(0, items.iter().position(|&item| item == first).unwrap_or(0));
            return true;
        }
        let moved = digits.iter_mut().zip((1..=n).rev()).any(|(digit, radix)| {
            let fits = next(*digit) < radix;
            *digit = if fits { next(*digit) } else { wrapped(radix) };
            fits
        });
        self.0.start(items);
        lehmer::arrange(items, digits);
        moved
    }
}

impl Family for FirstFastestFamily {
    fn width(&self) -> usize {
        self.0.n
    }

    fn bound(&self) -> usize {
        self.0.n
    }

    fn count<N: Natural>(&self) -> N {
        self.0.count()
    }

    fn state_at<N: Rank>(&self, mut rank: N) -> Vec<usize> {
        let mut state = vec![0; self.state_len()];
        let (items, digits) = state.split_at_mut(self.0.n);
        for (digit, radix) in digits.iter_mut().zip((1..=self.0.n).rev()) {
            (rank, *digit) = rank.div_rem(radix);
        }
        self.0.start(items);
        lehmer::arrange(items, digits);
        state
    }

    fn write_row<I: Index>(&self, mut rank: Count, out: &mut [I]) -> Result<(), Error> {
        check_row_length(self.0.n, out.len())?;
        out.iter_mut().enumerate().for_each(|(position, item)| *item = I::new(position));
        for level in 0..out.len() {
            let digit;
            (rank, digit) = rank.div_rem(out.len() - level);
            lehmer::bring_forward(out, level, digit);
        }
        Ok(())
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        self.0.last_state()
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        self.step(state, |digit| digit + 1, |_| 0)
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        self.step(state, |digit| digit.wrapping_sub(1), |radix| radix - 1);
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        check_distinct(row, self.0.n)?;
        // The digits are zero from where the row ascends to its end.
        let digits = row.windows(2).rposition(|pair| pair[0] > pair[1]).map_or(0, |last| last + 1);
        let mut rank = N::of(0);
        for at in (0..digits).rev() {
            rank = rank.scale(self.0.n - at).plus(&N::of(lehmer::digit(row, at)));
            if rank.is_boundless() {
                break;
            }
        }
        Ok(rank)
    }

    #[inline]
    fn state_len(&self) -> usize {
        self.0.state_len()
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        self.0.draw(random)
    }
}
