//! `scores!`: prints the closure, and beside it a second form that records its arithmetic.
//!
//! The macro sees no types and no values, so it decides little. It turns the syntax that it knows into
//! calls of the runtime's `Tracer`, and copies all else into closures that fill tables. Whether that
//! works out is settled at run time, and a closure that it cannot follow at all gets no second form.

mod tables;
mod text;

mod dialect;
mod stager;

mod lifts;

// These add methods to `Stager`, which call each other as the syntax does.
mod branches;
mod chains;
mod closures;
mod control;
mod ends;
mod inputs;
mod methods;
mod parts;
mod patterns;
mod places;
mod statements;
mod values;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Result};

use crate::inspect::{force_inline, name_of};
use crate::parse::Call;
use stager::{Refusal, Stager, own};
use tables::Table;

const USAGE: &str = "scores!(n, |p| ...)";

pub fn expand(mut call: Call) -> Result<TokenStream> {
    let (private, size) = (call.private(), call.first(USAGE)?);
    // How far to unroll is chosen at run time, so that option has no effect.
    let (tables, _) = (call.option("tables"), call.unroll()?);
    let [mut formula] = call.finish_exactly(USAGE)?;
    let tables = tables.as_ref().map(Table::list).transpose()?;
    let [space, task, tracer, function] = ["space", "task", "tracer", "function"].map(own);
    let rows = space_of(&private, &size);

    let Expr::Closure(closure) = &mut formula else {
        let refusal =
            Refusal::of(&formula, "is no closure that is written in the call").print(&tracer);
        return Ok(quote!({
            let (#space, #function) = (#rows, #formula);
            #private::formula(#space, (), move |#task, _| #task.run(&#function, |#tracer| #refusal))
        }));
    };
    if let Some(tables) = &tables {
        dialect::translate(&private, closure, tables);
    }
    let capture = closure.capture.take();
    force_inline(closure);
    let (slots, trace) = Stager::formula(&private, &tracer, closure);
    let (copies, names) =
        tables.iter().flatten().rfold((quote!(()), quote!(())), |(copies, names), table| {
            let (name, copy) = (&table.name, table.copy(&private, &space));
            (quote!((#copy, #copies)), quote!((#name, #names)))
        });
    let imports = tables.is_some().then(
        || quote!(#[allow(unused_imports)] use #private::{Reductions as _, Unconverted as _};),
    );
    Ok(quote!({
        let #space = #rows;
        #private::formula(#space, #copies, #[inline(always)] #capture |#task, #names| {
            #imports
            #(let #slots = &#private::Slot::NEW;)*
            #task.run(
                #closure,
                #[allow(unused, overflowing_literals, irrefutable_let_patterns, non_snake_case, deprecated)]
                #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
                |#tracer| #trace,
            )
        })
    }))
}

/// `n`, `combinations(n, k)` or `tuples(radix, length)`.
fn space_of(private: &TokenStream, size: &Expr) -> TokenStream {
    if let Expr::Call(call) = size
        && let Some(name) =
            name_of(&call.func).filter(|name| *name == "combinations" || *name == "tuples")
    {
        let arguments = &call.args;
        return quote!(#private::Space::#name(#arguments));
    }
    quote!(#private::Space::permutations(#size))
}
