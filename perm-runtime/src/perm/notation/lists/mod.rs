//! Finds the generators in a group's text, as GAP, the ATLAS, sympy and Sage write it.

mod operators;
mod scanner;

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::constructors::parse_call;
use super::parser::{Parsed, parse};
use super::scripts::{Dialect, as_meataxe, unknown_name, without_comments};
use crate::base::parse_error::{Fault, Origin, ParseError};
use crate::perm::Perm;

/// Brackets nest no deeper, so that no text can exhaust the stack.
const DEEPEST: usize = 8;

/// A generator of 256 points takes about a kilobyte.
const LONGEST: usize = 1 << 20;

/// A name may stand for a list, so a short text could name far more permutations than it has bytes.
const MOST_NAMED: usize = 1 << 18;

/// All the generators of a text, each of at most `bound` points.
#[inline]
pub(crate) fn parse_list(
    text: &str,
    origin: Origin,
    bound: usize,
) -> Result<Vec<Parsed>, ParseError> {
    if text.len() > LONGEST {
        return Err(ParseError::new(Fault::Unread("the text is past the limit of 1 MB"), &[], 0));
    }
    let text = without_comments(text);
    let mut reader = Reader {
        text: &text,
        dialect: Dialect::of(&text),
        at: 0,
        indent: 0,
        indented_at: 0,
        mentions: 0,
        origin,
        bound,
        found: Vec::new(),
        named: BTreeMap::new(),
    };
    let name_format = |error| {
        as_meataxe(&text).map_or(error, |cause| ParseError::new(Fault::Unread(cause), &[], 0))
    };
    let mut chosen = reader.statements().map_err(name_format)?;
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen.into_iter().map(|index| reader.found[index].clone()).collect())
}

/// Some generators, as indices of those found.
#[derive(Clone, Default)]
struct Value {
    generators: Vec<usize>,
    is_list: bool,
    is_group: bool,
    uses_names: bool,
    names_a_list: bool,
    /// Whether it is written as one cycle, or as a list of nothing but such.
    is_of_cycles: bool,
    /// Whether it is written as `a^b`, with no brackets around it.
    is_conjugate: bool,
}

impl Value {
    fn is_many(&self) -> bool {
        self.is_list || self.names_a_list
    }
}

struct Reader<'a> {
    text: &'a str,
    dialect: Dialect,
    at: usize,
    /// That of the line on which the statement began.
    indent: usize,
    /// Where that was measured.
    indented_at: usize,
    /// How many permutations the names of lists so far have stood for.
    mentions: usize,
    origin: Origin,
    bound: usize,
    found: Vec<Parsed>,
    named: BTreeMap<&'a str, Value>,
}

