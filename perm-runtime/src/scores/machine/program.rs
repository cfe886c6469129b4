//! The instructions for every tail, with the registers that are filled before they run.

use alloc::{vec, vec::Vec};

use super::code::{Code, Instruction, SPILL, Slow};

/// Where an index of a table comes from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    /// From each lane's first row.
    Position(usize),
    Item(usize),
}

/// A register that is filled from a table before a batch runs.
pub(super) struct Gather {
    pub(super) register: u32,
    pub(super) table: usize,
    pub(super) labels: [Label; 2],
    /// The first leaf that needs it.
    pub(super) leaf: usize,
}

#[derive(Default)]
pub(super) struct Program {
    pub(super) code: Vec<Instruction>,
    /// Where each leaf's instructions end. Tails of combinations come last first, so that the tails
    /// after any front are a start of the program.
    pub(super) leaves: Vec<usize>,
    pub(super) tables: Vec<Vec<i64>>,
    pub(super) gathers: Vec<Gather>,
    pub(super) slow: Vec<Slow>,
    pub(super) registers: u32,
    /// The register that the accumulator is a copy of.
    copy_of: u32,
    /// The one that the next instruction is to load.
    load: u32,
}

impl Program {
    #[inline]
    pub(super) fn push(&mut self, code: Code, a: u32, b: i64) {
        match (code, self.code.last_mut()) {
            (Code::Load, _) if self.copy_of == a => {}
            (Code::Load, _) => (self.load, self.copy_of) = (a, a),
            (Code::Store, Some(last))
                if last.store == SPILL && self.load == SPILL && !last.code.may_stop() =>
            {
                (last.store, self.copy_of) = (a, a);
            }
            _ => {
                let (a, store) = if code == Code::Store { (SPILL, a) } else { (a, SPILL) };
                self.code.push(Instruction {
                    load: core::mem::take(&mut self.load),
                    code,
                    a,
                    b,
                    store,
                });
                if !code.is_leaf() {
                    self.copy_of = store;
                }
            }
        }
    }

    /// Drops the stores of values that were only ever used from the accumulator.
    pub(super) fn drop_dead_stores(&mut self, lanes: u32) {
        // This tells registers apart, and costs less than a division.
        let shift = lanes.ilog2();
        let mut is_read = vec![false; ((self.registers * lanes) >> shift) as usize + 1];
        for Instruction { load, code, a, b, store } in self.code.iter_mut().rev() {
            if !core::mem::take(&mut is_read[(*store >> shift) as usize]) {
                *store = SPILL;
            }
            for read in [*load, *a, if code.takes_two() { *b as u32 } else { SPILL }] {
                is_read[(read >> shift) as usize] = true;
            }
        }
    }
}
