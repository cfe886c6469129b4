//! Calls of the functions and methods that the runtime knows by name.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprMethodCall, Ident, parse_quote};

use super::stager::{Refusal, Role, Shape, Staged, Stager, own, some};
use super::{text::text_of, values::can_be_tied};
use crate::inspect::{NUMBERS, is_one_of, name_of};

const METHODS: &[&str] = &[
    "abs",
    "abs_diff",
    "ceil",
    "checked_add",
    "checked_mul",
    "checked_sub",
    "clamp",
    "count_ones",
    "count_zeros",
    "div_ceil",
    "expect",
    "floor",
    "is_multiple_of",
    "is_nan",
    "is_none",
    "is_some",
    "leading_zeros",
    "max",
    "min",
    "pow",
    "powi",
    "rem_euclid",
    "round",
    "saturating_add",
    "saturating_mul",
    "saturating_sub",
    "select",
    "signum",
    "sqrt",
    "then_some",
    "trailing_zeros",
    "unsigned_abs",
    "unwrap",
    "unwrap_or",
    "wrapping_add",
    "wrapping_mul",
    "wrapping_sub",
    "copied",
    "cloned",
];
const OF_LISTS: &[&str] = &["len", "contains", "clone", "to_vec", "split_at"];
const OF_OPTIONS: &[&str] = &["then", "map", "map_or", "and_then", "filter", "is_some_and"];
const COMPARISONS: [(&str, &str); 6] =
    [("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "=="), ("ne", "!=")];

/// The name in `f64::max` and its like.
pub fn number_method(function: &Expr) -> Option<&Ident> {
    let Expr::Path(path) = function else { return None };
    match path.path.segments.iter().collect::<Vec<_>>()[..] {
        [owner, name] if is_one_of(&owner.ident, NUMBERS) => Some(&name.ident),
        _ => None,
    }
}

impl Stager<'_> {
    pub fn call(&mut self, expr: &mut Expr) -> Staged<Option<TokenStream>> {
        let (private, tracer, whole, code) =
            (self.private, self.tracer, expr.clone(), text_of(expr));
        let Expr::Call(call) = expr else { return Ok(None) };
        let Expr::Path(callee) = (*call.func).clone() else { return Ok(None) };
        let (path, last) = (
            &callee.path.segments,
            callee.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default(),
        );
        if name_of(&call.func).is_some() && last == "Some" && call.args.len() == 1 {
            let value = self.value(&mut call.args[0])?;
            return Ok(Some(quote!((#value).some())));
        }
        if self.local_of(&call.func).is_some_and(|local| local.role == Role::Helper) {
            let arguments = self.values(&mut call.args)?;
            return Ok(Some(quote!(#callee(#(#arguments),*)?)));
        }
        let staged = match number_method(&call.func) {
            _ if !self.mentions_locals(&whole) || self.local_of(&call.func).is_some() => {
                return Ok(None);
            }
            Some(_) if last == "from" && call.args.len() == 1 => {
                let (to, value) = (&path[0].ident, self.value(&mut call.args[0])?);
                quote!(#tracer.cast(#value, #private::Slot::<#to>::NEW.number(), #code))
            }
            Some(name) if is_one_of(name, METHODS) => {
                let operands = self.values(&mut call.args)?;
                quote!(#tracer.apply(#last, &[#(#operands),*], #code))
            }
            // Only its type tells `std::cmp::max` from a function of the user's.
            None if ["min", "max"].contains(&&*last) && call.args.len() == 2 => {
                let operands = self.values(&mut call.args)?;
                *call.func = parse_quote!(&#callee);
                let slot = self.tie(&mut call.func);
                quote!((if #slot.is_standard(#last) { #tracer.apply(#last, &[#(#operands),*], #code) } else { #private::Value::opaque(#code) }))
            }
            _ => return Ok(None),
        };
        let slot = self.tie(expr);
        Ok(Some(self.or_whole(&whole, Some(&slot), staged)))
    }

    pub fn method(&mut self, expr: &mut Expr) -> Staged<Option<TokenStream>> {
        let (private, tracer, whole, code) =
            (self.private, self.tracer, expr.clone(), text_of(expr));
        let Expr::MethodCall(call) = expr else { return Ok(None) };
        let (name, result_type) = (call.method.to_string(), own("result_type"));
        let sign = COMPARISONS
            .iter()
            .find(|comparison| comparison.0 == name)
            .map(|comparison| comparison.1);
        let is_list = matches!(self.role(&call.receiver), Role::Row | Role::List);
        let staged = match (&*name, &mut *call.receiver) {
            ("into_lanes" | "into_plain", Expr::Call(convert)) if convert.args.len() == 1 => {
                self.value(&mut convert.args[0])?
            }
            (_, receiver) if self.is_iterator(receiver) => match self.end(call, &result_type)? {
                Some(staged) => staged,
                None => return Ok(None),
            },
            ("into", value) if call.args.is_empty() && can_be_tied(&whole) => {
                let value = self.value(value)?;
                quote!(#tracer.cast(#value, #result_type.number(), #code))
            }
            ("cast", value) if call.turbofish.is_some() => {
                let (value, to) =
                    (self.value(value)?, call.turbofish.as_ref().map(|types| &types.args));
                quote!(#tracer.cast(#value, #private::Slot::<#to>::NEW.number(), #code))
            }
            _ if is_one_of(&call.method, OF_OPTIONS)
                && matches!(call.args.last(), Some(Expr::Closure(_))) =>
            {
                self.of_option(call, &code)?
            }
            (_, receiver)
                if sign.is_some()
                    || is_one_of(&call.method, METHODS)
                    || is_list && is_one_of(&call.method, OF_LISTS) =>
            {
                let (operands, name) = (
                    self.values([receiver].into_iter().chain(&mut call.args))?,
                    sign.unwrap_or(&name),
                );
                quote!(#tracer.apply(#name, &[#(#operands),*], #code))
            }
            _ => return Ok(None),
        };
        if !can_be_tied(&whole) {
            return Ok(Some(staged));
        }
        let slot = self.tie(expr);
        let staged = self.or_whole(&whole, Some(&slot), staged);
        Ok(Some(quote!(({ let #result_type = #slot; #staged }))))
    }

    /// `then`, and the methods of an `Option` that take a closure.
    fn of_option(&mut self, call: &mut ExprMethodCall, code: &str) -> Staged {
        let (private, tracer, name) = (self.private, self.tracer, call.method.to_string());
        let [option, other, rows, result] =
            ["option", "other", "rows", "result"].map(|name| self.fresh(name));
        let receiver = self.value(&mut call.receiver)?;
        let mut arguments = call.args.iter_mut();
        let Some(Expr::Closure(closure)) = arguments.next_back() else {
            return Err(Refusal::unknown(&code));
        };
        let otherwise = match arguments.next() {
            Some(otherwise) => self.value(otherwise)?,
            None if name == "is_some_and" => quote!(#private::Value::boolean(false)),
            None => quote!(#private::Value::none()),
        };
        let (test, inside, shapes) = match &*name {
            "then" => (quote!(#option.to_value()), quote!(), vec![]),
            _ => (
                quote!(#tracer.apply("is_some", &[#option.to_value()], #code)),
                quote!(#tracer.apply("Some", &[#option.to_value()], #code)),
                vec![Shape::plain()],
            ),
        };
        let (closure, types) = (
            self.closure(closure, &shapes, false, true)?,
            shapes.iter().map(|_| quote!(#private::Value)),
        );
        let mapped = some(match &*name {
            "then" | "map" => quote!(#result.some()),
            "filter" => quote!(#tracer.apply("then_some", &[#result, #inside], #code)),
            _ => quote!(#result),
        });
        Ok(quote!(({
            let (#option, #other) = (#receiver, #otherwise);
            let [#rows, _] = #tracer.split(#test, #code);
            #tracer.select(#rows, #tracer.when(#rows, &mut || {
                let #result: &mut dyn ::core::ops::FnMut(#(#types)*) -> ::core::option::Option<#private::Value> = &mut #closure;
                let #result = #result(#inside)?;
                #mapped
            }), #other)
        })))
    }
}
