//! Iterators, up to their last adaptor.
//!
//! `p.iter().skip(1).map(|&j| ..)` becomes
//! `tracer.elements(p, ..)?.skip(tracer.literal(..))?.map(Box::new(|element| ..))`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprCall, ExprMethodCall, ExprRange, Ident, RangeLimits, parse_quote};

use super::fragments::Fragment;
use super::inputs::Usage;
use super::methods::{Family, is_in};
use super::names::{Names, own, variant_of};
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::joins_iterators;
use super::text::{Source, source_of};
use super::translator::{Elements, Holder, List, Role, Translator};
use crate::inspect::{Code, is_one_of, is_place, without_parentheses};

/// Whether what comes after an iterator takes all of its elements.
#[derive(Clone, Copy, PartialEq)]
pub enum Consumption {
    Whole,
    MayStop,
}

pub struct Chain {
    /// The statements that declare its stores, which must outlive it.
    pub stores: TokenStream,
    /// Those that get the inputs of its sources.
    pub setup: TokenStream,
    /// The runtime's `MaskedIterator`. This and the setup may return `None` by `?`.
    pub code: TokenStream,
    pub elements: Elements,
    /// Whether one of its closures assigns to a variable from outside.
    has_effects: bool,
}

impl Chain {
    pub fn of(code: TokenStream, elements: Elements) -> Self {
        Self { stores: quote!(), setup: quote!(), code, elements, has_effects: false }
    }

    /// For a use in which the standard adaptors may take other elements, or at other times.
    pub fn without_effects(self, code: &Expr) -> Translated<Self> {
        if self.has_effects {
            return Err(Refusal::of(code, Cause::HiddenAssignment));
        }
        Ok(self)
    }

    pub fn then(mut self, call: &TokenStream, elements: Elements) -> Self {
        self.code.extend(quote!(.#call));
        Self { elements, ..self }
    }

    /// Takes over the statements of a chain that is an argument of this one's next adaptor.
    fn absorb(&mut self, other: &Self) {
        self.stores.extend(other.stores.clone());
        self.setup.extend(other.setup.clone());
    }
}

/// What the closure of a `map` or a `flat_map` gives.
pub struct Mapping {
    pub closure: TokenStream,
    pub elements: Elements,
    /// The statements that declare the stores which those elements name.
    pub stores: TokenStream,
}

/// Whether a call has a name that users often give to methods of other kinds.
pub fn may_give_no_iterator(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::MethodCall(call) => is_in(&call.method, &[Family::OverOther]),
        other => matches!(other, Expr::Call(_)),
    }
}

/// The argument, if a call is spelled as one of `core::iter::once` is.
fn as_once(call: &ExprCall) -> Option<&Expr> {
    let Expr::Path(callee) = &*call.func else { return None };
    let is_once = callee.path.segments.last()?.ident == "once" && call.args.len() == 1;
    call.args.first().filter(|_| is_once)
}

pub fn is_adaptor(method: &Ident) -> bool {
    is_in(method, &[Family::InStep, Family::Cutting, Family::Reordering, Family::Grouping])
}

impl Translator<'_> {
    pub fn is_iterator(&self, expr: &Expr) -> bool {
        match without_parentheses(expr) {
            Expr::Range(range) => range.start.is_some(),
            Expr::MethodCall(call) => {
                is_in(&call.method, &[Family::OverList])
                    || is_in(&call.method, &[Family::OverOther])
                    || is_adaptor(&call.method) && self.is_iterator(&call.receiver)
            }
            Expr::Call(call) => as_once(call).is_some(),
            Expr::Macro(call) => joins_iterators(&call.mac),
            other => self.local_of(other).is_some_and(|it| matches!(it.role, Role::Iterator(_))),
        }
    }

