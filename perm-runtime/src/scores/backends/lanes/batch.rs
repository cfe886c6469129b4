//! A batch of prefixes, and the registers that a program runs on for it.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::Lanes;
use super::instruction::{Instruction, Opcode, SPILL};
use super::interpreter::{LONGEST_RUN, Progress, Ran};
use super::program::{Gather, GatherIndex};
use super::vectors::Lane;
use crate::scores::graph::{MOST_AXES, Op};

/// One prefix for each of some lanes.
#[derive(Clone)]
pub(super) struct Batch {
    /// The number of lanes of a full batch.
    capacity: usize,
    /// For each position, the item of each lane's first row. Only a permutation has those of its
    /// suffix here too, since they are what its slots stand for.
    items: Vec<u16>,
    /// The offset of each lane's first row.
    pub(super) offsets: Vec<usize>,
}

impl Batch {
    pub(super) fn new(capacity: usize) -> Self {
        Self { capacity, items: Vec::new(), offsets: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.offsets.len()
    }

    #[inline]
    pub(super) fn push(&mut self, row: &[usize], offset: usize) {
        if self.items.is_empty() {
            self.items.resize(row.len() * self.capacity, 0);
        }
        let items = &mut self.items[..];
        let capacity = self.capacity;
        let mut at = self.offsets.len();
        for &item in row {
            items[at] = item as u16;
            at += capacity;
        }
        self.offsets.push(offset);
    }

    fn column(&self, position: usize) -> &[u16] {
        &self.items[position * self.capacity..][..self.len()]
    }
}

/// One run of the program on a batch.
#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub(super) batch: &'a Batch,
    /// For each position, where the batch has its item. Permutations run several rounds on one
    /// batch, with the last items of the prefix exchanged.
    pub(super) order: &'a [usize],
    /// How many rows after each lane's first row this round starts.
    pub(super) skipped: usize,
    /// How many of the program's leaves it runs.
    pub(super) leaves: usize,
}

impl Round<'_> {
    /// Writes the row that a lane has at a leaf.
    pub(super) fn write_row(&self, lanes: &Lanes, lane: usize, leaf: usize, row: &mut Vec<usize>) {
        let split = lanes.layout.split;
        let item_at = |position: usize| usize::from(self.batch.column(self.order[position])[lane]);
        row.clear();
        row.extend((0..split.prefix_len()).map(item_at));
        for &slot in &lanes.program.suffixes[leaf * split.suffix_len..][..split.suffix_len] {
            let slot = usize::from(slot);
            row.push(if split.is_relabelled() { item_at(split.prefix_len() + slot) } else { slot });
        }
    }
}

pub(super) struct RegisterFile<'a, L> {
    lanes: &'a Lanes,
    memory: Vec<L>,
    /// Where the registers start, so that no vector straddles two cache lines.
    start: usize,
    /// For each table and each choice of positions, where `gathered` has those cells of this batch. It is
    /// empty unless the batch has several rounds.
    gathered_at: Vec<Option<u32>>,
    gathered: Vec<L>,
}

impl<'a, L: Lane> RegisterFile<'a, L> {
    pub(super) fn new(lanes: &'a Lanes) -> Self {
        let memory = vec![L::default(); lanes.program.registers as usize * lanes.batch_len() + 64];
        let start = memory.as_ptr().align_offset(64).min(64);
        Self { lanes, memory, start, gathered_at: Vec::new(), gathered: Vec::new() }
    }

    fn range_at(&self, address: u32) -> Range<usize> {
        let start = self.start + address as usize;
        start..start + self.lanes.batch_len()
    }

    pub(super) fn at_address(&self, address: u32) -> &[L] {
        &self.memory[self.range_at(address)]
    }

    pub(super) fn get(&self, register: u32) -> &[L] {
        self.at_address(register * self.lanes.batch_len() as u32)
    }

    /// Several whole registers, end to end.
    pub(super) fn get_all(&self, registers: Range<u32>) -> &[L] {
        let batch_len = self.lanes.batch_len();
        &self.memory[self.start + registers.start as usize * batch_len..]
            [..registers.len() * batch_len]
    }

    pub(super) fn get_mut(&mut self, register: u32) -> &mut [L] {
        let range = self.range_at(register * self.lanes.batch_len() as u32);
        &mut self.memory[range]
    }

    /// Forgets what was gathered. With room for some entries, the next batch's rounds share it.
    pub(super) fn start_batch(&mut self, entries: usize) {
        self.gathered.clear();
        self.gathered_at.clear();
        self.gathered_at.resize(entries, None);
    }

    /// Fills the registers that a round reads.
    pub(super) fn gather_all(&mut self, round: Round<'_>) {
        let gathers = &self.lanes.program.gathers;
        for gather in gathers.iter().take_while(|gather| gather.leaf < round.leaves) {
            self.gather(round, gather);
        }
    }

