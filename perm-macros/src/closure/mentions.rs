//! Every mention of a variable or a field in some code, and what is done to it there.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{BinOp, Block, Expr, ExprMethodCall, Stmt};

use super::cold_paths::{holes, is_marker};
use super::loops::uses_up_closures;
use super::survey::{Path, path_through_derefs};
use crate::inspect::{
    Code, is_compound_assignment, is_one_of, resolve_alike, root_of, standard_arguments,
    without_parentheses,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    /// Read in a way that suggests a number.
    Compared,
    /// The receiver of a method with the name of one of a number's.
    Called,
    Assigned,
    /// Assigned from its own value, or a flag that is set: a running result.
    Updated,
    /// Anything that may need its address.
    Borrowed,
}

pub struct Mention {
    pub path: Path,
    pub spelling: Expr,
    /// The text of its index, if the access is to one cell of it.
    pub index: Option<String>,
    pub access: Access,
}

#[derive(Default)]
pub struct Mentions {
    pub all: Vec<Mention>,
    /// The words in macros' strings, which may be variables that they print.
    pub printed: Vec<String>,
    /// The code has something that can do anything to any name.
    pub is_opaque: bool,
    skips_cold_paths: bool,
    /// Whether the visit is inside a chain whose closures do not outlive it.
    is_used_up: bool,
    /// The text of the place that the expression at hand is assigned to.
    target: String,
}

/// Methods of numbers and `Option`s whose names say that they change nothing.
const TESTS: &str = "abs_diff cmp ge gt is_multiple_of is_none is_none_or is_some is_some_and le lt \
    map_or partial_cmp total_cmp unwrap unwrap_or";

/// Others that change nothing. A method of another type's that has such a name may write.
const ARITHMETIC: &str = "abs checked_add checked_mul checked_sub clamp map max min or pow powi \
    rem_euclid rotate_left rotate_right saturating_add saturating_mul saturating_sub sqrt \
    wrapping_add wrapping_mul wrapping_sub";

impl Mentions {
    pub fn everywhere(code: &Expr) -> Self {
        let mut mentions = Self::default();
        mentions.visit_expr(code);
        mentions
    }

    pub fn outside_cold_paths(code: &Expr) -> Self {
        let mut mentions = Self { skips_cold_paths: true, ..Self::default() };
        mentions.visit_expr(code);
        mentions
    }

    /// The other parts of a place's variable that are mentioned.
    pub fn siblings(&self, place: &Expr) -> Vec<Expr> {
        let path = path_through_derefs(place).expect("a candidate has a path");
        let mut siblings = Vec::<Expr>::new();
        for Mention { path: other, spelling, .. } in &self.all {
            let is_apart = !other.starts_with(&path) && !path.starts_with(other);
            let is_new = !siblings.iter().any(|known| is_same(known, spelling));
            if other[0] == path[0] && is_apart && is_new {
                siblings.push(spelling.clone());
            }
        }
        siblings
    }

    /// The mentions whose paths overlap that of `first`, if they are all of the very same place.
    pub fn of_same_place(&self, first: &Mention) -> Option<Vec<&Mention>> {
        let overlaps = |other: &&Mention| {
            other.path.starts_with(&first.path) || first.path.starts_with(&other.path)
        };
        let found: Vec<_> = self.all.iter().filter(overlaps).collect();
        let is_alike = found.iter().all(|other| is_same(&other.spelling, &first.spelling));
        (is_alike && !self.is_opaque && !self.printed.contains(&first.path[0])).then_some(found)
    }

    fn note(&mut self, expr: &Expr, access: Access) {
        let (spelling, index) = match without_parentheses(expr) {
            Expr::Index(cell) if path_through_derefs(&cell.expr).is_some() => {
                (&*cell.expr, Some(&cell.index))
            }
            other => (other, None),
        };
        if let Some(path) = path_through_derefs(spelling) {
            index.inspect(|index| self.visit_expr(index));
            let index = index.map(|index| index.to_token_stream().to_string());
            return self.all.push(Mention { path, spelling: spelling.clone(), index, access });
        }
        let is_read = matches!(access, Access::Read | Access::Compared | Access::Called);
        let inner = if is_read { Access::Read } else { Access::Borrowed };
        match spelling {
            Expr::Index(cell) => {
                self.note(&cell.expr, inner);
                self.visit_expr(&cell.index);
            }
            Expr::Field(field) => self.note(&field.base, inner),
            other if is_read => self.look_inside(other),
            other => self.distrust(other),
        }
    }

    /// Counts every place in an expression as borrowed.
    fn distrust(&mut self, expr: &Expr) {
        let from = self.all.len();
        self.look_inside(expr);
        let is_a_value = matches!(expr, Expr::MethodCall(_) | Expr::Binary(_) | Expr::Cast(_));
        if !is_a_value {
            self.all[from..].iter_mut().for_each(|mention| mention.access = Access::Borrowed);
        }
    }

