//! Reads a macro's arguments, and reports a mistake once, on the token at fault.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, ExprLit, ExprUnary, Lit, Result, Token, UnOp};

use crate::plan::MAX_UNROLL;

/// The largest k whose factorial fits in `u128`.
const MAX_K: usize = 34;

/// `$crate; arguments`, as the wrapper macros pass them on. Its methods take the arguments out.
pub struct Call {
    runtime: TokenTree,
    arguments: Vec<Expr>,
}

impl Parse for Call {
    fn parse(input: ParseStream) -> Result<Self> {
        let runtime = input.parse()?;
        input.parse::<Token![;]>()?;
        let arguments = input.parse_terminated(Expr::parse, Token![,])?;
        Ok(Self { runtime, arguments: arguments.into_iter().map(ungroup).collect() })
    }
}

impl Call {
    /// The path of the runtime's hidden module.
    pub fn private(&self) -> TokenStream {
        let runtime = &self.runtime;
        quote!(#runtime::__private)
    }

    pub fn is_exhausted(&self) -> bool {
        self.arguments.is_empty()
    }

    /// The first argument. An error shows the `example` call.
    pub fn size(&mut self, example: &str) -> Result<Size> {
        self.size_or_items(example)?.map_err(|variable| needs_a_constant(variable, example))
    }

    /// The same, or else an expression that only run time can evaluate.
    pub fn size_or_items(&mut self, example: &str) -> Result<std::result::Result<Size, Expr>> {
        match (!self.is_exhausted()).then(|| self.arguments.remove(0)) {
            Some(expr) if is_run_time(&expr) => Ok(Err(expr)),
            argument => Size::parse(argument, example).map(Ok),
        }
    }

    /// The value of `name = value`.
    pub fn option(&mut self, name: &str) -> Option<Expr> {
        let is_named = |left: &Expr| matches!(left, Expr::Path(path) if path.path.is_ident(name));
        let is_wanted =
            |argument: &Expr| matches!(argument, Expr::Assign(pair) if is_named(&pair.left));
        match self.arguments.remove(self.arguments.iter().position(is_wanted)?) {
            Expr::Assign(pair) => Some(ungroup(*pair.right)),
            _ => None,
        }
    }

    pub fn unroll(&mut self) -> Result<Option<usize>> {
        let Some(value) = self.option("unroll") else { return Ok(None) };
        if let Expr::Lit(ExprLit { lit: Lit::Int(int), .. }) = &value
            && let Ok(depth @ ..=MAX_UNROLL) = int.base10_parse()
        {
            return Ok(Some(depth));
        }
        Err(Error::new_spanned(value, format!("`unroll` takes a literal from 0 to {MAX_UNROLL}")))
    }

    /// What is left: one optional argument, then `N` required ones.
    pub fn finish<const N: usize>(mut self, usage: &str) -> Result<(Option<Expr>, [Expr; N])> {
        let has_optional =
            self.arguments.len() > N && !matches!(self.arguments[0], Expr::Assign(_));
        Ok((has_optional.then(|| self.arguments.remove(0)), self.finish_exactly(usage)?))
    }

    /// What is left: `N` arguments. An error shows the `usage`.
    pub fn finish_exactly<const N: usize>(self, usage: &str) -> Result<[Expr; N]> {
        if let Some(unknown) =
            self.arguments.iter().find(|argument| matches!(argument, Expr::Assign(_)))
        {
            return Err(Error::new_spanned(
                unknown,
                format!("unknown or repeated option: write `{usage}`"),
            ));
        }
        if let Some(extra) = self.arguments.get(N) {
            return Err(Error::new_spanned(extra, format!("too many arguments: write `{usage}`")));
        }
        let missing =
            |_| Error::new(Span::call_site(), format!("an argument is missing: write `{usage}`"));
        self.arguments.try_into().map_err(missing)
    }
}

/// An argument forwarded by another macro arrives in an invisible group.
fn ungroup(mut expr: Expr) -> Expr {
    while let Expr::Group(group) = expr {
        expr = *group.expr;
    }
    expr
}

/// The length of a row.
pub enum Size {
    Literal(usize),
    /// A `const`, a const generic, or an expression of them, left for the compiler to evaluate.
    Constant(Box<Expr>),
}

impl Size {
    /// No more levels can be unrolled than a row has.
    pub fn clamp(&self, depth: usize) -> usize {
        match *self {
            Self::Literal(k) => depth.min(k),
            Self::Constant(_) => depth,
        }
    }

    fn parse(argument: Option<Expr>, example: &str) -> Result<Self> {
        let example = format!("as in `{example}`");
        let Some(expr) = argument else {
            return Err(Error::new(
                Span::call_site(),
                format!("k is missing: give the length of a row, {example}"),
            ));
        };
        let complaint = match &expr {
            Expr::Lit(ExprLit { lit: Lit::Int(int), .. }) if !int.suffix().starts_with('f') => {
                match int.base10_parse() {
                    Ok(k @ ..=MAX_K) => return Ok(Self::Literal(k)),
                    _ if int.base10_digits().starts_with('-') => negative(&example),
                    _ => format!(
                        "k is too large: write at most {MAX_K}, the last k whose k! fits in u128, or use `Perms::<K>::new()` up to 256"
                    ),
                }
            }
            Expr::Unary(ExprUnary { op: UnOp::Neg(_), .. }) => negative(&example),
            Expr::Lit(_) | Expr::Closure(_) => format!("k must be a whole number, {example}"),
            _ => return Ok(Self::Constant(Box::new(expr))),
        };
        Err(Error::new_spanned(expr, complaint))
    }
}

pub fn needs_a_constant(variable: Expr, example: &str) -> Error {
    let advice = format!(
        "k must be known at compile time: write a literal, as in `{example}`, or an upper-case `const`; \
         for a run-time size use a family such as `Permutations::new(n)`, or `perms!(n, |p| ...)`"
    );
    Error::new_spanned(variable, advice)
}

fn negative(example: &str) -> String {
    format!("k cannot be negative: write a number from 0 to {MAX_K}, {example}")
}

/// Whether `expr` reads a variable. A macro cannot resolve names, so it goes by their case; braces
/// leave the verdict to the compiler.
fn is_run_time(expr: &Expr) -> bool {
    match expr {
        Expr::Path(path) => {
            path.qself.is_none()
                && path
                    .path
                    .get_ident()
                    .is_some_and(|name| !name.to_string().contains(char::is_uppercase))
        }
        Expr::Reference(_) | Expr::Range(_) => true,
        Expr::Binary(binary) => is_run_time(&binary.left) || is_run_time(&binary.right),
        Expr::Call(call) => call.args.iter().any(is_run_time),
        Expr::MethodCall(call) => is_run_time(&call.receiver) || call.args.iter().any(is_run_time),
        Expr::Index(index) => is_run_time(&index.expr) || is_run_time(&index.index),
        Expr::Field(field) => is_run_time(&field.base),
        Expr::Cast(cast) => is_run_time(&cast.expr),
        Expr::Try(attempt) => is_run_time(&attempt.expr),
        Expr::Unary(unary) => is_run_time(&unary.expr),
        Expr::Paren(paren) => is_run_time(&paren.expr),
        Expr::Group(group) => is_run_time(&group.expr),
        _ => false,
    }
}
