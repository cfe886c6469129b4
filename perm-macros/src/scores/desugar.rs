//! Replaces shorthands in a copy of the closure by code whose parts the translator can see.
//!
//! | The user's | Becomes |
//! |---|---|
//! | `matches!(a, 1 \| 2)` | `match a { 1 \| 2 => true, _ => false }` |
//! | `vec![a, b]`, `vec![a; n]` | `vec_of([a, b])`, `vec_repeating(a, n)` |
//! | `assert_eq!(a, b, ..)` | `if !(a == b) { panic!() }` |
//! | `p.iter().map(cost)` | `p.iter().map(\|first\| cost(first))` |

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Expr, ExprCall, ExprClosure, ExprMethodCall, Macro, Stmt, parse_quote};

use super::names::own;
use crate::inspect::{as_match, is_one_of, is_range, links, standard_arguments};

/// What the user wrote.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Closure,
    Function,
}

/// Gives the closure's `allow` attributes, which its copies need too. An error is an attribute that
/// may change which code there is, as `cfg` does.
pub fn desugar(
    private: &TokenStream,
    closure: &mut ExprClosure,
    origin: Origin,
) -> Result<Vec<Attribute>, Box<Attribute>> {
    let mut desugaring = Desugaring { private, origin, allows: Vec::new(), unknown: None };
    for attribute in &std::mem::take(&mut closure.attrs) {
        desugaring.allows.extend(attribute.path().is_ident("allow").then(|| attribute.clone()));
    }
    desugaring.visit_expr_closure_mut(closure);
    desugaring.unknown.map_or(Ok(desugaring.allows), Err)
}

/// The name of the runtime's function that a call is of, if `vec!` became that call.
pub fn as_vec_function(call: &ExprCall) -> Option<&syn::Ident> {
    let Expr::Path(path) = &*call.func else { return None };
    match path.path.segments.iter().collect::<Vec<_>>()[..] {
        [.., module, name] if module.ident == "__private" => {
            is_one_of(&name.ident, &["vec_of", "vec_repeating"]).then_some(&name.ident)
        }
        _ => None,
    }
}

/// Whether a macro is one of those that always panic.
pub fn panics(call: &Macro) -> bool {
    let name = call.path.segments.last().map(|last| &last.ident);
    name.is_some_and(|name| is_one_of(name, &["panic", "unreachable", "todo", "unimplemented"]))
}

struct Desugaring<'a> {
    private: &'a TokenStream,
    origin: Origin,
    allows: Vec<Attribute>,
    unknown: Option<Box<Attribute>>,
}

impl Desugaring<'_> {
    fn expansion(&self, call: &Macro) -> Option<Expr> {
        let private = self.private;
        let name = call.path.get_ident()?.to_string();
        // A message may name `self`, which a twin does not have.
        if self.origin == Origin::Function && panics(call) {
            return Some(parse_quote!(::core::panic!()));
        }
        if name == "matches" {
            return as_match(call);
        }
        let condition = match (name.trim_start_matches("debug_"), &standard_arguments(call)?[..]) {
            ("vec", [Expr::Array(array)]) => return Some(parse_quote!(#private::vec_of(#array))),
            ("vec", [Expr::Repeat(syn::ExprRepeat { expr, len, .. })]) => {
                return Some(parse_quote!(#private::vec_repeating(#expr, #len)));
            }
            ("assert", [condition, ..]) => quote!(#condition),
            ("assert_eq", [a, b, ..]) => quote!((#a) == (#b)),
            ("assert_ne", [a, b, ..]) => quote!((#a) != (#b)),
            _ => return None,
        };
        let is_on = name.starts_with("debug_").then(|| quote!(::core::cfg!(debug_assertions) &&));
        Some(parse_quote!(if #is_on !(#condition) { ::core::panic!(); }))
    }
}

/// Puts a closure in the place of a function's name, in a call that is spelled as one on an iterator.
fn wrap_function(call: &mut ExprMethodCall) {
    const TAKE_FUNCTIONS: &[&str] =
        &["all", "any", "filter", "filter_map", "map", "position", "rposition"];
    const MAKE_ITERATORS: &[&str] = &["chunks", "chunks_exact", "into_iter", "iter", "windows"];
    let (start, calls) = links(&call.receiver);
    let is_on_iterator =
        is_range(start) || calls.iter().any(|link| is_one_of(&link.method, MAKE_ITERATORS));
    let is_alone = call.args.len() == 1;
    let Some(function @ Expr::Path(_)) = call.args.first_mut() else { return };
    let [first, second] = ["first", "second"].map(own);
    if is_on_iterator && is_alone && is_one_of(&call.method, TAKE_FUNCTIONS) {
        *function = parse_quote!(|#first| #function(#first));
    } else if is_on_iterator && is_alone && is_one_of(&call.method, &["min_by", "max_by"]) {
        *function = parse_quote!(|#first, #second| #function(#first, #second));
    }
}

impl VisitMut for Desugaring<'_> {
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Macro(syn::StmtMacro { attrs, mac, semi_token }) = statement {
            let call = syn::ExprMacro { attrs: attrs.clone(), mac: mac.clone() };
            *statement = Stmt::Expr(Expr::Macro(call), *semi_token);
        }
        visit_mut::visit_stmt_mut(self, statement);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Expr::Macro(call) = expr
            && call.attrs.is_empty()
            && let Some(expansion) = self.expansion(&call.mac)
        {
            *expr = expansion;
        }
        if let Expr::MethodCall(call) = expr {
            wrap_function(call);
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_attribute_mut(&mut self, attribute: &mut Attribute) {
        match attribute.path().get_ident() {
            Some(name) if name == "allow" => {
                self.allows.push(Attribute { style: syn::AttrStyle::Outer, ..attribute.clone() });
            }
            Some(name) if name == "inline" || name == "doc" => {}
            _ => self.unknown = Some(Box::new(attribute.clone())),
        }
    }
}
