//! The standard traits of `Perm<K>`.

use core::ops::{Deref, Mul, MulAssign};
use core::{array, borrow::Borrow, iter::Product, slice};

use super::Perm;
use crate::base::Error;

impl<const K: usize> Default for Perm<K> {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl<const K: usize> Deref for Perm<K> {
    type Target = [u8; K];

    #[inline(always)]
    fn deref(&self) -> &[u8; K] {
        &self.0
    }
}

impl<const K: usize> AsRef<[u8]> for Perm<K> {
    #[inline(always)]
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<const K: usize> Borrow<[u8; K]> for Perm<K> {
    fn borrow(&self) -> &[u8; K] {
        &self.0
    }
}

impl<const K: usize> PartialEq<[u8; K]> for Perm<K> {
    #[inline]
    fn eq(&self, images: &[u8; K]) -> bool {
        self.0 == *images
    }
}

impl<const K: usize> From<Perm<K>> for [u8; K] {
    #[inline(always)]
    fn from(perm: Perm<K>) -> Self {
        perm.0
    }
}

impl<const K: usize> TryFrom<[u8; K]> for Perm<K> {
    type Error = Error;

    fn try_from(images: [u8; K]) -> Result<Self, Error> {
        Self::new(images)
    }
}

/// Gives a row of a group, or any other `K` images, the algebra of a `Perm`.
impl<const K: usize> TryFrom<&[u8]> for Perm<K> {
    type Error = Error;

    fn try_from(images: &[u8]) -> Result<Self, Error> {
        let wrong_length = |_| Error::RowLength { expected: K, actual: images.len() };
        Self::new(images.try_into().map_err(wrong_length)?)
    }
}

impl<const K: usize> IntoIterator for Perm<K> {
    type Item = u8;
    type IntoIter = array::IntoIter<u8, K>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, const K: usize> IntoIterator for &'a Perm<K> {
    type Item = &'a u8;
    type IntoIter = slice::Iter<'a, u8>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<const K: usize> Mul for Perm<K> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.select(other)
    }
}

impl<const K: usize> MulAssign for Perm<K> {
    #[inline(always)]
    fn mul_assign(&mut self, other: Self) {
        *self = self.select(other);
    }
}

impl<const K: usize> Product for Perm<K> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::IDENTITY, Self::select)
    }
}
