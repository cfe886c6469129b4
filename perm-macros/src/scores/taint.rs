//! Which of a closure's variables hold lanes: those that are given a value that does.

use proc_macro2::{Delimiter, Ident, TokenTree};

use super::tokens::{
    ForLoop, anywhere, assigns, before, group, is_mark, is_variable, is_word, list, operator,
};

pub struct Taint(Vec<Ident>);

impl Taint {
    /// It goes by names, whatever their scope.
    pub fn of(body: &[TokenTree], tables: impl Iterator<Item = Ident>) -> Self {
        let mut taint = Self(tables.collect());
        loop {
            let mut more = Vec::new();
            anywhere(body, &mut |tokens, at| {
                more.extend(
                    receivers(tokens, at)
                        .into_iter()
                        .filter(|(_, value)| taint.is_in(value))
                        .map(|(name, _)| name),
                );
                false
            });
            more.retain(|name| !taint.0.contains(name));
            if more.is_empty() {
                return taint;
            }
            taint.0.extend(more);
        }
    }

    pub fn has(&self, name: &Ident) -> bool {
        self.0.contains(name)
    }

    /// Whether some code reads lanes. The length of a table is a plain number.
    pub fn is_in(&self, code: &[TokenTree]) -> bool {
        anywhere(code, &mut |tokens, at| {
            let rest = past_indices(&tokens[at + 1..]);
            let is_length = is_mark(rest.first(), '.') && is_word(rest.get(1), "len");
            is_constant(tokens, at)
                || !is_length && self.0.iter().any(|name| is_variable(tokens, at, name))
        })
    }
}

/// Whether `constant(...)` starts here.
pub fn is_constant(tokens: &[TokenTree], at: usize) -> bool {
    let is_own = !is_mark(before(tokens, at), '.') && !is_mark(before(tokens, at), ':');
    is_own
        && is_word(tokens.get(at), "constant")
        && group(tokens.get(at + 1), Delimiter::Parenthesis).is_some()
}

fn past_indices(tokens: &[TokenTree]) -> &[TokenTree] {
    &tokens[tokens
        .iter()
        .take_while(|token| group(Some(token), Delimiter::Bracket).is_some())
        .count()..]
}

/// The tokens up to the end of their statement.
pub fn statement(tokens: &[TokenTree]) -> &[TokenTree] {
    tokens.split(|token| is_mark(Some(token), ';')).next().unwrap_or_default()
}

/// `let pattern: annotation = value`, where the annotation has its colon or is empty.
pub fn declaration(tokens: &[TokenTree]) -> Option<[&[TokenTree]; 3]> {
    let rest = statement(tokens.split_first().filter(|(first, _)| is_word(Some(first), "let"))?.1);
    let equals = rest.iter().position(|token| is_mark(Some(token), '='))?;
    let colon = rest[..equals].iter().position(|token| is_mark(Some(token), ':')).unwrap_or(equals);
    Some([&rest[..colon], &rest[colon..equals], &rest[equals + 1..]])
}

/// Pairs each part of a tuple pattern with its part of a tuple. Anything else is one pair.
pub fn parts(pattern: &[TokenTree], value: &[TokenTree]) -> Vec<[Vec<TokenTree>; 2]> {
    let split = |tokens: &[TokenTree]| {
        let inner = list(
            group(tokens.first(), Delimiter::Parenthesis).filter(|_| tokens.len() == 1)?.stream(),
        );
        Some(
            inner
                .split(|token| is_mark(Some(token), ','))
                .filter(|part| !part.is_empty())
                .map(<[_]>::to_vec)
                .collect::<Vec<_>>(),
        )
    };
    match (split(pattern), split(value)) {
        (Some(patterns), Some(values)) if patterns.len() == values.len() && values.len() > 1 => {
            patterns.into_iter().zip(values).map(Into::into).collect()
        }
        _ => vec![[pattern.to_vec(), value.to_vec()]],
    }
}

/// The variables of a pattern or of a place, without those that only index it.
pub fn names(pattern: &[TokenTree]) -> Vec<Ident> {
    let names = pattern.iter().enumerate().flat_map(|(at, token)| match token {
        TokenTree::Ident(name) if name != "mut" && name != "ref" => vec![name.clone()],
        TokenTree::Group(inner) if at == 0 || inner.delimiter() == Delimiter::Parenthesis => {
            names(&list(inner.stream()))
        }
        _ => vec![],
    });
    names.collect()
}

/// The variables that get a value from the code at `at`, each with that value.
fn receivers(tokens: &[TokenTree], at: usize) -> Vec<(Ident, Vec<TokenTree>)> {
    let rest = past_indices(&tokens[at + 1..]);
    let pairs = if let Some([pattern, _, value]) = declaration(&tokens[at..]) {
        parts(pattern, value)
    } else if let Some(found) = ForLoop::starting(&tokens[at..]) {
        // `for slot in &mut done { *slot += ... }` fills `done`, and `for x in done` reads it.
        let lent = (0..found.source.len()).filter(|&at| {
            is_word(found.source.get(at + 2), "iter_mut")
                || is_word(before(found.source, at), "mut")
        });
        let mut pairs: Vec<_> =
            lent.map(|at| [vec![found.source[at].clone()], found.pattern.to_vec()]).collect();
        let counts = found.source.iter().any(|token| is_word(Some(token), "enumerate"));
        let elements = group(found.pattern.first(), Delimiter::Parenthesis)
            .filter(|_| counts)
            .map(|pair| list(pair.stream()).split_off(1));
        pairs.push([elements.unwrap_or(found.pattern.to_vec()), found.source.to_vec()]);
        pairs
    } else if assigns(rest)
        && !matches!(tokens[at], TokenTree::Punct(_))
        && group(tokens.get(at), Delimiter::Bracket).is_none()
        && !is_mark(before(tokens, at), ':')
    {
        parts(
            &tokens[at..=at],
            statement(&rest[operator(rest).find('=').map_or(0, |equals| equals + 1)..]),
        )
    } else {
        Vec::new()
    };
    pairs
        .into_iter()
        .flat_map(|[pattern, value]| {
            names(&pattern).into_iter().map(move |name| (name, value.clone()))
        })
        .collect()
}
