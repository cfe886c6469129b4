//! Has a closure use its promoted results where the loop keeps them.
//!
//! | The user's | Becomes |
//! |---|---|
//! | `best = x` | `*result_0.get_mut(&mut best) = x` |
//! | `s.best < x` | `*result_0.field(&raw const s.best) < x` |
//! | `counts[i] += 1` | `*match counters.at(i) { Some(cell) => cell, None => &mut counts[i] } += 1` |
//!
//! Each mention still names the user's place, so its type and its borrows stay the user's. A field
//! may be packed, and then cannot be borrowed. So a closure that updates a field is written twice:
//! once with its fields promoted, and once with them in place.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprClosure, ExprIndex, Ident, Item, Stmt, parse_quote_spanned};

use super::cold_paths::{has_cold_path, is_marker, print_copies};
use super::mentions::is_same;
use super::promotion::{Candidate, Promotion, is_field, local_of_result, own};
use super::survey::{Survey, path_through_derefs};
use crate::inspect::{Code, is_compound_assignment, without_parentheses};

/// Where one form of a closure has the results that are fields.
#[derive(Clone, Copy, PartialEq)]
pub enum Fields {
    Promoted,
    InPlace,
}

/// Finds a closure's results and redirects their mentions. `row` is a row that it never assigns.
pub fn promote(
    private: &TokenStream,
    closure: &mut ExprClosure,
    row: Option<&Ident>,
    fields: Fields,
) -> Promotion {
    let survey = &Survey::of(&Expr::Closure(closure.clone()));
    let promotion = Promotion::find(&mut closure.body, survey);
    Redirection { private, promotion: &promotion, survey, row, fields, is_in_cold_path: false }
        .visit_expr_mut(&mut closure.body);
    promotion
}

struct Redirection<'a> {
    private: &'a TokenStream,
    promotion: &'a Promotion,
    survey: &'a Survey,
    /// The row of a `perms!`, if each cold path can have its own copy.
    row: Option<&'a Ident>,
    fields: Fields,
    is_in_cold_path: bool,
}

/// The ways to borrow a place for reading, or else for writing.
struct Borrow {
    span: Span,
    is_mutable: bool,
}

impl Borrow {
    fn reference(&self) -> TokenStream {
        if self.is_mutable {
            quote_spanned!(self.span=> &mut)
        } else {
            quote_spanned!(self.span=> &)
        }
    }

    fn raw(&self) -> TokenStream {
        if self.is_mutable { quote!(&raw mut) } else { quote!(&raw const) }
    }
}

