//! Tests of whether a place can be reached in another way than by its own spelling.
//!
//! Only the compiler knows whether a `Deref`, a union or a raw pointer is on a place's path. So
//! each function here emits a constant `bool`, which the runtime reads off the types of closures.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;

/// Whether no `Deref` of the user's is on a place's path. For `s.best` it emits
/// `captures_nothing(|| { let _ = s.best; })`, since such a closure captures only what a `Deref` needs.
pub fn has_no_deref(private: &TokenStream, place: &Expr) -> TokenStream {
    quote!(#private::captures_nothing(|| { let _ = #place; }))
}

/// Whether a place is plainly a part of a variable, and so neither of a static nor behind a pointer.
pub fn is_direct(private: &TokenStream, place: &Expr) -> TokenStream {
    let has_no_deref = has_no_deref(private, place);
    let is_direct =
        quote!(#has_no_deref && !#private::captures_nothing(|| { let _ = &raw const #place; }));
    let Expr::Unary(syn::ExprUnary { expr: pointer, .. }) = place else { return is_direct };
    quote!(#is_direct && !#private::is_raw(&raw const #pointer, &raw const #place))
}

/// Whether it is direct, and apart from the other parts of its variable that a closure names.
/// `r.0.best` is not apart from `r.best`, if `r` derefs to its field.
pub fn is_exclusive(private: &TokenStream, place: &Expr, siblings: &[Expr]) -> TokenStream {
    let is_direct = is_direct(private, place);
    if siblings.is_empty() {
        return is_direct;
    }
    let one = quote!(let _ = &raw const #place;);
    let others = quote!(#(let _ = &raw const #siblings;)*);
    quote!(#is_direct && #private::is_disjoint(|| { #one }, || { #others }, || { #one #others }))
}
