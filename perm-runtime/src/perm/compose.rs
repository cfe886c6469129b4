//! Composing, inverting and applying.

use super::Perm;
use crate::base::simd::{ShuffleTable, gather, lane, lane::Lane};

/// `[k][a + 16 * b]` has point `k` in the nibble of image `a`, and `k + 8` in that of `b`. The first 8
/// images have the low nibbles of a word's bytes, and the rest the high ones.
static PLACED: [[u64; 256]; 8] = {
    let mut placed = [[0; 256]; 8];
    let mut at = 0;
    while at < 2048 {
        let point = at / 256;
        let a = at % 16;
        let b = at / 16 % 16;
        placed[point][at % 256] = (point as u64) << (a % 8 * 8 + a / 8 * 4)
            | (point as u64 + 8) << (b % 8 * 8 + b / 8 * 4);
        at += 1;
    }
    placed
};

/// Bytes that are stored one by one stall the load of the whole row, and `const` has no SIMD.
#[inline(always)]
const fn inverse_of_16(images: [u8; 16]) -> [u8; 16] {
    const LOW: u64 = u64::MAX / 17;
    let both = u128::from_le_bytes(images);
    let pairs = (both as u64 | ((both >> 64) as u64) << 4).to_le_bytes();
    let mut nibbles = 0;
    let mut point = 0;
    while point < 8 {
        nibbles |= PLACED[point][pairs[point] as usize];
        point += 1;
    }
    ((nibbles & LOW) as u128 | ((nibbles >> 4 & LOW) as u128) << 64).to_le_bytes()
}

impl<const K: usize> Perm<K> {
    /// Composes: `a.select(b)[i] == a[b[i]]`, also written `a * b`. As functions, `b` acts first.
    ///
    /// It is associative, and one byte shuffle for `K <= 16`.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// let (a, b) = (Perm::new([1, 0, 2, 3])?, Perm::new([2, 3, 1, 0])?);
    /// assert_eq!(a.select(b), [2, 3, 0, 1]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline(always)]
    #[must_use]
    pub fn select(self, other: Self) -> Self {
        Self(other.select_from(&self.0))
    }

    /// [`select`](Self::select) for `const`, which cannot use SIMD.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// const BOTH: Perm<3> = perm!(1, 0, 2).select_const(perm!(0, 2, 1));
    /// assert_eq!(BOTH, [1, 2, 0]);
    /// ```
    #[inline]
    #[must_use]
    pub const fn select_const(self, other: Self) -> Self {
        let mut images = [0; K];
        let mut point = 0;
        while point < K {
            images[point] = self.0[other.0[point] as usize];
            point += 1;
        }
        Self(images)
    }

    /// `by * self * by.inverse()`: the same cycles, with each point `i` renamed to `by[i]`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(3; (0 1)).conjugate_by(perm!(1, 2, 0)), perm!((1 2)));
    /// ```
    #[must_use]
    pub const fn conjugate_by(self, by: Self) -> Self {
        by.select_const(self).select_const(by.inverse())
    }

    /// `[i] = bytes[self[i]]`.
    #[inline(always)]
    pub(crate) fn select_from(self, bytes: &[u8; K]) -> [u8; K] {
        let mut selected = [0; K];
        if const { K <= 3 } {
            let word = lane::load_word(bytes);
            let shifted =
                |position: usize| (word >> (8 * self.0[position]) & 255) << (8 * position);
            lane::store_word((0..K).map(shifted).sum(), &mut selected);
        } else if let (Ok(table), Ok(indices)) = (bytes[..].try_into(), self.0[..].try_into()) {
            selected.copy_from_slice(&Lane::shuffle_half(table, indices));
        } else if const { matches!(K, 9..=11) } {
            // Such rows live in integer registers, and the trip to a vector one costs what it saves.
            selected = Self(*bytes).select_const(self).0;
        } else if const { K <= 16 } {
            Lane::load(bytes).shuffle(Lane::load(&self.0)).store(&mut selected);
        } else if const { K <= 96 } {
            let lane = |row: &[u8; K], part: usize| Lane::load(&row[16 * part..]);
            for part in 0..K.div_ceil(16) {
                let indices = lane(&self.0, part);
                let merge =
                    |found: Lane, from| found.merge_lookup(lane(bytes, from), from, indices);
                (0..K.div_ceil(16)).fold(indices, merge).store(&mut selected[16 * part..]);
            }
        } else {
            gather(&ShuffleTable::new(bytes), &self.0, &mut selected);
        }
        selected
    }

    /// The permutation that undoes this one.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// assert_eq!(Perm::new([1, 2, 0])?.inverse(), [2, 0, 1]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub const fn inverse(self) -> Self {
        let mut images = [0; K];
        let mut point = 0;
        if K == 16 {
            let mut row = [0; 16];
            row.copy_from_slice(&self.0);
            images.copy_from_slice(&inverse_of_16(row));
            return Self(images);
        }
        while point < K {
            images[self.0[point] as usize] = point as u8;
            point += 1;
        }
        Self(images)
    }

    /// Rearranges clones of `items`: `[i] = items[self[i]]`.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// assert_eq!(Perm::new([2, 0, 1])?.apply(&["a", "b", "c"]), ["c", "a", "b"]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn apply<T: Clone>(self, items: &[T; K]) -> [T; K] {
        core::array::from_fn(|position| items[usize::from(self.0[position])].clone())
    }
}
