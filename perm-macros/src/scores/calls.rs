//! Calls of the functions and methods that the tracer knows.
//!
//! `a.min(b)` becomes `tracer.method(StandardMethod::Min, &[a, b], ..)`. The tracer refuses that unless the
//! receiver has a type whose `min` is the standard one, and a table of the call then stands in.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprCall, ExprClosure, ExprMethodCall, Ident};

use super::desugar::as_vec_function;
use super::names::{Names, variant_of};
use super::syntax::constructed_collection;
use super::text::text_of;
use super::translator::{Elements, Refusal, Role, Translated, Translator};
use crate::inspect::{as_power, is_one_of, name_of, number_method};

/// The methods of numbers and `Option`s that are variants of the runtime's `StandardMethod`.
const METHODS: &str = "abs abs_diff ceil checked_add checked_mul checked_sub clamp cloned copied \
    count_ones count_zeros div_ceil expect floor is_multiple_of is_nan is_none is_some \
    leading_zeros max min pow powi rem_euclid round saturating_add saturating_mul saturating_sub \
    signum sqrt then_some trailing_zeros unsigned_abs unwrap unwrap_or wrapping_add wrapping_mul \
    wrapping_sub";

/// Those that are variants of its `FloatFunction`.
const FLOAT_FUNCTIONS: &str = "atan atan2 cbrt cos exp exp2 hypot ln log10 log2 powf sin tan tanh";

/// Those of lists.
const LIST_METHODS: &str = "clone contains first get is_empty last len split_at to_vec";

/// `then`, and the methods of an `Option` that take a closure.
const TAKE_CLOSURES: &[&str] = &["then", "map", "map_or", "and_then", "filter", "is_some_and"];

/// The variant for a method, if that is in a list.
fn variant(method: &Ident, list: &str) -> Option<Ident> {
    list.split_whitespace().any(|name| method == name).then(|| variant_of(method))
}

impl Translator<'_> {
    pub fn call(&mut self, whole: &Expr, call: &ExprCall) -> Translated<Option<TokenStream>> {
        let tracer = &self.names.tracer;
        let code = text_of(whole);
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
                return Ok(Some(quote!(#tracer.array(#element, #len, #code))));
            }
            (_, _, [payload]) if name_of(&call.func).is_some() && name == "Some" => {
                let payload = self.value(payload)?;
                return Ok(Some(quote!(#tracer.some(#payload))));
            }
            _ if constructed_collection(call).is_some() => self.constructor(whole, call)?,
            _ if !self.mentions_locals(whole) => return Ok(None),
            (_, Some(_), [value]) if name == "from" => self.conversion(whole, value)?,
            (_, Some(_), _) => match variant(name, METHODS) {
                Some(method) => return self.modelled(whole, &method, &arguments).map(Some),
                None => return self.float_function(whole, name, &arguments),
            },
            // Only its type tells `std::cmp::max` from a function of the user's.
            (_, None, [_, _]) if name == "min" || name == "max" => {
                let witness = self.witnesses.of(&call.func);
                let text = name.to_string();
                let method = variant(name, METHODS).expect("both are listed");
                let steps = self.method(&method, &arguments, &code)?;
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
        if let Some(mutation) = self.mutation(call)? {
            return Ok(Some(mutation));
        }
        let steps = match call.args.last() {
            _ if self.is_iterator(&call.receiver) => self.consumer(whole, call)?,
            None if call.method == "into" => Some(self.conversion(whole, &call.receiver)?),
            Some(Expr::Closure(closure)) if is_one_of(&call.method, TAKE_CLOSURES) => {
                self.with_closure(call, closure)?.map(|steps| self.if_standard_call(call, steps))
            }
            _ => {
                let is_list = self.role(&call.receiver).is_list();
                let of_list = variant(&call.method, LIST_METHODS).filter(|_| is_list);
                return match of_list.or_else(|| variant(&call.method, METHODS)) {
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
        let function = variant(name, FLOAT_FUNCTIONS);
        let Some(function) = function.filter(|_| !self.assigns_outside(whole)) else {
            return Ok(None);
        };
        let code = text_of(whole);
        let operands = self.values(operands.iter().copied())?;
        let steps = quote!(#tracer.float_function(#private::FloatFunction::#function, &[#(#operands),*], #code));
        let steps = self.if_standard(whole, steps);
        Ok(Some(self.or_table(whole, steps)))
    }

    /// A standard method, with a table to fall back on.
    fn modelled(&mut self, whole: &Expr, method: &Ident, operands: &[&Expr]) -> Translated {
        let tracer = &self.names.tracer;
        let code = text_of(whole);
        let steps = self.method(method, operands, &code)?;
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

    fn method(&mut self, method: &Ident, operands: &[&Expr], code: &str) -> Translated {
        let Names { private, tracer, .. } = self.names;
        // A receiver that is a `&mut` is read after the arguments, where Rust reads it before.
        if operands.iter().skip(1).any(|argument| self.writes_through_reference(argument)) {
            return Err(Refusal::unknown(operands[0]));
        }
        let operands = self.values(operands.iter().copied())?;
        Ok(quote!(#tracer.method(#private::StandardMethod::#method, &[#(#operands),*], #code)))
    }

    /// Whether an argument may assign. One that is only a `&mut` does not.
    fn writes_through_reference(&self, argument: &Expr) -> bool {
        !matches!(argument, Expr::Reference(_)) && self.assigns_outside(argument)
    }

    /// `u32::from(a)` or `a.into()`. Between primitive types those do what `as` does.
    fn conversion(&mut self, whole: &Expr, value: &Expr) -> Translated {
        let tracer = &self.names.tracer;
        let code = text_of(whole);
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
        let code = text_of(call);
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
        let closure = self.closure(closure, &[Elements::PLAIN], name == "filter")?;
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
