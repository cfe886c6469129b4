//! The split fold of partitions. What changes is in the middle of a row, before its 1s, so a tail is
//! copied into place and not shuffled. One list of tails then serves every depth.

use alloc::{vec, vec::Vec};

use crate::{base::simd::ShuffleTable, fold::driver::Runs};

/// The most parts above 1 in a tail. A copy may reach into the next row, which is written later.
const TAIL: usize = 16;
/// A run is the rows of as many prefixes as fill this.
const RUN_BYTES: usize = 4 << 10;
/// Longer rows are quicker to step in place than to copy.
pub(super) const LONGEST: usize = 128;

/// Whether the ways to share `spare` among `open` parts are few enough to list.
#[inline]
fn is_tail(spare: usize, open: usize) -> bool {
    spare.saturating_sub(TAIL) * open.pow(3) <= 2048
}

/// For what is spare and the parts that can take it: the first of those ways, padded with 1s.
struct Tails(Vec<Vec<[u8; TAIL]>>);

impl Tails {
    /// They are in order, and include all that have no part above `cap`.
    #[inline(always)]
    fn up_to(&mut self, spare: usize, open: usize, cap: usize) -> &[[u8; TAIL]] {
        let list = spare * (TAIL + 1) + open.min(spare);
        let cap = cap.min(spare + 1);
        if self.0[list].last().is_none_or(|last| usize::from(last[0]) < cap) {
            self.extend(list, cap);
        }
        &self.0[list]
    }

    #[inline]
    fn extend(&mut self, list: usize, cap: usize) {
        let spare = list / (TAIL + 1);
        let open = list % (TAIL + 1);
        if spare == 0 {
            return self.0[list].push([1; TAIL]);
        }
        let mut tails = core::mem::take(&mut self.0[list]);
        tails.reserve(16);
        for first in tails.last().map_or(spare.div_ceil(open), |last| last[0].into()) + 1..=cap {
            for rest in self.up_to(spare + 1 - first, open - 1, first) {
                if usize::from(rest[0]) > first {
                    break;
                }
                tails.push((u128::from_le_bytes(*rest) << 8 | first as u128).to_le_bytes());
            }
        }
        self.0[list] = tails;
    }
}

pub(super) struct TailRuns {
    k: usize,
    /// The next prefix, and then 1s.
    row: [u8; LONGEST],
    /// The length of that prefix and what it leaves, if there is one.
    next: Option<(usize, usize)>,
    tails: Tails,
    bytes: Vec<u8>,
    len: usize,
}

impl TailRuns {
    #[inline]
    pub(super) fn new(first: &[usize], mut spare: usize) -> Self {
        let k = first.len();
        let tails = Tails(vec![Vec::new(); (spare + 1) * (TAIL + 1)]);
        let mut row = [1; LONGEST];
        let mut depth = 0;
        while !is_tail(spare, k - depth) {
            row[depth] = first[depth] as u8;
            spare = spare + 1 - first[depth];
            depth += 1;
        }
        let mut runs =
            Self { k, row, next: Some((depth, spare)), tails, bytes: Vec::new(), len: 0 };
        runs.advance();
        runs
    }

    /// Raises the last part of the prefix that can rise, and goes on as evenly as can be.
    #[inline]
    fn next_prefix(&mut self, mut depth: usize, mut spare: usize) -> Option<(usize, usize)> {
        loop {
            let at = depth.checked_sub(1)?;
            if spare > 0 && (at == 0 || self.row[at] < self.row[at - 1]) {
                self.row[at] += 1;
                spare -= 1;
                break;
            }
            depth = at;
            spare = spare + usize::from(self.row[at]) - 1;
            self.row[at] = 1;
        }
        while !is_tail(spare, self.k - depth) {
            let share = spare.div_ceil(self.k - depth);
            self.row[depth] = share as u8 + 1;
            spare -= share;
            depth += 1;
        }
        Some((depth, spare))
    }

    fn add_rows<const BYTES: usize>(&mut self, depth: usize, spare: usize) {
        let k = self.k;
        let cap = depth.checked_sub(1).map_or(u8::MAX, |last| self.row[last]);
        let tails = self.tails.up_to(spare, k - depth, cap.into());
        let room = self.len + tails.len() * k + LONGEST + TAIL;
        self.bytes.resize(room.max(self.bytes.len()), 0);
        let bytes = &mut self.bytes[..];
        let mut len = self.len;
        let depth = depth.min(LONGEST);
        let row: [u8; BYTES] = core::array::from_fn(|at| self.row[at]);
        for tail in tails.iter().take_while(|tail| tail[0] <= cap) {
            let out = &mut bytes[len..][..LONGEST + TAIL];
            out[..BYTES].copy_from_slice(&row);
            out[depth..][..TAIL].copy_from_slice(tail);
            len += k;
        }
        self.len = len;
    }
}

impl Runs for TailRuns {
    fn current(&self) -> (&ShuffleTable, &[u8]) {
        (&ShuffleTable::IDENTITY, &self.bytes[..self.len])
    }

    #[inline]
    fn advance(&mut self) {
        self.len = 0;
        while let Some((depth, spare)) = self.next.filter(|_| self.len < RUN_BYTES) {
            match self.k {
                ..=16 => self.add_rows::<16>(depth, spare),
                17..=32 => self.add_rows::<32>(depth, spare),
                33..=64 => self.add_rows::<64>(depth, spare),
                _ => self.add_rows::<LONGEST>(depth, spare),
            }
            self.next = self.next_prefix(depth, spare);
        }
    }
}
