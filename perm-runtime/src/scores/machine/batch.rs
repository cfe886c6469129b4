//! One batch: gathers its tables, runs the program, and does what that stops for.

use alloc::{boxed::Box, vec, vec::Vec};

use core::ops::Range;

use super::code::{BOUNDS, Code, Instruction, KEPT, KEYS, SPILL, Slow, TOTALS};
use super::interpreter::{LONGEST_RUN, State};
use super::program::{Gather, Label};
use super::{Machine, vectors::Lane};
use crate::scores::{answer::Answer, graph::Kind, graph::Op, scorer::Scorer, space::Choice};
use crate::{base::Count, sequence::Window};

/// The fronts of up to one lane each.
#[derive(Clone, Default)]
pub(super) struct Batch {
    /// For each position, the item of each lane's first row.
    pub(super) items: Vec<u16>,
    /// The offset of that row in the part.
    pub(super) offsets: Vec<usize>,
}

/// A machine at work on one part of the rows.
pub(super) struct Run<'a, C> {
    pub(super) machine: &'a Machine,
    pub(super) scorer: &'a dyn Scorer,
    pub(super) part: Window,
    pub(super) answer: &'a mut Answer,
    memory: Vec<C>,
    /// Where the registers start, so that no vector straddles two cache lines.
    start: usize,
    /// What was gathered for this batch, by table and by two positions.
    pub(super) known: Vec<Option<usize>>,
    pub(super) spare: Vec<C>,
    /// How often each key came, by its low bits if those tell it. Four counts spare equal keys the wait
    /// for each other. Only the pages that are touched take memory.
    tally: Option<Box<[[u32; 4]; 1 << 16]>>,
}

impl<'a, C: Lane> Run<'a, C> {
    pub(super) fn new(
        machine: &'a Machine,
        scorer: &'a dyn Scorer,
        part: Window,
        answer: &'a mut Answer,
    ) -> Self {
        let memory = vec![C::default(); machine.program.registers as usize * machine.lanes() + 64];
        let (start, keys) = (
            memory.as_ptr().align_offset(64).min(64),
            machine.keys.span.1 - machine.keys.span.0 + 2,
        );
        let is_tallied = matches!(answer, Answer::Histogram(_)) && keys <= 1 << 16;
        let tally = is_tallied.then(|| vec![[0; 4]; 1 << 16].try_into().ok()).flatten();
        Self {
            machine,
            scorer,
            part,
            answer,
            memory,
            start,
            known: Vec::new(),
            spare: Vec::new(),
            tally,
        }
    }

    fn register(&self, register: u32) -> Range<usize> {
        let start = self.start + register as usize * self.machine.lanes();
        start..start + self.machine.lanes()
    }

    /// Scores so many tails after each front. `order` says where each position is in the batch's rows, and
    /// `past` how many rows after their first these start.
    pub(super) fn run(&mut self, batch: &Batch, order: &[usize], past: usize, leaves: usize) {
        let Machine { program, vectors, shape, .. } = self.machine;
        for gather in program.gathers.iter().take_while(|gather| gather.leaf < leaves) {
            self.gather(batch, order, gather);
        }
        let is_backwards = shape.space.choice == Choice::Combinations;
        let mut state = State::default();
        self.set_bounds(batch, past);
        let (mut at, end) = (0, program.leaves[leaves - 1]);
        while at < end {
            let code = &program.code[at..end.min(at + LONGEST_RUN)];
            let (ran, has_stopped) =
                C::run(*vectors, &mut self.memory[self.start..], code, &mut state);
            at += ran;
            let Some(last) = has_stopped.then(|| code[ran - 1]) else { continue };
            let leaf = || program.leaves.partition_point(|&end| end < at);
            let row = || past + if is_backwards { leaves - 1 - leaf() } else { leaf() };
            match last.code {
                Code::Slow => self.lane_by_lane(last, batch.offsets.len()),
                Code::Doubt => self.ask_the_closure(batch, row()),
                Code::Keep | Code::KeepK | Code::Keep2 => {
                    self.tally(batch.offsets.len(), &mut state)
                }
                _ => {
                    let row = row();
                    self.collect(batch, row);
                    self.set_bounds(batch, if is_backwards { past } else { row + 1 });
                }
            }
        }
        self.tally(batch.offsets.len(), &mut state);
        if let Answer::Count { count, .. } = self.answer {
            *count += state.count;
        }
    }

    fn gather(
        &mut self,
        batch: &Batch,
        order: &[usize],
        &Gather { register, table, labels, .. }: &Gather,
    ) {
        let (items, cells) =
            (self.machine.shape.space.items, &self.machine.program.tables[table][..]);
        let (width, lanes, used) = (order.len(), self.register(register), batch.offsets.len());
        let out = &mut self.memory[lanes];
        let [first, second] = labels.map(|label| match label {
            Label::Position(position)
                if position + 1 == width && self.machine.shape.is_grouped() =>
            {
                Label::Item(batch.items[position * out.len()].into())
            }
            Label::Position(position) => Label::Position(order[position]),
            item @ Label::Item(_) => item,
        });
        let place = |label| if let Label::Position(position) = label { position } else { width };
        let known =
            self.known.get_mut((table * (width + 1) + place(first)) * (width + 1) + place(second));
        if let Some(&mut Some(at)) = known {
            return out.copy_from_slice(&self.spare[at..][..out.len()]);
        }
        let (lanes, last) = (out.len(), cells.len().checked_sub(1).expect("a table has cells"));
        let column = |position: usize| {
            batch.items[position * lanes..][..used].iter().map(|&item| usize::from(item))
        };
        // A table is as long as a power of two, so that the mask stands in for a bounds check.
        let cell = |at: usize| C::low_bits(cells[at & last]);
        match (first, second) {
            (Label::Position(a), Label::Position(b)) => {
                out.iter_mut()
                    .zip(column(a).zip(column(b)))
                    .for_each(|(out, (a, b))| *out = cell(a * items + b));
            }
            (Label::Position(a), Label::Item(b)) => {
                out.iter_mut().zip(column(a)).for_each(|(out, a)| *out = cell(a * items + b))
            }
            (Label::Item(a), Label::Position(b)) => {
                out.iter_mut().zip(column(b)).for_each(|(out, b)| *out = cell(a * items + b))
            }
            (Label::Item(a), Label::Item(b)) => out.fill(cell(a * items + b)),
        }
        // The other lanes repeat a row, since nonsense could look like a good score and stop the machine.
        let repeated = out[used - 1];
        out[used..].fill(repeated);
        if let Some(known) = known {
            *known = Some(self.spare.len());
            self.spare.extend_from_slice(out);
        }
    }

