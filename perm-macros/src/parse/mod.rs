//! Reads a macro's arguments, and reports a mistake once, on the token at fault.

mod size;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, Expr, Result};

use crate::groups;
use crate::inspect::{integer, name_of};
use crate::plan::MAX_UNROLL;
pub use size::{Size, is_run_time, needs_a_constant};

/// `$crate, arguments`, as the wrapper macros pass them on. Its methods take the arguments out.
pub struct Call {
    runtime: TokenTree,
    arguments: Vec<Expr>,
}

impl Call {
    /// The wrapper has matched each argument as an expression, so each is one tree.
    pub fn new(input: TokenStream) -> Result<Self> {
        let mut trees = input.into_iter().step_by(2);
        let runtime = trees.next().ok_or_else(|| at_call("call this through `perm_runtime`"))?;
        Ok(Self { runtime, arguments: trees.map(|tree| groups::expression(tree.into())).collect() })
    }

    /// The path of the runtime's hidden module.
    pub fn private(&self) -> TokenStream {
        let runtime = &self.runtime;
        quote!(#runtime::__private)
    }

    pub fn rest(&self) -> &[Expr] {
        &self.arguments
    }

    /// The first argument. An error shows the `example` call.
    pub fn first(&mut self, example: &str) -> Result<Expr> {
        if self.arguments.is_empty() {
            return Err(at_call(format!(
                "k is missing: give the length of a row, as in `{example}`"
            )));
        }
        Ok(self.arguments.remove(0))
    }

    /// The same, where it must be a constant.
    pub fn size(&mut self, example: &str) -> Result<Size> {
        let first = self.first(example)?;
        if is_run_time(&first, None) {
            return Err(needs_a_constant(&first, example));
        }
        Size::parse(first, example)
    }

    /// The value of `name = value`.
    pub fn option(&mut self, name: &str) -> Option<Expr> {
        let is_wanted = |argument| as_option(argument).is_some_and(|(found, _)| found == name);
        let at = self.arguments.iter().position(is_wanted)?;
        Some(as_option(&self.arguments.remove(at))?.1.clone())
    }

    pub fn unroll(&mut self) -> Result<Option<usize>> {
        let Some(value) = self.option("unroll") else { return Ok(None) };
        match integer(&value) {
            Some(depth @ ..=MAX_UNROLL) => Ok(Some(depth)),
            _ => Err(Error::new_spanned(
                value,
                format!("`unroll` takes a literal from 0 to {MAX_UNROLL}"),
            )),
        }
    }

    /// What is left: one optional argument, then `N` required ones.
    pub fn finish<const N: usize>(mut self, usage: &str) -> Result<(Option<Expr>, [Expr; N])> {
        let has_optional = self.arguments.len() > N && as_option(&self.arguments[0]).is_none();
        Ok((has_optional.then(|| self.arguments.remove(0)), self.finish_exactly(usage)?))
    }

    /// What is left: `N` arguments. An error shows the `usage`.
    pub fn finish_exactly<const N: usize>(self, usage: &str) -> Result<[Expr; N]> {
        let complain = |about, what| Error::new_spanned(about, format!("{what}: write `{usage}`"));
        if let Some(unknown) = self.arguments.iter().find(|argument| as_option(argument).is_some())
        {
            return Err(complain(unknown, "unknown or repeated option"));
        }
        if let Some(extra) = self.arguments.get(N) {
            return Err(complain(extra, "too many arguments"));
        }
        let missing = |_| at_call(format!("an argument is missing: write `{usage}`"));
        self.arguments.try_into().map_err(missing)
    }
}

fn as_option(argument: &Expr) -> Option<(&syn::Ident, &Expr)> {
    let Expr::Assign(pair) = argument else { return None };
    Some((name_of(&pair.left)?, &pair.right))
}

fn at_call(message: impl std::fmt::Display) -> Error {
    Error::new(Span::call_site(), message)
}
