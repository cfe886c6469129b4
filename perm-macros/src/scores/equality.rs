//! `==` and `contains` on a list whose elements may be no numbers, by a table for each element.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;

use super::inputs::Usage;
use super::names::Names;
use super::text::Source;
use super::translator::Translator;

impl Translator<'_> {
    /// `list.contains(wanted)`. Gives `None` unless the list has a store, and a fragment can give the other value.
    pub fn has_element(
        &mut self,
        list: &Expr,
        wanted: &Expr,
        code: &Source,
    ) -> Option<TokenStream> {
        let tracer = &self.names.tracer;
        let test = self.element_test(list, wanted, false)?;
        let list = self.value(list).ok()?;
        Some(quote!(#tracer.has_element(#list, #code, &mut #test)))
    }

    /// The same for `list == other`.
    pub fn equals_list(&mut self, list: &Expr, other: &Expr, code: &Source) -> Option<TokenStream> {
        let tracer = &self.names.tracer;
        let test = self.element_test(list, other, true)?;
        let list = self.value(list).ok()?;
        Some(quote!(#tracer.equals_list(#list, #code, &mut #test)))
    }

    /// A closure that compares an element with another value. If that `is_list`, it also gets an index and a length.
    fn element_test(&mut self, list: &Expr, other: &Expr, is_list: bool) -> Option<TokenStream> {
        let Names { private, tracer, cell, .. } = self.names;
        let store = self.role(list).store()?.clone();
        // The user's own `PartialEq` runs in it.
        let mut fragment = self
            .fragment(other, Usage::Read)
            .filter(|it| !it.takes_row)?
            .with_harmlessness(self.names, false);
        let [values, element] = ["values", "element"].map(|name| self.fresh(name));
        let (first, other) = (fragment.inputs.len(), &fragment.expr);
        fragment.inputs.push(quote!(#store.input(#tracer, #values[0])));
        let comparison = if is_list {
            fragment.inputs.extend([quote!(#values[1]), quote!(#values[2])]);
            quote!(#private::Comparison(#element, &(#other)).is_at(#cell.number(#first + 1)?, #cell.number(#first + 2)?))
        } else {
            quote!(#private::Comparison(#element, #other).is_wanted())
        };
        let table = self.tabulate(&fragment, &quote!(
            let #element = #cell.item(#first, #store, #private::TypeWitness::<#private::usize>::NEW)?;
            #cell.give_equality(#comparison)
        ));
        Some(quote!(|#values| #table))
    }
}
