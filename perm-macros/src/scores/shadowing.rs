//! Asks the compiler whether a trait of the user's takes a call from a standard method.
//!
//! The runtime's `shadowing.rs` says how. For `d.pow(2)` the question is
//!
//! ```text
//! let result = TypeWitness::NEW;
//! if false {
//!     trait __Marker { fn pow<A0>(&mut self, _: A0) -> Unshadowed { Unshadowed } }
//!     impl<T: ?Sized> __Marker for &T {}
//!     result.of((*type_1.receiver()).pow(type_2.value()));
//! }
//! type_1.keeps_standard_method(result)
//! ```

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Expr, ExprMethodCall};

use super::names::{Names, own};
use super::syntax::{is_surely_primitive, may_be_packed, may_hold_closure};
use super::text::text_of;
use super::translator::Translator;
use crate::inspect::{is_one_of, without_parentheses};

/// Rust finds these without a dereference, so a trait's method that takes `&self` comes too late.
const FOUND_AT_ONCE: &[&str] =
    &["clamp", "clone", "into_iter", "is_empty", "is_none", "is_some", "len", "max", "min"];

impl Translator<'_> {
    /// `steps`, or a refusal if `whole` is a method call that a trait of the user's takes.
    pub fn if_standard(&mut self, whole: &Expr, steps: TokenStream) -> TokenStream {
        let Names { private, tracer, .. } = self.names;
        let Expr::MethodCall(call) = without_parentheses(whole) else { return steps };
        if !self.may_be_shadowed(call) {
            return steps;
        }
        let method = &call.method;
        let receiver = self.witnesses.of(&call.receiver);
        let arguments: Vec<_> = call.args.iter().map(|it| self.witnesses.of_value(it)).collect();
        let types: Vec<_> = (0..arguments.len()).map(|at| format_ident!("A{at}")).collect();
        let result = own("result");
        let repeated_call = self.names.only_for_types(&quote!({
            trait __Marker {
                fn #method<#(#types),*>(&mut self, #(_: #types),*) -> #private::Unshadowed {
                    #private::Unshadowed
                }
            }
            impl<T: ?::core::marker::Sized> __Marker for &T {}
            let _ = #result.of((*#receiver.receiver()).#method(#(#arguments.value()),*));
        }));
        let code = text_of(whole);
        quote!(({
            let #result = #private::TypeWitness::NEW;
            #repeated_call
            if #receiver.keeps_standard_method(#result) { #steps } else { #tracer.cannot_follow(#code) }
        }))
    }

    /// Whether the question is worth asking, and sure to compile.
    fn may_be_shadowed(&self, call: &ExprMethodCall) -> bool {
        let receiver = without_parentheses(&call.receiver);
        let is_no_reference = is_surely_primitive(receiver) || matches!(receiver, Expr::Binary(_));
        let can_be_repeated = call.turbofish.is_none()
            && !may_be_packed(receiver)
            && !may_hold_closure(receiver)
            && !call.args.iter().any(may_hold_closure);
        can_be_repeated
            && !is_no_reference
            && !self.role(receiver).is_row()
            && !is_one_of(&call.method, FOUND_AT_ONCE)
    }
}