impl<'a> Reader<'a> {
    /// A `Group(...)`, or else a list of names, says which generators count. Otherwise all do.
    #[inline]
    fn statements(&mut self) -> Result<Vec<usize>, ParseError> {
        let mut group = None;
        let mut picked = None;
        let mut follows_comma = false;
        let mut follows_name = false;
        let mut all = Vec::new();
        if self.peek().is_none() {
            return Err(self.fault(Fault::Empty, 0));
        }
        while self.peek().is_some() {
            let known = self.found.len();
            let start = self.at;
            // To measure a long line for each of its statements would take quadratic time.
            if !follows_comma {
                let since = &self.text[core::mem::replace(&mut self.indented_at, start)..start];
                if since.contains(['\n', '\r']) || since.len() == start {
                    self.indent = self.indent_at(start);
                }
            }
            let name = self.assigned_name();
            if name.is_some() && follows_comma && follows_name {
                return Err(
                    self.fault(Fault::Unread("give each name a statement of its own"), start)
                );
            }
            let spans_lines = name.is_some() && self.dialect != Dialect::Python;
            let mut value = self.expression(0, spans_lines)?;
            if let Some(name) = name {
                value = self.rest_of_tuple(value)?;
                self.named.insert(name, value.clone());
            }
            if (name.is_some() || value.uses_names || value.is_group) && self.is_called_or_indexed()
            {
                let cause = "a call or an index is not run: write the permutation itself";
                return Err(self.fault(Fault::Unread(cause), self.at));
            }
            follows_name = name.is_none() && value.uses_names;
            all.extend(value.generators.iter().filter(|&&index| index >= known));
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

    /// Takes `name :=` or `name =`, if that comes next.
    #[inline]
    fn assigned_name(&mut self) -> Option<&'a str> {
        let start = self.at;
        self.peek();
        let name = self.name();
        let is_assigned = !name.is_empty() && (self.eat(":=") || self.eat("="));
        self.at = if is_assigned { self.at } else { start };
        is_assigned.then_some(name)
    }

    /// In Python, `name = a, b` names both.
    #[inline]
    fn rest_of_tuple(&mut self, first: Value) -> Result<Value, ParseError> {
        let start = self.at;
        let mut elements = vec![first];
        while self.dialect == Dialect::Python && self.eat(",") {
            let end = self.at;
            let is_over = self.peek().is_none() || self.text[end..self.at].contains(['\n', '\r']);
            if is_over || self.assigned_name().is_some() {
                self.at = end - 1;
                break;
            }
            elements.push(self.expression(1, false)?);
        }
        if elements.len() == 1 { Ok(elements.remove(0)) } else { self.list_of(elements, start) }
    }

    /// Whether a bracket follows what was just read, on the same line.
    #[inline]
    fn is_called_or_indexed(&mut self) -> bool {
        let end = self.text[..self.at].trim_end().len();
        matches!(self.peek(), Some('(' | '[')) && !self.text[end..self.at].contains(['\n', '\r'])
    }

    /// Outside brackets and `name := ...`, a generator ends with its line.
    #[inline]
    fn value(&mut self, depth: usize, spans_lines: bool) -> Result<Value, ParseError> {
        self.peek();
        let start = self.at;
        let name = self.name();
        match (name, self.peek()) {
            _ if depth > DEEPEST => {
                return Err(
                    self.fault(Fault::Unread("brackets nest deeper than the limit of 8"), start)
                );
            }
            (
                "Group" | "PermutationGroup" | "GroupWithGenerators" | "GroupByGenerators",
                Some('('),
            ) => {
                let arguments = self.elements(")", depth)?;
                return Ok(Value { is_group: true, ..self.generators_of(arguments, start)? });
            }
            ("", Some('['))
                if !self.rest()[1..].trim_start().starts_with(|c: char| c.is_ascii_digit()) =>
            {
                let elements = self.elements("]", depth)?;
                return self.list_of(elements, start);
            }
            ("", Some('('))
                if self.rest()[1..]
                    .trim_start()
                    .starts_with(|c: char| c.is_ascii_alphabetic() || "([~'\"".contains(c)) =>
            {
                let mut elements = self.elements(")", depth)?;
                let is_tuple =
                    elements.len() != 1 || self.text[..self.at - 1].trim_end().ends_with(',');
                if is_tuple {
                    return self.list_of(elements, start);
                }
                return Ok(Value { is_conjugate: false, ..elements.remove(0) });
            }
            ("", Some('[')) => self.skip_past(']'),
            ("" | "Permutation" | "PermutationGroupElement" | "Cycle" | "PermList", Some('(')) => {
                self.skip_cycles(spans_lines);
            }
            ("", Some(quote @ ('"' | '\''))) => {
                self.at += 1;
                let value = self.value(depth + 1, true)?;
                let is_closed = self.eat(if quote == '"' { "\"" } else { "'" });
                let value = Value { is_of_cycles: false, ..value };
                return is_closed
                    .then_some(value)
                    .ok_or_else(|| self.fault(Fault::Expected("a closing quote"), self.at));
            }
            ("", Some('0'..='9')) if depth == 0 => {
                self.at += self.rest().find(['\n', '\r', ';']).unwrap_or(self.rest().len());
            }
            _ => {
                let unknown = unknown_name(name, self.rest());
                let value = self.named.get(name).filter(|_| !self.rest().starts_with('.'));
                let value = value.ok_or_else(|| self.fault(unknown, start))?;
                self.mentions += if value.is_many() { value.generators.len() } else { 0 };
                if self.mentions > MOST_NAMED {
                    let cause =
                        "the names of lists stand for more than the limit of 262,144 permutations";
                    return Err(self.fault(Fault::Unread(cause), start));
                }
                return Ok(Value {
                    generators: value.generators.clone(),
                    names_a_list: value.is_many(),
                    is_of_cycles: value.is_of_cycles,
                    uses_names: true,
                    ..Value::default()
                });
            }
        }
        let text = &self.text[start..self.at];
        let parsed = match name {
            "Permutation" | "PermutationGroupElement" => parse_call(text, self.origin, self.bound),
            _ => parse(text, self.origin, self.bound, false),
        };
        self.found.push(parsed.map_err(|error| error.within(self.text.as_bytes(), start))?);
        let is_of_cycles = text.rfind('(') == Some(0);
        Ok(Value { generators: vec![self.found.len() - 1], is_of_cycles, ..Value::default() })
    }

    /// From an opening bracket to its `close`.
    #[inline]
    fn elements(&mut self, close: &'static str, depth: usize) -> Result<Vec<Value>, ParseError> {
        let open = self.at;
        let mut elements = Vec::new();
        self.at += 1;
        while !self.eat(close) {
            if self.peek().is_none() {
                return Err(self.fault(Fault::Unclosed, open));
            }
            elements.push(self.expression(depth + 1, true)?);
            if !self.eat(",") && self.peek().is_some() && !self.rest().starts_with(close) {
                return Err(self.fault(Fault::Expected("a comma or the end of the list"), self.at));
            }
        }
        Ok(elements)
    }

    /// The list that starts at `at`. To Sage, a list of cycles in it is one permutation.
    #[inline]
    fn list_of(&mut self, elements: Vec<Value>, at: usize) -> Result<Value, ParseError> {
        let mut all = Value { is_list: true, is_of_cycles: true, ..Value::default() };
        for element in elements {
            all.uses_names |= element.uses_names;
            all.is_of_cycles &= element.is_of_cycles && !element.is_many();
            all.generators.push(match element.is_many() {
                true => self.product_of_cycles(&element, at)?,
                false => element.generators[0],
            });
        }
        Ok(all)
    }

    #[inline]
    fn product_of_cycles(&mut self, list: &Value, at: usize) -> Result<usize, ParseError> {
        const NESTED: &str =
            "a list inside a list is read only as Sage writes one permutation, as in [(1,2),(3,4)]";
        const SHARED: &str = "the cycles of one permutation share a point: multiply them with *";
        if !list.is_of_cycles || self.dialect == Dialect::Gap {
            return Err(self.fault(Fault::Unread(NESTED), at));
        }
        let mut all = Parsed { images: Perm::IDENTITY.to_array(), degree: 0 };
        for cycle in list.generators.iter().map(|&index| &self.found[index]) {
            all.degree = all.degree.max(cycle.degree);
            for (point, &image) in
                (0..=u8::MAX).zip(&cycle.images).filter(|(point, image)| point != *image)
            {
                if core::mem::replace(&mut all.images[usize::from(point)], image) != point {
                    return Err(self.fault(Fault::Unread(SHARED), at));
                }
            }
        }
        self.found.push(all);
        Ok(self.found.len() - 1)
    }

    /// A group takes permutations, or one list of them. GAP allows the identity after that.
    #[inline]
    fn generators_of(&mut self, mut arguments: Vec<Value>, at: usize) -> Result<Value, ParseError> {
        if !arguments.iter().any(Value::is_many) {
            return Ok(Value { is_of_cycles: false, ..self.list_of(arguments, at)? });
        }
        let list = arguments.remove(0);
        if !arguments.iter().all(|other| self.single(other, at) == Ok(Perm::IDENTITY)) {
            return Err(self
                .fault(Fault::Unread("a group takes permutations, or just one list of them"), at));
        }
        Ok(Value { is_list: true, is_of_cycles: false, ..list })
    }
}
