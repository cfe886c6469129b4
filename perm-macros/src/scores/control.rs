//! Statements, branches, loops and jumps.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Block, Expr, ExprClosure, ExprIf, ExprMatch, Ident, Label, Lifetime, Local, Pat, Stmt};

use super::lifts::Use;
use super::patterns::{Binding, Subject, extends_a_temporary};
use super::stager::{self, Refusal, Role, Shape, Staged, Stager, before, own, some, verbatim};
use super::text::text_of;
use crate::syntax::{
    Code, is_compound_assignment, is_one_of, name_of, standard_arguments, untyped, variable,
};

impl<'a> Stager<'a> {
    /// The slots that the closure now uses, and the body of its second form.
    pub fn formula(
        private: &'a TokenStream,
        tracer: &'a Ident,
        closure: &mut ExprClosure,
    ) -> (Vec<Ident>, TokenStream) {
        let (function, row, untouched) = (own("function"), own("row"), closure.clone());
        let mut stager = Self {
            private,
            tracer,
            slots: vec![],
            locals: vec![],
            loops: vec![],
            function: function.clone(),
            names: 0,
        };
        let mut stage = || {
            let (Some(pattern), 1, None) =
                (closure.inputs.first(), closure.inputs.len(), closure.asyncness)
            else {
                return Err(Refusal::unknown(&closure.inputs));
            };
            if let Some(attribute) = other_attribute(&closure.body) {
                return Err(Refusal::unknown(&attribute));
            }
            let Binding { declare, show, .. } =
                stager.bind_element(pattern, &row, &Shape::Value(Box::new(Role::Row)), false)?;
            let body = some(stager.value(&mut closure.body)?);
            before(&show, &mut closure.body);
            Ok(quote!({
                use #private::{Element as _, Uncopied as _, Unheld as _};
                #tracer.formula(&mut |#function, #row| { #declare #body })
            }))
        };
        match stage() {
            Ok(staged) => (stager.slots, staged),
            Err(refusal) => {
                *closure = untouched;
                (vec![], refusal.print(tracer))
            }
        }
    }

    /// The value of an expression, or else a statement. Lanes would skip one that is there for an effect.
    pub fn body(&mut self, expr: &mut Expr, is_used: bool) -> Staged {
        match expr {
            _ if is_used => self.value(expr),
            Expr::Tuple(unit) if unit.elems.is_empty() => self.value(expr),
            Expr::MethodCall(call)
                if call.method == "for_each" && self.is_iterator(&call.receiver) =>
            {
                self.end(call, &own("no_type"))?.ok_or_else(|| Refusal::unknown(expr))
            }
            _ => self.control(expr, false),
        }
    }

