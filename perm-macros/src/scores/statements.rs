//! Blocks, declarations and assignments.

use quote::quote;
use syn::{Block, Expr, ExprCall, ExprMethodCall, Ident, Item, Pat, PatIdent, Stmt};

use super::bindings::{Pattern, PatternCode, Subject};
use super::collections::StoredList;
use super::desugar::{panics, prints};
use super::iterators::{Chain, Consumption, may_give_no_iterator};
use super::names::Names;
use super::patterns::check_constants;
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::{may_hold_closure, named_fields};
use super::text::source_of;
use super::translator::{Local, Role, Translator};
use super::uses::{Guess, guess};
use crate::inspect::{Code, is_named, untyped, variable};

impl Translator<'_> {
    pub fn block(&mut self, block: &Block, is_used: bool) -> Translated {
        self.block_with(block, |this, tail| match tail {
            Some(tail) => {
                Ok(this.body(tail, is_used).unwrap_or_else(|refusal| refusal.as_value(this.names)))
            }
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
            let tracer = &this.names.tracer;
            let mut translated = this.nested_functions(block)?;
            // What these declare is seen by the whole block, so the rest of that means nothing without them.
            statements.iter().try_for_each(check_declarations)?;
            for statement in statements {
                let known = this.locals.len();
                let code = this.statement(statement, block).or_else(|refusal| {
                    this.locals.truncate(known);
                    this.refused(statement, refusal)
                })?;
                translated.extend(quote!(#code #tracer.end_statement();));
            }
            let end = end(this, tail)?;
            Ok(quote!(({ #translated #end })))
        })
    }

    fn statement(&mut self, statement: &Stmt, block: &Block) -> Translated {
        Ok(match statement {
            Stmt::Local(local) => {
                if local.init.as_ref().is_some_and(|init| init.diverge.is_some()) {
                    check_constants(&local.pat, block)?;
                }
                self.declaration(local, block)?
            }
            // This is a stray `;`.
            Stmt::Expr(Expr::Verbatim(nothing), _) if nothing.is_empty() => quote!(),
            Stmt::Expr(expr, _) => {
                let value = self.body(expr, false)?;
                quote!(let _ = #value;)
            }
            Stmt::Item(Item::Const(constant)) => {
                let name = &constant.ident;
                quote!(#constant let _ = &#name;)
            }
            Stmt::Item(Item::Use(import)) => quote!(#[allow(unused_imports)] #import),
            Stmt::Item(_) | Stmt::Macro(_) => quote!(),
        })
    }

    /// What stands for a statement that has no translation, so that the rows which do not come to it can go on.
    fn refused(&mut self, statement: &Stmt, refusal: Refusal) -> Translated {
        let value = refusal.as_value(self.names);
        let variables = match statement {
            // No fragment can take a closure, and a name that may be a constant must not be declared.
            Stmt::Local(local)
                if local
                    .init
                    .as_ref()
                    .is_some_and(|it| it.diverge.is_some() || may_hold_closure(&it.expr)) =>
            {
                return Err(refusal);
            }
            Stmt::Local(local) => self.unassigned(&local.pat).map_err(|_| refusal)?,
            _ => quote!(),
        };
        Ok(quote!(let _ = #value; #variables))
    }

    /// Declares variables that no row reads before it has assigned them.
    fn unassigned(&mut self, pattern: &Pat) -> Translated {
        let (value, unreachable) = (self.fresh("value"), self.constant("UNREACHABLE"));
        let PatternCode { prepare, declare, .. } =
            self.bind(Pattern::new(pattern, false), &value, Subject::Value, &|_| Role::Plain)?;
        Ok(quote!(let #value = #unreachable; let _ = #value; #prepare #declare))
    }

    /// The statements for a `let`.
    fn declaration(&mut self, local: &syn::Local, scope: &Block) -> Translated {
        let tracer = &self.names.tracer;
        let Some(init) = &local.init else { return self.unassigned(&local.pat) };
        match (&local.pat, &*init.expr) {
            (Pat::Wild(_), Expr::Call(_) | Expr::MethodCall(_)) => {
                return Err(Refusal::of(&init.expr, Cause::Effect));
            }
            (Pat::Ident(PatIdent { mutability: None, subpat: None, ident, .. }), initial)
                if init.diverge.is_none() =>
            {
                if self.is_iterator(initial) && !may_give_no_iterator(initial) {
                    return self.iterator_variable(ident, initial);
                }
                if let Expr::Closure(helper) = initial {
                    return self.closure_variable(local, ident, initial, helper);
                }
            }
            _ => {}
        }
        let mut roles = self.roles(&local.pat, &init.expr);
        let stored_list = self.scoped(|this| {
            this.keyed_variable(&local.pat, &init.expr)
                .or_else(|| this.stored_list(&local.pat, &init.expr))
        });
        let is_unknown = !self.role(&init.expr).is_list()
            && init.diverge.is_none()
            && !may_hold_closure(&init.expr);
        let guess = match untyped(&local.pat) {
            Pat::Ident(PatIdent { mutability: Some(_), by_ref: None, ident, .. }) if is_unknown => {
                guess(ident, &init.expr, scope)
            }
            _ => Guess::Other,
        };
        let (setup, initial) = match (stored_list, variable(&local.pat), guess) {
            (Some(StoredList { setup, value, role }), Some(name), _) => {
                roles = vec![(name.clone(), role)];
                (setup, value)
            }
            // A helper that takes a list may give one, whatever its name.
            (_, Some(name), Guess::Struct)
                if roles.is_empty()
                    || scope
                        .has(|part| named_fields(part).is_some_and(|it| is_named(it.0, name))) =>
            {
                return self.struct_variable(name, &init.expr);
            }
            (_, Some(name), Guess::Collection) => {
                roles = vec![(name.clone(), Role::LIST)];
                (quote!(), self.value_or_data(&init.expr)?)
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
        let code = source_of(&local.pat);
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

/// Refuses a statement that may declare something which the traced closure would lack.
fn check_declarations(statement: &Stmt) -> Translated<()> {
    match statement {
        Stmt::Item(Item::Const(constant)) if constant.ident != "_" => Ok(()),
        Stmt::Item(Item::Fn(_) | Item::Use(_)) => Ok(()),
        Stmt::Item(item) => Err(Refusal::of(item, Cause::Item)),
        Stmt::Expr(Expr::Macro(call), _) if panics(&call.mac) || prints(&call.mac) => Ok(()),
        Stmt::Expr(Expr::Macro(_), _) | Stmt::Macro(_) => Err(Refusal::of(statement, Cause::Macro)),
        Stmt::Expr(..) | Stmt::Local(_) => Ok(()),
    }
}
