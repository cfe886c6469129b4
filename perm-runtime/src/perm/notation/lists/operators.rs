//! Products, powers and conjugates in a group's text.

use alloc::vec;

use super::super::parser::Parsed;
use super::super::scripts::Dialect;
use super::{DEEPEST, Reader, Value};
use crate::base::parse_error::{Fault, ParseError};
use crate::perm::Perm;

impl Reader<'_> {
    /// In Python the conjugate `a^b` binds more loosely than a product.
    #[inline]
    pub(super) fn expression(
        &mut self,
        depth: usize,
        spans_lines: bool,
    ) -> Result<Value, ParseError> {
        let mut value = self.product(depth, spans_lines)?;
        while self.dialect == Dialect::Python && self.eat("^") {
            let at = self.at - 1;
            let by = self.product(depth, spans_lines)?;
            value = self.conjugate(value, by, at)?;
        }
        Ok(value)
    }

    #[inline]
    pub(super) fn conjugate(
        &mut self,
        value: Value,
        other: Value,
        at: usize,
    ) -> Result<Value, ParseError> {
        let base = self.single(&value, at)?;
        let by = self.single(&other, at)?;
        Ok(self.derive(by.select(base).select(by.inverse()), [value, other]))
    }

    /// All three systems apply the left factor first.
    #[inline]
    pub(super) fn product(&mut self, depth: usize, spans_lines: bool) -> Result<Value, ParseError> {
        let mut value = self.power(depth, spans_lines)?;
        while self.eat("*") || self.eat("/") {
            let at = self.at - 1;
            let divides = self.text[..self.at].ends_with('/');
            let factor = self.power(depth, spans_lines)?;
            if self.dialect == Dialect::Mixed && (value.is_conjugate || factor.is_conjugate) {
                let cause = "`^` comes before `*` in GAP and after it in Python, and this text has marks of both: add brackets";
                return Err(self.fault(Fault::Unread(cause), at));
            }
            let left = self.single(&value, at)?;
            let right = self.single(&factor, at)?;
            let right = if divides { right.inverse() } else { right };
            value = self.derive(right.select(left), [value, factor]);
        }
        Ok(value)
    }

    /// `a^3`, `a**-1`, the inverse `~a`, or GAP's conjugate `a^b`.
    #[inline]
    pub(super) fn power(&mut self, depth: usize, spans_lines: bool) -> Result<Value, ParseError> {
        if depth <= DEEPEST && self.eat("~") {
            let at = self.at - 1;
            let value = self.power(depth + 1, spans_lines)?;
            return Ok(self.derive(self.single(&value, at)?.inverse(), [value]));
        }
        let value = self.value(depth, spans_lines)?;
        let is_caret = self.eat("^");
        if !(is_caret || self.eat("**")) {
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
            Err(_) if is_caret && self.dialect == Dialect::Python => {
                self.at = at - 1;
                Ok(value)
            }
            Err(_) => {
                let other = self.value(depth + 1, spans_lines)?;
                Ok(Value { is_conjugate: true, ..self.conjugate(value, other, at - 1)? })
            }
        }
    }

    /// The operand of the operator at this place.
    #[inline]
    pub(super) fn single(&self, value: &Value, at: usize) -> Result<Perm<256>, ParseError> {
        match value.generators[..] {
            [index] if !value.is_many() => Ok(Perm::trusted(self.found[index].images)),
            _ => Err(self
                .fault(Fault::Unread("this operator takes permutations, not lists or groups"), at)),
        }
    }

    #[inline]
    pub(super) fn derive<const N: usize>(
        &mut self,
        perm: Perm<256>,
        operands: [Value; N],
    ) -> Value {
        let degrees = operands.iter().map(|operand| self.found[operand.generators[0]].degree);
        self.found.push(Parsed { images: perm.to_array(), degree: degrees.max().unwrap_or(0) });
        let uses_names = operands.iter().any(|operand| operand.uses_names);
        Value { generators: vec![self.found.len() - 1], uses_names, ..Value::default() }
    }
}
