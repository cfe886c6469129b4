//! Turns the compiler's rows of numbers into the rows that the user's closure takes.

use alloc::vec::Vec;
use core::{mem::needs_drop, ops::Range};

use super::SpaceKind;
use super::segment::{Segment, Variant};
use super::stepper::Stepper;
use crate::base::{Flow, proceed};

/// What the closure of a [`scores!`](crate::scores!) takes: a slice of items, or a [`BitMask`]. It
/// is sealed. A question gives such a row back as a `Vec`, or as the mask.
///
/// ```
/// use perm_runtime::scores::{Formula, OneThread, Row, Scores};
///
/// fn best<R: Row + ?Sized, F: Formula<R>>(scores: &Scores<F, OneThread, R>) -> Option<R::Owned> {
///     Some(scores.min()?.1)
/// }
/// assert_eq!(best(&perm_runtime::scores!(&[5, 3], |p| p[0])), Some(vec![3, 5]));
/// ```
#[allow(private_bounds, reason = "it seals the trait")]
pub trait Row: alloc::borrow::ToOwned + Sealed {}

trait Sealed {}

impl<T: Clone> Sealed for [T] {}
impl<T: Clone> Row for [T] {}

/// The type of the rows of `masks(n)`: any primitive integer. It is sealed.
///
/// ```
/// fn is_mask<M: perm_runtime::scores::BitMask>() {}
/// is_mask::<u32>();
/// ```
#[diagnostic::on_unimplemented(message = "`{Self}` is no bit mask", label = "give an integer type")]
pub trait BitMask: Row<Owned = Self> + Copy + 'static {
    /// The bits that a number which is not negative can have.
    #[doc(hidden)]
    const VALUE_BITS: usize;

    #[doc(hidden)]
    fn from_low_bits(bits: u128) -> Self;

    #[doc(hidden)]
    fn to_low_bits(self) -> u128;
}

macro_rules! masks {
    ($($integer:ty)*) => {$(
        impl Sealed for $integer {}
        impl Row for $integer {}

        impl BitMask for $integer {
            const VALUE_BITS: usize = Self::MAX.count_ones() as usize;

            #[inline(always)]
            fn from_low_bits(bits: u128) -> Self {
                bits as Self
            }

            #[inline(always)]
            fn to_low_bits(self) -> u128 {
                self as u128
            }
        }
    )*};
}
masks!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// What the items of a space stand for.
pub trait Labels {
    type Row: Row + ?Sized;

    /// Where `follow` keeps a row.
    type Buffer: Default;

    /// Visits so many rows from a state on, each with the number of those before it. Unless the
    /// visit stops, this steps the state past them.
    fn each<R: Flow>(
        &self,
        segment: &Segment,
        state: &mut [usize],
        rows: usize,
        visit: impl FnMut(usize, &Self::Row) -> R,
    ) -> R;

    /// The row of some items, which differ from those of the last call with this buffer at most in `changed`.
    fn follow<'r>(
        &self,
        segment: &Segment,
        items: &'r [usize],
        changed: Range<usize>,
        buffer: &'r mut Self::Buffer,
    ) -> &'r Self::Row;

    /// Lends what a traced closure starts from: all the items, or a mask of the right type.
    fn with_all(&self, segment: &Segment, take: &mut dyn FnMut(&Self::Row));
}

/// Each item stands for itself.
pub struct Indices;

impl Labels for Indices {
    type Row = [usize];
    type Buffer = ();

    #[inline(always)]
    fn follow<'r>(
        &self,
        _: &Segment,
        items: &'r [usize],
        _: Range<usize>,
        (): &'r mut (),
    ) -> &'r [usize] {
        items
    }

    #[inline(always)]
    fn each<R: Flow>(
        &self,
        segment: &Segment,
        state: &mut [usize],
        rows: usize,
        mut visit: impl FnMut(usize, &[usize]) -> R,
    ) -> R {
        let mut stepper = Stepper::new(segment, state);
        for offset in 0..rows {
            proceed!(visit(offset, state));
            stepper.advance(state);
        }
        R::PROCEED
    }

    fn with_all(&self, segment: &Segment, take: &mut dyn FnMut(&[usize])) {
        take(&(0..segment.space.items).collect::<Vec<_>>());
    }
}

/// The user's own items.
pub struct OwnItems<T>(pub(crate) Vec<T>);

/// A row of clones, which follows a state.
struct RowOfClones<'a, T> {
    items: &'a [T],
    segment: &'a Segment,
    row: Vec<T>,
    /// For items that own memory, which one is at each position. A clone of those is dear.
    indices: Vec<usize>,
}

