//! Property tests: each interval rule, each rewrite rule and each pass, against [`Op::evaluate`].
//!
//! [`Op::evaluate`]: super::Op::evaluate

mod random;

mod intervals;
mod passes;
mod rules;
mod verifier;
