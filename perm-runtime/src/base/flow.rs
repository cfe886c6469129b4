//! What a loop's closure may return.

use core::ops::ControlFlow;

/// What a loop's closure returns, and so the loop itself. The trait is sealed.
///
/// | Type | Goes on with | Stops with |
/// |---|---|---|
/// | `()` | `()` | |
/// | `ControlFlow<B>` | `Continue(())` | `Break(value)` |
/// | `Result<(), E>` | `Ok(())` | `Err(error)`, so `?` works |
/// | `Option<()>` | `Some(())` | `None`, so `?` works |
///
/// ```
/// use perm_runtime::prelude::*;
/// use std::ops::ControlFlow::{Break, Continue};
///
/// let found = perms!(4, |p| if p[3] == 0 { Break(p) } else { Continue(()) });
/// assert_eq!(found.break_value().unwrap(), [1, 2, 3, 0]);
/// ```
#[diagnostic::on_unimplemented(
    message = "this closure must return `()`, `ControlFlow<B>`, `Result<(), E>` or `Option<()>`, not `{Self}`",
    label = "end it with `;`, or with `ControlFlow::Continue(())`, `Ok(())` or `Some(())`"
)]
#[allow(private_bounds, reason = "it seals the trait, and hides the methods")]
pub trait Flow: Stopping {}

pub(crate) trait Stopping {
    const PROCEED: Self;

    fn stops(&self) -> bool;
}

macro_rules! flows {
    ($([$($generic:ident)?] $flow:ty: $proceed:expr, $stops:expr;)*) => {$(
        impl<$($generic)?> Flow for $flow {}

        impl<$($generic)?> Stopping for $flow {
            const PROCEED: Self = $proceed;

            #[inline(always)]
            fn stops(&self) -> bool {
                $stops(self)
            }
        }
    )*};
}

flows! {
    [] (): (), |_| false;
    [B] ControlFlow<B>: Self::Continue(()), Self::is_break;
    [E] Result<(), E>: Ok(()), Self::is_err;
    [] Option<()>: Some(()), Self::is_none;
}

#[inline(always)]
pub(crate) fn as_control<R: Flow>(flow: R) -> ControlFlow<R> {
    if flow.stops() { ControlFlow::Break(flow) } else { ControlFlow::Continue(()) }
}

/// `?` for a [`Flow`].
macro_rules! proceed {
    ($flow:expr) => {{
        let flow = $flow;
        if $crate::base::flow::Stopping::stops(&flow) {
            return flow;
        }
    }};
}
pub(crate) use proceed;
