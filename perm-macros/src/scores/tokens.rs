//! Questions about raw tokens.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};

pub fn list(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect()
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

pub fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

pub fn group(token: Option<&TokenTree>, delimiter: Delimiter) -> Option<&Group> {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

pub fn before(tokens: &[TokenTree], at: usize) -> Option<&TokenTree> {
    tokens.get(at.checked_sub(1)?)
}

/// The whole operator that starts `tokens`, such as `<<=`.
pub fn operator(tokens: &[TokenTree]) -> String {
    let mut operator = String::new();
    for token in tokens {
        let TokenTree::Punct(punct) = token else { break };
        operator.push(punct.as_char());
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    operator
}

/// Whether the token at `at` is the variable `name`, and not a field or a part of a path.
pub fn is_variable(tokens: &[TokenTree], at: usize, name: &Ident) -> bool {
    let follows_twice = |mark| at >= 2 && is_mark(tokens.get(at - 2), mark);
    let is_field = is_mark(before(tokens, at), '.') && !follows_twice('.');
    let in_path = is_mark(before(tokens, at), ':') && follows_twice(':');
    matches!(&tokens[at], TokenTree::Ident(ident) if ident == name) && !is_field && !in_path
}

/// Whether the token at `at` holds the arguments of a macro, which need not be code.
pub fn is_macro_input(tokens: &[TokenTree], at: usize) -> bool {
    let is_name = |name: &Ident| {
        !["if", "while", "return", "match", "in", "else"].iter().any(|word| name == word)
    };
    at >= 2
        && is_mark(tokens.get(at - 1), '!')
        && matches!(&tokens[at - 2], TokenTree::Ident(name) if is_name(name))
}

/// Whether `test` holds for a token at any depth, given with its neighbours.
pub fn anywhere(tokens: &[TokenTree], test: &mut dyn FnMut(&[TokenTree], usize) -> bool) -> bool {
    (0..tokens.len()).any(|at| {
        test(tokens, at) || matches!(&tokens[at], TokenTree::Group(group) if anywhere(&list(group.stream()), test))
    })
}

/// The same brackets around other tokens.
pub fn refilled(group: &Group, tokens: TokenStream) -> TokenTree {
    let mut refilled = Group::new(group.delimiter(), tokens);
    refilled.set_span(group.span());
    refilled.into()
}

/// A block of some statements and then `body`, without braces that a lint would call needless.
pub fn prefixed(mut statements: TokenStream, body: TokenStream) -> TokenStream {
    let tokens = list(body.clone());
    let block = group(tokens.first(), Delimiter::Brace).filter(|_| tokens.len() == 1);
    statements.extend(block.map_or(body, Group::stream));
    TokenTree::from(Group::new(Delimiter::Brace, statements)).into()
}

/// `for pattern in source { body }`
pub struct ForLoop<'a> {
    pub pattern: &'a [TokenTree],
    pub source: &'a [TokenTree],
}

impl<'a> ForLoop<'a> {
    /// `None` also where the source has braces of its own.
    pub fn starting(tokens: &'a [TokenTree]) -> Option<Self> {
        let within =
            tokens.iter().position(|token| is_word(Some(token), "in") || is_mark(Some(token), ';'));
        let within =
            within.filter(|&at| is_word(tokens.first(), "for") && is_word(tokens.get(at), "in"))?;
        let end =
            (within..tokens.len()).find(|&at| group(tokens.get(at), Delimiter::Brace).is_some())?;
        let source = &tokens[within + 1..end];
        let opens_block = |token| {
            ["if", "match", "unsafe", "const", "loop", "async"]
                .iter()
                .any(|word| is_word(Some(token), word))
                || is_mark(Some(token), '|')
        };
        let is_whole = !source.iter().any(opens_block)
            && !matches!(source.last(), None | Some(TokenTree::Punct(_)));
        is_whole.then_some(Self { pattern: &tokens[1..within], source })
    }
}

fn inlined(method: &TokenTree) -> Ident {
    quote::format_ident!("inlined_{}", method.to_string(), span = method.span())
}

/// Changes the method at `name`, if its last argument is a closure that is written there.
pub fn inline_closure(tokens: &mut Vec<TokenTree>, name: usize) -> Option<()> {
    let arguments = group(tokens.get(name + 1), Delimiter::Parenthesis)?;
    let inner = list(arguments.stream());
    let opens =
        inner.iter().position(|token| is_mark(Some(token), '|') || is_word(Some(token), "move"));
    let (start, closure) =
        inner.split_at(opens.filter(|&at| at == 0 || is_mark(before(&inner, at), ','))?);
    let (method, heavy) = (inlined(&tokens[name]), crate::plan::weight(arguments.stream()) > 45);
    let arguments = refilled(arguments, quote::quote!(#(#start)* #[inline(always)] #(#closure)*));
    tokens.splice(name..name + 2, quote::quote!(#method::<#heavy, _> #arguments));
    Some(())
}

pub fn assigns(tokens: &[TokenTree]) -> bool {
    let operator = operator(tokens);
    operator.contains('=')
        && !["==", "!=", "<=", ">=", "=>", "..="].iter().any(|other| operator.starts_with(other))
}
