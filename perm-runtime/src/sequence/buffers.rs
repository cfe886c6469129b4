//! The memory for all of a sequence's rows.

use super::Sequence;
use crate::base::{Count, Error};

/// Checks that a buffer has room for exactly so many `elements`.
#[inline]
pub(super) fn check_buffer(elements: Count, actual: usize) -> Result<(), Error> {
    match elements.to_u128() {
        Some(expected) if expected == actual as u128 => Ok(()),
        expected => Err(Error::BufferLength { expected, actual }),
    }
}

/// Each shard, with its piece of a buffer for all the rows.
pub(super) fn pieces<S: Sequence>(
    whole: S,
    mut out: &mut [S::Element],
    parts: usize,
) -> Result<impl ExactSizeIterator<Item = (S, &mut [S::Element])>, Error> {
    check_buffer(whole.elements(), out.len())?;
    whole.window().shard(0, parts)?;
    Ok((0..parts).map(move |index| {
        let part = whole.shard(index, parts);
        let len = part.elements().at_most(out.len());
        (part, out.split_off_mut(..len).unwrap_or_default())
    }))
}

/// Reserves room for all of a sequence's items, or says how much that would take.
#[cfg(feature = "alloc")]
pub(crate) fn reserve<T>(rows: Count, heap: Count) -> Result<alloc::vec::Vec<T>, Error> {
    use alloc::vec::Vec;

    let bytes = rows.scale(size_of::<T>()).plus(heap);
    let too_large = Error::TooLarge { rows: rows.to_u128(), bytes: bytes.to_u128() };
    if !heap.is_zero() {
        // Many small allocations would each succeed until the process is killed, so ask at once.
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(bytes.to_usize().ok_or(too_large)?).map_err(|_| too_large)?;
        core::hint::black_box(&mut probe);
    }
    let mut items = Vec::new();
    items.try_reserve_exact(rows.to_usize().ok_or(too_large)?).map_err(|_| too_large)?;
    Ok(items)
}
