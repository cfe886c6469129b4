//! Enumerate, count, index, split and sample permutations and their relatives.
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! // Add one word to an itertools program...
//! assert_eq!((1..5).pool().permutations(2).map(|p| p[0] * p[1]).max(), Some(12));
//!
//! // ...compute on each row in a fused loop...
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
//! | your own items, as itertools gives them | [`pool`] |
//! | your code on every row | [`perms!`], [`search!`], [`combinations!`], [`multicombinations!`], [`tuples!`] |
//! | the best rows by a score, many rows at once | [`scores!`] |
//! | what every family can do | [`Sequence`] |
//! | sizes known at run time | [`Permutations`], [`Combinations`], [`Multicombinations`], [`Tuples`], [`Gray`], [`Multiset`], [`Derangements`], [`FirstFastest`], [`MultisetCombinations`], [`Lengths`] |
//! | splitting sets and numbers | [`SetPartitions`], [`Teams`], [`Compositions`], [`Partitions`], [`CoinChange`] |
//! | rings, and derangements by value | [`CircularPermutations`], [`Necklaces`], [`Bracelets`], [`MultisetDerangements`] |
//! | algebra | [`Perm`], [`perm!`], [`Alternating`], [`Group`] |
//!
//! The features are `std` and `macros` (default), `alloc`, `rayon`, `rand`, `serde` and `bigint`.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// Each folder uses only those before it. First what all need, and one permutation;
mod base;

mod perm;

// then the split fold, the list that is never stored, and the families that are such lists;
mod fold;

mod sequence;

mod families;

// then the three ways to run your code on rows;
mod fused;
#[cfg(feature = "alloc")]
pub mod pool;
#[cfg(all(feature = "alloc", feature = "macros"))]
pub mod scores;

// and last what nothing else depends on.
#[cfg(feature = "alloc")]
mod deprecated;
mod interop;
#[cfg(feature = "macros")]
mod macros;

pub use base::parse_error::{Origin, ParseError};
pub use base::{Backend, Error, Flow, Index};
#[cfg(feature = "alloc")]
pub use deprecated::slices::SliceSequences;
pub use families::perms::{BytePerms, Perms};
#[cfg(feature = "alloc")]
pub use families::{
    circular::CircularPermutations,
    coin_change::CoinChange,
    combinations::{Combinations, Multicombinations},
    compositions::Compositions,
    derangements::Derangements,
    first_fastest::FirstFastest,
    gray::{Change, Gray},
    groups::{Alternating, Group},
    lengths::Lengths,
    multiset::Multiset,
    multiset_combinations::MultisetCombinations,
    multiset_derangements::MultisetDerangements,
    necklaces::{Bracelets, Necklaces},
    partitions::Partitions,
    permutations::Permutations,
    set_partitions::SetPartitions,
    teams::Teams,
    tuples::Tuples,
};
#[cfg(feature = "bigint")]
pub use interop::bigint::{ExactCount, span::Span};
#[cfg(feature = "rand")]
pub use interop::rand::{Sample, Shuffled};
#[cfg(all(feature = "rayon", feature = "macros"))]
pub use interop::rayon::scores::AllCores;
#[cfg(feature = "rayon")]
pub use interop::rayon::{ParIter, ParallelSequence};
#[cfg(feature = "bigint")]
pub use num_bigint::BigUint;
pub use perm::Perm;
pub use perm::select::select_bytes;
pub use perm::successor::{next_permutation, prev_permutation};
#[cfg(feature = "alloc")]
pub use sequence::rows::{
    Arrays, Block, MAX_ITEMS, Over, Rows,
    unranked::{Unranked, UnrankedIter},
};
pub use sequence::{Iter, Sequence};

/// The types that say which family a [`Rows`] or an [`Over`] is of, for naming them in full.
///
/// ```
/// use perm_runtime::{Error, Over, family::TupleFamily, prelude::*};
///
/// fn codons(bases: &[u8]) -> Result<Over<'_, TupleFamily, u8>, Error> {
///     Tuples::new(&[bases.len(); 3])?.over(bases)
/// }
/// assert_eq!(codons(b"ACGT")?.count(), Some(64));
/// # Ok::<(), Error>(())
/// ```
#[cfg(feature = "alloc")]
pub mod family {
    pub use crate::families::groups::{AlternatingFamily, GroupFamily};
    pub use crate::families::{
        circular::CircularFamily, coin_change::CoinChangeFamily, combinations::CombinationFamily,
        compositions::CompositionFamily, derangements::DerangementFamily,
        first_fastest::FirstFastestFamily, gray::GrayFamily, lengths::LengthsFamily,
        multiset::MultisetFamily, multiset_combinations::MultisetCombinationFamily,
        multiset_derangements::MultisetDerangementFamily, necklaces::NecklaceFamily,
        partitions::PartitionFamily, permutations::PermutationFamily,
        set_partitions::SetPartitionFamily, teams::TeamFamily, tuples::TupleFamily,
    };
    #[cfg(feature = "bigint")]
    pub use crate::interop::bigint::span::SpanFamily;
    pub use crate::sequence::rows::Family;
}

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
    pub use crate::{Alternating, Group, pool::IntoPool};
    #[cfg(feature = "alloc")]
    pub use crate::{
        Bracelets, CircularPermutations, CoinChange, Combinations, Compositions, Derangements,
        FirstFastest, Gray, Lengths, Multicombinations, Multiset, MultisetCombinations,
        MultisetDerangements, Necklaces, Partitions, Permutations, SetPartitions, SliceSequences,
        Teams, Tuples,
    };
    pub use crate::{Perm, Perms, Sequence, perm};
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub use crate::{combinations, multicombinations, scores, tuples};
    #[cfg(feature = "macros")]
    pub use crate::{perms, search};
}

/// What the macros expand to. It is no part of the public API.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "macros")]
    pub use perm_macros::*;

    pub use crate::Perms;
    pub use crate::base::simd::Aligned;
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub use crate::deprecated::listed::{Convert, Reductions, Unconverted, list, matrix};
    pub use crate::families::perms::with_kernel;
    pub use crate::fold::kernel::{Plan, Run};
    pub use crate::fused::*;
    pub use crate::perm::notation::{literal, literal_degree};
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub use crate::scores::private::*;
    pub use core::option::Option::{None, Some};
    pub use core::primitive::{u8, u64, usize};
    pub use core::{marker::PhantomData, matches};
}
