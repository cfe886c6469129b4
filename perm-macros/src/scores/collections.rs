//! The `Vec`s, sets and `String`s that a closure builds.
//!
//! A `Vec` gets a store for its elements, so that fragments can take those in their own type.
//! `let mut stack = Vec::new(); stack.push(&crates[i])` becomes
//!
//! ```text
//! let store_1 = &tracer.list_store(&Arena::default());
//! let stack = tracer.declare(.., tracer.empty(type_1.collection(), ..));
//! let element = tracer.keep(.., &mut |cell| cell.keep(0, store_1, store_1.hold(&crates[i])))[0];
//! tracer.mutate(Mutation::Push, stack.place(tracer), &[element], ..)
//! ```

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Expr, ExprCall, ExprMethodCall, Ident, Pat};

use super::desugar::as_vec_function;
use super::iterators::{Chain, Consumption};
use super::methods::{Family, is_in};
use super::names::{Names, own, variant_of};
use super::refusal::Translated;
use super::syntax::{constructed_collection, words_of};
use super::text::source_of;
use super::translator::{Elements, Holder, List, Role, Translator};
use crate::inspect::{is_one_of, untyped, without_parentheses};

/// The initial value of a variable that is a list with a store.
pub struct StoredList {
    /// The statements that declare its store.
    pub setup: TokenStream,
    pub value: TokenStream,
    pub role: Role,
}

/// Whether some tokens spell a `Vec` whose elements are no lists.
fn is_flat_vec(ty: &impl ToTokens) -> bool {
    let words = words_of(ty);
    let lists = words.iter().filter(|word| *word == "Vec" || *word == "[").count();
    words.first().is_some_and(|first| first == "Vec") && lists == 1
}

