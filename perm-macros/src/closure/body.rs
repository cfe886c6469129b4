//! Writes the closure that the runtime calls: the user's, and the turns that hold and release its results.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure};

use super::results::{Results, is_field, own, slot};

/// `at_home` is the closure again, for fields that turn out to be none that the runtime can hold.
pub fn body(
    private: &TokenStream,
    results: &Results,
    mut closure: ExprClosure,
    at_home: Option<ExprClosure>,
) -> TokenStream {
    let [turn, row, frame, kind, lends, list, has_fields] =
        ["turn", "row", "frame", "_kind", "lends", "list", "_has_fields"].map(own);
    let (mut pattern, mut types) = (quote!(()), quote!(()));
    let (mut holds, mut tests) = (quote!(), Vec::new());
    for (at, home) in results.held.iter().enumerate().rev() {
        let (slot, is_direct) = (slot(at), is_direct(private, home));
        (pattern, types) = (quote!((#slot, #pattern)), quote!((#private::Held<_>, #types)));
        if is_field(home) {
            tests.push(quote!(#is_direct && #slot.can_hold(|| &raw const #home)));
        } else {
            holds.extend(quote!(if #is_direct { #slot.hold(&#home); }));
        }
    }
    let (mut cells, mut lending, mut swap) = (quote!((), false), quote!(), quote!());
    if let Some(home) = &results.lent {
        let (mut may_lend, mut import) = (is_direct(private, home), quote!());
        if is_field(home) {
            tests.push(quote!(#may_lend && #lends.is_so()));
            (may_lend, import) = (quote!(#has_fields), quote!(Unborrowed as _));
        }
        cells = quote!(_, _);
        lending = quote!(let (#kind, #lends) = (#private::PhantomData, #private::lends(#frame)););
        swap = quote!(if let (true, #private::Some(#list)) = (#may_lend, &mut #frame.list) {
            #[allow(unused_imports)] use #private::{Unlent as _, #import};
            #private::Lender(#home.as_indexed_place(), #kind).swap_cells(#list, #lends);
        });
    }
    let call = format_ident!("call_{}", closure.inputs.len());
    let (hold_fields, release) = (results.hold_fields(private), results.release(private));
    let (pinned, cell_list, detour) = (own("_pinned"), own("_cells"), own("_detour"));
    let capture = closure.capture.take();
    let at_home = at_home.map(|closure| {
        let closure = ExprClosure { capture: None, ..closure };
        quote!(if !#has_fields { return #private::#call(#row, #closure); })
    });
    let inner = quote!(
        #lending
        let #private::Frame { held: #pattern, cells: #cell_list, took_detour: #detour, .. } = #frame;
        let #pinned = #private::matches!(#turn, #private::Turn::PinnedRow);
        let #has_fields = true #(&& #tests)*;
        match #turn {
            #private::Turn::Row | #private::Turn::PinnedRow => {
                #at_home
                return #private::#call(#row, #closure);
            }
            #private::Turn::Hold => { #holds if #has_fields { #hold_fields } }
            #private::Turn::Release => { #release }
            #private::Turn::Swap => { #swap }
        }
        #private::None
    );
    // The closure takes its rules of capture from the edition of the user's tokens.
    let frame_type = quote!(&mut #private::Frame<'_, #private::Keeps<#types, #cells>>);
    let outer = quote_spanned!(closure.inputs_begin.span()=> #capture |#turn, #row, #frame: #frame_type| { #inner });
    quote!(#[inline(always)] #outer)
}

/// Only the compiler knows whether a `Deref` or a raw pointer is on the way.
fn is_direct(private: &TokenStream, home: &Expr) -> TokenStream {
    let direct =
        quote!(#private::is_direct(|| { let _ = #home; }, || { let _ = &raw const #home; }));
    let Expr::Unary(syn::ExprUnary { expr: pointer, .. }) = home else { return direct };
    quote!(#direct && !#private::is_raw(&raw const #pointer, &raw const #home))
}
