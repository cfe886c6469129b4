//! The user's closure as a whole, and the closures inside it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprClosure, Ident, Pat, Stmt, Type, parse_quote};

use super::bindings::{Pattern, PatternCode, Subject};
use super::iterators::{Chain, Consumption, Mapping};
use super::names::{Names, RECEIVER, own};
use super::refusal::{Refusal, Translated};
use super::syntax::{is_list_type, keyed_type, words_of};
use super::translator::{Access, Elements, Holder, List, Local, Role, Translator};
use crate::inspect::{Code, variable, without_parentheses};

impl Translator<'_> {
    /// `|p| ..` becomes `tracer.trace(store, all, &mut |exit, row| { let p = ..; .. })`, where `all`
    /// names all the items, or a mask.
    pub fn whole_closure(
        &mut self,
        closure: &ExprClosure,
        all: &Ident,
        is_mask: bool,
    ) -> Translated {
        let tracer = &self.names.tracer;
        let (Some(pattern), 1, None) =
            (closure.inputs.first(), closure.inputs.len(), closure.asyncness)
        else {
            return Err(Refusal::unknown(&closure.inputs));
        };
        let row = own("row");
        let (setup, store) = self.new_list_store();
        self.row_store = Some(store.clone());
        let list =
            List { store: Some(store.clone()), is_borrowed: true, is_row: true, ..List::default() };
        let role = Elements::Values(if is_mask { Role::Plain } else { Role::List(list) });
        let declare = self.bind_element(Pattern::new(pattern, false), &row, &role, false)?;
        let value = self.value(&closure.body)?;
        let exit = &self.function_exit;
        let body = quote!(&mut |#exit, #row| { #declare #value });
        Ok(if is_mask {
            quote!(#tracer.trace_mask(#all, #body);)
        } else {
            quote!(#setup let #store = &*#store; #tracer.trace(#store, #all, #body);)
        })
    }

    /// The body of a twin, which is `tracer.function(.., &mut |exit| { let queue = ..; .. })`.
    pub fn whole_function(
        &mut self,
        closure: &ExprClosure,
        arguments: &[Ident],
        is_used: bool,
    ) -> Translated {
        let tracer = &self.names.tracer;
        let mut declare = TokenStream::new();
        for (parameter, argument) in closure.inputs.iter().zip(arguments) {
            declare.extend(self.parameter(parameter, argument)?);
        }
        let value = self.body(&closure.body, is_used)?;
        let exit = &self.function_exit;
        Ok(quote!(#tracer.function(|| (), &mut |#exit| { #declare #value })))
    }

    /// Declares the variables of a function's parameter. `argument` names its `Argument`.
    fn parameter(&mut self, parameter: &Pat, argument: &Ident) -> Translated {
        let tracer = &self.names.tracer;
        let Pat::Type(typed) = parameter else { return Err(Refusal::unknown(parameter)) };
        let reference =
            if let Type::Reference(reference) = &*typed.ty { Some(reference) } else { None };
        let is_lent = reference.is_some_and(|reference| reference.mutability.is_some());
        let name = variable(parameter);
        self.lent.extend(name.filter(|_| is_lent).cloned());
        let target = reference.map_or(&*typed.ty, |it| &it.elem);
        let is_list =
            name.is_some() && is_list_type(&typed.ty) && !matches!(target, Type::Reference(_));
        let first_word = words_of(target).into_iter().next().unwrap_or_default();
        let is_collection = is_list
            || is_lent
                && name.is_some()
                && (keyed_type(target).is_some() || first_word == "String");
        let may_be_struct = matches!(target, Type::Path(_))
            && first_word.starts_with(char::is_uppercase)
            && first_word != "Option";
        if let Some(name) =
            name.filter(|name| *name == RECEIVER || is_lent && may_be_struct && !is_collection)
        {
            return Ok(self.struct_parameter(name, argument, is_lent));
        }

        let [value, store] = ["value", "store"].map(|name| self.fresh(name));
        let mut statements = quote!(let #store = #argument.store;);
        let role = if is_list && !is_lent {
            let (setup, elements) = self.new_list_store();
            statements.extend(quote!(
                #setup
                let #value = #argument.as_list(#tracer, #elements);
                let #elements = &*#elements;
            ));
            Role::List(List {
                store: Some(elements),
                is_borrowed: reference.is_some(),
                ..List::default()
            })
        } else {
            statements.extend(quote!(let #value = #argument.value;));
            if is_collection { Role::LIST } else { Role::Plain }
        };
        let (stored, declaration) = self.stored_element(&store, &value);
        let subject = parse_quote!(#stored);
        let PatternCode { prepare, declare, .. } =
            self.bind(Pattern::new(parameter, false), &value, Subject::Element(&subject), &|_| {
                role.clone()
            })?;
        Ok(quote!(#statements #declaration #prepare #declare))
    }

    /// Declares `self`, or a `&mut` to a struct. Fragments see either as a shared reference to the base.
    fn struct_parameter(&mut self, name: &Ident, argument: &Ident, is_lent: bool) -> TokenStream {
        let tracer = &self.names.tracer;
        let store = if name == RECEIVER {
            quote!(#argument.store)
        } else {
            quote!(&#argument.bases(#tracer))
        };
        let (access, value) = match is_lent {
            true => (Access::Lent, quote!(#argument.value)),
            false => (Access::Shared, quote!(#tracer.shared(#argument.value))),
        };
        self.locals.push(Local {
            name: name.clone(),
            is_mutable: is_lent,
            is_item: false,
            role: Role::Struct(access),
        });
        let bases = self.fresh("store");
        quote!(let #bases = #store; let #name = #tracer.declare(#bases, #value); let _ = &#name;)
    }

    /// A closure of `Value`s that gives one. `is_lent` says that it gets references to its elements.
    pub fn closure(
        &mut self,
        closure: &ExprClosure,
        parameters: &[Elements],
        is_lent: bool,
    ) -> Translated {
        self.closure_with(closure, parameters, is_lent, |this| this.function_body(closure, true))
    }

    /// The same for a closure whose result is not used.
    pub fn procedure(&mut self, closure: &ExprClosure, parameter: &Elements) -> Translated {
        let parameters = std::slice::from_ref(parameter);
        self.closure_with(closure, parameters, false, |this| this.function_body(closure, false))
    }

    /// The closure of a `map`. Its result keeps its own type, as far as it depends on few items.
    /// It goes to `holder`, if there is one.
    pub fn mapping(
        &mut self,
        closure: &ExprClosure,
        parameter: &Elements,
        holder: Option<Holder<'_>>,
    ) -> Translated<Mapping> {
        let mut elements = Elements::PLAIN;
        let mut stores = TokenStream::new();
        let closure =
            self.closure_with(closure, std::slice::from_ref(parameter), false, |this| {
                if !is_straight(closure) {
                    return this.function_body(closure, true);
                }
                this.with_tail(&closure.body, &mut |this, tail| {
                    let value;
                    (value, elements) = this.element_of(tail, &mut stores, holder)?;
                    Ok(value)
                })
            })?;
        Ok(Mapping { closure, elements, stores })
    }

    /// The closure of a `flat_map`, which gives all elements of its inner iterator.
    pub fn flat_mapping(
        &mut self,
        closure: &ExprClosure,
        parameter: &Elements,
        consumption: Consumption,
    ) -> Translated<Mapping> {
        let private = &self.names.private;
        if !is_straight(closure) {
            return Err(Refusal::unknown(closure));
        }
        let eagerness = self.eagerness(consumption);
        let mut outside = (Elements::PLAIN, TokenStream::new());
        let closure = self.closure_with(closure, std::slice::from_ref(parameter), false, |this| {
            this.with_tail(&closure.body, &mut |this, tail| {
                let chain = this.iterator(tail, consumption)?.without_effects(tail)?;
                let Chain { stores, setup, code, elements, .. } = chain;
                outside = (elements, stores);
                let drained = own("drained");
                Ok(quote!({ #setup let #drained = #code.drain(#eagerness); #private::Some(#drained) }))
            })
        })?;
        let (elements, stores) = outside;
        Ok(Mapping { closure, elements, stores })
    }

    pub fn closure_with(
        &mut self,
        closure: &ExprClosure,
        parameters: &[Elements],
        is_lent: bool,
        body: impl FnOnce(&mut Self) -> Translated,
    ) -> Translated {
        let private = &self.names.private;
        // A closure that moves has copies of variables, where the translated one has the variables.
        let may_change = |part: &Expr| self.local_of(part).is_some_and(|local| local.is_mutable);
        if closure.inputs.len() != parameters.len()
            || closure.asyncness.is_some()
            || closure.capture.is_some() && closure.body.has(may_change)
        {
            return Err(Refusal::unknown(closure));
        }
        let outer_loops = std::mem::take(&mut self.loops);
        let translated = self.scoped(|this| {
            let names: Vec<_> = parameters.iter().map(|_| this.fresh("element")).collect();
            let mut declare = TokenStream::new();
            for ((pattern, name), elements) in closure.inputs.iter().zip(&names).zip(parameters) {
                declare.extend(this.bind_element(
                    Pattern::new(pattern, false),
                    name,
                    elements,
                    is_lent,
                )?);
            }
            let body = body(this)?;
            Ok(quote!(|#(#names: #private::Value),*| { #declare #body }))
        });
        self.loops = outer_loops;
        translated
    }

    /// A closure's body, in a block that its `return` and its `?` leave.
    fn function_body(&mut self, closure: &ExprClosure, is_used: bool) -> Translated {
        let tracer = &self.names.tracer;
        let exit = self.fresh("exit");
        let outer_exit = std::mem::replace(&mut self.function_exit, exit.clone());
        let body = self.body(&closure.body, is_used);
        self.function_exit = outer_exit;
        body.map(|body| quote!(#tracer.block(&mut |#exit| #body)))
    }

    /// Translates the blocks around an expression as they are, and has `end` translate that.
    fn with_tail(
        &mut self,
        expr: &Expr,
        end: &mut dyn FnMut(&mut Self, &Expr) -> Translated,
    ) -> Translated {
        match without_parentheses(expr) {
            Expr::Block(block)
                if block.label.is_none()
                    && matches!(block.block.stmts.last(), Some(Stmt::Expr(_, None))) =>
            {
                self.block_with(&block.block, |this, tail| {
                    this.with_tail(tail.expect("the block has one"), end)
                })
            }
            tail => end(self, tail),
        }
    }

    /// The result of a `map`, and what is known of it. It may add to the chain's stores.
    pub fn element_of(
        &mut self,
        expr: &Expr,
        stores: &mut TokenStream,
        holder: Option<Holder<'_>>,
    ) -> Translated<(TokenStream, Elements)> {
        let Names { tracer, .. } = self.names;
        let expr = without_parentheses(expr);
        if let Expr::Tuple(pair) = expr
            && pair.elems.len() == 2
            && holder.is_none()
        {
            let (first, first_elements) = self.element_of(&pair.elems[0], stores, None)?;
            let (second, second_elements) = self.element_of(&pair.elems[1], stores, None)?;
            let elements = Elements::Pairs(Box::new([first_elements, second_elements]));
            return Ok((quote!(#tracer.tuple(&[#first, #second])), elements));
        }
        let translated = self.value(expr)?;
        let role = self.role(expr);
        if role.is_row() {
            return Ok((translated, Elements::Values(role)));
        }
        if role.is_list() && holder.is_some() {
            return Ok((translated, Elements::Values(Role::LIST)));
        }
        // Arithmetic and branches nearly always give numbers, which need no store.
        let may_be_object = !role.is_list()
            && !matches!(expr, Expr::Binary(_) | Expr::If(_) | Expr::Match(_) | Expr::Block(_));
        let Some(mut fragment) = may_be_object.then(|| self.kept_fragment(expr)).flatten() else {
            return Ok((translated, Elements::PLAIN));
        };
        let store = holder.map_or_else(|| self.fresh("store"), |holder| holder.store.clone());
        let value = self.fresh("value");
        let result = fragment.expr;
        fragment.expr = if let Some(holder) = holder {
            holder.hold(&result)
        } else {
            stores.extend(quote!(let #store = &#tracer.store();));
            result
        };
        let kept = self.keep_result(&fragment, &quote!(#store), &value);
        Ok((quote!(({ let #value = #translated; #kept })), Elements::Stored(store)))
    }
}

/// Whether a closure's result is its last expression, with the type that this has by itself.
fn is_straight(closure: &ExprClosure) -> bool {
    matches!(closure.output, syn::ReturnType::Default)
        && !closure.body.has(|part| matches!(part, Expr::Return(_) | Expr::Try(_)))
}
