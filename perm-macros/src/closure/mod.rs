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

use crate::{argument::Argument, plan::Work};
pub use pins::assigns;
use pins::{Pin, is_bound};

/// Two arguments: whether the pins hold for a length, and the closure, which is told whether they do.
pub fn visitor(private: &TokenStream, visit: &Argument, longest: usize) -> TokenStream {
    let Some(mut closure) = visit.as_closure().filter(|closure| closure.only_parameter().is_some())
    else {
        return quote!(#private::Unpinned, #private::unpinned(#visit));
    };
    let (row, pinned) = (closure.row_name(), pinned());
    let holds = help(private, &mut closure.body, row, longest);
    closure.inputs.extend(quote!(, #pinned));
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

pub fn work_of(visit: &Argument) -> Work {
    match visit.as_closure().and_then(|closure| Some((closure.row_name()?, closure.body))) {
        Some((row, body)) if loops::is_quadratic(body.clone(), &row) => Work::Quadratic,
        Some((_, body)) if loops::has_only_light_loops(body.clone()) => Work::Light,
        _ => Work::Other,
    }
}

/// The closure is printed once, so a mistake in it is reported once; the runtime makes the copies.
pub fn inlined(callee: &Argument) -> TokenStream {
    callee.as_closure().map_or_else(|| callee.to_token_stream(), ToTokens::into_token_stream)
}
