//! Runs instructions. This is the only code of `scores!` that is compiled for each instruction set.
//!
//! ```text
//! for each instruction:
//!     if it loads:  accumulator = registers[load]
//!     accumulator = opcode(accumulator, its operands), or stop
//!     if it stores: registers[store] = accumulator
//! ```
//!
//! Everything here is inlined into one function. A function or a closure that was not inlined would
//! lose the instruction set, and spill the accumulator.

#[macro_use]
mod machine;

mod leaves;

mod floats;

mod integers;

use super::instruction::{Instruction, NO_REGISTER, Opcode, SPILL};
pub(super) use leaves::{LONGEST_RUN, Progress};
use machine::Machine;
pub(super) use machine::{LaneInteger, VECTORS, VectorTypes};

/// How far a run got.
pub(super) struct Ran {
    pub(super) instructions: usize,
    /// Whether the last of them stopped the run, for its caller to do something.
    pub(super) has_stopped: bool,
}

/// Runs at most [`LONGEST_RUN`] instructions, until one stops.
#[inline(always)]
pub(super) fn run<V: VectorTypes>(
    simd: V::Simd,
    memory: &mut [V::Lane],
    instructions: &[Instruction],
    progress: &mut Progress,
) -> Ran {
    let mut machine = Machine::<V>::new(simd, memory);
    machine.load(SPILL);
    let mut rest = instructions.iter();
    let mut has_stopped = false;
    for instruction in &mut rest {
        if instruction.load != NO_REGISTER {
            machine.load(instruction.load);
        }
        if machine.execute(instruction, progress) {
            has_stopped = true;
            break;
        }
        if instruction.store != NO_REGISTER {
            machine.store(instruction.store);
        }
    }
    machine.store(SPILL);
    progress.count += machine.take_count();
    Ran { instructions: instructions.len() - rest.len(), has_stopped }
}

impl<V: VectorTypes> Machine<'_, V> {
    /// Runs an instruction, and tells whether it stops the run.
    ///
    /// This is one `match`, since the compiler makes a jump table of each. A chain of three costs a
    /// tenth of the time.
    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction, progress: &mut Progress) -> bool {
        let mut may_find = false;
        match instruction.opcode {
            Opcode::Load | Opcode::Store => {}
            Opcode::Fill => self.fill(instruction),
            Opcode::LoadK => self.load_k(instruction),
            Opcode::Add => self.add(instruction),
            Opcode::AddK => self.add_k(instruction),
            Opcode::Add2 => self.add_2(instruction),
            Opcode::Sub => self.sub(instruction),
            Opcode::SubFrom => self.sub_from(instruction),
            Opcode::Min => self.min(instruction),
            Opcode::MinK => self.min_k(instruction),
            Opcode::Max => self.max(instruction),
            Opcode::MaxK => self.max_k(instruction),
            Opcode::And => self.and(instruction),
            Opcode::AndK => self.and_k(instruction),
            Opcode::Or => self.or(instruction),
            Opcode::Xor => self.xor(instruction),
            Opcode::XorK => self.xor_k(instruction),
            Opcode::Less => self.less(instruction),
            Opcode::LessK => self.less_k(instruction),
            Opcode::Greater => self.greater(instruction),
            Opcode::GreaterK => self.greater_k(instruction),
            Opcode::Equal => self.equal(instruction),
            Opcode::Abs => self.abs(instruction),
            Opcode::Select2 => self.select_2(instruction),
            Opcode::AddMinK => self.add_min_k(instruction),
            Opcode::MaxAdd2 => self.max_add_2(instruction),
            Opcode::Mul => self.mul(instruction),
            Opcode::MulK => self.mul_k(instruction),
            Opcode::ShrK => self.shr_k(instruction),
            Opcode::CountOnes => self.count_ones(instruction),

            Opcode::FloatAdd => self.float_add(instruction),
            Opcode::FloatAddK => self.float_add_k(instruction),
            Opcode::FloatAdd2 => self.float_add_2(instruction),
            Opcode::FloatAddMulK => self.float_add_mul_k(instruction),
            Opcode::FloatSub => self.float_sub(instruction),
            Opcode::FloatSubFrom => self.float_sub_from(instruction),
            Opcode::FloatMul => self.float_mul(instruction),
            Opcode::FloatMulK => self.float_mul_k(instruction),
            Opcode::FloatDiv => self.float_div(instruction),
            Opcode::FloatDivInto => self.float_div_into(instruction),
            Opcode::FloatMin => self.float_min(instruction),
            Opcode::FloatMax => self.float_max(instruction),
            Opcode::FloatLess => self.float_less(instruction),
            Opcode::FloatGreater => self.float_greater(instruction),
            Opcode::FloatAtMost => self.float_at_most(instruction),
            Opcode::FloatAtLeast => self.float_at_least(instruction),
            Opcode::FloatEqual => self.float_equal(instruction),
            Opcode::FloatAbs => self.float_abs(instruction),
            Opcode::FloatNeg => self.float_neg(instruction),
            Opcode::FloatSqrt => self.float_sqrt(instruction),
            Opcode::FromInteger => self.integer_to_float(instruction),

            Opcode::FindK => may_find = self.may_find::<false, 0>(instruction),
            Opcode::Find => may_find = self.may_find::<false, 1>(instruction),
            Opcode::Find2 => may_find = self.may_find::<false, 2>(instruction),
            Opcode::CountK => self.count::<false, 0>(instruction),
            Opcode::Count => self.count::<false, 1>(instruction),
            Opcode::Count2 => self.count::<false, 2>(instruction),
            Opcode::FloatFindK if const { V::HAS_FLOATS } => {
                may_find = self.may_find::<true, 0>(instruction);
            }
            Opcode::FloatFind if const { V::HAS_FLOATS } => {
                may_find = self.may_find::<true, 1>(instruction);
            }
            Opcode::FloatFind2 if const { V::HAS_FLOATS } => {
                may_find = self.may_find::<true, 2>(instruction);
            }
            Opcode::FloatCountK if const { V::HAS_FLOATS } => self.count::<true, 0>(instruction),
            Opcode::FloatCount if const { V::HAS_FLOATS } => self.count::<true, 1>(instruction),
            Opcode::FloatCount2 if const { V::HAS_FLOATS } => self.count::<true, 2>(instruction),
            Opcode::FloatFindK | Opcode::FloatFind | Opcode::FloatFind2 => {}
            Opcode::FloatCountK | Opcode::FloatCount | Opcode::FloatCount2 => {}
            Opcode::KeepK => return self.keep::<0>(instruction, progress),
            Opcode::Keep => return self.keep::<1>(instruction, progress),
            Opcode::Keep2 => return self.keep::<2>(instruction, progress),
            Opcode::BailOut => return self.bails_out(),
            Opcode::Scalar => return true,
        }
        may_find && self.finds(instruction)
    }
}
