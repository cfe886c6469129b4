//! Permutations as text: one-line and cycle notation.

#[cfg(feature = "alloc")]
mod constructors;
#[cfg(feature = "alloc")]
pub(crate) mod lists;
mod parser;
mod print;
#[cfg(feature = "alloc")]
mod scripts;

use core::str::FromStr;

#[cfg(feature = "alloc")]
pub(crate) use parser::Parsed;
pub(crate) use parser::parse;

use super::Perm;
use crate::base::parse_error::{Message, Origin, ParseError};

impl<const K: usize> Perm<K> {
    /// Reads one-line or cycle notation. [`str::parse`] does the same from 0.
    ///
    /// - One-line: all `K` images, bare or in square brackets: `2 0 1`, `[ 3, 1, 2 ]`.
    /// - Cycles: in round brackets, with `()` for the identity: `(0 2 1)(3 4)`, `( 1, 3, 2)`.
    /// - Points are split by commas or white space, line breaks included. sympy's `Permutation(...)`
    ///   and GAP's backslash at the end of a line are understood.
    ///
    /// Cycles must be disjoint, because systems disagree on which of two overlapping ones acts first.
    /// Parse them one by one and multiply.
    ///
    /// # Errors
    /// The first fault, with its position.
    ///
    /// ```
    /// # use perm_runtime::{Origin, prelude::*};
    /// assert_eq!(Perm::parse("(1,3,2)", Origin::One), Ok(perm!(2, 0, 1, 3)));
    /// assert!("(0 1)(1 2)".parse::<Perm<3>>().is_err());
    /// ```
    pub const fn parse(text: &str, origin: Origin) -> Result<Self, ParseError> {
        let (mut images, parsed) = match parse(text, origin, K, true) {
            Ok(parsed) => (Self::IDENTITY.to_array(), parsed),
            Err(error) => return Err(error),
        };
        images.copy_from_slice(parsed.images.split_at(K).0);
        Ok(Self::trusted(images))
    }
}

impl<const K: usize> FromStr for Perm<K> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(text, Origin::Zero)
    }
}

/// The degree that `perm!` infers. A fault is left for [`literal`] to report.
#[must_use]
pub const fn literal_degree(text: &str, origin: Origin) -> usize {
    match parse(text, origin, 256, false) {
        Ok(parsed) => parsed.degree,
        Err(_) => 256,
    }
}

/// What `perm!` evaluates at compile time. The macro panics with the message, so that the error
/// points at its call.
#[allow(clippy::result_large_err, reason = "it runs at compile time")]
pub const fn literal<const K: usize>(
    text: &str,
    origin: Origin,
    inferred: bool,
) -> Result<Perm<K>, Message> {
    if inferred && let Err(error) = parse(text, origin, 256, false) {
        return Err(error.message());
    }
    match Perm::parse(text, origin) {
        Ok(perm) => Ok(perm),
        Err(error) => Err(error.message()),
    }
}

/// A [`Perm`] literal in either notation, checked at compile time.
///
/// It takes what [`Perm::parse`] does, as tokens or as a string. `K` is the least that fits, unless
/// you give it before a semicolon. `one_based` there makes points count from 1.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// const TURN: Perm<4> = perm!(1, 2, 3, 0);
/// assert_eq!(TURN, perm!((0 1 2 3)));
/// assert_eq!(TURN, perm!(one_based; "(1,2,3,4)"));
/// assert_eq!(TURN.widen(), perm!(one_based 6; (1, 2, 3, 4)));
/// assert_eq!(perm!(3; ()), Perm::IDENTITY);
/// ```
#[macro_export]
macro_rules! perm {
    (one_based $($k:expr)?; $($points:tt)*) => { $crate::__perm_literal!(One [$($k)?] $($points)*) };
    ($k:tt; $($points:tt)*) => { $crate::__perm_literal!(Zero [$k] $($points)*) };
    ($($points:tt)*) => { $crate::__perm_literal!(Zero [] $($points)*) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __perm_literal {
    (@checked $origin:ident, $k:expr, $inferred:literal, $text:expr) => {{
        const LITERAL: $crate::Perm<{ $k }> = match $crate::__private::literal($text, $crate::Origin::$origin, $inferred) {
            ::core::result::Result::Ok(perm) => perm,
            ::core::result::Result::Err(message) => ::core::panic!("{}", message.as_str()),
        };
        LITERAL
    }};
    ($origin:ident [] @text $text:expr) => {
        $crate::__perm_literal!(@checked $origin, $crate::__private::literal_degree($text, $crate::Origin::$origin), true, $text)
    };
    ($origin:ident [$k:expr] @text $text:expr) => { $crate::__perm_literal!(@checked $origin, $k, false, $text) };
    ($origin:ident $k:tt $text:literal) => { $crate::__perm_literal!($origin $k @text ::core::concat!($text)) };
    ($origin:ident $k:tt $($points:tt)*) => { $crate::__perm_literal!($origin $k @text ::core::stringify!($($points)*)) };
}
