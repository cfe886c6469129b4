//! The procedural macros behind `perm-runtime`. Depend on that crate, not on this one.
//!
//! Each macro goes through the same stages: `parse`, `plan` (plain data), `expand`. On the way,
//! `closure` tunes the closure of a fused loop, and `scores` writes the traced closure of a formula.

mod groups;

#[cfg_attr(not(feature = "scores"), allow(dead_code, reason = "`scores` asks the rest"))]
mod inspect;

mod plan;

mod parse;

mod closure;
#[cfg(feature = "scores")]
mod scores;

mod expand;

use proc_macro::TokenStream;

/// Implements `perm_runtime::perms!`.
#[proc_macro]
pub fn perms(input: TokenStream) -> TokenStream {
    run(input, expand::perms)
}

/// Implements `perm_runtime::search!`.
#[proc_macro]
pub fn search(input: TokenStream) -> TokenStream {
    run(input, expand::search)
}

/// Implements `perm_runtime::scores!`.
#[cfg(feature = "scores")]
#[proc_macro]
pub fn scores(input: TokenStream) -> TokenStream {
    run(input, scores::expand)
}

/// Lets `scores!` follow calls into a function. See `perm_runtime::traced`.
#[cfg(feature = "scores")]
#[proc_macro_attribute]
pub fn traced(options: TokenStream, item: TokenStream) -> TokenStream {
    scores::twins::expand(options.into(), item.into()).into()
}

/// Declares one of the runtime's enums of methods.
#[cfg(feature = "scores")]
#[proc_macro]
pub fn method_enum(name: TokenStream) -> TokenStream {
    scores::methods::enum_of(name.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Implements `perm_runtime::combinations!`.
#[proc_macro]
pub fn combinations(input: TokenStream) -> TokenStream {
    run(input, |call| expand::nested(call, "combination"))
}

/// Implements `perm_runtime::multicombinations!`.
#[proc_macro]
pub fn multicombinations(input: TokenStream) -> TokenStream {
    run(input, |call| expand::nested(call, "multicombination"))
}

/// Implements `perm_runtime::tuples!`.
#[proc_macro]
pub fn tuples(input: TokenStream) -> TokenStream {
    run(input, |call| expand::nested(call, "tuple"))
}

fn run(
    input: TokenStream,
    expand: fn(parse::Call) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let expanded = parse::Call::new(input.into()).and_then(expand);
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
