//! In-place lexicographic stepping on any slice, repeats included (Knuth's Algorithm L).

/// Rearranges `items` into the next distinct permutation in lexicographic order.
///
/// After the last one it returns `false` and leaves the first, which is sorted. It takes constant
/// amortised time on distinct items.
///
/// ```
/// let mut word = *b"aba";
/// assert!(perm_runtime::next_permutation(&mut word));
/// assert_eq!(&word, b"baa");
/// assert!(!perm_runtime::next_permutation(&mut word));
/// assert_eq!(&word, b"aab");
/// ```
#[inline]
pub fn next_permutation<T: Ord>(items: &mut [T]) -> bool {
    step(items, T::lt).is_some()
}

/// Rearranges `items` into the previous distinct permutation in lexicographic order.
///
/// Before the first one it returns `false` and leaves the last, which is sorted in reverse.
///
/// ```
/// let mut items = [2, 1, 1];
/// assert!(perm_runtime::prev_permutation(&mut items));
/// assert_eq!(items, [1, 2, 1]);
/// ```
#[inline]
pub fn prev_permutation<T: Ord>(items: &mut [T]) -> bool {
    step(items, T::gt).is_some()
}

/// Steps in the order that `before` defines, and returns the first position that changed. The
/// items after it end up sorted. `None` means that it wrapped around.
#[inline]
pub(crate) fn step<T>(items: &mut [T], before: impl Fn(&T, &T) -> bool) -> Option<usize> {
    let Some(pivot) = items.windows(2).rposition(|pair| before(&pair[0], &pair[1])) else {
        items.reverse();
        return None;
    };
    let (head, tail) = items.split_at_mut(pivot + 1);
    // Only an inconsistent order finds nothing.
    let heir = tail.iter().rposition(|item| before(&head[pivot], item)).unwrap_or(0);
    core::mem::swap(&mut head[pivot], &mut tail[heir]);
    tail.reverse();
    Some(pivot)
}

/// Like [`step`], but on to the next distinct prefix of length `len`. The items after the prefix
/// must be sorted by `before`, and stay so.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn step_prefix<T>(
    items: &mut [T],
    len: usize,
    before: impl Fn(&T, &T) -> bool,
) -> Option<usize> {
    let (prefix, rest) = items.split_at_mut(len);
    let last = prefix.last_mut()?;
    if rest.last().is_some_and(|largest| before(last, largest)) {
        let heir = rest.partition_point(|item| !before(last, item));
        core::mem::swap(last, &mut rest[heir]);
        return Some(len - 1);
    }
    rest.reverse();
    step(items, before)
}
