//! Turns the text of a scalar closure into one on lanes, where operators alone cannot.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::Table;
use super::taint::{Taint, declaration, is_constant, names, parts};
use super::tokens::{
    before, group, inline_closure, is_macro_input, is_mark, is_variable, is_word, list, operator,
    prefixed, refilled,
};
use syn::{Error, Result};

const NUMBERS: [&str; 6] = ["u16", "i16", "u32", "i32", "f32", "f64"];
const REDUCTIONS: [&str; 4] = ["sum", "product", "min", "max"];

pub fn rewrite(
    private: &TokenStream,
    simd: &Ident,
    body: TokenStream,
    row: Option<&Ident>,
    tables: &[Table],
) -> Result<TokenStream> {
    let taint = Taint::of(&list(body.clone()), tables.iter().map(|table| table.name.clone()));
    let body = Rewriter { private, simd, row, tables, taint }.code(list(body))?;
    Ok(prefixed(
        quote!(#[allow(unused_imports)] use #private::{Inlined as _, Reductions as _};),
        body,
    ))
}

struct Rewriter<'a> {
    private: &'a TokenStream,
    simd: &'a Ident,
    row: Option<&'a Ident>,
    tables: &'a [Table],
    taint: Taint,
}

impl Rewriter<'_> {
    fn code(&self, mut tokens: Vec<TokenTree>) -> Result<TokenStream> {
        let (private, simd) = (self.private, self.simd);
        // From the back, so that no change moves what is still to be looked at.
        for at in (0..tokens.len()).rev() {
            self.declaration(&mut tokens, at);
            self.reduction(&mut tokens, at);
            self.condition(&mut tokens, at);
            self.drop_casts_of_indices(&mut tokens, at);
            self.refuse_item_as_number(&tokens, at)?;
        }
        let inside = |at: usize| {
            Ok(match &tokens[at] {
                TokenTree::Ident(name) if is_constant(&tokens, at) => quote!(#private::#name),
                TokenTree::Group(inner) if at > 0 && is_constant(&tokens, at - 1) => {
                    let value = self.code(list(inner.stream()))?;
                    refilled(inner, quote!(#simd, #value)).into()
                }
                TokenTree::Group(inner)
                    if !is_macro_input(&tokens, at) || is_word(tokens.get(at - 2), "vec") =>
                {
                    refilled(inner, self.code(list(inner.stream()))?).into()
                }
                other => other.clone().into(),
            })
        };
        (0..tokens.len())
            .map(inside)
            .collect::<Result<Vec<TokenStream>>>()
            .map(TokenStream::from_iter)
    }

    /// `let mut sum: u32 = 0` makes lanes, if `sum` is given any.
    fn declaration(&self, tokens: &mut Vec<TokenTree>, at: usize) {
        let Some([pattern, annotation, value]) = declaration(&tokens[at..]) else { return };
        let holds_lanes =
            |pattern: &[TokenTree]| matches!(&names(pattern)[..], [name] if self.taint.has(name));
        let is_assigned =
            |pattern: &[TokenTree]| is_word(pattern.first(), "mut") && holds_lanes(pattern);
        let pairs = parts(pattern, value).into_iter();
        let mut values: Vec<_> = pairs
            .map(
                |[pattern, value]| {
                    if is_assigned(&pattern) { self.lifted(&value) } else { quote!(#(#value)*) }
                },
            )
            .collect();
        let is_lanes = is_assigned(pattern) || holds_lanes(pattern) && self.taint.is_in(value);
        let typed = if is_lanes { self.annotation(annotation) } else { quote!(#(#annotation)*) };
        let (start, len) = (at + 1 + pattern.len(), annotation.len() + 1 + value.len());
        let value = if values.len() == 1 { values.remove(0) } else { quote!((#(#values),*)) };
        tokens.splice(start..start + len, quote!(#typed = #value));
    }

    /// A number, or each number of `[0; 5]` or `vec![0; n]`, as lanes.
    fn lifted(&self, value: &[TokenTree]) -> TokenStream {
        let is_list = value.len() == 1 || value.len() == 3 && is_word(value.first(), "vec");
        if let Some(brackets) = group(value.last(), Delimiter::Bracket).filter(|_| is_list) {
            let (inner, head) = (list(brackets.stream()), &value[..value.len() - 1]);
            let (elements, len) = inner.split_at(
                inner.iter().position(|token| is_mark(Some(token), ';')).unwrap_or(inner.len()),
            );
            let elements = elements
                .split(|token| is_mark(Some(token), ','))
                .filter(|element| !element.is_empty())
                .map(|element| self.lifted(element));
            let brackets = refilled(brackets, quote!(#(#elements),* #(#len)*));
            return quote!(#(#head)* #brackets);
        }
        let is_made = value.windows(3).any(|call| {
            is_mark(call.first(), ':') && group(call.last(), Delimiter::Parenthesis).is_some()
        });
        match value.first() {
            Some(first) if !is_made && !self.taint.is_in(value) => {
                quote_spanned!(first.span()=> constant(#(#value)*))
            }
            _ => quote!(#(#value)*),
        }
    }

    fn annotation(&self, tokens: &[TokenTree]) -> TokenStream {
        let private = self.private;
        let lifted = tokens.iter().map(|token| match token {
            TokenTree::Ident(name) if NUMBERS.iter().any(|number| name == number) => {
                quote!(#private::Lanes<#name, _>)
            }
            TokenTree::Group(inner) => {
                refilled(inner, self.annotation(&list(inner.stream()))).into()
            }
            other => other.clone().into(),
        });
        lifted.collect()
    }

    /// `sum` and `fold` need a start in lanes, and their closures must be inlined to use vectors at all.
    fn reduction(&self, tokens: &mut Vec<TokenTree>, at: usize) {
        let is_method =
            |name: &str| is_mark(before(tokens, at), '.') && is_word(tokens.get(at), name);
        let Some(call) = (at..tokens.len())
            .find(|&call| group(tokens.get(call), Delimiter::Parenthesis).is_some())
        else {
            return;
        };
        let TokenTree::Group(arguments) = tokens[call].clone() else { return };
        let is_fold = is_method("fold");
        if !(is_fold || REDUCTIONS.into_iter().any(is_method) && arguments.stream().is_empty()) {
            return;
        }
        let start = (0..at).rfind(|&start| !continues(tokens, start)).unwrap_or(0);
        if !self.taint.is_in(&tokens[start..=call]) {
            return;
        }
        if is_fold {
            let inner = list(arguments.stream());
            let (first, rest) = inner
                .split_at(inner.iter().position(|token| is_mark(Some(token), ',')).unwrap_or(0));
            let first =
                match group(first.first(), Delimiter::Parenthesis).filter(|_| first.len() == 1) {
                    Some(_) => quote!(#(#first)*),
                    None => self.lifted(first),
                };
            tokens[call] = refilled(&arguments, quote!(#first #(#rest)*));
        } else {
            let (name, simd) = (
                format_ident!("lanes_{}", tokens[at].to_string(), span = tokens[at].span()),
                self.simd,
            );
            tokens.splice(at..=call, [name.into(), refilled(&arguments, quote!(#simd))]);
        }
        let is_mapped = at >= 3 && is_word(tokens.get(at - 3), "map");
        if is_mapped || is_fold {
            inline_closure(tokens, if is_mapped { at - 3 } else { at });
        }
    }

    /// Gives `if mask` an error that says what to write.
    fn condition(&self, tokens: &mut Vec<TokenTree>, at: usize) {
        let end = (at..tokens.len()).find(|&end| {
            group(tokens.get(end), Delimiter::Brace).is_some() || operator(&tokens[end..]) == "=>"
        });
        let Some(condition) =
            end.filter(|_| is_word(tokens.get(at), "if")).map(|end| tokens[at + 1..end].to_vec())
        else {
            return;
        };
        if self.taint.is_in(&condition)
            && !condition.iter().any(|token| is_word(Some(token), "let"))
        {
            let (private, span) = (self.private, tokens[at].span());
            // The compiler's error for a comparison would hide ours, so its lanes get one of their own.
            let is_comparison = |at: &usize| {
                ["<", ">", "<=", ">=", "==", "!="].contains(&&*operator(&condition[*at..]))
            };
            let is_simple = (0..condition.len())
                .all(|at| !["&&", "||", "::", "<<", ">>"].contains(&&*operator(&condition[at..])));
            let checked = match (0..condition.len()).find(is_comparison).filter(|_| is_simple) {
                Some(split) => {
                    let (left, rest) = condition.split_at(split);
                    let (mark, right) = rest.split_at(operator(rest).len());
                    quote_spanned!(span=> #private::plain(#(#left)*) #(#mark)* #private::plain(#(#right)*))
                }
                None => quote_spanned!(span=> #private::condition(#(#condition)*)),
            };
            tokens.splice(at + 1..=at + condition.len(), checked);
        }
    }

    /// `d[p[i] as usize]` is how a closure of `perms!` says `d[p[i]]`.
    fn drop_casts_of_indices(&self, tokens: &mut [TokenTree], at: usize) {
        let Some(table) = self.tables.iter().find(|table| is_variable(tokens, at, &table.name))
        else {
            return;
        };
        for (token, &is_item) in tokens[at + 1..].iter_mut().zip(&table.axes) {
            let Some(brackets) = group(Some(token), Delimiter::Bracket) else { return };
            if let [item @ .., keyword, _] = &list(brackets.stream())[..]
                && is_item
                && is_word(Some(keyword), "as")
                && item.len() == 2
                && self.is_item(item, 0)
            {
                *token = refilled(brackets, quote!(#(#item)*));
            }
        }
    }

    /// Whether `p[i]` starts here.
    fn is_item(&self, tokens: &[TokenTree], at: usize) -> bool {
        let index = group(tokens.get(at + 1), Delimiter::Bracket).map(|index| list(index.stream()));
        let is_single = index.is_some_and(|index| {
            (0..index.len()).all(|at| !operator(&index[at..]).starts_with(".."))
        });
        is_single && self.row.is_some_and(|row| is_variable(tokens, at, row))
    }

    /// The compiler's own errors for these do not say what to write.
    fn refuse_item_as_number(&self, tokens: &[TokenTree], at: usize) -> Result<()> {
        let is_arithmetic =
            |token: Option<&TokenTree>| "+-*/%".chars().any(|mark| is_mark(token, mark));
        let is_index_of_other = |brackets: &proc_macro2::Group| {
            let (inner, owner) = (
                list(brackets.stream()),
                tokens[..at].iter().rfind(|token| group(Some(token), Delimiter::Bracket).is_none()),
            );
            matches!(owner, Some(TokenTree::Ident(name)) if name != "in" && !self.taint.has(name))
                && inner.len() >= 2
                && self.is_item(&inner, 0)
        };
        if self.is_item(tokens, at)
            && (is_word(tokens.get(at + 2), "as")
                || is_arithmetic(tokens.get(at + 2))
                || is_arithmetic(before(tokens, at)))
        {
            let advice = "an item in `scores!` is no number: it is another one in each lane; look it up in a table, as in `value[p[i]]` with `tables = [value[item]]`";
            return Err(Error::new_spanned(
                TokenStream::from_iter(tokens[at..at + 2].to_vec()),
                advice,
            ));
        }
        if group(tokens.get(at), Delimiter::Bracket).is_some_and(is_index_of_other) {
            let advice = "an item in `scores!` can only index a table that is listed: add this one, as in `tables = [name[item]]`";
            return Err(Error::new_spanned(&tokens[at], advice));
        }
        Ok(())
    }
}

/// Whether the token at `at` goes on with the chain of calls before it.
fn continues(tokens: &[TokenTree], at: usize) -> bool {
    let follows_operand = match before(tokens, at) {
        Some(TokenTree::Ident(word)) => {
            word != "return" && word != "in" && word != "if" && word != "else"
        }
        Some(TokenTree::Group(inner)) => inner.delimiter() != Delimiter::Brace,
        _ => false,
    };
    is_mark(tokens.get(at), '.')
        || is_mark(before(tokens, at), '.')
        || follows_operand && matches!(tokens[at], TokenTree::Group(_))
}
