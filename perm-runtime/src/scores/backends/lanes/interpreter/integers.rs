//! The instructions on integers and masks.

use fearless_simd::prelude::*;

use super::machine::{Machine, VECTORS, VectorTypes};
use crate::scores::backends::lanes::instruction::{Instruction, SPILL};

impl<V: VectorTypes> Machine<'_, V> {
    instructions! {
        V::Integers, if true;
        load_k: |_, y: constant| y;
        add: |x, y: first| x + y;
        add_k: |x, y: constant| x + y;
        add_2: |x, y: first, z: second| x + y + z;
        sub: |x, y: first| x - y;
        sub_from: |x, y: first| y - x;
        min: |x, y: first| x.min(y);
        min_k: |x, y: constant| x.min(y);
        max: |x, y: first| x.max(y);
        max_k: |x, y: constant| x.max(y);
        and: |x, y: first| x & y;
        and_k: |x, y: constant| x & y;
        or: |x, y: first| x | y;
        xor: |x, y: first| x ^ y;
        xor_k: |x, y: constant| x ^ y;
        less: |x, y: first| x.simd_lt(y).to_vector();
        less_k: |x, y: constant| x.simd_lt(y).to_vector();
        greater: |x, y: first| x.simd_gt(y).to_vector();
        greater_k: |x, y: constant| x.simd_gt(y).to_vector();
        equal: |x, y: first| x.simd_eq(y).to_vector();
        abs: |x| x.abs();
        select_2: |x, y: first, z: second| z ^ (x & (y ^ z));
        add_min_k: |x, y: first, z: constant| x + y.min(z);
        max_add_2: |x, y: first, z: second| x.max(y) + z;
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, instruction: &Instruction) {
        for at in 0..VECTORS {
            self.write(instruction.first, at, self.constant(instruction, at));
        }
    }

    #[inline(always)]
    pub(super) fn mul(&mut self, instruction: &Instruction) {
        if const { size_of::<V::Lane>() == 8 } {
            assign_in_memory!(self, instruction, V::Integers, |x, y: first| x * y);
        } else {
            assign!(self, instruction, V::Integers, |x, y: first| x * y);
        }
    }

    #[inline(always)]
    pub(super) fn mul_k(&mut self, instruction: &Instruction) {
        if const { size_of::<V::Lane>() == 8 } {
            assign_in_memory!(self, instruction, V::Integers, |x, y: constant| x * y);
        } else {
            assign!(self, instruction, V::Integers, |x, y: constant| x * y);
        }
    }

    #[inline(always)]
    pub(super) fn shr_k(&mut self, instruction: &Instruction) {
        let by = (instruction.second as u32).min(8 * size_of::<V::Lane>() as u32 - 1);
        assign!(self, instruction, V::Integers, |x| x >> by);
    }

    #[inline(always)]
    pub(super) fn count_ones(&mut self, _instruction: &Instruction) {
        assign_in_memory!(self, _instruction, V::Integers, |x| x.count_ones());
    }
}
