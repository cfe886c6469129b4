//! The instructions that end a leaf, and the others that can stop a run.
//!
//! `FLOAT` says that the keys are floats, and `REGISTERS` how many registers an instruction adds to
//! the accumulator to get them. With none it adds its constant.

use fearless_simd::prelude::*;

use super::machine::{Machine, VECTORS, VectorTypes};
use crate::scores::backends::lanes::instruction::{
    BOUNDS, Instruction, KEPT, KEYS, NO_REGISTER, SPILL, TOTALS,
};

/// So few instructions that no lane's count overflows.
pub(crate) const LONGEST_RUN: usize = i16::MAX as usize / VECTORS;

/// What the leaves have collected.
#[derive(Default)]
pub(crate) struct Progress {
    pub(crate) count: usize,
    /// How many of the registers `KEPT` are in use.
    pub(crate) kept: u32,
}

impl<V: VectorTypes> Machine<'_, V> {
    /// Whether any lane of the accumulator is not 0.
    #[inline(always)]
    pub(super) fn bails_out(&mut self) -> bool {
        let mut any = self.splat(0);
        for at in 0..VECTORS {
            any |= self.accumulator[at];
        }
        Self::has_any(any)
    }

    #[inline(always)]
    fn has_any(mask: V::Integers) -> bool {
        <V::Integers as SimdBase<V::Simd>>::Mask::from_vector(mask).any_true()
    }

    #[inline(always)]
    fn sum<const FLOAT: bool>(a: V::Integers, b: V::Integers) -> V::Integers {
        if FLOAT { (a.bitcast::<V::Floats>() + b.bitcast::<V::Floats>()).bitcast() } else { a + b }
    }

    /// An integer passes if it is below its bound, and a float if it is no greater.
    #[inline(always)]
    fn passes<const FLOAT: bool>(key: V::Integers, bound: V::Integers) -> V::Integers {
        if FLOAT {
            key.bitcast::<V::Floats>().simd_le(bound.bitcast::<V::Floats>()).to_vector().bitcast()
        } else {
            key.simd_lt(bound).to_vector()
        }
    }

    /// One vector of a leaf's keys.
    #[inline(always)]
    fn keys<const FLOAT: bool, const REGISTERS: usize>(
        &self,
        instruction: &Instruction,
        at: usize,
    ) -> V::Integers {
        let start = self.accumulator[at];
        if const { REGISTERS == 0 } {
            return Self::sum::<FLOAT>(start, self.constant(instruction, at));
        }
        let sum = Self::sum::<FLOAT>(start, self.first(instruction, at));
        if const { REGISTERS == 1 } {
            sum
        } else {
            Self::sum::<FLOAT>(sum, self.second(instruction, at))
        }
    }

    /// Whether any key passes the loosest of the lanes' bounds.
    #[inline(always)]
    pub(super) fn may_find<const FLOAT: bool, const REGISTERS: usize>(
        &mut self,
        instruction: &Instruction,
    ) -> bool {
        let loosest = self.read(Self::address(TOTALS), 0);
        if const { !FLOAT && size_of::<V::Lane>() < 8 } {
            // A minimum costs one instruction for each vector, where a comparison costs two.
            let mut least = loosest;
            for at in 0..VECTORS {
                least = least.min(self.keys::<FLOAT, REGISTERS>(instruction, at));
            }
            Self::has_any(Self::passes::<FLOAT>(least, loosest))
        } else {
            let mut any = self.splat(0);
            for at in 0..VECTORS {
                let keys = self.keys::<FLOAT, REGISTERS>(instruction, at);
                any |= Self::passes::<FLOAT>(keys, loosest);
            }
            Self::has_any(any)
        }
    }

    /// Writes a leaf's keys, and tells whether any passes its own lane's bound. A row that only ties
    /// passes the loosest bound, but not that one. This is rare, so one loop serves all opcodes.
    #[inline(always)]
    pub(super) fn finds(&mut self, instruction: &Instruction) -> bool {
        crate::base::raw::rarely::<true>();
        let is_float = V::HAS_FLOATS && instruction.opcode.finds_floats();
        self.store(SPILL);
        let mut any = self.splat(0);
        for at in 0..core::hint::black_box(VECTORS) {
            let mut keys = self.read(SPILL, at);
            let term = match instruction.first {
                NO_REGISTER => self.constant(instruction, at),
                _ => self.first(instruction, at),
            };
            keys = if is_float { Self::sum::<true>(keys, term) } else { keys + term };
            if instruction.opcode.takes_two_registers() {
                let term = self.second(instruction, at);
                keys = if is_float { Self::sum::<true>(keys, term) } else { keys + term };
            }
            self.write(Self::address(KEYS), at, keys);
            let bound = self.read(Self::address(BOUNDS), at);
            any |= match is_float {
                true => Self::passes::<true>(keys, bound),
                false => Self::passes::<false>(keys, bound),
            };
        }
        Self::has_any(any)
    }

    #[inline(always)]
    pub(super) fn count<const FLOAT: bool, const REGISTERS: usize>(
        &mut self,
        instruction: &Instruction,
    ) {
        let mut count = self.splat(0);
        for at in 0..VECTORS {
            let keys = self.keys::<FLOAT, REGISTERS>(instruction, at);
            count -= Self::passes::<FLOAT>(keys, self.read(Self::address(BOUNDS), at));
        }
        self.write(Self::address(TOTALS), 1, count + self.read(Self::address(TOTALS), 1));
    }

    /// The sum of the lanes' counts, which it sets to 0.
    #[inline(always)]
    pub(super) fn take_count(&mut self) -> usize {
        let counts = &mut self.registers.get_mut(Self::address(TOTALS))[V::LEN..][..V::LEN];
        counts.iter_mut().map(|count| core::mem::take(count).into() as usize).sum()
    }

    /// Stores the keys, and tells whether that filled the last of the registers for them.
    #[inline(always)]
    pub(super) fn keep<const REGISTERS: usize>(
        &mut self,
        instruction: &Instruction,
        progress: &mut Progress,
    ) -> bool {
        let address = Self::address(KEPT.start + progress.kept);
        for at in 0..VECTORS {
            self.write(address, at, self.keys::<false, REGISTERS>(instruction, at));
        }
        progress.kept += 1;
        KEPT.start + progress.kept == KEPT.end
    }
}
