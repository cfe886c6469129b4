//! What the indices in a row are turned into: integers of some type, or references.

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::base::{Backend, Index, backend::Vectorized};

pub(crate) trait Spelling {
    type Element: Copy;

    fn one(&self, index: usize) -> Self::Element;

    fn is_same(a: Self::Element, b: Self::Element) -> bool;

    /// The row itself, if it needs no spelling.
    #[inline(always)]
    fn unchanged(_indices: &[usize]) -> Option<&[Self::Element]> {
        None
    }

    /// Fills `out` from a source of byte indices. `staging` is room to put those.
    fn many(
        &self,
        out: &mut [Self::Element],
        staging: &mut Vec<u8>,
        source: impl FnOnce(&mut [u8]),
    );
}

/// Converts bytes on the backend's widest vectors.
pub(super) fn widen<E>(
    out: &mut [E],
    staging: &mut Vec<u8>,
    source: impl FnOnce(&mut [u8]),
    convert: impl Fn(u8) -> E,
) {
    struct Widen<'a, E, C>(&'a [u8], &'a mut [E], C);

    impl<E, C: Fn(u8) -> E> Vectorized for Widen<'_, E, C> {
        type Output = ();

        /// The compiler vectorises the plain loop with whatever the backend enables.
        #[inline(always)]
        fn vector<S: fearless_simd::Simd>(self, _: S) {
            self.scalar();
        }

        #[inline(always)]
        fn scalar(self) {
            let Self(bytes, out, convert) = self;
            out.iter_mut().zip(bytes).for_each(|(slot, &byte)| *slot = convert(byte));
        }
    }

    staging.resize(staging.len().max(out.len()), 0);
    source(&mut staging[..out.len()]);
    Backend::current().run(Widen(staging, out, convert));
}

/// Spells each index as itself. It does not name the family, so adaptors share their writers.
pub(super) struct Indices<I>(pub(super) PhantomData<I>);

impl<I: Index> Spelling for Indices<I> {
    type Element = I;

    #[inline(always)]
    fn one(&self, index: usize) -> I {
        I::new(index)
    }

    #[inline(always)]
    fn is_same(a: I, b: I) -> bool {
        a == b
    }

    #[inline(always)]
    fn unchanged(indices: &[usize]) -> Option<&[I]> {
        I::from_usizes(indices)
    }

    fn many(&self, out: &mut [I], staging: &mut Vec<u8>, source: impl FnOnce(&mut [u8])) {
        match I::as_bytes(out) {
            Some(bytes) => source(bytes),
            None => widen(out, staging, source, |byte| I::new(byte.into())),
        }
    }
}

/// In a `Source`, all that is about rows of `$element`: those of the indices `$rows`, by a spelling.
macro_rules! spelled_rows {
    ($element:ty, |$this:ident| $rows:expr, $spelling:expr) => {
        #[inline]
        fn item_at(&self, cursor: &Vec<usize>) -> Vec<$element> {
            let $this = self;
            $rows.family.row(cursor).iter().map(|&index| Spelling::one($spelling, index)).collect()
        }

        #[inline]
        fn own(row: &[$element]) -> Vec<$element> {
            row.to_vec()
        }

        fn heap_bytes(&self) -> Count {
            self.elements().scale(size_of::<$element>())
        }

        #[inline]
        fn walk_blocks<B>(
            &self,
            mut visit: impl FnMut(&Block<$element>) -> ControlFlow<B>,
        ) -> ControlFlow<B> {
            let $this = self;
            writers(&$rows.family, self.window(), $spelling)
                .try_for_each(|writer| writer.blocks(&mut visit))
        }

        #[inline]
        fn split<'b>(block: &'b Block<$element>) -> impl Iterator<Item = &'b [$element]>
        where
            [$element]: 'b,
        {
            block.iter()
        }

        #[inline]
        fn walk_rows<B>(
            &self,
            mut visit: impl FnMut(&[$element]) -> ControlFlow<B>,
        ) -> ControlFlow<B> {
            let $this = self;
            for writer in writers(&$rows.family, self.window(), $spelling) {
                writer.rows(&mut visit)?;
            }
            ControlFlow::Continue(())
        }

        fn write_rows(&self, out: &mut [$element]) {
            let $this = self;
            writers(&$rows.family, self.window(), $spelling)
                .fold(out, |out, writer| writer.fill(out));
        }
    };
}
pub(super) use spelled_rows;
