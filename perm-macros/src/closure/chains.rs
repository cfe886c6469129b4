//! Has an iterator chain over a row's positions end in the runtime's `Inlined` methods.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::loops::is_heavy;
use super::tokens::{
    before, group, is_macro_input, is_mark, is_variable, is_word, list, mentions, operator,
    refilled,
};

/// Only a chain of these is sure to be an iterator that ends where it is written.
const SOURCES: [&str; 5] = ["iter", "into_iter", "windows", "chunks", "chunks_exact"];
const ADAPTORS: [&str; 10] =
    ["zip", "skip", "cycle", "enumerate", "copied", "cloned", "take", "rev", "chain", "map"];
const ENDS: [&str; 6] = ["sum", "product", "min", "max", "fold", "for_each"];

/// In the argument of a `zip`, a chain needs no end.
pub fn inline_chains(code: TokenStream, row: &Ident, in_zip: bool) -> TokenStream {
    let mut tokens = list(code);
    for start in (0..tokens.len()).rev() {
        let Some((adaptors, end)) = chain(&tokens, start, row) else { continue };
        let has_end = is_mark(tokens.get(end), '.')
            && ENDS.iter().any(|name| is_word(tokens.get(end + 1), name));
        let is_looped = is_word(before(&tokens, start), "in")
            && group(tokens.get(end), Delimiter::Brace).is_some();
        let is_zipped = in_zip && start == 0 && end == tokens.len();
        if !(has_end || is_looped || is_zipped)
            || !mentions(&tokens[start..tokens.len().min(end + 3)], row)
        {
            continue;
        }
        if has_end {
            let mapped = adaptors.last().filter(|&&name| is_word(tokens.get(name), "map"));
            inline_closure(&mut tokens, mapped.copied().unwrap_or(end + 1));
        }
        // The inlined adaptors neither turn around nor clone.
        let needs_more =
            |&name: &usize| is_word(tokens.get(name), "rev") || is_word(tokens.get(name), "cycle");
        let from = adaptors.iter().rposition(needs_more).unwrap_or(0);
        for &name in &adaptors[from..] {
            if ADAPTORS[..3].iter().any(|adaptor| is_word(tokens.get(name), adaptor)) {
                tokens[name] = inlined(&tokens[name]).into();
            }
        }
    }
    let inside = |at: usize| match &tokens[at] {
        TokenTree::Group(inner) if !is_macro_input(&tokens, at) => {
            let in_zip = is_word(before(&tokens, at), "inlined_zip");
            refilled(inner, inline_chains(inner.stream(), row, in_zip))
        }
        other => other.clone(),
    };
    (0..tokens.len()).map(inside).collect()
}

pub fn has_inlined(code: TokenStream) -> bool {
    super::tokens::anywhere(&list(code), &mut |tokens, at| {
        is_mark(before(tokens, at), '.') && tokens[at].to_string().starts_with("inlined_")
    })
}

fn inlined(method: &TokenTree) -> Ident {
    format_ident!("inlined_{}", method.to_string(), span = method.span())
}

/// Changes the method at `name`, if its last argument is a closure that is written there.
pub fn inline_closure(tokens: &mut Vec<TokenTree>, name: usize) -> Option<()> {
    let arguments = group(tokens.get(name + 1), Delimiter::Parenthesis)?;
    let inner = list(arguments.stream());
    let opens =
        inner.iter().position(|token| is_mark(Some(token), '|') || is_word(Some(token), "move"));
    let (start, closure) =
        inner.split_at(opens.filter(|&at| at == 0 || is_mark(before(&inner, at), ','))?);
    let (method, heavy) = (inlined(&tokens[name]), is_heavy(arguments.stream()));
    let arguments = refilled(arguments, quote!(#(#start)* #[inline(always)] #(#closure)*));
    tokens.splice(name..name + 2, quote!(#method::<#heavy, _> #arguments));
    Some(())
}

/// Where the names of the adaptors stand, and where they end, if an iterator starts at `start`.
fn chain(tokens: &[TokenTree], start: usize, row: &Ident) -> Option<(Vec<usize>, usize)> {
    let is_one_of = |at: usize, names: &[&str]| {
        is_mark(tokens.get(at), '.') && names.iter().any(|name| is_word(tokens.get(at + 1), name))
    };
    let mut at = start + 1;
    if is_variable(tokens, start, row) {
        at += usize::from(
            group(tokens.get(at), Delimiter::Bracket)
                .is_some_and(|index| is_range(&list(index.stream()))),
        );
        is_one_of(at, &SOURCES).then(|| at += 3)?;
    } else {
        let is_call = matches!(before(tokens, start), Some(TokenTree::Group(_)))
            && group(before(tokens, start), Delimiter::Brace).is_none()
            || matches!(before(tokens, start), Some(TokenTree::Ident(word)) if word != "return" && word != "in")
            || ['!', '>', '?'].iter().any(|&mark| is_mark(before(tokens, start), mark));
        group(tokens.get(start), Delimiter::Parenthesis)
            .filter(|range| !is_call && is_range(&list(range.stream())))?;
    }
    let mut adaptors = Vec::new();
    while is_one_of(at, &ADAPTORS) && group(tokens.get(at + 2), Delimiter::Parenthesis).is_some() {
        adaptors.push(at + 1);
        at += 3;
    }
    Some((adaptors, at))
}

fn is_range(tokens: &[TokenTree]) -> bool {
    (0..tokens.len()).any(|at| operator(&tokens[at..]).starts_with(".."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_chains_over_the_row_are_changed() {
        let row = Ident::new("p", proc_macro2::Span::call_site());
        let changes =
            |code| inline_chains(code, &row, false).to_string().matches("inlined_").count();
        assert_eq!(changes(quote!(x + p.windows(2).map(|w| d[w[0]]).sum::<u32>())), 1);
        assert_eq!(changes(quote!({ (0..n).rev().fold(0, move |a, i| a | p[i]) })), 1);
        assert_eq!(changes(quote!(for x in p.iter().zip(p.iter().cycle().skip(1)) {})), 3);
        assert_eq!(changes(quote!(for x in p.iter().zip(q).rev() {})), 0);
        assert_eq!(changes(quote!(p[1..].iter().map(cost).sum())), 0);
        assert_eq!(changes(quote!(p.iter().map(|x| x).collect())), 0);
        assert_eq!(changes(quote!(p.map(|x| x).max(q) + p[0].iter().map(|x| x).sum())), 0);
        assert_eq!(changes(quote!(within(0..n).map(|i| p[i]).max(other))), 0);
        assert_eq!(changes(quote!((0..n).map(|i| q[i]).sum())), 0);
    }
}
