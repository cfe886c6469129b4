//! Helps the compiler to share work between the rows of a fused loop.
//!
//! That needs the closure's loop over positions to be unrolled early, so its bounds must be
//! constants and its body small. `pins` sees to the one, and `loops` and `chains` to the other.

pub mod chains;
mod loops;
mod pins;
pub mod tokens;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, ExprClosure, Pat};

pub use pins::assigns;
use pins::{Pin, is_bound};

/// Two arguments: whether the pins hold for a length, and the closure, which is told whether they do.
pub fn visitor(private: &TokenStream, visit: Expr, longest: usize) -> TokenStream {
    let mut closure = match visit {
        Expr::Closure(closure) if closure.inputs.len() == 1 => closure,
        other => return quote!(#private::Unpinned, #private::unpinned(#other)),
    };
    let mut body = closure.body.to_token_stream();
    let holds = help(private, &mut body, row_name(&closure), longest);
    *closure.body = Expr::Verbatim(body);
    closure.inputs.push(Pat::Verbatim(pinned().into_token_stream()));
    let closure = inlined(&Expr::Closure(closure));
    quote!(#holds, #closure)
}

/// The parameter that tells a closure whether its pins hold.
pub fn pinned() -> Ident {
    Ident::new("_pinned", Span::mixed_site())
}

/// Rewrites the body of a closure for rows of up to `longest`, and returns its pins.
pub fn help(
    private: &TokenStream,
    body: &mut TokenStream,
    row: Option<Ident>,
    longest: usize,
) -> TokenStream {
    let unpinned = quote!(#private::Unpinned);
    let Some(row) = row.filter(|row| !is_bound(&tokens::list(body.clone()), row)) else {
        return unpinned;
    };
    let (len, pinned) = (Ident::new("len", Span::mixed_site()), pinned());
    let (mut preamble, mut before, mut tests) = (quote!(), quote!(), Vec::new());
    for (index, pin) in Pin::find(body.clone(), &row).into_iter().enumerate() {
        let name = format_ident!("bound_{index}", span = Span::mixed_site());
        *body = pin.replace(body.clone(), &name);
        let Pin { place, offset } = pin;
        preamble.extend(quote!(let #name = #private::pin(#(#place)*, #pinned, #row.len().wrapping_add_signed(#offset));));
        before.extend(quote!(let #name: #private::usize = #(#place)*;));
        tests.push(quote!(#name == #len.wrapping_add_signed(#offset)));
    }
    *body = loops::unroll_position_loops(
        chains::inline_chains(body.clone(), &row, false),
        &row,
        longest + 1,
    );
    if chains::has_inlined(body.clone()) {
        preamble.extend(quote!(#[allow(unused_imports)] use #private::Inlined as _;));
    }
    if !preamble.is_empty() {
        *body = tokens::prefixed(preamble, body.clone());
    }
    if tests.is_empty() {
        unpinned
    } else {
        quote!({ #before move |#len: #private::usize| #(#tests)&&* })
    }
}

/// Whether the work on a row grows with the square of its length.
pub fn is_quadratic(visit: &Expr) -> bool {
    let Expr::Closure(closure) = visit else { return false };
    row_name(closure).is_some_and(|row| loops::is_quadratic(closure.body.to_token_stream(), &row))
}

/// The closure is printed once, so a mistake in it is reported once; the runtime makes the copies.
pub fn inlined(callee: &Expr) -> TokenStream {
    match callee {
        Expr::Closure(closure)
            if !closure.attrs.iter().any(|attr| attr.path().is_ident("inline")) =>
        {
            quote!(#[inline(always)] #closure)
        }
        other => other.to_token_stream(),
    }
}

/// The name of a closure's first parameter, if it has one.
pub fn row_name(closure: &ExprClosure) -> Option<Ident> {
    let pattern = match closure.inputs.first()? {
        Pat::Type(typed) => &typed.pat,
        pattern => pattern,
    };
    if let Pat::Ident(name) = pattern { Some(name.ident.clone()) } else { None }
}
