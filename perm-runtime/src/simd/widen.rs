//! Bytes to wider integers, on the backend's widest vectors.

use super::{Backend, Vectorized};
use crate::lehmer::Digit;

pub(crate) fn widen<I: Digit>(bytes: &[u8], out: &mut [I]) {
    Backend::current().run(Widen { bytes, out });
}

struct Widen<'a, I> {
    bytes: &'a [u8],
    out: &'a mut [I],
}

impl<I: Digit> Vectorized for Widen<'_, I> {
    type Output = ();

    /// The compiler vectorises the plain loop with whatever the backend enables.
    #[inline(always)]
    fn vector<S: fearless_simd::Simd>(self, _: S) {
        self.scalar();
    }

    #[inline(always)]
    fn scalar(self) {
        for (slot, &byte) in self.out.iter_mut().zip(self.bytes) {
            *slot = I::new(byte.into());
        }
    }
}
