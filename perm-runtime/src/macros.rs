//! The public macros. Each hands `$crate` to a procedural macro, so a renamed dependency works.

/// All permutations of `0..k`, as a [`Perms<k>`](crate::Perms).
///
/// A literal k up to 16 gets tables and a SIMD kernel unrolled for it. A literal up to 34, a
/// `const` or a const generic uses the generic driver. The result is a constant expression.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// static ALL: Perms<9> = perms!(9);
/// assert_eq!(ALL.iter().filter(|p| p[0] == 0).count(), 40_320);
/// ```
#[macro_export]
macro_rules! perms {
    ($($arguments:tt)*) => {
        $crate::__private::perms!($crate; $($arguments)*)
    };
}
