//! Finds where a closure writes to what it captures, so that the runtime's `captures` can make one error of that.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure, Ident};

use super::syntax::{may_be_packed, words_of};
use super::uses::written_by;
use crate::inspect::{Code, alike, is_place, name_of, without_parentheses};

/// The variable that a place is part of. One behind a `*` may belong to anything.
fn variable_of(place: &Expr) -> Option<&Ident> {
    match without_parentheses(place) {
        Expr::Field(field) => variable_of(&field.base),
        Expr::Index(element) => variable_of(&element.expr),
        other => name_of(other).filter(|_| is_place(other)),
    }
}

/// Dead code that does not compile if the closure writes to a captured variable.
pub fn checks(private: &TokenStream, closure: &ExprClosure) -> TokenStream {
    let whole = Expr::Closure(closure.clone());
    let mut seen: Vec<Ident> = whole.bindings().into_iter().map(|it| it.ident).collect();
    // A macro or an item may declare a name, and an attribute may take code out.
    let may_declare = |part: &Expr| {
        matches!(
            part,
            Expr::Block(_) | Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_) | Expr::If(_)
        ) && words_of(part).windows(2).any(|it| it[1] == "!" && !is_known_macro(&it[0]))
    };
    if whole.has(may_declare)
        || words_of(&whole).iter().any(|word| ["unsafe", "static", "#"].contains(&&**word))
    {
        return quote!();
    }
    let mut checks = TokenStream::new();
    for (write, place) in
        whole.parts().into_iter().filter_map(|part| Some((part, written_by(part)?)))
    {
        let Some(name) = variable_of(place).filter(|name| !seen.iter().any(|own| alike(own, name)))
        else {
            continue;
        };
        let is_fixed = !place.has(|part| matches!(part, Expr::Index(_)));
        checks.extend(match write {
            Expr::MethodCall(_) if !is_fixed || may_be_packed(place) && name != "self" => continue,
            Expr::MethodCall(_) => {
                quote_spanned!(place.span()=> #private::Captured(&#place).changes();)
            }
            _ => quote_spanned!(name.span()=> #private::is_written(&#name);),
        });
        seen.push(name.clone());
    }
    match checks.is_empty() {
        true => checks,
        false => quote!(if false { #[allow(unused_imports)] use #private::NoBuffer as _; #checks }),
    }
}

/// Whether a word before a `!` is no macro, or one that declares nothing.
fn is_known_macro(word: &str) -> bool {
    const WORDS: &str =
        "assert assert_eq debug_assert if in matches panic println return unreachable vec while";
    !word.starts_with(|letter: char| letter.is_alphabetic() || letter == '_')
        || WORDS.split(' ').any(|known| known == word)
}
