//! Closures in variables, and functions that are declared inside the closure.
//!
//! One that needs nothing of the row but its arguments stays as it is, for fragments to call. It also gets a twin, as
//! if it were marked `#[traced]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Block, Expr, ExprClosure, Ident, Item, ItemFn, Pat, ReturnType, Stmt};

use super::inputs::Usage;
use super::names::Names;
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::{is_list_type, may_hold_closure, words_of};
use super::translator::{Elements, Local, LocalTwin, Role, Translator};
use crate::inspect::{Code, is_named, name_of, resolve_alike};

/// Whether a copy of some code might not share its state.
fn may_have_statics(code: &impl quote::ToTokens) -> bool {
    words_of(code).iter().any(|word| word == "static" || word == "unsafe")
}

impl Translator<'_> {
    /// The twin that a call finds among those of the closure's own functions.
    pub fn local_twin(&self, function: &Expr) -> Option<&Ident> {
        let name = name_of(function)?;
        let found = self.twins.iter().rfind(|twin| twin.function == *name)?;
        found.twin.as_ref().filter(|_| resolve_alike(&found.function, name))
    }

    /// The statement that declares a twin, if the function can have one.
    fn declare_twin(
        &mut self,
        function: &Ident,
        closure: Option<ExprClosure>,
        result: Option<&Ident>,
    ) -> TokenStream {
        let has_types = |it: &ExprClosure| {
            !it.inputs.is_empty() && !words_of(&it.inputs).iter().any(|word| word == "_")
        };
        let name = self.fresh("twin");
        let statement = closure
            .filter(has_types)
            .and_then(|closure| (self.write_twin)(self, &name, closure, result));
        self.twins.push(LocalTwin {
            function: function.clone(),
            twin: statement.is_some().then_some(name),
        });
        statement.unwrap_or_default()
    }

    /// Copies of the functions of a block, with their twins. They come first, since all of the block can call them.
    pub fn nested_functions(&mut self, block: &Block) -> Translated {
        let as_function = |it: &'_ Stmt| {
            if let Stmt::Item(Item::Fn(function)) = it { Some(function.clone()) } else { None }
        };
        let mut functions: Vec<ItemFn> = block.stmts.iter().filter_map(as_function).collect();
        let names: Vec<Ident> = functions.iter().map(|it| it.sig.ident.clone()).collect();
        // A twin finds only those before it.
        functions.sort_by_key(|function| {
            names.iter().filter(|name| function.block.mentions(name)).count()
        });
        let mut statements = TokenStream::new();
        for function in functions {
            let name = &function.sig.ident;
            let uses = block.parts().into_iter().filter(|part| is_named(part, name)).count();
            let calls = block
                .parts()
                .into_iter()
                .filter(|part| matches!(part, Expr::Call(it) if is_named(&it.func, name)));
            // As a value, each copy of a function has a type of its own.
            if calls.count() < uses || may_have_statics(&function) || self.local(name).is_some() {
                return Err(Refusal::of(&function.sig, Cause::Item));
            }
            let twin =
                self.declare_twin(name, super::signatures::nested_as_closure(&function), None);
            statements.extend(quote!(#[allow(dead_code)] #function #twin));
        }
        Ok(statements)
    }

    /// `let name = |..| ..`, where `initial` is that closure.
    pub fn closure_variable(
        &mut self,
        local: &syn::Local,
        name: &Ident,
        initial: &Expr,
        closure: &ExprClosure,
    ) -> Translated {
        let Names { cell, .. } = self.names;
        let is_like_function = closure.capture.is_none()
            && closure.inputs.iter().all(|input| matches!(input, Pat::Type(_)))
            && !self.mentions_locals(initial)
            && !may_hold_closure(&closure.body)
            && !may_have_statics(closure)
            && self.local(name).is_none();
        if is_like_function {
            // The closure does not run here, but the checks on the places that it names do.
            let checks = self.fragment(initial, Usage::Source).map(|fragment| {
                let checks = self.tabulate(
                    &fragment.with_harmlessness(self.names, true),
                    &quote!(#cell.give(0, &true)),
                );
                quote!(let _ = #checks;)
            });
            let result = matches!(closure.output, ReturnType::Default)
                .then(|| self.witnesses.of_value(&closure.body));
            let twin = self.declare_twin(name, Some(closure.clone()), result.as_ref());
            return Ok(quote!(#checks #twin #local let _ = &#name;));
        }
        if self.assigns_outside(initial) {
            return Err(Refusal::of(initial, Cause::HiddenAssignment));
        }
        let elements = |input: &Pat| match input {
            Pat::Type(typed) if is_list_type(&typed.ty) => Elements::Values(Role::LIST),
            _ => Elements::PLAIN,
        };
        let closure =
            self.closure(closure, &closure.inputs.iter().map(elements).collect::<Vec<_>>(), false)?;
        self.locals.push(Local {
            name: name.clone(),
            is_mutable: false,
            is_item: false,
            role: Role::Helper,
        });
        Ok(quote!(let #name = #closure; let _ = &#name;))
    }
}
