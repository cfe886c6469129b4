//! Reads a macro's arguments, and reports a mistake once, on the token at fault.

use proc_macro2::TokenStream;
use quote::quote;

use crate::argument::Argument;
use crate::error::{Error, Result};
use crate::plan::MAX_UNROLL;

/// The largest k whose factorial fits in `u128`.
const MAX_K: usize = 34;

/// `$crate, arguments`, as the wrapper macros pass them on. Its methods take the arguments out.
pub struct Call {
    runtime: Argument,
    arguments: Vec<Argument>,
}

impl Call {
    pub fn new(input: TokenStream) -> Self {
        let mut arguments = Argument::each_of(input).into_iter();
        Self { runtime: arguments.next().unwrap_or_default(), arguments: arguments.collect() }
    }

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
    pub fn size_or_items(&mut self, example: &str) -> Result<std::result::Result<Size, Argument>> {
        let first =
            if self.is_exhausted() { Argument::default() } else { self.arguments.remove(0) };
        if first.as_closure().is_none() && first.is_run_time() {
            return Ok(Err(first));
        }
        Size::parse(first, example).map(Ok)
    }

    /// The value of `name = value`.
    pub fn option(&mut self, name: &str) -> Option<Argument> {
        let is_wanted =
            |argument: &Argument| argument.as_option().is_some_and(|pair| pair.0 == name);
        Some(self.arguments.remove(self.arguments.iter().position(is_wanted)?).as_option()?.1)
    }

    pub fn unroll(&mut self) -> Result<Option<usize>> {
        let Some(value) = self.option("unroll") else { return Ok(None) };
        match value.as_integer() {
            Some(depth @ ..=MAX_UNROLL) => Ok(Some(depth)),
            _ => Err(Error::new(value, format!("`unroll` takes a literal from 0 to {MAX_UNROLL}"))),
        }
    }

    /// What is left: one optional argument, then `N` required ones.
    pub fn finish<const N: usize>(
        mut self,
        usage: &str,
    ) -> Result<(Option<Argument>, [Argument; N])> {
        let has_optional = self.arguments.len() > N && self.arguments[0].as_option().is_none();
        Ok((has_optional.then(|| self.arguments.remove(0)), self.finish_exactly(usage)?))
    }

    /// What is left: `N` arguments. An error shows the `usage`.
    pub fn finish_exactly<const N: usize>(self, usage: &str) -> Result<[Argument; N]> {
        if let Some(unknown) = self.arguments.iter().find(|argument| argument.as_option().is_some())
        {
            return Err(Error::new(
                unknown,
                format!("unknown or repeated option: write `{usage}`"),
            ));
        }
        if let Some(extra) = self.arguments.get(N) {
            return Err(Error::new(extra, format!("too many arguments: write `{usage}`")));
        }
        let missing = |_| Error::new(quote!(), format!("an argument is missing: write `{usage}`"));
        self.arguments.try_into().map_err(missing)
    }
}

/// The length of a row.
pub enum Size {
    Literal(usize),
    /// A `const`, a const generic, or an expression of them, left for the compiler to evaluate.
    Constant(Argument),
}

impl Size {
    /// No more levels can be unrolled than a row has.
    pub fn clamp(&self, depth: usize) -> usize {
        match *self {
            Self::Literal(k) => depth.min(k),
            Self::Constant(_) => depth,
        }
    }

    fn parse(argument: Argument, example: &str) -> Result<Self> {
        let example = format!("as in `{example}`");
        let complaint = match argument.as_integer() {
            Some(k @ ..=MAX_K) => return Ok(Self::Literal(k)),
            Some(_) => format!(
                "k is too large: write at most {MAX_K}, the last k whose k! fits in u128, or use `Perms::<K>::new()` up to 256"
            ),
            None if argument.0.is_empty() => {
                format!("k is missing: give the length of a row, {example}")
            }
            None if is_negative(&argument) => {
                format!("k cannot be negative: write a number from 0 to {MAX_K}, {example}")
            }
            None if argument.is_literal() || argument.as_closure().is_some() => {
                format!("k must be a whole number, {example}")
            }
            None => return Ok(Self::Constant(argument)),
        };
        Err(Error::new(argument, complaint))
    }
}

fn is_negative(argument: &Argument) -> bool {
    argument.0.len() <= 2
        && argument.0.first().is_some_and(|first| first.to_string().starts_with('-'))
}

pub fn needs_a_constant(variable: Argument, example: &str) -> Error {
    let advice = format!(
        "k must be known at compile time: write a literal, as in `{example}`, or an upper-case `const`; \
         for a run-time size use a family such as `Permutations::new(n)`, or `perms!(n, |p| ...)`"
    );
    Error::new(variable, advice)
}
