//! The frame around a kernel that `perms!` emits: outer levels, alignment and seams.
//!
//! Everything here is instantiated in the user's crate, where the plan makes each size a constant.

use core::marker::PhantomData;

use fearless_simd::{prelude::*, u8x16};

use super::resident;
use crate::base::raw::store::{CAN_STREAM, Sink, with_sink};
use crate::base::simd::{
    MAX_WIDTH, STREAMING_BYTES, ShuffleTable, gather, lane::Lane, lead_to_alignment,
};
use crate::base::{Backend, backend::Vectorized};
use crate::perm::lehmer::factorial;

/// The tables and straight-line code that `perms!` emits for one k.
pub trait KernelPlan {
    /// The length of a row.
    const K: usize;
    /// The factorial radices: `(K - 1 - d)!` rows lie between two moves of level `d`.
    const RADICES: &'static [u64];
    /// `move_d(d, i)` is the 16 bytes at index `16 * d + i`.
    const MOVES: &'static [u8];
    /// Eight copies of the packed base block, each with 64 or more bytes of padding at both ends.
    /// Byte `8 * c` of copy `c` starts a cache line, so that loads are aligned along with stores.
    const BASE: &'static [u8];
    /// The levels in the base block for vectors of 16, 32 and 64 bytes.
    const DEPTHS: [usize; 3];

    /// Shuffles the vectors that lie wholly inside a block however it is aligned.
    fn unrolled<R: Run>(run: &mut R);
}

/// Consecutive vectors of one block.
pub trait Run {
    /// The bytes in a vector.
    const WIDTH: usize;

    /// Shuffles the outer permutation by the next vector of the base block, and stores it.
    fn shuffle(&mut self);
}

/// Takes the backend, the items, the Lehmer code of the first row, and the output. It leaves the
/// code at the next row, unless the output stops inside a block.
pub(crate) type Kernel = fn(Backend, &Lane, &mut [u8; 16], &mut [u8]);

pub(crate) fn write<P: KernelPlan>(
    backend: Backend,
    items: &Lane,
    digits: &mut [u8; 16],
    out: &mut [u8],
) {
    if const { CAN_STREAM && P::K >= 10 } && out.len() >= STREAMING_BYTES {
        backend.run(Job::<P, true> { items, digits, out, plan: PhantomData });
    } else {
        backend.run(Job::<P, false> { items, digits, out, plan: PhantomData });
    }
}

struct Job<'a, P, const STREAM: bool> {
    items: &'a Lane,
    digits: &'a mut [u8; 16],
    out: &'a mut [u8],
    plan: PhantomData<P>,
}

impl<P: KernelPlan, const STREAM: bool> Vectorized for Job<'_, P, STREAM> {
    type Output = ();

    #[inline(always)]
    fn vector<S: Simd>(self, simd: S) {
        let Self { items, digits, mut out, .. } = self;
        if out.is_empty() {
            return;
        }
        let mut outer = Outer::<P, S>::new(u8x16::load_array(simd, items.bytes()), digits);
        let block = Outer::<P, S>::BLOCK;

        let skipped = outer.leave_base_levels() * P::K;
        if skipped > 0 {
            let (head, rest) = out.split_at_mut((block - skipped).min(out.len()));
            ragged(*outer.current, &P::BASE[MAX_WIDTH + skipped..], head);
            outer.advance();
            out = rest;
        }
        let (whole, tail) = out.split_at_mut(out.len() - out.len() % block);
        if !whole.is_empty() {
            whole_blocks::<P, S, STREAM>(simd, &mut outer, whole);
        }
        if !tail.is_empty() {
            ragged(*outer.current, &P::BASE[MAX_WIDTH..], tail);
        }
    }

    fn scalar(self) {
        unreachable!("the generic driver serves the scalar backend");
    }
}

/// Writes part of a block, at either end of a range.
#[inline(never)]
fn ragged(outer: [u8; 16], indices: &[u8], out: &mut [u8]) {
    gather(&ShuffleTable::new(&outer), &indices[..out.len()], out);
}

