//! `#[traced]`: prints a function as it is, and beside it its *twin*, a traced closure of its body.
//!
//! For `fn wait(queue: &[usize], serve: &[u32]) -> u32` that is, in outline:
//!
//! ```text
//! struct __traced_wait_2;
//! impl __traced_wait_2 {
//!     fn twin(self) -> Twin<Marked, fn(&Tracer, (Argument<&[usize]>, Argument<&[u32]>)) -> Value> { .. }
//! }
//! trait wait { fn __traced_wait_2(self) -> __traced_wait_2; }
//! impl wait for FreeFunction { .. }
//! ```
//!
//! A call by a path finds the struct. A call by the bare name finds the trait, which a `use` of the
//! function imports too. In an `impl`, the twin is one more function of the type's.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Expr, FnArg, Ident, Result, Signature, Token};

use super::names::{Names, method_twin_name, own, twin_name};
use super::refusal::{Cause, Refusal};
use super::signatures::Function;
use super::syntax::words_of;
use super::traced::{self, listed_helpers};

const USAGE: &str = "`#[traced]` goes on a function, a method or an `impl` block";

/// What is in the attribute's parentheses.
struct Options {
    names: Names,
    listed: Vec<String>,
}

pub fn expand(options: TokenStream, item: TokenStream) -> TokenStream {
    let expanded =
        Options::parse.parse2(options).and_then(|options| match syn::parse2(item.clone())? {
            syn::Item::Fn(function) => {
                let function =
                    Function::new(function.attrs, function.vis, function.sig, &function.block);
                let is_associated = function.signature.receiver().is_some()
                    || words_of(&item).iter().any(|word| word == "Self");
                let twin = if is_associated {
                    function.in_impl(&options)
                } else {
                    function.free(&options)
                };
                Ok(quote!(#item #twin))
            }
            syn::Item::Impl(block) => Ok(of_impl(block, &options)),
            _ => Err(Error::new(Span::call_site(), USAGE)),
        });
    expanded.unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#error #item)
    })
}

impl Options {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut runtime = quote!(::perm_runtime);
        let mut listed = Vec::new();
        while !input.is_empty() {
            let name = input.call(<Ident as syn::ext::IdentExt>::parse_any)?;
            if name != "crate" && name != "helpers" {
                let message = "unknown option: write `helpers = [...]`, or `crate = path`";
                return Err(Error::new(name.span(), message));
            }
            input.parse::<Token![=]>()?;
            let value: Expr = input.parse()?;
            match name == "crate" {
                true => runtime = value.into_token_stream(),
                false => listed = listed_helpers(&value)?,
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(Self { names: Names::new(quote!(#runtime::__private)), listed })
    }
}

fn is_traced(attribute: &Attribute) -> bool {
    attribute.path().segments.last().is_some_and(|last| last.ident == "traced")
}

/// The `impl` of a trait has room for no other functions, so it gets no twins.
fn of_impl(mut block: syn::ItemImpl, options: &Options) -> TokenStream {
    let mut twins = TokenStream::new();
    for item in &mut block.items {
        let syn::ImplItem::Fn(method) = item else { continue };
        method.attrs.retain(|attribute| !is_traced(attribute));
        let function = Function::new(
            method.attrs.clone(),
            method.vis.clone(),
            method.sig.clone(),
            &method.block,
        );
        twins.extend(function.in_impl(options));
    }
    if block.trait_.is_none() {
        block.items.push(syn::ImplItem::Verbatim(twins));
    }
    block.into_token_stream()
}

impl Function {
    fn free(&self, options: &Options) -> TokenStream {
        let private = &options.names.private;
        let Self { visibility, signature, .. } = self;
        let name = twin_name(&signature.ident, signature.inputs.len());
        let text = syn::ext::IdentExt::unraw(&signature.ident).to_string();
        // With the macro's own span, no lint minds that a trait's name is in lower case.
        let mut function = signature.ident.clone();
        function.set_span(Span::call_site());
        let twin = self.twin(options, &own("twin"), &quote!(self));
        let hidden = self.hidden();
        quote!(
            #hidden #visibility struct #name;

            #hidden impl #name {
                #twin

                pub fn is_twin_of(&self, function: &::core::primitive::str) -> ::core::primitive::bool {
                    #private::stands_beside::<Self>(#text, function)
                }
            }

            #hidden #visibility trait #function: ::core::marker::Sized {
                fn #name(self) -> #name { #name }
            }

            #hidden impl #function for #private::FreeFunction {}
        )
    }

    fn in_impl(&self, options: &Options) -> TokenStream {
        let Signature { ident, inputs, .. } = &self.signature;
        let name = twin_name(ident, inputs.len());
        let mut twins = self.twin(options, &name, &quote!());
        if self.signature.receiver().is_some() {
            let head = self.head(options, &method_twin_name(ident, inputs.len()), &quote!(&self));
            twins.extend(quote!(#head { Self::#name() }));
        }
        twins
    }

    /// The attributes of each item that the macro adds.
    fn hidden(&self) -> TokenStream {
        let is_shared = |it: &&Attribute| it.path().is_ident("cfg") || it.path().is_ident("allow");
        let shared = self.attributes.iter().filter(is_shared);
        let shared = shared.map(|it| Attribute { style: syn::AttrStyle::Outer, ..it.clone() });
        quote!(
            #[doc(hidden)]
            #(#shared)*
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        )
    }

    /// The signature of a function that gives the twin.
    fn head(&self, options: &Options, name: &Ident, receiver: &TokenStream) -> TokenStream {
        let private = &options.names.private;
        let visibility = &self.visibility;
        let hidden = self.hidden();
        let start = quote!(#hidden #[inline] #visibility fn #name);
        if self.has_obstacle() {
            return quote!(#start<Arguments>(#receiver) -> #private::EmptyTwin<#private::Marked, Arguments>);
        }
        let generics = &self.signature.generics;
        let bounds = &generics.where_clause;
        let types = self.signature.inputs.iter().map(|input| match input {
            FnArg::Receiver(_) => quote!(&Self),
            FnArg::Typed(typed) => typed.ty.to_token_stream(),
        });
        let arguments = quote!((#(#private::Argument<'_, #types>,)*));
        let function = quote!(fn(&#private::Tracer<'_>, #arguments) -> #private::Value);
        quote!(#start #generics(#receiver) -> #private::Twin<#private::Marked, #function> #bounds)
    }

    fn twin(&self, options: &Options, name: &Ident, receiver: &TokenStream) -> TokenStream {
        let Options { names, listed } = options;
        let private = &names.private;
        let head = self.head(options, name, receiver);
        let (allows, function) = match self.as_closure() {
            Some(closure) => traced::of_function(names, closure, listed),
            None => (
                Vec::new(),
                traced::refused_twin(names, &Refusal::of(&self.signature.ident, Cause::Signature)),
            ),
        };
        quote!(#(#allows)* #head { #private::Twin { mark: #private::Some(#private::Marked), function: #function } })
    }
}
