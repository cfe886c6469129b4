//! The procedural macros behind `perm-runtime`. Depend on that crate, not on this one.
//!
//! Each macro goes through the same stages: `parse`, `plan` (plain data), `expand`.

mod expand;
mod parse;
mod plan;

use proc_macro::TokenStream;

/// Implements `perm_runtime::perms!`.
#[proc_macro]
pub fn perms(input: TokenStream) -> TokenStream {
    let call = syn::parse::<parse::Call>(input);
    call.and_then(expand::perms).unwrap_or_else(syn::Error::into_compile_error).into()
}
