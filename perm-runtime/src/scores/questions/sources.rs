//! What the first argument of `scores!` can be.

use alloc::{vec, vec::Vec};
use core::fmt::Display;

use crate::base::{Error, Shared};
use crate::families::{circular::CircularFamily, combinations::CombinationFamily};
use crate::families::{derangements::DerangementFamily, gray::GrayFamily, lengths::LengthsFamily};
use crate::families::{multiset::MultisetFamily, multiset_combinations::MultisetCombinationFamily};
use crate::families::{permutations::PermutationFamily, tuples::TupleFamily};
use crate::fused::orders::{Items, Orders};
use crate::pool::{self, PoolFamily, Shape};
use crate::scores::problem::labels::{BitMask, Indices, Masks, OwnItems};
use crate::scores::problem::{AnyFamily, Segment, Space, SpaceKind, Variant};
use crate::sequence::Window;
use crate::sequence::rows::{checks::check_width, family::Family};

/// The rows that a first argument stands for.
pub struct Enumeration<L> {
    pub(super) segments: Vec<Segment>,
    pub(super) window: Window,
    pub(super) labels: L,
}

impl<L> Enumeration<L> {
    #[track_caller]
    fn whole(kind: SpaceKind, items: usize, width: usize, labels: L) -> Self {
        let segment = Segment::whole(kind, items, width);
        Self { window: Window::whole(segment.rows), segments: vec![segment], labels }
    }
}

#[track_caller]
fn check<T>(size: Result<T, Error>) {
    if let Err(error) = size {
        panic!("`scores!` cannot take this size: {error}");
    }
}

/// `combinations(n, k)`
#[track_caller]
pub fn combinations_of(n: usize, k: usize) -> Enumeration<Indices> {
    check(CombinationFamily::<false>::new(n, k));
    Enumeration::whole(SpaceKind::Combinations, n, k, Indices)
}

/// `tuples(radix, length)`
#[track_caller]
pub fn tuples_of(radix: usize, length: usize) -> Enumeration<Indices> {
    check(check_width(length));
    Enumeration::whole(SpaceKind::Tuples, radix, length, Indices)
}

/// `masks(n)`. The macro passes the literal 0, whose type is inferred as that of `0..1 << n` is.
#[track_caller]
pub fn masks_of<M: BitMask>(
    zero: M,
    n: impl TryInto<usize> + Display + Copy,
) -> Enumeration<Masks<M>> {
    let Some(bits) = n.try_into().ok().filter(|&bits| bits <= M::VALUE_BITS) else {
        panic!(
            "`masks({n})` does not fit in `{}`, which holds masks of 0 to {} bits: give the \
             closure's parameter a wider type, as in `|set: u64|`",
            core::any::type_name::<M>(),
            M::VALUE_BITS,
        );
    };
    Enumeration::whole(SpaceKind::Tuples, 2, bits, Masks(zero))
}

/// Any other first argument. One whose type is still open becomes a `usize`, since the compiler
/// tries this type's own method before that of [`OtherArgument`].
pub struct FirstArgument<S>(pub S);

impl FirstArgument<usize> {
    /// The permutations of so many indices.
    #[track_caller]
    pub fn enumeration(self) -> Enumeration<Indices> {
        check(check_width(self.0));
        Enumeration::whole(SpaceKind::Permutations, self.0, self.0, Indices)
    }
}

/// The same method for the user's own items.
pub trait OtherArgument<S> {
    /// Their rows.
    fn enumeration(self) -> Enumeration<OwnItems<S::Item>>
    where
        S: Source;
}

impl<S> OtherArgument<S> for FirstArgument<S> {
    #[track_caller]
    fn enumeration(self) -> Enumeration<OwnItems<S::Item>>
    where
        S: Source,
    {
        self.0.into_enumeration()
    }
}

/// Some items of the user's, and the rows to make of them.
#[diagnostic::on_unimplemented(
    message = "`scores!` cannot make rows of `{Self}`",
    label = "this is none of the forms below",
    note = "for all orders, give a `usize`, a range such as `1..=n`, or a slice, array or `Vec` of `Clone` items",
    note = "for other rows of your items, give a pool, such as `items.iter().pool().combinations(k)`",
    note = "for indices or bits, write `combinations(n, k)`, `tuples(radix, length)` or `masks(n)`"
)]
pub trait Source {
    type Item: Clone;

