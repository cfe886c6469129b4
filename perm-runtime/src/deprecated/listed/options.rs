//! A call of `scores!` names one of these for each deprecated option, so that the compiler warns.

/// For `tables = [...]`.
#[deprecated(note = "leave `tables = [...]` out: `scores!` finds the tables by itself")]
pub const TABLES: () = ();

/// For `unroll = ...`.
#[deprecated(note = "leave `unroll` out: it has no effect in `scores!`")]
pub const UNROLL: () = ();
