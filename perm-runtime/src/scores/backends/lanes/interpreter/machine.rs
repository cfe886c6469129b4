//! The interpreter's state, and the ways to go over its accumulator.

use fearless_simd::{Simd, SimdCvtFloat, SimdIntElement, prelude::*};

use crate::base::raw::registers::Registers;
use crate::scores::backends::lanes::instruction::Instruction;

/// The accumulator takes this many of the 16 vector registers. So much work hides the choice of an
/// instruction, and with more the compiler runs out of registers.
pub(crate) const VECTORS: usize = 10;

/// The integer that fills a lane.
pub(crate) trait LaneInteger: Copy + Default + PartialOrd + Into<i64> {
    fn low_bits(value: i64) -> Self;
}

type Bytes<V> = <<V as VectorTypes>::Simd as Simd>::u8s;

/// The vectors of one instruction set, for one width of lane.
pub(crate) trait VectorTypes {
    type Simd: Simd;
    type Lane: LaneInteger + SimdIntElement;
    type Integers: SimdInt<
            Self::Simd,
            Element = Self::Lane,
            ByteVector = Bytes<Self>,
            Mask: SimdMask<Self::Simd, Ints = Self::Integers>,
        >;
    /// Where no float is as narrow as a lane, no program has floats, and this is any type.
    type Floats: SimdFloat<
            Self::Simd,
            ByteVector = Bytes<Self>,
            Mask: SimdMask<Self::Simd, Ints = Self::FloatSized>,
        > + SimdCvtFloat<Self::FloatSized>;
    /// The integers that are as wide as those floats.
    type FloatSized: SimdInt<Self::Simd, ByteVector = Bytes<Self>>;

    /// The lanes of one vector.
    const LEN: usize = <Self::Integers as SimdBase<Self::Simd>>::LEN;
    const HAS_FLOATS: bool = <Self::Floats as SimdBase<Self::Simd>>::LEN == Self::LEN;
}

pub(super) struct Machine<'m, V: VectorTypes> {
    pub(super) simd: V::Simd,
    pub(super) accumulator: [V::Integers; VECTORS],
    pub(super) registers: Registers<'m, V::Lane>,
}

impl<'m, V: VectorTypes> Machine<'m, V> {
    #[inline(always)]
    pub(super) fn new(simd: V::Simd, memory: &'m mut [V::Lane]) -> Self {
        let accumulator = [V::Integers::splat(simd, V::Lane::default()); VECTORS];
        Self { simd, accumulator, registers: Registers::new(memory, VECTORS * V::LEN) }
    }

    /// The address of one of the registers that have a fixed use.
    #[inline(always)]
    pub(super) fn address(register: u32) -> u32 {
        register * (VECTORS * V::LEN) as u32
    }

    #[inline(always)]
    pub(super) fn splat(&self, constant: i64) -> V::Integers {
        V::Integers::splat(self.simd, V::Lane::low_bits(constant))
    }

    /// One vector of a register.
    #[inline(always)]
    pub(super) fn read(&self, address: u32, at: usize) -> V::Integers {
        V::Integers::from_slice(self.simd, &self.registers.get(address)[at * V::LEN..][..V::LEN])
    }

    #[inline(always)]
    pub(super) fn write(&mut self, address: u32, at: usize, vector: V::Integers) {
        vector.store_slice(&mut self.registers.get_mut(address)[at * V::LEN..][..V::LEN]);
    }

    #[inline(always)]
    pub(super) fn load(&mut self, address: u32) {
        for at in 0..VECTORS {
            self.accumulator[at] = self.read(address, at);
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: u32) {
        for at in 0..VECTORS {
            self.write(address, at, self.accumulator[at]);
        }
    }

    // One vector of each operand that an instruction can have.

    #[inline(always)]
    pub(super) fn first(&self, instruction: &Instruction, at: usize) -> V::Integers {
        self.read(instruction.first, at)
    }

    #[inline(always)]
    pub(super) fn second(&self, instruction: &Instruction, at: usize) -> V::Integers {
        self.read(instruction.second as u32, at)
    }

    #[inline(always)]
    pub(super) fn constant(&self, instruction: &Instruction, _: usize) -> V::Integers {
        self.splat(instruction.second)
    }
}

/// Sets the accumulator. `assign!(self, instruction, T, |x, y: first| x + y)` is
///
/// ```text
/// for at in 0..VECTORS {
///     let x: T = self.accumulator[at].bitcast();
///     let y: T = self.first(instruction, at).bitcast();
///     self.accumulator[at] = (x + y).bitcast();
/// }
/// ```
macro_rules! assign {
    ($machine:ident, $instruction:ident, $vector:ty, |$x:pat_param $(, $name:ident: $operand:ident)*| $value:expr) => {
        for at in 0..VECTORS {
            let $x: $vector = $machine.accumulator[at].bitcast();
            $(let $name: $vector = $machine.$operand($instruction, at).bitcast();)*
            $machine.accumulator[at] = $value.bitcast();
        }
    };
}

/// The same by way of memory, for an operation that takes many CPU instructions. Its loop would
/// not be unrolled, and the compiler would then keep the accumulator in memory for all opcodes.
macro_rules! assign_in_memory {
    ($machine:ident, $instruction:ident, $vector:ty, |$x:ident $(, $name:ident: $operand:ident)*| $value:expr) => {{
        $machine.store(SPILL);
        for at in 0..core::hint::black_box(VECTORS) {
            let $x: $vector = $machine.read(SPILL, at).bitcast();
            $(let $name: $vector = $machine.$operand($instruction, at).bitcast();)*
            $machine.write(SPILL, at, $value.bitcast());
        }
        $machine.load(SPILL);
    }};
}

/// Makes a method of each line such as `add: |x, y: first| x + y;`, whose body is an `assign!`.
macro_rules! instructions {
    ($vector:ty, if $is_needed:expr; $($method:ident: |$x:pat_param $(, $name:ident: $operand:ident)*| $value:expr;)*) => {$(
        #[inline(always)]
        pub(super) fn $method(&mut self, _instruction: &Instruction) {
            if const { $is_needed } {
                assign!(self, _instruction, $vector, |$x $(, $name: $operand)*| $value);
            }
        }
    )*};
}
