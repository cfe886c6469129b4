//! A mistake in a macro call, on the tokens at fault.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};

pub type Result<T> = std::result::Result<T, Error>;

pub struct Error {
    first: Span,
    last: Span,
    message: String,
}

impl Error {
    /// With no tokens, it is about the whole call.
    pub fn new(tokens: impl ToTokens, message: impl Into<String>) -> Self {
        let mut spans = tokens.into_token_stream().into_iter().map(|token| token.span());
        let first = spans.next().unwrap_or_else(Span::call_site);
        Self { first, last: spans.last().unwrap_or(first), message: message.into() }
    }

    /// The compiler underlines a macro call from its first token to its last.
    pub fn into_compile_error(self) -> TokenStream {
        let Self { first, last, message } = self;
        let message = quote_spanned!(last=> { #message });
        quote_spanned!(first=> ::core::compile_error! #message)
    }
}
