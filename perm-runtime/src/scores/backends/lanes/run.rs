//! Runs a program on batches, and takes what its leaves find to an answer.

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

use super::Lanes;
use super::batch::{RegisterFile, Round};
use super::instruction::{BOUNDS, KEPT, KEYS, Opcode, SPILL, TOTALS, Width};
use super::interpreter::{Progress, VECTORS};
use super::sums;
use super::vectors::Lane;
use crate::scores::backends::{Answer, Scorer, one_by_one};
use crate::scores::graph::{Interval, Kind, float};
use crate::scores::problem::{Key, Segment, SpaceKind};
use crate::{base::Count, sequence::Window};

/// How often each value came, by its low 16 bits. Four counts spare equal values the wait for each
/// other. Only the pages that are touched take memory.
type Tally = [[u32; 4]; 1 << 16];

/// What a walk over a part's prefixes feeds, whatever the width of its lanes.
pub(super) trait Runner {
    fn segment(&self) -> &Segment;

    fn part(&self) -> Window;

    /// Whether the rest of the rows can be skipped.
    fn is_settled(&self) -> bool;

    /// Comes before the rounds of a batch, which may share so many gathers.
    fn start_batch(&mut self, shared_gathers: usize);

    fn run_round(&mut self, round: Round<'_>);

    /// Has the closure score the rows at some offsets.
    fn run_one_by_one(&mut self, offsets: Range<usize>);

    fn finish(&mut self);
}

/// A program at work on one part of the rows.
pub(super) struct Run<'a, L> {
    lanes: &'a Lanes,
    scorer: &'a dyn Scorer,
    part: Window,
    answer: &'a mut Answer,
    registers: RegisterFile<'a, L>,
    tally: Option<Box<Tally>>,
    /// Room for a row that goes to the closure.
    row: Vec<usize>,
    floats: sums::FloatAdder,
}

impl Lanes {
    /// The lane that the keys up to a limit pass. With no limit, none does.
    pub(super) fn bound(&self, limit: Option<Key>) -> i64 {
        let keys = &self.layout.keys;
        let limit = limit.map(|limit| self.layout.sieve.map_or(limit, |sieve| sieve.limit(limit)));
        if keys.kind == Kind::Integer {
            let greatest = limit.and_then(|limit| keys.greatest_integer(limit));
            return greatest.map_or(Interval::signed(self.width as u32).low, |value| value + 1)
                as i64;
        }
        let bound = limit.and_then(|limit| keys.greatest_float(limit)).unwrap_or(f64::NAN);
        if self.width == Width::Bits64 {
            return bound.to_bits() as i64;
        }
        let nearest = bound as f32;
        if f64::from(nearest) > bound { nearest.next_down() } else { nearest }.to_bits().into()
    }

    /// Whether a lane passes a bound, as the interpreter has it.
    #[inline]
    fn passes(&self, lane: i64, bound: i64) -> bool {
        let kind = self.layout.keys.kind;
        let value = |lane| float(self.width.decode(kind, lane));
        if kind == Kind::Integer { lane < bound } else { value(lane) <= value(bound) }
    }

    #[inline]
    pub(super) fn key_of(&self, lane: i64) -> Option<Key> {
        self.layout.keys.key_of(self.width.decode(self.layout.keys.kind, lane))
    }
}

impl<'a, L: Lane> Run<'a, L> {
    pub(super) fn new(
        lanes: &'a Lanes,
        scorer: &'a dyn Scorer,
        part: Window,
        answer: &'a mut Answer,
    ) -> Self {
        let keys = &lanes.layout.keys;
        let is_tallied =
            matches!(answer, Answer::Histogram(_)) && keys.no_score() - keys.values.low < 1 << 16;
        let tally = is_tallied.then(|| vec![[0; 4]; 1 << 16].try_into().ok()).flatten();
        let registers = RegisterFile::new(lanes);
        Self {
            lanes,
            scorer,
            part,
            answer,
            registers,
            tally,
            row: Vec::new(),
            floats: sums::FloatAdder::default(),
        }
    }

