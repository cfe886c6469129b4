//! Property tests: each interval rule and each rewrite rule, against [`Op::evaluate`].
//!
//! [`Op::evaluate`]: super::Op::evaluate

mod intervals;
mod rules;
mod verifier;
