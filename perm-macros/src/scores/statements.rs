//! Blocks, declarations and assignments.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Block, Expr, ExprCall, ExprClosure, ExprMethodCall, Ident, Pat, PatIdent, Stmt};

use super::bindings::{Pattern, PatternCode, Subject};
use super::collections::StoredList;
use super::fragments::Fragment;
use super::inputs::Usage;
use super::iterators::{Chain, Consumption, may_give_no_iterator};
use super::names::Names;
use super::patterns::check_constants;
use super::syntax::may_hold_closure;
use super::text::text_of;
use super::translator::{Elements, Local, Refusal, Role, Translated, Translator};
use crate::inspect::{untyped, variable};

impl Translator<'_> {
    pub fn block(&mut self, block: &Block, is_used: bool) -> Translated {
        self.block_with(block, |this, tail| match tail {
            Some(tail) => this.body(tail, is_used),
            None => Ok(this.constant("UNIT")),
        })
    }

    /// `end` translates the last expression, if there is one.
    pub fn block_with(
        &mut self,
        block: &Block,
        end: impl FnOnce(&mut Self, Option<&Expr>) -> Translated,
    ) -> Translated {
        self.scoped(|this| {
            let (statements, tail) = match &block.stmts[..] {
                [statements @ .., Stmt::Expr(tail, None)] => (statements, Some(tail)),
                statements => (statements, None),
            };
            let mut translated = TokenStream::new();
            for statement in statements {
                translated.extend(match statement {
                    Stmt::Local(local) => {
                        if local.init.as_ref().is_some_and(|init| init.diverge.is_some()) {
                            check_constants(&local.pat, block)?;
                        }
                        this.declaration(local)?
                    }
                    // This is a stray `;`.
                    Stmt::Expr(Expr::Verbatim(nothing), _) if nothing.is_empty() => continue,
                    Stmt::Expr(expr, _) => {
                        let value = this.body(expr, false)?;
                        quote!(let _ = #value;)
                    }
                    Stmt::Item(syn::Item::Const(constant)) if constant.ident != "_" => {
                        let name = &constant.ident;
                        quote!(#constant let _ = &#name;)
                    }
                    Stmt::Item(item) => {
                        return Err(Refusal::of(item, "is an item inside the closure"));
                    }
                    Stmt::Macro(call) => {
                        return Err(Refusal::of(call, "is a macro, which may do anything"));
                    }
                });
            }
            let end = end(this, tail)?;
            Ok(quote!(({ #translated #end })))
        })
    }

    /// The statements for a `let`.
    fn declaration(&mut self, local: &syn::Local) -> Translated {
        let tracer = &self.names.tracer;
        let Some(init) = &local.init else {
            // No row reads the variables before it has assigned them.
            let value = self.fresh("value");
            let unreachable = self.constant("UNREACHABLE");
            let pattern = Pattern::new(&local.pat, false);
            let PatternCode { prepare, declare, .. } =
                self.bind(pattern, &value, Subject::Value, &|_| Role::Plain)?;
            return Ok(quote!(let #value = #unreachable; #prepare #declare));
        };
        match (&local.pat, &*init.expr) {
            (Pat::Wild(_), Expr::Call(_) | Expr::MethodCall(_)) => {
                return Err(Refusal::of(&init.expr, "is there for its effect"));
            }
            (Pat::Ident(PatIdent { mutability: None, subpat: None, ident, .. }), initial)
                if init.diverge.is_none() =>
            {
                if self.is_iterator(initial) && !may_give_no_iterator(initial) {
                    return self.iterator_variable(ident, initial);
                }
                if let Expr::Closure(helper) = initial {
                    return self.helper_variable(local, ident, initial, helper);
                }
            }
            _ => {}
        }
        let mut roles = self.roles(&local.pat, &init.expr);
        let stored_list = self.scoped(|this| this.stored_list(&local.pat, &init.expr));
        let (setup, initial) = match (stored_list, variable(&local.pat)) {
            (Some(StoredList { setup, value, role }), Some(name)) => {
                roles = vec![(name.clone(), role)];
                (setup, value)
            }
            _ => (quote!(), self.value_to_keep(&init.expr)?),
        };
        let role = |name: &Ident| {
            let found = roles.iter().find(|(own, _)| own == name);
            found.map_or(Role::Plain, |(_, role)| role.clone())
        };
        let otherwise = init.diverge.as_ref().map(|(_, it)| self.control(it, false)).transpose()?;
        let value = self.fresh("value");
        let pattern = Pattern::new(&local.pat, otherwise.is_some());
        let PatternCode { test, prepare, declare } =
            self.bind(pattern, &value, Subject::Initial(&init.expr), &role)?;
        let code = text_of(&local.pat);
        let exit =
            otherwise.map(|otherwise| quote!(#tracer.unless(#test, #code, &mut || #otherwise);));
        Ok(quote!(#setup let #value = #initial; #exit #prepare #declare))
    }

    /// `let legs = p.windows(2)` becomes `let legs = tracer.pending(|| Some(tracer.pieces(..)?))`.
    fn iterator_variable(&mut self, name: &Ident, initial: &Expr) -> Translated {
        let Names { private, tracer, .. } = self.names;
        let chain = self.iterator(initial, Consumption::MayStop)?;
        let Chain { stores, setup, code, elements, .. } = chain.without_effects(initial)?;
        let role = Role::Iterator(Box::new(elements));
        self.locals.push(Local { name: name.clone(), is_mutable: false, is_item: false, role });
        Ok(
            quote!(#stores let #name = #tracer.pending(|| { #setup #private::Some(#code) }); let _ = &#name;),
        )
    }

    fn helper_variable(
        &mut self,
        local: &syn::Local,
        name: &Ident,
        initial: &Expr,
        helper: &ExprClosure,
    ) -> Translated {
        let Names { private, cell, .. } = self.names;
        // One that reads only what the whole closure captures is as good as a function, and stays
        // as it is for fragments to call.
        let is_like_function = helper.capture.is_none()
            && helper.inputs.iter().all(|input| matches!(input, Pat::Type(_)))
            && !self.mentions_locals(initial)
            && !may_hold_closure(&helper.body)
            && self.local(name).is_none();
        if is_like_function && let Some(fragment) = self.fragment(initial, Usage::Source) {
            let description = &fragment.description;
            // The helper does not run here, but the checks on the places that it names do.
            let description = quote!(#private::Fragment { is_harmless: true, ..#description });
            let checks =
                self.tabulate(&Fragment { description, ..fragment }, &quote!(#cell.give(0, &true)));
            let local = local.to_token_stream();
            return Ok(quote!(let _ = #checks; #local let _ = &#name;));
        }
        if self.assigns_outside(initial) {
            return Err(Refusal::of(initial, "is kept in a variable, and assigns"));
        }
        let helper = self.closure(helper, &vec![Elements::PLAIN; helper.inputs.len()], false)?;
        self.locals.push(Local {
            name: name.clone(),
            is_mutable: false,
            is_item: false,
            role: Role::Helper,
        });
        Ok(quote!(let #name = #helper; let _ = &#name;))
    }

    /// The roles of those variables of a `let` that are not plain.
    fn roles(&self, pattern: &Pat, initial: &Expr) -> Vec<(Ident, Role)> {
        match (untyped(pattern), initial) {
            (Pat::Tuple(patterns), Expr::Tuple(parts))
                if patterns.elems.len() == parts.elems.len() =>
            {
                let pairs = patterns.elems.iter().zip(&parts.elems);
                pairs.flat_map(|(pattern, part)| self.roles(pattern, part)).collect()
            }
            (Pat::Tuple(halves), Expr::MethodCall(split)) if split.method == "split_at" => {
                let role = self.role(&split.receiver).borrowed();
                let names = halves.elems.iter().filter_map(variable).filter(|_| role.is_list());
                names.map(|name| (name.clone(), role.clone())).collect()
            }
            (Pat::Ident(binding), Expr::Array(_) | Expr::Repeat(_))
                if binding.mutability.is_some() =>
            {
                vec![(binding.ident.clone(), Role::LIST)]
            }
            (Pat::Ident(binding), _) if self.role(initial).is_list() => {
                vec![(binding.ident.clone(), self.role(initial))]
            }
            // A helper that takes a list may well give one.
            (
                Pat::Ident(binding),
                Expr::Call(ExprCall { args, .. }) | Expr::MethodCall(ExprMethodCall { args, .. }),
            ) if args.iter().any(|argument| self.role(argument).is_list()) => {
                vec![(binding.ident.clone(), Role::LIST)]
            }
            _ => Vec::new(),
        }
    }
}
