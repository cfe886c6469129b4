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

/// Whose rules decide where GAP's and Python's differ.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// Nothing shows where the text came from. Its operators are then GAP's.
    Unknown,
    Gap,
    /// That of sympy, or of Sage.
    Python,
    /// It has marks of both.
    Mixed,
}

impl Dialect {
    /// `code` has no comments.
    #[inline]
    pub(super) fn of(code: &str) -> Self {
        let mut words = code.split(|c: char| !c.is_ascii_alphanumeric());
        let is_gap = code.contains(":=")
            || words.any(|word| word.starts_with("Group") || word == "PermList");
        let is_python = ["Permutation", "Cycle", "~"].iter().any(|mark| code.contains(mark));
        match (is_gap, is_python) {
            (false, false) => Self::Unknown,
            (true, false) => Self::Gap,
            (false, true) => Self::Python,
            (true, true) => Self::Mixed,
        }
    }
}

/// What stands before the typed text of a line. Sage prints a group with the last one.
const PROMPTS: [&str; 7] =
    ["gap>", ">>>", "sage:", "....:", "...", ">", "Permutation Group with generators"];

/// Follows a pasted transcript, to tell what was typed from what the system answered.
#[derive(Default)]
struct Transcript {
    /// The prompt of the latest statement.
    prompt: &'static str,
    open_brackets: isize,
    assigns: bool,
    /// Whether the statement is complete, and prints its value.
    is_answered: bool,
}

impl Transcript {
    /// What was typed of a line that has no comment.
    #[inline]
    fn typed<'a>(&mut self, line: &'a str) -> &'a str {
        let line = line.trim_start_matches('\u{feff}');
        let prompt = PROMPTS.iter().find(|prompt| line.trim_start().starts_with(**prompt));
        let typed = prompt.map_or(line, |prompt| &line.trim_start()[prompt.len()..]);
        let assigns = typed.replace("size=", "").contains('=');
        match prompt {
            Some(&prompt @ ("gap>" | ">>>" | "sage:")) => {
                *self = Self { prompt, ..Self::default() }
            }
            Some(&(">" | "..." | "....:")) => {}
            _ if self.is_answered && !assigns && !typed.contains(';') => return "",
            _ => {}
        }
        let count = |marks: [char; 2]| typed.matches(marks).count() as isize;
        self.open_brackets += count(['(', '[']) - count([')', ']']);
        let end = typed.trim_end();
        self.assigns |= assigns;
        let is_import = end.trim_start().starts_with("from ")
            && end.contains(" import ")
            && !end.contains(" as ");
        self.is_answered = self.open_brackets == 0
            && match self.prompt {
                "gap>" => end.ends_with(';') && !end.ends_with(";;"),
                ">>>" | "sage:" => {
                    !self.assigns && !is_import && !end.is_empty() && !end.ends_with('\\')
                }
                _ => false,
            };
        if is_import && self.open_brackets == 0 { "" } else { typed }
    }
}

/// Blanks out comments, imports, prompts and their answers, and a byte-order mark. Every other byte
/// keeps its place.
#[inline]
pub(super) fn without_comments(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let mut transcript = Transcript::default();
    for line in text.split_inclusive(['\n', '\r']) {
        let body = line.trim_end_matches(['\n', '\r']);
        let comment = [body.find('#'), body.find("//")].into_iter().flatten().min();
        let code = &body[..comment.unwrap_or(body.len())];
        let typed = if code.trim().is_empty() { code } else { transcript.typed(code) };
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
    let mode = words.next()?;
    let field = words.next()?;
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
