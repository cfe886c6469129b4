//! Questions about parsed code that several stages ask.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{
    BinOp, Expr, ExprClosure, ExprMethodCall, Ident, Lit, Macro, Pat, PatIdent, Token, parse_quote,
};

use crate::groups::{self, ungrouped};

pub const NUMBERS: &[&str] = &[
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize", "f32",
    "f64",
];

pub fn without_parentheses(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => without_parentheses(&inner.expr),
        Expr::Group(inner) => without_parentheses(&inner.expr),
        _ => expr,
    }
}

/// The name, if that is all there is to the expression.
pub fn name_of(expr: &Expr) -> Option<&Ident> {
    match without_parentheses(expr) {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// The variable that a place, a borrow or a chain of methods starts from.
pub fn root_of(expr: &Expr) -> Option<&Ident> {
    match without_parentheses(expr) {
        Expr::Field(field) => root_of(&field.base),
        Expr::Index(element) => root_of(&element.expr),
        Expr::Unary(unary) => root_of(&unary.expr),
        Expr::Reference(borrow) => root_of(&borrow.expr),
        Expr::MethodCall(call) if is_one_of(&call.method, &["iter_mut", "enumerate", "zip"]) => {
            root_of(&call.receiver)
        }
        other => name_of(other),
    }
}

/// Whether it is a variable or a part of one, and so no temporary.
pub fn is_place(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::Field(field) => is_place(&field.base),
        Expr::Index(element) => is_place(&element.expr),
        Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Deref(_)) && is_place(&unary.expr),
        other => name_of(other).is_some_and(|name| !name.to_string().contains(char::is_uppercase)),
    }
}

/// Whether a path ends in a name in upper case, as that of a constant or a variant does.
pub fn is_capitalised(expr: &Expr) -> bool {
    let Expr::Path(path) = expr else { return false };
    path.path
        .segments
        .last()
        .is_some_and(|last| last.ident.to_string().contains(char::is_uppercase))
}

/// Whether two names are spelled alike. By hygiene they may still be different variables.
pub fn alike(a: &Ident, b: &Ident) -> bool {
    a.unraw() == b.unraw()
}

pub fn is_named(expr: &Expr, name: &Ident) -> bool {
    name_of(expr).is_some_and(|found| alike(found, name))
}

pub fn is_one_of(name: &Ident, names: &[&str]) -> bool {
    names.iter().any(|other| name == other)
}

/// The value of an integer literal, or `usize::MAX` if that is more.
pub fn integer(expr: &Expr) -> Option<usize> {
    match without_parentheses(expr) {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. })
            if !number.suffix().starts_with('f') && !number.base10_digits().starts_with('-') =>
        {
            Some(number.base10_parse().unwrap_or(usize::MAX))
        }
        _ => None,
    }
}

pub fn is_range(expr: &Expr) -> bool {
    matches!(without_parentheses(expr), Expr::Range(_))
}

pub fn is_compound_assignment(operator: &BinOp) -> bool {
    use BinOp::*;
    matches!(
        operator,
        AddAssign(_)
            | SubAssign(_)
            | MulAssign(_)
            | DivAssign(_)
            | RemAssign(_)
            | BitXorAssign(_)
            | BitAndAssign(_)
            | BitOrAssign(_)
            | ShlAssign(_)
            | ShrAssign(_)
    )
}

/// What a chain of method calls starts from, and the calls in order.
pub fn links(expr: &Expr) -> (&Expr, Vec<&ExprMethodCall>) {
    let mut start = expr;
    let mut calls = Vec::new();
    while let Expr::MethodCall(call) = start {
        calls.push(call);
        start = &call.receiver;
    }
    calls.reverse();
    (start, calls)
}

/// Whether a method has the name of one that gives a number or a `bool`, whatever it is given.
pub fn gives_scalar(call: &ExprMethodCall) -> bool {
    const NAMES: &str = "all any contains count is_none is_none_or is_some is_some_and len \
        partition_point position product rposition sum";
    NAMES.split_whitespace().any(|name| call.method == name)
}

