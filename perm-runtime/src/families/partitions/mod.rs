//! The ways to write a number as an unordered sum.

mod boxes;
mod runs;

use alloc::{boxed::Box, vec, vec::Vec};

use super::lengths::{Lengths, LengthsFamily};
use crate::base::{Count, Error, Index, Natural, Rank, count::first_where};
use crate::fold::driver::Runs;
use crate::sequence::rows::{Rows, checks::check_limit, checks::check_width, family::Family};
use boxes::{Boxes, MAX_SUM, allow_part, no_parts};

/// The descending rows of k numbers from 1 up with a given sum, in lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Partitions::new(6, 3)?.to_vec()?, [[2, 2, 2], [3, 2, 1], [4, 1, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Partitions<I = usize> = Rows<PartitionFamily, I>;

/// A step that changes few parts writes this many, which spares it a branch that is hard to predict.
const PATCH: usize = 8;

impl Partitions {
    /// With exactly `k` parts.
    ///
    /// # Errors
    /// [`Error::Limit`] for a sum past 5,000, unless the parts are few: three may sum to a million.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Partitions::new(1000, 2)?.count(), Some(500));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(sum: usize, k: usize) -> Result<Self, Error> {
        let Some(spare) = sum.checked_sub(k) else {
            return Ok(Self::whole(PartitionFamily { spare: 0, k, count: Count::ZERO }));
        };
        check_width(k)?;
        let is_quick =
            spare <= 1 << 20 && spare.saturating_mul(k.min(spare)) <= MAX_SUM * MAX_SUM / 4;
        let count =
            if is_quick { Boxes::default().count(spare, k, spare) } else { Count::BOUNDLESS };
        if count.is_boundless() {
            check_limit("the sum of a partition into so many parts", sum, MAX_SUM)?;
        }
        Ok(Self::whole(PartitionFamily { spare, k, count }))
    }

    /// With any number of parts, the fewest first.
    ///
    /// # Errors
    /// [`Error::Limit`] for a sum past 5,000.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Partitions::all(3)?.to_vec()?, [&[3][..], &[2, 1], &[1, 1, 1]]);
    /// assert_eq!(Partitions::all(100)?.count(), Some(190_569_292));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn all(sum: usize) -> Result<Lengths<PartitionFamily>, Error> {
        check_limit("the sum of a partition", sum, MAX_SUM)?;
        let mut ways = no_parts(sum);
        let part = |k: usize| {
            if k > 0 {
                allow_part(&mut ways[..=sum - k], k);
            }
            PartitionFamily { spare: sum - k, k, count: ways[sum - k] }
        };
        Ok(Rows::whole(LengthsFamily::new((sum.min(1)..=sum).map(part).collect())))
    }
}

/// The family of [`Partitions`].
// A state is a row, `PATCH` spare places, and the number of parts that are more than 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PartitionFamily {
    /// What is left of the sum once each part has 1.
    spare: usize,
    k: usize,
    count: Count,
}

/// Shares `spare` evenly among the parts, and returns how many get any.
#[inline(always)]
fn spread(parts: &mut [usize], spare: usize) -> usize {
    let (each, larger) = if spare < parts.len() {
        (0, spare)
    } else {
        (spare / parts.len().max(1), spare % parts.len().max(1))
    };
    parts.iter_mut().enumerate().for_each(|(at, part)| *part = 1 + each + usize::from(at < larger));
    spare.min(parts.len())
}

impl PartitionFamily {
    /// Makes the parts from `start` on as large as they can be, but no larger than `cap`.
    #[inline]
    fn pile(&self, state: &mut [usize], start: usize, cap: usize, mut spare: usize) {
        for part in &mut state[start..self.k] {
            *part = cap.min(spare + 1);
            spare -= *part - 1;
        }
        state[self.k + PATCH] = state[..self.k].partition_point(|&part| part > 1);
    }
}

impl Family for PartitionFamily {
    #[inline(always)]
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.spare + 2
    }

    fn count<N: Natural>(&self) -> N {
        self.count.convert()
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        let mut state = vec![0; self.state_len()];
        let mut rank = rank.convert::<Count>();
        let mut at = 0;
        let mut spare = self.spare;
        let mut cap = self.spare;
        let mut boxes = Boxes::default();
        while !rank.is_zero() {
            let mut up_to = |share| boxes.count(spare, self.k - at, share);
            // The table moves least if the search starts from the part before.
            let share = if at == 0 {
                first_where(spare, |share| up_to(share) > rank)
            } else {
                cap - first_where(cap - 1, |less| up_to(cap - less - 1) <= rank)
            };
            rank = rank.minus(up_to(share - 1));
            state[at] = share + 1;
            (at, spare, cap) = (at + 1, spare - share, share.min(spare - share));
        }
        state[self.k + PATCH] = at + spread(&mut state[at..self.k], spare);
        state
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        let mut state = vec![0; self.state_len()];
        self.pile(&mut state, 0, usize::MAX, self.spare);
        state
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        if self.count.is_zero() {
            return Err(Error::OutsideRange);
        }
        let mut rank = Count::ZERO;
        let mut spare = self.spare;
        let mut cap = self.spare;
        let mut boxes = Boxes::default();
        for (position, part) in row.iter().enumerate() {
            let open = self.k - position;
            let share = part.to_usize().wrapping_sub(1);
            if !(spare.div_ceil(open)..=cap.min(spare)).contains(&share) {
                return Err(Error::DeadEnd { position });
            }
            if share > 1 {
                rank = rank.plus(boxes.count(spare, open, share - 1));
            }
            spare -= share;
            cap = share;
        }
        Ok(rank.convert())
    }

    /// Raises the last part that can rise, and evens out those after it. The 1s at the end stay.
    #[inline(always)]
    fn advance(&self, state: &mut [usize]) -> bool {
        let Some((large, row)) = state.split_last_mut().filter(|(large, _)| **large > 1) else {
            return false;
        };
        let mut at = *large - 2;
        let mut spare = row[at + 1] - 2;
        let part = row[at];
        while at > 0 && row[at - 1] == part {
            spare = spare + part - 1;
            at -= 1;
        }
        row[at] += 1;
        // No more parts have to fall to 1 than there are 2s to write, plus one.
        if spare < PATCH && spare < self.k - at {
            const TWOS_THEN_ONES: [usize; 2 * PATCH] =
                [2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1];
            row[at + 1..][..PATCH].copy_from_slice(&TWOS_THEN_ONES[PATCH - spare..][..PATCH]);
            *large = at + 1 + spare;
        } else {
            *large = at + 1 + spread(&mut row[at + 1..self.k], spare);
        }
        true
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        let mut spare = 0;
        for at in (0..state[self.k + PATCH]).rev() {
            let lower = state[at] - 1;
            spare += lower;
            if (lower - 1) * (self.k - at) >= spare {
                return self.pile(state, at, lower, spare);
            }
        }
    }

    #[inline]
    fn state_len(&self) -> usize {
        self.k + PATCH + 1
    }

    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        let pays = rows >= 1 << 14 && self.k <= runs::LONGEST;
        pays.then(|| Box::new(runs::TailRuns::new(&first[..self.k], self.spare)) as _)
    }
}
