//! Calls of the user's functions and methods, which may have twins.
//!
//! The macro cannot know whether a function is marked `#[traced]`. So it looks for the twin in a way
//! that finds an empty one if there is no other. `wait(q, &serve)` becomes
//!
//! ```text
//! tracer.call(Call { name: "wait", .. }, Some(&mut || /* a table of the call */), &mut |owner| {
//!     trait __NoTwin { fn __traced_wait_2(self) -> NoTwin { NoTwin } }
//!     impl __NoTwin for &FreeFunction {}
//!     let twin = FreeFunction.__traced_wait_2().twin();
//!     twin.mark?.go_on(dead_code);
//!     let argument_1 = Argument::new(store_1, q).with_elements(store_0);
//!     let argument_2 = Argument::new(store_2, /* `&serve`, kept in that store */);
//!     Some((twin.function)(tracer, (argument_1, argument_2)))
//! })
//! ```

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Expr, ExprCall, ExprMethodCall, Ident, Path};

use super::inputs::Usage;
use super::names::{Names, method_twin_name, own, twin_name};
use super::syntax::{
    borrows_a_temporary, is_place_expression, is_rooted, may_be_packed, may_hold_closure,
};
use super::text::{Source, source_of, text_of};
use super::translator::{Role, Translator};
use crate::inspect::{
    Code, NUMBERS, is_capitalised, is_one_of, is_place, is_range, name_of, without_parentheses,
};

/// A table has cells for the choices of so many items.
const MOST_ITEMS: usize = 3;

/// What differs between the calls of functions and of methods.
struct Callee {
    name: Source,
    needs_listing: bool,
}

/// The arguments of a twin.
#[derive(Default)]
struct Arguments {
    statements: TokenStream,
    names: Vec<Ident>,
}

/// Whether a segment of a path is likely to name a type or a trait, and not a module.
fn names_type(segment: &Ident) -> bool {
    let name = segment.to_string();
    let has_width =
        name.len() > 1 && name[name.len().min(1)..].bytes().all(|it| it.is_ascii_digit());
    name.contains(char::is_uppercase)
        || name.starts_with(['c', 'f', 'i', 'u']) && has_width
        || is_one_of(segment, NUMBERS)
        || is_one_of(segment, &["bool", "char", "str"])
}

/// Whether a function has a name that types give theirs, as in `vec3::new` or `real::sqrt`.
fn is_usually_associated(function: &Ident) -> bool {
    const NAMES: &str = "abs default from new parse pow powf powi splat sqrt try_from";
    NAMES.split(' ').any(|name| function == name) || function.to_string().starts_with("from_")
}

/// Whether all copies of an argument have the same type.
fn has_one_type(argument: &Expr) -> bool {
    !may_hold_closure(argument) && (!is_place_expression(argument) || is_rooted(argument))
}

