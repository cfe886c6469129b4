//! One argument of a macro. The wrapper macro has had the compiler parse it as an expression, so
//! its first few tokens say what kind it is.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::closure::tokens::{
    before, group, is_macro_input, is_mark, is_variable, is_word, list, operator,
};

#[derive(Clone, Default)]
pub struct Argument(pub Vec<TokenTree>);

impl ToTokens for Argument {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().cloned());
    }
}

impl Argument {
    /// Each macro that forwards an argument puts it in an invisible group.
    pub fn new(tokens: &[TokenTree]) -> Self {
        match group(tokens.first(), Delimiter::None) {
            Some(inner) if tokens.len() == 1 => Self::new(&list(inner.stream())),
            _ => Self(tokens.to_vec()),
        }
    }

    /// What stands between the commas.
    pub fn each_of(tokens: TokenStream) -> Vec<Self> {
        let tokens = list(tokens);
        let parts = tokens.split(|token| is_mark(Some(token), ','));
        parts.filter(|part| !part.is_empty()).map(Self::new).collect()
    }

    pub fn as_name(&self) -> Option<&Ident> {
        match &self.0[..] {
            [TokenTree::Ident(name)] if name != "_" => Some(name),
            _ => None,
        }
    }

    /// The contents, if it is all in these brackets.
    pub fn inside(&self, delimiter: Delimiter) -> Option<TokenStream> {
        Some(group(self.0.first(), delimiter).filter(|_| self.0.len() == 1)?.stream())
    }

