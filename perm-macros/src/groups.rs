//! Keeps the grouping of what a user's own macro put into an argument.
//!
//! Such a fragment arrives in an invisible group, which the compiler ignores once a procedural macro
//! has printed it. Without the group, `syn` prints the parentheses that the tree needs.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, Type};

/// One argument. What `syn` cannot read stays the tokens that it was.
pub fn expression(tokens: TokenStream) -> Expr {
    let grouped = group_alternatives(tokens.clone()).unwrap_or_else(|| tokens.clone());
    syn::parse2(grouped).map_or(Expr::Verbatim(tokens), ungrouped)
}

pub fn ungrouped(mut expr: Expr) -> Expr {
    Ungroup.visit_expr_mut(&mut expr);
    expr
}

struct Ungroup;

impl VisitMut for Ungroup {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        if let Expr::Group(group) = expr {
            let attributes = &group.attrs;
            let inner = &group.expr;
            *expr = if attributes.is_empty() {
                (**inner).clone()
            } else {
                syn::parse_quote!(#(#attributes)* (#inner))
            };
        }
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        if let Type::Group(group) = ty {
            let inner = &group.elem;
            let is_a_sum = matches!(&**inner, Type::TraitObject(object) if object.bounds.len() > 1);
            *ty = if is_a_sum { syn::parse_quote!((#inner)) } else { (**inner).clone() };
        }
    }
}

/// `syn` has no node for a group in a pattern, so `a | b` gets its parentheses first. `None` says that
/// nothing changed: a group that is not built anew keeps its meaning inside a macro call.
fn group_alternatives(tokens: TokenStream) -> Option<TokenStream> {
    let mut changed = false;
    let mut after_bang = false;
    let trees = tokens.into_iter().map(|tree| {
        let is_macro_input = std::mem::replace(
            &mut after_bang,
            matches!(&tree, TokenTree::Punct(mark) if mark.as_char() == '!'),
        );
        let TokenTree::Group(group) = &tree else { return tree.into_token_stream() };
        let inner = group.stream();
        let is_invisible = group.delimiter() == Delimiter::None;
        let is_choice = || {
            syn::parse2::<syn::ExprClosure>(inner.clone()).is_err()
                && matches!(Pat::parse_multi_with_leading_vert.parse2(inner.clone()), Ok(Pat::Or(_)))
        };
        if is_invisible && is_choice() {
            changed = true;
            return quote_spanned!(proc_macro2::Span::call_site().located_at(group.span())=> (#inner));
        }
        let Some(inner) = (!is_macro_input).then(|| group_alternatives(inner)).flatten() else {
            return tree.into_token_stream();
        };
        changed = true;
        let mut rebuilt = Group::new(group.delimiter(), inner);
        rebuilt.set_span(group.span());
        rebuilt.into_token_stream()
    });
    let tokens = trees.collect();
    changed.then_some(tokens)
}
