//! The two kinds of row that a pool gives.

use core::array;

use super::Row;

/// The storage of a state, which also decides that of a row: an array, or a [`Row`].
pub trait Shape: AsRef<[usize]> + AsMut<[usize]> + Clone {
    type Row<T>;

    const LEN: Option<usize>;

    fn zeroed(len: usize) -> Self;

    fn row<T>(len: usize, item: impl FnMut(usize) -> T) -> Self::Row<T>;
}

impl Shape for Row<usize> {
    type Row<T> = Row<T>;

    const LEN: Option<usize> = None;

    #[inline(always)]
    fn zeroed(len: usize) -> Self {
        Self::zeros(len)
    }

    #[inline(always)]
    fn row<T>(len: usize, item: impl FnMut(usize) -> T) -> Row<T> {
        Row::from_fn(len, item)
    }
}

impl<const K: usize> Shape for [usize; K] {
    type Row<T> = [T; K];

    const LEN: Option<usize> = Some(K);

    #[inline(always)]
    fn zeroed(_: usize) -> Self {
        [0; K]
    }

    #[inline(always)]
    fn row<T>(_: usize, item: impl FnMut(usize) -> T) -> [T; K] {
        array::from_fn(item)
    }
}
