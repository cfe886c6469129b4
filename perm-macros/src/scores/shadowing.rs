//! Asks the compiler whether a method of the user's takes a call from the one that is modelled.
//!
//! The runtime's `shadowing` says how. For `v.push(a)` the questions are
//!
//! ```text
//! let outcome = TypeWitness::NEW;
//! if false {
//!     let lists = type_1.receiver().peel().peel().peel().own_mutation().questions();
//!     let left = Questions::none(__Idle);
//!     let left = {
//!         trait __Marker { fn push<A0>(&self, _: A0) -> Unshadowed { Unshadowed } }
//!         impl<T: ?Sized> __Marker for &&T {}
//!         let left = left.followed_by(lists.0);
//!         Reply(left.asked().push(type_2.value())).leaves(left)
//!     };
//!     /* the same for the other two markers */
//!     outcome.of(left.outcome());
//! }
//! outcome.is_standard()
//! ```

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Expr, ExprMethodCall, Ident};

use super::inference::Inspection;
use super::iterators::is_adaptor;
use super::methods::{Class, Family, class_of, is_in};
use super::names::{Names, own};
use super::syntax::{is_surely_primitive, may_be_packed};
use super::text::source_of;
use super::translator::{Local, Translator};
use crate::inspect::{is_one_of, is_range, without_parentheses};

