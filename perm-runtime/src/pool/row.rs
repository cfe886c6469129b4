//! All that a `Row` does as a `Vec` would.

use alloc::vec::Vec;
use core::borrow::{Borrow, BorrowMut};
use core::hash::{Hash, Hasher};
use core::{cmp::Ordering, fmt, slice};

use crate::base::raw::row::{INLINE, Row};

impl<T> Row<T> {
    /// The items as a slice.
    ///
    /// ```
    /// # use perm_runtime::pool::Row;
    /// assert!(matches!(Row::from_iter([1, 2]).as_slice(), [1, _]));
    /// ```
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        self
    }

    /// Moves the items to a `Vec`.
    ///
    /// ```
    /// # use perm_runtime::pool::Row;
    /// assert_eq!(Row::from_iter([1, 2]).into_vec(), vec![1, 2]);
    /// ```
    #[inline]
    pub fn into_vec(mut self) -> Vec<T> {
        core::mem::take(self.spill())
    }

    /// Appends an item.
    ///
    /// ```
    /// # use perm_runtime::pool::Row;
    /// let mut tour = Row::from_iter([1, 2]);
    /// tour.push(tour[0]);
    /// assert_eq!(tour, [1, 2, 1]);
    /// ```
    #[inline]
    pub fn push(&mut self, item: T) {
        if let Err(item) = self.push_inline(item) {
            self.spill().push(item);
        }
    }

    /// Puts an item at `index`, and moves the later ones up.
    ///
    /// # Panics
    /// If `index` is past the length.
    ///
    /// ```
    /// # use perm_runtime::pool::Row;
    /// let mut tour = Row::from_iter([1, 2]);
    /// tour.insert(0, 7);
    /// assert_eq!(tour, [7, 1, 2]);
    /// ```
    #[inline]
    #[track_caller]
    pub fn insert(&mut self, index: usize, item: T) {
        let len = self.len();
        assert!(index <= len, "cannot insert at {index} in a row of {len}");
        self.push(item);
        crate::perm::lehmer::bring_forward(self, index, len - index);
    }

    /// Takes out the item at `index`, and moves the later ones down.
    ///
    /// # Panics
    /// If there is none.
    ///
    /// ```
    /// # use perm_runtime::pool::Row;
    /// assert_eq!(Row::from_iter([1, 2]).remove(0), 1);
    /// ```
    #[inline]
    #[track_caller]
    pub fn remove(&mut self, index: usize) -> T {
        assert!(index < self.len(), "cannot remove item {index} of a row of {}", self.len());
        self[index..].rotate_left(1);
        self.pop().expect("the row is not empty")
    }
}

impl<T> Default for Row<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T: Clone> Clone for Row<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self::from_fn(self.len(), |at| self[at].clone())
    }
}

impl<T> Extend<T> for Row<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let mut items = items.into_iter();
        while let Some(item) = items.next() {
            if let Err(item) = self.push_inline(item) {
                return self.spill().extend(core::iter::once(item).chain(items));
            }
        }
    }
}

impl<T> FromIterator<T> for Row<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut row = Self::EMPTY;
        if items.size_hint().0 > INLINE {
            return Self::from_vec(items.collect());
        }
        row.extend(items);
        row
    }
}

impl<T> From<Row<T>> for Vec<T> {
    #[inline]
    fn from(row: Row<T>) -> Self {
        row.into_vec()
    }
}

impl<T> From<Vec<T>> for Row<T> {
    fn from(items: Vec<T>) -> Self {
        Self::from_vec(items)
    }
}

/// Gives the row back unless it is `N` long.
impl<T, const N: usize> TryFrom<Row<T>> for [T; N] {
    type Error = Row<T>;

    #[inline]
    fn try_from(mut row: Row<T>) -> Result<Self, Row<T>> {
        if row.len() != N {
            return Err(row);
        }
        row.reverse();
        Ok(core::array::from_fn(|_| row.pop().expect("the row is N long")))
    }
}

macro_rules! as_slice {
    ($($view:ident::$method:ident($($mutable:tt)?);)*) => {$(
        impl<T> $view<[T]> for Row<T> {
            #[inline(always)]
            fn $method(&$($mutable)? self) -> &$($mutable)? [T] {
                self
            }
        }
    )*};
}
as_slice! { AsRef::as_ref(); AsMut::as_mut(mut); Borrow::borrow(); BorrowMut::borrow_mut(mut); }

macro_rules! comparable {
    ($([$($generics:tt)*] $left:ty, $right:ty;)*) => {$(
        impl<T: PartialEq<U>, U, $($generics)*> PartialEq<$right> for $left {
            #[inline]
            fn eq(&self, other: &$right) -> bool {
                self[..] == other[..]
            }
        }
    )*};
}

comparable! {
    [] Row<T>, Row<U>;
    [] Row<T>, Vec<U>;
    [] Vec<T>, Row<U>;
    [] Row<T>, [U];
    [] [T], Row<U>;
    [] Row<T>, &[U];
    [] &[T], Row<U>;
    [const N: usize] Row<T>, [U; N];
    [const N: usize] [T; N], Row<U>;
    [const N: usize] Row<T>, &[U; N];
}

impl<T: Eq> Eq for Row<T> {}

impl<T: PartialOrd> PartialOrd for Row<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self[..].partial_cmp(other)
    }
}

impl<T: Ord> Ord for Row<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self[..].cmp(other)
    }
}

impl<T: Hash> Hash for Row<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self[..].hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Row<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self[..].fmt(f)
    }
}

impl<'a, T> IntoIterator for &'a Row<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Row<T> {
    type Item = &'a mut T;
    type IntoIter = slice::IterMut<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
