//! Helps the compiler to share work between the rows of a fused loop.
//!
//! That needs the closure's loop over positions to be unrolled early, so its bounds must be
//! constants and its body small. `pins` sees to the one, and `loops` and `chains` to the other.
//! Each leaves alone what it cannot show to mean the same afterwards.

mod survey;

mod loops;

mod chains;
mod pins;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprClosure, Ident, parse_quote};

use crate::plan::Work;
use crate::syntax::{force_inline, variable};
use {chains::Chains, pins::Pin, pins::Pinning, survey::Survey};

/// Two arguments: whether the pins hold for a length, and the closure, which is told whether they do.
/// Rows are up to `longest` long.
pub fn visitor(private: &TokenStream, visit: Expr, longest: usize) -> TokenStream {
    let mut closure = match visit {
        Expr::Closure(closure) if closure.inputs.len() == 1 => closure,
        other => return quote!(#private::Unpinned, #private::unpinned(#other)),
    };
    let pinned = Ident::new("_pinned", Span::mixed_site());
    let holds = tune(private, &mut closure, &pinned, longest);
    closure.inputs.push(parse_quote!(#pinned));
    force_inline(&mut closure);
    let holds = holds.unwrap_or_else(|| quote!(#private::Unpinned));
    quote!(#holds, #closure)
}

/// Rewrites the body, and returns the test of its pins if it has any.
fn tune(
    private: &TokenStream,
    closure: &mut ExprClosure,
    pinned: &Ident,
    longest: usize,
) -> Option<TokenStream> {
    let (survey, body) = (Survey::of(&*closure.body), &mut *closure.body);
    let row = variable(&closure.inputs[0]).filter(|row| !survey.shadows(row))?;
    let len = &Ident::new("len", Span::mixed_site());
    let pins = Pin::find(body, row, &survey);
    let mut pinning = Pinning { private, pins, checks: Vec::new() };
    let mut chains = Chains { row, has_changed: false };
    chains.visit_expr_mut(body);
    pinning.visit_expr_mut(body);
    loops::unroll_position_loops(body, row, longest + 1);

    if chains.has_changed {
        prefix(body, quote!(#[allow(unused_imports)] use #private::Inlined as _;));
    }
    if pinning.checks.is_empty() {
        return None;
    }
    let import = quote!(#[allow(unused_imports)] use #private::Unknown as _;);
    let (values, offsets): (Vec<_>, Vec<_>) = pinning.checks.into_iter().unzip();
    let names: Vec<_> = (0..values.len()).map(|at| pins::pin_name(at, Span::call_site())).collect();
    let mut guesses = quote!();
    for (at, ((name, value), offset)) in names.iter().zip(&values).zip(&offsets).enumerate() {
        guesses.extend(quote!(let #name = #private::pin(#value, #pinned, #row.len(), #offset);));
        if let Some(first) =
            values[..at].iter().position(|other| other.to_string() == value.to_string())
        {
            let (first, variable) = (&names[first], &values[first]);
            guesses.extend(
                quote!(let #name = #private::pin_again(#name, &#value, &#variable, &#first);),
            );
        }
    }
    prefix(body, quote!(#import #guesses));
    Some(quote!({
        #import
        #(let #names = #private::bound(&#values);)*
        move |#len: #private::usize| #(#private::is_guess(#names, #len, #offsets))&&*
    }))
}

/// Puts statements first, without braces that a lint would call needless.
fn prefix(body: &mut Expr, statements: TokenStream) {
    if !matches!(body, Expr::Block(block) if block.label.is_none() && block.attrs.is_empty()) {
        let stmts = vec![syn::Stmt::Expr(body.clone(), None)];
        let block = syn::Block { brace_token: syn::token::Brace::default(), stmts };
        *body = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block });
    }
    if let Expr::Block(body) = body {
        body.block.stmts.insert(0, syn::Stmt::Item(syn::Item::Verbatim(statements)));
    }
}

pub fn work_of(visit: &Expr) -> Work {
    let Expr::Closure(closure) = visit else { return Work::Other };
    let row = closure.inputs.first().and_then(variable);
    row.map_or(Work::Other, |row| loops::work_of(&closure.body, row))
}

/// The closure is printed once, so a mistake in it is reported once; the runtime makes the copies.
pub fn inlined(mut callee: Expr) -> TokenStream {
    if let Expr::Closure(closure) = &mut callee {
        force_inline(closure);
    }
    callee.into_token_stream()
}
