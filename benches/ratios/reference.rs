//! What `fill` is measured against: the published AVX2 algorithm, and the limit of the store unit.
#![allow(unsafe_code)]

/// The baseline may write this many bytes past the end of its table.
pub const SLACK: usize = 32;

/// The algorithm of Singeli's "Listing all permutations": k at run time, a base block of the last
/// six levels that is read back from the start of the output, all outer permutations allocated
/// first, and unaligned 32-byte stores. Returns false if this CPU cannot run it.
pub fn baseline(k: usize, out: &mut [u8]) -> bool {
    assert!((1..=16).contains(&k) && out.len() >= crate::harness::factorial(k) * k + SLACK);
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the CPU has AVX2, and `out` holds the table and the slack.
        unsafe { x86::baseline(k, out.as_mut_ptr()) };
        return true;
    }
    false
}

/// A split fold as one writes it by hand for one K: a base block of `DEPTH` levels, which stays in
/// registers where it fits, under nested loops of shuffles. Returns false if this CPU cannot run it.
pub fn hand_written<const K: usize, const DEPTH: usize>(out: &mut [u8]) -> bool {
    assert!(
        DEPTH <= 5
            && (DEPTH + 1..=12).contains(&K)
            && out.len() >= crate::harness::factorial(K) * K + SLACK
    );
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the CPU has AVX2, and `out` holds the table and the slack.
        unsafe { x86::split_fold::<K, DEPTH>(0, x86::identity(), out.as_mut_ptr()) };
        return true;
    }
    false
}

/// Plain aligned stores of one vector, as wide as the CPU has.
pub fn plain_stores(out: &mut [u8]) {
    stores::<false>(out);
}

/// The same, bypassing the cache.
pub fn streaming_stores(out: &mut [u8]) {
    stores::<true>(out);
}

