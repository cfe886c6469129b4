//! Takes a value apart as a pattern does, where that has only tuples, slices, `Some` and numbers.

use super::patterns::is_variable;
use super::stager::{Stager, own, some};
use super::text::text_of;
use crate::inspect::{Code, untyped};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Ident, Lit, Pat, RangeLimits, UnOp};

impl Stager<'_> {
    /// Notes the value of each variable that it can find, and returns the test.
    pub fn take_apart(
        &self,
        pattern: &Pat,
        may_fail: bool,
        value: TokenStream,
        parts: &mut Vec<(Ident, TokenStream)>,
    ) -> TokenStream {
        let (Self { private, tracer, .. }, code) = (self, text_of(pattern));
        let (always, unknown) =
            (quote!(#private::Value::boolean(true)), quote!(#private::Value::opaque(#code)));
        let method = |name: &str| quote!(#tracer.apply(#name, &[#value], #code));
        let between = |value: &TokenStream, low: i128, high: i128| quote!(#tracer.is_between(#value, #low, #high, #code));
        let mut each = |patterns: Vec<&Pat>, first: TokenStream| {
            let rest = patterns
                .iter()
                .position(|part| matches!(part, Pat::Rest(_)))
                .unwrap_or(patterns.len());
            patterns.iter().enumerate().fold(first, |test, (at, part)| {
                let at = at as isize - if at > rest { patterns.len() as isize } else { 0 };
                self.both(
                    &test,
                    &self.take_apart(
                        part,
                        may_fail,
                        quote!(#tracer.part(#value, #at, #code)),
                        parts,
                    ),
                    true,
                    &code,
                )
            })
        };
        match untyped(pattern) {
            Pat::Wild(_) | Pat::Rest(_) => always,
            Pat::Ident(binding) if binding.ident == "None" && may_fail => method("is_none"),
            Pat::Ident(binding) if binding.subpat.is_none() && is_variable(binding, may_fail) => {
                parts.push((binding.ident.clone(), value));
                always
            }
            Pat::Reference(inner) => self.take_apart(&inner.pat, may_fail, value, parts),
            Pat::Tuple(tuple) => each(tuple.elems.iter().collect(), always),
            Pat::Slice(slice)
                if !slice.elems.iter().any(
                    |part| matches!(part, Pat::Ident(binding) if binding.subpat.is_some()),
                ) =>
            {
                let (len, is_open) = (
                    slice.elems.len() as i128,
                    slice.elems.iter().any(|part| matches!(part, Pat::Rest(_))),
                );
                each(
                    slice.elems.iter().collect(),
                    between(
                        &method("len"),
                        len - i128::from(is_open),
                        if is_open { u32::MAX.into() } else { len },
                    ),
                )
            }
            Pat::TupleStruct(option) if option.path.is_ident("Some") && option.elems.len() == 1 => {
                self.both(
                    &method("is_some"),
                    &self.take_apart(&option.elems[0], may_fail, method("Some"), parts),
                    true,
                    &code,
                )
            }
            Pat::Or(choice)
                if pattern.bindings().iter().all(|binding| !is_variable(binding, true)) =>
            {
                let tests = choice
                    .cases
                    .iter()
                    .map(|case| self.take_apart(case, true, value.clone(), parts));
                tests.reduce(|a, b| self.both(&a, &b, false, &code)).unwrap_or(unknown)
            }
            Pat::Lit(literal) => number(&Expr::Lit(literal.clone()))
                .map_or(unknown, |number| between(&value, number, number)),
            Pat::Range(range) => {
                let end =
                    |end: &Option<Box<Expr>>, open: i128| end.as_deref().map_or(Some(open), number);
                let past = i128::from(
                    range.end.is_some() && matches!(range.limits, RangeLimits::HalfOpen(_)),
                );
                match (end(&range.start, i64::MIN.into()), end(&range.end, u64::MAX.into())) {
                    (Some(low), Some(high)) => between(&value, low, high - past),
                    _ => unknown,
                }
            }
            _ => unknown,
        }
    }

    /// `a && b`, or else `a || b`.
    pub fn both(&self, a: &TokenStream, b: &TokenStream, is_and: bool, code: &str) -> TokenStream {
        let (Self { private, tracer, .. }, rows, b) = (self, own("rows"), some(b));
        let (side, otherwise) = (usize::from(!is_and), !is_and);
        quote!(({
            let #rows = #tracer.split(#a, #code)[#side];
            #tracer.select(#rows, #tracer.when(#rows, &mut || #b), #private::Value::boolean(#otherwise))
        }))
    }
}

fn number(literal: &Expr) -> Option<i128> {
    match literal {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(number) => number
                .base10_parse()
                .ok()
                .filter(|number: &i128| number.unsigned_abs() <= u64::MAX.into()),
            Lit::Bool(holds) => Some(holds.value.into()),
            _ => None,
        },
        Expr::Unary(negative) if matches!(negative.op, UnOp::Neg(_)) => {
            Some(-number(&negative.expr)?)
        }
        _ => None,
    }
}
