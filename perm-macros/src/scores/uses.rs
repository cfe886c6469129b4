//! Guesses what a mutable variable holds from what the rest of its block does with it.
//!
//! The tracer checks the guess, so a wrong one can lose the lanes but cannot change a result.

use syn::{Block, Expr, Ident, Member};

use super::methods::{Family, is_in, is_standard_name};
use super::syntax::{constructed_collection, is_surely_primitive};
use crate::inspect::{
    Code, is_capitalised, is_compound_assignment, is_named, is_one_of, without_parentheses,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Guess {
    Struct,
    Collection,
    Other,
}

/// The first step from a variable into a place, such as `v.a` for `v.a.b[i]`.
fn first_step<'e>(place: &'e Expr, name: &Ident) -> Option<&'e Expr> {
    let place = without_parentheses(place);
    let inner = match place {
        Expr::Field(field) => &field.base,
        Expr::Index(element) => &element.expr,
        _ => return None,
    };
    if is_named(inner, name) { Some(place) } else { first_step(inner, name) }
}

/// The place that an expression is sure to write to, or seems to.
pub fn written_by(expr: &Expr) -> Option<&Expr> {
    const WRITES: &[Family] = &[Family::Mutation, Family::OtherMutation, Family::Lending];
    match expr {
        Expr::Assign(assign) => Some(&assign.left),
        Expr::Binary(update) if is_compound_assignment(&update.op) => Some(&update.left),
        Expr::Reference(borrow) if borrow.mutability.is_some() => Some(&borrow.expr),
        Expr::MethodCall(call) if is_in(&call.method, WRITES) => Some(&call.receiver),
        _ => None,
    }
}

fn is_named_field(expr: &Expr) -> bool {
    matches!(expr, Expr::Field(field) if matches!(field.member, Member::Named(_)))
}

/// For `let mut name = initial` in a block.
pub fn guess(name: &Ident, initial: &Expr, scope: &Block) -> Guess {
    let initial = without_parentheses(initial);
    let is_constructor = match initial {
        Expr::Call(call)
            if is_capitalised(&call.func) || constructed_collection(call).is_some() =>
        {
            return Guess::Other;
        }
        Expr::Call(call) => matches!(&*call.func, Expr::Path(function)
            if function.path.segments.iter().any(|it| it.ident.to_string().starts_with(char::is_uppercase))),
        Expr::Struct(_) => true,
        Expr::Tuple(_) => return Guess::Other,
        _ if is_surely_primitive(initial)
            || is_named(initial, &Ident::new("None", name.span())) =>
        {
            return Guess::Other;
        }
        _ => false,
    };
    let written = || scope.parts().into_iter().filter_map(|part| Some((part, written_by(part)?)));
    let steps = || written().filter_map(|(_, place)| first_step(place, name));
    let is_assigned = written().any(|(part, place)| {
        is_named(place, name) && matches!(part, Expr::Assign(_) | Expr::Binary(_))
    });
    let has_fields = scope
        .has(|part| is_named_field(part) && first_step(part, name).is_some_and(is_named_field));
    let has_own_method = scope.has(|part| {
        matches!(part, Expr::MethodCall(call) if is_named(&call.receiver, name) && !is_standard_name(&call.method))
    });
    let is_changed =
        written().any(|(part, place)| is_named(place, name) && matches!(part, Expr::MethodCall(_)));
    let is_clone =
        matches!(initial, Expr::MethodCall(call) if is_one_of(&call.method, &["clone", "to_vec"]));
    if steps().any(is_named_field) || !is_assigned && (has_fields || is_constructor) {
        Guess::Struct
    } else if is_changed || steps().any(|step| matches!(step, Expr::Index(_))) {
        Guess::Collection
    } else {
        match (is_assigned, has_own_method, is_clone) {
            (false, true, _) => Guess::Struct,
            (false, false, true) => Guess::Collection,
            _ => Guess::Other,
        }
    }
}