impl Class {
    /// The calls that turn a `Receiver` into its location, and the most questions that it can have
    /// for each marker.
    fn locating(self) -> (TokenStream, [usize; 3]) {
        let peeled = quote!(peel().peel().peel());
        match self {
            Self::Value => (quote!(#peeled.of_scalar().value_method()), [1, 1, 2]),
            Self::Order => (quote!(unless_ordered().#peeled.of_scalar().value_method()), [1, 1, 2]),
            Self::Copying => (quote!(#peeled.copying_method()), [1, 1, 2]),
            Self::Iterable => (quote!(unless_iterable().value_method()), [0; 3]),
            Self::Clone => (quote!(#peeled.clone_method()), [0, 0, 1]),
            Self::Own => (quote!(#peeled.own_method()), [1, 2, 4]),
            Self::OwnMutation => (quote!(#peeled.own_mutation()), [1, 1, 1]),
            Self::Slice => (quote!(#peeled.slice_method()), [1, 2, 4]),
            Self::SliceMutation => (quote!(#peeled.slice_mutation()), [1, 3, 3]),
            Self::Search => (quote!(iterator_method()), [1, 1, 1]),
            Self::Marked => (quote!(#peeled.marked_method()), [1, 2, 4]),
        }
    }
}

/// Those of a marker method, and the arguments of a question.
#[derive(Default)]
struct Parameters {
    generics: Vec<Ident>,
    types: Vec<TokenStream>,
    arguments: TokenStream,
}

impl Translator<'_> {
    /// `steps`, or a refusal unless `whole` is known to call the standard method of its name.
    pub fn if_standard(&mut self, whole: &Expr, steps: TokenStream) -> TokenStream {
        let Expr::MethodCall(call) = without_parentheses(whole) else { return steps };
        self.if_standard_call(call, steps)
    }

    pub fn if_standard_call(&mut self, call: &ExprMethodCall, steps: TokenStream) -> TokenStream {
        let class = class_of(&call.method);
        if self.is_found_at_once(call, class) {
            return steps;
        }
        let is_standard = self.questions(call, class, &quote!());
        let is_standard = self.required(&is_standard, call);
        let unreachable = self.constant("UNREACHABLE");
        quote!((if #is_standard { #steps } else { #unreachable }))
    }

    /// Code that tells whether a call is of the method whose `Twin` has this name.
    pub fn has_this_twin(&mut self, call: &ExprMethodCall, twin: &Ident) -> TokenStream {
        self.questions(call, Class::Marked, &quote!(.if_marked(&#twin.mark)))
    }

    /// A statement that returns `None`, unless a call on an iterator is of the standard method, or
    /// of that of itertools. `whole` is the call.
    pub fn iterator_check(&mut self, whole: &Expr, call: &ExprMethodCall) -> TokenStream {
        let mut tests = Vec::new();
        if !self.is_sure_to_be_standard(&call.receiver) {
            let receiver = self.witnesses.of_receiver(call, Inspection::Borrowed);
            let result = is_adaptor(&call.method).then(|| self.witnesses.of(whole)).into_iter();
            tests.push(
                quote!((#receiver.is_standard_iterator() #(|| #receiver.is_adapted_by(#result))*)),
            );
        }
        if is_one_of(&call.method, &["all_unique", "collect_vec"]) {
            tests.push(self.is_itertools_in_scope());
        }
        if is_in(&call.method, &[Family::Search, Family::TakesSome]) {
            tests.push(self.questions(call, Class::Search, &quote!()));
        }
        if tests.is_empty() {
            return quote!();
        }
        let is_standard = self.required(&quote!(#(#tests)&&*), call);
        quote!(#is_standard.then_some(())?;)
    }

    fn required(&self, is_standard: &TokenStream, call: &ExprMethodCall) -> TokenStream {
        let tracer = &self.names.tracer;
        let code = source_of(call);
        quote!(#tracer.is_standard(#is_standard, #code))
    }

    /// Whether the type of an iterator follows from calls that are checked themselves.
    fn is_sure_to_be_standard(&self, iterator: &Expr) -> bool {
        match without_parentheses(iterator) {
            Expr::MethodCall(call) => {
                is_adaptor(&call.method) || self.role(&call.receiver).is_list()
            }
            other => is_range(other),
        }
    }

    /// Whether the syntax shows that the receiver has the type that the standard method takes.
    fn is_found_at_once(&self, call: &ExprMethodCall, class: Class) -> bool {
        match without_parentheses(&call.receiver) {
            cast @ Expr::Cast(_) => {
                is_surely_primitive(cast) && matches!(class, Class::Value | Class::Order)
            }
            Expr::Index(slice) if is_range(&slice.index) => {
                self.role(&slice.expr).is_row() && matches!(class, Class::Own | Class::Slice)
            }
            receiver => {
                let is_parameter = |local: &Local| std::ptr::eq(local, &self.locals[0]);
                let is_row =
                    self.local_of(receiver).is_some_and(|it| it.role.is_row() && is_parameter(it));
                is_row && matches!(class, Class::Own | Class::Slice)
            }
        }
    }

    /// If it is, a trait of the user's with a method of its name would make the call ambiguous.
    fn is_itertools_in_scope(&self) -> TokenStream {
        let private = &self.names.private;
        let result = own("result");
        let probe = self.names.only_for_types(&quote!({
            trait __Marker {
                fn with_position(&self) {}
            }
            impl<T> __Marker for T {}
            let _ = #result.of((0..0u8).with_position());
        }));
        quote!(({ let #result = #private::TypeWitness::NEW; #probe #result.is_from_itertools() }))
    }

    /// Code that tells whether no method comes before the one of a class. `gate` follows its location.
    fn questions(
        &mut self,
        call: &ExprMethodCall,
        class: Class,
        gate: &TokenStream,
    ) -> TokenStream {
        let Names { private, tracer, .. } = self.names;
        // No method that is modelled has a use for one.
        if call.turbofish.is_some() {
            return quote!(false);
        }
        // With the macro's own span, no lint minds a marker method that is never used.
        let method = &mut call.method.clone();
        method.set_span(Span::call_site());
        let method = &*method;
        // A list is a variable of the closure's, and so no packed field. Nor can one be lent.
        let is_lent = matches!(class, Class::OwnMutation | Class::SliceMutation);
        let is_field =
            may_be_packed(&call.receiver) && !self.role(&call.receiver).is_list() && !is_lent;
        let inspection = if is_field { Inspection::Copied } else { Inspection::Borrowed };
        let receiver = self.witnesses.of_receiver(call, inspection);
        let Parameters { generics, types, arguments } = self.parameters(call);
        let [outcome, location, left, owned, closure, settled] =
            ["outcome", "location", "left", "owned", "closure", "settled"].map(own);
        let (locating, most) = class.locating();
        let unshadowed = quote!(#private::lookup::Unshadowed);
        let lists = own("lists");
        let marked = [quote!(&&T), quote!(&T), quote!(T)];
        let rounds = (0..marked.len()).map(|round| {
            let (marked, list) = (&marked[round], syn::Index::from(round));
            let marker = (most[round] > 0).then(|| quote!(
                trait __Marker {
                    fn #method<#(#generics),*>(&self, #(_: #types),*) -> #unshadowed { #unshadowed }
                }
                impl<T: ?::core::marker::Sized> __Marker for #marked {}
            ));
            let question = quote!(
                let #left = #private::lookup::Reply(#left.asked().#method(#arguments)).leaves(#left);
            );
            let questions = std::iter::repeat_n(question, most[round]);
            quote!(let #left = { #marker let #left = #left.followed_by(#lists.#list); #(#questions)* #left };)
        });

        let mut witnesses = vec![&outcome];
        let mut ties = quote!();
        let mut tests = quote!();
        if is_one_of(method, &["is_some", "is_none"]) && call.args.is_empty() {
            let of_some = method == "is_some";
            witnesses.push(&owned);
            ties = quote!(let _ = #owned.of(#location.owned_or(__Idle)););
            tests = quote!(&& #owned.passes_test(#of_some, |#owned| #owned.#method()));
        } else if matches!(class, Class::Own | Class::Slice | Class::Clone) && call.args.len() < 2 {
            witnesses.push(&closure);
            ties = quote!(
                let #owned = #location.owned_or(__Idle);
                let _ = #closure.place(&|| { let _ = #owned.#method(#arguments); });
            );
            tests = quote!(&& #closure.borrows_its_receiver());
        } else if matches!(class, Class::Value | Class::Order) && !is_field {
            let probe = self.witnesses.of_settledness(call);
            let code = source_of(call);
            witnesses.push(&settled);
            ties = quote!(let _ = #settled.of(#location.settled_type()););
            tests = quote!(&& { #tracer.check_settled(#probe, #settled.number(), #code); true });
        }
        let dead_code = self.names.only_for_types(&quote!({
            let #location = #receiver.receiver().#locating #gate;
            #ties
            let #lists = #location.questions();
            let #left = #private::lookup::Questions::none(__Idle);
            #(#rounds)*
            let _ = #outcome.of(#left.outcome());
        }));
        quote!(({
            struct __Idle;
            impl __Idle {
                fn #method<#(#generics),*>(self, #(_: #types),*) -> #unshadowed { #unshadowed }
            }
            #(let #witnesses = #private::TypeWitness::NEW;)*
            #dead_code
            #outcome.is_standard() #tests
        }))
    }

    fn parameters(&mut self, call: &ExprMethodCall) -> Parameters {
        let mut parameters = Parameters::default();
        for (at, argument) in call.args.iter().enumerate() {
            // A witness would take from a closure the types of its parameters, so one that fits
            // any types stands in for it.
            if let Expr::Closure(closure) = without_parentheses(argument) {
                let units = closure.inputs.iter().map(|_| quote!(()));
                let inputs = closure.inputs.iter().map(|_| quote!(_));
                parameters.types.push(quote!(fn(#(#units),*)));
                parameters.arguments.extend(quote!(|#(#inputs),*| loop {},));
                continue;
            }
            let generic = format_ident!("__A{at}");
            let witness = self.witnesses.of_value(argument);
            parameters.types.push(quote!(#generic));
            parameters.generics.push(generic);
            parameters.arguments.extend(quote!(#witness.value(),));
        }
        parameters
    }
}
