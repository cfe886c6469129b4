//! What a type supplies in order to be a `Sequence`.

use core::ops::ControlFlow;

use super::Window;
use crate::Error;
use crate::count::{Natural, Wide};

/// The machinery under [`Sequence`]. Users cannot name it, which seals that trait.
///
/// Ranks here count from the start of the whole family, not of the window.
pub trait Source: Clone {
    /// A position that can be stepped.
    type Cursor: Clone + Send;

    #[doc(hidden)]
    fn window(&self) -> Window;

    #[doc(hidden)]
    fn set_window(&mut self, window: Window);

    #[doc(hidden)]
    fn with_window(&self, window: Window) -> Self {
        let mut part = self.clone();
        part.set_window(window);
        part
    }

    /// The number of elements in a row.
    #[doc(hidden)]
    fn row_len(&self) -> usize;

    /// The cursor on a rank that exists.
    #[doc(hidden)]
    fn cursor_at(&self, rank: Wide) -> Self::Cursor;

    /// The same for a cursor that is only read, which may cost less.
    #[doc(hidden)]
    fn cursor_to_read(&self, rank: Wide) -> Self::Cursor {
        self.cursor_at(rank)
    }

    /// Unlike an item, a cursor has one rank even where the user's items are equal.
    #[doc(hidden)]
    fn rank_of_cursor(&self, cursor: &Self::Cursor) -> Wide;

    /// The cursor on the whole family's last row, which may have no rank that fits.
    #[doc(hidden)]
    fn final_cursor(&self) -> Self::Cursor;

    /// Steps forward from any row but the last.
    #[doc(hidden)]
    fn advance(&self, cursor: &mut Self::Cursor);

    /// Steps back from any row but the first.
    #[doc(hidden)]
    fn retreat(&self, cursor: &mut Self::Cursor);

    /// The rows of the whole family.
    #[doc(hidden)]
    fn family_count<N: Natural>(&self) -> N;

    /// A cursor on a uniformly random row of the whole family. It can be read but not stepped.
    #[doc(hidden)]
    #[cfg(feature = "rand")]
    fn random_cursor<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Self::Cursor;
}

/// The part of the machinery that speaks of a sequence's public types.
pub trait Produce<Item, Row: ?Sized, Block: ?Sized, Element>: Source {
    #[doc(hidden)]
    fn item_at(&self, cursor: &Self::Cursor) -> Item;

    #[doc(hidden)]
    fn own(row: &Row) -> Item;

    /// The heap bytes that each item holds.
    #[doc(hidden)]
    fn heap_per_item(&self) -> usize {
        0
    }

    #[doc(hidden)]
    fn rank_in_family(&self, row: &Row) -> Result<Wide, Error>;

    /// Lends the window's rows in order, in blocks that are never empty.
    #[doc(hidden)]
    fn walk_blocks<B>(&self, visit: impl FnMut(&Block) -> ControlFlow<B>) -> ControlFlow<B>;

    #[doc(hidden)]
    fn rows_of<'b>(block: &'b Block) -> impl Iterator<Item = &'b Row>
    where
        Row: 'b;

    /// Lends the window's rows one at a time.
    #[doc(hidden)]
    #[inline]
    fn walk_rows<B>(&self, mut visit: impl FnMut(&Row) -> ControlFlow<B>) -> ControlFlow<B> {
        self.walk_blocks(|block| Self::rows_of(block).try_for_each(&mut visit))
    }

    /// Writes the window's rows to a buffer of exactly their size.
    #[doc(hidden)]
    fn write_rows(&self, out: &mut [Element]);
}

/// Implements [`Source`] for an adaptor by handing everything to the sequence in one field.
macro_rules! forward_source {
    ([$($generics:tt)*] $adaptor:ty, $field:ident: $inner:ty) => {
        impl<$($generics)*> $crate::sequence::Source for $adaptor {
            type Cursor = <$inner as $crate::sequence::Source>::Cursor;

            #[inline(always)]
            fn window(&self) -> $crate::sequence::Window {
                self.$field.window()
            }

            #[inline(always)]
            fn set_window(&mut self, window: $crate::sequence::Window) {
                self.$field.set_window(window);
            }

            #[inline(always)]
            fn row_len(&self) -> usize {
                self.$field.row_len()
            }

            #[inline(always)]
            fn cursor_at(&self, rank: $crate::count::Wide) -> Self::Cursor {
                self.$field.cursor_at(rank)
            }

            fn cursor_to_read(&self, rank: $crate::count::Wide) -> Self::Cursor {
                self.$field.cursor_to_read(rank)
            }

            fn rank_of_cursor(&self, cursor: &Self::Cursor) -> $crate::count::Wide {
                self.$field.rank_of_cursor(cursor)
            }

            fn final_cursor(&self) -> Self::Cursor {
                self.$field.final_cursor()
            }

            #[inline(always)]
            fn advance(&self, cursor: &mut Self::Cursor) {
                self.$field.advance(cursor);
            }

            #[inline(always)]
            fn retreat(&self, cursor: &mut Self::Cursor) {
                self.$field.retreat(cursor);
            }

            fn family_count<N: $crate::count::Natural>(&self) -> N {
                self.$field.family_count()
            }

            #[cfg(feature = "rand")]
            fn random_cursor<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Self::Cursor {
                self.$field.random_cursor(rng)
            }
        }
    };
}
pub(crate) use forward_source;

/// Implements `IntoIterator` for a sequence and for references to it.
macro_rules! iterable {
    ([$($generics:tt)*] $sequence:ty) => {
        impl<$($generics)*> IntoIterator for $sequence {
            type Item = <Self as $crate::Sequence>::Item;
            type IntoIter = $crate::Iter<Self>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                $crate::Iter::new(self)
            }
        }

        impl<$($generics)*> IntoIterator for &$sequence {
            type Item = <$sequence as $crate::Sequence>::Item;
            type IntoIter = $crate::Iter<$sequence>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                $crate::Sequence::iter(self)
            }
        }
    };
}
pub(crate) use iterable;

/// Reserves room for all of a sequence's items, or says how much that would take.
#[cfg(feature = "alloc")]
pub(super) fn reserve<S: super::Sequence>(sequence: &S) -> Result<alloc::vec::Vec<S::Item>, Error> {
    use alloc::vec::Vec;

    let rows = sequence.window().len;
    let bytes = rows.scale(size_of::<S::Item>().saturating_add(sequence.heap_per_item()));
    let too_large = Error::TooLarge { rows: rows.to_u128(), bytes: bytes.to_u128() };
    if sequence.heap_per_item() > 0 {
        // Many small allocations would each succeed until the process is killed, so ask at once.
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(bytes.to_usize().ok_or(too_large)?).map_err(|_| too_large)?;
        core::hint::black_box(&mut probe);
    }
    let mut items = Vec::new();
    items.try_reserve_exact(rows.to_usize().ok_or(too_large)?).map_err(|_| too_large)?;
    Ok(items)
}
