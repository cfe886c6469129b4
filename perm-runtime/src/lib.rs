//! Enumerate, count, index, split and sample permutations and their relatives.
//!
//! A *row* is one permutation, combination or the like. Its *rank* is its place in the list of all
//! rows, counted from 0. Import the [`prelude`], and build with `--release`.
//!
//! # Find the best row, or count rows
//!
//! Give [`scores!`] the closure that you would run on each row. It runs that on many rows at once, or
//! derives a dynamic program from it. The answers are those of a plain loop.
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! let km = [[0, 3, 9, 4], [3, 0, 2, 7], [9, 2, 0, 1], [4, 7, 1, 0]];
//! let routes = scores!(km.len(), |p| p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>());
//! assert_eq!(routes.min(), Some((6, vec![0, 1, 2, 3])));
//! assert_eq!(routes.count_at_most(7), 4);
//! ```
//!
//! [`Scores`](scores::Scores) has all the questions that you can ask, and [`macro@traced`] lets the closure
//! call your own functions on the row.
//!
//! # Run any code on each row
//!
//! [`perms!`] with a closure is a *fused loop*: the closure is compiled into the loop, so that
//! neighbouring rows share their work. To keep an itertools program as it is, add [`pool`].
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! let mut moved = 0;
//! perms!(9, |p| moved += usize::from(p[0] != 0 && p[8] != 8));
//! assert_eq!(moved, 287_280);
//!
//! assert_eq!((1..5).pool().permutations(2).map(|p| p[0] * p[1]).max(), Some(12));
//! ```
//!
//! # Index, split and sample the rows
//!
//! Nearly every family of rows is a [`Sequence`]: a list that is never stored.
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! assert_eq!(perms!(9).get(362_879).unwrap(), [8, 7, 6, 5, 4, 3, 2, 1, 0]);
//! assert_eq!(Combinations::new(52, 5)?.shard(0, 4).count(), Some(649_740));
//! # Ok::<(), perm_runtime::Error>(())
//! ```
//!
//! # What is where
//!
//! The features `std` and `macros` are on by default. `std` implies `alloc`, and `macros` implies `loops`.
//!
//! | For | See | Needs the features |
//! |---|---|---|
//! | the best rows by a score, and counts | [`scores!`], [`macro@traced`] | `macros`, `alloc` |
//! | your code on every permutation | [`perms!`], [`search!`] | `loops` |
//! | the same on other rows | [`combinations!`], [`multicombinations!`], [`tuples!`] | `loops`, `alloc` |
//! | your own items, as itertools gives them | [`pool`] | `alloc` |
//! | one permutation, and all of a constant size | [`Perm`], [`perm!`], [`Perms`], [`next_permutation`] | none |
//! | sizes known at run time | [`Permutations`], [`Combinations`], [`Multicombinations`], [`Tuples`], [`Gray`], [`Multiset`], [`Derangements`], [`FirstFastest`], [`MultisetCombinations`], [`Lengths`] | `alloc` |
//! | splitting sets and numbers | [`SetPartitions`], [`MultisetPartitions`], [`Teams`], [`Compositions`], [`Partitions`], [`CoinChange`] | `alloc` |
//! | rings, and derangements by value | [`CircularPermutations`], [`Necklaces`], [`Bracelets`], [`MultisetDerangements`] | `alloc` |
//! | groups | [`Group`], [`Alternating`] | `alloc` |
//! | the best SIMD that the CPU has, chosen at run time | [`Backend`] | `std` |
//! | all cores | `ParallelSequence`, `Scores::parallel` | `rayon` |
//! | random rows | `Sample` | `rand` |
//! | counts and ranks past `u128` | `ExactCount` | `bigint` |
//! | storing a [`Perm`] | its `Serialize` and `Deserialize` | `serde` |
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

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
mod interop;
#[cfg(feature = "loops")]
mod macros;

pub use base::parse_error::{Origin, ParseError};
pub use base::{Backend, Error, Flow, Index};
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
    multiset_partitions::MultisetPartitions,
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
/// Lets [`scores!`] follow calls into a function or a method, which stays as it is for all other code.
///
/// A helper needs it if it takes the row, a slice of it, a running value or a `&mut`.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// #[traced]
/// fn wait(queue: &[usize], serve: &[u32]) -> u32 {
///     let (mut now, mut total) = (0, 0);
///     for &customer in queue {
///         total += now;
///         now += serve[customer];
///     }
///     total
/// }
///
/// let serve = [4, 9, 2, 7, 5, 1, 8];
/// let waits = scores!(serve.len(), |queue| wait(queue, &serve));
/// assert!(waits.plan().is_in_lanes());
/// assert_eq!(waits.min(), Some((69, vec![5, 2, 0, 4, 3, 6, 1])));
/// ```
///
/// | The helper | Where the attribute goes |
/// |---|---|
/// | a free function | on it; call it by its own name, or by the path of the module that defines it |
/// | a method that takes `&self` or `&mut self` | on it, or on its `impl` block |
/// | a function of a type, called as `Self::cost(..)` | on its `impl` block |
/// | the same, called as `Map::cost(..)` | there too, and list it: `scores!(n, helpers = [Map::cost], ..)` |
///
/// A method of a trait cannot be marked. The attribute takes `helpers = [...]` too, and
/// `crate = path` if this crate has another name.
///
/// A body that lanes cannot follow still compiles and gives the same answers, and
/// [`plan`](scores::Scores::plan) says what is in the way.
#[cfg(all(feature = "alloc", feature = "macros"))]
pub use perm_macros::traced;
#[cfg(feature = "alloc")]
pub use sequence::rows::{
    Arrays, Block, MAX_ITEMS, Over, Rows,
    sequential::{Sequential, SequentialIter},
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
        multiset_derangements::MultisetDerangementFamily,
        multiset_partitions::MultisetPartitionFamily, necklaces::NecklaceFamily,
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
        MultisetDerangements, MultisetPartitions, Necklaces, Partitions, Permutations,
        SetPartitions, Teams, Tuples,
    };
    pub use crate::{Perm, Perms, Sequence, perm};
    #[cfg(all(feature = "alloc", feature = "loops"))]
    pub use crate::{combinations, multicombinations, tuples};
    #[cfg(feature = "loops")]
    pub use crate::{perms, search};
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub use crate::{scores, traced};
}

/// What the macros expand to. It is no part of the public API.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "loops")]
    pub use perm_macros::*;

    pub use crate::Perms;
    pub use crate::base::simd::Aligned;
    pub use crate::families::perms::with_kernel;
    pub use crate::fold::kernel::{KernelPlan, Run};
    pub use crate::fused::*;
    pub use crate::perm::notation::{literal, literal_degree};
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub use crate::scores::private::*;
    pub use core::option::Option::{None, Some};
    pub use core::primitive::{u8, u64, usize};
    pub use core::{marker::PhantomData, matches};
}
