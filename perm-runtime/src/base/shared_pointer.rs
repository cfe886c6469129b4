//! What the clones of a sequence share.

/// A target without atomic pointers, such as thumbv6m, has no `Arc`.
#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use alloc::sync::Arc as Shared;
