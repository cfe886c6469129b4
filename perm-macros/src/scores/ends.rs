//! The methods that use an iterator up.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprMethodCall, Ident, Pat};

use super::methods::number_method;
use super::stager::{Refusal, Role, Shape, Staged, Stager, own, some};
use super::text::text_of;
use crate::inspect::{is_one_of, untyped};

impl Stager<'_> {
    /// `None` for any other method. `result_type` names the slot of the result.
    pub fn end(
        &mut self,
        call: &mut ExprMethodCall,
        result_type: &Ident,
    ) -> Staged<Option<TokenStream>> {
        let (tracer, code) = (self.tracer, text_of(call));
        let (method, chain) = (call.method.to_string(), self.source(&mut call.receiver)?);
        let (name, turns, shape) =
            (method.trim_start_matches("lanes_"), &chain.code, std::slice::from_ref(&chain.shape));
        let [a, b] = ["a", "b"].map(own);
        let mut arguments: Vec<_> = call.args.iter_mut().collect();
        Ok(Some(match (name, &mut arguments[..]) {
            ("sum" | "product", []) => {
                let sign = if name == "sum" { "+" } else { "*" };
                quote!(#turns.total(#sign, #result_type.number()))
            }
            ("count", []) => quote!(#turns.count()),
            ("min" | "max", []) => quote!(#turns.extreme(#name)),
            ("collect", []) => quote!(#turns.collect(#result_type.is_vec(), #code)),
            ("any" | "all" | "find" | "position", [Expr::Closure(test)]) => {
                let test = self.closure(test, shape, name == "find", true)?;
                quote!(#turns.search(#name, #test))
            }
            ("for_each", [Expr::Closure(body)]) => {
                let body = self.closure(body, shape, false, false)?;
                quote!(#turns.for_each(#body))
            }
            ("reduce", [Expr::Closure(step)]) => {
                let step = self.closure(step, &[Shape::plain(), Shape::plain()], false, true)?;
                quote!(#turns.reduce(#step))
            }
            ("fold", [start, step]) => {
                let role = match &**step {
                    Expr::Closure(step) => {
                        step.inputs.first().map(|so_far| self.role_of_start(so_far, start))
                    }
                    _ => None,
                };
                let start = self.value(start)?;
                let step = match (
                    number_method(step)
                        .filter(|name| is_one_of(name, &["min", "max"]))
                        .map(Ident::to_string),
                    step,
                ) {
                    (Some(name), _) => {
                        let result =
                            some(quote!(#tracer.apply(#name, &[#a, #b.to_value()], #code)));
                        quote!(|#a, #b| #result)
                    }
                    (None, Expr::Closure(step)) => self.closure(
                        step,
                        &[Shape::Value(Box::new(role.unwrap_or(Role::Plain))), chain.shape.clone()],
                        false,
                        true,
                    )?,
                    (None, step) => return Err(Refusal::unknown(step)),
                };
                quote!(#turns.fold(#start, #step))
            }
            _ => return Ok(None),
        }))
    }

    fn role_of_start(&self, so_far: &Pat, start: &Expr) -> Role {
        let is_array =
            matches!((untyped(so_far), start), (Pat::Ident(_), Expr::Array(_) | Expr::Repeat(_)));
        if is_array || self.role(start) == Role::List { Role::List } else { Role::Plain }
    }
}
