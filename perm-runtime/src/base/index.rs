//! The integer types that rows can be made of.

use core::{fmt::Debug, hash::Hash};

/// The type of the items in a row of indices: `u8`, `u16`, `u32` or `usize`. It is sealed.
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
#[allow(private_bounds, reason = "it seals the trait, and hides the methods")]
pub trait Index:
    Narrow + Copy + Default + Ord + Hash + Debug + Send + Sync + TryFrom<usize> + 'static
{
    /// The same number, ready to index with.
    ///
    /// ```
    /// assert_eq!(perm_runtime::Index::to_usize(7u32), 7);
    /// ```
    fn to_usize(self) -> usize;
}

#[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "only `Rows` asks for a type"))]
pub(crate) trait Narrow: Sized {
    const LARGEST: usize;

    /// For a value that is known to fit.
    fn new(value: usize) -> Self;

    /// The same slice, if this type is `u8`.
    #[inline(always)]
    fn as_bytes(_items: &mut [Self]) -> Option<&mut [u8]> {
        None
    }

    /// The same slice, if this type is `usize`.
    #[inline(always)]
    fn from_usizes(_items: &[usize]) -> Option<&[Self]> {
        None
    }
}

macro_rules! indices {
    ($($index:ty { $($more:item)? })*) => {$(
        impl Index for $index {
            #[inline(always)]
            fn to_usize(self) -> usize {
                self as usize
            }
        }

        impl Narrow for $index {
            const LARGEST: usize = <$index>::MAX as usize;

            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }

            $($more)?
        }
    )*};
}

indices! {
    u8 {
        #[inline(always)]
        fn as_bytes(items: &mut [u8]) -> Option<&mut [u8]> {
            Some(items)
        }
    }
    u16 {}
    u32 {}
    usize {
        #[inline(always)]
        fn from_usizes(items: &[usize]) -> Option<&[usize]> {
            Some(items)
        }
    }
}