    /// Sets the bounds for the rows from `skipped` rows after each lane's first row on. A lane
    /// whose rows all come after the worst row that is kept must beat that one, not just tie.
    fn set_bounds(&mut self, Round { batch, .. }: Round<'_>, skipped: usize) {
        let limit = self.answer.limit();
        let loose = L::low_bits(self.lanes.bound(Some(limit.key)));
        let strict = L::low_bits(self.lanes.bound(limit.key.checked_sub(1)));
        let may_tie = batch.offsets.partition_point(|first| first + skipped <= limit.offset);
        let bounds = self.registers.get_mut(BOUNDS);
        bounds[..may_tie].fill(loose);
        bounds[may_tie..].fill(strict);
        bounds[batch.len()..].fill(L::low_bits(self.lanes.bound(None)));
        let loosest = &mut self.registers.get_mut(TOTALS)[..self.lanes.batch_len() / VECTORS];
        loosest.fill(if may_tie > 0 { loose } else { strict });
    }

    /// How many rows after each lane's first row the row of a leaf comes.
    fn rows_before(&self, round: Round<'_>, leaf: usize) -> usize {
        match self.lanes.layout.split.space.kind {
            SpaceKind::Combinations => round.skipped + round.leaves - 1 - leaf,
            SpaceKind::Permutations | SpaceKind::Tuples => round.skipped + leaf,
        }
    }

    fn call_closure(&mut self, round: Round<'_>, lane: usize, leaf: usize) {
        let offset = round.batch.offsets[lane] + self.rows_before(round, leaf);
        round.write_row(self.lanes, lane, leaf, &mut self.row);
        one_by_one::add_row(self.scorer, &mut self.row, offset, self.answer);
    }

    /// The lanes that may be why the interpreter stopped: those of `KEYS` that are below their
    /// bounds, or those of `SPILL` that bail out. Few are, so this skips whole groups at once.
    fn candidates(
        &self,
        register: u32,
        lanes_in_use: usize,
    ) -> impl Iterator<Item = usize> + use<L> {
        /// A batch has at most 20 groups of so many lanes.
        const GROUP: usize = 16;
        let values = self.registers.get(register).as_chunks::<GROUP>().0;
        let bounds = self.registers.get(BOUNDS).as_chunks::<GROUP>().0;
        let is_float = self.lanes.layout.keys.kind != Kind::Integer;
        // The lanes after the last whole group are always looked at.
        let mut groups = 1u32 << values.len();
        for (at, (values, bounds)) in values.iter().zip(bounds).enumerate() {
            let pairs = values.iter().zip(bounds);
            let has_any = match register {
                SPILL => *values != [L::default(); GROUP],
                _ => is_float || pairs.fold(false, |any, (value, bound)| any | (value < bound)),
            };
            groups |= u32::from(has_any) << at;
        }
        let next_group = move || {
            let start = (groups != 0).then(|| groups.trailing_zeros() as usize * GROUP)?;
            groups &= groups - 1;
            Some(start..lanes_in_use.min(start + GROUP))
        };
        core::iter::from_fn(next_group).flatten()
    }

    /// Takes the rows of a leaf that pass their bounds.
    fn collect(&mut self, round: Round<'_>, leaf: usize) {
        let rows_before = self.rows_before(round, leaf);
        let limit_before = self.answer.limit().key;
        for lane in self.candidates(KEYS, round.batch.len()) {
            let value = self.registers.get(KEYS)[lane].into();
            if !self.lanes.passes(value, self.registers.get(BOUNDS)[lane].into()) {
                continue;
            }
            if self.lanes.layout.sieve.is_some() {
                self.call_closure(round, lane, leaf);
            } else if let Some(key) = self.lanes.key_of(value) {
                self.answer.add(key, round.batch.offsets[lane] + rows_before);
            }
        }
        // Most rows that pass a sieve change nothing.
        if self.lanes.layout.sieve.is_some() && self.answer.limit().key == limit_before {
            return;
        }
        let is_reversed = self.lanes.layout.split.space.kind == SpaceKind::Combinations;
        self.set_bounds(round, if is_reversed { round.skipped } else { rows_before + 1 });
    }

