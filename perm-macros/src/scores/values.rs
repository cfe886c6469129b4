//! Expressions that give a value: variables, literals, operators, casts, tuples and lists.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{BinOp, Expr, ExprBinary, ExprCast, ExprUnary, Lit, Member, UnOp};

use super::inputs::Usage;
use super::names::Names;
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::is_surely_primitive;
use super::text::source_of;
use super::translator::Translator;
use crate::inspect::{is_compound_assignment, name_of, without_parentheses};

fn is_arithmetic(op: BinOp) -> bool {
    use BinOp::*;
    matches!(op, Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_) | BitAnd(_) | BitOr(_) | BitXor(_))
}

impl Translator<'_> {
    /// Translates an expression step by step if it can, and else makes a fragment of all of it.
    pub fn value(&mut self, expr: &Expr) -> Translated {
        self.value_of(without_parentheses(expr), false)
    }

    /// The same for what a variable gets, which may come from an operator of the user's.
    pub fn value_to_keep(&mut self, expr: &Expr) -> Translated {
        let steps = self.value(expr)?;
        Ok(match without_parentheses(expr) {
            Expr::Binary(binary) if is_arithmetic(binary.op) => self.or_table(expr, steps),
            Expr::Unary(unary)
                if !matches!(unary.op, UnOp::Deref(_)) && !is_surely_primitive(expr) =>
            {
                self.or_table(expr, steps)
            }
            _ => steps,
        })
    }

    fn value_of(&mut self, expr: &Expr, is_borrowed: bool) -> Translated {
        if let Some(field) = self.field(expr, is_borrowed) {
            return Ok(field);
        }
        let refusal = match self.scoped(|this| this.steps(expr)) {
            Ok(Some(steps)) => return Ok(steps),
            Ok(None) => Refusal::unknown(expr),
            Err(refusal) => refusal,
        };
        // A branch or a block that cannot be followed is better named than tabulated.
        let is_operand =
            !matches!(expr, Expr::If(_) | Expr::Match(_) | Expr::Block(_) | Expr::Closure(_));
        let table = is_operand.then(|| self.table_of(expr, is_borrowed)).flatten();
        let refusal = self
            .unknown_link(expr)
            .map_or(refusal, |method| Refusal::of(method, Cause::UnknownAdaptor));
        let table = match table {
            None => return Err(refusal),
            Some(table) if refusal.is_unknown() => return Ok(table),
            Some(table) => table,
        };
        // Where no table serves, the plan names that cause and not the inputs of the table.
        let (tracer, refusal) = (&self.names.tracer, refusal.as_value(self.names));
        Ok(quote!(#tracer.or_table(&mut || #refusal, &mut || #table)))
    }

    /// The same for what may be a list, a set or a map of numbers that the closure has not built.
    pub fn value_or_data(&mut self, expr: &Expr) -> Translated {
        let tracer = &self.names.tracer;
        let value = self.value_to_keep(expr)?;
        let data =
            (!self.role(expr).is_list() && !is_surely_primitive(expr)).then(|| self.data_of(expr));
        Ok(data
            .flatten()
            .map_or(value.clone(), |data| quote!(#tracer.or_data(#value, &mut || #data))))
    }

    pub fn values<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Translated<Vec<TokenStream>> {
        exprs.into_iter().map(|expr| self.value(expr)).collect()
    }

    /// Gives `None` for code that is to be a fragment.
    fn steps(&mut self, expr: &Expr) -> Translated<Option<TokenStream>> {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(expr);
        if let Some(literal) = self.literal(expr) {
            return Ok(Some(literal));
        }
        Ok(Some(match expr {
            Expr::Path(_) => match (self.local_of(expr), name_of(expr)) {
                (Some(local), _) if local.role.is_code() => return Err(Refusal::unknown(expr)),
                (Some(_), name) => quote!(#private::Probe(&#name).value(#tracer)),
                (None, Some(name)) if name == "None" => quote!(#tracer.none()),
                _ => return Ok(None),
            },
            Expr::Reference(borrow) if borrow.mutability.is_some() => self.place(&borrow.expr)?,
            Expr::Reference(borrow) => self.value_of(without_parentheses(&borrow.expr), true)?,
            Expr::Unary(unary) => self.unary(expr, unary)?,
            Expr::Binary(binary) if !is_compound_assignment(&binary.op) => {
                self.binary(expr, binary)?
            }
            Expr::Cast(cast) => return self.cast(expr, cast),
            Expr::Tuple(tuple) => {
                let parts = self.values(&tuple.elems)?;
                quote!(#tracer.tuple(&[#(#parts),*]))
            }
            Expr::Array(array) => {
                let elements = self.values(&array.elems)?;
                quote!(#tracer.list(&[#(#elements),*]))
            }
            Expr::Repeat(array) => {
                let element = self.value(&array.expr)?;
                // The length is a constant, in which no witness can stand.
                let len = &array.len;
                self.extract_inputs(len, Usage::Read).ok_or_else(|| Refusal::unknown(len))?;
                let len = quote!(#tracer.constant::<#private::usize>(&(#len)));
                quote!(#tracer.array(#element, #len, #code))
            }
            Expr::Field(field) if self.mentions_locals(expr) => {
                let Member::Unnamed(at) = &field.member else { return Ok(None) };
                let index = at.index as isize;
                let tuple = self.value(&field.base)?;
                self.or_table(expr, quote!(#tracer.field(#tracer.read(#tuple), #index, #code)))
            }
            Expr::Index(element) if self.role(&element.expr).is_row() => self.element(element)?,
            Expr::Index(element) if self.role(&element.expr).is_list() => {
                let steps = self.element(element)?;
                self.or_table(expr, steps)
            }
            Expr::Index(element) => {
                let Some(is_member) = self.is_member(&element.expr) else { return Ok(None) };
                let steps = self.element(element)?;
                let table = self
                    .table_of(expr, false)
                    .unwrap_or_else(|| quote!(#tracer.cannot_follow(#code)));
                quote!((if #is_member { #steps } else { #table }))
            }
            Expr::Struct(literal) => return self.structure(expr, literal),
            Expr::Call(call) => return self.call(expr, call),
            Expr::MethodCall(call) => return self.method_call(expr, call),
            Expr::Const(_) | Expr::Field(_) | Expr::Lit(_) | Expr::Range(_) => {
                return Ok(None);
            }
            // That has the rest of the forms, and refuses any that it does not name.
            _ => self.control(expr, true)?,
        }))
    }

    /// `-2` becomes `tracer.literal(type_1.number(), -2, ..)`, with its bits as each float too.
    fn literal(&mut self, expr: &Expr) -> Option<TokenStream> {
        let tracer = &self.names.tracer;
        let (sign, unsigned) = match expr {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
                ("-", without_parentheses(&unary.expr))
            }
            _ => ("", expr),
        };
        let Expr::Lit(literal) = unsigned else { return None };
        let digits = match &literal.lit {
            Lit::Bool(holds) if sign.is_empty() => {
                return Some(self.constant(if holds.value { "TRUE" } else { "FALSE" }));
            }
            Lit::Int(number) => format!("{sign}{}", number.base10_digits()),
            Lit::Float(number) => format!("{sign}{}", number.base10_digits()),
            _ => return None,
        };
        let integer: i128 = if let Lit::Int(_) = literal.lit { digits.parse().ok()? } else { 0 };
        let single = digits.parse::<f32>().ok()?.to_bits();
        let double = digits.parse::<f64>().ok()?.to_bits();
        let witness = self.witnesses.of(expr);
        Some(quote!(#tracer.literal(#witness.number(), #integer, #single, #double)))
    }

    fn unary(&mut self, whole: &Expr, unary: &ExprUnary) -> Translated {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(whole);
        let operand = self.value(&unary.expr)?;
        Ok(match unary.op {
            UnOp::Neg(_) => quote!(#tracer.unary(#private::UnaryOp::Neg, #operand, #code)),
            UnOp::Not(_) => quote!(#tracer.unary(#private::UnaryOp::Not, #operand, #code)),
            UnOp::Deref(_) => self.or_table(whole, quote!(#tracer.deref(#operand, #code))),
            _ => return Err(Refusal::unknown(whole)),
        })
    }

    /// The runtime's `BinaryOp` for an operator, or for the one in a compound assignment.
    pub fn binary_op(&self, op: BinOp) -> Translated {
        use BinOp::*;
        let private = &self.names.private;
        let variant = match op {
            Add(_) | AddAssign(_) => quote!(Add),
            Sub(_) | SubAssign(_) => quote!(Sub),
            Mul(_) | MulAssign(_) => quote!(Mul),
            Div(_) | DivAssign(_) => quote!(Div),
            Rem(_) | RemAssign(_) => quote!(Rem),
            BitAnd(_) | BitAndAssign(_) => quote!(BitAnd),
            BitOr(_) | BitOrAssign(_) => quote!(BitOr),
            BitXor(_) | BitXorAssign(_) => quote!(BitXor),
            Shl(_) | ShlAssign(_) => quote!(Shl),
            Shr(_) | ShrAssign(_) => quote!(Shr),
            Eq(_) => quote!(Eq),
            Ne(_) => quote!(Ne),
            Lt(_) => quote!(Lt),
            Le(_) => quote!(Le),
            Gt(_) => quote!(Gt),
            Ge(_) => quote!(Ge),
            _ => return Err(Refusal::unknown(&op)),
        };
        Ok(quote!(#private::BinaryOp::#variant))
    }

    /// `a + b` becomes `tracer.binary(BinaryOp::Add, a, b, "a + b")`.
    fn binary(&mut self, whole: &Expr, binary: &ExprBinary) -> Translated {
        use BinOp::*;
        let tracer = &self.names.tracer;
        let code = source_of(whole);
        if matches!(binary.op, Eq(_) | Ne(_))
            && [&binary.left, &binary.right].iter().any(|side| self.role(side).is_list())
        {
            return self.list_equality(whole, binary);
        }
        let left = self.value(&binary.left)?;
        let right = self.value(&binary.right)?;
        if matches!(binary.op, And(_) | Or(_)) {
            return Ok(self.short_circuit(&[left, right], matches!(binary.op, And(_)), &code));
        }
        let op = self.binary_op(binary.op)?;
        let steps = quote!(#tracer.binary(#op, #left, #right, #code));
        // Strings, enums and structs are often compared, and seldom added.
        let is_comparison = matches!(binary.op, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_));
        let is_of_numbers = is_surely_primitive(&binary.left) || is_surely_primitive(&binary.right);
        Ok(if is_comparison && !is_of_numbers { self.or_table(whole, steps) } else { steps })
    }

    /// `a == b` or `a != b`, where one side may be a list.
    fn list_equality(
        &mut self,
        whole: &Expr,
        ExprBinary { left, op, right, .. }: &ExprBinary,
    ) -> Translated {
        let Names { private, tracer, .. } = self.names;
        let (code, name) = (source_of(whole), self.binary_op(*op)?);
        let [a, b] = [self.value_or_data(left)?, self.value_or_data(right)?];
        let mut steps = quote!(#tracer.binary(#name, #a, #b, #code));
        if let Some(mut table) =
            self.equals_list(left, right, &code).or_else(|| self.equals_list(right, left, &code))
        {
            if matches!(op, BinOp::Ne(_)) {
                table = quote!(#tracer.unary(#private::UnaryOp::Not, #table, #code));
            }
            steps = quote!(#tracer.or_table(&mut || #steps, &mut || #table));
        }
        Ok(if is_surely_primitive(left) || is_surely_primitive(right) {
            steps
        } else {
            self.or_table(whole, steps)
        })
    }

    /// `a as u8` becomes `tracer.cast(a, type_1.number(), ..)`.
    fn cast(&mut self, whole: &Expr, cast: &ExprCast) -> Translated<Option<TokenStream>> {
        let tracer = &self.names.tracer;
        // A literal takes its type from the cast, which a witness around it would hide.
        let mut innermost = without_parentheses(&cast.expr);
        while let Expr::Unary(unary) = innermost {
            innermost = without_parentheses(&unary.expr);
        }
        if matches!(innermost, Expr::Lit(_) | Expr::Block(_)) {
            return Ok(None);
        }
        let code = source_of(whole);
        let operand = self.value(&cast.expr)?;
        let witness = self.witnesses.of(whole);
        let steps = quote!(#tracer.cast(#operand, #witness.number(), #code));
        let is_of_number = matches!(innermost, Expr::Binary(_)) || is_surely_primitive(innermost);
        Ok(Some(if is_of_number { steps } else { self.or_table(whole, steps) }))
    }
}
