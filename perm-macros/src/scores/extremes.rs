//! `min_by_key`, `max_by` and their kin, which all compare one key for each element.
//!
//! `.max_by(|a, b| a.1.total_cmp(&b.1))` becomes
//!
//! ```text
//! .extreme_by(StandardMethod::Max, KeyOrder { .. }, &mut |element| (|a, b| /* a.1 */)(element, element))
//! ```

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::{Expr, ExprClosure, Ident, Pat, Stmt};

use super::names::{Names, own};
use super::refusal::{Cause, Refusal, Translated};
use super::translator::{Elements, Translator};
use crate::inspect::{Code, is_one_of, number_method, without_parentheses};

/// A comparator that compares the same function of its two parameters.
struct Comparator<'e> {
    /// That function of one of them.
    key: &'e Expr,
    /// Whether the second parameter's key comes first.
    is_reversed: bool,
    /// Whether it calls `total_cmp`.
    is_total: bool,
}

/// An expression without the braces, the parentheses and the `&` around it.
fn bare(expr: &Expr) -> &Expr {
    match without_parentheses(expr) {
        Expr::Reference(borrow) if borrow.mutability.is_none() => bare(&borrow.expr),
        outer @ Expr::Block(block) if block.label.is_none() => match &block.block.stmts[..] {
            [Stmt::Expr(only, None)] => bare(only),
            _ => outer,
        },
        other => other,
    }
}

/// The two sides of a call that compares them, and whether it is one of `total_cmp`.
fn as_comparison(expr: &Expr) -> Option<([&Expr; 2], bool)> {
    let last = match bare(expr) {
        Expr::MethodCall(last) => last,
        Expr::Call(call) if number_method(&call.func)? == "total_cmp" => {
            return Some(([bare(call.args.first()?), bare(call.args.last()?)], true));
        }
        _ => return None,
    };
    let call = match without_parentheses(&last.receiver) {
        Expr::MethodCall(inner) if inner.method == "partial_cmp" => {
            let has_plain_message = last.args.iter().all(|it| matches!(it, Expr::Lit(_)));
            (is_one_of(&last.method, &["unwrap", "expect"]) && has_plain_message)
                .then_some(inner)?
        }
        _ => is_one_of(&last.method, &["cmp", "total_cmp"]).then_some(last)?,
    };
    let other = call.args.first().filter(|_| call.args.len() == 1)?;
    Some(([bare(&call.receiver), bare(other)], call.method == "total_cmp"))
}

/// Whether the second code is the first, with other names for some variables.
fn is_renamed(first: TokenStream, second: TokenStream, names: &[[Ident; 2]]) -> bool {
    let [first, second] = [first, second].map(Vec::from_iter);
    let follows_dot =
        |at: usize| matches!(first[..at].last(), Some(TokenTree::Punct(it)) if it.as_char() == '.');
    let is_same = |at: usize| match (&first[at], &second[at]) {
        // In braces a name may stand for a field too.
        (TokenTree::Group(a), TokenTree::Group(b)) => {
            a.delimiter() == b.delimiter()
                && a.delimiter() != Delimiter::Brace
                && is_renamed(a.stream(), b.stream(), names)
        }
        (TokenTree::Ident(a), TokenTree::Ident(b)) if !follows_dot(at) => {
            let renamed = names.iter().find(|[old, _]| old == a);
            renamed.map_or(a, |[_, new]| new) == b
        }
        (a, b) => a.to_string() == b.to_string(),
    };
    first.len() == second.len() && (0..first.len()).all(is_same)
}

impl<'e> Comparator<'e> {
    /// The order in which the standard library passes two elements is not fixed. So this gives
    /// `None` unless that order cannot matter.
    fn of(closure: &'e ExprClosure) -> Option<Self> {
        let [first, second] = closure.inputs.iter().collect::<Vec<_>>()[..] else { return None };
        let ([left, right], is_total) = as_comparison(&closure.body)?;
        let uses =
            |side: &Expr, input: &Pat| input.bindings().iter().any(|it| side.mentions(&it.ident));
        let is_reversed = uses(left, second);
        let [own, other] = if is_reversed { [second, first] } else { [first, second] };
        let pairs = own.bindings().into_iter().zip(other.bindings());
        let names: Vec<_> = pairs.map(|(old, new)| [old.ident, new.ident]).collect();
        let is_symmetric = is_renamed(quote!(#own #left), quote!(#other #right), &names)
            && !uses(left, other)
            && !uses(right, own);
        is_symmetric.then_some(Self { key: left, is_reversed, is_total })
    }
}

impl Translator<'_> {
    /// The call of the runtime's consumer, for the method `name` with this closure.
    pub fn extreme_by(
        &mut self,
        name: &str,
        closure: &ExprClosure,
        elements: &Elements,
    ) -> Translated {
        let Names { private, .. } = self.names;
        let method = own(if name.starts_with("min") { "Min" } else { "Max" });
        let method = quote!(#private::StandardMethod::#method);
        if name.ends_with("key") {
            let key = self.closure(closure, std::slice::from_ref(elements), true)?;
            return Ok(quote!(extreme_by(#method, #private::KeyOrder::OF_KEYS, &mut #key)));
        }
        let jumps = closure.body.has(|part| matches!(part, Expr::Return(_) | Expr::Try(_)));
        let comparator =
            Comparator::of(closure).filter(|_| !jumps && !self.assigns_outside(&closure.body));
        let Comparator { key, is_reversed, is_total } =
            comparator.ok_or_else(|| Refusal::of(closure, Cause::Comparator))?;
        let parameters = [elements.clone(), elements.clone()];
        let key = self.closure_with(closure, &parameters, true, |this| this.value(key))?;
        let element = own("element");
        let order = quote!(#private::KeyOrder {
            is_comparator: true,
            is_reversed: #is_reversed,
            is_total: #is_total,
        });
        Ok(quote!(extreme_by(#method, #order, &mut |#element| (#key)(#element, #element))))
    }
}