    fn into_enumeration(self) -> Enumeration<OwnItems<Self::Item>>;
}

macro_rules! all_orders {
    ($([$($generics:tt)*] $source:ty $(where [$($bounds:tt)*])?: $item:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Source for $source $(where $($bounds)*)? {
            type Item = $item;

            #[track_caller]
            fn into_enumeration(self) -> Enumeration<OwnItems<$item>> {
                let items = self.rows().items;
                Enumeration::whole(SpaceKind::Permutations, items.len(), items.len(), OwnItems(items))
            }
        }
    )*};
}

all_orders! {
    [T: Clone] core::ops::Range<T> where [Self: Iterator<Item = T>]: T;
    [T: Clone] core::ops::RangeInclusive<T> where [Self: Iterator<Item = T>]: T;
    [T: Clone] Vec<T>: T;
    [T: Clone, const N: usize] [T; N]: T;
    [S: Items<Item: Clone> + ?Sized] &S: S::Item;
    [S: Items<Item: Clone> + ?Sized] &mut S: S::Item;
}

#[diagnostic::do_not_recommend]
impl<F: Segmented, T: Clone, S: Shape> Source for pool::Iter<F, T, S> {
    type Item = T;

    #[track_caller]
    fn into_enumeration(self) -> Enumeration<OwnItems<T>> {
        let window = self.exact_window();
        let (family, items) = self.into_parts();
        let mut segments = Vec::new();
        family.add_segments(&mut segments);
        Enumeration { segments, window, labels: OwnItems(items.into_iter().collect()) }
    }
}

/// Lets a test pick among pools of different types at run time.
#[diagnostic::do_not_recommend]
impl<T: Clone> Source for Enumeration<OwnItems<T>> {
    type Item = T;

    fn into_enumeration(self) -> Self {
        self
    }
}

/// A pool's family, as the compiler sees it.
pub trait Segmented: PoolFamily {
    fn add_segments(&self, segments: &mut Vec<Segment>);
}

impl Segmented for PermutationFamily {
    #[inline]
    fn add_segments(&self, segments: &mut Vec<Segment>) {
        segments.push(Segment::whole(SpaceKind::Permutations, self.n, self.k));
    }
}

impl Segmented for CircularFamily {
    /// They are the permutations that start with the first item.
    #[inline]
    fn add_segments(&self, segments: &mut Vec<Segment>) {
        let all = Segment::whole(SpaceKind::Permutations, self.0.n, self.0.n);
        segments.push(Segment { is_circular: true, rows: self.count(), ..all });
    }
}

impl<const REPEATS: bool> Segmented for CombinationFamily<REPEATS> {
    #[inline]
    fn add_segments(&self, segments: &mut Vec<Segment>) {
        let Self { n, k } = *self;
        let items = if REPEATS && n > 0 { n + k.saturating_sub(1) } else { n };
        let variant = if REPEATS { Variant::Repeats } else { Variant::Plain };
        segments.push(Segment { variant, ..Segment::whole(SpaceKind::Combinations, items, k) });
    }
}

impl Segmented for TupleFamily {
    #[inline]
    fn add_segments(&self, segments: &mut Vec<Segment>) {
        let items = self.ranges.iter().fold(0, |most, list| most.max(list.len()));
        let is_power = self.ranges.iter().all(|list| *list == (0..items));
        let space = Space { kind: SpaceKind::Tuples, items, width: self.width() };
        let variant = if is_power { Variant::Plain } else { Variant::Lists(self.ranges.clone()) };
        segments.push(Segment::new(space, variant, self.count()));
    }
}

impl<F: Segmented> Segmented for LengthsFamily<F> {
    fn add_segments(&self, segments: &mut Vec<Segment>) {
        self.parts.iter().for_each(|part| part.add_segments(segments));
    }
}

/// A family that has no lanes.
fn other_segment<F: Family + AnyFamily + 'static>(family: &F) -> Segment {
    let space = Space { kind: SpaceKind::Tuples, items: family.bound(), width: family.width() };
    Segment::new(space, Variant::Other(Shared::new(family.clone())), family.count())
}

macro_rules! others {
    ($($family:ty)*) => {$(
        impl Segmented for $family {
            #[inline]
            fn add_segments(&self, segments: &mut Vec<Segment>) {
                segments.push(other_segment(self));
            }
        }
    )*};
}
others!(DerangementFamily GrayFamily MultisetFamily MultisetCombinationFamily);
