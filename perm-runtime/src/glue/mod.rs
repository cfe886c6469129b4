//! Optional ties to other crates. Each is written once, on `Sequence` or on `Perm`.

#[cfg(feature = "rayon")]
pub(crate) mod rayon;
