//! Takes a value apart as a pattern does, where that has only tuples, slices, `Some` and numbers.
//!
//! For `(Some(a), 0)` the test is `is_some(part(value, 0)) && is_between(part(value, 1), 0, 0)`,
//! and `a` is `payload(part(value, 0))`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{
    Expr, Ident, Lit, Member, Pat, PatIdent, PatOr, PatParen, PatReference, PatSlice, PatTuple,
    PatTupleStruct, PatType, RangeLimits, UnOp,
};

use super::names::Names;
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::part_indices;
use super::text::{Source, source_of};
use super::translator::Translator;
use crate::inspect::{Code, untyped};

/// Where a pattern may fail, a name that starts in upper case is a constant or a variant.
pub fn is_variable(binding: &PatIdent, may_fail: bool) -> bool {
    !may_fail || !binding.ident.to_string().starts_with(char::is_uppercase)
}

/// Whether a pattern and all its parts are of forms that the translator knows.
pub fn is_known(pattern: &Pat) -> bool {
    match pattern {
        Pat::Const(_)
        | Pat::Lit(_)
        | Pat::Path(_)
        | Pat::Range(_)
        | Pat::Rest(_)
        | Pat::Wild(_) => true,
        Pat::Ident(binding) => {
            binding.by_ref.is_none()
                && binding.subpat.as_ref().is_none_or(|(_, inner)| is_known(inner))
        }
        Pat::Paren(PatParen { pat, .. })
        | Pat::Reference(PatReference { pat, .. })
        | Pat::Type(PatType { pat, .. }) => is_known(pat),
        Pat::Or(PatOr { cases: parts, .. }) => parts.iter().all(is_known),
        Pat::Slice(PatSlice { elems, .. })
        | Pat::Tuple(PatTuple { elems, .. })
        | Pat::TupleStruct(PatTupleStruct { elems, .. }) => elems.iter().all(is_known),
        Pat::Struct(whole) => whole.fields.iter().all(|field| is_known(&field.pat)),
        Pat::Guard(_) | Pat::Macro(_) | Pat::Verbatim(_) => false,
        // Rust may gain more.
        _ => false,
    }
}

/// Refuses a pattern with a name that is taken for a constant, if some code in its scope has that
/// name too. It may be a variable after all, which the traced closure would not declare.
pub fn check_constants(pattern: &Pat, scope: &impl Code) -> Translated<()> {
    let is_in_doubt = |binding: &PatIdent| {
        !is_variable(binding, true) && binding.ident != "None" && scope.mentions(&binding.ident)
    };
    match pattern.bindings().into_iter().find(is_in_doubt) {
        Some(binding) => Err(Refusal::of(&binding.ident, Cause::AmbiguousName)),
        None => Ok(()),
    }
}

/// A pattern, taken apart.
#[derive(Default)]
pub struct Destructuring {
    /// The `Value`s that must all be true for a match.
    pub tests: Vec<TokenStream>,
    /// The `Value` of each variable that has one.
    pub variables: Vec<(Ident, TokenStream)>,
}

/// A part of the value that is matched.
#[derive(Clone)]
struct Projection {
    /// As a plain binding gets it: behind a `&mut`, that is a `&mut` to the part.
    by_default: TokenStream,
    /// As a `mut` binding gets it, which copies the part.
    by_value: TokenStream,
}

