//! Tells whether a function can have a twin, and turns it into the closure that one is made from.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{
    Attribute, Block, Expr, ExprClosure, FnArg, Ident, ItemFn, ReturnType, Signature, Visibility,
};

use super::names::{RECEIVER, own};
use super::syntax::words_of;
use crate::groups;
use crate::inspect::is_one_of;

/// The attributes that leave a function's body as it is.
const INERT: &[&str] = &[
    "allow",
    "cfg",
    "cold",
    "deny",
    "deprecated",
    "doc",
    "expect",
    "forbid",
    "inline",
    "must_use",
    "track_caller",
    "warn",
];

/// A function with a body.
pub struct Function {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: TokenStream,
}

/// The closure of a function that is declared inside another closure. It can have no generic parameters.
pub fn nested_as_closure(ItemFn { attrs, vis, sig, block, .. }: &ItemFn) -> Option<ExprClosure> {
    Function::new(attrs.clone(), vis.clone(), sig.clone(), block)
        .as_closure()
        .filter(|_| sig.generics.params.is_empty())
}

/// The tokens with another name for the variable `self`.
fn renaming_self(tokens: TokenStream, name: &Ident) -> TokenStream {
    let mut trees = tokens.into_iter().peekable();
    let mut renamed = TokenStream::new();
    while let Some(tree) = trees.next() {
        let is_module =
            matches!(trees.peek(), Some(TokenTree::Punct(next)) if next.as_char() == ':');
        renamed.extend([match tree {
            TokenTree::Ident(word) if word == "self" && !is_module => name.clone().into(),
            TokenTree::Group(group) => {
                let mut inner =
                    proc_macro2::Group::new(group.delimiter(), renaming_self(group.stream(), name));
                inner.set_span(group.span());
                inner.into()
            }
            other => other,
        }]);
    }
    renamed
}

impl Function {
    pub fn new(
        attributes: Vec<Attribute>,
        visibility: Visibility,
        signature: Signature,
        body: &Block,
    ) -> Self {
        Self { attributes, visibility, signature, body: body.to_token_stream() }
    }

    /// Whether the signature or an attribute rules a twin out.
    pub fn has_obstacle(&self) -> bool {
        let Signature { inputs, generics, output, .. } = &self.signature;
        let is_inert = |it: &Attribute| {
            it.path().segments.first().is_some_and(|first| {
                is_one_of(&first.ident, INERT) || is_one_of(&first.ident, &["rustfmt", "clippy"])
            })
        };
        let parameters = words_of(inputs);
        let bounds = [words_of(generics), words_of(&generics.where_clause)].concat();
        // The type `T` cannot be inferred from `T::Item`, but it can from `F: Fn() -> T`.
        let is_inferred = |name: &Ident| {
            let is_at = |at: usize| {
                *name == parameters[at] && parameters.get(at + 1).is_none_or(|next| next != ":")
            };
            let is_result = |words: &[String]| words[..2] == ["-", ">"] && *name == words[2];
            (0..parameters.len()).any(is_at) || bounds.windows(3).any(is_result)
        };
        let mut generics = generics
            .type_params()
            .map(|it| &it.ident)
            .chain(generics.const_params().map(|it| &it.ident));
        let qualifiers = words_of(&self.signature).into_iter().take_while(|word| word != "fn");
        !self.attributes.iter().all(is_inert)
            || parameters.iter().any(|word| word == "#")
            || qualifiers.into_iter().any(|word| word == "async" || word == "unsafe")
            || self.signature.receiver().is_some_and(|it| words_of(it)[0] != "&")
            || parameters.iter().chain(&words_of(output)).any(|word| word == "impl" || word == "!")
            || !generics.all(is_inferred)
    }

    /// The function as a closure with the same parameters.
    pub fn as_closure(&self) -> Option<ExprClosure> {
        let this = own(RECEIVER);
        let parameters = self.signature.inputs.iter().map(|input| match input {
            FnArg::Receiver(it) if words_of(it).iter().any(|word| word == "mut") => {
                quote!(#this: &mut Self)
            }
            FnArg::Receiver(_) => quote!(#this: &Self),
            FnArg::Typed(typed) => typed.to_token_stream(),
        });
        let output = match &self.signature.output {
            ReturnType::Default => quote!(-> ()),
            output => output.to_token_stream(),
        };
        let body = renaming_self(self.body.clone(), &this);
        match groups::expression(quote!(|#(#parameters),*| #output #body)) {
            Expr::Closure(closure) if !self.has_obstacle() => Some(closure),
            _ => None,
        }
    }
}
