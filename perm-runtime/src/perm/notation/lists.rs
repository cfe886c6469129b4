//! Finds the generators in a group's text, as GAP, the ATLAS and sympy print it.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::parser::{Parsed, parse};
use super::scripts::{as_meataxe, unknown_name, without_comments};
use crate::base::parse_error::{Fault, Origin, ParseError};
use crate::perm::Perm;

/// Brackets nest no deeper, so that no text can exhaust the stack.
const DEEPEST: usize = 8;

/// All the generators of a text, each of at most `bound` points.
#[inline]
pub(crate) fn parse_list(
    text: &str,
    origin: Origin,
    bound: usize,
) -> Result<Vec<Parsed>, ParseError> {
    let text = without_comments(text);
    let mut reader = Reader {
        text: &text,
        at: 0,
        indent: 0,
        origin,
        bound,
        found: Vec::new(),
        named: BTreeMap::new(),
    };
    let name_format = |error| {
        as_meataxe(&text).map_or(error, |cause| ParseError::new(Fault::Unread(cause), &[], 0))
    };
    let chosen = reader.statements().map_err(name_format)?;
    Ok(chosen.into_iter().map(|index| reader.found[index].clone()).collect())
}

/// Some generators, as indices of those found.
#[derive(Default)]
struct Value {
    generators: Vec<usize>,
    is_list: bool,
    is_group: bool,
    uses_names: bool,
    names_a_list: bool,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// That of the line on which the statement began.
    indent: usize,
    origin: Origin,
    bound: usize,
    found: Vec<Parsed>,
    /// With whether each is a list or a group.
    named: BTreeMap<&'a str, (Vec<usize>, bool)>,
}

impl<'a> Reader<'a> {
    /// A `Group(...)`, or else a list of names, says which generators count. Otherwise all do.
    #[inline]
    fn statements(&mut self) -> Result<Vec<usize>, ParseError> {
        let (mut group, mut picked, mut follows_comma, mut all) = (None, None, false, Vec::new());
        if self.peek().is_none() {
            return Err(self.fault(Fault::Empty, 0));
        }
        while self.peek().is_some() {
            let (known, start, name) = (self.found.len(), self.at, self.name());
            if !follows_comma {
                self.indent = self.indent_at(start);
            }
            let is_named = !name.is_empty() && (self.eat(":=") || self.eat("="));
            if !is_named {
                self.at = start;
            }
            let value = self.product(0, is_named)?;
            all.extend(value.generators.iter().filter(|&&index| index >= known));
            if is_named {
                self.named
                    .insert(name, (value.generators.clone(), value.is_list || value.names_a_list));
            }
            if value.is_group && group.replace(value.generators.clone()).is_some() {
                return Err(self.fault(Fault::Expected("the end: this is a second group"), start));
            } else if value.is_list && value.uses_names {
                picked = Some(value.generators);
            }
            follows_comma = self.eat(",");
            while self.eat(";") {}
        }
        Ok(group.or(picked).unwrap_or(all))
    }

    /// GAP and sympy both apply the left factor first.
    #[inline]
    fn product(&mut self, depth: usize, spans_lines: bool) -> Result<Value, ParseError> {
        let mut value = self.power(depth, spans_lines)?;
        while self.eat("*") || self.eat("/") {
            let (at, divides) = (self.at - 1, self.text[..self.at].ends_with('/'));
            let factor = self.power(depth, spans_lines)?;
            let (left, right) = (self.single(&value, at)?, self.single(&factor, at)?);
            let right = if divides { right.inverse() } else { right };
            value = self.derive(right.select(left), [value, factor]);
        }
        Ok(value)
    }

    /// `a^3`, `a**-1`, or the conjugate `a^b`.
    #[inline]
    fn power(&mut self, depth: usize, spans_lines: bool) -> Result<Value, ParseError> {
        let value = self.value(depth, spans_lines)?;
        if !(self.eat("^") || self.eat("**")) {
            return Ok(value);
        }
        let at = self.at;
        let base = self.single(&value, at - 1)?;
        let exponent = self.rest().trim_start();
        let bracketed = exponent.strip_prefix('(').and_then(|rest| Some(rest.split_once(')')?.0));
        let len =
            exponent.find(|c: char| !c.is_ascii_digit() && c != '-').unwrap_or(exponent.len());
        match bracketed.unwrap_or(&exponent[..len]).trim().parse::<i64>() {
            Ok(times) => {
                self.peek();
                self.at += bracketed.map_or(len, |inner| inner.len() + 2);
                Ok(self.derive(base.pow(times), [value]))
            }
            Err(_) if len > 0 => {
                Err(self.fault(Fault::Expected("an exponent that fits 64 bits"), at))
            }
            Err(_) => {
                let other = self.value(depth + 1, spans_lines)?;
                let by = self.single(&other, at - 1)?;
                Ok(self.derive(by.select(base).select(by.inverse()), [value, other]))
            }
        }
    }

    /// The operand of the operator at this place.
    #[inline]
    fn single(&self, value: &Value, at: usize) -> Result<Perm<256>, ParseError> {
        match value.generators[..] {
            [index] if !value.is_list && !value.names_a_list => {
                Ok(Perm::trusted(self.found[index].images))
            }
            _ => Err(self
                .fault(Fault::Unread("this operator takes permutations, not lists or groups"), at)),
        }
    }