impl Translator<'_> {
    pub fn take_apart(&self, pattern: &Pat, may_fail: bool, value: &TokenStream) -> Destructuring {
        let mut parts = Destructuring::default();
        let subject = Projection { by_default: value.clone(), by_value: value.clone() };
        self.add_parts(pattern, may_fail, &subject, &mut parts);
        parts
    }

    /// `a && b && ...`, or else `a || b || ...`.
    pub fn short_circuit(&self, tests: &[TokenStream], is_and: bool, code: &Source) -> TokenStream {
        let tracer = &self.names.tracer;
        let settled = self.constant(if is_and { "FALSE" } else { "TRUE" });
        let join = |rest: TokenStream, test: TokenStream| {
            let (yes, no) = if is_and { (&rest, &settled) } else { (&settled, &rest) };
            quote!(#tracer.branch(#test, #code, &mut || #yes, &mut || #no))
        };
        tests.iter().rev().cloned().reduce(join).unwrap_or_else(|| self.constant("TRUE"))
    }

    /// `project` makes the code for a part from that for the whole.
    fn inner(
        &self,
        subject: &Projection,
        project: impl Fn(TokenStream) -> TokenStream,
    ) -> Projection {
        let tracer = &self.names.tracer;
        let Projection { by_default, by_value } = subject;
        Projection {
            by_default: project(by_default.clone()),
            by_value: project(quote!(#tracer.read(#by_value))),
        }
    }

    fn add_parts(
        &self,
        pattern: &Pat,
        may_fail: bool,
        subject: &Projection,
        parts: &mut Destructuring,
    ) {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(pattern);
        let value = &subject.by_default;
        let between = |value: &TokenStream, low: i128, high: i128| quote!(#tracer.is_between(#value, #low, #high, #code));
        let test = match untyped(pattern) {
            Pat::Wild(_) | Pat::Rest(_) => return,
            Pat::Ident(binding) if binding.ident == "None" && may_fail => {
                Some(quote!(#tracer.method(#private::StandardMethod::IsNone, &[#value], #code)))
            }
            Pat::Ident(binding) if binding.subpat.is_none() && is_variable(binding, may_fail) => {
                let value = if binding.mutability.is_some() { &subject.by_value } else { value };
                return parts.variables.push((binding.ident.clone(), value.clone()));
            }
            Pat::Reference(inner) => {
                let target = quote!(#tracer.read(#value));
                let subject = Projection { by_default: target.clone(), by_value: target };
                return self.add_parts(&inner.pat, may_fail, &subject, parts);
            }
            Pat::Tuple(tuple) => {
                return self.add_each(
                    &tuple.elems.iter().collect::<Vec<_>>(),
                    may_fail,
                    subject,
                    parts,
                );
            }
            Pat::Slice(slice) if !slice.elems.iter().any(has_subpattern) => {
                let len = slice.elems.len() as i128;
                let length =
                    quote!(#tracer.method(#private::StandardMethod::Len, &[#value], #code));
                parts.tests.push(
                    match slice.elems.iter().any(|part| matches!(part, Pat::Rest(_))) {
                        true => between(&length, len - 1, u64::MAX.into()),
                        false => between(&length, len, len),
                    },
                );
                return self.add_each(
                    &slice.elems.iter().collect::<Vec<_>>(),
                    may_fail,
                    subject,
                    parts,
                );
            }
            Pat::TupleStruct(option) if option.path.is_ident("Some") && option.elems.len() == 1 => {
                parts.tests.push(quote!(#tracer.is_some(#value, #code)));
                let payload = self.inner(subject, |whole| quote!(#tracer.payload(#whole)));
                return self.add_parts(&option.elems[0], may_fail, &payload, parts);
            }
            Pat::Or(choice) if pattern.bindings().iter().all(|it| !is_variable(it, true)) => {
                let test = |case| {
                    self.short_circuit(&self.take_apart(case, true, value).tests, true, &code)
                };
                let tests: Vec<_> = choice.cases.iter().map(test).collect();
                Some(self.short_circuit(&tests, false, &code))
            }
            Pat::Lit(literal) => {
                number(&Expr::Lit(literal.clone())).map(|number| between(value, number, number))
            }
            Pat::Range(range) => {
                let low = range.start.as_deref().map_or(Some(i64::MIN.into()), number);
                let is_half_open = matches!(range.limits, RangeLimits::HalfOpen(_));
                let high = match &range.end {
                    Some(end) => number(end).map(|end| end - i128::from(is_half_open)),
                    None => Some(u64::MAX.into()),
                };
                low.zip(high).map(|(low, high)| between(value, low, high))
            }
            // Only a table can tell the variants of an enum apart, but a struct has just one.
            Pat::Struct(whole) if !may_fail => {
                for field in &whole.fields {
                    let Member::Named(name) = &field.member else { continue };
                    let name = name.unraw().to_string();
                    let member = self
                        .inner(subject, |whole| quote!(#tracer.member_in_pattern(#whole, #name)));
                    self.add_parts(&field.pat, may_fail, &member, parts);
                }
                return;
            }
            // Only a table can test these, and bind their variables.
            Pat::Const(_)
            | Pat::Ident(_)
            | Pat::Or(_)
            | Pat::Path(_)
            | Pat::Slice(_)
            | Pat::Struct(_)
            | Pat::TupleStruct(_) => None,
            // `Pattern::variables` has refused all other forms.
            _ => None,
        };
        parts.tests.push(test.unwrap_or_else(|| quote!(#tracer.cannot_follow(#code))));
    }

    /// The parts of a tuple or a slice. Those after a `..` count from the end.
    fn add_each(
        &self,
        patterns: &[&Pat],
        may_fail: bool,
        subject: &Projection,
        parts: &mut Destructuring,
    ) {
        let tracer = &self.names.tracer;
        let rest = patterns.iter().position(|part| matches!(part, Pat::Rest(_)));
        for (index, pattern) in part_indices(patterns.len(), rest).zip(patterns) {
            let part = self.inner(subject, |whole| quote!(#tracer.part(#whole, #index)));
            self.add_parts(pattern, may_fail, &part, parts);
        }
    }
}

fn has_subpattern(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Ident(binding) if binding.subpat.is_some())
}

/// The value of a literal that a lane can hold, where `true` is 1.
fn number(literal: &Expr) -> Option<i128> {
    match literal {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(number) => {
                number.base10_parse().ok().filter(|it: &i128| it.unsigned_abs() <= u64::MAX.into())
            }
            Lit::Bool(holds) => Some(holds.value.into()),
            _ => None,
        },
        Expr::Unary(negative) if matches!(negative.op, UnOp::Neg(_)) => {
            Some(-number(&negative.expr)?)
        }
        _ => None,
    }
}