/// The name in `f64::max` and its like.
pub fn number_method(function: &Expr) -> Option<&Ident> {
    let Expr::Path(path) = function else { return None };
    match path.path.segments.iter().collect::<Vec<_>>()[..] {
        [owner, name] if is_one_of(&owner.ident, NUMBERS) => Some(&name.ident),
        _ => None,
    }
}

/// The base and the exponent of a call of `powi`.
pub fn as_power(expr: &Expr) -> Option<[&Expr; 2]> {
    match expr {
        Expr::MethodCall(call) if call.method == "powi" => {
            Some([&call.receiver, call.args.first()?])
        }
        Expr::Call(call) if number_method(&call.func)? == "powi" => {
            Some([call.args.first()?, call.args.last()?])
        }
        _ => None,
    }
}

/// Whether two names that are spelled alike are also one variable, by hygiene.
///
/// Only `Debug` shows where a span resolves names. Should it ever stop, no two count as one.
pub fn resolve_alike(a: &Ident, b: &Ident) -> bool {
    let shown = |span: Span| format!("{:?}", span.located_at(b.span()));
    shown(a.span()) == shown(b.span()) && shown(Span::call_site()) != shown(Span::mixed_site())
}

/// The last argument of a call, if it is a closure that is written there.
pub fn closure_argument(call: &ExprMethodCall) -> Option<&ExprClosure> {
    match call.args.last()? {
        Expr::Closure(closure) => Some(closure),
        _ => None,
    }
}

pub fn untyped(pattern: &Pat) -> &Pat {
    match pattern {
        Pat::Type(typed) => untyped(&typed.pat),
        Pat::Paren(inner) => untyped(&inner.pat),
        _ => pattern,
    }
}

/// The variable, if a pattern is only that.
pub fn variable(pattern: &Pat) -> Option<&Ident> {
    match untyped(pattern) {
        Pat::Ident(binding) if binding.subpat.is_none() => Some(&binding.ident),
        _ => None,
    }
}

/// Makes it a plain block, unless it is one: a lint would call further braces needless.
pub fn as_block(expr: &mut Expr) -> &mut syn::Block {
    if !matches!(expr, Expr::Block(block) if block.label.is_none() && block.attrs.is_empty()) {
        let stmts = vec![syn::Stmt::Expr(expr.clone(), None)];
        let block = syn::Block { brace_token: syn::token::Brace::default(), stmts };
        *expr = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block });
    }
    let Expr::Block(wrapped) = expr else { unreachable!("it is a block") };
    &mut wrapped.block
}

/// Puts statements first.
pub fn prefix(body: &mut Expr, statements: proc_macro2::TokenStream) {
    as_block(body).stmts.insert(0, syn::Stmt::Item(syn::Item::Verbatim(statements)));
}

