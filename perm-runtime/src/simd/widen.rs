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
        // Starting the bulk on a cache line keeps each store within one.
        let lead = self.out.as_ptr().align_offset(super::MAX_WIDTH).min(self.out.len());
        let ((head, bulk), (head_bytes, bulk_bytes)) =
            (self.out.split_at_mut(lead), self.bytes.split_at(lead));
        for (out, bytes) in [(head, head_bytes), (bulk, bulk_bytes)] {
            for (slot, &byte) in out.iter_mut().zip(bytes) {
                *slot = I::new(byte.into());
            }
        }
    }
}
