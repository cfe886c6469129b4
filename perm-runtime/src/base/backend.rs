//! Which instruction set runs, and the jump into it.

use core::fmt;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use fearless_simd::{Level, Simd};

/// An instruction set that the kernels run on. Every backend gives the same results.
///
/// The best one is picked on first use. Without the `std` feature there is no run-time detection,
/// and the best one is what the build enables statically.
///
/// ```
/// use perm_runtime::Backend;
///
/// println!("running on {}", Backend::current());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain code, on any CPU.
    Scalar = 1,
    /// 16-byte vectors on x86.
    Sse42,
    /// 32-byte vectors on x86.
    Avx2,
    /// 64-byte vectors on x86, from Ice Lake and Zen 4 on.
    Avx512,
    /// 16-byte vectors on 64-bit ARM.
    Neon,
    /// 16-byte vectors on WebAssembly built with `simd128`.
    Wasm,
}

/// The discriminant of the current backend, or 0 before first use. It only ever names a backend
/// that is available, which `raw::shuffle` relies on.
static CURRENT: AtomicU8 = AtomicU8::new(0);

impl Backend {
    /// Every backend, available here or not. Within an architecture the later is the faster.
    ///
    /// ```
    /// # use perm_runtime::Backend;
    /// assert!(Backend::ALL.contains(&Backend::best()));
    /// ```
    pub const ALL: &[Self] =
        &[Self::Scalar, Self::Sse42, Self::Avx2, Self::Avx512, Self::Neon, Self::Wasm];

    /// The fastest backend that is available.
    ///
    /// ```
    /// # use perm_runtime::Backend;
    /// assert!(Backend::best().is_available());
    /// ```
    #[must_use]
    pub fn best() -> Self {
        Self::ALL.iter().copied().rfind(|backend| backend.is_available()).unwrap_or(Self::Scalar)
    }

    /// The backend that kernels run on.
    ///
    /// ```
    /// # use perm_runtime::Backend;
    /// assert!(Backend::current().is_available());
    /// ```
    #[inline]
    #[must_use]
    pub fn current() -> Self {
        match CURRENT.load(Relaxed) {
            1 => Self::Scalar,
            2 => Self::Sse42,
            3 => Self::Avx2,
            4 => Self::Avx512,
            5 => Self::Neon,
            6 => Self::Wasm,
            _ => Self::detect(),
        }
    }

    #[cold]
    fn detect() -> Self {
        let best = Self::best();
        // Without compare-and-swap, a race can at worst undo a choice made at the same moment.
        #[cfg(not(target_has_atomic = "8"))]
        CURRENT.store(best as u8, Relaxed);
        #[cfg(target_has_atomic = "8")]
        let _ = CURRENT.compare_exchange(0, best as u8, Relaxed, Relaxed);
        best
    }

    /// Whether this CPU and this build can run the backend.
    ///
    /// ```
    /// # use perm_runtime::Backend;
    /// assert!(Backend::Scalar.is_available());
    /// ```
    #[must_use]
    pub fn is_available(self) -> bool {
        self == Self::Scalar || self.run(IsVectorized)
    }

    /// Makes this the current backend if it is available, and says whether it is.
    pub(crate) fn make_current(self) -> bool {
        self.is_available().then(|| CURRENT.store(self as u8, Relaxed)).is_some()
    }

    /// The discriminant of the current backend, with no detection: 0 before first use.
    #[inline(always)]
    pub(crate) fn confirmed() -> u8 {
        CURRENT.load(Relaxed)
    }

    /// Runs `work` compiled for this backend, or as plain code if that is not available.
    #[inline(always)]
    pub(crate) fn run<W: Vectorized>(self, work: W) -> W::Output {
        #[allow(unused_variables, reason = "some targets have no vector backend")]
        let level = Level::try_detect().unwrap_or(Level::baseline());
        #[allow(unused_macros, reason = "some targets have no vector backend")]
        macro_rules! enter {
            ($backend:ident, $proof:ident) => {
                if let (Self::$backend, Some(simd)) = (self, level.$proof()) {
                    return simd.vectorize(
                        #[inline(always)]
                        || work.vector(simd),
                    );
                }
            };
        }
        #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
        {
            enter!(Avx512, as_avx512);
            enter!(Avx2, as_avx2);
            enter!(Sse42, as_sse4_2);
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        enter!(Neon, as_neon);
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        enter!(Wasm, as_wasm_simd128);
        work.scalar()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scalar => "scalar",
            Self::Sse42 => "SSE4.2",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
            Self::Neon => "NEON",
            Self::Wasm => "wasm SIMD",
        })
    }
}

/// A whole loop that is compiled once for each backend.
pub(crate) trait Vectorized {
    type Output;

    /// This and all that it calls on `simd` must be `#[inline(always)]`, or it loses the backend's
    /// target features.
    #[allow(dead_code, reason = "some targets have no vector backend")]
    fn vector<S: Simd>(self, simd: S) -> Self::Output;

    fn scalar(self) -> Self::Output;
}

struct IsVectorized;

impl Vectorized for IsVectorized {
    type Output = bool;

    #[inline(always)]
    fn vector<S: Simd>(self, _: S) -> bool {
        true
    }

    fn scalar(self) -> bool {
        false
    }
}