    /// Takes the keys that the leaves have kept to the answer, which frees their registers.
    fn take_kept(&mut self, lanes_in_use: usize, progress: &mut Progress) {
        let kept = KEPT.start..KEPT.start + core::mem::take(&mut progress.kept);
        match self.answer {
            Answer::Sum(_) if lanes_in_use == self.lanes.batch_len() => {
                self.add_up(kept.clone(), kept.len() * lanes_in_use);
            }
            Answer::Sum(_) => kept.for_each(|one| self.add_up(one..one + 1, lanes_in_use)),
            _ => self.tally(kept, lanes_in_use),
        }
    }

    /// Adds so many of the first lanes of some registers to a sum.
    fn add_up(&mut self, registers: Range<u32>, len: usize) {
        let Answer::Sum(sum) = self.answer else { return };
        let lanes = &self.registers.get_all(registers)[..len];
        let keys = &self.lanes.layout.keys;
        let floats = &mut self.floats;
        self.lanes.vectors.vectorize(
            #[inline(always)]
            || {
                if keys.kind == Kind::Integer {
                    sum.total.add_integer(sums::sum_of_integers(lanes) + keys.bias * len as Key, 0);
                } else if const { size_of::<L>() > 2 } {
                    floats.add(lanes, &mut sum.total);
                }
            },
        );
    }

    fn tally(&mut self, registers: Range<u32>, lanes_in_use: usize) {
        for register in registers {
            let kept = &self.registers.get(register)[..lanes_in_use];
            let Some(tally) = self.tally.as_deref_mut() else {
                for key in kept.iter().filter_map(|&lane| self.lanes.key_of(lane.into())) {
                    self.answer.add(key, 0);
                }
                continue;
            };
            let (runs, rest) = kept.as_chunks::<8>();
            for run in runs {
                for (at, &lane) in run.iter().enumerate() {
                    tally[usize::from(lane.into() as u16)][at % 4] += 1;
                }
            }
            for &lane in rest {
                tally[usize::from(lane.into() as u16)][0] += 1;
            }
        }
    }
}

impl<L: Lane> Runner for Run<'_, L> {
    fn segment(&self) -> &Segment {
        self.scorer.segment()
    }

    fn part(&self) -> Window {
        self.part
    }

    fn is_settled(&self) -> bool {
        self.answer.is_settled()
    }

    fn start_batch(&mut self, shared_gathers: usize) {
        self.registers.start_batch(shared_gathers);
    }

    fn run_round(&mut self, round: Round<'_>) {
        if self.is_settled() {
            return;
        }
        let leaf_ends = &self.lanes.program.leaf_ends;
        let lanes_in_use = round.batch.len();
        self.registers.gather_all(round);
        self.set_bounds(round, round.skipped);
        let mut progress = Progress::default();
        let mut rest = 0..leaf_ends[round.leaves - 1];
        let mut leaf = 0;
        while let Some(stop) = self.registers.run(&mut rest, lanes_in_use, &mut progress) {
            if matches!(stop.opcode, Opcode::Keep | Opcode::KeepK | Opcode::Keep2) {
                self.take_kept(lanes_in_use, &mut progress);
                continue;
            }
            leaf += leaf_ends[leaf..].partition_point(|&end| end < rest.start);
            if stop.opcode == Opcode::BailOut {
                for lane in self.candidates(SPILL, lanes_in_use) {
                    if self.registers.get(SPILL)[lane] != L::default() {
                        self.call_closure(round, lane, leaf);
                    }
                }
            } else {
                self.collect(round, leaf);
            }
            if self.is_settled() {
                return;
            }
        }
        self.take_kept(lanes_in_use, &mut progress);
        if let Answer::Count { count, .. } = self.answer {
            *count += progress.count;
        }
    }

    fn run_one_by_one(&mut self, offsets: Range<usize>) {
        let rows = self.part.skip(Count::of(offsets.start)).take(Count::of(offsets.len()));
        one_by_one::run(self.scorer, rows, offsets.start, self.answer);
    }

    fn finish(&mut self) {
        let (Answer::Histogram(histogram), Some(tally)) = (&mut *self.answer, &self.tally) else {
            return;
        };
        let keys = &self.lanes.layout.keys;
        for value in keys.values.low..=keys.values.high {
            let times: u64 = tally[usize::from(value as u16)].into_iter().map(u64::from).sum();
            if let Some(key) = keys.key_of(value).filter(|_| times > 0) {
                histogram.add(key, times);
            }
        }
    }
}
