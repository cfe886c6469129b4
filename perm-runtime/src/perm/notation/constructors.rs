//! The ways in which sympy and Sage spell one permutation, beyond those that the parser knows.

use alloc::vec::Vec;

use super::parser::{Parsed, parse};
use crate::base::parse_error::{Fault, Origin, ParseError};

/// Reads `Permutation([[0, 1], [2, 3]], size=5)`, `PermutationGroupElement("(1,2)")`,
/// `Permutation(3)(0, 3)` and their like. It blanks out what the parser does not know, so every
/// other byte keeps its place for an error.
#[inline]
pub(super) fn parse_call(call: &str, origin: Origin, bound: usize) -> Result<Parsed, ParseError> {
    let open = call.find('(').unwrap_or(0);
    let mut bytes: Vec<u8> = call.into();
    bytes[..open].fill(b' ');
    let mut size = None;
    if let Some((before, after)) = call.split_once("size")
        && let Some(number) =
            after.trim_start().strip_prefix('=').and_then(|it| it.strip_suffix(')'))
        && let Ok(number) = number.trim().parse::<usize>()
    {
        size = Some((number, before.len()));
        bytes[before.trim_end().trim_end_matches(',').len()..call.len() - 1].fill(b' ');
    }
    let argument = call[open + 1..].trim_start();
    let first_len = argument.find(|c: char| !c.is_ascii_digit()).unwrap_or(0);
    let is_wrapped = argument.starts_with(['[', '"', '\'']) && call.ends_with(')');
    let mut least_degree = 0;
    if is_wrapped {
        let start = call.len() - argument.len();
        bytes[open] = b' ';
        bytes[call.len() - 1] = b' ';
        if argument.starts_with('[') && argument[1..].trim_start().starts_with(['[', '(']) {
            write_as_cycles(&mut bytes[start..]);
        } else {
            bytes
                .iter_mut()
                .filter(|byte| matches!(byte, b'"' | b'\''))
                .for_each(|byte| *byte = b' ');
        }
    } else if first_len > 0 && argument[first_len..].starts_with(")(") {
        // A lone first point gives the degree, and may come again in a cycle.
        let end = call.len() - argument.len() + first_len + 1;
        least_degree = parse(&call[..end], origin, bound, false)?.degree;
        bytes[..end].fill(b' ');
    }
    let text = core::str::from_utf8(&bytes).unwrap_or(call);
    let mut parsed = parse(text, origin, bound, false)?;
    parsed.degree = parsed.degree.max(least_degree);
    match size {
        Some((size, at)) if size > bound || size < parsed.degree => {
            let fault = Fault::Expected("a size that is the number of points");
            Err(ParseError::new(fault, call.as_bytes(), at))
        }
        Some((size, _)) => Ok(Parsed { degree: size, ..parsed }),
        None => Ok(parsed),
    }
}

/// Turns `[[0, 1], [2, 3]]` into ` (0, 1)  (2, 3) `.
#[inline]
fn write_as_cycles(list: &mut [u8]) {
    let mut depth = 0;
    for byte in list {
        depth += i32::from(matches!(byte, b'[' | b'('));
        let is_closing = matches!(byte, b']' | b')');
        *byte = match (depth, *byte) {
            (1, b'[' | b']' | b',') => b' ',
            (2, b'[') => b'(',
            (2, b']') => b')',
            (_, other) => other,
        };
        depth -= i32::from(is_closing);
        if depth == 0 {
            return;
        }
    }
}

/// The length of a bracket and all up to the one that closes it, or else of the whole text.
#[inline]
pub(super) fn bracketed_len(text: &str) -> usize {
    let mut depth = 0;
    let end = text.bytes().position(|byte| {
        depth += i32::from(matches!(byte, b'[' | b'(')) - i32::from(matches!(byte, b']' | b')'));
        depth == 0
    });
    end.map_or(text.len(), |at| at + 1)
}
