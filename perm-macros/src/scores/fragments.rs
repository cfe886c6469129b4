//! Fragments: copies of the user's expressions, in closures that the tracer runs for each cell of
//! a table. `jobs[j].time` becomes
//!
//! ```text
//! tracer.tabulate(Fragment { site: 7, .. }, exit, &[Probe(&j).value(tracer)], &mut |cell| {
//!     /* gets `j` */
//!     cell.check_index(Probe(&jobs).length(), Offset::of(&j))?;
//!     cell.give(0, &jobs[j].time.copy_or_borrow())
//! })
//! ```

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{Expr, Ident, Member};

use super::inputs::{Extracted, Usage};
use super::names::{Names, own};
use super::syntax::{
    borrows_a_temporary, extends_a_temporary, is_place_expression, is_rooted, is_surely_primitive,
    may_be_packed, may_hold_closure,
};
use super::text::source_of;
use super::translator::Translator;
use crate::inspect::{name_of, without_parentheses};

pub struct Fragment {
    /// The runtime's `Fragment`.
    pub description: TokenStream,
    /// The `Value` of each input.
    pub inputs: Vec<TokenStream>,
    /// The statements that come before the expression.
    pub prelude: TokenStream,
    /// The expression, with the type that it has in the user's closure.
    pub expr: TokenStream,
    /// Whether it takes a slice of the row whole, which only one of two items can be.
    pub takes_row: bool,
}

