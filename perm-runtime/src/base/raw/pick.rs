//! References by byte index, with no branch.

/// An index past the end gives the last item. Clamping vectorises, which a bounds check does not.
pub(crate) fn clamped<'a, T>(items: &'a [T]) -> Option<impl Fn(u8) -> &'a T> {
    let last = items.len().checked_sub(1)?.min(255) as u8;
    // SAFETY: the index is at most `last`, which is below the length.
    Some(move |index: u8| unsafe { items.get_unchecked(usize::from(index.min(last))) })
}
