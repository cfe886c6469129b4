//! Enumerate, count, index, split and sample permutations and their relatives.
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! // Compute on each row in a fused loop...
//! let mut moved = 0;
//! perms!(9, |p| moved += usize::from(p[0] != 0 && p[8] != 8));
//! assert_eq!(moved, 287_280);
//!
//! // ...or treat the rows as a list that is never stored.
//! assert_eq!(perms!(9).get(362_879).unwrap(), [8, 7, 6, 5, 4, 3, 2, 1, 0]);
//! assert_eq!(Combinations::new(52, 5)?.shard(0, 4).count(), Some(649_740));
//! # Ok::<(), perm_runtime::Error>(())
//! ```
//!
//! | For | See |
//! |---|---|
//! | your code on every row | [`perms!`], [`search!`], [`combinations!`], [`multicombinations!`], [`tuples!`] |
//! | what every family can do | [`Sequence`] |
//! | sizes known at run time | [`Permutations`], [`Combinations`], [`Multicombinations`], [`Tuples`], [`Gray`], [`Multiset`], [`Derangements`], [`FirstFastest`] |
//! | your own items | [`SliceSequences`] |
//! | algebra | [`Perm`], [`perm!`], [`Alternating`], [`Group`] |
//!
//! The features are `std` and `macros` (default), `alloc`, `rayon`, `rand`, `serde` and `bigint`.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod count;
mod error;
#[cfg(feature = "alloc")]
mod families;
mod fold;
mod fused;
mod glue;
#[cfg(feature = "alloc")]
mod groups;
mod lehmer;
#[cfg(feature = "macros")]
mod macros;
mod notation;
mod perm;
mod raw;
#[cfg(feature = "alloc")]
mod rows;
mod select;
mod sequence;
#[cfg(feature = "alloc")]
mod shared;
mod simd;
mod successor;

pub use error::Error;
#[cfg(feature = "alloc")]
pub use families::{
    Change, Combinations, Derangements, FirstFastest, Gray, Multicombinations, Multiset,
    Permutations, SliceSequences, Tuples,
};
pub use fold::{BytePerms, Perms};
pub use fused::Flow;
#[cfg(feature = "bigint")]
pub use glue::bigint::ExactCount;
#[cfg(feature = "rand")]
pub use glue::rand::Sample;
#[cfg(feature = "rayon")]
pub use glue::rayon::{ParIter, ParallelSequence};
#[cfg(feature = "alloc")]
pub use groups::{Alternating, Group};
pub use notation::{Origin, ParseError};
pub use perm::Perm;
#[cfg(feature = "alloc")]
pub use rows::{Arrays, Block, Index, MAX_ITEMS, Over, Rows};
pub use select::select_bytes;
pub use sequence::{Iter, Sequence};
pub use simd::Backend;
pub use successor::{next_permutation, prev_permutation};

/// The macros, types and traits that most programs use.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(perms!(4).count(), Some(24));
/// ```
pub mod prelude {
    #[cfg(feature = "bigint")]
    pub use crate::ExactCount;
    #[cfg(feature = "rayon")]
    pub use crate::ParallelSequence;
    #[cfg(feature = "rand")]
    pub use crate::Sample;
    #[cfg(feature = "alloc")]
    pub use crate::{Alternating, Group};
    #[cfg(feature = "alloc")]
    pub use crate::{
        Combinations, Derangements, FirstFastest, Gray, Multicombinations, Multiset, Permutations,
        SliceSequences, Tuples,
    };
    pub use crate::{Perm, Perms, Sequence, perm};
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub use crate::{combinations, multicombinations, tuples};
    #[cfg(feature = "macros")]
    pub use crate::{perms, search};
}

/// What the macros expand to. It is no part of the public API.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "macros")]
    pub use perm_macros::*;

    pub use crate::Perms;
    #[cfg(feature = "alloc")]
    pub use crate::families::{each_combination, each_multicombination, each_tuple};
    pub use crate::fold::kernel::{Plan, Run};
    pub use crate::fold::with_kernel;
    pub use crate::fused::{each_arrangement, each_perm, search_perms};
    pub use crate::notation::{literal, literal_degree};
    pub use crate::simd::Aligned;
    pub use core::primitive::{u8, u64, usize};
}
