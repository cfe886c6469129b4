//! The methods that use an iterator up.
//!
//! `p.iter().sum()` becomes
//! `tracer.consume(&mut || Some(tracer.elements(p, ..)?.sum(type_1.number())))`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprMethodCall, Ident, Pat};

use super::iterators::{Chain, Consumption, is_adaptor, may_give_no_iterator};
use super::methods::{Family, is_in};
use super::names::{Names, own};
use super::refusal::{Refusal, Translated};
use super::syntax::keyed_type;
use super::text::source_of;
use super::translator::{Elements, Role, Translator};
use crate::inspect::{links, number_method, untyped};

/// The method's name, if it is a consumer that the tracer has.
fn known_name(call: &ExprMethodCall) -> Option<String> {
    let families = match call.args.is_empty() {
        true => [Family::TakesAll, Family::TakesSome],
        false => [Family::Search, Family::TakesStep],
    };
    is_in(&call.method, &families).then(|| call.method.to_string())
}

impl Translator<'_> {
    /// Gives `None` for any other call.
    pub fn consumer(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
    ) -> Translated<Option<TokenStream>> {
        let Names { private, .. } = self.names;
        let Some(name) = known_name(call).filter(|_| self.is_iterator(&call.receiver)) else {
            return Ok(None);
        };
        let name = name.as_str();
        if let ("collect", Some(keyed)) =
            (name, call.turbofish.as_ref().and_then(|it| keyed_type(&it.args)))
        {
            return self.keyed_collection(whole, call, keyed).map(Some);
        }
        let is_search = is_in(&call.method, &[Family::Search]);
        let may_stop = is_search || is_in(&call.method, &[Family::TakesSome]);
        let consumption = if may_stop { Consumption::MayStop } else { Consumption::Whole };
        let mut chain = self.iterator(&call.receiver, consumption)?;
        if name == "rposition" {
            chain = chain.without_effects(whole)?;
        }
        chain.setup.extend(self.iterator_check(whole, call));
        let elements = &chain.elements;
        let method = own(name);
        let arguments: Vec<&Expr> = call.args.iter().collect();
        let call = match (name, &arguments[..]) {
            ("sum" | "product", _) => {
                let witness = self.witnesses.of(whole);
                quote!(#method(#witness.number()))
            }
            ("collect" | "collect_vec", _) => return Ok(Some(self.collect(whole, &chain))),
            ("count" | "last" | "all_unique", _) => quote!(#method()),
            ("next", _) => quote!(first()),
            ("min", _) => quote!(extreme(#private::StandardMethod::Min)),
            ("max", _) => quote!(extreme(#private::StandardMethod::Max)),
            (_, [Expr::Closure(test)]) if is_search => {
                let test = self.closure(test, std::slice::from_ref(elements), name == "find")?;
                quote!(#method(&mut #test))
            }
            ("min_by" | "max_by" | "min_by_key" | "max_by_key", [Expr::Closure(order)]) => {
                self.extreme_by(name, order, elements)?
            }
            ("for_each", [Expr::Closure(body)]) => {
                let body = self.procedure(body, elements)?;
                quote!(for_each(&mut #body))
            }
            ("reduce", [step]) => {
                let step = self.step(step, Elements::PLAIN, Elements::PLAIN)?;
                quote!(reduce(&mut #step))
            }
            ("fold", [start, step]) => {
                let so_far = Elements::Values(self.role_of_start(start, step));
                let start = self.value(start)?;
                let step = self.step(step, so_far, elements.clone())?;
                quote!(fold(#start, &mut #step))
            }
            _ => return Err(Refusal::unknown(whole)),
        };
        Ok(Some(self.consume(&chain, &call)))
    }

    /// What `whole` collects from a chain.
    pub fn collect(&mut self, whole: &Expr, chain: &Chain) -> TokenStream {
        let witness = self.witnesses.of(whole);
        self.consume(chain, &quote!(collect(#witness.collection())))
    }

    /// The first call in a chain that is on an iterator, and that the tracer lacks.
    pub fn unknown_link<'e>(&self, chain: &'e Expr) -> Option<&'e Ident> {
        let is_unknown = |call: &&ExprMethodCall| {
            self.is_iterator(&call.receiver)
                && !may_give_no_iterator(&call.receiver)
                && !is_adaptor(&call.method)
                && known_name(call).is_none()
        };
        links(chain).1.into_iter().find(is_unknown).map(|call| &call.method)
    }

    /// The function of a `fold` or a `reduce`: a closure, or `f64::max` and its like.
    fn step(&mut self, step: &Expr, so_far: Elements, next: Elements) -> Translated {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(step);
        let method = match (step, number_method(step)) {
            (Expr::Closure(step), _) => return self.closure(step, &[so_far, next], false),
            (_, Some(name)) if name == "min" => quote!(Min),
            (_, Some(name)) if name == "max" => quote!(Max),
            _ => return Err(Refusal::unknown(step)),
        };
        let [a, b] = ["a", "b"].map(own);
        Ok(quote!(|#a, #b| #tracer.method(#private::StandardMethod::#method, &[#a, #b], #code)))
    }

    fn role_of_start(&self, start: &Expr, step: &Expr) -> Role {
        let Expr::Closure(step) = step else { return Role::Plain };
        let is_one_name = matches!(step.inputs.first().map(untyped), Some(Pat::Ident(_)));
        let is_list =
            matches!(start, Expr::Array(_) | Expr::Repeat(_)) || self.role(start).is_list();
        if is_one_name && is_list { Role::LIST } else { Role::Plain }
    }
}
