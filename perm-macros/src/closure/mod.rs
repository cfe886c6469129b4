//! Helps the compiler to share work between the rows of a fused loop.
//!
//! That needs the closure's loop over positions to be unrolled early, so its bounds must be
//! constants and its body small. `pins` sees to the one, and `loops` and `chains` to the other.
//! And nothing may be stored through a pointer, which `results` and `detours` see to.
//! Each leaves alone what it cannot show to mean the same afterwards.

mod survey;

mod detours;
mod loops;

mod chains;
mod mentions;
mod pins;

mod results;

mod body;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprClosure, Ident};

use crate::inspect::{Code, force_inline, prefix, variable};
use crate::plan::Work;
use results::{Fields, Results, own};
use {chains::Chains, pins::Pin, pins::Pinning, survey::Survey};

/// Three arguments for a loop over permutations: whether the pins hold for a length, and those of
/// [`callee`]. Rows are up to `longest` long.
pub fn visitor(private: &TokenStream, visit: Expr, longest: usize) -> TokenStream {
    let mut holds = None;
    let callee = tuned(private, visit, 1, |closure, fields| {
        let survey = Survey::of(&*closure.body);
        let row = variable(&closure.inputs[0]).filter(|row| !survey.shadows(row)).cloned();
        let pins = row.as_ref().map(|row| Pin::find(&closure.body, row, &survey));
        let is_fixed = !survey.is_opaque
            && closure.inputs[0]
                .bindings()
                .iter()
                .all(|it| it.mutability.is_none() && it.by_ref.is_none());
        let results =
            Results::take_from(private, closure, row.as_ref().filter(|_| is_fixed), fields);
        if let Some((row, pins)) = row.zip(pins) {
            holds = tune_loops(
                Pinning { private, pins, checks: Vec::new() },
                &mut closure.body,
                &row,
                longest,
            );
        }
        results
    });
    let holds = holds.unwrap_or_else(|| quote!(#private::Unpinned));
    quote!(#holds, #callee)
}

/// Two arguments: a function that the user gave, and the body around a closure that was written in the
/// call. One of them is a blank.
pub fn callee(private: &TokenStream, callee: Expr, inputs: usize) -> TokenStream {
    tuned(private, callee, inputs, |closure, fields| {
        Results::take_from(private, closure, None, fields)
    })
}

fn tuned(
    private: &TokenStream,
    callee: Expr,
    inputs: usize,
    mut tune: impl FnMut(&mut ExprClosure, Fields) -> Results,
) -> TokenStream {
    match callee {
        Expr::Closure(closure) if closure.inputs.len() == inputs => {
            let mut form = |fields| {
                let mut closure = closure.clone();
                let results = tune(&mut closure, fields);
                force_inline(&mut closure);
                (closure, results)
            };
            let ((held, results), blanks) = (form(Fields::Held), (0..inputs).map(|_| quote!(_)));
            let at_home = results.has_fields().then(|| form(Fields::AtHome).0);
            let body = body::body(private, &results, held, at_home);
            quote!(|#(#blanks),*| #private::not_given(), #body)
        }
        function => {
            let frame = quote!(#private::Frame<'_, #private::Keeps<(), (), false>>);
            quote!(#function, #[inline(always)] |_, _, _: &mut #frame| #private::None)
        }
    }
}

/// Rewrites the loops over positions, and returns the test of their pins if they have any.
fn tune_loops(
    mut pinning: Pinning,
    body: &mut Expr,
    row: &Ident,
    longest: usize,
) -> Option<TokenStream> {
    let (private, pinned) = (pinning.private, own("_pinned"));
    let len = &Ident::new("len", Span::mixed_site());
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
    let (values, offsets): (Vec<_>, Vec<_>) =
        pinning.checks.into_iter().map(|check| (check.value, check.offset)).unzip();
    let names: Vec<_> = (0..values.len()).map(|at| pins::pin_name(at, Span::call_site())).collect();
    let guesses = quote!(#(let #names = #private::pin(#values, #pinned, #row.len(), #offsets);)*);
    prefix(body, quote!(#import #guesses));
    Some(quote!({
        #import
        #(let #names = #private::bound(&{ #values });)*
        move |#len: #private::usize| #(#private::is_guess(#names, #len, #offsets))&&*
    }))
}

pub fn work_of(visit: &Expr) -> Work {
    let Expr::Closure(closure) = visit else { return Work::Other };
    let row = closure.inputs.first().and_then(variable);
    row.map_or(Work::Other, |row| loops::work_of(&closure.body, row))
}
