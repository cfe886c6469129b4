//! Runs of one length in a slice, for one comparison each.

/// The compiler spends several instructions on `cells[at..][..len]`, which is too many for an interpreter.
pub(crate) struct Registers<'a, T> {
    cells: &'a mut [T],
    len: usize,
    /// The last place where a run can start.
    last: usize,
}

impl<'a, T> Registers<'a, T> {
    #[inline(always)]
    pub(crate) fn new(cells: &'a mut [T], len: usize) -> Self {
        Self { last: cells.len().checked_sub(len).expect("there is a register"), cells, len }
    }

    #[inline(always)]
    pub(crate) fn get(&self, at: u32) -> &[T] {
        assert!(at as usize <= self.last, "there is no such register");
        // SAFETY: `last + len` is the length of the slice.
        unsafe { self.cells.get_unchecked(at as usize..at as usize + self.len) }
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, at: u32) -> &mut [T] {
        assert!(at as usize <= self.last, "there is no such register");
        // SAFETY: as in `get`.
        unsafe { self.cells.get_unchecked_mut(at as usize..at as usize + self.len) }
    }
}
