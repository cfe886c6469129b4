//! What released programs may still use. Each is a thin call of today's API, and nothing else uses it.
#![allow(deprecated, reason = "they use each other")]

#[cfg(feature = "macros")]
pub(crate) mod listed;
pub(crate) mod names;
pub(crate) mod slices;
