//! Writes the *body*: the closure that the runtime calls, around the user's.
//!
//! For `|p| best = best.min(cost(p))` it is, in outline:
//!
//! ```text
//! |action, row, locals| {
//!     let Locals { results: (result_0, ()), .. } = locals;
//!     match action {
//!         Action::Visit | Action::VisitAsGuessed => return call_1(row, |p| {
//!             *result_0.get_mut(&mut best) = (*result_0.get(&best)).min(cost(p))
//!         }),
//!         Action::Load => if /* nothing else reaches it */ { result_0.load(&best); },
//!         Action::Store => if let Some(value) = result_0.take() { best = value; },
//!         Action::Swap => {}
//!     }
//!     None
//! }
//! ```

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ExprClosure;
use syn::spanned::Spanned;

use super::aliasing::is_exclusive;
use super::promotion::{Candidate, Promotion, is_field, local_of_result, own};

/// The code that a body needs for its candidates.
#[derive(Default)]
struct Pieces {
    /// The pattern and the type of the nested pairs of results.
    pattern: TokenStream,
    types: TokenStream,
    /// The last two arguments of the runtime's `Types`.
    counter_types: TokenStream,
    declarations: TokenStream,
    /// What must all hold for the fields to be promoted.
    field_tests: Vec<TokenStream>,
    loads: TokenStream,
    swap: TokenStream,
}

impl Pieces {
    fn of(private: &TokenStream, promotion: &Promotion) -> Self {
        let mut pieces = Self {
            pattern: quote!(()),
            types: quote!(()),
            counter_types: quote!((), false),
            ..Self::default()
        };
        for (at, result) in promotion.results.iter().enumerate().rev() {
            pieces.add_result(private, at, result);
        }
        if let Some(counters) = &promotion.counters {
            pieces.add_counters(private, counters);
        }
        pieces
    }

    fn add_result(&mut self, private: &TokenStream, at: usize, result: &Candidate) {
        let Candidate { place, siblings } = result;
        let Self { pattern, types, .. } = self;
        let local = local_of_result(at);
        *pattern = quote!((#local, #pattern));
        *types = quote!((#private::Promoted<_>, #types));
        let is_exclusive = is_exclusive(private, place, siblings);
        if is_field(place) {
            self.field_tests
                .push(quote!(#is_exclusive && #local.can_promote(|| &raw const #place)));
        } else {
            self.loads.extend(quote!(if #is_exclusive { #local.load(&#place); }));
        }
    }

    fn add_counters(&mut self, private: &TokenStream, Candidate { place, siblings }: &Candidate) {
        let [locals, index_type, lends, lent, promotes_fields] =
            ["locals", "_index_type", "lends", "lent", "_promotes_fields"].map(own);
        let mut may_lend = is_exclusive(private, place, siblings);
        let mut for_arrays = None;
        if is_field(place) {
            self.field_tests.push(quote!(#may_lend && #lends.get()));
            may_lend = quote!(#promotes_fields);
            for_arrays = Some(quote!(NotBorrowed as _));
        }
        self.counter_types = quote!(_, _);
        self.declarations = quote!(
            let #index_type = #private::PhantomData;
            let #lends = #private::lends(#locals);
        );
        self.swap = quote!(if let (true, #private::Some(#lent)) = (#may_lend, &mut #locals.lent) {
            use #private::{NotLent as _, #for_arrays};
            #private::Lender(#place.as_indexed_place(), #index_type).swap_counters(#lent, #lends);
        });
    }
}

/// `in_place` is the closure again, for fields that turn out to be none that can be promoted.
pub fn body(
    private: &TokenStream,
    promotion: &Promotion,
    mut closure: ExprClosure,
    in_place: Option<ExprClosure>,
) -> TokenStream {
    let [action, row, locals] = ["action", "row", "locals"].map(own);
    let [promotes_fields, guesses_hold, counters, took_cold_path] =
        ["_promotes_fields", "_guesses_hold", "_counters", "_took_cold_path"].map(own);
    let Pieces { pattern, types, counter_types, declarations, field_tests, loads, swap } =
        Pieces::of(private, promotion);
    let field_loads = promotion.load_fields(private);
    let stores = promotion.store_all(private);
    let call = format_ident!("call_{}", closure.inputs.len());
    let capture = closure.capture.take();
    let in_place = in_place.map(|closure| {
        let closure = ExprClosure { capture: None, ..closure };
        quote!(if !#promotes_fields { return #private::#call(#row, #closure); })
    });
    let inner = quote!(
        #declarations
        let #private::Locals {
            results: #pattern, counters: #counters, took_cold_path: #took_cold_path, ..
        } = #locals;
        let #guesses_hold = #private::matches!(#action, #private::Action::VisitAsGuessed);
        let #promotes_fields = true #(&& #field_tests)*;
        match #action {
            #private::Action::Visit | #private::Action::VisitAsGuessed => {
                #in_place
                return #private::#call(#row, #closure);
            }
            #private::Action::Load => { #loads if #promotes_fields { #field_loads } }
            #private::Action::Store => { #stores }
            #private::Action::Swap => { #swap }
        }
        #private::None
    );
    let locals_type = quote!(&mut #private::Locals<'_, #private::Types<#types, #counter_types>>);
    // With this span, the body captures by the rules of the user's edition.
    let span = closure.inputs_begin.span();
    let outer = quote_spanned!(span=> #capture |#action, #row, #locals: #locals_type| { #inner });
    quote!(#[inline(always)] #outer)
}
