//! Writes out the loops over a row's positions that are too long for the compiler to unroll in time.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::tokens::{
    ForLoop, anywhere, group, is_macro_input, is_mark, is_variable, is_word, list, mentions,
    refilled,
};
use crate::plan::weight;

/// The compiler unrolls a body of up to about this weight by itself.
const LIGHT: usize = 45;

/// The most turns of an inner loop that is written out too.
const MOST_INNER_TURNS: usize = 8;

/// Gives each such loop `copies` of its body.
pub fn unroll_position_loops(code: TokenStream, row: &Ident, copies: usize) -> TokenStream {
    write_out(code, &|found| {
        // The compiler would unroll these, but takes long over hundreds of copies of a loop.
        let inner = || {
            write_out(found.body.stream(), &|inner| {
                Some((literal_turns(inner)? + 1, inner.body.stream()))
            })
        };
        is_worth_it(found, row).then(|| (copies, inner()))
    })
}

/// Gives each outermost loop that `plan` picks so many copies of a body. It stays a loop, so any
/// number of turns is still right, and so are `break` and `continue`. The compiler reports identical
/// errors once.
fn write_out(
    code: TokenStream,
    plan: &dyn Fn(&ForLoop<'_>) -> Option<(usize, TokenStream)>,
) -> TokenStream {
    let (tokens, mut out, mut at) = (list(code), Vec::new(), 0);
    while at < tokens.len() {
        if let Some(found) = ForLoop::starting(&tokens[at..])
            && let Some((copies, body)) = plan(&found)
        {
            // A label must stay on the loop, so the iterator is made before it.
            let has_label =
                at >= 3 && is_mark(tokens.get(at - 3), '\'') && is_mark(tokens.get(at - 1), ':');
            let label = out.split_off(out.len() - if has_label { 3 } else { 0 });
            let (ForLoop { pattern, source, .. }, body) = (&found, refilled(found.body, body));
            let turns = Ident::new("turns", Span::mixed_site());
            let turn = quote!(match ::core::iter::Iterator::next(&mut #turns) {
                ::core::option::Option::Some(#(#pattern)*) => #body
                ::core::option::Option::None => break,
            });
            let all = std::iter::repeat_n(&turn, copies);
            let written = quote!(match ::core::iter::IntoIterator::into_iter(#(#source)*) {
                #[allow(unreachable_code)]
                mut #turns => #(#label)* loop { #(#all)* },
            };);
            // The block takes the body's span, so that lints see the user's closing brace.
            out.push(refilled(found.body, written));
            at += found.len;
            continue;
        }
        out.push(match &tokens[at] {
            TokenTree::Group(inner) if !is_macro_input(&tokens, at) => {
                refilled(inner, write_out(inner.stream(), plan))
            }
            other => other.clone(),
        });
        at += 1;
    }
    out.into_iter().collect()
}

/// The turns of a short loop such as `0..5`.
fn literal_turns(found: &ForLoop<'_>) -> Option<usize> {
    let text: String = found.source.iter().map(TokenTree::to_string).collect();
    let (start, end) = text.split_once("..")?;
    end.parse::<usize>()
        .ok()?
        .checked_sub(start.parse().ok()?)
        .filter(|&turns| turns <= MOST_INNER_TURNS)
}

fn is_over_positions(found: &ForLoop<'_>, row: &Ident) -> bool {
    let indexes_row = |counter: &Ident| {
        anywhere(&list(found.body.stream()), &mut |tokens, at| {
            let index = group(tokens.get(at + 1), Delimiter::Bracket)
                .filter(|_| is_variable(tokens, at, row));
            index.is_some_and(|index| mentions(&list(index.stream()), counter))
        })
    };
    mentions(found.source, row)
        || matches!(found.pattern, [TokenTree::Ident(counter)] if indexes_row(counter))
}

/// Whether one loop over positions lies inside another.
pub fn is_quadratic(code: TokenStream, row: &Ident) -> bool {
    let has_loop = |code, test: &dyn Fn(TokenStream) -> bool| {
        anywhere(&list(code), &mut |tokens, at| {
            ForLoop::starting(&tokens[at..])
                .is_some_and(|found| is_over_positions(&found, row) && test(found.body.stream()))
        })
    };
    has_loop(code, &|body| has_loop(body, &|_| true))
}

/// Whether the code has loops or chains, and only with light bodies.
pub fn has_only_light_loops(code: TokenStream) -> bool {
    let has_body = |heavy: bool| {
        anywhere(&list(code.clone()), &mut |tokens, at| {
            let is_chain =
                ["map", "fold", "for_each"].iter().any(|name| is_word(tokens.get(at), name));
            let closure = group(tokens.get(at + 1), Delimiter::Parenthesis).filter(|_| is_chain);
            let body = closure.or_else(|| Some(ForLoop::starting(&tokens[at..])?.body));
            body.is_some_and(|body| is_heavy(body.stream()) == heavy)
        })
    };
    has_body(false) && !has_body(true)
}

fn is_worth_it(found: &ForLoop<'_>, row: &Ident) -> bool {
    let body = list(found.body.stream());
    let has = |words: &[&str]| {
        anywhere(&body, &mut |tokens, at| words.iter().any(|word| is_word(tokens.get(at), word)))
    };
    // Copies of an item or of a closure that outlives its turn would not be the same one.
    let can_be_copied =
        !has(&["static", "fn", "struct", "enum", "impl", "move", "async", "thread_local"]);
    is_over_positions(found, row) && can_be_copied && is_heavy(found.body.stream())
}

pub fn is_heavy(body: TokenStream) -> bool {
    let is_loop = &mut |tokens: &[TokenTree], at| {
        is_word(tokens.get(at), "for") || is_word(tokens.get(at), "while")
    };
    anywhere(&list(body.clone()), is_loop) || weight(body) > LIGHT
}

#[cfg(test)]
mod tests {
    use super::*;

    fn copies(code: TokenStream) -> usize {
        let row = Ident::new("p", Span::call_site());
        unroll_position_loops(code, &row, 5).to_string().matches("work").count()
    }

    #[test]
    fn only_heavy_loops_over_positions_are_copied() {
        assert_eq!(
            copies(quote!({
                for &job in p {
                    for m in 0..5 {
                        work(job, m)
                    }
                }
            })),
            5 * 6
        );
        assert_eq!(
            copies(quote!(for i in 0..n {
                for j in 0..i {
                    work(p[i], p[j])
                }
            })),
            5
        );
        assert_eq!(
            copies(quote!(for &job in p {
                work(job)
            })),
            1
        );
        assert_eq!(
            copies(quote!(for i in 0..9 {
                for j in 0..9 {
                    work(p[0], x.p[i])
                }
            })),
            1
        );
        assert_eq!(
            copies(quote!(stringify!(for a in p {
                for b in p {
                    work()
                }
            }))),
            1
        );
    }
}
