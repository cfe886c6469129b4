//! Has an iterator chain over a row's positions end in the runtime's `Inlined` methods.
//!
//! The standard adaptors differ in how many items they take, and when, by how they are driven. So a
//! chain is changed only if nothing can see that: all its closures come after all its other adaptors.
//!
//! `p.iter().skip(1).map(|x| ..).sum()` becomes
//! `p.iter().inlined_skip(1).inlined_map::<false, _>(#[inline(always)] |x| ..).sum()`.

use quote::format_ident;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprMethodCall, GenericArgument, Ident, Type, parse_quote};

use super::loops::is_heavy;
use super::survey::path_of;
use crate::inspect::{
    Code, NUMBERS, closure_argument, force_inline, is_named, is_one_of, is_range, links,
    without_parentheses,
};

const SOURCES: &[&str] = &["iter", "into_iter", "windows", "chunks", "chunks_exact"];
const ADAPTORS: &[&str] = &["zip", "skip", "cycle", "enumerate", "copied", "take", "rev", "chain"];
const CONSUMERS: &[&str] = &["sum", "product", "min", "max", "fold", "for_each"];

pub struct Chains<'a> {
    pub row: &'a Ident,
    pub has_changed: bool,
}

impl VisitMut for Chains<'_> {
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::ForLoop(found) if found.expr.mentions(self.row) => {
                self.inline_adaptors(&mut found.expr)
            }
            Expr::MethodCall(consumer)
                if is_one_of(&consumer.method, CONSUMERS)
                    && (consumer.receiver.mentions(self.row)
                        || consumer.args.iter().any(|f| f.mentions(self.row))) =>
            {
                self.inline_consumer(consumer);
            }
            _ => {}
        }
    }
}

