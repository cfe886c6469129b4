//! `BytePerms<K>`: the permutations of the user's own bytes.

use core::ops::ControlFlow;

use super::{Perms, cursor::Cursor, driver};
use crate::sequence::{Produce, forward_source, iterable};
use crate::{Error, Perm, Sequence, count::Wide};

/// The rows of a [`Perms`] applied to K bytes. [`Perms::over_bytes`] makes one.
///
/// Equal bytes give equal rows; `rank` then finds the first of them in the whole sequence.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let words = perms!(4).over_bytes(*b"stop");
/// assert_eq!(words.get(1), Some(*b"stpo"));
/// assert_eq!(words.rank(b"pots"), Ok(23));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BytePerms<const K: usize> {
    perms: Perms<K>,
    items: [u8; K],
}

impl<const K: usize> BytePerms<K> {
    pub(super) const fn new(perms: Perms<K>, items: [u8; K]) -> Self {
        Self { perms, items }
    }
}

forward_source!([const K: usize] BytePerms<K>, perms: Perms<K>);

impl<const K: usize> Produce<[u8; K], [u8; K], [[u8; K]], u8> for BytePerms<K> {
    #[inline(always)]
    fn item_at(&self, cursor: &Cursor<K>) -> [u8; K] {
        cursor.row().select_from(&self.items)
    }

    #[inline(always)]
    fn own(row: &[u8; K]) -> [u8; K] {
        *row
    }

    fn rank_in_family(&self, row: &[u8; K]) -> Result<Wide, Error> {
        let (mut unused, mut images) = (self.items.map(Some), [0; K]);
        for (position, &byte) in row.iter().enumerate() {
            let Some(index) = unused.iter().position(|&item| item == Some(byte)) else {
                return Err(if self.items.contains(&byte) {
                    Error::Repeated { item: byte.into(), position }
                } else {
                    Error::UnknownItem { position }
                });
            };
            (unused[index], images[position]) = (None, index as u8);
        }
        self.perms.rank_in_family(&Perm::trusted(images))
    }

    #[inline]
    fn walk_blocks<B>(&self, visit: impl FnMut(&[[u8; K]]) -> ControlFlow<B>) -> ControlFlow<B> {
        driver::walk_blocks(&self.perms, &self.items, visit)
    }

    #[inline(always)]
    fn rows_of<'b>(block: &'b [[u8; K]]) -> impl Iterator<Item = &'b [u8; K]>
    where
        [u8; K]: 'b,
    {
        block.iter()
    }

    #[inline]
    fn write_rows(&self, out: &mut [u8]) {
        driver::fill(&self.perms, &self.items, out);
    }
}

impl<const K: usize> Sequence for BytePerms<K> {
    type Item = [u8; K];
    type Row = [u8; K];
    type Block = [[u8; K]];
    type Element = u8;
}

iterable!([const K: usize] BytePerms<K>);
