//! What is known while the second form of a closure is written.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Block, Expr, Ident, Lifetime, Stmt, parse_quote};

use super::text::text_of;
use crate::inspect::{Code, alike, name_of};

/// Code for a `Value`. It may end with `?` where no row goes on.
pub type Staged<T = TokenStream> = Result<T, Refusal>;

/// Code that has no second form, and why.
pub struct Refusal(String, &'static str);

impl Refusal {
    pub fn of(code: &impl ToTokens, cause: &'static str) -> Self {
        Self(text_of(code), cause)
    }

    pub fn unknown(code: &impl ToTokens) -> Self {
        Self::of(code, "is of a kind that `scores!` cannot follow")
    }

    pub fn print(&self, tracer: &Ident) -> TokenStream {
        let Self(code, cause) = self;
        quote!({ #tracer.refuse(#code, #cause); })
    }
}

/// What a variable holds, as far as the syntax shows. A wrong guess costs only the lanes.
#[derive(Clone, PartialEq)]
pub enum Role {
    Plain,
    /// The row, or a slice of it.
    Row,
    /// An array or a `Vec` of running values.
    List,
    Iterator(Shape),
    /// A closure of numbers.
    Helper,
}

impl Role {
    /// Whether the second form has code in place of a value.
    pub fn is_code(&self) -> bool {
        matches!(self, Self::Iterator(_) | Self::Helper)
    }
}

/// The type of an iterator's elements in the second form.
#[derive(Clone, PartialEq)]
pub enum Shape {
    Value(Box<Role>),
    /// Also of the user's own type, for each item.
    Held,
    Pair(Box<[Shape; 2]>),
}

impl Shape {
    pub fn plain() -> Self {
        Self::Value(Box::new(Role::Plain))
    }
}

pub struct Local {
    pub name: Ident,
    pub is_mutable: bool,
    pub role: Role,
}

/// Its methods take the user's code, add to it what shows its types, and return the second form.
pub struct Stager<'a> {
    pub private: &'a TokenStream,
    pub tracer: &'a Ident,
    /// The variables for the types that both forms share.
    pub slots: Vec<Ident>,
    pub locals: Vec<Local>,
    /// The loops around, each with its label and its `Exit`.
    pub loops: Vec<(Option<Lifetime>, Ident)>,
    /// The `Exit` of `return`.
    pub function: Ident,
    pub names: usize,
}

/// A variable that the user's code cannot name.
pub fn own(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

pub fn some(value: impl ToTokens) -> TokenStream {
    quote!(::core::option::Option::Some(#value))
}

pub fn none() -> TokenStream {
    quote!(::core::option::Option::None)
}

pub fn inside_brackets(list: &Expr) -> TokenStream {
    match list.to_token_stream().into_iter().last() {
        Some(TokenTree::Group(brackets)) => brackets.stream(),
        _ => TokenStream::new(),
    }
}

/// The spans of the first and the last token, which together are that of the code.
pub fn ends_of(code: &impl ToTokens) -> [Span; 2] {
    let mut spans = code.to_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    [first, spans.last().unwrap_or(first)]
}

impl Stager<'_> {
    pub fn fresh(&mut self, name: &str) -> Ident {
        self.names += 1;
        own(&format!("{name}_{}", self.names))
    }

    pub fn local(&self, name: &Ident) -> Option<&Local> {
        self.locals.iter().rfind(|local| alike(&local.name, name))
    }

    pub fn local_of(&self, expr: &Expr) -> Option<&Local> {
        self.local(name_of(expr)?)
    }

    pub fn mentions_locals(&self, code: &impl Code) -> bool {
        code.has(|expr| self.local_of(expr).is_some() || matches!(expr, Expr::Macro(_)))
    }

    /// Forgets the variables that `stage` declares.
    pub fn scoped<T>(&mut self, stage: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.len();
        let staged = stage(self);
        self.locals.truncate(outer);
        staged
    }

    pub fn slot(&mut self) -> Ident {
        let slot = self.fresh("slot");
        self.slots.push(slot.clone());
        slot
    }

    /// A statement whose types are inferred, but whose borrows are not checked.
    pub fn never(&self, code: TokenStream) -> TokenStream {
        let private = self.private;
        quote!(#[allow(unreachable_code)] if false { #private::never(); #code })
    }

    /// Has a value show its type, which may come from its context. Its temporaries live as long as
    /// before, and an error about it has its span.
    pub fn tie(&mut self, expr: &mut Expr) -> Ident {
        let ([first, last], value, slot) = (ends_of(expr), own("value"), self.slot());
        let (show, alone) =
            (self.never(quote!(#slot.is(&#value);)), quote_spanned!(first=> (#value,)));
        let (same, here) = (quote_spanned!(last=> .0), |span| Span::mixed_site().located_at(span));
        let (start, arms) = (
            quote_spanned!(here(first)=> match),
            quote_spanned!(here(last)=> { #value => { #show #alone #same } }),
        );
        let mut tied: syn::ExprMatch = parse_quote!(#start () #arms);
        std::mem::swap(&mut *tied.expr, expr);
        *expr = Expr::Match(tied);
        slot
    }
}

/// Puts statements before some code.
pub fn before(statements: &TokenStream, code: &mut Expr) {
    if statements.is_empty() {
        return;
    }
    if !matches!(code, Expr::Block(block) if block.label.is_none()) {
        let block = Block {
            brace_token: syn::token::Brace::default(),
            stmts: vec![Stmt::Expr(code.clone(), None)],
        };
        *code = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block });
    }
    if let Expr::Block(block) = code {
        block.block.stmts.insert(0, verbatim(statements));
    }
}

pub fn verbatim(statements: &TokenStream) -> Stmt {
    Stmt::Item(syn::Item::Verbatim(statements.clone()))
}
