//! Scalar promotion: picks the running results that a loop is to keep in its own locals.
//!
//! This goes by syntax, and so finds only candidates. The emitted code tests their types, and
//! whether anything else can reach them, so a wrong guess here cannot change a result.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Expr, Ident};

use super::borrows::is_borrowed_in_cold_path;
use super::cold_paths::ColdPaths;
use super::mentions::{Access, Mention, Mentions, is_same};
use super::survey::{Path, Survey, path_of, path_through_derefs};
use crate::inspect::{integer, root_of, without_parentheses};

/// One of the body's own variables.
pub fn own(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// A captured place that the loop takes over.
pub struct Candidate {
    pub place: Expr,
    /// The other parts of its variable that the closure names.
    pub siblings: Vec<Expr>,
}

pub struct Promotion {
    /// Numbers and flags.
    pub results: Vec<Candidate>,
    /// A list whose cells are updated, and which is lent to the loop.
    pub counters: Option<Candidate>,
}

impl Promotion {
    /// Finds the candidates, and marks the cold paths in the closure's body.
    pub fn find(body: &mut Expr, survey: &Survey) -> Self {
        let is_local = |path: &Path| survey.binds(&path[0]) || path[0].contains(char::is_uppercase);

        // Which branches are cold depends on which results are promoted, and the other way round.
        let mut trial = body.clone();
        ColdPaths { is_local: &is_local, is_promoted: &|_| true }.mark(&mut trial);
        let mut results = running_results(&Mentions::outside_cold_paths(&trial), is_local);
        results.retain(|place| {
            let owner = root_of(place).expect("a result is part of a variable");
            !is_field(place) || !is_borrowed_in_cold_path(&trial, owner)
        });
        let is_promoted = |path: &Path| {
            results.iter().any(|place| path_through_derefs(place).as_ref() == Some(path))
        };
        ColdPaths { is_local: &is_local, is_promoted: &is_promoted }.mark(body);

        let mentions = Mentions::everywhere(body);
        let candidate = |place: Expr| Candidate { siblings: mentions.siblings(&place), place };
        Self {
            counters: counters(&mentions, is_local).map(candidate),
            results: results.into_iter().map(candidate).collect(),
        }
    }

    pub fn has_fields(&self) -> bool {
        self.results.iter().chain(&self.counters).any(|candidate| is_field(&candidate.place))
    }

    /// Emits `result_0.load_field(s.best.copy_or_borrow());` for each result that is a field.
    pub fn load_fields(&self, private: &TokenStream) -> TokenStream {
        let mut loads = TokenStream::new();
        for (at, Candidate { place, .. }) in self.results.iter().enumerate() {
            let local = local_of_result(at);
            if is_field(place) {
                loads.extend(
                    quote!({ use #private::Peek as _; #local.load_field(#place.copy_or_borrow()); }),
                );
            }
        }
        loads
    }

    /// Emits `if let Some(value) = result_0.take() { best = value; }` for each result.
    pub fn store_all(&self, private: &TokenStream) -> TokenStream {
        let locals = (0..self.results.len()).map(local_of_result);
        let places = self.results.iter().map(|result| &result.place);
        let value = own("value");
        quote!(#(if let #private::Some(#value) = #locals.take() { #places = #value; })*)
    }
}

/// The name of the runtime's `Promoted` for a result.
pub fn local_of_result(at: usize) -> Ident {
    own(&format!("result_{at}"))
}

/// Whether a place may be a field of a packed struct. A field of a tuple that is a variable does not
/// count, since a method is called on these, and the tuple's types may still be open.
pub fn is_field(place: &Expr) -> bool {
    matches!(without_parentheses(place), Expr::Field(field)
        if matches!(field.member, syn::Member::Named(_)) || is_field(&field.base))
}

/// The captured places that are only read and assigned, as a running number is.
fn running_results(mentions: &Mentions, is_local: impl Fn(&Path) -> bool) -> Vec<Expr> {
    let mut results = Vec::<Expr>::new();
    for first in mentions.all.iter().filter(|first| is_written(first) && !is_local(&first.path)) {
        let is_plain = match &first.spelling {
            Expr::Unary(target) => path_of(&target.expr).is_some(),
            other => path_of(other).is_some(),
        };
        let is_result = |uses: Vec<&Mention>| {
            uses.iter().all(|other| other.index.is_none()) && is_running(&uses)
        };
        let is_new = !results.iter().any(|known| is_same(known, &first.spelling));
        if is_plain && is_new && mentions.of_same_place(first).is_some_and(is_result) {
            results.push(first.spelling.clone());
        }
    }
    results
}

/// The first captured list of which each row reads and assigns one cell.
fn counters(mentions: &Mentions, is_local: impl Fn(&Path) -> bool) -> Option<Expr> {
    let is_histogram = |first: &&Mention| {
        let is_variable =
            |index: &String| syn::parse_str(index).is_ok_and(|it| integer(&it).is_none());
        let is_one_cell = |uses: Vec<&Mention>| {
            uses.iter().all(|other| other.index == first.index) && is_running(&uses)
        };
        is_written(first)
            && !is_local(&first.path)
            && path_of(&first.spelling).is_some()
            && first.index.as_ref().is_some_and(is_variable)
            && mentions.of_same_place(first).is_some_and(is_one_cell)
    };
    Some(mentions.all.iter().find(is_histogram)?.spelling.clone())
}

fn is_written(mention: &Mention) -> bool {
    matches!(mention.access, Access::Assigned | Access::Updated)
}

/// Whether the reads of a place can all go through a shared borrow. They cannot if it is a `&mut`,
/// or if a method that is called on it writes, so the syntax must suggest a number.
fn is_running(uses: &[&Mention]) -> bool {
    let has = |access: Access| uses.iter().any(|other| other.access == access);
    match has(Access::Compared) {
        _ if has(Access::Borrowed) => false,
        true => true,
        false => !has(Access::Called) && (has(Access::Updated) || !has(Access::Read)),
    }
}
