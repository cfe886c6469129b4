//! A list that only grows, and whose values never move, so that they can be borrowed meanwhile.

use alloc::{boxed::Box, vec::Vec};
use core::cell::{Cell, OnceCell};

pub struct Arena<T> {
    len: Cell<usize>,
    first: OnceCell<Box<Chunk<T>>>,
}

/// Each chunk is twice as long as the one before.
struct Chunk<T> {
    values: Vec<OnceCell<T>>,
    next: OnceCell<Box<Chunk<T>>>,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { len: Cell::new(0), first: OnceCell::new() }
    }
}

impl<T> Arena<T> {
    pub(super) fn len(&self) -> usize {
        self.len.get()
    }

    fn slot(&self, mut index: usize) -> &OnceCell<T> {
        let mut link = &self.first;
        let mut len = 16;
        loop {
            let chunk = link.get_or_init(|| {
                let mut values = Vec::new();
                values.resize_with(len, OnceCell::new);
                Box::new(Chunk { values, next: OnceCell::new() })
            });
            if let Some(slot) = chunk.values.get(index) {
                return slot;
            }
            index -= len;
            len *= 2;
            link = &chunk.next;
        }
    }

    pub(super) fn push(&self, value: T) -> &T {
        self.slot(self.len.replace(self.len() + 1)).get_or_init(|| value)
    }

    pub(super) fn get(&self, index: usize) -> Option<&T> {
        if index < self.len() { self.slot(index).get() } else { None }
    }
}
