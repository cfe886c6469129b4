//! `if` and `match`.

use super::patterns::{Binding, Subject};
use super::stager::{self, Role, Staged, Stager, before, some, verbatim};
use super::text::text_of;
use quote::quote;
use syn::{Expr, ExprIf, ExprMatch, Pat};

impl Stager<'_> {
    pub fn branch(&mut self, branch: &mut ExprIf, is_used: bool) -> Staged {
        let (private, tracer, code) = (self.private, self.tracer, text_of(&branch.cond));
        let [value, yes, no] = ["value", "yes", "no"].map(|name| self.fresh(name));
        let (subject, test, then) = self.scoped(|stager| {
            let Expr::Let(test) = &mut *branch.cond else {
                return Ok((
                    quote!(),
                    stager.value(&mut branch.cond)?,
                    some(stager.block(&mut branch.then_branch, is_used)?),
                ));
            };
            let whole = (*test.expr).clone();
            let subject = stager.value(&mut test.expr)?;
            let Binding { test, declare, show } =
                stager.bind(&test.pat, true, &value, Subject::Matched(&whole), &|_| Role::Plain)?;
            let then = some(stager.block(&mut branch.then_branch, is_used)?);
            branch.then_branch.stmts.insert(0, verbatim(&show));
            Ok((quote!(let #value = #subject;), test, quote!({ #declare #then })))
        })?;
        let otherwise = some(match &mut branch.else_branch {
            Some((_, otherwise)) => self.control(otherwise, is_used)?,
            None => quote!(#private::Value::parts(&[])),
        });
        Ok(quote!(({
            #subject
            let [#yes, #no] = #tracer.split(#test, #code);
            #tracer.select(#yes, #tracer.when(#yes, &mut || #then), #tracer.when(#no, &mut || #otherwise))
        })))
    }

    /// Each arm takes its rows out of the `match`.
    pub fn choice(&mut self, choice: &mut ExprMatch, is_used: bool) -> Staged {
        let (private, tracer, whole, code) =
            (self.private, self.tracer, (*choice.expr).clone(), text_of(&choice.expr));
        let (subject, value, exit, mut arms) =
            (self.value(&mut choice.expr)?, self.fresh("value"), self.fresh("exit"), quote!());
        let last = choice.arms.len().saturating_sub(1);
        for (at, arm) in choice.arms.iter_mut().enumerate() {
            arms.extend(self.scoped(|stager| {
                let (pattern, guard) = match &mut arm.pat {
                    Pat::Guard(guarded) => (&*guarded.pat, Some(&mut *guarded.guard)),
                    pattern => (&*pattern, None),
                };
                let Binding { test, declare, show } = stager.bind(pattern, true, &value, Subject::Matched(&whole), &|_| Role::Plain)?;
                let always = quote!(#private::Value::boolean(true));
                let test = if at == last { always.clone() } else { test };
                let (guard, body) = (guard.map_or(Ok(always), |guard| stager.value(guard))?, stager.body(&mut arm.body, is_used)?);
                before(&show, &mut arm.body);
                let leave = some(quote!(#tracer.leave(#exit, #body)));
                let guarded = some(quote!(#tracer.when(#tracer.split(#guard, #code)[0], &mut || #leave)));
                Ok(quote!(#tracer.live()?; #tracer.when(#tracer.split(#test, #code)[0], &mut || { #declare #guarded });))
            })?);
        }
        let never = stager::none();
        Ok(quote!(({ let #value = #subject; #tracer.call(&mut |#exit| { #arms #never }) })))
    }
}
