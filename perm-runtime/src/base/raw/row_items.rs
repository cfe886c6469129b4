//! Moves the items out of a row.

use alloc::vec;
use core::{fmt, iter::FusedIterator, mem::MaybeUninit, ops::Range, ptr, slice};

use super::row::{INLINE, Row};

/// The items of a [`Row`], by value.
///
/// ```
/// use perm_runtime::pool::{IntoIter, Row};
///
/// let items: IntoIter<u8> = Row::from_iter([1, 2]).into_iter();
/// assert!(items.rev().eq([2, 1]));
/// ```
pub struct IntoIter<T> {
    /// The slots of `inline` that hold items. While there are any, `heap` is `None`.
    alive: Range<usize>,
    inline: [MaybeUninit<T>; INLINE],
    heap: Option<vec::IntoIter<T>>,
}

impl<T> IntoIterator for Row<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    #[inline(always)]
    fn into_iter(mut self) -> IntoIter<T> {
        let mut inline = [const { MaybeUninit::uninit() }; INLINE];
        match self.move_inline(&mut inline) {
            Some(len) => IntoIter { alive: 0..len, inline, heap: None },
            None => IntoIter {
                alive: 0..0,
                inline,
                heap: Some(core::mem::take(self.spill()).into_iter()),
            },
        }
    }
}

impl<T> IntoIter<T> {
    #[inline(always)]
    fn as_slice(&self) -> &[T] {
        match &self.heap {
            Some(heap) => heap.as_slice(),
            // SAFETY: the slots in `alive` exist and hold items.
            None => unsafe {
                slice::from_raw_parts(
                    self.inline.as_ptr().add(self.alive.start).cast(),
                    self.alive.len(),
                )
            },
        }
    }
}

impl<T> Iterator for IntoIter<T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        if self.alive.start == self.alive.end {
            return self.heap.as_mut()?.next();
        }
        self.alive.start += 1;
        // SAFETY: the slot held an item, and has just left `alive`.
        Some(unsafe { (&raw const self.inline).cast::<T>().add(self.alive.start - 1).read() })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.as_slice().len(), Some(self.as_slice().len()))
    }
}

impl<T> DoubleEndedIterator for IntoIter<T> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        match self.alive.next_back() {
            // SAFETY: the slot held an item, and has just left `alive`.
            Some(slot) => Some(unsafe { self.inline[slot].assume_init_read() }),
            None => self.heap.as_mut()?.next_back(),
        }
    }
}

impl<T> ExactSizeIterator for IntoIter<T> {}

impl<T> FusedIterator for IntoIter<T> {}

impl<T> Drop for IntoIter<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if const { core::mem::needs_drop::<T>() } {
            let left = &mut self.inline[self.alive.clone()];
            // SAFETY: these slots hold items that nothing else owns, and are not read again.
            unsafe { ptr::drop_in_place(ptr::from_mut(left) as *mut [T]) }
        }
    }
}

impl<T: Clone> Clone for IntoIter<T> {
    fn clone(&self) -> Self {
        self.as_slice().iter().cloned().collect::<Row<T>>().into_iter()
    }
}

impl<T: fmt::Debug> fmt::Debug for IntoIter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("IntoIter").field(&self.as_slice()).finish()
    }
}
