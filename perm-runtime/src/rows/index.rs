//! The integer types that rows can be made of.

use core::{fmt::Debug, hash::Hash};

use crate::lehmer::Digit;

/// The type of the items in [`Rows`](super::Rows): `u8`, `u16`, `u32` or `usize`. It is sealed.
///
/// ```
/// use perm_runtime::{Index, prelude::*};
///
/// fn first<I: Index>(rows: &Combinations<I>) -> Option<Vec<I>> {
///     rows.get(0)
/// }
/// assert_eq!(first(&Combinations::new(9, 2)?.with_index::<u16>()?), Some(vec![0, 1]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub trait Index: Sealed + Default + Ord + Hash + Debug + Send + Sync + 'static {}

pub trait Sealed: Digit {
    #[doc(hidden)]
    const LARGEST: usize;

    /// The same slice, if this type is `u8`.
    #[doc(hidden)]
    #[inline(always)]
    fn as_bytes(_items: &mut [Self]) -> Option<&mut [u8]> {
        None
    }
}

impl Index for u8 {}

impl Sealed for u8 {
    const LARGEST: usize = 255;

    #[inline(always)]
    fn as_bytes(items: &mut [u8]) -> Option<&mut [u8]> {
        Some(items)
    }
}

macro_rules! wider {
    ($($index:ty)*) => {$(
        impl Index for $index {}

        impl Sealed for $index {
            const LARGEST: usize = <$index>::MAX as usize;
        }
    )*};
}
wider!(u16 u32 usize);
