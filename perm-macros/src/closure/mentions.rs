//! Every mention of a variable or a field in some code, and what is done to it there.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{BinOp, Block, Expr, Stmt};

use super::detours::{holes, is_marker};
use super::loops::uses_up_closures;
use super::survey::{Place, path_of};
use crate::inspect::{
    Code, is_compound_assignment, is_one_of, root_of, standard_arguments, without_parentheses,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Compared,
    Assigned,
    /// Assigned from its own value, or a flag that is set: a running result.
    Updated,
    /// Anything that may need its address.
    Other,
}

pub struct Mention {
    pub place: Place,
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
    skips_detours: bool,
    /// Inside a chain whose closures do not outlive it.
    is_used_up: bool,
}

/// Methods of numbers and options that change nothing.
const READERS: &str = "abs abs_diff checked_add checked_mul checked_sub clamp cmp ge gt is_none \
    is_none_or is_some is_some_and le lt map map_or max min or partial_cmp pow powi rem_euclid rotate_left \
    rotate_right saturating_add saturating_mul saturating_sub sqrt total_cmp unwrap unwrap_or wrapping_add \
    wrapping_mul wrapping_sub is_multiple_of";

impl Mentions {
    pub fn everywhere(code: &Expr) -> Self {
        let mut mentions = Self::default();
        mentions.visit_expr(code);
        mentions
    }

    pub fn outside_detours(code: &Expr) -> Self {
        let mut mentions = Self { skips_detours: true, ..Self::default() };
        mentions.visit_expr(code);
        mentions
    }

    /// Those that overlap `first`, if they are all spelled as it is, of the same variable.
    pub fn alike(&self, first: &Mention) -> Option<Vec<&Mention>> {
        let overlaps = |other: &&Mention| {
            other.place.starts_with(&first.place) || first.place.starts_with(&other.place)
        };
        let found: Vec<_> = self.all.iter().filter(overlaps).collect();
        let is_alike = found.iter().all(|other| is_same(&other.spelling, &first.spelling));
        (is_alike && !self.is_opaque && !self.printed.contains(&first.place[0])).then_some(found)
    }

    fn note(&mut self, expr: &Expr, access: Access) {
        let (spelling, index) = match without_parentheses(expr) {
            Expr::Index(cell) if path_of(&cell.expr).is_some() => (&*cell.expr, Some(&cell.index)),
            other => (other, None),
        };
        if let Some(place) = path_of(spelling) {
            index.inspect(|index| self.visit_expr(index));
            let index = index.map(|index| index.to_token_stream().to_string());
            return self.all.push(Mention { place, spelling: spelling.clone(), index, access });
        }
        let is_read = matches!(access, Access::Read | Access::Compared);
        let inner = if is_read { Access::Read } else { Access::Other };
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

    /// Takes everything in it for borrowed.
    fn distrust(&mut self, expr: &Expr) {
        let from = self.all.len();
        self.look_inside(expr);
        let is_a_value = matches!(expr, Expr::MethodCall(_) | Expr::Binary(_) | Expr::Cast(_));
        if !is_a_value {
            self.all[from..].iter_mut().for_each(|mention| mention.access = Access::Other);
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
                self.visit_expr(&assign.right);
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
                let reads = READERS.split(' ').any(|reader| call.method == reader);
                let was_used_up = self.is_used_up;
                self.is_used_up |= uses_up_closures(call);
                self.note(&call.receiver, if reads { Access::Compared } else { Access::Other });
                let compares = is_one_of(&call.method, &["cmp", "partial_cmp", "total_cmp"]);
                call.args.iter().for_each(|argument| match argument {
                    Expr::Reference(other) if compares && other.mutability.is_none() => {
                        self.note(&other.expr, Access::Compared);
                    }
                    _ => self.visit_expr(argument),
                });
                self.is_used_up = was_used_up;
            }
            Expr::Reference(borrow) => self.note(&borrow.expr, Access::Other),
            // One that is kept may still borrow a result when a detour writes that back.
            Expr::Closure(closure) => {
                let (from, is_used_up) = (self.all.len(), std::mem::take(&mut self.is_used_up));
                visit::visit_expr_closure(self, closure);
                self.is_used_up = is_used_up;
                if closure.capture.is_some() || !is_used_up {
                    self.all[from..].iter_mut().for_each(|mention| mention.access = Access::Other);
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
    fn visit_expr(&mut self, expr: &Expr) {
        self.note(expr, Access::Read);
    }

    fn visit_block(&mut self, block: &Block) {
        let skips_detours = self.skips_detours;
        let is_held = |statement: &&Stmt| !(skips_detours && is_marker(statement));
        block.stmts.iter().take_while(is_held).for_each(|statement| self.visit_stmt(statement));
        // An item is in scope before it is written.
        self.is_opaque |=
            block.stmts.iter().any(|it| matches!(it, Stmt::Item(_)) && !is_marker(it));
    }

    fn visit_field_value(&mut self, field: &syn::FieldValue) {
        self.note(&field.expr, field.colon_token.map_or(Access::Other, |_| Access::Read));
    }

    fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
        self.is_opaque |= binding.by_ref.is_some();
        visit::visit_pat_ident(self, binding);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let (from, arguments) = (self.all.len(), standard_arguments(call));
        self.is_opaque |= arguments.is_none();
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
        self.all[from..].iter_mut().for_each(|mention| mention.access = Access::Other);
        self.note_strings(call.tokens.clone());
    }
}

/// Whether two places are spelled alike, and by hygiene start at the same variable.
pub fn is_same(a: &Expr, b: &Expr) -> bool {
    let text = |place: &Expr| without_parentheses(place).to_token_stream().to_string();
    let (Some(first), Some(second)) = (root_of(a), root_of(b)) else { return false };
    text(a) == text(b) && resolve_alike(first.span(), second.span())
}

/// Only `Debug` shows where a span resolves names. Should it ever stop, no two count as alike.
fn resolve_alike(a: Span, b: Span) -> bool {
    let shown = |span: Span| format!("{:?}", span.located_at(b));
    shown(a) == shown(b) && shown(Span::call_site()) != shown(Span::mixed_site())
}