    #[inline]
    fn derive<const N: usize>(&mut self, perm: Perm<256>, operands: [Value; N]) -> Value {
        let degrees = operands.iter().map(|operand| self.found[operand.generators[0]].degree);
        self.found.push(Parsed { images: perm.to_array(), degree: degrees.max().unwrap_or(0) });
        let uses_names = operands.iter().any(|operand| operand.uses_names);
        Value { generators: vec![self.found.len() - 1], uses_names, ..Value::default() }
    }

    /// Outside brackets and `name := ...`, a generator ends with its line.
    #[inline]
    fn value(&mut self, depth: usize, spans_lines: bool) -> Result<Value, ParseError> {
        self.peek();
        let (start, name) = (self.at, self.name());
        match (name, self.peek()) {
            _ if depth > DEEPEST => return Err(self.fault(Fault::Expected("a permutation"), start)),
            (
                "Group" | "PermutationGroup" | "GroupWithGenerators" | "GroupByGenerators",
                Some('('),
            ) => {
                return Ok(Value { is_group: true, ..self.list(")", depth)? });
            }
            ("", Some('['))
                if !self.rest()[1..].trim_start().starts_with(|c: char| c.is_ascii_digit()) =>
            {
                return self.list("]", depth);
            }
            ("", Some('('))
                if self.rest()[1..]
                    .trim_start()
                    .starts_with(|c: char| c.is_ascii_alphabetic() || c == '(') =>
            {
                self.at += 1;
                let inner = self.product(depth + 1, true)?;
                return if self.eat(")") {
                    Ok(inner)
                } else {
                    Err(self.fault(Fault::Unclosed, start))
                };
            }
            ("", Some('[')) => self.skip_past(']'),
            ("" | "Permutation" | "Cycle" | "PermList", Some('(')) => self.skip_cycles(spans_lines),
            ("", Some('0'..='9')) if depth == 0 => {
                self.at += self.rest().find(['\n', '\r', ';']).unwrap_or(self.rest().len());
            }
            _ => {
                let unknown = unknown_name(name, self.rest());
                let generators = self.named.get(name).filter(|_| !self.rest().starts_with('.'));
                let (generators, names_a_list) =
                    generators.ok_or_else(|| self.fault(unknown, start))?.clone();
                return Ok(Value {
                    generators,
                    names_a_list,
                    uses_names: true,
                    ..Value::default()
                });
            }
        }
        let parsed = parse(&self.text[start..self.at], self.origin, self.bound, false);
        self.found.push(parsed.map_err(|error| error.within(self.text.as_bytes(), start))?);
        Ok(Value { generators: vec![self.found.len() - 1], ..Value::default() })
    }

    /// From an opening bracket to its `close`.
    #[inline]
    fn list(&mut self, close: &'static str, depth: usize) -> Result<Value, ParseError> {
        let (open, mut all) = (self.at, Value { is_list: true, ..Value::default() });
        self.at += 1;
        while !self.eat(close) {
            if self.peek().is_none() {
                return Err(self.fault(Fault::Unclosed, open));
            }
            let value = self.product(depth + 1, true)?;
            all.generators.extend(value.generators);
            all.uses_names |= value.uses_names;
            if !self.eat(",") && self.peek().is_some() && !self.rest().starts_with(close) {
                return Err(self.fault(Fault::Expected("a comma or the end of the list"), self.at));
            }
        }
        // Names of names could otherwise double the list with each line.
        all.generators.sort_unstable();
        all.generators.dedup();
        Ok(all)
    }

    /// GAP goes on with a generator on a line that is indented further, or after a backslash.
    #[inline]
    fn skip_cycles(&mut self, spans_lines: bool) {
        loop {
            self.skip_past(')');
            let (end, next) = (self.at, self.peek());
            let gap = &self.text[end..self.at];
            let goes_on = spans_lines
                || !gap.contains(['\n', '\r'])
                || gap.contains('\\')
                || self.indent_at(self.at) > self.indent;
            if next != Some('(') || !goes_on {
                self.at = end;
                return;
            }
        }
    }

    #[inline]
    fn indent_at(&self, at: usize) -> usize {
        let line = self.text[..at].rsplit(['\n', '\r']).next().unwrap_or_default();
        line.len() - line.trim_start().len()
    }

    #[inline]
    fn skip_past(&mut self, close: char) {
        self.at += self.rest().find(close).map_or(self.rest().len(), |at| at + 1);
    }

    /// Takes a name, which is empty if there is none.
    #[inline]
    fn name(&mut self) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
        let name = if rest.starts_with(|c: char| c.is_ascii_digit()) { "" } else { &rest[..len] };
        self.at += name.len();
        name
    }

    #[inline]
    fn eat(&mut self, word: &str) -> bool {
        let found = self.peek().is_some() && self.rest().starts_with(word);
        self.at += if found { word.len() } else { 0 };
        found
    }

    /// Skips white space and the backslashes of wrapped lines, and returns what follows.
    #[inline]
    fn peek(&mut self) -> Option<char> {
        self.at = self.text.len()
            - self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == '\\').len();
        self.rest().chars().next()
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    fn fault(&self, fault: Fault, position: usize) -> ParseError {
        ParseError::new(fault, self.text.as_bytes(), position)
    }
}