impl Chains<'_> {
    fn inline_consumer(&mut self, consumer: &mut ExprMethodCall) {
        // The inlined `sum` and `product` cannot make a type that borrows.
        let is_other_type = |types: &syn::AngleBracketedGenericArguments| match types.args.first() {
            Some(GenericArgument::Type(Type::Path(ty))) => {
                !ty.path.get_ident().is_some_and(|name| is_one_of(name, NUMBERS))
            }
            _ => true,
        };
        let source = before_maps(&mut consumer.receiver);
        if !self.is_pure(source) || consumer.turbofish.as_ref().is_some_and(is_other_type) {
            return;
        }
        self.inline_adaptors(source);
        let has_closure = is_one_of(&consumer.method, &["fold", "for_each"]);
        match &mut *consumer.receiver {
            Expr::MethodCall(map) if map.method == "map" => self.inline_closure(map),
            _ if has_closure => self.inline_closure(consumer),
            _ => {}
        }
    }

    /// Whether it is a standard iterator that runs none of the user's code.
    fn is_pure(&self, iterator: &Expr) -> bool {
        let (start, calls) = links(iterator);
        let is_row = match start {
            Expr::Index(slice) => is_named(&slice.expr, self.row) && is_range(&slice.index),
            _ => is_named(start, self.row),
        };
        match calls.split_first() {
            Some((source, rest)) if is_row => {
                is_one_of(&source.method, SOURCES) && self.are_pure(rest)
            }
            // An open range can overflow, by a step too many.
            _ => {
                matches!(without_parentheses(start), Expr::Range(range) if range.end.is_some())
                    && self.are_pure(&calls)
            }
        }
    }

    fn are_pure(&self, adaptors: &[&ExprMethodCall]) -> bool {
        adaptors.iter().enumerate().all(|(at, call)| match call.args.first() {
            _ if call.turbofish.is_some() || !is_one_of(&call.method, ADAPTORS) => false,
            Some(other) if is_one_of(&call.method, &["zip", "chain"]) => {
                // The user's own list is stepped as `zip` steps it, if nothing comes after.
                let is_last = adaptors[at + 1..].iter().all(|later| later.method == "enumerate");
                let is_row = match other {
                    Expr::Reference(borrow) => matches!(&*borrow.expr, Expr::Index(slice) if is_named(&slice.expr, self.row)),
                    _ => is_named(other, self.row),
                };
                is_row || self.is_pure(other) || call.method == "zip" && is_last && is_list(other)
            }
            _ => true,
        })
    }

    fn inline_adaptors(&mut self, iterator: &mut Expr) {
        if !self.is_pure(iterator) {
            return;
        }
        let mut rest = iterator;
        while let Expr::MethodCall(call) = rest {
            // The inlined adaptors neither turn around nor clone.
            let is_last = is_one_of(&call.method, &["rev", "cycle"]);
            if call.method == "zip" {
                call.args.iter_mut().for_each(|other| self.inline_adaptors(other));
            }
            if is_one_of(&call.method, &ADAPTORS[..3]) {
                self.rename(call);
            }
            if is_last {
                return;
            }
            rest = &mut call.receiver;
        }
    }

    fn inline_closure(&mut self, call: &mut ExprMethodCall) {
        let Some(closure) = closure_argument(call).filter(|_| call.turbofish.is_none()) else {
            return;
        };
        let heavy = is_heavy(&*closure.body);
        if let Some(Expr::Closure(closure)) = call.args.last_mut() {
            force_inline(closure);
        }
        call.turbofish = Some(if call.method == "for_each" {
            parse_quote!(::<#heavy>)
        } else {
            parse_quote!(::<#heavy, _>)
        });
        self.rename(call);
    }

    fn rename(&mut self, call: &mut ExprMethodCall) {
        call.method = format_ident!("inlined_{}", call.method, span = call.method.span());
        self.has_changed = true;
    }
}

fn before_maps(chain: &mut Expr) -> &mut Expr {
    if !matches!(chain, Expr::MethodCall(call) if call.method == "map") {
        return chain;
    }
    let Expr::MethodCall(map) = chain else { unreachable!("it is a call") };
    before_maps(&mut map.receiver)
}

/// `list`, `&list` or `list.iter()`.
fn is_list(expr: &Expr) -> bool {
    match expr {
        Expr::Reference(borrow) => path_of(&borrow.expr).is_some(),
        Expr::MethodCall(call) => call.method == "iter" && path_of(&call.receiver).is_some(),
        _ => path_of(expr).is_some(),
    }
}

#[cfg(test)]
mod tests {
    use quote::ToTokens;

    use super::*;

    fn changes(code: &str) -> usize {
        let row = format_ident!("p");
        let mut code = syn::parse_str(code).unwrap();
        Chains { row: &row, has_changed: false }.visit_expr_mut(&mut code);
        code.to_token_stream().to_string().matches("inlined_").count()
    }

    #[test]
    fn whole_chains_over_the_row_are_changed() {
        assert_eq!(changes("x + p.windows(2).map(|w| d[w[0]]).sum::<u32>()"), 1);
        assert_eq!(changes("(0..n).rev().fold(0, move |a, i| a | p[i])"), 1);
        assert_eq!(changes("for x in p.iter().zip(p.iter().cycle().skip(1)) {}"), 3);
        assert_eq!(changes("p.iter().zip(&w).map(|(a, b)| a * b).max()"), 2);
    }

    #[test]
    fn others_are_not() {
        for code in [
            "for x in p.iter().zip(q).rev() {}",
            "p[1..].iter().map(cost).sum()",
            "p.iter().map(|x| x).collect()",
            "p.map(|x| x).max(q) + p[0].iter().map(|x| x).sum()",
            "within(0..n).map(|i| p[i]).max(other)",
            "(0..n).map(|i| q[i]).sum()",
            "(0..4).map(|i| p[i + 1]).zip(&w).map(|x| x).sum()",
            "p.iter().map(|x| effect(x)).skip(2).take(0).for_each(|x| ())",
            "(250u8..).zip(p).map(|x| x).sum()",
        ] {
            assert_eq!(changes(code), 0, "{code}");
        }
    }
}
