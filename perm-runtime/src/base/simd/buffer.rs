//! Heap memory that starts on a cache line, so that no vector in it straddles two.

use alloc::{vec, vec::Vec};
use core::ops::{Deref, DerefMut};

use super::MAX_WIDTH;

pub(crate) struct AlignedBuffer<T> {
    padded: Vec<T>,
    start: usize,
}

impl<T: Copy> AlignedBuffer<T> {
    pub(crate) fn filled(value: T, len: usize) -> Self {
        let spare = MAX_WIDTH / size_of::<T>();
        let mut padded = vec![value; len + spare];
        let start = padded.as_ptr().align_offset(MAX_WIDTH).min(spare);
        padded.truncate(start + len);
        Self { padded, start }
    }
}

impl AlignedBuffer<u8> {
    pub(crate) fn copy_of(bytes: &[u8]) -> Self {
        let mut buffer = Self::filled(0, bytes.len());
        buffer.copy_from_slice(bytes);
        buffer
    }
}

impl<T> Default for AlignedBuffer<T> {
    fn default() -> Self {
        Self { padded: Vec::new(), start: 0 }
    }
}

impl<T> Deref for AlignedBuffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.padded[self.start..]
    }
}

impl<T> DerefMut for AlignedBuffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.padded[self.start..]
    }
}
