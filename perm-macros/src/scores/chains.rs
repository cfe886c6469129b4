//! Iterators up to their last adaptor.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprMethodCall};

use super::closures::Want;
use super::lifts::Use;
use super::stager::{Refusal, Role, Shape, Staged, Stager};
use super::text::text_of;
use crate::inspect::{is_one_of, without_parentheses};

const SOURCES: &[&str] = &[
    "iter",
    "iter_mut",
    "into_iter",
    "windows",
    "chunks",
    "chunks_exact",
    "chars",
    "bytes",
    "keys",
    "values",
];
const ADAPTORS: &[&str] = &[
    "map",
    "filter",
    "filter_map",
    "flat_map",
    "take_while",
    "scan",
    "enumerate",
    "zip",
    "chain",
    "skip",
    "take",
    "step_by",
    "rev",
    "cycle",
    "copied",
    "cloned",
];

pub struct Chain {
    /// The runtime's `Turns`.
    pub code: TokenStream,
    pub shape: Shape,
    /// Whether one of its closures assigns to a variable from outside.
    has_effects: bool,
}

impl Chain {
    /// Its code, for a use where the standard adaptors may run more or fewer turns than ours.
    pub fn settled(&self, code: &Expr) -> Staged {
        if self.has_effects {
            Err(Refusal::of(code, "assigns in a closure, and is then cut or reordered"))
        } else {
            Ok(self.code.clone())
        }
    }
}

impl Stager<'_> {
    pub fn is_iterator(&self, expr: &Expr) -> bool {
        match without_parentheses(expr) {
            Expr::Range(_) => true,
            Expr::MethodCall(call) => {
                is_one_of(&call.method, SOURCES)
                    || is_one_of(&call.method, ADAPTORS) && self.is_iterator(&call.receiver)
            }
            other => {
                self.local_of(other).is_some_and(|local| matches!(local.role, Role::Iterator(_)))
            }
        }
    }

    /// Anything that a `for` loop takes.
    pub fn source(&mut self, expr: &mut Expr) -> Staged<Chain> {
        let (tracer, code, is_iterator) = (self.tracer, text_of(expr), self.is_iterator(expr));
        let chain = |code, shape| Ok(Chain { code, shape, has_effects: false });
        let is_list =
            |stager: &Self, list: &Expr| matches!(stager.role(list), Role::Row | Role::List);
        let role_inside = |stager: &Self, list: &Expr| {
            if stager.role(list) == Role::List { Role::List } else { Role::Plain }
        };
        match (self.role(expr), &mut *expr) {
            (_, Expr::Paren(inner)) => return self.source(&mut inner.expr),
            (Role::Iterator(shape), Expr::Path(name)) => return chain(quote!(#name), shape),
            (_, Expr::MethodCall(call))
                if is_one_of(&call.method, &SOURCES[..6]) && is_list(self, &call.receiver) =>
            {
                let (name, role) = (call.method.to_string(), self.role(&call.receiver));
                let inside = role_inside(self, &call.receiver);
                let list = if name == "iter_mut" {
                    self.place(&mut call.receiver)?
                } else {
                    self.value(&mut call.receiver)?
                };
                return match call.args.first_mut() {
                    Some(size) => self.value(size).and_then(|size| {
                        chain(
                            quote!(#tracer.pieces(#list, #name, #size, #code)?),
                            Shape::Value(Box::new(role)),
                        )
                    }),
                    None => chain(
                        quote!(#tracer.elements(#list, #code)?),
                        Shape::Value(Box::new(inside)),
                    ),
                };
            }
            (_, Expr::MethodCall(call)) if is_iterator && is_one_of(&call.method, ADAPTORS) => {
                return self.adaptor(call);
            }
            (Role::Row | Role::List, list) => {
                let inside = role_inside(self, list);
                return self.value(list).and_then(|list| {
                    chain(quote!(#tracer.elements(#list, #code)?), Shape::Value(Box::new(inside)))
                });
            }
            _ => {}
        }
        let source = self.lift(expr, Use::Source).ok_or_else(|| Refusal::unknown(expr))?.expr;
        chain(quote!(#tracer.source(#tracer.live()?, #code, #source)), Shape::Held)
    }

    fn adaptor(&mut self, call: &mut ExprMethodCall) -> Staged<Chain> {
        let (whole, method, name) =
            (Expr::MethodCall(call.clone()), call.method.clone(), call.method.to_string());
        let inner = self.source(&mut call.receiver)?;
        let has_effects =
            inner.has_effects || call.args.iter().any(|argument| self.assigns_outside(argument));
        let is_in_step =
            is_one_of(&method, &["map", "filter", "filter_map", "enumerate", "copied", "cloned"]);
        let (turns, shape) =
            (if is_in_step { inner.code.clone() } else { inner.settled(&whole)? }, inner.shape);
        let pair = |a, b| Shape::Pair(Box::new([a, b]));
        if let ("scan", [start, Expr::Closure(step)]) =
            (&*name, &mut call.args.iter_mut().collect::<Vec<_>>()[..])
        {
            let (start, step) =
                (self.value(start)?, self.closure(step, &[Shape::plain(), shape], false, true)?);
            return Ok(Chain {
                code: quote!(#turns.scan(#start, #step)),
                shape: Shape::plain(),
                has_effects,
            });
        }
        let (code, shape) = match (&*name, call.args.first_mut()) {
            ("enumerate", None) => (quote!(#turns.enumerate()), pair(Shape::plain(), shape)),
            ("copied" | "cloned", None) if shape == Shape::Held => (quote!(#turns.cloned()), shape),
            ("copied" | "cloned", None) => (turns, shape),
            ("rev" | "cycle", None) => (quote!(#turns.#method()), shape),
            ("skip" | "take" | "step_by", Some(count)) => {
                let count = self.value(count)?;
                (quote!(#turns.thin(#name, #count)?), shape)
            }
            ("zip" | "chain", Some(other)) => {
                let other = self.source(other)?;
                let others = other.settled(&whole)?;
                match &*name {
                    "zip" => (quote!(#turns.zip(#others)), pair(shape, other.shape)),
                    _ if shape == other.shape => (quote!(#turns.chain(#others)), shape),
                    _ => (quote!(#turns.values().chain(#others.values())), Shape::plain()),
                }
            }
            ("filter" | "take_while" | "filter_map", Some(Expr::Closure(closure))) => {
                let closure = self.closure(
                    closure,
                    std::slice::from_ref(&shape),
                    name != "filter_map",
                    true,
                )?;
                (
                    quote!(#turns.#method(#closure)),
                    if name == "filter_map" { Shape::plain() } else { shape },
                )
            }
            ("map" | "flat_map", Some(Expr::Closure(closure))) if !has_effects || name == "map" => {
                let want = if name == "map" { Want::Element } else { Want::Turns };
                let (closure, shape) = self.closure_for(closure, &[shape], false, &want)?;
                (quote!(#turns.#method(#closure)), shape)
            }
            _ => return Err(Refusal::unknown(&whole)),
        };
        Ok(Chain { code, shape, has_effects })
    }
}