    /// `name = value`
    pub fn as_option(&self) -> Option<(String, Self)> {
        let [name, equals, value @ ..] = &self.0[..] else { return None };
        let is_pair = is_mark(Some(equals), '=') && !is_mark(value.first(), '=');
        let name = Self::new(std::slice::from_ref(name)).as_name()?.to_string();
        is_pair.then(|| (name, Self::new(value)))
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.0[..], [TokenTree::Literal(_)])
    }

    /// The value of an integer literal, or `usize::MAX` if that is more.
    pub fn as_integer(&self) -> Option<usize> {
        let [TokenTree::Literal(literal)] = &self.0[..] else { return None };
        let text = literal.to_string().replace('_', "");
        let number = text.split(['u', 'i']).next()?;
        let (radix, digits) = match number.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits),
            Some(("0o", digits)) => (8, digits),
            Some(("0b", digits)) => (2, digits),
            _ => (10, number),
        };
        let is_integer = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
        is_integer.then(|| usize::from_str_radix(digits, radix).unwrap_or(usize::MAX))
    }

    /// Whether it is a reference, a range or a list, or reads a variable. A macro cannot resolve
    /// names, so it goes by their case; braces leave the verdict to the compiler.
    pub fn is_run_time(&self) -> bool {
        if let Some(inner) = self.inside(Delimiter::Parenthesis) {
            return Self::new(&list(inner)).is_run_time();
        }
        let is_range = (0..self.0.len()).any(|at| operator(&self.0[at..]).starts_with(".."));
        let is_list = self.inside(Delimiter::Bracket).is_some()
            || is_word(self.0.first(), "vec") && self.0.len() == 3;
        is_mark(self.0.first(), '&') || is_range || is_list || reads_variable(&self.0)
    }

    pub fn as_closure(&self) -> Option<Closure> {
        let open = self.0.iter().position(|token| is_mark(Some(token), '|'))?;
        let (head, rest) = (&self.0[..open], &self.0[open + 1..]);
        let attributes = 2 * head.chunks(2).take_while(|pair| is_mark(pair.first(), '#')).count();
        let is_move = is_word(head.get(attributes), "move");
        if open != attributes + usize::from(is_move) {
            return None;
        }
        let close = rest.iter().position(|token| is_mark(Some(token), '|'))?;
        let (inputs, rest) = (&rest[..close], &rest[close + 1..]);
        // After a return type the body is one block.
        let (output, body) =
            rest.split_at(if operator(rest).starts_with("->") { rest.len() - 1 } else { 0 });
        let is_inline = |token| {
            group(Some(token), Delimiter::Bracket)
                .is_some_and(|attribute| is_word(list(attribute.stream()).first(), "inline"))
        };
        let inline = (!head.iter().any(is_inline)).then(|| quote!(#[inline(always)]));
        let inputs = inputs.split_at(close - usize::from(is_mark(inputs.last(), ','))).0;
        Some(Closure {
            head: quote!(#inline #(#head)*),
            inputs: inputs.to_vec(),
            output: quote!(#(#output)*),
            body: quote!(#(#body)*),
        })
    }
}

/// Prints with `#[inline(always)]`, unless it has such an attribute of its own.
pub struct Closure {
    /// Attributes, and `move`.
    pub head: TokenStream,
    pub inputs: Vec<TokenTree>,
    output: TokenStream,
    pub body: TokenStream,
}

impl ToTokens for Closure {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { head, inputs, output, body } = self;
        tokens.extend(quote!(#head |#(#inputs)*| #output #body));
    }
}

impl Closure {
    /// The pattern of its parameter, without the type, if it has just one.
    pub fn only_parameter(&self) -> Option<Argument> {
        let tokens = &self.inputs[..];
        let is_colon = |at: usize| is_mark(tokens.get(at), ':');
        let is_alone = |&at: &usize| is_colon(at) && !is_colon(at + 1) && !is_colon(at.max(1) - 1);
        let has_more = outside_angles(tokens, |_| true).any(|at| is_mark(tokens.get(at), ','));
        let end = (0..tokens.len()).find(is_alone).unwrap_or(tokens.len());
        (end > 0 && !has_more).then(|| Argument::new(&tokens[..end]))
    }

    /// The name of that parameter, if it has one.
    pub fn row_name(&self) -> Option<Ident> {
        let mut pattern = self.only_parameter()?;
        pattern.0.retain(|token| !is_word(Some(token), "mut") && !is_word(Some(token), "ref"));
        pattern.as_name().cloned()
    }
}

/// The positions that are not in generic arguments. `opens` says whether a `<` starts some.
fn outside_angles(
    tokens: &[TokenTree],
    opens: impl Fn(usize) -> bool,
) -> impl Iterator<Item = usize> {
    let mut depth = 0usize;
    (0..tokens.len()).filter(move |&at| {
        if is_mark(tokens.get(at), '<') && (depth > 0 || opens(at)) {
            depth += 1;
        } else if is_mark(tokens.get(at), '>') && !is_mark(before(tokens, at), '-') {
            depth = depth.saturating_sub(1);
        }
        depth == 0
    })
}

fn reads_variable(tokens: &[TokenTree]) -> bool {
    // A pattern binds names of its own.
    let tokens = tokens.split(|token| is_word(Some(token), "let")).next().unwrap_or_default();
    let opens =
        |at: usize| at == 0 || ":+-*/%,".chars().any(|mark| is_mark(before(tokens, at), mark));
    outside_angles(tokens, opens).any(|at| match &tokens[at] {
        TokenTree::Group(inner) => {
            inner.delimiter() != Delimiter::Brace
                && !is_macro_input(tokens, at)
                && reads_variable(&list(inner.stream()))
        }
        TokenTree::Ident(name) if is_variable(tokens, at, name) => {
            let (name, next) = (name.to_string(), tokens.get(at + 1));
            let is_item = group(next, Delimiter::Parenthesis).is_some()
                || ["::", "!"].contains(&&*operator(&tokens[at + 1..]).replace('<', ""));
            let is_keyword =
                ["as", "const", "else", "false", "if", "match", "true", "unsafe"].contains(&&*name);
            let is_type = is_word(before(tokens, at), "as");
            !(is_item || is_keyword || is_type || name.contains(char::is_uppercase))
        }
        other => is_mark(Some(other), '?'),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn argument(text: &str) -> Argument {
        Argument::new(&list(text.parse().unwrap()))
    }

    #[test]
    fn variables_are_told_from_constants() {
        let constants = "N; N + 1; size_of::<u32>(); u8::BITS as usize; <u8 as Wide>::N; A.len(); \
            2 * <u8>::BITS; S.field; count!(a, b); { n }; const { n }; (if cfg!(x) { 1 } else { 2 }); \
            f::<u8, 3>(&A); self::N; true as usize; 1 + if let Some(k) = K { k } else { 2 }";
        constants.split(';').for_each(|text| assert!(!argument(text).is_run_time(), "{text}"));
        let variables = "n; (n); N + n; xs.len(); &XS; self.n; f(n); A[i]; 0..N; (1..=N); n as usize; \
            read()?; [1, 2]; vec![1]; if big { 1 } else { 2 }; N.min(n); *n; N << n; f::<u8>(n)";
        variables.split(';').for_each(|text| assert!(argument(text).is_run_time(), "{text}"));
    }

    #[test]
    fn integers_are_read_in_every_spelling() {
        for text in ["12", "12usize", "1_2_u8", "0xc", "0o14", "0b1100i32"] {
            assert_eq!(argument(text).as_integer(), Some(12), "{text}");
        }
        for text in ["1.2", "12f32", "1e2", "'u'", "\"i\"", "N"] {
            assert_eq!(argument(text).as_integer(), None, "{text}");
        }
    }

    #[test]
    fn closures_are_told_from_other_uses_of_the_bar() {
        let row = |text| Some(argument(text).as_closure()?.row_name()?.to_string());
        for text in ["|p| a | b", "move |mut p,| ()", "#[cold] |p: &a::B<C, D>| -> E<F, G> { h }"] {
            assert_eq!(row(text).as_deref(), Some("p"), "{text}");
        }
        for text in ["a | b | c", "|p, q| ()", "|| ()", "|_| ()", "|&[p]| ()"] {
            assert_eq!(row(text), None, "{text}");
        }
    }
}
