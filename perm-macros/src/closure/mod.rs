//! Rewrites the closure of a fused loop, so that the compiler can share work between rows.
//!
//! That needs the closure's loop over positions to be unrolled early, so its bounds must be
//! constants and its body small. `speculation` sees to the one, and `loops` and `chains` to the
//! other. And nothing may be stored through a pointer, which `promotion` and `cold_paths` see to.
//! Each leaves alone what it cannot show to mean the same afterwards.

mod survey;

mod cold_paths;
mod loops;

mod aliasing;
mod chains;
mod mentions;

mod borrows;
mod speculation;

mod promotion;
mod redirect;

mod body;

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprClosure, Ident, PatIdent};

use crate::inspect::{Code, force_inline, prefix, variable};
use crate::plan::Work;
use promotion::Promotion;
use redirect::Fields;
use speculation::Speculation;
use {chains::Chains, survey::Survey};

/// Three arguments for a loop over permutations: the runtime's `Speculation`, and those of
/// [`callee`]. Rows are up to `longest` long.
pub fn visitor(private: &TokenStream, visit: Expr, longest: usize) -> TokenStream {
    let mut guesses_hold = None;
    let callee = tuned(private, visit, 1, |closure, fields| {
        let survey = Survey::of(&*closure.body);
        let row = variable(&closure.inputs[0]).filter(|row| !survey.shadows(row)).cloned();
        let speculation =
            row.as_ref().map(|row| Speculation::new(private, &closure.body, row, &survey));
        let is_constant = |name: &PatIdent| name.mutability.is_none() && name.by_ref.is_none();
        let is_row_fixed =
            !survey.is_opaque && closure.inputs[0].bindings().iter().all(is_constant);
        let fixed_row = row.as_ref().filter(|_| is_row_fixed);
        let promotion = redirect::promote(private, closure, fixed_row, fields);
        if let Some((row, speculation)) = row.zip(speculation) {
            guesses_hold = tune_loops(private, speculation, &mut closure.body, &row, longest);
        }
        promotion
    });
    let guesses_hold = guesses_hold.unwrap_or_else(|| quote!(#private::NoSpeculation));
    quote!(#guesses_hold, #callee)
}

/// Two arguments: a function that the user gave, and the body around a closure that was written in
/// the call. One of the two is a stand-in that does nothing.
pub fn callee(private: &TokenStream, callee: Expr, inputs: usize) -> TokenStream {
    tuned(private, callee, inputs, |closure, fields| {
        redirect::promote(private, closure, None, fields)
    })
}

fn tuned(
    private: &TokenStream,
    callee: Expr,
    inputs: usize,
    mut tune: impl FnMut(&mut ExprClosure, Fields) -> Promotion,
) -> TokenStream {
    let closure = match callee {
        Expr::Closure(closure) if closure.inputs.len() == inputs => closure,
        function => {
            let locals = quote!(#private::Locals<'_, #private::Types<(), (), false>>);
            return quote!(#function, #[inline(always)] |_, _, _: &mut #locals| #private::None);
        }
    };
    let mut form = |fields| {
        let mut closure = closure.clone();
        let promotion = tune(&mut closure, fields);
        force_inline(&mut closure);
        (closure, promotion)
    };
    let (promoted, promotion) = form(Fields::Promoted);
    let in_place = promotion.has_fields().then(|| form(Fields::InPlace).0);
    let body = body::body(private, &promotion, promoted, in_place);
    let parameters = (0..inputs).map(|_| quote!(_));
    quote!(|#(#parameters),*| #private::no_function(), #body)
}

/// Rewrites the loops over positions. Gives the test of the speculated bounds, if there are any.
fn tune_loops(
    private: &TokenStream,
    mut speculation: Speculation<'_>,
    body: &mut Expr,
    row: &Ident,
    longest: usize,
) -> Option<TokenStream> {
    let mut chains = Chains { row, has_changed: false };
    chains.visit_expr_mut(body);
    speculation.visit_expr_mut(body);
    loops::unroll_position_loops(body, row, longest + 1);
    if chains.has_changed {
        prefix(body, quote!(use #private::Inlined as _;));
    }
    speculation.finish(body, row)
}

pub fn work_of(visit: &Expr) -> Work {
    let Expr::Closure(closure) = visit else { return Work::Other };
    let row = closure.inputs.first().and_then(variable);
    row.map_or(Work::Other, |row| loops::work_of(&closure.body, row))
}
