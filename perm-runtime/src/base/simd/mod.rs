//! Byte shuffles, each written once and run on the best instruction set at hand.

#[cfg(feature = "alloc")]
mod buffer;
mod gather;
pub(crate) mod lane;

#[cfg(feature = "alloc")]
pub(crate) use buffer::AlignedBuffer;
pub(crate) use gather::{ShuffleTable, gather};

use super::{backend::Backend, error::Error};

/// The widest vector of any backend, in bytes. It is also a cache line.
pub(crate) const MAX_WIDTH: usize = 64;

/// Outputs this large outgrow the last cache of most CPUs, so their stores bypass it.
pub(crate) const STREAMING_BYTES: usize = 32 << 20;

/// Starts a value on a cache line.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Aligned<T>(pub T);

/// The bytes from the start of `bytes` to the next address that is a multiple of `width`.
#[inline(always)]
pub(crate) fn lead_to_alignment(bytes: &[u8], width: usize) -> usize {
    bytes.as_ptr().addr().wrapping_neg() % width
}

impl Backend {
    /// Makes this the current backend of the whole process.
    ///
    /// Operations on one [`Perm`](crate::Perm) keep using an instruction that the build enables
    /// statically, such as NEON's table lookup.
    ///
    /// # Errors
    /// [`Error::UnsupportedBackend`] if it is not available.
    ///
    /// ```
    /// # use perm_runtime::Backend;
    /// Backend::Scalar.activate()?;
    /// assert_eq!(Backend::current(), Backend::Scalar);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn activate(self) -> Result<(), Error> {
        let unsupported = || Error::UnsupportedBackend { requested: self, best: Self::best() };
        self.make_current().then_some(()).ok_or_else(unsupported)
    }
}
