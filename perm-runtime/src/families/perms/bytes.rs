//! `BytePerms<K>`: the permutations of the user's own bytes.

use core::ops::ControlFlow;

use super::{Perms, blocks, cursor::Cursor};
use crate::base::{Error, Rank};
use crate::perm::Perm;
use crate::sequence::{Source, positions_of, sequence};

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

impl<const K: usize> Source<[u8; K], [u8; K], [[u8; K]], u8> for BytePerms<K> {
    type Cursor = Cursor<K>;

    positions_of!(perms);

    #[inline(always)]
    fn item_at(&self, cursor: &Cursor<K>) -> [u8; K] {
        cursor.row().select_from(&self.items)
    }

    #[inline(always)]
    fn own(row: &[u8; K]) -> [u8; K] {
        *row
    }

    fn rank_in_family<N: Rank>(&self, row: &[u8; K]) -> Result<N, Error> {
        let mut unused = self.items.map(Some);
        let mut images = [0; K];
        for (position, &byte) in row.iter().enumerate() {
            let Some(index) = unused.iter().position(|&item| item == Some(byte)) else {
                return Err(if self.items.contains(&byte) {
                    Error::Repeated { item: byte.into(), position }
                } else {
                    Error::UnknownItem { position }
                });
            };
            unused[index] = None;
            images[position] = index as u8;
        }
        self.perms.rank_in_family(&Perm::trusted(images))
    }

    #[inline]
    fn walk_blocks<B>(&self, visit: impl FnMut(&[[u8; K]]) -> ControlFlow<B>) -> ControlFlow<B> {
        blocks::walk_blocks(&self.perms, &self.items, visit)
    }

    #[inline(always)]
    fn split<'b>(block: &'b [[u8; K]]) -> impl Iterator<Item = &'b [u8; K]>
    where
        [u8; K]: 'b,
    {
        block.iter()
    }

    #[inline]
    fn write_rows(&self, out: &mut [u8]) {
        blocks::fill(&self.perms, &self.items, out);
    }
}

sequence!([const K: usize] BytePerms<K>: [u8; K], [u8; K], [[u8; K]], u8);
