//! The items that a search may put at a position.

pub(crate) trait ItemSet: Copy {
    /// Those in `start..end`.
    fn between(self, start: usize, end: usize) -> Self;

    fn pop_lowest(&mut self) -> Option<usize>;
}

/// The items `self.0..self.1`.
impl ItemSet for (usize, usize) {
    #[inline(always)]
    fn between(self, start: usize, end: usize) -> Self {
        (self.0.max(start), self.1.min(end))
    }

    #[inline(always)]
    fn pop_lowest(&mut self) -> Option<usize> {
        (self.0 < self.1).then(|| {
            self.0 += 1;
            self.0 - 1
        })
    }
}

pub(crate) trait Bits: ItemSet {
    const ALL: Self;

    /// Drops an item that is present.
    fn without(self, item: usize) -> Self;

    /// Spares the test for a set that is known not to be empty.
    #[inline(always)]
    fn pop_lowest_of_some(&mut self) -> usize {
        self.pop_lowest().unwrap_or(0)
    }
}

impl ItemSet for u64 {
    #[inline(always)]
    fn between(self, start: usize, end: usize) -> Self {
        let below = |end: usize| if end >= 64 { Self::MAX } else { (1 << end) - 1 };
        self & below(end) & !below(start)
    }

    #[inline(always)]
    fn pop_lowest(&mut self) -> Option<usize> {
        (*self != 0).then(|| self.pop_lowest_of_some())
    }
}

impl Bits for u64 {
    const ALL: Self = Self::MAX;

    #[inline(always)]
    fn without(self, item: usize) -> Self {
        self ^ 1 << item
    }

    #[inline(always)]
    fn pop_lowest_of_some(&mut self) -> usize {
        let item = self.trailing_zeros() as usize;
        *self &= self.wrapping_sub(1);
        item
    }
}

impl ItemSet for [u64; 4] {
    fn between(self, start: usize, end: usize) -> Self {
        core::array::from_fn(|word| {
            self[word].between(start.saturating_sub(64 * word), end.saturating_sub(64 * word))
        })
    }

    #[inline]
    fn pop_lowest(&mut self) -> Option<usize> {
        self.iter_mut().enumerate().find_map(|(word, bits)| Some(64 * word + bits.pop_lowest()?))
    }
}

impl Bits for [u64; 4] {
    const ALL: Self = [u64::MAX; 4];

    #[inline]
    fn without(mut self, item: usize) -> Self {
        self[item / 64] = self[item / 64].without(item % 64);
        self
    }
}
