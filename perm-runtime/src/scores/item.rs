//! An item of a row, and the errors for what lanes cannot do.

use core::cmp::Ordering;
use core::ops::{Add, Div, Mul, Rem, Sub};

/// `p[i]` inside [`scores!`](crate::scores!). It is another item in each lane, so all it can do is
/// index a table on an axis that is marked `item`.
///
/// ```compile_fail
/// use perm_runtime::prelude::*;
///
/// let x = [1, 2];
/// scores!(2, tables = [x[item]], |p| x[p[0]] + p[1]);
/// ```
#[derive(Clone, Copy)]
pub struct Item(pub(super) usize);

/// Nothing has it. It is there for its message.
#[diagnostic::on_unimplemented(
    message = "an item in `scores!` is no number: it is another one in each lane",
    label = "look it up in a table, as in `value[p[i]]` with `tables = [value[item]]`",
    note = "for the item's own number, make that table: `let value: Vec<u32> = (0..n as u32).collect();`"
)]
pub trait IsNumber {}

macro_rules! refused {
    ($($operator:ident $method:ident)*) => {$(
        #[doc(hidden)]
        impl<R: IsNumber> $operator<R> for Item {
            type Output = R;

            fn $method(self, other: R) -> R {
                other
            }
        }
    )*};
}
refused!(Add add Sub sub Mul mul Div div Rem rem);

#[doc(hidden)]
impl<R: IsNumber> PartialEq<R> for Item {
    fn eq(&self, _: &R) -> bool {
        false
    }
}

#[doc(hidden)]
impl<R: IsNumber> PartialOrd<R> for Item {
    fn partial_cmp(&self, _: &R) -> Option<Ordering> {
        None
    }
}

#[diagnostic::on_unimplemented(
    message = "`if` cannot test a value in `scores!`: it is another one in each lane",
    label = "write `a.lt(b).select(yes, no)` for `if a < b {{ yes }} else {{ no }}`"
)]
pub trait Condition {
    fn get(self) -> bool;
}

#[diagnostic::do_not_recommend]
impl Condition for bool {
    #[inline(always)]
    fn get(self) -> bool {
        self
    }
}

/// What the macro puts around the condition of an `if`.
#[inline(always)]
pub fn condition(condition: impl Condition) -> bool {
    condition.get()
}

#[diagnostic::on_unimplemented(
    message = "comparing values in `scores!` gives no `bool`: the answer is another one in each lane",
    label = "write `a.lt(b).select(yes, no)` for `if a < b {{ yes }} else {{ no }}`; there are also le, gt, ge, eq and ne"
)]
pub trait Plain {}

macro_rules! plain {
    ($($type:ty)*) => {$(#[diagnostic::do_not_recommend] impl Plain for $type {})*};
}
plain!(bool char u8 u16 u32 u64 usize i8 i16 i32 i64 isize f32 f64);

/// What the macro puts around each side of a comparison in an `if`.
#[inline(always)]
pub fn plain<T: Plain>(value: T) -> T {
    value
}