impl Translator<'_> {
    /// `HashSet::new()` and its like.
    pub fn constructor(&mut self, whole: &Expr, call: &ExprCall) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(whole);
        let capacity = self.values(&call.args)?;
        let witness = self.witnesses.of(whole);
        Ok(quote!(({ #(let _ = #capacity;)* #tracer.empty(#witness.collection(), #code) })))
    }

    /// The statements that declare a new store for a list's elements, and its name.
    pub fn new_list_store(&mut self) -> (TokenStream, Ident) {
        let Names { private, tracer, .. } = self.names;
        let arena = self.fresh("arena");
        let store = self.fresh("store");
        let setup = quote!(
            let #arena = &<#private::Arena<_> as ::core::default::Default>::default();
            let #store = &mut #tracer.list_store(#arena);
        );
        (setup, store)
    }

    /// Gives `None` unless `let pattern = initial` is likely to declare a `Vec` of single elements.
    pub fn stored_list(&mut self, pattern: &Pat, initial: &Expr) -> Option<StoredList> {
        let Pat::Ident(binding) = untyped(pattern) else { return None };
        let annotation = if let Pat::Type(typed) = pattern { Some(&typed.ty) } else { None };
        let is_mutable = binding.mutability.is_some();
        annotation.is_none_or(is_flat_vec).then_some(())?;
        let (mut setup, store) = self.new_list_store();
        let initial = without_parentheses(initial);
        let mut may_be_other = false;
        let value = match initial {
            Expr::Call(call) if constructed_collection(call).is_some_and(|name| name == "Vec") => {
                is_mutable.then(|| self.constructor(initial, call))?.ok()?
            }
            Expr::Call(call) if as_vec_function(call).is_some() => self.held_array(call, &store)?,
            Expr::MethodCall(call) if self.is_iterator(&call.receiver) => {
                is_one_of(&call.method, &["collect", "collect_vec"]).then_some(())?;
                call.turbofish
                    .as_ref()
                    .is_none_or(|types| is_flat_vec(&types.args))
                    .then_some(())?;
                may_be_other =
                    call.method == "collect" && call.turbofish.is_none() && annotation.is_none();
                self.collected(initial, call, &store, may_be_other)?
            }
            Expr::MethodCall(call)
                if is_mutable
                    && !self.mentions_locals(initial)
                    && (call.method == "to_vec"
                        || call.method == "clone" && annotation.is_some()) =>
            {
                let chain = self
                    .held_chain(initial, Some(Holder { store: &store, is_extending: false }))
                    .ok()?;
                self.collect(initial, &chain)
            }
            Expr::MethodCall(call) if is_mutable && call.method == "to_vec" => {
                self.role(&call.receiver).store()?;
                let clones = self.held_clones(&call.receiver, &store).ok()?;
                self.if_standard_call(call, clones)
            }
            _ => return None,
        };
        let witness = self.witnesses.of(initial);
        let tie =
            (!may_be_other).then(|| self.names.only_for_types(&quote!(#store.is_of(#witness))));
        setup.extend(quote!(let #store = &*#store; #tie));
        let list =
            List { store: Some(store), may_be_other, can_hold: !may_be_other, ..List::default() };
        Some(StoredList { setup, value, role: Role::List(list) })
    }

    /// `vec![a, b]`
    fn held_array(&mut self, call: &ExprCall, store: &Ident) -> Option<TokenStream> {
        let tracer = &self.names.tracer;
        let (1, Some(Expr::Array(array))) = (call.args.len(), call.args.first()) else {
            return None;
        };
        let is_list =
            |it: &Expr| matches!(it, Expr::Array(_) | Expr::Repeat(_)) || self.role(it).is_list();
        (!array.elems.iter().any(is_list)).then_some(())?;
        let elements = array.elems.iter().map(|element| self.held(element, Some(store)));
        let elements = elements.collect::<Translated<Vec<_>>>().ok()?;
        Some(quote!(#tracer.list(&[#(#elements),*])))
    }

    fn collected(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
        store: &Ident,
        may_be_other: bool,
    ) -> Option<TokenStream> {
        let holder = Holder { store, is_extending: false };
        let mut chain = self.held_chain(&call.receiver, Some(holder)).ok()?;
        chain.setup.extend(self.iterator_check(whole, call));
        match &chain.elements {
            Elements::Stored(_) => {}
            Elements::Values(role) if role.is_list() => return None,
            // Nothing would tell the store its type.
            _ => (!may_be_other).then_some(())?,
        }
        Some(self.collect(whole, &chain))
    }

    /// The value of an element, which goes to a list's store if there is one.
    fn held(&mut self, element: &Expr, store: Option<&Ident>) -> Translated {
        let translated = self.value_to_keep(element)?;
        let Some((store, mut fragment)) =
            store.and_then(|it| Some((it, self.kept_fragment(element)?)))
        else {
            return Ok(translated);
        };
        let expr = fragment.expr;
        fragment.expr = quote!(#store.hold(#expr));
        let value = self.fresh("value");
        let kept = self.keep_result(&fragment, &quote!(#store), &value);
        Ok(quote!(({ let #value = #translated; #kept })))
    }

    /// The same for the elements of anything that a `for` loop takes.
    pub fn held_chain(&mut self, expr: &Expr, holder: Option<Holder<'_>>) -> Translated<Chain> {
        let expr = without_parentheses(expr);
        let chain = match expr {
            // No other store takes what these make, if it needs dropping.
            Expr::MethodCall(call)
                if is_one_of(&call.method, &["map", "cloned"]) && self.is_iterator(expr) =>
            {
                self.adaptor(expr, call, Consumption::Whole, holder)?
            }
            _ => self.iterator(expr, Consumption::Whole)?,
        };
        Ok(match (chain.elements.clone(), holder) {
            (Elements::Stored(from), Some(holder)) if from != *holder.store => {
                self.restored(chain, &from, holder.store.clone(), |element| holder.hold(element))
            }
            _ => chain,
        })
    }

    /// A list of clones of the elements of another, which has a store.
    fn held_clones(&mut self, list: &Expr, store: &Ident) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(list);
        let from = self.role(list).store().expect("the caller has seen to that").clone();
        let list = self.value(list)?;
        let chain = Chain::of(
            quote!(#tracer.elements(#tracer.read(#list), #code)?),
            Elements::Stored(from),
        );
        let chain = self.copies(chain, &own("cloned"), Some(Holder { store, is_extending: false }));
        Ok(self.consume(&chain, &quote!(into_list())))
    }

    /// A call of a method that changes a list, a set, a map or a `String`. Gives `None` for any other.
    pub fn mutation(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
    ) -> Translated<Option<TokenStream>> {
        let Names { private, tracer, .. } = self.names;
        if let Some(entry) = self.entry(whole, call)? {
            return Ok(Some(entry));
        }
        let role = if self.is_changing_field(&call.receiver) {
            Role::LIST
        } else {
            self.role(&call.receiver)
        };
        let Some(list) = role.as_list().filter(|_| is_in(&call.method, &[Family::Mutation])) else {
            return Ok(None);
        };
        let store = list.store.as_ref().filter(|_| list.can_hold);
        let mut arguments = Vec::new();
        for (at, argument) in call.args.iter().enumerate() {
            let own_role = self.role(argument);
            let is_iterable = store.is_some() || own_role.is_list() || self.is_iterator(argument);
            arguments.push(match (&*call.method.to_string(), at, store) {
                ("insert" | "remove", 0, _) => {
                    self.key(&call.receiver, argument, call.method == "insert")?
                }
                ("push", 0, _) | ("insert", 1, _) => self.held(argument, store)?,
                ("extend", 0, _) if is_iterable => {
                    let chain = self.held_chain(
                        argument,
                        store.map(|store| Holder { store, is_extending: true }),
                    )?;
                    self.consume(&chain, &quote!(into_list()))
                }
                ("extend_from_slice", 0, Some(store)) if own_role.store().is_some() => {
                    self.held_clones(argument, store)?
                }
                _ => self.value(argument)?,
            });
        }
        let code = source_of(call);
        let mutation = variant_of(&call.method);
        let place = self.place(&call.receiver)?;
        let steps = quote!(#tracer.mutate(#private::Mutation::#mutation, #place, &[#(#arguments),*], #code));
        Ok(Some(self.if_standard_call(call, steps)))
    }
}
