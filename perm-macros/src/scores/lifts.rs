//! Copies an expression into a closure that fills a table, with its variables and items as inputs.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Ident};

use super::stager::{Stager, own};

/// What becomes of the expression's result.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// It is read as a number.
    Read,
    /// It is kept, and may borrow from a variable.
    Kept,
    /// It is iterated where it stands, so it gets no closure.
    Source,
}

pub struct Lift {
    /// Statements before the closure.
    pub outside: TokenStream,
    /// Each input is asked for before any is taken, since the first call only collects their positions.
    pub asks: TokenStream,
    pub takes: TokenStream,
    pub expr: Expr,
    /// The operands of its `?`, which it now unwraps.
    pub tried: Vec<Expr>,
    /// Whether it passes a slice of the row on.
    pub has_slice: bool,
}

impl Lift {
    /// `&mut |at| ...`, where `body` may name `at` and the inputs.
    pub fn closure(&self, body: &TokenStream) -> TokenStream {
        let (Self { asks, takes, .. }, at) = (self, own("at"));
        quote!(&mut |#at| { #asks #takes #body })
    }

    pub fn within(&self, call: &TokenStream) -> TokenStream {
        let outside = &self.outside;
        quote!({ #outside #call })
    }
}

impl Stager<'_> {
    /// The number that `body` gives to `at`.
    pub fn number(&self, lift: &Lift, code: &str, body: &TokenStream) -> TokenStream {
        let (tracer, closure) = (self.tracer, lift.closure(body));
        lift.within(&quote!(#tracer.number(#code, #closure)))
    }

    /// The number that an expression is, with the type in `slot` if it has one.
    pub fn read(&self, lift: &Lift, code: &str, slot: Option<&Ident>) -> TokenStream {
        let (at, result, expr) = (own("at"), own("result"), &lift.expr);
        let show = slot.map(|slot| self.never(quote!(#slot.is(#result);)));
        self.number(lift, code, &quote!(match &(#expr) { #result => { #show #at.give(#result) } }))
    }
}
