//! Finds the variables that a closure may have borrowed when it comes to a cold path.
//!
//! A cold path starts by storing the promoted results. Behind a `DerefMut`, such as that of a lock's
//! guard, that store borrows the whole variable, and would not compile while a part of it is lent:
//!
//! ```text
//! guard.count += 1;
//! let row = &guard.rows[..];
//! if is_best { kept.push(row[0]); }
//! ```

use syn::visit::{self, Visit};
use syn::{Expr, Ident, Pat, Stmt, UnOp};

use super::cold_paths::is_marker;
use crate::inspect::{
    Code, alike, gives_scalar, name_of, root_of, standard_arguments, without_parentheses,
};

/// Whether a local that may borrow from `owner` is used in a cold path or after one.
pub fn is_borrowed_in_cold_path(body: &Expr, owner: &Ident) -> bool {
    let mut liveness =
        Liveness { owner, borrowers: Vec::new(), is_past_marker: false, is_live: false };
    liveness.visit_expr(body);
    liveness.is_live
}

struct Liveness<'a> {
    owner: &'a Ident,
    /// The locals that may borrow from the owner.
    borrowers: Vec<Ident>,
    is_past_marker: bool,
    is_live: bool,
}

impl Liveness<'_> {
    fn is_borrower(&self, name: &Ident) -> bool {
        self.borrowers.iter().any(|borrower| alike(borrower, name))
    }

    fn may_borrow(&self, value: &Expr) -> bool {
        match without_parentheses(value) {
            Expr::Binary(_) | Expr::Cast(_) | Expr::Index(_) | Expr::Field(_) => false,
            Expr::Unary(unary) if !matches!(unary.op, UnOp::Deref(_)) => false,
            Expr::MethodCall(call) if gives_scalar(call) => false,
            other => other.has(|part| match name_of(part) {
                Some(name) => alike(name, self.owner) || self.is_borrower(name),
                None => matches!(part, Expr::Macro(_)),
            }),
        }
    }

    fn bind(&mut self, pattern: &Pat, value: &Expr) {
        if self.may_borrow(value) {
            self.borrowers.extend(pattern.bindings().into_iter().map(|binding| binding.ident));
        }
    }
}

impl Visit<'_> for Liveness<'_> {
    fn visit_item(&mut self, _: &syn::Item) {}

    fn visit_stmt(&mut self, statement: &Stmt) {
        self.is_past_marker |= is_marker(statement);
        visit::visit_stmt(self, statement);
        // A borrow that starts after a cold path may last to the next one, so it counts too.
        if let Stmt::Local(syn::Local { pat, init: Some(init), .. }) = statement {
            self.bind(pat, &init.expr);
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Let(test) => self.bind(&test.pat, &test.expr),
            Expr::Match(choice) => {
                choice.arms.iter().for_each(|arm| self.bind(&arm.pat, &choice.expr));
            }
            Expr::Assign(assign) if self.may_borrow(&assign.right) => {
                let local = root_of(&assign.left).filter(|root| !alike(root, self.owner));
                self.borrowers.extend(local.filter(|_| !self.is_past_marker).cloned());
            }
            _ => {}
        }
        self.is_live |= self.is_past_marker && name_of(expr).is_some_and(|it| self.is_borrower(it));
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        standard_arguments(call).iter().flatten().for_each(|argument| self.visit_expr(argument));
        let text = call.tokens.to_string();
        let is_printed = |name: &Ident| text.contains(&format!("{{{name}"));
        self.is_live |= self.is_past_marker && self.borrowers.iter().any(is_printed);
    }
}