    pub fn control(&mut self, expr: &mut Expr, is_used: bool) -> Staged {
        let (private, tracer, code) = (self.private, self.tracer, text_of(expr));
        let unit = quote!(#private::Value::parts(&[]));
        Ok(match expr {
            Expr::Block(block) if block.label.is_none() => self.block(&mut block.block, is_used)?,
            Expr::If(branch) => self.branch(branch, is_used)?,
            Expr::Match(choice) => self.choice(choice, is_used)?,
            Expr::Assign(assign) => self.assign(&mut assign.left, &mut assign.right, &code)?,
            Expr::Binary(update) if is_compound_assignment(&update.op) => {
                let (sign, value) =
                    (update.op.to_token_stream().to_string().replace('=', ""), own("value"));
                let (right, place) =
                    (self.value(&mut update.right)?, self.place(&mut update.left)?);
                quote!(({ let #value = #right; #tracer.update(#sign, &#place, #value, #code) }))
            }
            Expr::ForLoop(repeat) => {
                let (source, element) = (self.source(&mut repeat.expr)?, self.fresh("element"));
                let (exit, body) = self.in_loop(repeat.label.as_ref(), |stager| {
                    let Binding { declare, show, .. } =
                        stager.bind_element(&repeat.pat, &element, &source.shape, false)?;
                    let body = some(stager.block(&mut repeat.body, false)?);
                    repeat.body.stmts.insert(0, verbatim(&show));
                    Ok(quote!({ #declare #body }))
                })?;
                let turns = source.code;
                quote!(#turns.run(#unit, |#exit, #element| #body))
            }
            Expr::While(repeat) if !repeat.cond.has(|part| matches!(part, Expr::Let(_))) => {
                let (code, rows) = (format!("while {}", text_of(&repeat.cond)), own("rows"));
                let (exit, (test, body)) = self.in_loop(repeat.label.as_ref(), |stager| {
                    Ok((
                        stager.value(&mut repeat.cond)?,
                        some(stager.block(&mut repeat.body, false)?),
                    ))
                })?;
                let leave = some(quote!(#tracer.leave(#exit, #unit)));
                quote!(#tracer.repeat(#code, &mut |#exit| {
                    let [_, #rows] = #tracer.split(#test, #code);
                    #tracer.when(#rows, &mut || #leave);
                    #body
                }))
            }
            Expr::Loop(repeat) => {
                let (exit, body) = self.in_loop(repeat.label.as_ref(), |stager| {
                    stager.block(&mut repeat.body, false).map(some)
                })?;
                quote!(#tracer.repeat("loop", &mut |#exit| #body))
            }
            Expr::Return(syn::ExprReturn { expr: result, .. }) => {
                self.leave(self.function.clone().into_token_stream(), result)?
            }
            Expr::Break(jump) => self.leave(
                self.exit(jump.label.as_ref(), &code)?.into_token_stream(),
                &mut jump.expr,
            )?,
            Expr::Continue(jump) => {
                let exit = self.exit(jump.label.as_ref(), &code)?;
                self.leave(quote!(#exit.turn()), &mut None)?
            }
            Expr::Try(tried) => {
                // A table of any `Option` tells where it is `None`.
                let (whole, option) = (&*tried.expr, own("option"));
                let is_some = syn::parse_quote!(::core::option::Option::is_some(&(#whole)));
                let operand = self.value(&mut tried.expr)?;
                let is_some = self.or_whole(
                    &is_some,
                    None,
                    quote!(#tracer.apply("is_some", &[#option.to_value()], #code)),
                );
                let exit = self.return_unless(&is_some, &code);
                quote!(({ let #option = #operand; #exit #tracer.apply("Some", &[#option], #code) }))
            }
            Expr::Macro(call) => self.panic(&call.mac)?,
            _ if is_used => return Err(Refusal::unknown(expr)),
            _ => return Err(Refusal::of(expr, "is there for its effect")),
        })
    }

    /// The statement for `?`.
    pub fn return_unless(&self, is_some: &TokenStream, code: &str) -> TokenStream {
        let Self { private, tracer, function, .. } = self;
        let leave = some(quote!(#tracer.leave(#function, #private::Value::none())));
        quote!(#tracer.when(#tracer.split(#is_some, #code)[1], &mut || #leave);)
    }

    fn leave(&mut self, exit: TokenStream, result: &mut Option<Box<Expr>>) -> Staged {
        let (private, tracer) = (self.private, self.tracer);
        let result = result
            .as_mut()
            .map_or(Ok(quote!(#private::Value::parts(&[]))), |result| self.value(result))?;
        Ok(quote!(#tracer.leave(#exit, #result)))
    }

    fn exit(&self, label: Option<&Lifetime>, code: &str) -> Staged<Ident> {
        let mut loops =
            self.loops.iter().rev().filter(|(own, _)| label.is_none() || own.as_ref() == label);
        // Two labels that are spelled alike may be either.
        let exit = loops.next().filter(|_| label.is_none() || loops.next().is_none());
        exit.map(|found| found.1.clone()).ok_or_else(|| Refusal::unknown(&code))
    }

    fn in_loop<T>(
        &mut self,
        label: Option<&Label>,
        body: impl FnOnce(&mut Self) -> Staged<T>,
    ) -> Staged<(Ident, T)> {
        let exit = self.fresh("exit");
        self.loops.push((label.map(|label| label.name.clone()), exit.clone()));
        let body = self.scoped(body);
        self.loops.pop();
        Ok((exit, body?))
    }

    /// Rows that panic are left to the closure.
    fn panic(&mut self, call: &syn::Macro) -> Staged {
        let (tracer, code, unknown) =
            (self.tracer, text_of(call), || Refusal::of(call, "is a macro, which may do anything"));
        let (name, arguments) =
            call.path.get_ident().zip(standard_arguments(call)).ok_or_else(unknown)?;
        let test = match (name.to_string().trim_start_matches("debug_"), &arguments[..]) {
            _ if is_one_of(name, &["panic", "unreachable", "todo", "unimplemented"]) => {
                return Ok(quote!(#tracer.fail()));
            }
            ("assert", [test, ..]) => test.clone(),
            ("assert_eq", [a, b, ..]) => syn::parse_quote!((#a) == (#b)),
            ("assert_ne", [a, b, ..]) => syn::parse_quote!((#a) != (#b)),
            _ => return Err(unknown()),
        };
        let test = self.index(&test)?;
        Ok(quote!(#tracer.assert(#test, #code)))
    }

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

    fn declaration(&mut self, local: &mut Local, show: &mut TokenStream) -> Staged {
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
            (Pat::Ident(binding), Expr::Array(_) | Expr::Repeat(_))
                if binding.mutability.is_some() =>
            {
                vec![(binding.ident.clone(), Role::List)]
            }
            (Pat::Ident(binding), _) => match self.role(init) {
                Role::Iterator(_) => vec![],
                role => vec![(binding.ident.clone(), role)],
            },
            _ => vec![],
        }
    }

    fn assign(&mut self, left: &mut Expr, right: &mut Expr, code: &str) -> Staged {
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

    fn store(&mut self, left: &mut Expr, value: &TokenStream, code: &str) -> Staged {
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

    fn branch(&mut self, branch: &mut ExprIf, is_used: bool) -> Staged {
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
    fn choice(&mut self, choice: &mut ExprMatch, is_used: bool) -> Staged {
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

/// One that may change which code there is, as `cfg` does.
fn other_attribute(body: &Expr) -> Option<syn::Attribute> {
    struct Attributes(Option<syn::Attribute>);
    impl syn::visit::Visit<'_> for Attributes {
        fn visit_attribute(&mut self, attribute: &syn::Attribute) {
            let is_known = attribute
                .path()
                .get_ident()
                .is_some_and(|name| is_one_of(name, &["allow", "inline", "doc"]));
            self.0 = self.0.take().or((!is_known).then(|| attribute.clone()));
        }
    }
    let mut attributes = Attributes(None);
    body.accept(&mut attributes);
    attributes.0
}
