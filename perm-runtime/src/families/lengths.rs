//! A family at several lengths, as one sequence.

use alloc::{vec, vec::Vec};

use crate::base::{Count, Error, Index, Natural, Random, Rank, Shared};
use crate::sequence::rows::{Rows, family::Family, family::Piece};
use crate::sequence::{Source, Window};

/// A family at each of several lengths, the shortest first: subsets, or words of 1 to 4 letters.
///
/// Each block holds rows of one length, and `width` is the longest.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let subsets = Lengths::new(0..=2, |k| Combinations::new(2, k))?;
/// assert_eq!(subsets.to_vec()?, [&[][..], &[0], &[1], &[0, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Lengths<F, I = usize> = Rows<LengthsFamily<F>, I>;

impl<F: Family> Lengths<F> {
    /// Joins `family(k)` for each `k` of `lengths`. A length that comes twice counts once.
    ///
    /// # Errors
    /// The first of `family`, or [`Error::NotWhole`] if it gives a range or a shard.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let words = Lengths::new(1..=4, |k| Tuples::new(&vec![26; k]))?;
    /// assert_eq!(words.rank(&[0, 0]), Ok(26));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(
        lengths: impl IntoIterator<Item = usize>,
        mut family: impl FnMut(usize) -> Result<Rows<F>, Error>,
    ) -> Result<Self, Error> {
        let whole = |k| {
            let rows = family(k)?;
            let is_whole =
                rows.family.is_whole() && rows.window() == Window::whole(rows.family.count());
            is_whole.then_some(rows.family).ok_or(Error::NotWhole)
        };
        let parts = lengths.into_iter().map(whole).collect::<Result<Vec<F>, Error>>()?;
        Ok(Self::whole(LengthsFamily::of_any(parts)))
    }
}

/// The family of [`Lengths`].
// A state is that of one part, then padding, then the index of that part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LengthsFamily<F> {
    /// Ever wider, and none empty.
    pub(crate) parts: Shared<[F]>,
    /// The longest state of any.
    room: usize,
}

impl<F: Family> LengthsFamily<F> {
    #[inline]
    pub(crate) fn new(parts: Shared<[F]>) -> Self {
        Self { room: parts.iter().map(F::state_len).max().unwrap_or(0), parts }
    }

    pub(crate) fn of_any(mut parts: Vec<F>) -> Self {
        parts.retain(|part| !part.is_empty());
        parts.sort_by_key(F::width);
        parts.dedup_by_key(|part| part.width());
        Self::new(parts.into())
    }

    fn wrap(&self, part: usize, mut state: Vec<usize>) -> Vec<usize> {
        state.resize(self.room, 0);
        state.push(part);
        state
    }

    /// The current part, and its own state.
    #[inline(always)]
    pub(crate) fn current<'s>(&self, state: &'s mut [usize]) -> (&F, &'s mut [usize]) {
        let part = &self.parts[state[self.room]];
        (part, &mut state[..part.state_len()])
    }

    /// Moves to the first row of the next part, if there is one.
    pub(crate) fn next_part(&self, state: &mut [usize]) -> bool {
        state[self.room] += 1;
        let more = state[self.room] < self.parts.len();
        if more {
            state[..self.room].fill(0);
            self.start(state);
        }
        more
    }

    /// The part that holds a rank, and the rank in it.
    fn locate<N: Rank>(&self, mut rank: N) -> (usize, N) {
        // The last part needs no count, which may be dear.
        let last = self.parts.len().saturating_sub(1);
        for (index, rows) in F::counts::<N>(&self.parts[..last]).enumerate() {
            if rank < rows {
                return (index, rank);
            }
            rank = rank.minus(&rows);
        }
        (last, rank)
    }
}

fn total<N: Natural, F: Family>(parts: &[F]) -> N {
    let mut sum = N::of(0);
    for rows in F::counts(parts) {
        sum = sum.plus(&rows);
        if sum.is_boundless() {
            break;
        }
    }
    sum
}

impl<F: Family> Family for LengthsFamily<F> {
    fn width(&self) -> usize {
        self.parts.last().map_or(0, F::width)
    }

    fn bound(&self) -> usize {
        self.parts.iter().map(F::bound).max().unwrap_or(0)
    }

    fn count<N: Natural>(&self) -> N {
        total(&self.parts)
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        let (part, rank) = self.locate(rank);
        self.wrap(part, self.parts[part].state_at(rank))
    }

    fn row_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        let (part, rank) = self.locate(rank);
        [self.parts[part].row_at(rank), vec![part]].concat()
    }

    fn last_state(&self) -> Vec<usize> {
        let last = self.parts.len() - 1;
        self.wrap(last, self.parts[last].last_state())
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        let part = self.parts.partition_point(|part| part.width() < row.len());
        let nearest = self.parts.get(part).or(self.parts.last()).ok_or(Error::OutsideRange)?;
        Ok(nearest.checked_rank::<N, I>(row)?.plus(&total(&self.parts[..part])))
    }

    #[inline(always)]
    fn advance(&self, state: &mut [usize]) -> bool {
        let (part, own) = self.current(state);
        part.advance(own) || self.next_part(state)
    }

    fn retreat(&self, state: &mut [usize]) {
        let index = state[self.room];
        let (part, own) = self.current(state);
        let mut first = vec![0; own.len()];
        part.start(&mut first);
        if part.row(own) == part.row(&first) {
            state.copy_from_slice(&self.wrap(index - 1, self.parts[index - 1].last_state()));
        } else {
            part.retreat(own);
        }
    }

    #[inline]
    fn state_len(&self) -> usize {
        self.room + 1
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// The first state of whichever part the state names.
    #[inline]
    fn start(&self, state: &mut [usize]) {
        let (part, own) = self.current(state);
        part.start(own);
    }

    #[inline(always)]
    fn row<'s>(&self, state: &'s [usize]) -> &'s [usize] {
        &state[..self.parts[state[state.len() - 1]].width()]
    }

    #[inline]
    fn span(&self, state: &[usize]) -> usize {
        let part = &self.parts[state[self.room]];
        part.span(&state[..part.state_len()])
    }

    fn pieces<N: Rank>(
        &self,
        start: N,
        mut left: Count,
    ) -> impl Iterator<Item = Piece<'_, impl Family + '_, impl Rank>> {
        let (first, mut next) = self.locate(start);
        self.parts[first..].iter().map_while(move |family| {
            let start = core::mem::replace(&mut next, N::of(0));
            let rows = left.min(family.count::<N>().minus(&start).convert());
            left = left.minus(rows);
            (!rows.is_zero()).then_some(Piece { family, start, rows })
        })
    }

    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        let [only] = &self.parts[..] else { return None };
        only.draw(random).map(|row| [row, vec![0]].concat())
    }

    fn checked_rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        self.rank(row)
    }

    fn items_used(&self) -> usize {
        self.parts.iter().map(F::items_used).max().unwrap_or(0)
    }
}
