//! The items that a search has yet to place, as bits.

pub(crate) trait ItemSet: Copy {
    /// The items `0..end`.
    fn below(end: usize) -> Self;

    /// Those in `start..end`.
    fn between(self, start: usize, end: usize) -> Self;

    /// Drops an item that is present.
    fn without(self, item: usize) -> Self;

    fn pop_lowest(&mut self) -> Option<usize>;

    /// Spares the test for a set that is known not to be empty.
    #[inline(always)]
    fn pop_lowest_of_some(&mut self) -> usize {
        self.pop_lowest().unwrap_or(0)
    }
}

impl ItemSet for u64 {
    #[inline(always)]
    fn below(end: usize) -> Self {
        if end >= 64 { Self::MAX } else { (1 << end) - 1 }
    }

    #[inline(always)]
    fn between(self, start: usize, end: usize) -> Self {
        self & Self::below(end) & !Self::below(start)
    }

    #[inline(always)]
    fn without(self, item: usize) -> Self {
        self ^ 1 << item
    }

    #[inline(always)]
    fn pop_lowest(&mut self) -> Option<usize> {
        (*self != 0).then(|| self.pop_lowest_of_some())
    }

    #[inline(always)]
    fn pop_lowest_of_some(&mut self) -> usize {
        let item = self.trailing_zeros() as usize;
        *self &= self.wrapping_sub(1);
        item
    }
}

impl ItemSet for [u64; 4] {
    fn below(end: usize) -> Self {
        [u64::MAX; 4].between(0, end)
    }

    fn between(self, start: usize, end: usize) -> Self {
        core::array::from_fn(|word| {
            self[word].between(start.saturating_sub(64 * word), end.saturating_sub(64 * word))
        })
    }

    #[inline]
    fn without(mut self, item: usize) -> Self {
        self[item / 64] = self[item / 64].without(item % 64);
        self
    }

    #[inline]
    fn pop_lowest(&mut self) -> Option<usize> {
        self.iter_mut().enumerate().find_map(|(word, bits)| Some(64 * word + bits.pop_lowest()?))
    }
}