/// Writes whole blocks with aligned stores, and an overlapping unaligned one at each end.
#[inline(always)]
fn whole_blocks<P: KernelPlan, S: Simd, const STREAM: bool>(
    simd: S,
    outer: &mut Outer<P, S>,
    out: &mut [u8],
) {
    let width = S::u8s::LEN;
    let block = Outer::<P, S>::BLOCK;
    let len = out.len();
    let mut table = S::u8s::block_splat(outer.current);
    let first = table.swizzle_dyn_within_blocks(base::<P, S>(simd, MAX_WIDTH));
    if const { Outer::<P, S>::BLOCK < S::u8s::LEN } {
        return out.copy_from_slice(&first.as_slice()[..block]);
    }
    first.store_slice(&mut out[..width]);

    // How far into the current block the next aligned vector starts.
    let mut phase = lead_to_alignment(out, width);
    with_sink::<S, STREAM>(
        simd,
        &mut out[phase..],
        #[inline(always)]
        |mut sink| {
            let sure = (block + 1 - width) / width;
            for blocks_after in (0..len / block).rev() {
                let copy = phase % width / 8 * (P::BASE.len() / 8);
                if const { resident::serves(P::K, Outer::<P, S>::DEPTH, S::u8s::LEN) } {
                    resident::write_block(simd, table, phase, sink.take(sure));
                } else {
                    let indices = &P::BASE[copy + MAX_WIDTH + phase % width..][..sure * width];
                    P::unrolled(&mut Vectors { simd, table, indices, sink: sink.take(sure) });
                }
                phase += sure * width;
                if phase + width <= block {
                    sink.push(
                        table.swizzle_dyn_within_blocks(base::<P, S>(
                            simd,
                            copy + MAX_WIDTH + phase,
                        )),
                    );
                    phase += width;
                }
                outer.advance();
                if blocks_after == 0 {
                    break;
                }
                let next = S::u8s::block_splat(outer.current);
                let owed = (block - phase) % width;
                if owed > 0 {
                    sink.push(seam::<P, S>(simd, table, next, owed));
                }
                table = next;
                phase = (width - owed) % width;
            }
        },
    );
    let last = table.swizzle_dyn_within_blocks(base::<P, S>(simd, MAX_WIDTH + block - width));
    last.store_slice(&mut out[len - width..]);
}

/// The vector that holds the last `owed` bytes of one block and the start of the next.
#[inline(always)]
fn seam<P: KernelPlan, S: Simd>(simd: S, ending: S::u8s, starting: S::u8s, owed: usize) -> S::u8s {
    let end = base::<P, S>(simd, MAX_WIDTH + Outer::<P, S>::BLOCK - owed);
    let start = base::<P, S>(simd, MAX_WIDTH - owed);
    // The front padding is 0xff, which marks the bytes that the ending block supplies.
    let from_ending = start.simd_eq(S::u8s::splat(simd, 0xff));
    from_ending
        .select(ending.swizzle_dyn_within_blocks(end), starting.swizzle_dyn_within_blocks(start))
}

#[inline(always)]
fn base<P: KernelPlan, S: Simd>(simd: S, at: usize) -> S::u8s {
    S::u8s::from_slice(simd, &P::BASE[at..][..S::u8s::LEN])
}

struct Vectors<'a, S: Simd, const STREAM: bool> {
    simd: S,
    table: S::u8s,
    indices: &'a [u8],
    sink: Sink<'a, S, STREAM>,
}

impl<S: Simd, const STREAM: bool> Run for Vectors<'_, S, STREAM> {
    const WIDTH: usize = S::u8s::LEN;

    #[inline(always)]
    fn shuffle(&mut self) {
        let (indices, rest) = self.indices.split_at(Self::WIDTH);
        self.indices = rest;
        self.sink
            .push(self.table.swizzle_dyn_within_blocks(S::u8s::from_slice(self.simd, indices)));
    }
}

/// The levels above the base block, folded into one permutation of the items.
struct Outer<'a, P, S: Simd> {
    items: u8x16<S>,
    digits: &'a mut [u8; 16],
    /// The fold of every level but the fastest.
    parent: u8x16<S>,
    current: u8x16<S>,
    plan: PhantomData<P>,
}

impl<'a, P: KernelPlan, S: Simd> Outer<'a, P, S> {
    const DEPTH: usize = P::DEPTHS[S::u8s::LEN / 32];
    const LEVELS: usize = P::K - Self::DEPTH;
    const BLOCK: usize = factorial(Self::DEPTH) * P::K;

    #[inline(always)]
    fn new(items: u8x16<S>, digits: &'a mut [u8; 16]) -> Self {
        let mut outer = Self { items, digits, parent: items, current: items, plan: PhantomData };
        outer.refold();
        outer
    }

    /// Zeroes the digits of the base block's levels, and returns the rows that they stood for.
    #[inline(always)]
    fn leave_base_levels(&mut self) -> usize {
        let mut rows = 0;
        for level in Self::LEVELS..P::K {
            rows +=
                usize::from(core::mem::take(&mut self.digits[level])) * P::RADICES[level] as usize;
        }
        rows
    }

    #[inline(always)]
    fn moved(&self, perm: u8x16<S>, level: usize) -> u8x16<S> {
        let at = (16 * level + usize::from(self.digits[level] % 16)) * 16;
        perm.swizzle_dyn(u8x16::from_slice(perm.simd, &P::MOVES[at..][..16]))
    }

    #[inline(always)]
    fn refold(&mut self) {
        self.current = self.items;
        for level in 0..Self::LEVELS {
            self.parent = self.current;
            self.current = self.moved(self.parent, level);
        }
    }

    #[inline(always)]
    fn advance(&mut self) {
        let Some(fastest) = Self::LEVELS.checked_sub(1) else { return };
        if usize::from(self.digits[fastest]) < Self::DEPTH {
            self.digits[fastest] += 1;
            self.current = self.moved(self.parent, fastest);
            return;
        }
        for level in (0..Self::LEVELS).rev() {
            self.digits[level] += 1;
            if usize::from(self.digits[level]) < P::K - level {
                break;
            }
            self.digits[level] = 0;
        }
        self.refold();
    }
}
