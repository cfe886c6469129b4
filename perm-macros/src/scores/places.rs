//! Lists, their elements, and what can be written.

use quote::quote;
use syn::{Expr, ExprIndex, Member, RangeLimits, UnOp};

use super::desugar::as_vec_function;
use super::methods::{Family, is_in};
use super::names::Names;
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::constructed_collection;
use super::text::source_of;
use super::translator::{List, Role, Translator};
use crate::inspect::{is_one_of, is_range, links, root_of, without_parentheses};

impl Translator<'_> {
    /// `list[index]` or `list[start..end]`, where that is read.
    pub fn element(&mut self, element: &ExprIndex) -> Translated {
        let Names { private, tracer, .. } = self.names;
        let code = source_of(element);
        // Rust would read the list after such an index, but the tracer has a copy from before.
        if self.assigns_outside(&element.index) {
            return Err(Refusal::unknown(element));
        }
        let list = self.value(&element.expr)?;
        if let Expr::Range(range) = without_parentheses(&element.index) {
            let is_closed = matches!(range.limits, RangeLimits::Closed(_));
            let mut end = |end: &Option<Box<Expr>>| match end {
                Some(end) => self.value(end).map(|end| quote!(#private::Some(#end))),
                None => Ok(quote!(#private::None)),
            };
            let ends = [end(&range.start)?, end(&range.end)?];
            return Ok(quote!(#tracer.slice(#list, [#(#ends),*], #is_closed, #code)));
        }
        let index = self.key(&element.expr, &element.index, false)?;
        Ok(if self.role(&element.expr).is_row() {
            quote!(#tracer.item(#list, #index, #code))
        } else {
            quote!(#tracer.element(#tracer.read(#list), #index, #code))
        })
    }

    /// A `&mut` to what is assigned or lent. `load[m]` becomes
    /// `tracer.element(load.place(tracer), m, ..)`.
    pub fn place(&mut self, expr: &Expr) -> Translated {
        let tracer = &self.names.tracer;
        let code = source_of(expr);
        match without_parentheses(expr) {
            Expr::Path(name) if self.local_of(expr).is_some_and(|local| !local.role.is_code()) => {
                Ok(quote!(#name.place(#tracer)))
            }
            Expr::Unary(target) if matches!(target.op, UnOp::Deref(_)) => self.value(&target.expr),
            Expr::Field(syn::ExprField { base, member: Member::Unnamed(at), .. }) => {
                let index = at.index as isize;
                let tuple = self.place(base)?;
                Ok(quote!(#tracer.field(#tuple, #index, #code)))
            }
            whole @ Expr::Field(field @ syn::ExprField { member: Member::Named(name), .. }) => {
                self.member_place(whole, field, name)
            }
            // These give a `&mut` into a map.
            Expr::MethodCall(_)
                if links(expr)
                    .1
                    .iter()
                    .any(|call| is_one_of(&call.method, &["entry", "get_mut"])) =>
            {
                self.value(expr)
            }
            Expr::Index(element) if !is_range(&element.index) => {
                let list = self.place(&element.expr)?;
                let index = self.value(&element.index)?;
                Ok(quote!(#tracer.element(#list, #index, #code)))
            }
            // These are temporaries here. As the target of `=` they would take a value apart.
            Expr::Array(_) | Expr::Call(_) | Expr::MethodCall(_) if self.role(expr).is_list() => {
                let list = self.value(expr)?;
                Ok(quote!(#tracer.temporary(#list)))
            }
            _ => Err(Refusal::of(expr, Cause::UnknownPlace)),
        }
    }

    /// What an expression is likely to hold.
    pub fn role(&self, expr: &Expr) -> Role {
        let list_if = |is_list| if is_list { Role::LIST } else { Role::Plain };
        let may_hold_lists = |role: Role| role.is_list() && role.store().is_none();
        match without_parentheses(expr) {
            Expr::Reference(borrow) if borrow.mutability.is_none() => {
                self.role(&borrow.expr).borrowed()
            }
            Expr::Reference(borrow) => list_if(self.role(&borrow.expr).is_list()),
            // Only the row is sure to be no array, which `*` would copy.
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => {
                match self.role(&unary.expr) {
                    Role::List(list) if !list.is_row => Role::LIST,
                    other => other,
                }
            }
            Expr::Index(slice) if is_range(&slice.index) => self.role(&slice.expr).borrowed(),
            Expr::Index(element) => list_if(may_hold_lists(self.role(&element.expr))),
            Expr::Field(field) => {
                let root = root_of(expr).and_then(|root| self.local(root));
                list_if(
                    matches!(field.member, Member::Unnamed(_))
                        && root.is_some_and(|it| it.is_mutable),
                )
            }
            Expr::Array(_) | Expr::Repeat(_) => list_if(self.mentions_locals(expr)),
            Expr::Call(call) => {
                list_if(as_vec_function(call).or(constructed_collection(call)).is_some())
            }
            Expr::MethodCall(call) if call.method == "to_vec" => match self.role(&call.receiver) {
                role @ Role::List(_) => {
                    Role::List(List { store: role.store().cloned(), ..List::default() })
                }
                _ => Role::Plain,
            },
            Expr::MethodCall(call) if call.method == "clone" => {
                list_if(self.role(&call.receiver).is_list())
            }
            // The value of a map may be a list.
            Expr::MethodCall(call) if is_in(&call.method, &[Family::OfEntries]) => Role::LIST,
            Expr::MethodCall(call) => list_if(is_one_of(&call.method, &["collect", "collect_vec"])),
            // A branch may choose between lists, or between `&mut`s to them.
            Expr::If(branch) => match branch.then_branch.stmts.last() {
                Some(syn::Stmt::Expr(tail, None)) => list_if(self.role(tail).is_list()),
                _ => Role::Plain,
            },
            other => self.local_of(other).map_or(Role::Plain, |local| local.role.clone()),
        }
    }
}
