//! What families check in their sizes and rows.

use alloc::{borrow::Cow, collections::BTreeSet, vec};
use core::ops::{Bound, RangeBounds};

use crate::base::{Error, Index};

/// The most items in a row, and in a pool that is rearranged as a whole: 2<sup>24</sup>.
///
/// ```
/// use perm_runtime::{MAX_ITEMS, prelude::*};
///
/// assert!(Permutations::new(MAX_ITEMS + 1).is_err());
/// ```
pub const MAX_ITEMS: usize = 1 << 24;

pub(crate) fn check_limit(what: &'static str, size: usize, limit: usize) -> Result<(), Error> {
    if size > limit { Err(Error::Limit { what, size, limit }) } else { Ok(()) }
}

pub(crate) fn check_width(width: usize) -> Result<(), Error> {
    check_limit("the length of a row", width, MAX_ITEMS)
}

/// Checks each item against the bound of its position.
pub(crate) fn check_below<I: Index>(
    row: &[I],
    bound: impl Fn(usize) -> usize,
) -> Result<(), Error> {
    match (0..row.len()).find(|&at| row[at].to_usize() >= bound(at)) {
        Some(position) => Err(Error::OutOfRange {
            item: row[position].to_usize(),
            position,
            bound: bound(position),
        }),
        None => Ok(()),
    }
}

/// Checks that no item of `row` repeats, in time that does not grow with their `bound`.
pub(crate) fn check_distinct<I: Index>(row: &[I], bound: usize) -> Result<(), Error> {
    let items = || row.iter().map(|item| item.to_usize());
    let first_repeat = |seen: &mut [u64]| {
        items().position(|item| {
            seen[item / 64] ^= 1 << (item % 64);
            seen[item / 64] & 1 << (item % 64) == 0
        })
    };
    let repeat = if bound <= 1024 {
        first_repeat(&mut [0; 16])
    } else if bound / 1024 <= row.len() {
        first_repeat(&mut vec![0; bound.div_ceil(64)])
    } else {
        let mut seen = BTreeSet::new();
        items().position(|item| !seen.insert(item))
    };
    repeat.map_or(Ok(()), |position| {
        Err(Error::Repeated { item: row[position].to_usize(), position })
    })
}

/// The same permutation on `degree` points: with fixed points added, or taken off.
pub(crate) fn on_points<I: Index>(images: &[I], degree: usize) -> Result<Cow<'_, [I]>, Error> {
    // An image past the end of a short list must not pass for one of the points added.
    let bound = images.len();
    check_below(images, |_| bound)?;
    match images.split_at_checked(degree) {
        Some((kept, extra)) if extra.iter().map(|image| image.to_usize()).eq(degree..bound) => {
            Ok(kept.into())
        }
        Some(_) => Err(Error::RowLength { expected: degree, actual: bound }),
        None => Ok(images.iter().copied().chain((bound..degree).map(I::new)).collect()),
    }
}

/// The first and the last number of a range. It is empty if the first is greater.
pub(crate) fn ends_of(range: impl RangeBounds<usize>) -> (usize, usize) {
    let first = match range.start_bound() {
        Bound::Included(&first) => Some(first),
        Bound::Excluded(before) => before.checked_add(1),
        Bound::Unbounded => Some(0),
    };
    let last = match range.end_bound() {
        Bound::Included(&last) => Some(last),
        Bound::Excluded(after) => after.checked_sub(1),
        Bound::Unbounded => Some(usize::MAX),
    };
    first.zip(last).unwrap_or((1, 0))
}
