//! What the clones of a sequence share.

/// A target without atomic pointers, such as thumbv6m, has no `Arc`.
#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use alloc::sync::Arc as Shared;

/// What threads can share. Without `Arc` there are no threads, and so any type will do.
#[cfg(all(feature = "macros", target_has_atomic = "ptr"))]
pub(crate) trait Shareable: Send + Sync {}
#[cfg(all(feature = "macros", target_has_atomic = "ptr"))]
impl<T: Send + Sync> Shareable for T {}
#[cfg(all(feature = "macros", not(target_has_atomic = "ptr")))]
pub(crate) trait Shareable {}
#[cfg(all(feature = "macros", not(target_has_atomic = "ptr")))]
impl<T> Shareable for T {}
