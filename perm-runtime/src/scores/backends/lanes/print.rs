//! Prints a lane program.
//!
//! ```text
//! r14 = t0[p[0]][p[1]]
//! leaf 0, slots [0, 1]:
//!     load r14; Add r15; store r16
//!     Find2 r17 r18
//! ```
//!
//! These functions are `#[inline]` so that only a program that prints compiles them.

use core::fmt::{self, Write};

use super::instruction::{Instruction, NO_REGISTER, Opcode, Width};
use super::program::{Gather, GatherIndex, Program};

impl Program {
    #[inline]
    pub(super) fn print(&self, width: Width, batch_len: usize, out: &mut dyn Write) -> fmt::Result {
        for Gather { register, table, indices, .. } in &self.gathers {
            write!(out, "r{register} = t{table}")?;
            for index in indices.iter().skip_while(|&&index| index == GatherIndex::Item(0)) {
                match index {
                    GatherIndex::Position(position) => write!(out, "[p[{position}]]")?,
                    GatherIndex::Item(item) => write!(out, "[{item}]")?,
                }
            }
            writeln!(out)?;
        }
        let suffix_len = self.suffixes.len() / self.leaves();
        let mut start = 0;
        for (leaf, &end) in self.leaf_ends.iter().enumerate() {
            writeln!(
                out,
                "leaf {leaf}, slots {:?}:",
                &self.suffixes[leaf * suffix_len..][..suffix_len]
            )?;
            for instruction in &self.instructions[start..end] {
                self.print_instruction(instruction, width, batch_len as u32, out)?;
            }
            start = end;
        }
        Ok(())
    }

    #[inline]
    fn print_instruction(
        &self,
        &Instruction { load, opcode, first, second, store }: &Instruction,
        width: Width,
        batch_len: u32,
        out: &mut dyn Write,
    ) -> fmt::Result {
        write!(out, "    ")?;
        if load != NO_REGISTER {
            write!(out, "load r{}; ", load / batch_len)?;
        }
        write!(out, "{opcode:?}")?;
        if first != NO_REGISTER {
            write!(out, " r{}", first / batch_len)?;
        }
        if opcode.takes_two_registers() {
            write!(out, " r{}", second as u32 / batch_len)?;
        } else if opcode == Opcode::Scalar {
            write!(out, " {:?}", self.scalar_ops[second as usize].op)?;
        } else if second != 0 {
            let unused_bits = 64 - width as u32;
            write!(out, " {}", second << unused_bits >> unused_bits)?;
        }
        if store != NO_REGISTER {
            write!(out, "; store r{}", store / batch_len)?;
        }
        writeln!(out)
    }
}