impl<'a, T: Clone> RowOfClones<'a, T> {
    fn new(items: &'a [T], segment: &'a Segment, state: &[usize]) -> Self {
        let width = segment.space.width;
        let indices = (0..width).map(|position| segment.index(position, state[position]));
        let row = indices.clone().map(|index| items[index].clone()).collect();
        let indices = if needs_drop::<T>() { indices.collect() } else { Vec::new() };
        Self { items, segment, row, indices }
    }

    #[inline(always)]
    fn follow(&mut self, state: &[usize], first_changed: usize) {
        let Segment { space, variant, .. } = self.segment;
        let uses_all = space.kind == SpaceKind::Permutations
            && space.width == space.items
            && matches!(variant, Variant::Plain);
        for (position, &item) in state[..self.row.len()].iter().enumerate().skip(first_changed) {
            let index = self.segment.index(position, item);
            if const { !needs_drop::<T>() } {
                self.row[position] = self.items[index].clone();
            } else if uses_all {
                let later = self.indices[position..].iter().position(|&other| other == index);
                let from = position + later.expect("the rest of the row has the same items");
                self.row.swap(position, from);
                self.indices.swap(position, from);
            } else if core::mem::replace(&mut self.indices[position], index) != index {
                self.row[position].clone_from(&self.items[index]);
            }
        }
    }
}

impl<T: Clone> Labels for OwnItems<T> {
    type Row = [T];
    /// The row, and for items that own memory, which one is at each position.
    type Buffer = (Vec<T>, Vec<usize>);

    #[inline(always)]
    fn follow<'r>(
        &self,
        segment: &Segment,
        items: &'r [usize],
        changed: Range<usize>,
        (row, indices): &'r mut Self::Buffer,
    ) -> &'r [T] {
        if row.len() != items.len() {
            row.truncate(items.len());
            indices.truncate(items.len());
            indices.extend(
                (row.len()..items.len()).map(|position| segment.index(position, items[position])),
            );
            row.extend(indices[row.len()..].iter().map(|&index| self.0[index].clone()));
        }
        let changed = changed.start.min(items.len())..changed.end.min(items.len());
        if !needs_drop::<T>() && matches!(segment.variant, Variant::Plain) {
            row[changed.clone()]
                .iter_mut()
                .zip(&items[changed])
                .for_each(|(own, &item)| *own = self.0[item].clone());
            return row;
        }
        for position in changed {
            let index = segment.index(position, items[position]);
            if core::mem::replace(&mut indices[position], index) != index {
                row[position].clone_from(&self.0[index]);
            }
        }
        row
    }

    #[inline(always)]
    fn each<R: Flow>(
        &self,
        segment: &Segment,
        state: &mut [usize],
        rows: usize,
        mut visit: impl FnMut(usize, &[T]) -> R,
    ) -> R {
        let mut stepper = Stepper::new(segment, state);
        let mut clones = RowOfClones::new(&self.0, segment, state);
        for offset in 0..rows {
            proceed!(visit(offset, &clones.row));
            let first_changed = stepper.advance(state);
            // The state after a segment's last row may name no items.
            if offset + 1 < rows {
                clones.follow(state, first_changed);
            }
        }
        R::PROCEED
    }

    fn with_all(&self, _: &Segment, take: &mut dyn FnMut(&[T])) {
        take(&self.0);
    }
}

/// The digits of a tuple are the bits of an `M`, the highest first.
pub struct Masks<M>(pub(crate) M);

impl<M: BitMask> Labels for Masks<M> {
    type Row = M;
    type Buffer = Option<M>;

    #[inline(always)]
    fn follow<'r>(
        &self,
        _: &Segment,
        digits: &'r [usize],
        _: Range<usize>,
        mask: &'r mut Option<M>,
    ) -> &'r M {
        mask.insert(M::from_low_bits(
            digits.iter().fold(0, |mask, &digit| mask << 1 | digit as u128),
        ))
    }

    #[inline(always)]
    fn each<R: Flow>(
        &self,
        _: &Segment,
        state: &mut [usize],
        rows: usize,
        mut visit: impl FnMut(usize, &M) -> R,
    ) -> R {
        let first = state.iter().fold(0, |mask, &digit| mask << 1 | digit as u128);
        for offset in 0..rows {
            proceed!(visit(offset, &M::from_low_bits(first + offset as u128)));
        }
        let next = first.wrapping_add(rows as u128);
        for (bit, digit) in state.iter_mut().rev().enumerate() {
            *digit = (next >> bit) as usize & 1;
        }
        R::PROCEED
    }

    fn with_all(&self, _: &Segment, take: &mut dyn FnMut(&M)) {
        take(&self.0);
    }
}
