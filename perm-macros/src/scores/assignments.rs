//! `=`, with what it can take apart, and the compound assignments.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprArray, ExprBinary, ExprRange, ExprTuple, UnOp};

use super::refusal::{Cause, Refusal, Translated};
use super::syntax::part_indices;
use super::text::Source;
use super::translator::{Access, Translator};
use crate::inspect::{Code, name_of, without_parentheses};

/// Whether it is the `..` of an assignment that takes a value apart.
fn is_rest(target: &Expr) -> bool {
    matches!(target, Expr::Range(ExprRange { start: None, end: None, .. }))
}

impl Translator<'_> {
    /// `a = b` becomes `tracer.assign(a.place(tracer), b, ..)`, with `b` kept as in a `let`.
    pub fn assignment(&mut self, left: &Expr, right: &Expr, code: &Source) -> Translated {
        if let (Expr::Infer(_), Expr::Call(_) | Expr::MethodCall(_)) = (left, right) {
            return Err(Refusal::of(right, Cause::Effect));
        }
        let value = self.fresh("value");
        let translated = match self.struct_of(left).cloned() {
            Some(Access::Owned(store)) => self.with_base(right, &store)?,
            _ => self.value_to_keep(right)?,
        };
        let assignment = self.assign(left, &quote!(#value), code)?;
        let keep = name_of(left).filter(|_| self.struct_of(left).is_none()).and_then(|name| {
            let fragment = self.kept_fragment(right)?;
            let store = self.fresh("store");
            let kept = self.keep_result(&fragment, &quote!(#store), &value);
            Some(quote!(let #store = #name.store(); let #value = #kept;))
        });
        Ok(quote!(({ let #value = #translated; #keep #assignment })))
    }

    fn assign(&mut self, target: &Expr, value: &TokenStream, code: &Source) -> Translated {
        let tracer = &self.names.tracer;
        let unit = self.constant("UNIT");
        match without_parentheses(target) {
            Expr::Infer(_) => Ok(quote!({ let _ = #value; #unit })),
            Expr::Tuple(ExprTuple { elems, .. }) | Expr::Array(ExprArray { elems, .. }) => {
                let indices = part_indices(elems.len(), elems.iter().position(is_rest));
                let mut parts = Vec::new();
                for (index, part) in indices.zip(elems).filter(|(_, part)| !is_rest(part)) {
                    parts.push(self.assign(part, &quote!(#tracer.part(#value, #index)), code)?);
                }
                Ok(quote!({ let _ = #value; #(let _ = #parts;)* #unit }))
            }
            Expr::Path(_)
            | Expr::Field(_)
            | Expr::Index(_)
            | Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), .. }) => {
                let place = self.place(target)?;
                Ok(quote!(#tracer.assign(#place, #value, #code)))
            }
            // A call and a struct take one of the user's types apart. Rust has no other targets.
            _ => Err(Refusal::unknown(target)),
        }
    }

    /// `a += b` becomes `tracer.update(BinaryOp::Add, a.place(tracer), b, ..)`.
    pub fn update(&mut self, update: &ExprBinary, code: &Source) -> Translated {
        let tracer = &self.names.tracer;
        // The right side comes first for two numbers, and last for a reference or a generic type.
        let may_change = |part: &Expr| self.local_of(part).is_some_and(|local| local.is_mutable);
        let has_changing_index =
            update.left.has(|part| matches!(part, Expr::Index(it) if it.index.has(may_change)));
        let assigns_in_index = update
            .left
            .has(|part| matches!(part, Expr::Index(it) if self.assigns_outside(&it.index)));
        if assigns_in_index || has_changing_index && self.assigns_outside(&update.right) {
            return Err(Refusal::of(update, Cause::HiddenAssignment));
        }
        let op = self.binary_op(update.op)?;
        let value = self.fresh("value");
        let right = self.value(&update.right)?;
        let place = self.place(&update.left)?;
        Ok(quote!(({ let #value = #right; #tracer.update(#op, #place, #value, #code) })))
    }
}
