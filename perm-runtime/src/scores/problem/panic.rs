//! Catches the panics of the user's closure.

/// A panic that was caught. Without `std` there is none.
pub(crate) struct Panic {
    #[cfg(feature = "std")]
    payload: alloc::boxed::Box<dyn core::any::Any + Send>,
}

impl Panic {
    pub(crate) fn resume(self) -> ! {
        #[cfg(feature = "std")]
        std::panic::resume_unwind(self.payload);
        #[cfg(not(feature = "std"))]
        unreachable!("no panic is caught without `std`")
    }
}

pub(crate) fn caught<T>(code: &mut dyn FnMut() -> T) -> Result<T, Panic> {
    #[cfg(feature = "std")]
    return std::panic::catch_unwind(core::panic::AssertUnwindSafe(code))
        .map_err(|payload| Panic { payload });
    #[cfg(not(feature = "std"))]
    Ok(code())
}
