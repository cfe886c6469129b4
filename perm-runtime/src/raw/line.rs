//! One row of a table of lanes, as a type that can have its own indexing.

/// A row of a table in `scores!`. `ITEM` says whether the items of a permutation may index it.
#[repr(transparent)]
pub struct Line<V, const ITEM: bool>(pub(crate) [V]);

impl<V, const ITEM: bool> Line<V, ITEM> {
    #[inline(always)]
    pub(crate) fn new(cells: &[V]) -> &Self {
        // SAFETY: `Line` is `repr(transparent)` over the slice, and the borrow carries over.
        unsafe { &*(core::ptr::from_ref(cells) as *const Self) }
    }
}
