//! What a loop's closure may return.

use core::ops::ControlFlow;

/// The result of a fused loop's closure or a search's visitor, and so of the loop itself: `()` to
/// run to the end, or `ControlFlow<B>` to be able to stop with a value. The trait is sealed.
///
/// ```
/// use perm_runtime::prelude::*;
/// use std::ops::ControlFlow::{Break, Continue};
///
/// let found = perms!(4, |p| if p[3] == 0 { Break(p) } else { Continue(()) });
/// assert_eq!(found.break_value().unwrap(), [1, 2, 3, 0]);
/// ```
#[diagnostic::on_unimplemented(
    message = "this closure must return `()` or `ControlFlow<B>`, not `{Self}`",
    label = "end it with `;`, or return `ControlFlow::Continue(())`"
)]
pub trait Flow: Sealed {
    #[doc(hidden)]
    const PROCEED: Self;

    #[doc(hidden)]
    fn stops(&self) -> bool;
}

pub trait Sealed {}

impl Sealed for () {}

impl Flow for () {
    const PROCEED: Self = ();

    #[inline(always)]
    fn stops(&self) -> bool {
        false
    }
}

impl<B> Sealed for ControlFlow<B> {}

impl<B> Flow for ControlFlow<B> {
    const PROCEED: Self = Self::Continue(());

    #[inline(always)]
    fn stops(&self) -> bool {
        self.is_break()
    }
}

/// `?` for a [`Flow`].
macro_rules! proceed {
    ($flow:expr) => {{
        let flow = $flow;
        if $crate::Flow::stops(&flow) {
            return flow;
        }
    }};
}
pub(crate) use proceed;
