//! Puts a traced closure together: its type witnesses, its inference copy and its body.
//!
//! It allows one of the compiler's own lints only where it must, since that is an error where the
//! user forbids it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Expr, ExprClosure, Ident};

use super::desugar::{self, Origin};
use super::names::{Names, own};
use super::syntax::is_closure_that_may_move;
use super::text::text_of;
use super::translator::{Refusal, Translated, Translator};
use crate::inspect::Code;

/// The functions in `helpers = [...]`, as messages show them.
pub fn listed_helpers(list: &Expr) -> syn::Result<Vec<String>> {
    let mistake =
        |at| Error::new_spanned(at, "list functions here, as in `helpers = [Map::length]`");
    let Expr::Array(array) = list else { return Err(mistake(list)) };
    let path = |it| if let &Expr::Path(_) = it { Ok(text_of(it)) } else { Err(mistake(it)) };
    array.elems.iter().map(path).collect()
}

/// That of the closure in a call of `scores!`.
pub fn of_formula(
    names: &Names,
    closure: ExprClosure,
    listed: &[String],
    is_mask: bool,
) -> TokenStream {
    let tracer = &names.tracer;
    let [all, result_type] = ["all", "result_type"].map(own);
    let is_result = own(if is_mask { "is_result_on_mask" } else { "is_result_of" });
    let translated =
        Parts::new(names, closure, listed, Origin::Closure, &mut |translator, closure| {
            translator.whole_closure(closure, &all, is_mask)
        });
    match translated {
        Ok(parts) => {
            let copy = &parts.inference_copy;
            let body = parts.body(names, &quote!(#result_type.#is_result(#all, #copy)));
            let allows = &parts.allows;
            quote!(
                #(#allows)*
                #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
                |#tracer, #all, #result_type| #body
            )
        }
        Err(refusal) => refusal.as_formula(tracer),
    }
}

/// That of a function, which comes as a closure with the same parameters. It is given with the
/// `allow` attributes that it needs, since stable Rust has none on a closure that is a field's value.
pub fn of_function(
    names: &Names,
    closure: ExprClosure,
    listed: &[String],
) -> (Vec<syn::Attribute>, TokenStream) {
    let tracer = &names.tracer;
    let arguments: Vec<Ident> =
        (0..closure.inputs.len()).map(|at| own(&format!("argument_{at}_"))).collect();
    let translated =
        Parts::new(names, closure, listed, Origin::Function, &mut |translator, closure| {
            translator.whole_function(closure, &arguments)
        });
    match translated {
        Ok(parts) => {
            let copy = &parts.inference_copy;
            let body = parts.body(names, &quote!(let _ = #copy));
            (parts.allows, quote!(|#tracer, (#(#arguments,)*)| #body))
        }
        Err(refusal) => (Vec::new(), refusal.as_twin(tracer)),
    }
}

struct Parts {
    /// The `allow` attributes that its copies need.
    allows: Vec<syn::Attribute>,
    witnesses: Vec<Ident>,
    inference_copy: ExprClosure,
    translated: TokenStream,
}

impl Parts {
    fn new(
        names: &Names,
        mut closure: ExprClosure,
        listed: &[String],
        origin: Origin,
        translate: &mut dyn FnMut(&mut Translator<'_>, &ExprClosure) -> Translated,
    ) -> Translated<Self> {
        let mut allows = desugar::desugar(&names.private, &mut closure, origin)
            .map_err(|attribute| Refusal::unknown(&attribute))?;
        // The inference copy of such a closure is dead, so it seems never to read what it has taken.
        if closure.body.has(is_closure_that_may_move) {
            allows.push(syn::parse_quote!(#[allow(unused_assignments)]));
        }
        let mut translator = Translator::new(names, listed);
        let translated = translate(&mut translator, &closure)?;
        translator.witnesses.make_inference_copy(names, &mut closure);
        Ok(Self {
            allows,
            witnesses: translator.witnesses.all(),
            inference_copy: closure,
            translated,
        })
    }

    /// `infer` is the statement that has the inference copy.
    fn body(&self, names: &Names, infer: &TokenStream) -> TokenStream {
        let Names { private, dead_code, .. } = names;
        let Self { witnesses, translated, .. } = self;
        let result = own("result");
        quote!({
            let #dead_code = &#private::DeadCode::NEW;
            #(let #witnesses = #private::TypeWitness::NEW;)*
            #infer;
            let #result = {
                use #private::{NoTuples as _, NotClone as _, NotCopy as _, NotList as _};
                use #private::{NotPointer as _, NotTraced as _, Peek as _, SmallCopy as _};
                use #private::{NoElement as _, NoIterator as _, NoOption as _, Uncopied as _, Unknown as _};
                use #private::{OtherLocation as _, OtherReceiver as _, lookup::OtherReply as _};
                #translated
            };
            #private::DeadCode::settle(#dead_code);
            #result
        })
    }
}
