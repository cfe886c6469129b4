//! The names that the traced closure uses for itself.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Ident, ext::IdentExt};

/// A twin is a closure, and so has another name for `self`.
pub const RECEIVER: &str = "__self";

/// A variable that the user's code cannot name.
pub fn own(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// The name that a method has as a variant of an enum: `AbsDiff` for `abs_diff`.
pub fn variant_of(method: &Ident) -> Ident {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
    own(&method.to_string().split('_').map(capitalised).collect::<String>())
}

/// The name of a function's twin. A call with another number of arguments does not find it.
pub fn twin_name(function: &Ident, arity: usize) -> Ident {
    Ident::new(&format!("__traced_{}_{arity}", function.unraw()), Span::call_site())
}

/// The name by which a method call finds it.
pub fn method_twin_name(method: &Ident, arity: usize) -> Ident {
    Ident::new(&format!("__traced_{}_{arity}_of", method.unraw()), Span::call_site())
}

pub struct Names {
    /// The path of the runtime's hidden module.
    pub private: TokenStream,
    /// The `Tracer`.
    pub tracer: Ident,
    /// The `DeadCode`.
    pub dead_code: Ident,
    /// Inside a fragment, the `TableCell`.
    pub cell: Ident,
}

impl Names {
    pub fn new(private: TokenStream) -> Self {
        Self { private, tracer: own("tracer"), dead_code: own("dead_code"), cell: own("cell") }
    }

    /// A statement whose types the compiler infers, but whose borrows it does not check.
    pub fn only_for_types(&self, code: &TokenStream) -> TokenStream {
        let dead_code = &self.dead_code;
        quote!(if false { #dead_code.enter(); #code; })
    }
}
