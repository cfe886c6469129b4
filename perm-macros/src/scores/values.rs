//! Expressions that give a value: operators, casts, tuples and lists.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{BinOp, Expr, Ident, Member, Type, UnOp};

use super::lifts::Use;
use super::patterns::extends_a_temporary;
use super::stager::{Refusal, Role, Staged, Stager, inside_brackets, own, some};
use super::text::text_of;
use crate::inspect::{
    Code, as_match, is_compound_assignment, is_one_of, name_of, without_parentheses,
};

/// Methods whose result cannot have the type of a closure that they are given.
const CONSUMERS: &[&str] = &[
    "all",
    "any",
    "collect",
    "count",
    "expect",
    "fold",
    "is_none",
    "is_some",
    "is_some_and",
    "is_none_or",
    "len",
    "map_or",
    "max",
    "min",
    "partition_point",
    "position",
    "product",
    "rposition",
    "sum",
    "then",
    "unwrap",
    "unwrap_or",
    "unwrap_or_default",
    "lanes_max",
    "lanes_min",
    "lanes_product",
    "lanes_sum",
    "into_plain",
];

impl Stager<'_> {
    pub fn value(&mut self, expr: &mut Expr) -> Staged {
        let (untouched, slots, locals) = (expr.clone(), self.slots.len(), self.locals.len());
        let refusal = match self.structure(expr) {
            Ok(Some(staged)) => return Ok(staged),
            Ok(None) => None,
            Err(refusal) => Some(refusal),
        };
        self.slots.truncate(slots);
        self.locals.truncate(locals);
        *expr = untouched;
        self.leaf(expr).ok_or_else(|| refusal.unwrap_or_else(|| Refusal::unknown(expr)))
    }

    pub fn values<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e mut Expr>,
    ) -> Staged<Vec<TokenStream>> {
        exprs.into_iter().map(|expr| self.value(expr)).collect()
    }

    /// `None` for code that is to be tabulated as it is.
    fn structure(&mut self, expr: &mut Expr) -> Staged<Option<TokenStream>> {
        let (Self { private, tracer, .. }, whole, code) = (&*self, expr.clone(), text_of(expr));
        let (private, tracer) = (*private, *tracer);
        let is_constant = !self.mentions_locals(expr);
        Ok(Some(match expr {
            Expr::Paren(inner) => self.value(&mut inner.expr)?,
            Expr::Path(_) => match (self.local_of(expr), name_of(expr)) {
                (Some(local), _) if local.role.is_code() => {
                    return Err(Refusal::unknown(expr));
                }
                (Some(_), name) => quote!(#private::Probe(&#name).value(#code)),
                (None, Some(name)) if name == "None" => quote!(#private::Value::none()),
                _ => return Ok(None),
            },
            Expr::Reference(borrow) if borrow.mutability.is_some() => {
                self.place(&mut borrow.expr)?
            }
            Expr::Reference(borrow) => self.value(&mut borrow.expr)?,
            Expr::Unary(_) | Expr::Cast(_) if is_constant => return Ok(None),
            Expr::Unary(unary) => {
                let (operand, sign) =
                    (self.value(&mut unary.expr)?, unary.op.to_token_stream().to_string());
                match unary.op {
                    UnOp::Deref(_) => self.or_whole(&whole, None, quote!(#tracer.load(#operand))),
                    _ => quote!(#tracer.apply(#sign, &[#operand], #code)),
                }
            }
            Expr::Binary(binary) if !is_compound_assignment(&binary.op) => {
                let (a, b) = (self.value(&mut binary.left)?, self.value(&mut binary.right)?);
                let sign = binary.op.to_token_stream().to_string();
                let staged = quote!(#tracer.apply(#sign, &[#a, #b], #code));
                match &*sign {
                    "&&" | "||" => self.both(&a, &b, matches!(binary.op, BinOp::And(_)), &code),
                    "==" | "!=" | "<" | "<=" | ">" | ">=" => self.or_whole(&whole, None, staged),
                    _ => staged,
                }
            }
            Expr::Cast(cast)
                if matches!(*cast.ty, Type::Path(_))
                    && !matches!(without_parentheses(&cast.expr), Expr::Block(_)) =>
            {
                let (operand, to) = (self.value(&mut cast.expr)?, &cast.ty);
                self.or_whole(
                    &whole,
                    None,
                    quote!(#tracer.cast(#operand, #private::Slot::<#to>::NEW.number(), #code)),
                )
            }
            Expr::Tuple(syn::ExprTuple { elems, .. })
            | Expr::Array(syn::ExprArray { elems, .. }) => {
                let parts = self.values(elems)?;
                quote!(#private::Value::parts(&[#(#parts),*]))
            }
            Expr::Repeat(array) => {
                let (value, len) = (self.value(&mut array.expr)?, self.index(&array.len)?);
                quote!(#tracer.array(#value, #len, #code)?)
            }
            Expr::Macro(call) if call.mac.path.is_ident("vec") => {
                let tokens = &call.mac.tokens;
                let mut list = crate::groups::expression(quote!([#tokens]));
                let staged = self.value(&mut list)?;
                call.mac.tokens = inside_brackets(&list);
                staged
            }
            Expr::Macro(call) if call.mac.path.is_ident("matches") => {
                *expr = as_match(&call.mac).ok_or_else(|| Refusal::unknown(&whole))?;
                self.value(expr)?
            }
            Expr::Field(field) => match &field.member {
                Member::Unnamed(at) if !is_constant => {
                    let (at, tuple) = (at.index as isize, self.value(&mut field.base)?);
                    self.or_whole(
                        &whole,
                        None,
                        quote!(#tracer.load(#tracer.part(#tuple, #at, #code))),
                    )
                }
                _ => return Ok(None),
            },
            Expr::Index(element) => match self.role(&element.expr) {
                role @ (Role::Row | Role::List) => {
                    let staged = self.element(element, &role, &code)?;
                    if role == Role::Row { staged } else { self.or_whole(&whole, None, staged) }
                }
                _ => return Ok(None),
            },
            Expr::Call(_) => return self.call(expr),
            Expr::MethodCall(_) if !is_constant => return self.method(expr),
            Expr::Lit(_)
            | Expr::MethodCall(_)
            | Expr::Struct(_)
            | Expr::Range(_)
            | Expr::Cast(_) => return Ok(None),
            _ => self.control(expr, true)?,
        }))
    }

    /// Code that is run for each cell of a table.
    fn leaf(&mut self, expr: &mut Expr) -> Option<TokenStream> {
        let needs_tie = match expr {
            Expr::Cast(cast) if matches!(*cast.ty, Type::Path(_)) => false,
            Expr::Unary(unary) => !matches!(unary.op, UnOp::Deref(_)),
            Expr::Path(path) => {
                path.path.segments.len() > 1
                    && path.path.segments.last()?.ident.to_string().contains(char::is_lowercase)
            }
            Expr::Index(_) | Expr::Field(_) => false,
            Expr::Lit(_)
            | Expr::Call(_)
            | Expr::MethodCall(_)
            | Expr::Struct(_)
            | Expr::Range(_)
            | Expr::Cast(_) => true,
            _ => return None,
        };
        let (lift, code) = (self.lift(expr, Use::Read)?, text_of(expr));
        if needs_tie && !can_be_tied(expr) {
            return None;
        }
        let mut exits = quote!();
        for tried in &lift.tried {
            let (lift, at) = (self.lift(tried, Use::Read)?, own("at"));
            let option = &lift.expr;
            let is_some = self.number(
                &lift,
                &code,
                &quote!(#at.give(&::core::option::Option::is_some(&(#option)))),
            );
            exits.extend(self.return_unless(&is_some, &code));
        }
        let slot = needs_tie.then(|| self.tie(expr));
        let number = self.read(&lift, &code, slot.as_ref());
        Some(quote!(({ #exits #number })))
    }

    /// `staged`, or where that meets another type than a number, the table of `whole`.
    pub fn or_whole(
        &mut self,
        whole: &Expr,
        slot: Option<&Ident>,
        staged: TokenStream,
    ) -> TokenStream {
        let Some(lift) =
            self.lift(whole, Use::Read).filter(|lift| !lift.has_slice && lift.tried.is_empty())
        else {
            return staged;
        };
        let (tracer, staged, whole) =
            (self.tracer, some(staged), self.read(&lift, &text_of(whole), slot));
        quote!(#tracer.or_whole(&mut || #staged, &mut || #whole))
    }

    /// An index or a length, which is a `usize` whatever its literals say.
    pub fn index(&mut self, index: &Expr) -> Staged {
        let lift = self
            .lift(index, Use::Read)
            .filter(|lift| lift.tried.is_empty())
            .ok_or_else(|| Refusal::unknown(index))?;
        Ok(self.read(&lift, &text_of(index), None))
    }
}

/// Whether both forms can share its type, and [`Stager::tie`] keeps its meaning.
pub fn can_be_tied(expr: &Expr) -> bool {
    let is_consumed = matches!(expr, Expr::MethodCall(call) if is_one_of(&call.method, CONSUMERS));
    !extends_a_temporary(expr)
        && (is_consumed || !expr.has(|part| matches!(part, Expr::Closure(_))))
}
