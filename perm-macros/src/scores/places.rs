//! Lists, their elements, and what can be written.

use super::stager::{Refusal, Role, Staged, Stager, none, some};
use super::text::text_of;
use crate::inspect::{is_one_of, root_of, without_parentheses};
use quote::quote;
use syn::{Expr, ExprIndex, Member, RangeLimits, UnOp};

impl Stager<'_> {
    pub fn element(&mut self, element: &mut ExprIndex, role: &Role, code: &str) -> Staged {
        let (tracer, list) = (self.tracer, self.value(&mut element.expr)?);
        if let Expr::Range(range) = &mut *element.index {
            let is_closed = matches!(range.limits, RangeLimits::Closed(_));
            let mut end = |end: &mut Option<Box<Expr>>| {
                end.as_mut().map_or(Ok(none()), |end| self.value(end).map(some))
            };
            let (start, end) = (end(&mut range.start)?, end(&mut range.end)?);
            return Ok(quote!(#tracer.slice(#list, [#start, #end], #is_closed, #code)));
        }
        let index = self.value(&mut element.index)?;
        Ok(if *role == Role::Row {
            quote!(#tracer.item(#list, #index, #code))
        } else {
            quote!(#tracer.load(#tracer.element(#list, #index, #code)))
        })
    }

    /// What is assigned to, or lent as `&mut`.
    pub fn place(&mut self, expr: &mut Expr) -> Staged {
        let (tracer, code) = (self.tracer, text_of(expr));
        match expr {
            Expr::Path(_) if self.local_of(expr).is_some_and(|local| !local.role.is_code()) => {
                Ok(quote!(#expr.place()))
            }
            Expr::Paren(syn::ExprParen { expr: inner, .. })
            | Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), expr: inner, .. }) => {
                self.place(inner)
            }
            Expr::Field(syn::ExprField { base, member: Member::Unnamed(at), .. }) => {
                let (at, tuple) = (at.index as isize, self.place(base)?);
                Ok(quote!(#tracer.part(#tuple, #at, #code)))
            }
            Expr::Index(element) if !crate::inspect::is_range(&element.index) => {
                let (list, index) =
                    (self.place(&mut element.expr)?, self.value(&mut element.index)?);
                Ok(quote!(#tracer.element(#list, #index, #code)))
            }
            _ => Err(Refusal::of(
                expr,
                "is written, and is no number, tuple or array of the closure's",
            )),
        }
    }

    /// Whether an expression is a list that lanes hold element by element.
    pub fn role(&self, expr: &Expr) -> Role {
        let list_if = |is_list| if is_list { Role::List } else { Role::Plain };
        match without_parentheses(expr) {
            Expr::Reference(borrow) => self.role(&borrow.expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => self.role(&unary.expr),
            Expr::Index(slice) if crate::inspect::is_range(&slice.index) => self.role(&slice.expr),
            Expr::Index(element) => list_if(self.role(&element.expr) == Role::List),
            Expr::Field(field) => list_if(
                matches!(field.member, Member::Unnamed(_))
                    && root_of(expr)
                        .and_then(|root| self.local(root))
                        .is_some_and(|root| root.is_mutable),
            ),
            Expr::Array(_) | Expr::Repeat(_) => list_if(self.mentions_locals(expr)),
            Expr::Macro(call) => list_if(call.mac.path.is_ident("vec")),
            Expr::MethodCall(call) if is_one_of(&call.method, &["clone", "to_vec"]) => {
                list_if(matches!(self.role(&call.receiver), Role::Row | Role::List))
            }
            Expr::MethodCall(call) => list_if(call.method == "collect"),
            other => self.local_of(other).map_or(Role::Plain, |local| local.role.clone()),
        }
    }
}
