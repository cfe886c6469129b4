//! `if` and `match`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Arm, Block, Expr, ExprIf, ExprLet, ExprMatch, Ident, Pat, PatIdent};

use super::bindings::{Pattern, PatternCode, Subject, shadows};
use super::patterns::check_constants;
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::{chained_conditions, words_of};
use super::text::source_of;
use super::translator::{Role, Translator};
use crate::inspect::{Code, alike};

impl Translator<'_> {
    /// `if c { a } else { b }` becomes `tracer.branch(c, "c", &mut || a, &mut || b)`.
    pub fn branch(&mut self, branch: &ExprIf, is_used: bool) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(&branch.cond);
        let otherwise = match &branch.else_branch {
            Some((_, otherwise)) => self.control(otherwise, is_used)?,
            None => self.constant("UNIT"),
        };
        let conditions = chained_conditions(&branch.cond);
        if let [condition] = conditions[..]
            && !matches!(condition, Expr::Let(_))
        {
            let condition = self.value(condition)?;
            let then = self.block(&branch.then_branch, is_used)?;
            return Ok(
                quote!(#tracer.branch(#condition, #code, &mut || #then, &mut || #otherwise)),
            );
        }
        if let [Expr::Let(test)] = conditions[..] {
            let then = &mut |this: &mut Self| this.block(&branch.then_branch, is_used);
            return self.if_let(test, &branch.then_branch, then, &otherwise);
        }
        // The rows that meet all conditions leave a block, and the others go on to the `else`.
        let exit = self.fresh("exit");
        let then = self.if_all(&conditions, &branch.then_branch, &mut |this| {
            let then = this.block(&branch.then_branch, is_used)?;
            Ok(quote!(#tracer.leave(#exit, #then)))
        })?;
        Ok(quote!(#tracer.block(&mut |#exit| { let _ = #then; #otherwise })))
    }

    /// Code that runs what `then` gives in the rows that meet some conditions, which may be `let`s.
    /// `scope` is the block that sees their variables.
    pub fn if_all(
        &mut self,
        conditions: &[&Expr],
        scope: &Block,
        then: &mut dyn FnMut(&mut Self) -> Translated,
    ) -> Translated {
        let tracer = &self.names.tracer;
        let unit = self.constant("UNIT");
        let Some((&first, rest)) = conditions.split_first() else { return then(self) };
        let Expr::Let(test) = first else {
            let code = source_of(first);
            let condition = self.value(first)?;
            let rest = self.if_all(rest, scope, then)?;
            return Ok(quote!(#tracer.branch(#condition, #code, &mut || #rest, &mut || #unit)));
        };
        // The variables tell their types at the start of the scope, where none must be shadowed.
        let names = test.pat.bindings();
        let is_repeated =
            |later: &PatIdent| names.iter().any(|own| alike(&own.ident, &later.ident));
        if rest.iter().any(|later| later.bindings().iter().any(is_repeated)) {
            return Err(Refusal::unknown(first));
        }
        rest.iter().try_for_each(|&later| check_constants(&test.pat, later))?;
        self.if_let(test, scope, &mut |this| this.if_all(rest, scope, then), &unit)
    }

    fn if_let(
        &mut self,
        test: &ExprLet,
        scope: &Block,
        then: &mut dyn FnMut(&mut Self) -> Translated,
        otherwise: &TokenStream,
    ) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(test);
        check_constants(&test.pat, scope)?;
        let subject = self.value(&test.expr)?;
        let value = self.fresh("value");
        let pattern = Pattern::new(&test.pat, true);
        let shadows = shadows(pattern, scope);
        self.scoped(|this| {
            let PatternCode { test, prepare, declare } =
                this.bind(pattern, &value, Subject::Matched(&test.expr), &|_| Role::Plain)?;
            let then = then(this)?;
            let then = quote!({ #prepare { #shadows #declare #then } });
            Ok(quote!(({
                let #value = #subject;
                #tracer.branch(#test, #code, &mut || #then, &mut || #otherwise)
            })))
        })
    }

    /// Each arm takes its rows out of a block. `match a { 0 => b, _ => c }` becomes
    ///
    /// ```text
    /// tracer.block(&mut |exit| {
    ///     tracer.when(tracer.is_between(a, 0, 0, ..), .., &mut || tracer.leave(exit, b));
    ///     tracer.when(Value::TRUE, .., &mut || tracer.leave(exit, c));
    ///     Value::UNREACHABLE
    /// })
    /// ```
    pub fn choice(&mut self, choice: &ExprMatch, is_used: bool) -> Translated {
        let tracer = &self.names.tracer;
        let subject = self.value(&choice.expr)?;
        let value = self.fresh("value");
        let exit = self.fresh("exit");
        let mut arms = TokenStream::new();
        for arm in &choice.arms {
            arms.extend(self.scoped(|this| this.arm(choice, arm, [&value, &exit], is_used))?);
        }
        let unreachable = self.constant("UNREACHABLE");
        Ok(quote!(({ let #value = #subject; #tracer.block(&mut |#exit| { #arms #unreachable }) })))
    }

    fn arm(
        &mut self,
        choice: &ExprMatch,
        arm: &Arm,
        [value, exit]: [&Ident; 2],
        is_used: bool,
    ) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(&choice.expr);
        check_constants(&arm.pat, arm)?;
        let pattern = Pattern::new(&arm.pat, true);
        let PatternCode { mut test, prepare, declare } =
            self.bind(pattern, value, Subject::Matched(&choice.expr), &|_| Role::Plain)?;
        // The rows that come to the last arm have no other to take.
        if choice.arms.last().is_some_and(|last| std::ptr::eq(last, arm)) {
            test = self.constant("TRUE");
        }
        let body = self.body(&arm.body, is_used)?;
        let mut then = quote!(#tracer.leave(#exit, #body));
        if let Pat::Guard(guarded) = &arm.pat {
            // A guard runs again for each further alternative of its pattern that matches.
            if self.assigns_outside(&guarded.guard)
                && words_of(&guarded.pat).iter().any(|word| word == "|")
            {
                return Err(Refusal::of(&guarded.guard, Cause::HiddenAssignment));
            }
            let guard = self.value(&guarded.guard)?;
            let unit = self.constant("UNIT");
            then = quote!(#tracer.when(#guard, #code, &mut || #then); #unit);
        }
        let shadows = shadows(pattern, arm);
        Ok(quote!(#tracer.when(#test, #code, &mut || { #prepare { #shadows #declare #then } });))
    }
}