/// Marks a closure `#[inline(always)]`, unless it has its own word on that.
pub fn force_inline(closure: &mut ExprClosure) {
    let has_its_own = |attribute: &syn::Attribute| {
        attribute.path().is_ident("inline") || attribute.path().is_ident("cold")
    };
    if !closure.attrs.iter().any(has_its_own) {
        closure.attrs.push(parse_quote!(#[inline(always)]));
    }
}

/// What `matches!` expands to.
pub fn as_match(call: &Macro) -> Option<Expr> {
    let parse = |input: ParseStream<'_>| {
        let value: Expr = input.parse()?;
        let _: Token![,] = input.parse()?;
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse::<Expr>());
        let guard = guard.transpose()?.into_iter();
        input.parse::<Option<Token![,]>>()?;
        let mut choice: syn::ExprMatch =
            parse_quote!(match () { #pattern #(if #guard)* => true, _ => false });
        *choice.expr = value;
        Ok(ungrouped(Expr::Match(choice)))
    };
    call.parse_body_with(parse).ok().filter(|_| call.path.is_ident("matches"))
}

/// The arguments of a standard macro that does no more than evaluate them. Any other macro may
/// assign, declare, jump or hold a `static`.
pub fn standard_arguments(call: &Macro) -> Option<Vec<Expr>> {
    const LISTS: &str = "assert assert_eq assert_ne dbg debug_assert debug_assert_eq debug_assert_ne \
        eprint eprintln format format_args panic print println todo unimplemented unreachable vec write writeln";
    let name = call.path.get_ident()?;
    let tokens = &call.tokens;
    let list = Punctuated::<Expr, Token![,]>::parse_terminated;
    if name == "matches" {
        Some(vec![as_match(call)?])
    } else if name == "vec" {
        Some(vec![groups::expression(quote::quote!([#tokens]))])
    } else {
        LISTS.split(' ').find(|known| name == known)?;
        Some(call.parse_body_with(list).ok()?.into_iter().map(ungrouped).collect())
    }
}

/// A node of the syntax that a [`Search`] can come to.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Expr(&'a Expr),
    Binding(&'a PatIdent),
    Macro,
}

/// Shows each node to a test, until that holds. Each type of visitor costs a build its own copy of
/// `syn`'s whole traversal, so all searches share this one.
pub struct Search<'a, 't> {
    test: &'t mut dyn FnMut(Node<'a>) -> bool,
    is_found: bool,
}

impl<'a> Visit<'a> for Search<'a, '_> {
    fn visit_expr(&mut self, expr: &'a Expr) {
        self.is_found = self.is_found || (self.test)(Node::Expr(expr));
        if !self.is_found {
            visit::visit_expr(self, expr);
        }
    }

    fn visit_pat_ident(&mut self, binding: &'a PatIdent) {
        self.is_found = self.is_found || (self.test)(Node::Binding(binding));
        visit::visit_pat_ident(self, binding);
    }

    fn visit_macro(&mut self, _: &'a Macro) {
        self.is_found = self.is_found || (self.test)(Node::Macro);
    }

    // An item can name no variable of the code around it.
    fn visit_item(&mut self, _: &'a syn::Item) {}
}

/// Code that can be searched.
pub trait Code {
    fn accept<'a>(&'a self, visitor: &mut impl Visit<'a>);

    /// Whether `test` holds for a node at any depth, outside macro calls and items.
    fn has_node<'a>(&'a self, test: &mut dyn FnMut(Node<'a>) -> bool) -> bool {
        let mut search = Search { test, is_found: false };
        self.accept(&mut search);
        search.is_found
    }

    /// The same for its expressions.
    fn has<'a>(&'a self, mut test: impl FnMut(&'a Expr) -> bool) -> bool {
        self.has_node(&mut |node| matches!(node, Node::Expr(expr) if test(expr)))
    }

    /// All its expressions, each before its own parts.
    fn parts(&self) -> Vec<&Expr> {
        let mut parts = Vec::new();
        self.has(|expr| {
            parts.push(expr);
            false
        });
        parts
    }

    fn mentions(&self, name: &Ident) -> bool {
        self.has(|expr| is_named(expr, name))
    }

    /// The names in its patterns.
    fn bindings(&self) -> Vec<PatIdent> {
        let mut bindings = Vec::new();
        self.has_node(&mut |node| {
            if let Node::Binding(binding) = node {
                bindings.push(binding.clone());
            }
            false
        });
        bindings
    }
}

macro_rules! code {
    ($($node:ty: $method:ident),*) => {$(
        impl Code for $node {
            fn accept<'a>(&'a self, visitor: &mut impl Visit<'a>) {
                visitor.$method(self);
            }
        }
    )*};
}
code!(Expr: visit_expr, syn::Block: visit_block, syn::Arm: visit_arm, Pat: visit_pat);
