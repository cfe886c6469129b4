//! Iterators up to their last adaptor, and the closures that they are given.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprClosure, ExprMethodCall};

use super::lifts::Use;
use super::patterns::{Binding, extends_a_temporary};
use super::stager::{Refusal, Role, Shape, Staged, Stager, before, own, some};
use super::text::text_of;
use crate::syntax::{Code, is_compound_assignment, is_one_of, root_of, without_parentheses};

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

/// What a closure is to give.
enum Want {
    Value { is_used: bool },
    Element,
    Turns,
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

    fn assigns_outside(&self, code: &Expr) -> bool {
        let is_outside =
            |place: &Expr| root_of(place).is_none_or(|root| self.local(root).is_some());
        code.has(|part| match part {
            Expr::Assign(assign) => is_outside(&assign.left),
            Expr::Binary(update) => is_compound_assignment(&update.op) && is_outside(&update.left),
            Expr::Reference(borrow) => borrow.mutability.is_some() && is_outside(&borrow.expr),
            Expr::MethodCall(call) => call.method == "iter_mut" && is_outside(&call.receiver),
            _ => false,
        })
    }

    /// A closure that gives a `Value`. `is_lent` says that it gets references to elements of these shapes.
    pub fn closure(
        &mut self,
        closure: &mut ExprClosure,
        shapes: &[Shape],
        is_lent: bool,
        is_used: bool,
    ) -> Staged {
        Ok(self.closure_for(closure, shapes, is_lent, &Want::Value { is_used })?.0)
    }

    fn closure_for(
        &mut self,
        closure: &mut ExprClosure,
        shapes: &[Shape],
        is_lent: bool,
        want: &Want,
    ) -> Staged<(TokenStream, Shape)> {
        // One that moves would assign to copies.
        if closure.inputs.len() != shapes.len()
            || closure.asyncness.is_some()
            || closure.capture.is_some() && self.assigns_outside(&closure.body)
        {
            return Err(Refusal::unknown(closure));
        }
        let (tracer, function) = (self.tracer, self.fresh("function"));
        let outer = (
            std::mem::replace(&mut self.function, function.clone()),
            std::mem::take(&mut self.loops),
        );
        let staged = self.scoped(|stager| {
            let (mut whole, mut shape) = (Binding::default(), Shape::plain());
            let parameters: Vec<_> = shapes.iter().map(|_| stager.fresh("element")).collect();
            for ((pattern, element), shape) in closure.inputs.iter().zip(&parameters).zip(shapes) {
                let Binding { declare, show, .. } =
                    stager.bind_element(pattern, element, shape, is_lent)?;
                whole.declare.extend(declare);
                whole.show.extend(show);
            }
            let is_straight = matches!(closure.output, syn::ReturnType::Default)
                && !closure.body.has(|part| matches!(part, Expr::Return(_) | Expr::Try(_)));
            let body = match want {
                Want::Element | Want::Turns if is_straight => {
                    stager.result(&mut closure.body, want, &mut shape)?
                }
                Want::Turns => return Err(Refusal::unknown(closure)),
                _ => {
                    let body = some(stager.body(
                        &mut closure.body,
                        !matches!(want, Want::Value { is_used: false }),
                    )?);
                    quote!(#tracer.call(&mut |#function| #body))
                }
            };
            before(&whole.show, &mut closure.body);
            let (declare, body) = (whole.declare, some(body));
            Ok((quote!(|#(#parameters),*| { #declare #body }), shape))
        });
        (self.function, self.loops) = outer;
        staged
    }

    /// What a `map` gives keeps its own type, as far as it is a function of one or two items.
    fn result(&mut self, expr: &mut Expr, want: &Want, shape: &mut Shape) -> Staged {
        let (tracer, whole, code) = (self.tracer, expr.clone(), text_of(expr));
        match (want, &mut *expr) {
            (_, Expr::Block(block))
                if block.label.is_none()
                    && matches!(block.block.stmts.last(), Some(syn::Stmt::Expr(_, None))) =>
            {
                self.block_with(&mut block.block, |stager, tail| {
                    stager.result(tail.expect("it has one"), want, shape)
                })
            }
            (Want::Turns, _) => {
                let chain = self.source(expr)?;
                let turns = chain.settled(&whole)?;
                *shape = chain.shape;
                Ok(quote!(#turns.all_turns()))
            }
            (_, Expr::Tuple(pair)) if pair.elems.len() == 2 => {
                let mut shapes = [Shape::plain(), Shape::plain()];
                let halves = pair
                    .elems
                    .iter_mut()
                    .zip(&mut shapes)
                    .map(|(half, shape)| self.result(half, want, shape));
                let halves = halves.collect::<Staged<Vec<_>>>()?;
                *shape = Shape::Pair(Box::new(shapes));
                Ok(quote!((#(#halves),*)))
            }
            _ => {
                let may_be_any = matches!(
                    whole,
                    Expr::Reference(_)
                        | Expr::Index(_)
                        | Expr::Field(_)
                        | Expr::Call(_)
                        | Expr::MethodCall(_)
                        | Expr::Path(_)
                        | Expr::Tuple(_)
                        | Expr::Unary(_)
                );
                let (role, value) = (self.role(expr), self.value(expr)?);
                let kept = self
                    .lift(&whole, Use::Kept)
                    .filter(|lift| may_be_any && !lift.has_slice && !extends_a_temporary(&whole));
                let Some(kept) = kept.filter(|_| role == Role::Plain) else {
                    *shape =
                        Shape::Value(Box::new(if role == Role::Row { role } else { Role::Plain }));
                    return Ok(value);
                };
                let (slot, result, copy) = (self.tie(expr), own("result"), &kept.expr);
                let (show, keep) = (self.never(quote!(#slot.is(&#result);)), some(&result));
                let cells = kept.closure(&quote!(let #result = #copy; #show #keep));
                *shape = Shape::Held;
                let hold = kept.within(&quote!(#tracer.hold_cells(#result, #code, #cells)));
                Ok(quote!(({ let #result = #value; #hold })))
            }
        }
    }
}
