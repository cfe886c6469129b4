//! Calls of the functions and methods that the tracer knows.
//!
//! `a.min(b)` becomes `tracer.method(StandardMethod::Min, &[a, b], ..)`. The tracer refuses that unless the
//! receiver has a type whose `min` is the standard one, and a table of the call then stands in.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprCall, ExprClosure, ExprMethodCall, Ident};

use super::desugar::as_vec_function;
use super::methods::{Family, is_in, variant_in};
use super::names::Names;
use super::refusal::{Refusal, Translated};
use super::syntax::constructed_collection;
use super::text::{Source, source_of};
use super::translator::{Elements, Role, Translator};
use crate::inspect::{as_power, name_of, number_method};

impl Translator<'_> {
    pub fn call(&mut self, whole: &Expr, call: &ExprCall) -> Translated<Option<TokenStream>> {
        let tracer = &self.names.tracer;
        let code = source_of(whole);
        let arguments: Vec<&Expr> = call.args.iter().collect();
        let Expr::Path(callee) = &*call.func else { return Ok(None) };
        if let Some(local) = self.local_of(&call.func) {
            if !matches!(local.role, Role::Helper) {
                return Ok(None);
            }
            let arguments = self.values(arguments)?;
            let only_reads = !self.assigns_outside(whole);
            return Ok(Some(
                quote!(#tracer.reading_if(#only_reads, &mut || #callee(#(#arguments),*))),
            ));
        }
        let name = &callee.path.segments.last().expect("a path has a segment").ident;
        let steps = match (as_vec_function(call), number_method(&call.func), &arguments[..]) {
            (Some(_), _, [array]) => return self.value(array).map(Some),
            (Some(_), _, [element, len]) => {
                let element = self.value(element)?;
                let len = self.value(len)?;
                return Ok(Some(quote!(#tracer.array(#tracer.cloned(#element), #len, #code))));
            }
            (_, _, [payload]) if name_of(&call.func).is_some() && name == "Some" => {
                let payload = self.value(payload)?;
                return Ok(Some(quote!(#tracer.some(#payload))));
            }
            _ if constructed_collection(call).is_some() => self.constructor(whole, call)?,
            _ if !self.mentions_locals(whole) => return Ok(None),
            (_, Some(_), [value]) if name == "from" => self.conversion(whole, value)?,
            (_, Some(_), _) => match variant_in(name, Family::OfValues) {
                Some(method) => return self.modelled(whole, &method, &arguments).map(Some),
                None => return self.float_function(whole, name, &arguments),
            },
            // Only its type tells `std::cmp::max` from a function of the user's.
            (_, None, [_, _]) if name == "min" || name == "max" => {
                let witness = self.witnesses.of(&call.func);
                let text = name.to_string();
                let method = variant_in(name, Family::OfValues).expect("both are listed");
                let steps = self.method(&method, &arguments, None, &code)?;
                quote!((if #witness.is_from_cmp(#text) { #steps } else { #tracer.cannot_follow(#code) }))
            }
            _ => return Ok(self.function_call(whole, call, true)),
        };
        Ok(Some(self.or_table(whole, steps)))
    }

    pub fn method_call(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
    ) -> Translated<Option<TokenStream>> {
        let operands: Vec<&Expr> = [&*call.receiver].into_iter().chain(&call.args).collect();
        if !self.mentions_locals(whole) && call.method != "collect" {
            return Ok(None);
        }
        if let Some(mutation) = self.mutation(whole, call)? {
            return Ok(Some(mutation));
        }
        if self.is_changing_struct(&call.receiver) {
            return Ok(self.helper_method(whole, call, true));
        }
        if let Some(method) = variant_in(&call.method, Family::OfCollections)
            .filter(|_| !self.is_iterator(&call.receiver))
        {
            if self.role(&call.receiver).is_list() {
                return self.modelled(whole, &method, &operands).map(Some);
            }
            if let Some(is_member) = self.is_member(&call.receiver) {
                let steps = self.modelled(whole, &method, &operands)?;
                let other =
                    self.helper_method(whole, call, true).or_else(|| self.table_of(whole, false));
                let other = other.unwrap_or_else(|| Refusal::unknown(whole).as_value(self.names));
                return Ok(Some(quote!((if #is_member { #steps } else { #other }))));
            }
        }
        let steps = match call.args.last() {
            _ if self.is_iterator(&call.receiver) => self.consumer(whole, call)?,
            None if call.method == "into" => Some(self.conversion(whole, &call.receiver)?),
            Some(Expr::Closure(closure)) if is_in(&call.method, &[Family::TakesClosure]) => {
                self.with_closure(call, closure)?.map(|steps| self.if_standard_call(call, steps))
            }
            _ => {
                return match variant_in(&call.method, Family::OfValues) {
                    Some(method) => self.modelled(whole, &method, &operands).map(Some),
                    None => Ok(self
                        .float_function(whole, &call.method, &operands)?
                        .or_else(|| self.helper_method(whole, call, true))),
                };
            }
        };
        Ok(steps.map(|steps| self.or_table(whole, steps)))
    }

    /// `exp` and its like. Gives `None` for any other name.
    fn float_function(
        &mut self,
        whole: &Expr,
        name: &Ident,
        operands: &[&Expr],
    ) -> Translated<Option<TokenStream>> {
        let Names { private, tracer, .. } = self.names;
        let function = variant_in(name, Family::FloatFunction);
        let Some(function) = function.filter(|_| !self.assigns_outside(whole)) else {
            return Ok(None);
        };
        let code = source_of(whole);
        let operands = self.values(operands.iter().copied())?;
        let steps = quote!(#tracer.float_function(#private::FloatFunction::#function, &[#(#operands),*], #code));
        let steps = self.if_standard(whole, steps);
        Ok(Some(self.or_table(whole, steps)))
    }

    /// A standard method, with a table to fall back on.
    fn modelled(&mut self, whole: &Expr, method: &Ident, operands: &[&Expr]) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(whole);
        let key = if let Expr::MethodCall(call) = whole { self.key_argument(call)? } else { None };
        let mut steps = self.method(method, operands, key, &code)?;
        if let (true, &[list, wanted]) = (method == "Contains", operands)
            && let Some(by_elements) = self.has_element(list, wanted, &code)
        {
            steps = quote!(#tracer.or_table(&mut || #steps, &mut || #by_elements));
        }
        let steps = self.if_standard(whole, steps);
        let value = self.or_table(whole, steps);
        let Some(operands) = as_power(whole).filter(|[base, _]| self.may_be_constant(base)) else {
            return Ok(value);
        };
        // The operands are traced twice, so they must only read.
        if operands.iter().any(|operand| self.assigns_outside(operand)) {
            return Err(Refusal::unknown(whole));
        }
        let operands = self.values(operands)?;
        Ok(quote!(({ #tracer.check_constant_power(#(#operands,)* #code); #value })))
    }

    /// `key` stands for the first argument, if there is one.
    fn method(
        &mut self,
        method: &Ident,
        operands: &[&Expr],
        key: Option<TokenStream>,
        code: &Source,
    ) -> Translated {
        let Names { private, tracer, .. } = self.names;
        let mut values = self.values(operands.iter().copied())?;
        if let Some(key) = key {
            values[1] = key;
        }
        // Rust reads a receiver that is a `&mut` before the arguments, and the tracer would do so after them.
        if operands.iter().skip(1).any(|argument| self.writes_through_reference(argument)) {
            let receiver = &values[0];
            values[0] = quote!(#tracer.shared(#receiver));
        }
        Ok(quote!(#tracer.method(#private::StandardMethod::#method, &[#(#values),*], #code)))
    }

    /// Whether an argument may assign. One that is only a `&mut` does not.
    fn writes_through_reference(&self, argument: &Expr) -> bool {
        !matches!(argument, Expr::Reference(_)) && self.assigns_outside(argument)
    }

    /// `u32::from(a)` or `a.into()`. Between primitive types those do what `as` does.
    fn conversion(&mut self, whole: &Expr, value: &Expr) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(whole);
        let value = self.value(value)?;
        let witness = self.witnesses.of(whole);
        Ok(quote!(#tracer.cast(#value, #witness.number(), #code)))
    }

    /// `a.map(|x| ..)` becomes `tracer.map_or(a, tracer.none(), .., &mut |x| tracer.some(..))`.
    fn with_closure(
        &mut self,
        call: &ExprMethodCall,
        closure: &ExprClosure,
    ) -> Translated<Option<TokenStream>> {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(call);
        let receiver = self.value(&call.receiver)?;
        let name = call.method.to_string();
        if call.args.len() != 1 + usize::from(name == "map_or") {
            return Ok(None);
        }
        let none = quote!(#tracer.none());
        if name == "then" {
            let closure = self.closure(closure, &[], false)?;
            let some = quote!(#tracer.some((#closure)()));
            return Ok(Some(
                quote!(#tracer.branch(#receiver, #code, &mut || #some, &mut || #none)),
            ));
        }
        let otherwise = match &*name {
            "map_or" => self.value(&call.args[0])?,
            "is_some_and" => self.constant("FALSE"),
            _ => none,
        };
        let payload = self.fresh("payload");
        // The value of a map may be a list.
        let is_in_map = matches!(&*call.receiver, Expr::MethodCall(get) if get.method == "get"
            && self.role(&get.receiver).as_list().is_some_and(|list| list.keys.is_some()));
        let role = if is_in_map { Role::LIST } else { Role::Plain };
        let closure = self.closure(closure, &[Elements::Values(role)], name == "filter")?;
        let result = quote!((#closure)(#payload));
        let result = match &*name {
            "map" => quote!(#tracer.some(#result)),
            "filter" => {
                quote!(#tracer.method(#private::StandardMethod::ThenSome, &[#result, #payload], #code))
            }
            _ => result,
        };
        Ok(Some(quote!(#tracer.map_or(#receiver, #otherwise, #code, &mut |#payload| #result))))
    }
}
