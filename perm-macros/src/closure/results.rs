//! Moves a closure's running results into the locals of its loop.
//!
//! A mention keeps naming the result's home. So types and borrows stay the user's, and the runtime
//! decides what it can hold. A field may be packed, and then cannot be borrowed: a closure that updates
//! one is written twice, with its fields held and with them at home.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprClosure, Ident, Item, Stmt, parse_quote_spanned};

use super::detours::{Detours, has_detour, is_marker, print_copies};
use super::mentions::{Access, Mention, Mentions, is_same};
use super::survey::{Place, Survey, path_of, place_of};
use crate::inspect::{Code, integer, is_compound_assignment, without_parentheses};

/// One of the body's own variables.
pub fn own(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// Where one form of a closure keeps the results that are fields.
#[derive(Clone, Copy, PartialEq)]
pub enum Fields {
    Held,
    AtHome,
}

pub struct Results {
    /// Numbers and flags.
    pub held: Vec<Expr>,
    /// A list whose cells are updated.
    pub lent: Option<Expr>,
}

impl Results {
    /// Finds them, and has the closure use them where they are kept. `row` is never assigned.
    pub fn take_from(
        private: &TokenStream,
        closure: &mut ExprClosure,
        row: Option<&Ident>,
        fields: Fields,
    ) -> Self {
        let survey = Survey::of(&Expr::Closure(closure.clone()));
        let is_local =
            |place: &Place| survey.binds(&place[0]) || place[0].contains(char::is_uppercase);
        let body = &mut *closure.body;

        // Which records are detours depends on which results are held, and the other way round.
        let mut trial = body.clone();
        Detours { is_local: &is_local, is_held: &|_| true }.mark(&mut trial);
        let held = held(&Mentions::outside_detours(&trial), is_local);
        let is_held = |place: &Place| held.iter().any(|home| path_of(home).as_ref() == Some(place));
        Detours { is_local: &is_local, is_held: &is_held }.mark(body);

        let results = Self { lent: lent(&Mentions::everywhere(body), is_local), held };
        Rewriter { private, results: &results, survey: &survey, row, fields, is_in_detour: false }
            .visit_expr_mut(body);
        results
    }

    pub fn has_fields(&self) -> bool {
        self.held.iter().chain(&self.lent).any(is_field)
    }

    pub fn hold_fields(&self, private: &TokenStream) -> TokenStream {
        let fields = self.held.iter().enumerate().filter(|(_, home)| is_field(home));
        let holds = fields.map(|(at, home)| {
            let slot = slot(at);
            quote!({ use #private::Peek as _; #slot.resume(#home.peek_at_result()); })
        });
        holds.collect()
    }

    pub fn release(&self, private: &TokenStream) -> TokenStream {
        let (slots, homes, value) = ((0..self.held.len()).map(slot), &self.held, own("value"));
        quote!(#(if let #private::Some(#value) = #slots.release() { #homes = #value; })*)
    }
}

pub fn slot(at: usize) -> Ident {
    own(&format!("held_{at}"))
}

/// A numbered field is left out: a method is called on these, and a tuple's types may still be open.
pub fn is_field(home: &Expr) -> bool {
    matches!(without_parentheses(home), Expr::Field(field)
        if matches!(field.member, syn::Member::Named(_)) || is_field(&field.base))
}

/// The captured places that are only read and assigned, as a running number is.
fn held(mentions: &Mentions, is_local: impl Fn(&Place) -> bool) -> Vec<Expr> {
    let mut held = Vec::<Expr>::new();
    for first in mentions.all.iter().filter(|first| is_written(first) && !is_local(&first.place)) {
        let is_plain = match &first.spelling {
            Expr::Unary(target) => place_of(&target.expr).is_some(),
            other => place_of(other).is_some(),
        };
        let is_result = |uses: Vec<&Mention>| {
            uses.iter().all(|other| other.index.is_none()) && is_running(&uses)
        };
        let is_new = !held.iter().any(|known| is_same(known, &first.spelling));
        if is_plain && is_new && mentions.alike(first).is_some_and(is_result) {
            held.push(first.spelling.clone());
        }
    }
    held
}

/// The first captured list of which one cell a row is read and assigned.
fn lent(mentions: &Mentions, is_local: impl Fn(&Place) -> bool) -> Option<Expr> {
    let is_histogram = |first: &&Mention| {
        let is_variable =
            |index: &String| syn::parse_str(index).is_ok_and(|it| integer(&it).is_none());
        let is_one_cell = |uses: Vec<&Mention>| {
            uses.iter().all(|other| other.index == first.index) && is_running(&uses)
        };
        is_written(first)
            && !is_local(&first.place)
            && place_of(&first.spelling).is_some()
            && first.index.as_ref().is_some_and(is_variable)
            && mentions.alike(first).is_some_and(is_one_cell)
    };
    Some(mentions.all.iter().find(is_histogram)?.spelling.clone())
}

fn is_written(mention: &Mention) -> bool {
    matches!(mention.access, Access::Assigned | Access::Updated)
}

/// What is only ever assigned may be a `&mut`, whose reads cannot go through a shared borrow.
fn is_running(uses: &[&Mention]) -> bool {
    let some = |access: Access| uses.iter().any(|other| other.access == access);
    !some(Access::Other) && (some(Access::Updated) || some(Access::Compared) || !some(Access::Read))
}

struct Rewriter<'a> {
    private: &'a TokenStream,
    results: &'a Results,
    survey: &'a Survey,
    /// The row of a `perms!`, if each detour can have its own copy.
    row: Option<&'a Ident>,
    fields: Fields,
    is_in_detour: bool,
}

impl Rewriter<'_> {
    fn printed(&self, call: &syn::Macro) -> Option<Expr> {
        let is_local = |name: &Ident| self.is_in_detour && self.survey.shadows(name);
        print_copies(self.private, call, is_local)
    }

    /// Returns false if it is no result.
    fn redirect(&mut self, expr: &mut Expr, is_written: bool) -> bool {
        let (private, span) = (self.private, Span::call_site().located_at(expr.span()));
        let access = is_written.then(|| quote_spanned!(span=> mut));
        let held = self
            .results
            .held
            .iter()
            .position(|home| is_same(home, expr) && path_of(expr).is_some());
        let raw = if is_written { quote!(&raw mut) } else { quote!(&raw const) };
        let stays = |home: &Expr| is_field(home) && self.fields == Fields::AtHome;
        match (held, without_parentheses(expr), &self.results.lent) {
            (Some(at), ..) if !self.is_in_detour && !stays(expr) => {
                let (get, home) = match is_field(expr) {
                    true => ("field", quote_spanned!(span=> #raw #expr)),
                    false => ("get", quote_spanned!(span=> &#access #expr)),
                };
                let suffix = if is_written { "_mut" } else { "" };
                let (slot, get) = (slot(at), Ident::new(&format!("{get}{suffix}"), span));
                *expr = parse_quote_spanned!(span=> (*#slot.#get(#home)));
            }
            (_, Expr::Index(cell), Some(home)) if is_same(home, &cell.expr) && !stays(home) => {
                let (list, mut index) = (&cell.expr, (*cell.index).clone());
                self.visit_expr_mut(&mut index);
                let [at, found, cells, kind] = ["at", "found", "_cells", "_kind"].map(own);
                let at_home = match is_field(home) {
                    true => quote_spanned!(span=> *#private::lent_out(#raw #list[#at])),
                    false => quote_spanned!(span=> #list[#at]),
                };
                *expr = parse_quote_spanned!(span=> (*match #index {
                    #at => match #cells.at({ #[allow(unused_imports)] use #private::Unknown as _; #private::Probe(&#at).position() }, #kind) {
                        #private::Some(#found) => &#access *#found,
                        #private::None => &#access #at_home,
                    }
                }));
            }
            _ => return false,
        }
        true
    }
}

impl VisitMut for Rewriter<'_> {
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
        let reads_itself = value.has(|part| path_of(part).is_some() && is_same(part, target));
        self.visit_expr_mut(value);
        if !self.redirect(target, true) {
            self.visit_expr_mut(target);
        } else if is_compound && reads_itself {
            // An operator of the user's borrows its left side first.
            let operand = own("operand");
            let value = std::mem::replace(value, syn::parse_quote!(#operand));
            *expr = syn::parse_quote!(match #value { #operand => #expr });
        }
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let was_in_detour = self.is_in_detour;
        // A detour releases the fields, so the statement after it must hold them again.
        let after_detours: Vec<_> =
            (1..block.stmts.len()).filter(|&at| has_detour(&block.stmts[at - 1])).collect();
        let detour = block.stmts.iter().skip_while(|statement| !is_marker(statement)).skip(1);
        let detour = Survey::of(&Block { stmts: detour.cloned().collect(), ..*block });
        for statement in &mut block.stmts {
            if is_marker(statement) {
                let (private, [flag, spare]) = (self.private, ["_detour", "spare"].map(own));
                // The copy ends with the block, so no variable outside may get to borrow it.
                let is_outside = |name: &str, row: &Ident| {
                    row != name && self.survey.binds(name) && !detour.binds(name)
                };
                let row =
                    self.row.filter(|row| !detour.written().any(|name| is_outside(name, row)));
                let copy = row.map(|row| quote!(
                    let mut #spare = #private::Spare::EMPTY;
                    #[allow(unused_variables)] let #row = #private::Detach::detach(#row, &mut #spare);
                ));
                let release = self.results.release(private);
                *statement = Stmt::Item(Item::Verbatim(quote!(#release *#flag = true; #copy)));
                self.is_in_detour = true;
            } else if let Stmt::Macro(call) = statement
                && call.attrs.is_empty()
                && let Some(printed) = self.printed(&call.mac)
            {
                *statement = Stmt::Expr(printed, call.semi_token);
            } else {
                self.visit_stmt_mut(statement);
            }
        }
        if self.fields == Fields::Held && self.results.has_fields() {
            let (flag, hold) = (own("_detour"), self.results.hold_fields(self.private));
            for at in after_detours.into_iter().rev() {
                block.stmts.insert(at, Stmt::Item(Item::Verbatim(quote!(if *#flag { #hold }))));
            }
        }
        self.is_in_detour = was_in_detour;
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}
