//! The instructions for every suffix, and the registers that are filled before they run.

use alloc::{vec, vec::Vec};

use super::instruction::{Instruction, NO_REGISTER, Opcode, ScalarOp};
use crate::scores::graph::MOST_AXES;

/// Where one index of a table comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum GatherIndex {
    /// The item at this position of each lane's first row.
    Position(usize),
    /// The same item in every lane.
    Item(usize),
}

/// A register that is filled from a table before a batch runs.
pub(super) struct Gather {
    pub(super) register: u32,
    pub(super) table: usize,
    /// A table of fewer axes has the item 0 for the first ones.
    pub(super) indices: [GatherIndex; MOST_AXES],
    /// The first leaf that needs it.
    pub(super) leaf: usize,
}

/// The leaves of combinations come in reverse order, so that those which can follow any one prefix
/// are a start of the program.
#[derive(Default)]
pub(super) struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// Where each leaf's instructions end.
    pub(super) leaf_ends: Vec<usize>,
    /// Each leaf's slots, one suffix after another.
    pub(super) suffixes: Vec<u16>,
    /// The length of each table and each list is a power of two.
    pub(super) tables: Vec<Vec<i64>>,
    pub(super) lists: Vec<Vec<i64>>,
    /// The most axes of any table.
    pub(super) most_axes: usize,
    pub(super) gathers: Vec<Gather>,
    pub(super) scalar_ops: Vec<ScalarOp>,
    pub(super) registers: u32,
    /// While it is written: the register that the accumulator is a copy of.
    accumulator: u32,
    /// While it is written: the register that the next instruction is to load.
    next_load: u32,
}

impl Program {
    pub(super) fn leaves(&self) -> usize {
        self.leaf_ends.len()
    }

    /// Adds an instruction. A load or a store joins its neighbour where it can.
    #[inline]
    pub(super) fn push(&mut self, opcode: Opcode, first: u32, second: i64) {
        match (opcode, self.instructions.last_mut()) {
            (Opcode::Load, _) if self.accumulator == first => {}
            (Opcode::Load, _) => {
                self.next_load = first;
                self.accumulator = first;
            }
            (Opcode::Store, Some(last))
                if last.store == NO_REGISTER
                    && self.next_load == NO_REGISTER
                    && !last.opcode.may_stop() =>
            {
                last.store = first;
                self.accumulator = first;
            }
            _ => {
                let (first, store) = match opcode {
                    Opcode::Store => (NO_REGISTER, first),
                    _ => (first, NO_REGISTER),
                };
                let load = core::mem::replace(&mut self.next_load, NO_REGISTER);
                self.instructions.push(Instruction { load, opcode, first, second, store });
                if !opcode.ends_leaf() {
                    self.accumulator = store;
                }
            }
        }
    }

    /// Drops the stores of values that were only ever used from the accumulator.
    pub(super) fn drop_dead_stores(&mut self, batch_len: u32) {
        // This tells the addresses of registers apart, and costs less than a division.
        let index = |address: u32| (address >> batch_len.ilog2()) as usize;
        let mut is_read = vec![false; index(self.registers * batch_len) + 1];
        for Instruction { load, opcode, first, second, store } in self.instructions.iter_mut().rev()
        {
            if !core::mem::take(&mut is_read[index(*store)]) {
                *store = NO_REGISTER;
            }
            is_read[index(*load)] = true;
            is_read[index(*first)] = true;
            if opcode.takes_two_registers() {
                is_read[index(*second as u32)] = true;
            }
        }
    }
}