    /// A lane whose rows all come after the worst that is kept must beat that one.
    fn set_bounds(&mut self, batch: &Batch, past: usize) {
        let ((limit, last), keys) = (self.answer.limit(), &self.machine.keys);
        let rough = |limit| self.machine.sieve.map_or(limit, |sieve| sieve.limit(limit));
        let [loose, strict, shut] =
            [Some(limit), limit.checked_sub(1), None].map(|limit| keys.bound(limit.map(rough)));
        let (ties, bounds) =
            (batch.offsets.partition_point(|first| first + past <= last), self.register(BOUNDS));
        let bounds = &mut self.memory[bounds];
        bounds[..ties].fill(C::low_bits(loose));
        bounds[ties..].fill(C::low_bits(strict));
        bounds[batch.offsets.len()..].fill(C::low_bits(shut));
        let totals = self.register(TOTALS).start;
        let vector = 8 * self.machine.vectors.bytes() / keys.width as usize;
        self.memory[totals..][..vector].fill(C::low_bits(if ties > 0 { loose } else { strict }));
    }

    fn collect(&mut self, batch: &Batch, row: usize) {
        let (Machine { keys, sieve, .. }, places) =
            (self.machine, self.register(KEYS).zip(self.register(BOUNDS)));
        for ((key, bound), first) in places.zip(&batch.offsets) {
            let key = self.memory[key].into();
            match (keys.passes(key, self.memory[bound].into()), sieve) {
                (false, _) => {}
                (true, None) => self.answer.add(keys.of_lane(key), first + row),
                (true, Some(_)) => self.one_by_one(first + row..first + row + 1),
            }
        }
    }

    fn ask_the_closure(&mut self, batch: &Batch, row: usize) {
        for (doubt, first) in self.register(SPILL).zip(&batch.offsets) {
            if self.memory[doubt] != C::default() {
                self.one_by_one(first + row..first + row + 1);
            }
        }
    }

    pub(super) fn one_by_one(&mut self, rows: Range<usize>) {
        let part = self.part.skip(Count::of(rows.start)).take(Count::of(rows.len()));
        self.answer.one_by_one(self.scorer, part, rows.start);
    }

    fn lane_by_lane(&mut self, Instruction { a, b, .. }: Instruction, lanes: usize) {
        let Slow { op, from, to, is_turned, limits } = self.machine.program.slow[b as usize];
        let (width, own, other) =
            (self.machine.keys.width, self.register(SPILL), self.start + a as usize..);
        for (at, other) in own.zip(other).take(lanes) {
            let (x, y): (i64, i64) = (self.memory[at].into(), self.memory[other].into());
            let (x, y) = if is_turned { (y, x) } else { (x, y) };
            self.memory[at] = C::low_bits(match (op, from) {
                (Op::Div, Kind::Integer) => x.checked_div(y).unwrap_or(0),
                (Op::Rem, Kind::Integer) => x.checked_rem(y).unwrap_or(0),
                (Op::Shr, _) => x >> y.clamp(0, 63),
                (Op::Shl, _) => x << y.clamp(0, 63),
                _ => {
                    let [b, c] = limits.unwrap_or([width.decode(from, y), 0]);
                    width.encode(to, op.of(from, to, [width.decode(from, x), b, c]))
                }
            });
        }
    }

    fn tally(&mut self, lanes: usize, state: &mut State) {
        let keys = &self.machine.keys;
        let void = keys.span.1 as i64 + 1;
        for register in KEPT.take(core::mem::take(&mut state.kept) as usize) {
            let kept = &self.memory[self.register(register)][..lanes];
            let Some(tally) = &mut self.tally else {
                let scored = kept.iter().map(|&key| key.into()).filter(|&key| key != void);
                scored.for_each(|key| self.answer.add(keys.of_lane(key), 0));
                continue;
            };
            let (tally, (runs, rest)) = (&mut **tally, kept.as_chunks::<8>());
            for run in runs {
                for (at, &key) in run.iter().enumerate() {
                    tally[usize::from(key.into() as u16)][at % 4] += 1;
                }
            }
            rest.iter().for_each(|&key| tally[usize::from(key.into() as u16)][0] += 1);
        }
    }

    pub(super) fn finish(self) {
        let (Answer::Histogram(histogram), Some(tally), keys) =
            (self.answer, self.tally, &self.machine.keys)
        else {
            return;
        };
        for key in keys.span.0..=keys.span.1 {
            histogram.add(
                keys.of_lane(key as i64),
                tally[usize::from(key as u16)].into_iter().map(u64::from).sum(),
            );
        }
    }
}