    fn look_inside(&mut self, expr: &Expr) {
        use BinOp::{Ge, Gt, Le, Lt};
        match expr {
            Expr::Assign(assign) => {
                let target = assign.left.to_token_stream().to_string();
                let is_update = matches!(&*assign.right, Expr::Lit(_))
                    || assign.right.has(|part| part.to_token_stream().to_string() == target);
                self.note(&assign.left, if is_update { Access::Updated } else { Access::Assigned });
                let outer = std::mem::replace(&mut self.target, target);
                self.visit_expr(&assign.right);
                self.target = outer;
            }
            Expr::Binary(binary) if is_compound_assignment(&binary.op) => {
                self.note(&binary.left, Access::Updated);
                self.visit_expr(&binary.right);
            }
            Expr::Binary(binary) if matches!(binary.op, Lt(_) | Le(_) | Gt(_) | Ge(_)) => {
                self.note(&binary.left, Access::Compared);
                self.note(&binary.right, Access::Compared);
            }
            Expr::MethodCall(call) => {
                let was_used_up = self.is_used_up;
                self.is_used_up |= uses_up_closures(call);
                self.note(&call.receiver, self.access_to_receiver(call));
                let compares = is_one_of(&call.method, &["cmp", "partial_cmp", "total_cmp"]);
                call.args.iter().for_each(|argument| match argument {
                    Expr::Reference(other) if compares && other.mutability.is_none() => {
                        self.note(&other.expr, Access::Compared);
                    }
                    _ => self.visit_expr(argument),
                });
                self.is_used_up = was_used_up;
            }
            Expr::Reference(borrow) => self.note(&borrow.expr, Access::Borrowed),
            // A closure that is kept may still borrow a result when a cold path stores that.
            Expr::Closure(closure) => {
                let from = self.all.len();
                let is_used_up = std::mem::take(&mut self.is_used_up);
                visit::visit_expr_closure(self, closure);
                self.is_used_up = is_used_up;
                if closure.capture.is_some() || !is_used_up {
                    self.all[from..]
                        .iter_mut()
                        .for_each(|mention| mention.access = Access::Borrowed);
                }
            }
            Expr::Verbatim(_)
            | Expr::Unsafe(_)
            | Expr::RawAddr(_)
            | Expr::Const(_)
            | Expr::Async(_) => {
                self.is_opaque = true;
            }
            _ => visit::visit_expr(self, expr),
        }
    }

    fn access_to_receiver(&self, call: &ExprMethodCall) -> Access {
        let is_in = |names: &str| names.split_whitespace().any(|name| call.method == name);
        let receiver = without_parentheses(&call.receiver).to_token_stream().to_string();
        match is_in(ARITHMETIC) {
            true if receiver == self.target => Access::Compared,
            true => Access::Called,
            false if is_in(TESTS) => Access::Compared,
            false => Access::Borrowed,
        }
    }

    fn note_strings(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.note_strings(group.stream()),
                TokenTree::Literal(literal) => {
                    let syn::Lit::Str(text) = syn::Lit::new(literal) else { continue };
                    for hole in holes(&text.value()) {
                        let words = hole.split(|c: char| !c.is_alphanumeric() && c != '_');
                        self.printed.extend(words.map(String::from));
                    }
                }
                _ => {}
            }
        }
    }
}

impl Visit<'_> for Mentions {
    fn visit_item(&mut self, _: &syn::Item) {}

    fn visit_expr(&mut self, expr: &Expr) {
        self.note(expr, Access::Read);
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        // A call whose result is dropped is there to change its receiver, whatever its name.
        if let Stmt::Expr(Expr::MethodCall(call), Some(_)) = statement
            && path_through_derefs(&call.receiver).is_some()
        {
            self.note(&call.receiver, Access::Borrowed);
        }
        visit::visit_stmt(self, statement);
    }

    fn visit_block(&mut self, block: &Block) {
        let skips_cold_paths = self.skips_cold_paths;
        let is_visited = |statement: &&Stmt| !(skips_cold_paths && is_marker(statement));
        block.stmts.iter().take_while(is_visited).for_each(|statement| self.visit_stmt(statement));
        // An item is in scope before it is written.
        self.is_opaque |=
            block.stmts.iter().any(|it| matches!(it, Stmt::Item(_)) && !is_marker(it));
    }

    fn visit_field_value(&mut self, field: &syn::FieldValue) {
        self.note(&field.expr, field.colon_token.map_or(Access::Borrowed, |_| Access::Read));
    }

    fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
        self.is_opaque |= binding.by_ref.is_some();
        visit::visit_pat_ident(self, binding);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let from = self.all.len();
        let arguments = standard_arguments(call);
        self.is_opaque |= arguments.is_none();
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
        self.all[from..].iter_mut().for_each(|mention| mention.access = Access::Borrowed);
        self.note_strings(call.tokens.clone());
    }
}

/// Whether two places are spelled alike, and by hygiene start at the same variable.
pub fn is_same(a: &Expr, b: &Expr) -> bool {
    let text = |place: &Expr| without_parentheses(place).to_token_stream().to_string();
    let (Some(first), Some(second)) = (root_of(a), root_of(b)) else { return false };
    text(a) == text(b) && resolve_alike(first, second)
}
