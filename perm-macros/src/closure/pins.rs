//! Finds the captured bounds of a closure's loops over positions, such as the `n` of `0..n - 1`.
//!
//! Such a loop nearly always runs to the row's end, which says what the bound must be. That is only
//! a guess: the loop checks it before it runs the copies of the closure that rely on it.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::tokens::{
    ForLoop, anywhere, before, group, is_macro_input, is_mark, is_variable, is_word,
};
use super::tokens::{list, mentions, operator, refilled};

pub struct Pin {
    /// A variable or its field, and perhaps `.len()`.
    pub place: Vec<TokenTree>,
    /// How much more than the row's length it is guessed to be.
    pub offset: isize,
}

impl Pin {
    /// One for each different bound, as its first loop suggests.
    pub fn find(body: TokenStream, row: &Ident) -> Vec<Self> {
        let (body, mut pins) = (list(body), Vec::<Self>::new());
        anywhere(&body, &mut |tokens, at| {
            let pin = counted_loop(&tokens[at..])
                .and_then(|(counter, range, rest)| Self::of(&counter, &range, &rest, row));
            let is_new =
                |pin: &Self| pins.iter().all(|known| text(&known.place) != text(&pin.place));
            pins.extend(pin.filter(|pin| is_new(pin) && pin.is_steady(&body, row)));
            false
        });
        pins
    }

    fn of(counter: &Ident, range: &[TokenTree], body: &[TokenTree], row: &Ident) -> Option<Self> {
        let dots = (0..range.len()).find(|&at| operator(&range[at..]).starts_with(".."))?;
        let inclusive = operator(&range[dots..]) == "..=";
        let end = &range[dots + 2 + usize::from(inclusive)..];
        let (place, past) = end.split_at(place_len(end));
        let mut reach = None;
        anywhere(body, &mut |tokens, at| {
            if let Some(index) = group(tokens.get(at + 1), Delimiter::Bracket)
                .filter(|_| is_variable(tokens, at, row))
            {
                let index = list(index.stream());
                reach = reach.max(
                    index
                        .split_first()
                        .filter(|_| is_variable(&index, 0, counter))
                        .and_then(|(_, rest)| shift(rest)),
                );
            }
            false
        });
        // The last index, `place + past - 1 + inclusive + reach`, is the length less 1.
        let offset = -shift(past)? - isize::from(inclusive) - reach?;
        (!place.is_empty()).then(|| Self { place: place.to_vec(), offset })
    }

    /// Whether the place is captured, and nothing in the closure can change it.
    fn is_steady(&self, body: &[TokenTree], row: &Ident) -> bool {
        let TokenTree::Ident(root) = &self.place[0] else { return false };
        let is_length = matches!(self.place.last(), Some(TokenTree::Group(_)));
        let owner = text(&self.place[..self.place.len() - if is_length { 3 } else { 0 }]);
        let may_change = &mut |tokens: &[TokenTree], at: usize| {
            let (used, rest) = tokens[at..].split_at(fields_len(&tokens[at..]));
            let only_read = group(rest.first(), Delimiter::Bracket).is_some()
                || is_mark(rest.first(), '.')
                    && ["len", "iter"].iter().any(|name| is_word(rest.get(1), name));
            is_variable(tokens, at, root)
                && owner.starts_with(&text(used))
                && (is_word(before(tokens, at), "mut")
                    || assigns(rest)
                    || !only_read && (is_length || owner != text(used)))
        };
        root != row
            && !root.to_string().contains(char::is_uppercase)
            && !is_bound(body, root)
            && !anywhere(body, may_change)
    }

