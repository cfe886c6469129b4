//! Some code as a message shows it.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::names::RECEIVER;
use super::syntax::ends_of;

const LONGEST: usize = 72;

/// The runtime's `Code`: a text, and its line.
#[derive(Clone)]
pub struct Source {
    pub text: String,
    pub line: u32,
}

impl ToTokens for Source {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { text, line } = self;
        tokens.extend(quote!(&(#text, #line)));
    }
}

pub fn source_of(code: &impl ToTokens) -> Source {
    Source {
        text: text_of(code).replace(RECEIVER, "self"),
        line: ends_of(code)[0].unwrap().line() as u32,
    }
}

pub fn text_of(code: &impl ToTokens) -> String {
    let text = spaced(code.to_token_stream());
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

fn spaced(tokens: TokenStream) -> String {
    let mut text = String::new();
    let mut operator = String::new();
    let mut after_operand = false;
    let mut in_bars = false;
    for token in tokens {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == '\'' => {
                text += if after_operand { " '" } else { "'" };
                after_operand = false;
            }
            TokenTree::Punct(mark) => {
                operator.push(mark.as_char());
                if mark.spacing() == Spacing::Joint {
                    continue;
                }
                let operator = std::mem::take(&mut operator);
                let is_bar = operator == "|" && (in_bars || !after_operand);
                in_bars ^= is_bar;
                text += &match &*operator {
                    "," | ";" | ":" => format!("{operator} "),
                    "|" if is_bar && !in_bars => "| ".to_owned(),
                    "." | "::" | ".." | "..=" | "?" | "!" => operator.clone(),
                    _ if after_operand => format!(" {operator} "),
                    _ => operator.clone(),
                };
                after_operand = operator == "?";
            }
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => (if after_operand { " { " } else { "{ " }, " }"),
                    _ => ("(", ")"),
                };
                text += &format!("{open}{}{close}", spaced(group.stream()).trim_end());
                after_operand = true;
            }
            word => {
                text += &format!("{}{word}", if after_operand { " " } else { "" });
                after_operand = true;
            }
        }
    }
    // The angles of `::<T>` are no operators.
    text.replace(" > (", ">(")
}

#[cfg(test)]
mod tests {
    #[test]
    fn code_is_spaced_as_people_write_it() {
        for code in [
            "p[p[0]]",
            "simulate(&program, p)",
            "x.iter().map(|&a| a * -2).sum::<u32>()",
            "f(a as u8)? | b",
            "'rows: loop { break 'rows }",
        ] {
            assert_eq!(super::text_of(&syn::parse_str::<syn::Expr>(code).unwrap()), code);
        }
    }
}
