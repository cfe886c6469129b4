//! The closures that iterators and `Option`s are given.

use super::lifts::Use;
use super::patterns::{Binding, extends_a_temporary};
use super::stager::{Refusal, Role, Shape, Staged, Stager, before, own, some};
use super::text::text_of;
use crate::inspect::{Code, is_compound_assignment, root_of};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprClosure};

/// What a closure is to give.
pub enum Want {
    Value { is_used: bool },
    Element,
    Turns,
}

impl Stager<'_> {
    pub fn assigns_outside(&self, code: &Expr) -> bool {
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

    pub fn closure_for(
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
    pub fn result(&mut self, expr: &mut Expr, want: &Want, shape: &mut Shape) -> Staged {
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
