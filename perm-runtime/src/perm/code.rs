//! Lehmer codes, and what follows from them: ranks, inversions, parity and neighbours.

use super::{Perm, lehmer::bring_forward};
use crate::base::{Error, simd::lane::Lane};

impl<const K: usize> Perm<K> {
    /// For each position, how many later items are smaller: the digits of the rank in factorial radix.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(3, 1, 0, 2).lehmer_code(), [3, 1, 0, 0]);
    /// ```
    #[inline]
    #[must_use]
    pub const fn lehmer_code(self) -> [u8; K] {
        let mut code = [0; K];
        let mut position = 0;
        let mut used = [0u64; 4];
        while position < K {
            let item = self.0[position];
            let mut word = item as usize / 64;
            let bit = 1 << (item % 64);
            let mut used_below = (used[word] & (bit - 1)).count_ones();
            used[word] |= bit;
            while word > 0 {
                word -= 1;
                used_below += used[word].count_ones();
            }
            code[position] = item - used_below as u8;
            position += 1;
        }
        code
    }

    /// The permutation with this [Lehmer code](Self::lehmer_code).
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless `code[i] < K - i`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perm::from_lehmer_code([3, 1, 0, 0]), Ok(perm!(3, 1, 0, 2)));
    /// ```
    pub const fn from_lehmer_code(code: [u8; K]) -> Result<Self, Error> {
        let mut images = Self::IDENTITY.0;
        let mut position = 0;
        while position < K {
            let digit = code[position] as usize;
            if digit >= K - position {
                return Err(Error::OutOfRange { item: digit, position, bound: K - position });
            }
            bring_forward(&mut images, position, digit);
            position += 1;
        }
        Ok(Self(images))
    }

    /// The number of permutations before this one in lexicographic order. `K` is at most 34.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(2, 7, 8, 3, 9, 1, 5, 4, 6, 0).rank(), 999_999);
    /// ```
    #[inline]
    #[must_use]
    pub fn rank(self) -> u128 {
        if const { K > 16 } {
            return self.rank_const();
        }
        // A digit is the item, plus the greater items before it, less the position.
        let items = self.padded();
        let (within, between, positions) = &Self::WEIGHTS_BY_FOURS;
        let fours = items.greater_before(K.saturating_sub(1)).weighted_fours(items, within);
        ((0..4).map(|four| fours[four] * between[four]).sum::<u64>() - positions).into()
    }

    /// [`rank`](Self::rank) for `const`, which cannot use SIMD.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// const { assert!(perm!(2, 0, 1).rank_const() == 4) };
    /// ```
    #[must_use]
    pub const fn rank_const(self) -> u128 {
        let code = self.lehmer_code();
        let weights = &Self::WEIGHTS;
        // The last 20 digits sum within 64 bits.
        let mut high = 0;
        let mut low = 0;
        let mut position = 0;
        while position < K {
            if K - position > 20 {
                high += code[position] as u128 * weights[position];
            } else {
                low += code[position] as u64 * weights[position] as u64;
            }
            position += 1;
        }
        high + low as u128
    }

    /// The permutation with this [rank](Self::rank). `K` is at most 34.
    ///
    /// # Errors
    /// [`Error::RankOutOfRange`] unless `rank < K!`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perm::from_rank(4), Ok(perm!(2, 0, 1)));
    /// ```
    pub const fn from_rank(rank: u128) -> Result<Self, Error> {
        let count = if K == 0 { 1 } else { Self::WEIGHTS[0] * K as u128 };
        if rank >= count {
            return Err(Error::RankOutOfRange { rank, count });
        }
        let mut code = [0; K];
        let mut rest = rank;
        let mut position = 0;
        while position < K {
            code[position] = (rest / Self::WEIGHTS[position]) as u8;
            rest %= Self::WEIGHTS[position];
            position += 1;
        }
        Self::from_lehmer_code(code)
    }

    /// `(K - 1 - i)!`
    const WEIGHTS: [u128; K] = {
        assert!(K <= 34, "a rank fits in u128 only up to K = 34: use Sequence::rank on Perms<K>");
        let mut weights = [1; K];
        let mut later = 1;
        while later < K {
            weights[K - 1 - later] = weights[K - later] * later as u128;
            later += 1;
        }
        weights
    };

    /// `WEIGHTS` up to `K = 16`, split into a 16-bit factor and one that four digits share; and the
    /// weighted sum of the positions. The last digit is always 0, and is left out.
    const WEIGHTS_BY_FOURS: ([u16; 16], [u64; 4], u64) = {
        let mut within = [0; 16];
        let mut between = [0; 4];
        let mut positions = 0;
        let mut position = K.saturating_sub(1);
        while K <= 16 && position > 0 {
            position -= 1;
            let weight = Self::WEIGHTS[position] as u64;
            if between[position / 4] == 0 {
                between[position / 4] = weight;
            }
            within[position] = (weight / between[position / 4]) as u16;
            positions += weight * position as u64;
        }
        (within, between, positions)
    };

    /// Up to `K = 16`, the images followed by fixed points.
    #[inline(always)]
    fn padded(self) -> Lane {
        let fixed: u128 = const {
            if K < 16 { u128::from_le_bytes(Perm::IDENTITY.0) >> (8 * K) << (8 * K) } else { 0 }
        };
        Lane::load(&self.0).max(Lane::new(fixed.to_le_bytes()))
    }

    /// The number of pairs that are out of order.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(3, 1, 0, 2).inversions(), 4);
    /// ```
    #[inline]
    #[must_use]
    pub fn inversions(self) -> usize {
        if const { K <= 16 } {
            self.padded().greater_before(K).sum()
        } else {
            self.inversions_const()
        }
    }

    /// [`inversions`](Self::inversions) for `const`, which cannot use SIMD. Its parity is the
    /// permutation's.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// const { assert!(perm!(1, 2, 0).inversions_const() % 2 == 0) };
    /// ```
    #[must_use]
    pub const fn inversions_const(self) -> usize {
        let code = self.lehmer_code();
        let mut sum = 0;
        let mut position = 0;
        while position < K {
            sum += code[position] as usize;
            position += 1;
        }
        sum
    }

    /// Whether it is a product of an even number of transpositions.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!(perm!(1, 2, 0).is_even() && !perm!(1, 0, 2).is_even());
    /// ```
    #[inline]
    #[must_use]
    pub fn is_even(self) -> bool {
        self.inversions().is_multiple_of(2)
    }

    /// 1 if it is [even](Self::is_even), and -1 if it is odd.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(1, 0).sign(), -1);
    /// ```
    #[inline]
    #[must_use]
    pub fn sign(self) -> i32 {
        if self.is_even() { 1 } else { -1 }
    }

    /// The next permutation in lexicographic order, or `None` after the last.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(0, 2, 1).successor(), Some(perm!(1, 0, 2)));
    /// ```
    #[inline]
    #[must_use]
    pub const fn successor(self) -> Option<Self> {
        self.neighbour(true)
    }

    /// The previous permutation in lexicographic order, or `None` before the first.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perm::<3>::IDENTITY.predecessor(), None);
    /// ```
    #[inline]
    #[must_use]
    pub const fn predecessor(self) -> Option<Self> {
        self.neighbour(false)
    }

    /// `next_permutation` again, because `Ord` cannot be used in `const`.
    #[inline]
    const fn neighbour(self, forward: bool) -> Option<Self> {
        let mut images = self.0;
        let mut tail = K.saturating_sub(1);
        while tail > 0 && (images[tail - 1] < images[tail]) != forward {
            tail -= 1;
        }
        if tail == 0 {
            return None;
        }
        let mut heir = K - 1;
        let mut last = K - 1;
        while (images[tail - 1] < images[heir]) != forward {
            heir -= 1;
        }
        images.swap(tail - 1, heir);
        while tail < last {
            images.swap(tail, last);
            tail += 1;
            last -= 1;
        }
        Some(Self(images))
    }
}