    /// Replaces the place by `name` wherever it is sure to be an expression.
    pub fn replace(&self, code: TokenStream, name: &Ident) -> TokenStream {
        let (tokens, mut out, mut at) = (list(code), TokenStream::new(), 0);
        let TokenTree::Ident(root) = &self.place[0] else {
            unreachable!("a place starts with a name")
        };
        while at < tokens.len() {
            let is_place = is_variable(&tokens, at, root)
                && text(&tokens[at..][..place_len(&tokens[at..])]) == text(&self.place);
            let is_operand = matches!(before(&tokens, at), Some(TokenTree::Punct(mark)) if ".=%<>+-".contains(mark.as_char()));
            let is_left_operand = ["-", "+"]
                .contains(&&*operator(&tokens[(at + self.place.len()).min(tokens.len())..]));
            let is_called = group(tokens.get(at + self.place.len()), Delimiter::Parenthesis)
                .is_some()
                || is_mark(tokens.get(at + 1), '!');
            if is_place && (is_operand || is_left_operand) && !is_called {
                let mut name = name.clone();
                name.set_span(Span::mixed_site().located_at(tokens[at].span()));
                out.extend(quote!(#name));
                at += self.place.len();
                continue;
            }
            out.extend([match &tokens[at] {
                TokenTree::Group(inner) if !is_macro_input(&tokens, at) => {
                    refilled(inner, self.replace(inner.stream(), name))
                }
                other => other.clone(),
            }]);
            at += 1;
        }
        out
    }
}

fn text(tokens: &[TokenTree]) -> String {
    tokens.iter().map(|token| format!("{token} ")).collect()
}

/// The counter, range and body of `for i in a..b {}`, or of `(a..b).map(|i| ...)` and its like.
fn counted_loop(tokens: &[TokenTree]) -> Option<(Ident, Vec<TokenTree>, Vec<TokenTree>)> {
    if let Some(ForLoop { pattern: [TokenTree::Ident(counter)], source, body, .. }) =
        ForLoop::starting(tokens)
    {
        return Some((counter.clone(), source.to_vec(), list(body.stream())));
    }
    let range =
        group(tokens.first(), Delimiter::Parenthesis).filter(|_| is_mark(tokens.get(1), '.'))?;
    let arguments = list(group(tokens.get(3), Delimiter::Parenthesis)?.stream());
    let end = (0..arguments.len()).filter(|&at| is_mark(arguments.get(at), '|')).nth(1)?;
    let TokenTree::Ident(counter) = &arguments[end - 1] else { return None };
    Some((counter.clone(), list(range.stream()), arguments[end..].to_vec()))
}

/// The tokens of the `name.field.field` that these start with.
fn fields_len(tokens: &[TokenTree]) -> usize {
    let mut len = usize::from(matches!(tokens.first(), Some(TokenTree::Ident(_))));
    while len > 0
        && operator(&tokens[len..]) == "."
        && matches!(tokens.get(len + 1), Some(TokenTree::Ident(_)))
        && group(tokens.get(len + 2), Delimiter::Parenthesis).is_none()
    {
        len += 2;
    }
    len
}

/// The same with a final `.len()`.
fn place_len(tokens: &[TokenTree]) -> usize {
    let len = fields_len(tokens);
    let is_length =
        len > 0 && operator(&tokens[len..]) == "." && is_word(tokens.get(len + 1), "len");
    if is_length && tokens.len() > len + 2 { len + 3 } else { len }
}

/// The value of nothing, `+ 2` or `- 2`.
fn shift(tokens: &[TokenTree]) -> Option<isize> {
    match tokens {
        [] => Some(0),
        [sign, number] => format!("{sign}{number}").parse::<i8>().ok().map(isize::from),
        _ => None,
    }
}

pub fn assigns(tokens: &[TokenTree]) -> bool {
    let operator = operator(tokens);
    operator.contains('=')
        && !["==", "!=", "<=", ">=", "=>", "..="].iter().any(|other| operator.starts_with(other))
}

/// Whether the code may declare a variable of this name, or assign to it by a pattern. It errs on
/// the side of yes.
pub fn is_bound(code: &[TokenTree], name: &Ident) -> bool {
    anywhere(code, &mut |tokens, at| {
        let (token, rest) = (tokens.get(at), &tokens[at + 1..]);
        let up_to = |is_end: &dyn Fn(Option<&TokenTree>) -> bool| {
            &rest[..rest.iter().position(|token| is_end(Some(token))).unwrap_or(0)]
        };
        let starts_closure = is_mark(token, '|')
            && !is_mark(before(tokens, at), '|')
            && !matches!(before(tokens, at), Some(TokenTree::Literal(_) | TokenTree::Group(_)));
        let pattern = if is_word(token, "let") {
            up_to(&|token| is_mark(token, '=') || is_mark(token, ';'))
        } else if is_word(token, "for") {
            up_to(&|token| is_word(token, "in"))
        } else if starts_closure {
            up_to(&|token| is_mark(token, '|'))
        } else if is_word(token, "fn") || is_word(token, "const") || is_word(token, "static") {
            rest
        } else if operator(&tokens[at..]) == "=>" {
            tokens[..at].rsplit(|token| is_mark(Some(token), ',')).next().unwrap_or_default()
        } else if group(token, Delimiter::Parenthesis).is_some() && assigns(rest) {
            &tokens[at..=at]
        } else {
            &[]
        };
        mentions(pattern, name)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pins(code: TokenStream) -> String {
        let found = Pin::find(code, &Ident::new("p", Span::call_site()));
        found
            .iter()
            .map(|pin| format!("{}={}", text(&pin.place).replace(' ', ""), pin.offset))
            .collect()
    }

    #[test]
    fn a_loop_to_the_end_gives_its_bound_away() {
        assert_eq!(
            pins(quote!(for i in 0..n - 1 {
                s += d[p[i]][p[i + 1]];
            })),
            "n=0"
        );
        assert_eq!(
            pins(quote!(for i in 1..n - 1 {
                s += d[p[i - 1]][p[i]];
            })),
            "n=1"
        );
        assert_eq!(
            pins(quote!(for i in 0..=last {
                s += p[i];
            })),
            "last=-1"
        );
        assert_eq!(pins(quote!((0..n).map(|i| d[p[i]][p[(i + 1) % n]]).sum())), "n=0");
        assert_eq!(
            pins(quote!(for i in 0..self.d.len() {
                self.s += self.d[p[i]];
            })),
            "self.d.len()=0"
        );
    }

    #[test]
    fn other_bounds_are_left_alone() {
        for code in [
            quote!(for m in 0..machines {
                s += t[p[0]][m];
            }),
            quote!(for i in 0..p.len() {
                s += p[i];
            }),
            quote!(for i in 0..N {
                s += p[i];
            }),
            quote!(let n = 3; for i in 0..n { s += p[i]; }),
            quote!(for i in 0..n { s += p[i]; } n -= 1;),
            quote!(for i in 0..n { s += p[i]; } shrink(&mut n);),
            quote!(for i in 0..n { s += p[i]; } (n, s) = (1, 2);),
            quote!(sizes.map(|n| (0..n).map(|i| p[i]).sum())),
            quote!(match size {
                Some(n) =>
                    for i in 0..n {
                        s += p[i];
                    },
            }),
            quote!(for i in 0..v.len() { s += p[i]; } v.push(1);),
            quote!(for i in 0..self.n {
                self.add(p[i]);
            }),
        ] {
            assert_eq!(pins(code.clone()), "", "{code}");
        }
    }
}
