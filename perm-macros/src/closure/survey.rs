//! What some code declares, and what it may do to the variables that it names.

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Expr, Ident, Pat};

use crate::inspect::{
    Code, alike, is_compound_assignment, is_one_of, name_of, standard_arguments,
    without_parentheses,
};

/// A variable and its fields, by their spelling.
pub type Path = Vec<String>;

pub fn path_of(expr: &Expr) -> Option<Path> {
    match without_parentheses(expr) {
        Expr::Field(field) => Some([path_of(&field.base)?, vec![member(field)]].concat()),
        other => Some(vec![name_of(other)?.unraw().to_string()]),
    }
}

/// The same, through any `*`.
pub fn path_through_derefs(expr: &Expr) -> Option<Path> {
    match without_parentheses(expr) {
        Expr::Unary(target) if matches!(target.op, syn::UnOp::Deref(_)) => {
            path_through_derefs(&target.expr)
        }
        Expr::Field(field) => {
            Some([path_through_derefs(&field.base)?, vec![member(field)]].concat())
        }
        other => path_of(other),
    }
}

fn member(field: &syn::ExprField) -> String {
    field.member.to_token_stream().to_string().replace("r#", "")
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// Copies a number, but may lend a `&mut` on.
    Value,
    /// Looks inside it, which leaves a number or a length alone.
    Inspected,
    Shared,
    Written,
}

#[derive(Default)]
pub struct Survey {
    bound: Vec<Ident>,
    /// Those of the names in patterns that may be constants, since their patterns can fail.
    refutable: Vec<Ident>,
    uses: Vec<(Path, Use)>,
    written_places: Vec<Expr>,
    /// Whether it has an item or a user's macro, which can do anything to any name.
    pub is_opaque: bool,
}

impl Survey {
    pub fn of(code: &impl Code) -> Self {
        let mut survey = Self::default();
        code.accept(&mut survey);
        survey
    }

    pub fn binds(&self, name: &str) -> bool {
        self.bound.iter().any(|bound| bound.unraw() == name)
    }

    pub fn shadows(&self, name: &Ident) -> bool {
        self.bound.iter().any(|bound| alike(bound, name))
    }

    /// Whether a name is that of one of its variables, and cannot be that of a constant.
    pub fn surely_declares(&self, name: &Ident) -> bool {
        self.shadows(name) && !self.refutable.iter().any(|other| alike(other, name))
    }

    fn note_refutable(&mut self, pattern: &Pat) {
        self.refutable.extend(pattern.bindings().into_iter().map(|binding| binding.ident));
    }

    /// The places that it may write, of those whose paths start at this variable.
    pub fn written_parts(&self, variable: &str) -> impl Iterator<Item = &Expr> {
        self.written_places
            .iter()
            .filter(move |place| path_of(place).is_some_and(|path| path[0] == variable))
    }

    /// The variables that it may write.
    pub fn written(&self) -> impl Iterator<Item = &str> {
        self.uses.iter().filter(|(_, how)| *how == Use::Written).map(|(place, _)| &*place[0])
    }

    /// Whether the number in a captured place, or else its length, is sure to stay as it is.
    pub fn leaves_alone(&self, place: &Path, of_length: bool) -> bool {
        let is_harmless = |(used, how): &(Path, Use)| match how {
            _ if !place.starts_with(used) && !used.starts_with(place) => true,
            Use::Shared => true,
            Use::Value => used == place && !of_length,
            Use::Inspected => used == place,
            Use::Written => false,
        };
        !self.is_opaque && !self.binds(&place[0]) && self.uses.iter().all(is_harmless)
    }

    fn note(&mut self, expr: &Expr, how: Use) {
        if let Some(path) = path_of(expr) {
            self.written_places.extend((how == Use::Written).then(|| expr.clone()));
            return self.uses.push((path, how));
        }
        // The left side of an assignment can take values apart.
        match (without_parentheses(expr), how) {
            (Expr::Tuple(parts), Use::Written) => self.write_all(&parts.elems),
            (Expr::Array(parts), Use::Written) => self.write_all(&parts.elems),
            (Expr::Call(parts), Use::Written) => self.write_all(&parts.args),
            (Expr::Struct(parts), Use::Written) => {
                self.write_all(parts.fields.iter().map(|field| &field.expr));
            }
            (Expr::Unary(pointer), Use::Written) => self.note(&pointer.expr, how),
            (Expr::Field(field), Use::Written) => self.note(&field.base, how),
            (other, _) => self.visit_expr(other),
        }
    }

    fn write_all<'a>(&mut self, parts: impl IntoIterator<Item = &'a Expr>) {
        parts.into_iter().for_each(|part| self.note(part, Use::Written));
    }
}

impl Visit<'_> for Survey {
    fn visit_expr(&mut self, expr: &Expr) {
        const READERS: &[&str] = &[
            "abs_diff",
            "contains",
            "first",
            "get",
            "is_empty",
            "iter",
            "last",
            "len",
            "max",
            "min",
            "pow",
            "saturating_sub",
            "windows",
        ];
        if let Some(place) = path_of(expr) {
            return self.uses.push((place, Use::Value));
        }
        let (place, how, rest): (&Expr, _, Vec<&Expr>) = match expr {
            Expr::Assign(assign) => (&assign.left, Use::Written, vec![&assign.right]),
            Expr::Binary(binary) if is_compound_assignment(&binary.op) => {
                (&binary.left, Use::Written, vec![&binary.right])
            }
            Expr::Reference(borrow) if borrow.mutability.is_some() => {
                (&borrow.expr, Use::Written, vec![])
            }
            Expr::Reference(borrow) => (&borrow.expr, Use::Shared, vec![]),
            Expr::Index(element) => (&element.expr, Use::Inspected, vec![&element.index]),
            Expr::MethodCall(call) => {
                let how =
                    if is_one_of(&call.method, READERS) { Use::Inspected } else { Use::Written };
                (&call.receiver, how, call.args.iter().collect())
            }
            _ => {
                self.is_opaque |= matches!(
                    expr,
                    Expr::Verbatim(_)
                        | Expr::Unsafe(_)
                        | Expr::RawAddr(_)
                        | Expr::Const(_)
                        | Expr::Async(_)
                );
                return visit::visit_expr(self, expr);
            }
        };
        self.note(place, how);
        rest.into_iter().for_each(|part| self.visit_expr(part));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.note_refutable(&arm.pat);
        visit::visit_arm(self, arm);
    }

    fn visit_expr_let(&mut self, test: &syn::ExprLet) {
        self.note_refutable(&test.pat);
        visit::visit_expr_let(self, test);
    }

    fn visit_local(&mut self, local: &syn::Local) {
        if local.init.as_ref().is_some_and(|init| init.diverge.is_some()) {
            self.note_refutable(&local.pat);
        }
        visit::visit_local(self, local);
    }

    fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
        self.is_opaque |= binding.by_ref.is_some() && binding.mutability.is_some();
        self.bound.push(binding.ident.clone());
        visit::visit_pat_ident(self, binding);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        match standard_arguments(call) {
            Some(arguments) => arguments.iter().for_each(|argument| self.visit_expr(argument)),
            None => self.is_opaque = true,
        }
    }

    fn visit_item(&mut self, _: &syn::Item) {
        self.is_opaque = true;
    }
}
