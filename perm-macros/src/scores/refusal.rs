//! Code that has no translation, and why.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::names::{Names, own};
use super::text::{Source, source_of};

/// Code of the traced closure. Unless a function says otherwise, it is an expression that gives a
/// `Value`.
pub type Translated<T = TokenStream> = Result<T, Refusal>;

/// Those variants of the runtime's `Cause` that the syntax shows. That has their texts and their cures.
#[derive(Clone, Copy, Debug)]
pub enum Cause {
    NoClosure,
    UnknownSyntax,
    Macro,
    Item,
    Effect,
    HiddenAssignment,
    AmbiguousName,
    Signature,
    UnknownPlace,
    UnknownAdaptor,
    Comparator,
    UnknownKeys,
}

pub struct Refusal {
    code: Source,
    cause: Cause,
}

impl Refusal {
    pub fn of(code: &impl ToTokens, cause: Cause) -> Self {
        Self { code: source_of(code), cause }
    }

    pub fn unknown(code: &impl ToTokens) -> Self {
        Self::of(code, Cause::UnknownSyntax)
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.cause, Cause::UnknownSyntax)
    }

    /// Code that tells this to the tracer, which minds only if more than a few rows come there.
    pub fn as_value(&self, Names { private, tracer, .. }: &Names) -> TokenStream {
        let (code, cause) = (&self.code, own(&format!("{:?}", self.cause)));
        quote!(#tracer.refuse(#code, #private::Cause::#cause))
    }
}
