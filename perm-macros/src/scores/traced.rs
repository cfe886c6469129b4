//! Puts a traced closure together: its type witnesses, its inference copy and its body.
//!
//! It allows one of the compiler's own lints only where it must, since that is an error where the
//! user forbids it.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Error, Expr, ExprClosure, Ident, Pat, ReturnType, Type};

use super::desugar::{self, Origin};
use super::names::{Names, own};
use super::refusal::{Refusal, Translated};
use super::syntax::{ends_of, is_closure_that_may_move};
use super::text::text_of;
use super::translator::{LocalTwin, Translator};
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
    let line = only_line(names, &closure);
    let is_result = own(if is_mask { "is_result_on_mask" } else { "is_result_of" });
    let translated =
        Parts::new(names, closure, (listed, &[]), Origin::Closure, &mut |translator, closure| {
            translator.whole_closure(closure, &all, is_mask)
        });
    match translated {
        Ok(parts) => {
            let copy = &parts.inference_copy;
            let body = parts.body(names, &quote!(#line #result_type.#is_result(#all, #copy)));
            let allows = &parts.allows;
            quote!(
                #(#allows)*
                #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
                |#tracer, #all, #result_type| #body
            )
        }
        Err(refusal) => refused_formula(names, &line, &refusal),
    }
}

/// The statement that tells the tracer the line of some code, if that has just one.
pub fn only_line(Names { tracer, .. }: &Names, code: &impl ToTokens) -> TokenStream {
    let [first, last] = ends_of(code).map(|span| span.unwrap());
    let line = (first.line() == last.end().line()).then(|| first.line() as u32).into_iter();
    quote!(#(#tracer.has_one_line(#line);)*)
}

/// A traced closure that only tells its `line` and a refusal.
pub fn refused_formula(names: &Names, line: &TokenStream, refusal: &Refusal) -> TokenStream {
    let (tracer, refusal) = (&names.tracer, refusal.as_value(names));
    quote!(|#tracer, _, _| { #line #refusal; })
}

/// The same for a twin.
pub fn refused_twin(names: &Names, refusal: &Refusal) -> TokenStream {
    let (tracer, refusal) = (&names.tracer, refusal.as_value(names));
    quote!(|#tracer, _| #refusal)
}

fn arguments_of(closure: &ExprClosure) -> Vec<Ident> {
    (0..closure.inputs.len()).map(|at| own(&format!("argument_{at}_"))).collect()
}

fn gives_value(closure: &ExprClosure) -> bool {
    !matches!(&closure.output, ReturnType::Type(_, ty) if matches!(&**ty, Type::Tuple(unit) if unit.elems.is_empty()))
}

/// The statement that declares the twin of a closure in a variable, or of a function inside the closure.
fn of_local_function(
    outer: &Translator<'_>,
    name: &Ident,
    closure: ExprClosure,
    result: Option<&Ident>,
) -> Option<TokenStream> {
    let names @ Names { private, tracer, .. } = outer.names;
    let type_of =
        |input: &Pat| if let Pat::Type(typed) = input { Some(typed.ty.clone()) } else { None };
    let (arguments, types) =
        (arguments_of(&closure), closure.inputs.iter().map(type_of).collect::<Option<Vec<_>>>()?);
    let (expected, mut tie) = (own("expected_result"), TokenStream::new());
    let parts = Parts::new(
        names,
        closure,
        (outer.listed, &outer.twins),
        Origin::Function,
        &mut |translator, closure| {
            // Only its calls may tell the type of its result.
            if result.is_some() {
                let witness = translator.witnesses.of_value(&closure.body);
                tie = names.only_for_types(&quote!(#expected.same_as(#witness)));
            }
            translator.whole_function(closure, &arguments, gives_value(closure))
        },
    )
    .ok()?;
    let (copy, allows, result) = (&parts.inference_copy, &parts.allows, result.into_iter());
    let body = parts.body(names, &quote!(#tie let _ = #copy));
    Some(quote!(
        #(let #expected = #result;)*
        #(#allows)*
        let #name = |#tracer: &#private::Tracer<'_>, (#(#arguments,)*): (#(#private::Argument<'_, #types>,)*)| #body;
        let _ = &#name;
    ))
}

/// That of a function, which comes as a closure with the same parameters. It is given with the
/// `allow` attributes that it needs, since stable Rust has none on a closure that is a field's value.
pub fn of_function(
    names: &Names,
    closure: ExprClosure,
    listed: &[String],
) -> (Vec<syn::Attribute>, TokenStream) {
    let tracer = &names.tracer;
    let arguments = arguments_of(&closure);
    let translated =
        Parts::new(names, closure, (listed, &[]), Origin::Function, &mut |translator, closure| {
            translator.whole_function(closure, &arguments, gives_value(closure))
        });
    match translated {
        Ok(parts) => {
            let copy = &parts.inference_copy;
            let body = parts.body(names, &quote!(let _ = #copy));
            (parts.allows, quote!(|#tracer, (#(#arguments,)*)| #body))
        }
        Err(refusal) => (Vec::new(), refused_twin(names, &refusal)),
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
        (listed, twins): (&[String], &[LocalTwin]),
        origin: Origin,
        translate: &mut dyn FnMut(&mut Translator<'_>, &ExprClosure) -> Translated,
    ) -> Translated<Self> {
        let mut allows = desugar::desugar(&names.private, &mut closure, origin)
            .map_err(|attribute| Refusal::unknown(&attribute))?;
        // The inference copy of such a closure is dead, so it seems never to read what it has taken.
        if closure.body.has(is_closure_that_may_move) {
            allows.push(syn::parse_quote!(#[allow(unused_assignments)]));
        }
        let mut translator = Translator::new(names, listed, of_local_function);
        translator.twins = twins.to_vec();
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
                use #private::{NoComparison as _, NoData as _, NoDeref as _, NoDrop as _, NoKeys as _};
                use #private::{NoBases as _, NotCopyField as _, OtherKey as _};
                #translated
            };
            #private::DeadCode::settle(#dead_code);
            #result
        })
    }
}
