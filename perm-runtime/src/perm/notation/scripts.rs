//! What a group's text holds beside its generators.

use alloc::string::String;

use crate::base::parse_error::Fault;

/// Those that start a statement in GAP or Python.
const KEYWORDS: [&str; 9] =
    ["for", "if", "while", "repeat", "function", "quit", "from", "import", "def"];

/// Why a name that was not given above, with this text after it, cannot be read.
#[inline]
pub(super) fn unknown_name(name: &str, rest: &str) -> Fault {
    if !name.is_empty() && (rest.starts_with(['(', '.']) || KEYWORDS.contains(&name)) {
        Fault::Unread(
            "this call or statement is not run: keep only permutations, their products and powers, lists, and one Group(...)",
        )
    } else {
        Fault::Expected("a permutation, a list of them, or a name given above")
    }
}

/// Blanks out comments, prompts and a byte-order mark. Every other byte keeps its place.
#[inline]
pub(super) fn without_comments(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        let body = line.trim_end_matches(['\n', '\r']);
        let code = &body
            [..[body.find('#'), body.find("//")].into_iter().flatten().min().unwrap_or(body.len())];
        let prompts = ["\u{feff}", "gap>", ">>>", ">"];
        let typed =
            prompts.iter().fold(code, |code, prompt| code.strip_prefix(prompt).unwrap_or(code));
        clean.extend(core::iter::repeat_n(' ', code.len() - typed.len()));
        clean.push_str(typed);
        clean.extend(core::iter::repeat_n(' ', body.len() - code.len()));
        clean.push_str(&line[body.len()..]);
    }
    clean
}

/// The cause, if the text starts with the header of a MeatAxe file.
#[inline]
pub(super) fn as_meataxe(text: &str) -> Option<&'static str> {
    const PERMUTATIONS: &str = "this is a MeatAxe file, which is not read: take the GAP form of the generators, or write each as [2,3,1]";
    const MATRICES: &str =
        "this is a MeatAxe file of matrices: take a permutation representation, in its GAP form";
    let mut words = text.trim_start().lines().next()?.split_whitespace();
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let (mode, field) = (words.next()?, words.next()?);
    match (mode, field) {
        ("permutation", _) if field.starts_with("degree") => Some(PERMUTATIONS),
        ("matrix", _) if field.starts_with("field") => Some(MATRICES),
        _ if !is_number(field) || words.clone().count() != 2 || !words.all(is_number) => None,
        _ if text.trim().lines().count() < 2 => None,
        ("12", "1") => Some(PERMUTATIONS),
        ("1" | "2" | "3" | "4" | "5" | "6", _) => text
            .trim()
            .lines()
            .skip(1)
            .all(|row| row.split_whitespace().count() == 1)
            .then_some(MATRICES),
        _ => None,
    }
}