fn stores<const STREAM: bool>(out: &mut [u8]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: every bit pattern is a valid `Line`.
        let (head, lines, tail) = unsafe { out.align_to_mut::<x86::Line>() };
        head.fill(1);
        tail.fill(1);
        // SAFETY: each function runs only where its instruction set was detected.
        unsafe {
            if is_x86_feature_detected!("avx512f") {
                x86::stores_64::<STREAM>(lines);
            } else {
                x86::stores_32::<STREAM>(lines);
            }
        }
        return;
    }
    out.fill(1);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::hint::black_box;

    use crate::harness::factorial;

    #[repr(align(64))]
    pub struct Line([__m256i; 2]);

    #[target_feature(enable = "avx512f")]
    pub fn stores_64<const STREAM: bool>(lines: &mut [Line]) {
        let value = black_box(_mm512_set1_epi32(0x0102_0304));
        for line in lines {
            let to = line.0.as_mut_ptr().cast();
            // SAFETY: a line is 64 aligned bytes, and the fence comes before any read.
            unsafe {
                if STREAM { _mm512_stream_si512(to, value) } else { _mm512_store_si512(to, value) }
            }
        }
        if STREAM {
            _mm_sfence();
        }
    }

    #[target_feature(enable = "avx2")]
    pub fn stores_32<const STREAM: bool>(lines: &mut [Line]) {
        let value = black_box(_mm256_set1_epi32(0x0102_0304));
        for half in lines.iter_mut().flat_map(|line| &mut line.0) {
            // SAFETY: half a line is 32 aligned bytes, and the fence comes before any read.
            unsafe { if STREAM { _mm256_stream_si256(half, value) } else { *half = value } }
        }
        if STREAM {
            _mm_sfence();
        }
    }

    #[target_feature(enable = "avx2")]
    fn move_d(level: usize, i: usize) -> __m128i {
        let identity = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let (at, from) = (_mm_set1_epi8(level as i8), _mm_set1_epi8((level + i) as i8));
        let shifted =
            _mm_andnot_si128(_mm_cmpgt_epi8(identity, from), _mm_cmpgt_epi8(identity, at));
        _mm_blendv_epi8(_mm_add_epi8(identity, shifted), from, _mm_cmpeq_epi8(identity, at))
    }

    pub fn identity() -> __m256i {
        // SAFETY: any 32 bytes are a vector.
        unsafe { std::mem::transmute::<[u8; 32], _>(std::array::from_fn(|at| at as u8 % 16)) }
    }

    /// The rows that move only the last `depth` levels, packed.
    const fn base_block<const K: usize>(depth: usize) -> [u8; 1472] {
        let (mut block, mut row) = ([0; 1472], 0);
        while row < factorial(depth) {
            let (mut free, mut rest, mut at) = ((1u32 << K) - 1, row, 0);
            while at < K {
                let (rows_below, mut candidates) = (factorial(K - 1 - at), free);
                while rest >= rows_below {
                    (rest, candidates) = (rest - rows_below, candidates & (candidates - 1));
                }
                block[row * K + at] = candidates.trailing_zeros() as u8;
                (free, at) = (free ^ 1 << candidates.trailing_zeros(), at + 1);
            }
            row += 1;
        }
        block
    }

    /// Writes the rows under the first `level` items of `outer`, and returns their end.
    ///
    /// # Safety
    /// `out` must be valid for those rows and 32 more bytes.
    #[target_feature(enable = "avx2")]
    pub unsafe fn split_fold<const K: usize, const DEPTH: usize>(
        level: usize,
        outer: __m256i,
        mut out: *mut u8,
    ) -> *mut u8 {
        let moved = |perm, level, i| {
            _mm256_shuffle_epi8(perm, _mm256_broadcastsi128_si256(move_d(level, i)))
        };
        let (base, len) = (const { &base_block::<K>(DEPTH) }, const { factorial(DEPTH) * K });
        let mut blocks = |parent| {
            for i in 0..=DEPTH {
                let table = moved(parent, K.wrapping_sub(DEPTH + 1), i);
                // SAFETY: each vector starts inside the block, and both tables have slack after that.
                unsafe {
                    for at in (0..len.div_ceil(32)).map(|vector| 32 * vector) {
                        let indices = _mm256_loadu_si256(base.as_ptr().add(at).cast());
                        _mm256_storeu_si256(
                            out.add(at).cast(),
                            _mm256_shuffle_epi8(table, indices),
                        );
                    }
                    out = out.add(len);
                }
            }
        };
        if level + DEPTH + 1 == K {
            blocks(outer);
        } else if level + DEPTH + 2 == K {
            (0..DEPTH + 2).for_each(|i| blocks(moved(outer, level, i)));
        } else {
            for i in 0..K - level {
                // SAFETY: the children's rows are these rows.
                out = unsafe { split_fold::<K, DEPTH>(level + 1, moved(outer, level, i), out) };
            }
        }
        out
    }

    /// Shuffles `outer` by the first `len` bytes of `table`, into the `len` bytes at offset `to`.
    ///
    /// # Safety
    /// `table` must be valid for `to + len + 31` bytes.
    #[target_feature(enable = "avx2")]
    unsafe fn shuffle_block(outer: __m128i, table: *mut u8, len: usize, to: usize) {
        let outer = _mm256_broadcastsi128_si256(outer);
        for vector in 0..len.div_ceil(32) {
            // SAFETY: both vectors start before `to + len`.
            unsafe {
                let indices = _mm256_loadu_si256(table.add(32 * vector).cast());
                _mm256_storeu_si256(
                    table.add(to + 32 * vector).cast(),
                    _mm256_shuffle_epi8(outer, indices),
                );
            }
        }
    }

    /// # Safety
    /// `table` must be valid for `k! * k + 32` bytes, with k in `1..=16`.
    #[target_feature(enable = "avx2")]
    pub unsafe fn baseline(k: usize, table: *mut u8) {
        let split = k.saturating_sub(6);
        // SAFETY: the slack alone holds 16 bytes.
        unsafe { _mm_storeu_si128(table.cast(), move_d(0, 0)) };
        let mut len = k;
        for level in (split..k - 1).rev() {
            for i in 1..k - level {
                // SAFETY: the block ends within the first `(k - level)!` rows.
                unsafe { shuffle_block(move_d(level, i), table, len, i * len) };
            }
            len *= k - level;
        }
        if split == 0 {
            return;
        }
        let mut outers = Vec::with_capacity((7..=k).product());
        outers.push(move_d(0, 0));
        for level in (0..split).rev() {
            let below = outers.len();
            for i in 1..k - level {
                let step = move_d(level, i);
                for index in 0..below {
                    outers.push(_mm_shuffle_epi8(step, outers[index]));
                }
            }
        }
        for (index, &outer) in outers.iter().enumerate().skip(1) {
            // SAFETY: there are `k! / 720` outer permutations, each with 720 rows.
            unsafe { shuffle_block(outer, table, len, index * len) };
        }
    }
}
