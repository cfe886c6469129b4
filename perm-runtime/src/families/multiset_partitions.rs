//! The ways to split a multiset into blocks.
//!
//! Of the rows that give the same blocks, only the least is listed. In it the copies of an item go
//! to ascending blocks, and a block that is *tied* with the one before it, by having the same earlier
//! items, gets no more copies than that one.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::ops::{Range, RangeBounds};

use super::set_partitions::check_set_size;
use crate::base::{Error, Natural, Shared};
use crate::sequence::rows::checks::{check_limit, ends_of};
use crate::sequence::rows::sequential::{Rule, Sequential, Stock};

/// In millions of steps, of which a count takes some tens a second.
const MOST_WORK: usize = 128;

/// The ways to split a multiset into unnamed blocks, in lexicographic order. As in
/// [`SetPartitions`](crate::SetPartitions), a row gives the block of each item, with the copies of
/// one item side by side.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// // aab, aa|b, ab|a and a|a|b.
/// assert!(MultisetPartitions::new(&[2, 1])?.iter().eq([[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 2]]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type MultisetPartitions = Sequential<MultisetPartitionFamily>;

impl MultisetPartitions {
    /// With `counts[i]` copies of item `i`, in any number of blocks.
    ///
    /// # Errors
    /// [`Error::Limit`] past 1,024 items, or if the rows would take more than seconds to count.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(MultisetPartitions::new(&[2, 1, 1])?.count(), Some(11));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(counts: &[usize]) -> Result<Self, Error> {
        Self::with_block_range(counts, ..)
    }

    /// With exactly `k` blocks, none of them empty.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(MultisetPartitions::with_blocks(&[2, 1, 1], 2)?.count(), Some(5));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn with_blocks(counts: &[usize], k: usize) -> Result<Self, Error> {
        Self::with_block_range(counts, k..=k)
    }

    /// With a number of blocks that lies in a range.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(MultisetPartitions::with_block_range(&[2, 1, 1], ..=2)?.count(), Some(6));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn with_block_range(
        counts: &[usize],
        blocks: impl RangeBounds<usize>,
    ) -> Result<Self, Error> {
        let (least, most) = ends_of(blocks);
        let n = counts.iter().copied().fold(0, usize::saturating_add);
        check_set_size(n)?;
        let mut runs = Vec::new();
        for &count in counts {
            runs.extend(core::iter::repeat_n(runs.len()..runs.len() + count, count));
        }
        let most = most.min(n);
        let family = MultisetPartitionFamily {
            runs: runs.into(),
            room: vec![n; most].into(),
            least: least.min(n + 1),
        };
        let what = "the work to count the partitions of this multiset, in millions of steps,";
        check_limit(what, family.work() >> 20, MOST_WORK).map(|()| Self(family))
    }
}

/// The family of [`MultisetPartitions`].
// The notes have a record for each position: a `Prefix`, and at the first copy of an item also the
// last block that is not tied, and for each block whether it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MultisetPartitionFamily {
    /// For each position, those of all copies of its item.
    runs: Shared<[Range<usize>]>,
    /// For each block that there may be, room for all items.
    room: Shared<[usize]>,
    /// The fewest blocks.
    least: usize,
}

/// What matters of the items before a position.
#[derive(Clone, Copy)]
struct Prefix {
    blocks: usize,
    /// The block of the last item, the copies of the next item that it has, and the most that it may.
    last: usize,
    copies: usize,
    most_copies: usize,
}

const LAST_UNTIED: usize = 4;
const TIES: usize = 5;

impl MultisetPartitionFamily {
    #[inline(always)]
    fn record(&self, at: usize) -> usize {
        at * (TIES + self.room.len())
    }

    /// The prefix after the item at a position has gone to a block.
    #[inline(always)]
    fn extended(&self, at: usize, block: usize, notes: &[usize]) -> Prefix {
        let own = &notes[self.record(at)..];
        let old = Prefix { blocks: own[0], last: own[1], copies: own[2], most_copies: own[3] };
        if block == old.last && old.copies > 0 {
            return Prefix { copies: old.copies + 1, ..old };
        }
        let most_copies = match self.is_tied(at, block, notes) {
            false => usize::MAX,
            true if block == old.last + 1 => old.copies,
            true => 0,
        };
        Prefix { blocks: old.blocks.max(block + 1), last: block, copies: 1, most_copies }
    }

    /// Blocks that were empty before this item are all tied with the first of them.
    #[inline(always)]
    fn is_tied(&self, at: usize, block: usize, notes: &[usize]) -> bool {
        let first = &notes[self.record(self.runs[at].start)..];
        if block < first[0] { first[TIES + block] == 1 } else { block > first[0] }
    }

    /// Notes which of so many blocks are tied, after a prefix that ends with an item's last copy.
    #[inline]
    fn note_ties(&self, prefix: &[usize], blocks: usize, notes: &mut [usize]) {
        let record = self.record(prefix.len());
        let last = prefix.len() - 1;
        let mut copies = &prefix[self.runs[last].clone()];
        let mut before = 0;
        for block in 0..blocks {
            let own = copies.iter().take_while(|&&other| other == block).count();
            copies = &copies[own..];
            let is_tied =
                core::mem::replace(&mut before, own) == own && self.is_tied(last, block, notes);
            notes[record + TIES + block] = is_tied.into();
            if !is_tied {
                notes[record + LAST_UNTIED] = block;
            }
        }
        if blocks < self.room.len() {
            notes[record + LAST_UNTIED] = blocks;
        }
    }

