//! The layout of a `Perm`, and views of byte rows as permutations and back.

use core::slice;

/// A permutation of `0..K`, stored as its K images. `K` is at most 256.
///
/// It is always valid, orders lexicographically, and derefs to `[u8; K]`.
///
/// ```
/// use perm_runtime::Perm;
///
/// let p = Perm::new([3, 1, 0, 2])?;
/// assert_eq!(p[0], 3);
/// assert_eq!(p.apply(&['w', 'x', 'y', 'z']), ['z', 'x', 'w', 'y']);
/// assert_eq!(p * p.inverse(), Perm::IDENTITY);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Perm<const K: usize>(pub(crate) [u8; K]);

/// The caller vouches that each row is a permutation; no memory safety rests on it.
#[inline]
pub(crate) fn as_perms<const K: usize>(rows: &[[u8; K]]) -> &[Perm<K>] {
    // SAFETY: `Perm<K>` is `repr(transparent)` over `[u8; K]`, and the borrow carries over.
    unsafe { slice::from_raw_parts(rows.as_ptr().cast(), rows.len()) }
}

#[inline]
pub(crate) fn as_rows<const K: usize>(perms: &[Perm<K>]) -> &[[u8; K]] {
    // SAFETY: `Perm<K>` is `repr(transparent)` over `[u8; K]`, and the borrow carries over.
    unsafe { slice::from_raw_parts(perms.as_ptr().cast(), perms.len()) }
}

/// The caller leaves each row a permutation; no memory safety rests on it.
#[inline]
pub(crate) fn as_rows_mut<const K: usize>(perms: &mut [Perm<K>]) -> &mut [[u8; K]] {
    // SAFETY: `Perm<K>` is `repr(transparent)` over `[u8; K]`, and the unique borrow carries over.
    unsafe { slice::from_raw_parts_mut(perms.as_mut_ptr().cast(), perms.len()) }
}
