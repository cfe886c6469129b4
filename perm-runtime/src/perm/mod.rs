//! `Perm<K>`: one permutation of K points.

mod code;
mod compose;
mod cycles;
pub(crate) mod lehmer;
pub(crate) mod notation;
pub(crate) mod select;
mod slices;
pub(crate) mod successor;
mod traits;

use crate::base::Error;
pub use crate::base::raw::perm::Perm;

impl<const K: usize> Perm<K> {
    /// The permutation that moves nothing.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// assert_eq!(Perm::<3>::IDENTITY, [0, 1, 2]);
    /// ```
    pub const IDENTITY: Self = {
        assert!(K <= 256, "a Perm holds at most 256 points");
        let mut images = [0; K];
        let mut point = 0;
        while point < K {
            images[point] = point as u8;
            point += 1;
        }
        Self(images)
    };

    /// Checks that `images` holds each of `0..K` once.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] or [`Error::Repeated`], for the first item at fault.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// assert!(Perm::new([1, 2, 0]).is_ok());
    /// assert!(Perm::new([1, 1, 0]).is_err());
    /// ```
    pub const fn new(images: [u8; K]) -> Result<Self, Error> {
        const { assert!(K <= 256, "a Perm holds at most 256 points") };
        match check_images(&images) {
            Ok(()) => Ok(Self(images)),
            Err(error) => Err(error),
        }
    }

    /// For images that are a permutation by construction.
    #[inline(always)]
    pub(crate) const fn trusted(images: [u8; K]) -> Self {
        Self(images)
    }

    /// The images. Unlike a deref, this works in `const`.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// const ROW: [u8; 2] = Perm::IDENTITY.to_array();
    /// assert_eq!(ROW, [0, 1]);
    /// ```
    #[inline(always)]
    #[must_use]
    pub const fn to_array(self) -> [u8; K] {
        self.0
    }

    /// The same permutation on `L >= K` points, fixing the new ones.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(1, 0).widen::<4>(), [1, 0, 2, 3]);
    /// ```
    #[must_use]
    pub const fn widen<const L: usize>(self) -> Perm<L> {
        const { assert!(L >= K, "a Perm can only be widened to at least as many points") };
        let mut images = Perm::<L>::IDENTITY.0;
        images.split_at_mut(K).0.copy_from_slice(&self.0);
        Perm(images)
    }

    /// Views a slice of permutations as its packed bytes, at no cost.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// assert_eq!(Perm::flatten(&[Perm::<2>::IDENTITY; 2]), [0, 1, 0, 1]);
    /// ```
    #[inline]
    #[must_use]
    pub fn flatten(perms: &[Self]) -> &[u8] {
        crate::base::raw::perm::as_rows(perms).as_flattened()
    }
}

/// Checks that `images` holds each number below its length once.
pub(crate) const fn check_images(images: &[u8]) -> Result<(), Error> {
    let mut seen = [false; 256];
    let mut position = 0;
    while position < images.len() {
        let item = images[position] as usize;
        if item >= images.len() {
            return Err(Error::OutOfRange { item, position, bound: images.len() });
        }
        if seen[item] {
            return Err(Error::Repeated { item, position });
        }
        seen[item] = true;
        position += 1;
    }
    Ok(())
}