    /// The copies of each item, in ascending order. A count depends on nothing else of a multiset.
    #[inline]
    fn shape(&self) -> Vec<usize> {
        let mut shape: Vec<usize> = self.runs.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
        shape.sort_unstable();
        shape
    }

    /// A count tells numbers of blocks apart up to this one.
    #[inline]
    fn blocks_told_apart(&self) -> usize {
        if self.room.len() == self.runs.len() { self.least } else { self.room.len() }
    }

    /// A count pairs each shape that fits in this one with each smaller one, item by item.
    #[inline]
    fn work(&self) -> usize {
        let shape = self.shape();
        let mut ending_in = vec![1usize];
        for &copies in &shape {
            ending_in.resize(copies + 1, 0);
            (1..=copies)
                .for_each(|at| ending_in[at] = ending_in[at].saturating_add(ending_in[at - 1]));
        }
        let shapes = ending_in.into_iter().fold(0, usize::saturating_add);
        let each = shape.len() * shape.len().div_ceil(8) + self.blocks_told_apart() + 1;
        shapes.saturating_mul(shapes).saturating_mul(each)
    }
}

/// The shapes that are left when `times` equal blocks are taken from one, each with the number of
/// ways. A way counts once for each copy of the first item in the block.
fn remainders<N: Natural>(shape: &[usize], times: usize) -> BTreeMap<Vec<usize>, N> {
    let mut ways = BTreeMap::from([(Vec::new(), N::of(1))]);
    for (item, &copies) in shape.iter().enumerate() {
        for (left, count) in core::mem::take(&mut ways) {
            for taken in usize::from(item == 0)..=copies / times {
                let mut left = left.clone();
                let rest = copies - taken * times;
                if rest > 0 {
                    left.insert(left.partition_point(|&other| other <= rest), rest);
                }
                let count = if item == 0 { N::of(taken) } else { count.clone() };
                ways.entry(left).and_modify(|sum: &mut N| *sum = sum.plus(&count)).or_insert(count);
            }
        }
    }
    ways
}

impl Rule for MultisetPartitionFamily {
    fn counts(&self) -> &[usize] {
        &self.room
    }

    fn width(&self) -> usize {
        self.runs.len()
    }

    /// Euler's recurrence for partitions, with a vector for the sum: over all partitions, it adds up
    /// the copies of one item, block by block. It has no subtraction, which a saturated count could
    /// not undo.
    fn count<N: Natural>(&self) -> N {
        let top = self.blocks_told_apart();
        let has_no_most = self.room.len() == self.runs.len();
        let mut shapes = vec![Vec::new()];
        for copies in self.shape() {
            let longer = |shape: Vec<usize>| {
                let least = shape.last().map_or(0, |&last| last);
                (least..=copies).map(move |own| [&shape[..], &[own][..own.min(1)]].concat())
            };
            shapes = shapes.into_iter().flat_map(longer).collect();
        }
        shapes.sort_by_key(|shape| shape.iter().sum::<usize>());
        // For each shape, its partitions into each number of blocks.
        let mut known: BTreeMap<&[usize], Vec<N>> = BTreeMap::new();
        for shape in &shapes {
            let mut sums = vec![N::of(0); top + 1];
            sums[0] = N::of(shape.is_empty().into());
            let copies = shape.first().copied();
            for times in 1..=copies.unwrap_or(0) {
                for (left, ways) in remainders::<N>(shape, times) {
                    let counts = (times..).zip(&known[&left[..]]);
                    for (blocks, count) in counts.filter(|it| has_no_most || it.0 <= top) {
                        sums[blocks.min(top)] = sums[blocks.min(top)].plus(&count.times(&ways));
                    }
                }
            }
            known.insert(
                shape,
                sums.iter().map(|sum| sum.scale_by_ratio(1, copies.unwrap_or(1))).collect(),
            );
        }
        known[&self.shape()[..]]
            .iter()
            .skip(self.least)
            .fold(N::of(0), |sum, count| sum.plus(count))
    }

    fn notes(&self) -> Vec<usize> {
        vec![0; self.record(self.runs.len())]
    }

    #[inline(always)]
    fn enter(&self, prefix: &[usize], _: &Stock, notes: &mut [usize]) -> Range<usize> {
        let at = prefix.len();
        let Some(&block) = prefix.last() else {
            return 0..usize::from(self.least.max(1) <= self.room.len());
        };
        let mut own = self.extended(at - 1, block, notes);
        if self.runs[at].start == at {
            self.note_ties(prefix, own.blocks, notes);
            own = Prefix { last: 0, copies: 0, ..own };
        }
        let Prefix { blocks, last, copies, most_copies } = own;
        notes[self.record(at)..][..LAST_UNTIED].copy_from_slice(&[
            blocks,
            last,
            copies,
            most_copies,
        ]);
        last..self.room.len().min(blocks + 1)
    }

    /// It allows only what leads to a row: enough items are left to open blocks, and the blocks that
    /// are left can hold this item's other copies.
    #[inline(always)]
    fn allows(&self, at: usize, block: usize, notes: &[usize]) -> bool {
        let Prefix { blocks, copies, most_copies, .. } = self.extended(at, block, notes);
        let run = &self.runs[at];
        let has_room = block < notes[self.record(run.start) + LAST_UNTIED]
            || copies + (run.end - at - 1) <= most_copies.saturating_mul(self.room.len() - block);
        copies <= most_copies && has_room && blocks + (self.runs.len() - at - 1) >= self.least
    }

    #[inline(always)]
    fn accepts(&self, row: &[usize], _: &[usize]) -> bool {
        !row.is_empty() || self.least == 0
    }
}