impl Fragment {
    /// The same, whatever the syntax has shown of whether it can panic or hang.
    pub fn with_harmlessness(self, Names { private, .. }: &Names, is_harmless: bool) -> Self {
        let old = &self.description;
        Self {
            description: quote!(#private::Fragment { is_harmless: #is_harmless, ..#old }),
            ..self
        }
    }
}

/// A value that a fragment is to complete, and the store of its variable.
pub struct Kept {
    pub store: TokenStream,
    pub value: TokenStream,
}

impl Translator<'_> {
    /// Gives `None` if the expression writes, jumps, or has a type that no copy of it can have.
    pub fn fragment(&mut self, expr: &Expr, usage: Usage) -> Option<Fragment> {
        let Names { private, .. } = self.names;
        let expr = without_parentheses(expr);
        if usage != Usage::Source && may_hold_closure(expr) {
            return None;
        }
        let site = self.site_of(expr);
        let mut fragment = self.fragment_at(site, expr, usage)?;
        // The type of a part of a variable is the same in every copy. That of `[][..]` is not.
        let has_own_type = is_place_expression(expr) && (is_rooted(expr) || may_be_packed(expr));
        if usage == Usage::Source || has_own_type || matches!(expr, Expr::Block(_)) {
            return Some(fragment);
        }
        // A witness of its own keeps the lifetimes of this copy apart from those of all others.
        let witness = self.witnesses.of(expr);
        let expected = own("expected");
        let tie = self.names.only_for_types(&quote!(#witness.same_as(#expected)));
        fragment.prelude.extend(quote!(let #expected = #private::TypeWitness::NEW; #tie));
        let copy = &fragment.expr;
        fragment.expr = if is_place_expression(expr) {
            quote!((*#expected.place(&(#copy))))
        } else if matches!(expr, Expr::Call(_) | Expr::MethodCall(_)) && !borrows_a_temporary(expr)
        {
            // If the call never returns, the `if` keeps the compiler from warning of what follows.
            quote!(#expected.of(if true { (#copy) } else { #expected.value() }))
        } else {
            quote!(#expected.of(#copy))
        };
        Some(fragment)
    }

    /// Runs a call that is there for its effect. It has no witness, which would hide that it may
    /// never return.
    pub fn effect_of(&mut self, call: &Expr) -> Option<TokenStream> {
        let cell = &self.names.cell;
        let site = self.site_of(call);
        let fragment = self.fragment_at(site, call, Usage::Read)?;
        let copy = &fragment.expr;
        Some(self.tabulate(&fragment, &quote!(if true { let _ = #copy; } #cell.give(0, &true))))
    }

    /// A fragment of code that the macro has written, whose type follows from its inputs.
    pub fn own_fragment(&mut self, expr: &Expr) -> Option<Fragment> {
        let site = self.fresh_number();
        self.fragment_at(site, expr, Usage::Kept)
    }

    fn fragment_at(&mut self, site: usize, original: &Expr, usage: Usage) -> Option<Fragment> {
        let private = &self.names.private;
        let Extracted { expr, inputs, prelude, is_harmless, takes_row } =
            self.extract_inputs(original, usage)?;
        let site = Literal::usize_unsuffixed(site);
        let serial = Literal::usize_unsuffixed(self.fresh_number());
        let code = source_of(original);
        let description = quote!(#private::Fragment { site: #site, serial: #serial, code: #code, is_harmless: #is_harmless });
        Some(Fragment { description, inputs, prelude, expr: quote!(#expr), takes_row })
    }

    /// The `Value` that `body` gives to the cell.
    pub fn tabulate(&self, fragment: &Fragment, body: &TokenStream) -> TokenStream {
        let Names { tracer, cell, .. } = self.names;
        let Fragment { description, inputs, prelude, .. } = fragment;
        let exit = &self.function_exit;
        quote!(#tracer.tabulate(#description, #exit, &[#(#inputs),*], &mut |#cell| { #prelude #body }))
    }

    /// The `Value` of an expression, from a table. `is_borrowed` says that the user borrows it.
    pub fn table_of(&mut self, expr: &Expr, is_borrowed: bool) -> Option<TokenStream> {
        let fragment = self.fragment(expr, Usage::Last)?;
        Some(self.read(&fragment, expr, is_borrowed))
    }

    /// The same, where a list, a set or a map of numbers is not opaque.
    pub fn data_of(&mut self, expr: &Expr) -> Option<TokenStream> {
        let Names { private, tracer, cell, .. } = self.names;
        let fragment = self.fragment(expr, Usage::Read).filter(|fragment| !fragment.takes_row)?;
        let (copy, result) = (&fragment.expr, own("result"));
        let copied = self.may_be_packed(expr).then(|| quote!(.copy_or_borrow()));
        Some(self.tabulate(
            &fragment,
            &quote!(match &(#copy) #copied {
                #result => #cell.give_data(#result, #private::Probe(#result).data(#tracer)),
            }),
        ))
    }

    /// A packed field cannot be borrowed. But a method cannot be called on a field of a tuple
    /// whose type is still open, and such a tuple is a variable's.
    fn may_be_packed(&self, expr: &Expr) -> bool {
        let is_in_tuple = matches!(without_parentheses(expr), Expr::Field(field)
            if matches!(field.member, Member::Unnamed(_)) && self.local_of(&field.base).is_some());
        may_be_packed(expr) && !is_in_tuple
    }

    fn read(&self, fragment: &Fragment, expr: &Expr, is_borrowed: bool) -> TokenStream {
        let Names { tracer, cell, .. } = self.names;
        let copy = &fragment.expr;
        if matches!(without_parentheses(expr), Expr::Path(_))
            && is_place_expression(expr)
            && fragment.inputs.is_empty()
        {
            return quote!(#tracer.constant(&#copy));
        }
        if self.may_be_packed(expr) && !is_borrowed {
            return self.tabulate(fragment, &quote!(#cell.give(0, &(#copy).copy_or_borrow())));
        }
        self.tabulate(fragment, &quote!(#cell.give(0, &(#copy))))
    }

    /// `steps`, or else a table of the whole expression if the tracer refuses those.
    pub fn or_table(&mut self, whole: &Expr, steps: TokenStream) -> TokenStream {
        let tracer = &self.names.tracer;
        match self.fragment(whole, Usage::Read).filter(|fragment| !fragment.takes_row) {
            Some(fragment) => {
                let table = self.read(&fragment, whole, false);
                quote!(#tracer.or_table(&mut || #steps, &mut || #table))
            }
            None => steps,
        }
    }

    /// The fragment whose result a variable keeps, where that may be of use.
    pub fn kept_fragment(&mut self, expr: &Expr) -> Option<Fragment> {
        let is_row = name_of(expr).is_some() && self.role(expr).is_row();
        if is_surely_primitive(expr) || extends_a_temporary(expr) || is_row {
            return None;
        }
        self.fragment(expr, Usage::Kept).filter(|fragment| !fragment.takes_row)
    }

    /// An array of some values, each completed by what `body` gives to the cell.
    pub fn keep(&self, fragment: &Fragment, kept: &[Kept], body: &TokenStream) -> TokenStream {
        let Names { private, tracer, cell, .. } = self.names;
        let Fragment { description, inputs, prelude, .. } = fragment;
        let bindings = kept.iter().map(|Kept { store, value }| quote!(#store.binding(#value)));
        quote!(#tracer.keep(
            #description,
            [#(#bindings),*],
            &mut || #private::vec_of([#(#inputs),*]),
            &mut |#cell| { #prelude #body },
        ))
    }

    /// One value, completed by the result of a fragment.
    pub fn keep_result(
        &self,
        fragment: &Fragment,
        store: &TokenStream,
        value: &Ident,
    ) -> TokenStream {
        let cell = &self.names.cell;
        let expr = &fragment.expr;
        let kept = Kept { store: store.clone(), value: quote!(#value) };
        let values = self.keep(fragment, &[kept], &quote!(#cell.keep(0, #store, #expr)));
        quote!(#values[0])
    }
}
