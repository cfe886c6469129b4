//! `scores!`: prints the user's closure as it is, and beside it a *traced closure*.
//!
//! The macro sees no types and no values, so it decides little. It translates the syntax that it
//! knows into calls of the runtime's `Tracer`, and copies all else into *fragments*, which fill
//! tables. Whether that works out is settled at run time. docs/compiler.md has the whole story.
//!
//! `scores!(n, |p| x[p[0]] + 1)` becomes, in outline:
//!
//! ```text
//! formula(FirstArgument(n).enumeration(), |task| task.run(
//!     |p| x[p[0]] + 1,
//!     |tracer, all, result_type| {
//!         let type_1 = TypeWitness::NEW;
//!         result_type.is_result_of(all, |p| { /* dead code */ x[p[0]] + /* tells type_1 */ 1 });
//!         tracer.trace(store, all, &mut |exit, row| {
//!             let p = tracer.declare(.., row);
//!             tracer.binary(BinaryOp::Add, tracer.tabulate(..), tracer.literal(type_1.number(), ..), ..)
//!         });
//!     },
//! ))
//! ```

mod names;

pub mod methods;

mod syntax;
mod text;

mod refusal;
mod signatures;
mod uses;

mod captures;

mod desugar;
mod inference;

mod translator;

mod inputs;

mod fragments;

mod patterns;

mod bindings;

// These add methods to `Translator`, which call each other as the syntax nests.
mod assignments;
mod branches;
mod calls;
mod closures;
mod collections;
mod consumers;
mod control;
mod equality;
mod extremes;
mod functions;
mod helpers;
mod iterators;
mod maps;
mod places;
mod shadowing;
mod statements;
mod structs;
mod values;

mod traced;

pub mod twins;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Result};

use crate::inspect::{force_inline, is_one_of, name_of};
use crate::parse::Call;
use names::{Names, own};
use refusal::{Cause, Refusal};

const USAGE: &str = "scores!(n, |p| ...)";

pub fn expand(mut call: Call) -> Result<TokenStream> {
    let names = &Names::new(call.private());
    let Names { private, .. } = names;
    let size = call.first(USAGE)?;
    let listed = call.option("helpers").as_ref().map(traced::listed_helpers).transpose()?;
    let [mut formula] = call.finish_exactly(USAGE)?;
    let [space, task, function] = ["space", "task", "function"].map(own);
    let FirstArgument { rows, is_mask } = FirstArgument::of(private, &size);
    let run = own(if is_mask { "run_on_mask" } else { "run" });

    if let Expr::Path(function) = &formula {
        let row = own("row");
        formula = syn::parse_quote!(move |#row| #function(#row));
    }
    let Expr::Closure(closure) = &mut formula else {
        let refusal = Refusal::of(&formula, Cause::NoClosure);
        let refusal = traced::refused_formula(names, &traced::only_line(names, &formula), &refusal);
        return Ok(quote!({
            let #space = #rows;
            let #function = #formula;
            #private::formula(#space, move |#task| #task.#run(&#function, #refusal))
        }));
    };
    let capture = closure.capture.take();
    let traced = traced::of_formula(names, closure.clone(), &listed.unwrap_or_default(), is_mask);
    let checks = captures::checks(private, closure);
    force_inline(closure);
    Ok(quote!({
        let #space = #rows;
        #private::formula(#space, #[inline(always)] #capture |#task| { #checks #task.#run(#closure, #traced) })
    }))
}

struct FirstArgument {
    /// The runtime's `Enumeration`.
    rows: TokenStream,
    is_mask: bool,
}

impl FirstArgument {
    /// Three names are the macro's own. Only its type tells what any other argument is.
    fn of(private: &TokenStream, argument: &Expr) -> Self {
        if let Expr::Call(call) = argument
            && let Some(name) = name_of(&call.func)
            && is_one_of(name, &["combinations", "tuples", "masks"])
        {
            let function = format_ident!("{name}_of", span = name.span());
            let zero = (name == "masks").then(|| quote!(0,));
            let arguments = &call.args;
            return Self {
                rows: quote!(#private::#function(#zero #arguments)),
                is_mask: zero.is_some(),
            };
        }
        // An error then points at the argument.
        let method = Ident::new("enumeration", Span::call_site().located_at(argument.span()));
        let rows = quote!({ use #private::OtherArgument as _; #private::FirstArgument(#argument).#method() });
        Self { rows, is_mask: false }
    }
}