impl Translator<'_> {
    /// Whether a twin could take these arguments, and they may need one. A table does for a few items.
    fn can_pass<'e>(&self, arguments: impl IntoIterator<Item = &'e Expr> + Copy) -> bool {
        self.count_items(arguments).is_none_or(|items| items > MOST_ITEMS)
            && arguments.into_iter().all(has_one_type)
    }

    /// How many items of the row some code names, if it names no other variable of the closure.
    pub fn count_items<'e>(&self, code: impl IntoIterator<Item = &'e Expr>) -> Option<usize> {
        let mut items = 0;
        let mut in_indices: Vec<&Expr> = Vec::new();
        for part in code.into_iter().flat_map(Code::parts) {
            match part {
                _ if in_indices.iter().any(|&inner| std::ptr::eq(inner, part)) => {}
                Expr::Index(item) if self.role(&item.expr).is_row() && !is_range(&item.index) => {
                    in_indices.extend(part.parts());
                    items += 1;
                }
                Expr::Macro(_) => return None,
                _ => match self.local_of(part) {
                    Some(local) if local.is_item => items += 1,
                    Some(_) => return None,
                    None => {}
                },
            }
        }
        Some(items)
    }

    /// Gives `None` if the call is sure to have no twin. `is_used` says whether its result is.
    pub fn function_call(
        &mut self,
        whole: &Expr,
        call: &ExprCall,
        is_used: bool,
    ) -> Option<TokenStream> {
        let private = &self.names.private;
        let Expr::Path(syn::ExprPath { qself: None, path, .. }) = &*call.func else { return None };
        let is_standard = path.segments.len() > 1
            && is_one_of(&path.segments[0].ident, &["std", "core", "alloc"]);
        let has_generics = !path.segments.last()?.arguments.is_none();
        if is_standard || has_generics || is_capitalised(&call.func) || !self.can_pass(&call.args) {
            return None;
        }
        let Names { tracer, dead_code, .. } = self.names;
        let [twin, owner] = ["twin", "owner"].map(own);
        if let Some(local) = self.local_twin(&call.func).cloned() {
            let Arguments { statements, names } = self.pass_all(&call.args)?;
            let twin = quote!({ let _ = #owner; #statements #private::Some(#local(#tracer, (#(#names,)*))) });
            return Some(self.table_or_twin(
                whole,
                &Callee { name: source_of(path), needs_listing: false },
                &twin,
                is_used,
            ));
        }
        let finder = self.finder(path, call.args.len());
        let callee = Callee { name: source_of(path), needs_listing: finder.is_none() };
        let follow = match finder {
            Some(finder) => {
                let Arguments { statements, names } = self.pass_all(&call.args)?;
                quote!(
                    let #twin = #finder;
                    #twin.mark?.go_on(#dead_code);
                    #statements
                    #private::Some((#twin.function)(#tracer, (#(#names,)*)))
                )
            }
            None => quote!(#private::None),
        };
        let witness = self.witnesses.of(&call.func);
        let twin = quote!({ *#owner = #witness.name(); #follow });
        Some(self.table_or_twin(whole, &callee, &twin, is_used))
    }

    /// The code that gives a function's `Twin`, if there is any that compiles for all functions.
    fn finder(&self, path: &Path, arity: usize) -> Option<TokenStream> {
        let private = &self.names.private;
        let segments: Vec<_> = path.segments.iter().collect();
        let (function, prefix) = segments.split_last()?;
        let name = twin_name(&function.ident, arity);
        let colons = &path.leading_colon;
        let is_listed = self.listed.contains(&text_of(path));
        let beside_function = match prefix.last() {
            None => quote!({
                trait __NoTwin: ::core::marker::Sized {
                    fn #name(self) -> #private::NoTwin { #private::NoTwin }
                }
                impl __NoTwin for &#private::FreeFunction {}
                #private::FreeFunction.#name()
            }),
            // What looks like a type may be a trait, in which no other function can be looked for.
            Some(last)
                if names_type(&last.ident)
                    || is_usually_associated(&function.ident) && !is_listed =>
            {
                let is_type = last.ident == "Self" || is_listed;
                return is_type.then(|| quote!({
                    trait __NoTwin {
                        fn #name<Arguments>() -> #private::EmptyTwin<#private::Unmarked, Arguments> {
                            #private::NoTwin.twin()
                        }
                    }
                    impl<T: ?::core::marker::Sized> __NoTwin for T {}
                    #colons #(#prefix::)* #name()
                }));
            }
            Some(_) if prefix.iter().any(|segment| segment.ident == "$crate") => return None,
            Some(_) => {
                // With the macro's own span, no lint calls the import unused.
                let modules = prefix.iter().map(|segment| {
                    let mut module = segment.ident.clone();
                    module.set_span(Span::call_site());
                    module
                });
                let colons = colons.map(|_| quote!(::));
                quote!({ use #private::NoTwin as #name; { use #colons #(#modules::)* *; #name } })
            }
        };
        let [found, owner] = ["found", "owner"].map(own);
        Some(quote!({
            let #found = #beside_function;
            #found.is_twin_of(*#owner).then_some(())?;
            #found.twin()
        }))
    }

    /// The same for a method. Its twin is found by a call on one of the receiver's values, in which
    /// an inherent method wins over that of a trait.
    pub fn helper_method(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
        is_used: bool,
    ) -> Option<TokenStream> {
        let Names { private, tracer, dead_code, .. } = self.names;
        let is_plain = matches!(self.role(&call.receiver), Role::Plain | Role::Struct(_));
        // No table can take a struct that changes.
        let needs_twin =
            self.is_changing_struct(&call.receiver) && call.args.iter().all(has_one_type);
        if !is_plain
            || !is_place(&call.receiver)
            || call.turbofish.is_some()
            || !needs_twin && !self.can_pass(&call.args)
        {
            return None;
        }
        let [twin, this, owner] = ["twin", "this", "owner"].map(own);
        let receiver = match self.struct_of(&call.receiver).and(name_of(&call.receiver)) {
            Some(name) => {
                quote!(let #this = #private::Argument::new(#name.store(), #name.place(#tracer));)
            }
            None => self.receiver(&call.receiver, &this)?,
        };
        let Arguments { statements, names } = self.pass_all(&call.args)?;
        let name = method_twin_name(&call.method, 1 + call.args.len());
        let is_own = self.has_this_twin(call, &twin);
        let twin = quote!({
            trait __NoTwin {
                fn #name<Arguments>(&self) -> #private::EmptyTwin<#private::Unmarked, Arguments> {
                    #private::NoTwin.twin()
                }
            }
            impl<T: ?::core::marker::Sized> __NoTwin for T {}
            #receiver
            *#owner = #this.owner();
            let #twin = #this.example()?.#name();
            #is_own.then_some(())?;
            #twin.mark?.go_on(#dead_code);
            #statements
            #private::Some((#twin.function)(#tracer, (#this, #(#names,)*)))
        });
        let callee = Callee { name: source_of(&call.method), needs_listing: false };
        Some(self.table_or_twin(whole, &callee, &twin, is_used))
    }

    /// The statements that declare `name` as the `Argument` for `&self`.
    fn receiver(&mut self, receiver: &Expr, name: &Ident) -> Option<TokenStream> {
        let Names { private, tracer, .. } = self.names;
        let translated = self.value(receiver).ok()?;
        let mut fragment = self.fragment(receiver, Usage::Receiver)?;
        let place = fragment.expr;
        // A packed field cannot be borrowed, so a field that is `Copy` is copied to a store.
        let (setup, reference) = if may_be_packed(receiver) {
            let (setup, copies) = self.new_list_store();
            (setup, quote!(#copies.hold((#place).copy_or_borrow())))
        } else {
            (quote!(), quote!(&(#place)))
        };
        fragment.expr =
            quote!(#private::Probe(#reference).referent().referent().referent().pointee().0);
        let [store, value] = ["store", "value"].map(|name| self.fresh(name));
        let kept = self.keep_result(&fragment, &quote!(#store), &value);
        Some(quote!(
            #setup
            let #store = &#tracer.store();
            let #value = #translated;
            let #name = #private::Argument::new(#store, #kept);
        ))
    }

    fn pass_all<'e>(&mut self, all: impl IntoIterator<Item = &'e Expr>) -> Option<Arguments> {
        let mut arguments = Arguments::default();
        all.into_iter().try_for_each(|argument| self.pass(argument, &mut arguments))?;
        Some(arguments)
    }

    /// Adds an argument, which is kept as in a `let` with the parameter's type.
    fn pass(&mut self, argument: &Expr, arguments: &mut Arguments) -> Option<()> {
        let Names { private, tracer, .. } = self.names;
        let translated = self.value_to_keep(argument).ok()?;
        let witness = self.witnesses.of_value(argument);
        let [store, value, name] = ["store", "value", "argument"].map(|name| self.fresh(name));
        let fragment =
            (!borrows_a_temporary(argument)).then(|| self.kept_fragment(argument)).flatten();
        let kept =
            fragment.map_or(quote!(#value), |it| self.keep_result(&it, &quote!(#store), &value));
        let tie = self.names.only_for_types(&quote!(#store.has_type(#witness)));
        // A borrowed constant may be a temporary, which only a `let` keeps alive.
        let (constant, kept) = match without_parentheses(argument) {
            Expr::Reference(borrow)
                if borrow.mutability.is_none()
                    && is_capitalised(&borrow.expr)
                    && is_place_expression(&borrow.expr) =>
            {
                let constant = self.fresh("constant");
                let site = proc_macro2::Literal::usize_unsuffixed(self.fresh_number());
                (
                    quote!(let #constant = #argument;),
                    quote!(#tracer.stored(#store, #constant, #value, #site)),
                )
            }
            _ => (quote!(), kept),
        };
        let role = self.role(argument);
        let elements = role
            .as_list()
            .and_then(|list| list.store.as_ref())
            .map(|elements| quote!(.with_elements(#elements)));
        let mut passed = quote!(#private::Argument::new(#store, #kept) #elements);
        let target = match without_parentheses(argument) {
            Expr::Reference(borrow) => &borrow.expr,
            other => other,
        };
        if let Some(variable) = name_of(target).filter(|_| self.is_changing_struct(target)) {
            passed = quote!(#private::WithBases(#passed, #variable.store()).joined());
        }
        arguments.statements.extend(quote!(
            #constant
            let #store = &#tracer.store();
            #tie
            let #value = #translated;
            let #name = #passed;
        ));
        arguments.names.push(name);
        Some(())
    }

    fn table_or_twin(
        &mut self,
        whole: &Expr,
        callee: &Callee,
        twin: &TokenStream,
        is_used: bool,
    ) -> TokenStream {
        let Names { private, tracer, .. } = self.names;
        let Callee { name, needs_listing } = callee;
        let owner = own("owner");
        let only_reads = !self.assigns_outside(whole);
        let table = match if is_used { self.table_of(whole, false) } else { self.effect_of(whole) }
        {
            Some(table) => quote!(#private::Some(&mut || #table)),
            None => quote!(#private::None),
        };
        let call = quote!(#private::Call {
            name: #name,
            needs_listing: #needs_listing,
            only_reads: #only_reads,
            is_used: #is_used,
        });
        quote!(#tracer.call(#call, #table, &mut |#owner| #twin))
    }
}
