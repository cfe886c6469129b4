//! The closure as a whole, loops and jumps.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Expr, ExprClosure, Ident, Label, Lifetime};

use super::patterns::Binding;
use super::stager::{Refusal, Role, Shape, Staged, Stager, before, own, some, verbatim};
use super::text::text_of;
use crate::inspect::{Code, is_compound_assignment, is_one_of, standard_arguments};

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
    pub fn panic(&mut self, call: &syn::Macro) -> Staged {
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