    /// The runtime's `Eagerness`, for an adaptor that works out all its elements at once.
    pub fn eagerness(&self, consumption: Consumption) -> TokenStream {
        let private = &self.names.private;
        match consumption {
            Consumption::Whole => quote!(#private::Eagerness::AllAreUsed),
            Consumption::MayStop => quote!(#private::Eagerness::SomeMayBeSkipped),
        }
    }

    /// The `Value` that a call on a chain gives.
    pub fn consume(&self, chain: &Chain, call: &TokenStream) -> TokenStream {
        let Names { private, tracer, .. } = self.names;
        let Chain { stores, setup, code, .. } = chain;
        let value = own("value");
        quote!(#tracer.consume(&mut || { #stores #setup let #value = #code.#call; #private::Some(#value) }))
    }

    /// Anything that a `for` loop takes.
    pub fn iterator(&mut self, expr: &Expr, consumption: Consumption) -> Translated<Chain> {
        let tracer = &self.names.tracer;
        let expr = without_parentheses(expr);
        let code = source_of(expr);
        match (self.role(expr), expr) {
            (Role::Iterator(elements), Expr::Path(name)) => {
                Ok(Chain::of(quote!(#name.take(#code)?), *elements))
            }
            (_, Expr::MethodCall(call))
                if is_in(&call.method, &[Family::OverList])
                    && (self.role(&call.receiver).is_list()
                        || call.method != "iter" && self.is_changing_field(&call.receiver)) =>
            {
                self.over_list(expr, call)
            }
            (_, Expr::MethodCall(call)) if is_adaptor(&call.method) && self.is_iterator(expr) => {
                self.adaptor(expr, call, consumption, None)
            }
            (_, Expr::MethodCall(call))
                if call.method == "chars" && self.role(&call.receiver).is_list() =>
            {
                let text = self.value(&call.receiver)?;
                let text = self.if_standard_call(call, text);
                Ok(Chain::of(quote!(#tracer.characters(#text, #code)?), Elements::PLAIN))
            }
            (_, Expr::MethodCall(call))
                if is_one_of(&call.method, &["keys", "values", "values_mut"])
                    && (self.role(&call.receiver).is_list()
                        || self.is_changing_field(&call.receiver)) =>
            {
                let map = match call.method == "values_mut" {
                    true => self.place(&call.receiver)?,
                    false => self.value(&call.receiver).map(|map| quote!(#tracer.read(#map)))?,
                };
                let (map, half) =
                    (self.if_standard_call(call, map), isize::from(call.method != "keys"));
                Ok(Chain::of(
                    quote!(#tracer.halves(#map, #half, #code)?),
                    Elements::Values(Role::LIST),
                ))
            }
            (_, Expr::Reference(lent))
                if lent.mutability.is_some() && self.is_changing_field(&lent.expr) =>
            {
                let list = self.value(expr)?;
                Ok(self.over_elements(&list, &Role::LIST, &code))
            }
            (_, Expr::Call(call)) if as_once(call).is_some() => {
                let mut stores = TokenStream::new();
                let (value, elements) = self.element_of(&call.args[0], &mut stores, None)?;
                let witness = self.witnesses.of(expr);
                let code = quote!(#tracer.once(#value, #witness.is_once(), #code)?);
                Ok(Chain { stores, ..Chain::of(code, elements) })
            }
            (role @ Role::List(_), _) => {
                let list = self.value(expr)?;
                Ok(self.over_elements(&list, &role, &code))
            }
            (_, Expr::Range(range)) if !has_characters(range) => self.range(range),
            _ => self.source(expr),
        }
    }

    /// The elements of a list. If it has no store, they may be lists too.
    fn over_elements(&mut self, list: &TokenStream, role: &Role, code: &Source) -> Chain {
        let Names { private, tracer, .. } = self.names;
        let elements = role
            .store()
            .map_or(Elements::Values(Role::LIST), |store| Elements::Stored(store.clone()));
        let mut chain = Chain::of(quote!(#tracer.elements(#list, #code)?), elements);
        let (Some(from), Role::List(List { is_borrowed: false, .. })) = (role.store(), role) else {
            return chain;
        };
        let to = self.fresh("store");
        chain.stores.extend(quote!(let #to = &#tracer.store();));
        self.restored(chain, from, to, |element| quote!(#private::Probe(#element).copy_out()?))
    }

    fn over_list(&mut self, whole: &Expr, call: &ExprMethodCall) -> Translated<Chain> {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(call);
        let role = match &*call.method.to_string() {
            "iter_mut" => Role::LIST,
            _ if !self.role(&call.receiver).is_list() => Role::LIST,
            "into_iter" => self.role(&call.receiver),
            _ => self.role(&call.receiver).borrowed(),
        };
        let list = match &*call.method.to_string() {
            "iter_mut" => self.place(&call.receiver)?,
            "into_iter" => self.value(&call.receiver)?,
            _ => self.value(&call.receiver).map(|list| quote!(#tracer.read(#list)))?,
        };
        let list = self.if_standard(whole, list);
        let Some(size) = call.args.first() else {
            return Ok(self.over_elements(&list, &role, &code));
        };
        let size = self.value(size)?;
        let pieces = match &*call.method.to_string() {
            "windows" => quote!(Windows),
            "chunks" => quote!(Chunks),
            _ => quote!(ChunksExact),
        };
        let code = quote!(#tracer.pieces(#private::Pieces::#pieces, #list, #size, #code)?);
        Ok(Chain::of(code, Elements::Values(role)))
    }

    fn range(&mut self, range: &ExprRange) -> Translated<Chain> {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(range);
        let start = self.value(range.start.as_ref().ok_or_else(|| Refusal::unknown(range))?)?;
        let end = match &range.end {
            Some(end) => self.value(end).map(|end| quote!(#private::Some(#end)))?,
            None => quote!(#private::None),
        };
        let is_closed = matches!(range.limits, RangeLimits::Closed(_));
        Ok(Chain::of(quote!(#tracer.range(#start, #end, #is_closed, #code)?), Elements::PLAIN))
    }

    /// An iterator of the user's, which runs as it is. Unless it is over a list, it must be the same for every row.
    pub fn source(&mut self, expr: &Expr) -> Translated<Chain> {
        let Names { tracer, cell, .. } = self.names;
        let fragment = self.fragment(expr, Usage::Source).ok_or_else(|| Refusal::unknown(expr))?;
        let store = self.fresh("store");
        if let Some(list) = iterated_place(expr).filter(|_| !fragment.inputs.is_empty()) {
            let (code, copy, found) = (source_of(expr), &fragment.expr, own("member"));
            let mut value = self.tabulate(&fragment, &quote!(#cell.give_list(#store, #copy)));
            let is_over_elements = !matches!(expr, Expr::MethodCall(call) if call.method != "iter");
            if let Some(member) = self
                .access_to_list(list)
                .filter(|_| is_over_elements)
                .and_then(|_| self.member(list))
            {
                let own = self.if_standard(expr, quote!(#found));
                value = quote!(#member.map_or_else(|| #value, |#found| #own));
            }
            let chain = Chain::of(
                quote!(#tracer.elements(#value, #code)?),
                Elements::Stored(store.clone()),
            );
            return Ok(Chain { stores: quote!(let #store = &#tracer.store();), ..chain });
        }
        let Fragment { description, inputs, prelude, expr, .. } = fragment;
        let own_cell = self.fresh("cell");
        Ok(Chain {
            stores: quote!(let #store = &#tracer.store();),
            setup: quote!(
                let #own_cell = &#tracer.source_inputs(#description, &[#(#inputs),*])?;
                let #cell = #own_cell;
                #prelude
            ),
            code: quote!(#tracer.source(#own_cell, #store, #expr)),
            elements: Elements::Stored(store),
            has_effects: false,
        })
    }

    /// What a `map` or a `cloned` gives goes to `holder`, if there is one.
    pub fn adaptor(
        &mut self,
        whole: &Expr,
        call: &ExprMethodCall,
        consumption: Consumption,
        holder: Option<Holder<'_>>,
    ) -> Translated<Chain> {
        let private = &self.names.private;
        let method = &call.method;
        let inner =
            if is_in(method, &[Family::Cutting]) { Consumption::MayStop } else { consumption };
        let mut chain = self.iterator(&call.receiver, inner)?;
        chain.setup.extend(self.iterator_check(whole, call));
        if !is_in(method, &[Family::InStep]) {
            chain = chain.without_effects(whole)?;
        }
        let arguments: Vec<&Expr> = call.args.iter().collect();
        for argument in arguments.iter().filter(|argument| self.assigns_outside(argument)) {
            // The sources' inputs are all taken first, so only a closure may assign.
            let is_lent = matches!(argument, Expr::Reference(_) | Expr::MethodCall(_));
            chain.has_effects |= matches!(argument, Expr::Closure(_));
            if !is_lent && !matches!(argument, Expr::Closure(_)) {
                return Err(Refusal::unknown(whole));
            }
        }
        let elements = chain.elements.clone();
        let pairs = |first, second| Elements::Pairs(Box::new([first, second]));
        Ok(match (&*method.to_string(), &arguments[..]) {
            ("enumerate", []) => chain.then(&quote!(enumerate()), pairs(Elements::PLAIN, elements)),
            ("cycle", []) => chain.then(&quote!(cycle()), elements),
            ("rev", []) => {
                let eagerness = self.eagerness(consumption);
                chain.then(&quote!(rev(#eagerness)), elements)
            }
            (_, []) if is_in(method, &[Family::Grouping]) => {
                let which = variant_of(method);
                let witness = self.witnesses.of(whole);
                let eagerness = self.eagerness(consumption);
                let call =
                    quote!(tuples(#private::Grouping::#which, #witness.tuple_len(), #eagerness)?);
                chain.then(&call, Elements::Tuples(Box::new(elements)))
            }
            ("copied" | "cloned", []) => self.copies(chain, method, holder),
            ("skip" | "take" | "step_by", [count]) => {
                let count = self.value(count)?;
                let method = own(&method.to_string());
                chain.then(&quote!(#method(#count)?), elements)
            }
            ("zip", [other]) => {
                let other = self.iterator(other, inner)?.without_effects(whole)?;
                chain.absorb(&other);
                let code = other.code;
                chain.then(&quote!(zip(#code)), pairs(elements, other.elements))
            }
            ("chain", [other]) => {
                let other = self.iterator(other, inner)?.without_effects(whole)?;
                self.chained(chain, other)
            }
            ("filter" | "take_while", [Expr::Closure(test)]) => {
                let test = self.closure(test, std::slice::from_ref(&elements), true)?;
                let method = own(&method.to_string());
                chain.then(&quote!(#method(#private::Box::new(#test))), elements)
            }
            ("filter_map", [Expr::Closure(step)]) => {
                let step = self.closure(step, &[elements], false)?;
                chain.then(&quote!(filter_map(#private::Box::new(#step))), Elements::PLAIN)
            }
            ("scan", [start, Expr::Closure(step)]) => {
                let start = self.value(start)?;
                let step = self.closure(step, &[Elements::PLAIN, elements], false)?;
                chain.then(&quote!(scan(#start, #private::Box::new(#step))), Elements::PLAIN)
            }
            ("map", [Expr::Closure(step)]) => {
                let mapping = self.mapping(step, &elements, holder)?;
                self.mapped(chain, "map", mapping)
            }
            ("flat_map", [Expr::Closure(step)]) if !chain.has_effects => {
                let mapping = self.flat_mapping(step, &elements, consumption)?;
                self.mapped(chain, "flat_map", mapping)
            }
            _ => return Err(Refusal::unknown(whole)),
        })
    }

    fn mapped(&self, mut chain: Chain, method: &str, mapping: Mapping) -> Chain {
        let private = &self.names.private;
        let Mapping { closure, elements, stores } = mapping;
        let method = own(method);
        chain.stores.extend(stores);
        chain.then(&quote!(#method(#private::Box::new(#closure))), elements)
    }

    /// `copied` or `cloned`.
    pub fn copies(
        &mut self,
        mut chain: Chain,
        method: &Ident,
        holder: Option<Holder<'_>>,
    ) -> Chain {
        let Names { private, tracer, .. } = self.names;
        let (element, elements) = (own("element"), chain.elements.clone());
        if method == "cloned" {
            chain = chain.then(
                &quote!(map(#private::Box::new(|#element| #tracer.cloned(#element)))),
                elements.clone(),
            );
        }
        let Elements::Stored(from) = elements else {
            return chain.then(
                &quote!(map(#private::Box::new(|#element| #tracer.read(#element)))),
                elements,
            );
        };
        let copy = |element: &TokenStream| match method == "copied" {
            true => quote!(*#element),
            false => quote!(::core::clone::Clone::clone(#element)),
        };
        if let Some(holder) = holder {
            return self.restored(chain, &from, holder.store.clone(), |it| holder.hold(&copy(it)));
        }
        let to = self.fresh("store");
        chain.stores.extend(quote!(let #to = &#tracer.store();));
        self.restored(chain, &from, to, copy)
    }

    fn chained(&mut self, mut first: Chain, mut second: Chain) -> Chain {
        let elements = match (first.elements.clone(), second.elements.clone()) {
            (Elements::Stored(one), Elements::Stored(other)) if one == other => {
                first.elements.clone()
            }
            // Either store may outlive what the other's elements borrow, so both go to a third.
            (Elements::Stored(one), Elements::Stored(other)) => {
                let tracer = &self.names.tracer;
                let both = self.fresh("store");
                first.stores.extend(quote!(let #both = &#tracer.store();));
                first = self.restored(first, &one, both.clone(), TokenStream::clone);
                second = self.restored(second, &other, both.clone(), TokenStream::clone);
                Elements::Stored(both)
            }
            (Elements::Values(one), Elements::Values(other))
                if one.is_row() && one.store() == other.store() =>
            {
                first.elements.clone()
            }
            _ => Elements::PLAIN,
        };
        first.absorb(&second);
        let code = second.code;
        first.then(&quote!(chain(#code)), elements)
    }

    /// Moves a chain's elements to another store, as what `convert` makes of each.
    pub fn restored(
        &mut self,
        chain: Chain,
        from: &Ident,
        to: Ident,
        convert: impl FnOnce(&TokenStream) -> TokenStream,
    ) -> Chain {
        let Names { private, tracer, .. } = self.names;
        let element = self.fresh("element");
        let closure = self.scoped(|this| {
            let (stored, declaration) = this.stored_element(from, &element);
            let mut fragment =
                this.own_fragment(&parse_quote!(#stored)).expect("a name only reads");
            fragment.expr = convert(&fragment.expr);
            let kept = this.keep_result(&fragment, &quote!(#to), &element);
            quote!(|#element| { #declaration let #element = #tracer.read(#element); #kept })
        });
        chain.then(&quote!(map(#private::Box::new(#closure))), Elements::Stored(to))
    }
}

/// The place that `&place`, `place.iter()` and their like go over. Their elements borrow from no temporary.
fn iterated_place(expr: &Expr) -> Option<&Expr> {
    let place = match expr {
        Expr::Reference(borrow) if borrow.mutability.is_none() => &borrow.expr,
        Expr::MethodCall(call)
            if call.args.is_empty()
                && (call.method == "iter" || is_in(&call.method, &[Family::OverOther])) =>
        {
            &call.receiver
        }
        other => other,
    };
    is_place(place).then_some(place)
}

fn has_characters(range: &ExprRange) -> bool {
    let is_character =
        |part: &Expr| matches!(part, Expr::Lit(it) if matches!(it.lit, syn::Lit::Char(_)));
    range.start.iter().chain(&range.end).any(|end| end.has(is_character))
}
