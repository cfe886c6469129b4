//! Optional ties to other crates. Each is written once, on `Sequence` or on `Perm`.

#[cfg(feature = "bigint")]
pub(crate) mod bigint;
#[cfg(feature = "rand")]
pub(crate) mod rand;
#[cfg(feature = "rayon")]
pub(crate) mod rayon;
#[cfg(feature = "serde")]
mod serde;
