//! The two kinds of row that a pool gives.

use core::array;

use crate::base::raw::row::{INLINE, Row};

/// The storage of a state, which also decides that of a row: an array, or a [`Row`].
pub trait Shape: AsRef<[usize]> + AsMut<[usize]> + Clone {
    type Row<T>;

    const LEN: Option<usize>;

    fn zeroed(len: usize) -> Self;

    fn row<T>(len: usize, item: impl FnMut(usize) -> T) -> Self::Row<T>;

    #[inline(always)]
    fn from_padded<T: Clone>(items: &[T; INLINE], len: usize) -> Self::Row<T> {
        Self::row(len, |at| items[at].clone())
    }

    #[inline(always)]
    fn pick<T: Clone>(items: &[T], chosen: &[usize]) -> Self::Row<T> {
        Self::row(
            chosen.len(),
            #[inline(always)]
            |at| items[chosen[at]].clone(),
        )
    }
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

    #[inline(always)]
    fn from_padded<T: Clone>(items: &[T; INLINE], len: usize) -> Row<T> {
        // An array's own `clone` is a call of `memcpy`, which each later move would repeat.
        macro_rules! cloned {
            ($($at:literal)*) => { [$(items[$at].clone()),*] };
        }
        Row::from_padded(cloned!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15), len)
    }

    #[inline(always)]
    fn pick<T: Clone>(items: &[T], chosen: &[usize]) -> Row<T> {
        if chosen.len() > INLINE {
            return Row::from_vec(chosen.iter().map(|&index| items[index].clone()).collect());
        }
        Row::from_fn(
            chosen.len(),
            #[inline(always)]
            |at| items[chosen[at]].clone(),
        )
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
