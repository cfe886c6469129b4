//! What a type supplies in order to be a `Sequence`.

use core::ops::ControlFlow;

use super::Window;
use crate::base::{Count, Error, Natural, Rank};

/// The machinery under a `Sequence`, whose four public types are its parameters. It is private, so
/// users can neither call nor implement it.
///
/// Ranks here count from the start of the whole family, not of the window.
#[cfg_attr(not(feature = "rand"), allow(dead_code, reason = "features use some of it"))]
pub(crate) trait Source<Item, Row: ?Sized, Block: ?Sized, Element>: Clone {
    /// A position that can be stepped.
    type Cursor: Clone + Default + Send;

    fn window(&self) -> Window;

    fn window_mut(&mut self) -> &mut Window;

    fn with_window(&self, window: Window) -> Self {
        let mut part = self.clone();
        *part.window_mut() = window;
        part
    }

    /// The number of elements in the longest row.
    fn row_len(&self) -> usize;

    /// The number of elements in all the window's rows.
    #[inline]
    fn elements(&self) -> Count {
        self.window().len.scale(self.row_len())
    }

    /// The rows of the whole family.
    fn family_count<N: Natural>(&self) -> N;

    /// The cursor on a rank that exists. One that is only read may cost less than one to step.
    fn cursor_at(&self, rank: impl Rank, to_step: bool) -> Self::Cursor;

    /// The cursor on the whole family's last row, which may have no rank that fits.
    fn final_cursor(&self) -> Self::Cursor;

    /// A cursor to read on a uniformly random row of the whole family, if that needs no rank.
    #[cfg(feature = "alloc")]
    fn random_cursor(&self, random: &mut dyn crate::base::Random) -> Option<Self::Cursor>;

    /// The row as indices, which differ even where the user's items are equal.
    #[cfg(feature = "alloc")]
    fn indices_at(&self, cursor: &Self::Cursor) -> alloc::vec::Vec<usize>;

    /// Unlike an item, a cursor has one rank even where the user's items are equal.
    fn rank_of_cursor<N: Rank>(&self, cursor: &Self::Cursor) -> N;

    /// Steps forward from any row but the last.
    fn advance(&self, cursor: &mut Self::Cursor);

    /// How many of the next steps `advance_quickly` can take.
    #[inline(always)]
    fn quick_steps(&self, _cursor: &Self::Cursor) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn advance_quickly(&self, cursor: &mut Self::Cursor) {
        self.advance(cursor);
    }

    /// Steps back from any row but the first.
    fn retreat(&self, cursor: &mut Self::Cursor);

    fn item_at(&self, cursor: &Self::Cursor) -> Item;

    fn own(row: &Row) -> Item;

    /// The heap bytes that the window's items would hold.
    fn heap_bytes(&self) -> Count {
        Count::ZERO
    }

    fn rank_in_family<N: Rank>(&self, row: &Row) -> Result<N, Error>;

    /// Lends the window's rows in order, in blocks that are never empty.
    fn walk_blocks<B>(&self, visit: impl FnMut(&Block) -> ControlFlow<B>) -> ControlFlow<B>;

    fn split<'b>(block: &'b Block) -> impl Iterator<Item = &'b Row>
    where
        Row: 'b;

    /// Lends the window's rows one at a time.
    #[inline]
    fn walk_rows<B>(&self, mut visit: impl FnMut(&Row) -> ControlFlow<B>) -> ControlFlow<B> {
        self.walk_blocks(|block| Self::split(block).try_for_each(&mut visit))
    }

    /// Writes the window's rows to a buffer of exactly their size.
    fn write_rows(&self, out: &mut [Element]);
}

/// In an adaptor's [`Source`], hands all that is about positions to the sequence in one field.
macro_rules! positions_of {
    ($field:ident) => {
        $crate::sequence::positions_of! { @each $field
            window[](&) -> $crate::sequence::Window;
            row_len[](&) -> usize;
            elements[](&) -> $crate::base::Count;
            family_count[N: $crate::base::Natural](&) -> N;
            cursor_at[](&, rank: impl $crate::base::Rank, to_step: bool) -> Self::Cursor;
            final_cursor[](&) -> Self::Cursor;
            #[cfg(feature = "alloc")]
            random_cursor[](&, random: &mut dyn $crate::base::Random) -> Option<Self::Cursor>;
            #[cfg(feature = "alloc")]
            indices_at[](&, cursor: &Self::Cursor) -> alloc::vec::Vec<usize>;
            rank_of_cursor[N: $crate::base::Rank](&, cursor: &Self::Cursor) -> N;
            advance[](&, cursor: &mut Self::Cursor) -> ();
            quick_steps[](&, cursor: &Self::Cursor) -> usize;
            advance_quickly[](&, cursor: &mut Self::Cursor) -> ();
            retreat[](&, cursor: &mut Self::Cursor) -> ();
        }

        #[inline(always)]
        fn window_mut(&mut self) -> &mut $crate::sequence::Window {
            self.$field.window_mut()
        }
    };
    (@each $field:ident $($(#[$cfg:meta])? $name:ident[$($generic:tt)*](& $(, $argument:ident: $type:ty)*) -> $result:ty;)*) => {$(
        $(#[$cfg])?
        #[inline(always)]
        fn $name<$($generic)*>(&self $(, $argument: $type)*) -> $result {
            self.$field.$name($($argument),*)
        }
    )*};
}
pub(crate) use positions_of;

/// Makes a [`Source`] a `Sequence` with these four types, and iterable by value and by reference.
macro_rules! sequence {
    ([$($generics:tt)*] $sequence:ty: $item:ty, $row:ty, $block:ty, $element:ty) => {
        impl<$($generics)*> $crate::sequence::Sequence for $sequence {
            type Item = $item;
            type Row = $row;
            type Block = $block;
            type Element = $element;
        }

        impl<$($generics)*> IntoIterator for $sequence {
            type Item = $item;
            type IntoIter = $crate::sequence::Iter<Self>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                $crate::sequence::Iter::new(self)
            }
        }

        impl<$($generics)*> IntoIterator for &$sequence {
            type Item = $item;
            type IntoIter = $crate::sequence::Iter<$sequence>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                $crate::sequence::Iter::new(self.clone())
            }
        }
    };
}
pub(crate) use sequence;
