//! Blocks, declarations and assignments.

use super::lifts::Use;
use super::patterns::{Binding, Subject, extends_a_temporary};
use super::stager::{self, Refusal, Role, Shape, Staged, Stager, own, some, verbatim};
use super::text::text_of;
use crate::inspect::{name_of, untyped, variable};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Block, Expr, Ident, Local, Pat, Stmt};

impl Stager<'_> {
    pub fn block(&mut self, block: &mut Block, is_used: bool) -> Staged {
        let private = self.private;
        self.block_with(block, |stager, tail| match tail {
            Some(tail) => stager.body(tail, is_used),
            None => Ok(quote!(#private::Value::parts(&[]))),
        })
    }

    /// `end` stages the last expression, if there is one.
    pub fn block_with(
        &mut self,
        block: &mut Block,
        end: impl FnOnce(&mut Self, Option<&mut Expr>) -> Staged,
    ) -> Staged {
        self.scoped(|stager| {
            let (mut statements, mut staged) = (std::mem::take(&mut block.stmts), quote!());
            let mut tail = statements.pop_if(|last| matches!(last, Stmt::Expr(_, None)));
            for mut statement in statements {
                let mut show = quote!();
                staged.extend(match &mut statement {
                    Stmt::Local(local) => stager.declaration(local, &mut show)?,
                    Stmt::Expr(expr, _) => {
                        stager.body(expr, false).map(|staged| quote!(let _ = #staged;))?
                    }
                    Stmt::Macro(call) => {
                        stager.panic(&call.mac).map(|staged| quote!(let _ = #staged;))?
                    }
                    Stmt::Item(item) => {
                        return Err(Refusal::of(item, "is an item inside the closure"));
                    }
                });
                block.stmts.extend([statement, verbatim(&show)]);
            }
            let end = end(
                stager,
                tail.as_mut().and_then(|tail| {
                    if let Stmt::Expr(tail, _) = tail { Some(tail) } else { None }
                }),
            )?;
            block.stmts.extend(tail);
            Ok(quote!(({ #staged #end })))
        })
    }

    pub fn declaration(&mut self, local: &mut Local, show: &mut TokenStream) -> Staged {
        let (tracer, code, value) = (self.tracer, text_of(&local.pat), self.fresh("value"));
        let Some(init) = &mut local.init else { return Err(Refusal::unknown(local)) };
        if let (Some(name), Pat::Ident(syn::PatIdent { mutability: None, .. }), None) =
            (variable(&local.pat), &local.pat, &init.diverge)
        {
            if self.is_iterator(&init.expr) {
                let chain = self.source(&mut init.expr)?;
                let turns = chain.settled(&init.expr)?;
                self.locals.push(stager::Local {
                    name: name.clone(),
                    is_mutable: false,
                    role: Role::Iterator(chain.shape),
                });
                return Ok(quote!(let #name = #turns;));
            }
            // A helper that only reads what is outside is as good as a function.
            let is_helper = matches!(&*init.expr, Expr::Closure(helper) if helper.capture.is_none()
                && helper.inputs.iter().all(|input| matches!(input, Pat::Type(_))));
            if is_helper
                && !self.mentions_locals(&*init.expr)
                && self.local(name).is_none()
                && self.lift(&init.expr, Use::Read).is_some()
            {
                return Ok(local.to_token_stream());
            }
            if !self.assigns_outside(&init.expr)
                && let Expr::Closure(helper) = &mut *init.expr
            {
                let (private, shapes) = (self.private, vec![Shape::plain(); helper.inputs.len()]);
                let (helper, types) = (
                    self.closure(helper, &shapes, false, true)?,
                    shapes.iter().map(|_| quote!(#private::Value)),
                );
                self.locals.push(stager::Local {
                    name: name.clone(),
                    is_mutable: false,
                    role: Role::Helper,
                });
                return Ok(
                    quote!(let #name: &dyn ::core::ops::Fn(#(#types),*) -> ::core::option::Option<#private::Value> = &#helper;),
                );
            }
        }
        let (whole, roles) = ((*init.expr).clone(), self.roles(&local.pat, &init.expr));
        let staged = self.value(&mut init.expr)?;
        let otherwise = init
            .diverge
            .as_mut()
            .map(|(_, otherwise)| self.control(otherwise, false).map(some))
            .transpose()?;
        let role = |name: &Ident| {
            roles.iter().find(|role| role.0 == *name).map_or(Role::Plain, |role| role.1.clone())
        };
        let Binding { test, declare, show: shown } =
            self.bind(&local.pat, otherwise.is_some(), &value, Subject::Initial(&whole), &role)?;
        let exit = otherwise.map(
            |otherwise| quote!(#tracer.when(#tracer.split(#test, #code)[1], &mut || #otherwise);),
        );
        *show = shown;
        Ok(quote!(let #value = #staged; #exit #declare))
    }

    pub fn roles(&self, pattern: &Pat, init: &Expr) -> Vec<(Ident, Role)> {
        match (untyped(pattern), init) {
            (Pat::Tuple(patterns), Expr::Tuple(inits))
                if patterns.elems.len() == inits.elems.len() =>
            {
                patterns
                    .elems
                    .iter()
                    .zip(&inits.elems)
                    .flat_map(|(pattern, init)| self.roles(pattern, init))
                    .collect()
            }
            (Pat::Tuple(halves), Expr::MethodCall(split))
                if split.method == "split_at" && self.role(&split.receiver) == Role::Row =>
            {
                halves
                    .elems
                    .iter()
                    .filter_map(variable)
                    .map(|half| (half.clone(), Role::Row))
                    .collect()
            }
            (Pat::Ident(binding), Expr::Array(_) | Expr::Repeat(_))
                if binding.mutability.is_some() =>
            {
                vec![(binding.ident.clone(), Role::List)]
            }
            (Pat::Ident(binding), _) => match self.role(init) {
                role if role.is_code() => vec![],
                role => vec![(binding.ident.clone(), role)],
            },
            _ => vec![],
        }
    }

    pub fn assign(&mut self, left: &mut Expr, right: &mut Expr, code: &str) -> Staged {
        let (tracer, whole, value) = (self.tracer, right.clone(), self.fresh("value"));
        let (staged, new, slot) = (self.value(right)?, own("new"), own("slot"));
        let kept = self
            .lift(&whole, Use::Kept)
            .filter(|lift| !lift.has_slice && !extends_a_temporary(&whole));
        let store = match kept
            .filter(|_| name_of(left).is_some() && self.place(&mut left.clone()).is_ok())
        {
            Some(kept) => {
                let expr = &kept.expr;
                let cells = kept.closure(&some(quote!(#slot.like(#expr))));
                let hold = kept.within(&quote!(#tracer.hold_cells(#value, #code, #cells)));
                quote!({ let #slot = #left.slot(); let #new = #hold; #left.assign(#tracer, #new, #code) })
            }
            None => self.store(left, &quote!(#value), code)?,
        };
        Ok(quote!(({ let #value = #staged; #store })))
    }

    pub fn store(&mut self, left: &mut Expr, value: &TokenStream, code: &str) -> Staged {
        let (private, tracer) = (self.private, self.tracer);
        match left {
            Expr::Infer(_) => Ok(quote!(#private::Value::NEVER)),
            Expr::Tuple(places) => {
                let part = |at: usize| quote!(#tracer.part(#value.to_value(), #at as isize, #code));
                let stores = places
                    .elems
                    .iter_mut()
                    .enumerate()
                    .map(|(at, place)| self.store(place, &part(at), code));
                let stores = stores.collect::<Staged<Vec<_>>>()?;
                Ok(quote!({ #(#stores;)* #private::Value::NEVER }))
            }
            _ => {
                // A name may hold a `&mut`, which this would not write through but replace.
                let place = if name_of(left).is_some() {
                    self.place(left).map(|_| quote!(#left.whole()))?
                } else {
                    self.place(left)?
                };
                Ok(quote!(#tracer.store(&#place, #value, #code)))
            }
        }
    }
}