impl Redirection<'_> {
    fn printed(&self, call: &syn::Macro) -> Option<Expr> {
        let is_variable = |name: &Ident| self.is_in_cold_path && self.survey.surely_declares(name);
        print_copies(self.private, call, is_variable)
    }

    /// Returns false if the expression is no mention of a result or of a counter.
    fn redirect(&mut self, expr: &mut Expr, is_mutable: bool) -> bool {
        let borrow = Borrow { span: Span::call_site().located_at(expr.span()), is_mutable };
        let is_taken_over = |candidate: &Candidate, place: &Expr| {
            is_same(&candidate.place, place)
                && (self.fields == Fields::Promoted || !is_field(place))
        };
        let Promotion { results, counters } = self.promotion;
        if !self.is_in_cold_path
            && path_through_derefs(expr).is_some()
            && let Some(at) = results.iter().position(|result| is_taken_over(result, expr))
        {
            *expr = promoted_result(at, expr, &borrow);
        } else if let Expr::Index(cell) = without_parentheses(expr)
            && counters.as_ref().is_some_and(|counters| is_taken_over(counters, &cell.expr))
        {
            *expr = self.lent_counter(cell, &borrow);
        } else {
            return false;
        }
        true
    }

    fn lent_counter(&mut self, cell: &ExprIndex, borrow: &Borrow) -> Expr {
        let private = self.private;
        let list = &cell.expr;
        let mut index = (*cell.index).clone();
        self.visit_expr_mut(&mut index);
        let [at, found, counters, index_type] =
            ["at", "found", "_counters", "_index_type"].map(own);
        let reference = borrow.reference();
        let raw = borrow.raw();
        let in_place = if is_field(list) {
            quote_spanned!(borrow.span=> *#private::never_used(#raw #list[#at]))
        } else {
            quote_spanned!(borrow.span=> #list[#at])
        };
        let position = quote!({ use #private::Unknown as _; #private::Probe(&#at).position() });
        parse_quote_spanned!(borrow.span=> (*match #index {
            #at => match #counters.at(#position, #index_type) {
                #private::Some(#found) => #reference *#found,
                #private::None => #reference #in_place,
            }
        }))
    }

    /// The statements that start a cold path: they store the results, set the flag, and copy the row.
    fn cold_path_entry(&self, cold_path: &Survey) -> TokenStream {
        let private = self.private;
        let [flag, buffer] = ["_took_cold_path", "buffer"].map(own);
        // The copy ends with the block, so no variable outside may get to borrow it.
        let is_outside = |name: &str, row: &Ident| {
            row != name && self.survey.binds(name) && !cold_path.binds(name)
        };
        let row = self.row.filter(|row| !cold_path.written().any(|name| is_outside(name, row)));
        let copy = row.map(|row| {
            quote!(
                let mut #buffer = #private::RowBuffer::EMPTY;
                let #row = #private::CopyRow::copy_row(#row, &mut #buffer);
                let _ = #row;
            )
        });
        let stores = self.promotion.store_all(private);
        quote!(#stores *#flag = true; #copy)
    }
}

fn promoted_result(at: usize, place: &Expr, borrow: &Borrow) -> Expr {
    let (getter, operator) =
        if is_field(place) { ("field", borrow.raw()) } else { ("get", borrow.reference()) };
    let suffix = if borrow.is_mutable { "_mut" } else { "" };
    let getter = Ident::new(&format!("{getter}{suffix}"), borrow.span);
    let local = local_of_result(at);
    parse_quote_spanned!(borrow.span=> (*#local.#getter(#operator #place)))
}

impl VisitMut for Redirection<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Expr::Macro(call) = expr
            && call.attrs.is_empty()
            && let Some(printed) = self.printed(&call.mac)
        {
            *expr = printed;
        }
        if self.redirect(expr, false) {
            return;
        }
        let (target, value, is_compound) = match expr {
            Expr::Assign(assign) => (&mut *assign.left, &mut *assign.right, false),
            Expr::Binary(binary) if is_compound_assignment(&binary.op) => {
                (&mut *binary.left, &mut *binary.right, true)
            }
            _ => return visit_mut::visit_expr_mut(self, expr),
        };
        let reads_itself =
            value.has(|part| path_through_derefs(part).is_some() && is_same(part, target));
        self.visit_expr_mut(value);
        if !self.redirect(target, true) {
            self.visit_expr_mut(target);
        } else if is_compound && reads_itself {
            // An operator of the user's borrows its left side first, so the right one moves ahead.
            let operand = own("operand");
            let value = std::mem::replace(value, syn::parse_quote!(#operand));
            *expr = syn::parse_quote!(match #value { #operand => #expr });
        }
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let was_in_cold_path = self.is_in_cold_path;
        // A cold path stores the fields, so the statement after it must load them again.
        let after_cold_paths: Vec<_> =
            (1..block.stmts.len()).filter(|&at| has_cold_path(&block.stmts[at - 1])).collect();
        let cold_path = block.stmts.iter().skip_while(|statement| !is_marker(statement)).skip(1);
        let cold_path = Survey::of(&Block { stmts: cold_path.cloned().collect(), ..*block });
        for statement in &mut block.stmts {
            if is_marker(statement) {
                *statement = Stmt::Item(Item::Verbatim(self.cold_path_entry(&cold_path)));
                self.is_in_cold_path = true;
            } else if let Stmt::Macro(call) = statement
                && call.attrs.is_empty()
                && let Some(printed) = self.printed(&call.mac)
            {
                *statement = Stmt::Expr(printed, call.semi_token);
            } else {
                self.visit_stmt_mut(statement);
            }
        }
        if self.fields == Fields::Promoted && self.promotion.has_fields() {
            let flag = own("_took_cold_path");
            let loads = self.promotion.load_fields(self.private);
            for at in after_cold_paths.into_iter().rev() {
                block.stmts.insert(at, Stmt::Item(Item::Verbatim(quote!(if *#flag { #loads }))));
            }
        }
        self.is_in_cold_path = was_in_cold_path;
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}
