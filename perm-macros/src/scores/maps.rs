//! The keys of sets and maps, and the entries of maps.
//!
//! `let mut counts = HashMap::new(); *counts.entry(&job.name).or_insert(0) += 1` becomes
//!
//! ```text
//! let keys_1 = &type_1.keys(tracer);
//! let counts = tracer.declare(.., tracer.empty(type_1.collection(), ..));
//! let key = keys_1.key(tracer, true, &mut || /* its value */, &mut || /* a table of its numbers */);
//! let count = tracer.or_insert(counts.place(tracer), key, .., &mut || tracer.literal(..));
//! tracer.update(BinaryOp::Add, count, tracer.literal(..), ..)
//! ```

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Expr, ExprMethodCall, Ident, Pat, parse_quote};

use super::collections::StoredList;
use super::fragments::Fragment;
use super::inputs::Usage;
use super::iterators::{Chain, Consumption};
use super::methods::{Family, is_in};
use super::names::{Names, own};
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::{Keyed, constructed_collection, keyed_type};
use super::text::source_of;
use super::translator::{Elements, Holder, List, Role, Translator};
use crate::inspect::{closure_argument, is_one_of, links, variable, without_parentheses};

impl Translator<'_> {
    /// The statement that declares the keys of what an expression gives, and their name.
    fn new_keys(&mut self, collection: &Expr) -> (TokenStream, Ident) {
        let Names { private, tracer, .. } = self.names;
        let (keys, witness) = (self.fresh("keys"), self.witnesses.of(collection));
        // A witness of their own lets the keys borrow from a store, which does not live as long as the user's data.
        let tie = self.names.only_for_types(&quote!(#witness.same_as(#keys)));
        let setup = quote!(
            let #keys = #private::TypeWitness::NEW;
            #tie
            let #keys = &#keys.keys(#tracer);
        );
        (setup, keys)
    }

    /// Gives `None` unless `let pattern = initial` is likely to declare a set or a map.
    pub fn keyed_variable(&mut self, pattern: &Pat, initial: &Expr) -> Option<StoredList> {
        variable(pattern)?;
        let (initial, annotation) = (
            without_parentheses(initial),
            if let Pat::Type(typed) = pattern { keyed_type(&typed.ty) } else { None },
        );
        let (setup, keys, value) = match initial {
            Expr::Call(call) => {
                keyed_type(constructed_collection(call)?)?;
                let (setup, keys) = self.new_keys(initial);
                (setup, keys, self.constructor(initial, call).ok()?)
            }
            Expr::MethodCall(call)
                if call.method == "collect" && self.is_iterator(&call.receiver) =>
            {
                let keyed = annotation.or_else(|| keyed_type(&call.turbofish.as_ref()?.args))?;
                let (setup, keys) = self.new_keys(initial);
                let chain = self.numbered(initial, call, &keys, keyed).ok()?;
                (setup, keys, self.collect(initial, &chain))
            }
            _ => return None,
        };
        Some(StoredList {
            setup,
            value,
            role: Role::List(List { keys: Some(keys), ..List::default() }),
        })
    }

    /// `collect::<HashSet<_>>()` and its like, where no variable takes the result.
    pub fn keyed_collection(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
        keyed: Keyed,
    ) -> Translated {
        let (setup, keys) = self.new_keys(whole);
        let mut chain = self.numbered(whole, call, &keys, keyed)?;
        chain.stores.extend(setup);
        Ok(self.collect(whole, &chain))
    }

    /// The iterator that a call collects, with its keys as the collection holds them.
    fn numbered(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
        keys: &Ident,
        keyed: Keyed,
    ) -> Translated<Chain> {
        let Names { private, tracer, .. } = self.names;
        let (setup, store) = self.new_list_store();
        let mut chain = match keyed {
            Keyed::Set => self
                .held_chain(&call.receiver, Some(Holder { store: &store, is_extending: false }))?,
            Keyed::Map => self.iterator(&call.receiver, Consumption::Whole)?,
        };
        chain.setup.extend(self.iterator_check(whole, call));
        let [element, key] = ["element", "key"].map(|name| self.fresh(name));
        let closure = match (keyed, chain.elements.clone(), chain.elements.part(0).clone()) {
            (Keyed::Set, Elements::Stored(from), _) => {
                let stores = chain.stores;
                chain.stores = quote!(#setup let #store = &*#store; #stores);
                let key = self.stored_key(
                    &from,
                    &element,
                    keys,
                    &quote!(clone_text().copy_out().number()),
                );
                quote!(|#element| #key)
            }
            (Keyed::Map, _, Elements::Stored(from)) => {
                let number = self.stored_key(&from, &key, keys, &quote!(number()));
                quote!(|#element| {
                    let #key = #tracer.part(#element, 0);
                    #tracer.tuple(&[#number, #tracer.part(#element, 1)])
                })
            }
            _ => return Ok(chain),
        };
        Ok(chain.then(&quote!(map(#private::Box::new(#closure))), Elements::PLAIN))
    }

    /// The key for an element that is in a store. `number` is the call that numbers it.
    fn stored_key(
        &mut self,
        store: &Ident,
        element: &Ident,
        keys: &Ident,
        number: &TokenStream,
    ) -> TokenStream {
        let tracer = &self.names.tracer;
        self.scoped(|this| {
            let (stored, declaration) = this.stored_element(store, element);
            let fragment = this.own_fragment(&parse_quote!(#stored)).expect("a name only reads");
            let table = this.table_of_keys(fragment, keys, number);
            quote!(({ #declaration #keys.key(#tracer, true, &mut || #element, &mut || #table) }))
        })
    }

    fn table_of_keys(&self, fragment: Fragment, keys: &Ident, number: &TokenStream) -> TokenStream {
        let cell = &self.names.cell;
        // The user's own `Hash` and `Eq` run in it.
        let fragment = fragment.with_harmlessness(self.names, false);
        let key = &fragment.expr;
        self.tabulate(&fragment, &quote!(#cell.give_key(#keys.with(#key).#number)))
    }

    /// A key that is looked for in a collection, or that `is_inserted` there.
    pub fn key(&mut self, collection: &Expr, key: &Expr, is_inserted: bool) -> Translated {
        let tracer = &self.names.tracer;
        let value = self.value(key)?;
        let Some(keys) = self.role(collection).as_list().and_then(|list| list.keys.clone()) else {
            return Ok(value);
        };
        let (usage, number) = if is_inserted {
            (Usage::Kept, quote!(number()))
        } else {
            (Usage::Read, quote!(find()))
        };
        let table = match self.fragment(key, usage) {
            Some(fragment) => self.table_of_keys(fragment, &keys, &number),
            None => Refusal::of(key, Cause::UnknownKeys).as_value(self.names),
        };
        Ok(quote!(#keys.key(#tracer, #is_inserted, &mut || #value, &mut || #table)))
    }

    /// The first argument of a call, if that may be a key.
    pub fn key_argument(&mut self, call: &ExprMethodCall) -> Translated<Option<TokenStream>> {
        let key = call.args.first().filter(|_| is_in(&call.method, &[Family::TakesKey]));
        key.map(|key| self.key(&call.receiver, key, is_one_of(&call.method, &["entry", "insert"])))
            .transpose()
    }

    /// `map.get_mut(key)`, or `map.entry(key)` with the calls that follow it. Gives `None` for any other call.
    pub fn entry(
        &mut self,
        whole: &Expr,
        last: &ExprMethodCall,
    ) -> Translated<Option<TokenStream>> {
        let tracer = &self.names.tracer;
        let mut calls = links(&last.receiver).1;
        calls.push(last);
        let Some(first) = calls.iter().rposition(|call| !is_in(&call.method, &[Family::OfEntries]))
        else {
            return Ok(None);
        };
        let (call, later) = (calls[first], &calls[first + 1..]);
        let is_map = self.role(&call.receiver).is_list() || self.is_changing_field(&call.receiver);
        let is_known = call.method == if later.is_empty() { "get_mut" } else { "entry" };
        let Some(number) =
            (is_map && is_known).then(|| self.key_argument(call)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        let (code, place, unit) =
            (source_of(whole), self.place(&call.receiver)?, self.constant("UNIT"));
        let [map, key, default] = ["map", "key", "default"].map(|name| self.fresh(name));
        let found = quote!(#tracer.get_mut(#map, #key, #code));
        let (mut statements, mut result) =
            (quote!(let #key = #number; let #map = #place;), found.clone());
        for &step in later {
            let new = match (&*step.method.to_string(), closure_argument(step), step.args.first()) {
                ("and_modify", Some(change), _) => {
                    let change = self.procedure(change, &Elements::Values(Role::LIST))?;
                    statements.extend(
                        quote!(let _ = #tracer.map_or(#found, #unit, #code, &mut #change);),
                    );
                    result = self.constant("OPAQUE");
                    continue;
                }
                ("or_insert", _, Some(value)) => {
                    let value = self.value(value)?;
                    statements.extend(quote!(let #default = #value;));
                    default.to_token_stream()
                }
                ("or_insert_with", Some(make), _) => {
                    self.closure(make, &[], false).map(|make| quote!((#make)()))?
                }
                ("or_default", _, None) => {
                    let (witness, data) = (self.witnesses.of(whole), own("data"));
                    quote!(#witness.#data(#tracer).unwrap_or_else(|| #tracer.cannot_follow(#code)))
                }
                _ => return Err(Refusal::unknown(whole)),
            };
            // What follows such a call is a method of the value.
            if !std::ptr::eq(step, last) {
                return Ok(None);
            }
            result = quote!(#tracer.or_insert(#map, #key, #code, &mut || #new));
        }
        Ok(Some(self.if_standard_call(call, quote!(({ #statements #result })))))
    }
}
