//! What a family asks of a random generator, so that none has to know the `rand` crate.

use alloc::vec::Vec;

/// Each outcome is as likely as any other.
pub trait Random {
    fn below(&mut self, end: usize) -> usize;

    /// From 0 up to but not including 1.
    fn fraction(&mut self) -> f64;

    /// `k` different numbers below `n`, in random order.
    fn distinct(&mut self, n: usize, k: usize) -> Vec<usize>;

    fn shuffle(&mut self, items: &mut [usize]);
}
