//! The instructions on floats. Lanes that are too narrow for any float get no code for them.

use fearless_simd::{SimdCvtFloat, prelude::*};

use super::machine::{Machine, VECTORS, VectorTypes};
use crate::scores::backends::lanes::instruction::{Instruction, SPILL};

impl<V: VectorTypes> Machine<'_, V> {
    instructions! {
        V::Floats, if V::HAS_FLOATS;
        float_add: |x, y: first| x + y;
        float_add_k: |x, y: constant| x + y;
        float_add_2: |x, y: first, z: second| x + y + z;
        float_add_mul_k: |x, y: first, z: constant| x + y * z;
        float_sub: |x, y: first| x - y;
        float_sub_from: |x, y: first| y - x;
        float_mul: |x, y: first| x * y;
        float_mul_k: |x, y: constant| x * y;
        float_div: |x, y: first| x / y;
        float_div_into: |x, y: first| y / x;
        float_min: |x, y: first| x.min_precise(y);
        float_max: |x, y: first| x.max_precise(y);
        float_less: |x, y: first| x.simd_lt(y).to_vector();
        float_greater: |x, y: first| x.simd_gt(y).to_vector();
        float_at_most: |x, y: first| x.simd_le(y).to_vector();
        float_at_least: |x, y: first| x.simd_ge(y).to_vector();
        float_equal: |x, y: first| x.simd_eq(y).to_vector();
        float_abs: |x| x.abs();
        float_neg: |x| -x;
        float_sqrt: |x| x.sqrt();
    }

    #[inline(always)]
    pub(super) fn integer_to_float(&mut self, _instruction: &Instruction) {
        if const { V::HAS_FLOATS } {
            assign_in_memory!(self, _instruction, V::FloatSized, |x| V::Floats::float_from(x));
        }
    }
}