    fn gather(&mut self, Round { batch, order, .. }: Round<'_>, gather: &Gather) {
        let split = self.lanes.layout.split;
        let indices = gather.indices.map(|index| match index {
            GatherIndex::Position(at) if split.is_grouped() && at + 1 == split.prefix_len() => {
                GatherIndex::Item(batch.column(at)[0].into())
            }
            GatherIndex::Position(at) => GatherIndex::Position(order[at]),
            GatherIndex::Item(_) => index,
        });
        let range = self.range_at(gather.register * self.lanes.batch_len() as u32);
        let out = &mut self.memory[range];

        let position = |index| if let GatherIndex::Position(at) = index { at } else { order.len() };
        let side = order.len() + 1;
        let used = &indices[MOST_AXES - self.lanes.program.most_axes..];
        let entry = used.iter().fold(gather.table, |entry, &index| entry * side + position(index));
        let entry = self.gathered_at.get_mut(entry);
        if let Some(&mut Some(at)) = entry {
            return out.copy_from_slice(&self.gathered[at as usize..][..out.len()]);
        }

        let cells = &self.lanes.program.tables[gather.table][..];
        let last = cells.len().checked_sub(1).expect("a table has cells");
        let cell = |at: usize| L::low_bits(cells[at & last]);
        // The items that all lanes share pick a part of the table, and the others a cell in that.
        let mut start = 0;
        let mut columns = [(&[][..], 0); MOST_AXES];
        let mut varying = 0;
        let mut stride = 1;
        for &index in used.iter().rev() {
            match index {
                GatherIndex::Item(item) => start += item * stride,
                GatherIndex::Position(at) => {
                    columns[varying] = (batch.column(at), stride);
                    varying += 1;
                }
            }
            stride *= split.space.items;
        }
        let [a, b, c] = columns
            .map(|(items, stride)| items.iter().map(move |&item| usize::from(item) * stride));
        let lanes = out.iter_mut().zip(a);
        match varying {
            0 => out.fill(cell(start)),
            1 => lanes.for_each(|(out, a)| *out = cell(start + a)),
            2 => lanes.zip(b).for_each(|((out, a), b)| *out = cell(start + a + b)),
            _ => lanes.zip(b.zip(c)).for_each(|((out, a), (b, c))| *out = cell(a + b + c)),
        }
        // The spare lanes repeat a row, since nonsense could look like a good score and stop the run.
        let repeated = out[batch.len() - 1];
        out[batch.len()..].fill(repeated);
        if let Some(entry) = entry {
            *entry = Some(self.gathered.len() as u32);
            self.gathered.extend_from_slice(out);
        }
    }

    /// Runs instructions, and takes them off the range, until one stops for its caller to do
    /// something. Gives that one, or `None` at the end of the range.
    pub(super) fn run(
        &mut self,
        range: &mut Range<usize>,
        lanes_in_use: usize,
        progress: &mut Progress,
    ) -> Option<Instruction> {
        let Lanes { program, vectors, .. } = self.lanes;
        while range.start < range.end {
            let next = &program.instructions[range.start..range.end.min(range.start + LONGEST_RUN)];
            let Ran { instructions, has_stopped } =
                L::run(*vectors, &mut self.memory[self.start..], next, progress);
            range.start += instructions;
            match next[instructions - 1] {
                _ if !has_stopped => {}
                last if last.opcode == Opcode::Scalar => self.run_scalar(last, lanes_in_use),
                last => return Some(last),
            }
        }
        None
    }

    fn run_scalar(&mut self, instruction: Instruction, lanes_in_use: usize) {
        let scalar_op = self.lanes.program.scalar_ops[instruction.second as usize];
        if let (Op::Lookup, Some(list)) = (scalar_op.op, scalar_op.second) {
            let cells = &self.lanes.program.lists[list as usize][..];
            let last = cells.len().checked_sub(1).expect("a list has cells");
            for lane in &mut self.get_mut(SPILL)[..lanes_in_use] {
                *lane = L::low_bits(cells[(*lane).into() as usize & last]);
            }
        } else {
            let lanes = self.range_at(SPILL).zip(self.range_at(instruction.first));
            for (own, other) in lanes.take(lanes_in_use) {
                let [a, b] = [self.memory[own].into(), self.memory[other].into()];
                self.memory[own] = L::low_bits(scalar_op.evaluate(self.lanes.width, a, b));
            }
        }
        // As after a gather, the spare lanes repeat a row.
        let accumulator = self.get_mut(SPILL);
        let repeated = accumulator[lanes_in_use - 1];
        accumulator[lanes_in_use..].fill(repeated);
    }
}
