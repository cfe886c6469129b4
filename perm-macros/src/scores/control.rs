//! Loops and jumps, and the other expressions that can stand as statements.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Block, Expr, ExprForLoop, Ident, Label, Lifetime};

use super::bindings::Pattern;
use super::desugar::{panics, prints};
use super::iterators::Consumption;
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::chained_conditions;
use super::text::{Source, source_of};
use super::translator::{Loop, Translator};
use crate::inspect::{Code, is_compound_assignment};

impl Translator<'_> {
    /// An expression whose value may go unused. A call is then there for its effect, and refused
    /// unless the tracer can follow that.
    pub fn body(&mut self, expr: &Expr, is_used: bool) -> Translated {
        match expr {
            _ if is_used => self.value(expr),
            Expr::Tuple(unit) if unit.elems.is_empty() => self.value(expr),
            Expr::MethodCall(call) if call.method == "for_each" => {
                self.consumer(expr, call)?.ok_or_else(|| Refusal::unknown(expr))
            }
            Expr::MethodCall(call) => match self.mutation(expr, call)? {
                Some(mutation) => Ok(mutation),
                None => self
                    .helper_method(expr, call, false)
                    .map_or_else(|| self.control(expr, false), Ok),
            },
            Expr::Call(call) if self.local_of(&call.func).is_none() => {
                self.function_call(expr, call, false).map_or_else(|| self.control(expr, false), Ok)
            }
            _ => self.control(expr, false),
        }
    }

    pub fn control(&mut self, expr: &Expr, is_used: bool) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(expr);
        match expr {
            Expr::Block(block) if block.label.is_none() => self.block(&block.block, is_used),
            Expr::Block(block) => {
                let exit = self.fresh("exit");
                let body =
                    self.in_loop(&block.label, &exit, |this| this.block(&block.block, is_used))?;
                Ok(quote!(#tracer.block(&mut |#exit| #body)))
            }
            Expr::If(branch) => self.branch(branch, is_used),
            Expr::Match(choice) => self.choice(choice, is_used),
            Expr::Assign(assign) => self.assignment(&assign.left, &assign.right, &code),
            Expr::Binary(update) if is_compound_assignment(&update.op) => {
                self.update(update, &code)
            }
            Expr::ForLoop(repeat) => self.for_loop(repeat),
            Expr::While(repeat) => self.repeat(&repeat.label, Some(&repeat.cond), &repeat.body),
            Expr::Loop(repeat) => self.repeat(&repeat.label, None, &repeat.body),
            Expr::Return(jump) => {
                let exit = self.function_exit.clone();
                self.leave(&quote!(#exit), jump.expr.as_deref())
            }
            Expr::Break(jump) => {
                let exit =
                    self.loop_exit(jump.label.as_ref()).ok_or_else(|| Refusal::unknown(expr))?;
                self.leave(&quote!(#exit), jump.expr.as_deref())
            }
            Expr::Continue(jump) => {
                let exit =
                    self.loop_exit(jump.label.as_ref()).ok_or_else(|| Refusal::unknown(expr))?;
                self.leave(&quote!(#exit.of_turn()), None)
            }
            Expr::Try(tried) => {
                let option = self.value(&tried.expr)?;
                let exit = &self.function_exit;
                let steps = quote!(#tracer.try_option(#exit, #option, #code));
                Ok(self.or_table(expr, steps))
            }
            Expr::Macro(call) if panics(&call.mac) => Ok(quote!(#tracer.panic())),
            Expr::Macro(call) if prints(&call.mac) => {
                Ok(Refusal::of(expr, Cause::Effect).as_value(self.names))
            }
            Expr::Macro(_) => Err(Refusal::of(expr, Cause::Macro)),
            Expr::Paren(inner) => self.body(&inner.expr, is_used),
            Expr::Group(inner) => self.body(&inner.expr, is_used),
            Expr::Async(_)
            | Expr::Await(_)
            | Expr::Closure(_)
            | Expr::Infer(_)
            | Expr::Let(_)
            | Expr::RawAddr(_)
            | Expr::TryBlock(_)
            | Expr::Unsafe(_)
            | Expr::Verbatim(_)
            | Expr::Yield(_) => Err(Refusal::unknown(expr)),
            Expr::Array(_)
            | Expr::Binary(_)
            | Expr::Call(_)
            | Expr::Cast(_)
            | Expr::Const(_)
            | Expr::Field(_)
            | Expr::Index(_)
            | Expr::Lit(_)
            | Expr::MethodCall(_)
            | Expr::Path(_)
            | Expr::Range(_)
            | Expr::Reference(_)
            | Expr::Repeat(_)
            | Expr::Struct(_)
            | Expr::Tuple(_)
            | Expr::Unary(_)
                if !is_used =>
            {
                Err(Refusal::of(expr, Cause::Effect))
            }
            _ => Err(Refusal::unknown(expr)),
        }
    }

    fn leave(&mut self, exit: &TokenStream, result: Option<&Expr>) -> Translated {
        let tracer = &self.names.tracer;
        let result = match result {
            Some(result) => self.value(result)?,
            None => self.constant("UNIT"),
        };
        Ok(quote!(#tracer.leave(#exit, #result)))
    }

    fn loop_exit(&self, label: Option<&Lifetime>) -> Option<Ident> {
        let mut loops =
            self.loops.iter().rev().filter(|it| label.is_none() || it.label.as_ref() == label);
        // By hygiene, two labels that are spelled alike may mean either loop.
        let found = loops.next().filter(|_| label.is_none() || loops.next().is_none());
        found.map(|found| found.exit.clone())
    }

    /// Translates what is inside a loop or a block with a label, which `break` leaves by `exit`.
    fn in_loop<T>(
        &mut self,
        label: &Option<Label>,
        exit: &Ident,
        translate: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let label = label.as_ref().map(|label| label.name.clone());
        self.loops.push(Loop { label, exit: exit.clone() });
        let translated = self.scoped(translate);
        self.loops.pop();
        translated
    }

    /// `for j in p { .. }` becomes
    /// `tracer.elements(p, ..)?.for_loop(&mut |exit, element| { let j = ..; .. })`.
    fn for_loop(&mut self, repeat: &ExprForLoop) -> Translated {
        let may_leave = repeat.body.has(|part| match part {
            Expr::Continue(jump) => jump.label.is_some(),
            _ => matches!(part, Expr::Break(_) | Expr::Return(_) | Expr::Try(_)),
        });
        let consumption = if may_leave { Consumption::MayStop } else { Consumption::Whole };
        let chain = self.iterator(&repeat.expr, consumption)?;
        let element = self.fresh("element");
        let exit = self.fresh("exit");
        let body = self.in_loop(&repeat.label, &exit, |this| {
            let pattern = Pattern::new(&repeat.pat, false);
            let declare = this.bind_element(pattern, &element, &chain.elements, false)?;
            let body = this.block(&repeat.body, false)?;
            Ok(quote!({ #declare #body }))
        })?;
        Ok(self.consume(&chain, &quote!(for_loop(&mut |#exit, #element| #body))))
    }

    /// `while c { .. }` becomes
    /// `tracer.repeat(.., &mut |exit| { tracer.unless(c, .., &mut || tracer.leave(exit, ..)); .. })`.
    fn repeat(
        &mut self,
        label: &Option<Label>,
        condition: Option<&Expr>,
        body: &Block,
    ) -> Translated {
        let tracer = &self.names.tracer;
        let code = match condition {
            Some(condition) => Source {
                text: format!("while {}", source_of(condition).text),
                ..source_of(condition)
            },
            None => Source { text: "loop".to_owned(), ..source_of(body) },
        };
        let exit = self.fresh("exit");
        let unit = self.constant("UNIT");
        self.in_loop(label, &exit, |this| {
            let conditions = condition.map_or(Vec::new(), chained_conditions);
            let turn = if conditions.iter().any(|it| matches!(it, Expr::Let(_))) {
                // The rows that meet the conditions end their turn, and the others the loop.
                let then = this.if_all(&conditions, body, &mut |this| {
                    let body = this.block(body, false)?;
                    Ok(quote!(#tracer.leave(#exit.of_turn(), #body)))
                })?;
                quote!(let _ = #then; #tracer.leave(#exit, #unit))
            } else {
                let conditions = this.values(conditions)?;
                let body = this.block(body, false)?;
                quote!(
                    #(#tracer.unless(#conditions, #code, &mut || #tracer.leave(#exit, #unit));)*
                    #body
                )
            };
            Ok(quote!(#tracer.repeat(#code, &mut |#exit| { #turn })))
        })
    }
}
