//! What the syntax of an expression tells about its value.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{BinOp, Expr, ExprBinary, ExprCall, ExprField, Ident, Member, Type, UnOp};

use super::methods::{Family, is_in};
use crate::inspect::{
    Code, gives_scalar, is_capitalised, is_one_of, is_place, name_of, without_parentheses,
};

/// Whether it is a closure that says `move`, or that seems to consume a variable from outside.
pub fn is_closure_that_may_move(expr: &Expr) -> bool {
    let consumes = |part: &Expr| matches!(part, Expr::MethodCall(call) if is_in(&call.method, &[Family::Consuming]) && name_of(&call.receiver).is_some());
    matches!(expr, Expr::Closure(closure) if closure.capture.is_some() || closure.body.has(consumes))
}

/// Whether a macro has the name of one of itertools that only joins some iterators.
pub fn joins_iterators(call: &syn::Macro) -> bool {
    call.path.segments.last().is_some_and(|last| is_one_of(&last.ident, &["iproduct", "izip"]))
}

/// A collection that has keys.
#[derive(Clone, Copy, PartialEq)]
pub enum Keyed {
    Set,
    Map,
}

/// Whether a type is spelled as a `HashSet`, a `BTreeMap` or one of their like is.
pub fn keyed_type(ty: &impl ToTokens) -> Option<Keyed> {
    let name = words_of(ty).into_iter().take_while(|word| word != "<").last()?;
    let ends_with = |names: [&str; 2]| names.iter().any(|end| name.ends_with(end));
    let set = ends_with(["HashSet", "BTreeSet"]).then_some(Keyed::Set);
    set.or(ends_with(["HashMap", "BTreeMap"]).then_some(Keyed::Map))
}

/// Whether a type is spelled as a slice, an array or a `Vec` is, or as a reference to one.
pub fn is_list_type(ty: &Type) -> bool {
    match ty {
        Type::Reference(reference) => is_list_type(&reference.elem),
        Type::Tuple(_) => false,
        other => words_of(other).first().is_some_and(|first| first == "[" || first == "Vec"),
    }
}

/// What some named fields are part of, and their names: `v` and `["a", "b"]` for `v.a.b`.
pub fn named_fields(expr: &Expr) -> Option<(&Expr, Vec<String>)> {
    let Expr::Field(ExprField { base, member: Member::Named(name), .. }) =
        without_parentheses(expr)
    else {
        return None;
    };
    let (whole, mut names) = named_fields(base).unwrap_or((without_parentheses(base), Vec::new()));
    names.push(name.unraw().to_string());
    Some((whole, names))
}

/// The name of the collection, if a call is spelled as `Vec::new()` and its like are.
pub fn constructed_collection(call: &ExprCall) -> Option<&Ident> {
    let Expr::Path(callee) = &*call.func else { return None };
    let mut segments = callee.path.segments.iter().rev().map(|segment| &segment.ident);
    let constructors: &[&str] =
        if call.args.is_empty() { &["new", "default"] } else { &["with_capacity"] };
    segments.next().filter(|function| is_one_of(function, constructors))?;
    segments
        .next()
        .filter(|owner| is_one_of(owner, &["Vec", "String"]) || keyed_type(owner).is_some())
}

/// Each name and each mark of some code, in order. A `[` stands for each pair of square brackets.
pub fn words_of(code: &impl ToTokens) -> Vec<String> {
    let mut words = Vec::new();
    add_words(code.to_token_stream(), &mut words);
    words
}

fn add_words(tokens: TokenStream, words: &mut Vec<String>) {
    for token in tokens {
        let TokenTree::Group(group) = token else {
            words.push(token.to_string());
            continue;
        };
        if group.delimiter() == Delimiter::Bracket {
            words.push("[".to_owned());
        }
        add_words(group.stream(), words);
    }
}

/// The spans of the first and the last token, which together are that of the code.
pub fn ends_of(code: &impl ToTokens) -> [Span; 2] {
    let mut spans = code.to_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    [first, spans.last().unwrap_or(first)]
}

/// Whether it is a place expression in the language's sense, perhaps in a temporary.
pub fn is_place_expression(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)),
        // A name in mixed case is a variant or a function, whose type may need its context.
        Expr::Path(path) => {
            let last = path.path.segments.last().map(|last| last.ident.to_string());
            let is_constant = last.is_some_and(|name| !name.contains(char::is_lowercase));
            is_constant || path.path.get_ident().is_some() && !is_capitalised(expr)
        }
        other => matches!(other, Expr::Field(_) | Expr::Index(_)),
    }
}

/// Whether a place is part of something that has a name, and not of a temporary.
pub fn is_rooted(place: &Expr) -> bool {
    match without_parentheses(place) {
        Expr::Field(field) => is_rooted(&field.base),
        Expr::Index(element) => is_rooted(&element.expr),
        Expr::Unary(target) => is_rooted(&target.expr),
        other => matches!(other, Expr::Path(_)),
    }
}

/// Whether a place has a field on its way, which may be one of a packed struct.
pub fn may_be_packed(place: &Expr) -> bool {
    match without_parentheses(place) {
        Expr::Field(_) => true,
        Expr::Index(element) => may_be_packed(&element.expr),
        _ => false,
    }
}

/// Whether its type is sure to be a primitive one.
pub fn is_surely_primitive(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::Lit(literal) => {
            matches!(literal.lit, syn::Lit::Int(_) | syn::Lit::Float(_) | syn::Lit::Bool(_))
        }
        Expr::Cast(cast) => matches!(&*cast.ty, syn::Type::Path(to)
            if to.path.get_ident().is_some_and(|name| is_one_of(name, crate::inspect::NUMBERS))),
        Expr::Unary(unary) => is_surely_primitive(&unary.expr),
        _ => false,
    }
}

/// Whether its type may include that of a closure in it. No two copies of it then have one type.
pub fn may_hold_closure(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::Closure(_) => true,
        Expr::Binary(_) | Expr::Cast(_) => false,
        Expr::Unary(unary) => may_hold_closure(&unary.expr),
        Expr::Reference(borrow) => may_hold_closure(&borrow.expr),
        Expr::Field(field) => may_hold_closure(&field.base),
        Expr::Index(element) => may_hold_closure(&element.expr),
        Expr::Try(tried) => elements_may_hold_closure(&tried.expr),
        Expr::Tuple(tuple) => tuple.elems.iter().any(may_hold_closure),
        Expr::Call(call) => call.args.iter().any(may_hold_closure),
        Expr::MethodCall(call) if gives_scalar(call) => false,
        Expr::MethodCall(call) if is_in(&call.method, &[Family::UsesUp]) => {
            elements_may_hold_closure(expr)
        }
        Expr::MethodCall(call) => {
            may_hold_closure(&call.receiver) || call.args.iter().any(may_hold_closure)
        }
        other => other.has(|part| matches!(part, Expr::Closure(_))),
    }
}

/// The same for what an iterator or an `Option` gives.
fn elements_may_hold_closure(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::Closure(closure) => may_hold_closure(&closure.body),
        Expr::MethodCall(call) => {
            elements_may_hold_closure(&call.receiver)
                || call.args.iter().any(elements_may_hold_closure)
        }
        other => may_hold_closure(other),
    }
}

/// Whether a `let` would keep a temporary of it alive.
pub fn extends_a_temporary(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::Call(call) if !is_capitalised(&call.func) => false,
        Expr::MethodCall(_) | Expr::Index(_) | Expr::Field(_) | Expr::Binary(_) | Expr::Try(_) => {
            false
        }
        other => {
            other.has(|part| matches!(part, Expr::Reference(borrow) if !is_place(&borrow.expr)))
        }
    }
}

/// Whether its value may borrow from a temporary.
pub fn borrows_a_temporary(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        // The key of a look-up is not kept, and the other two take their receiver by value.
        Expr::MethodCall(call) if call.method == "get" => !is_place(&call.receiver),
        Expr::MethodCall(call) if is_one_of(&call.method, &["copied", "cloned"]) => {
            borrows_a_temporary(&call.receiver)
        }
        other => other.has(|part| match part {
            Expr::Reference(borrow) => !is_place(&borrow.expr),
            Expr::MethodCall(call) => !is_place(&call.receiver),
            Expr::Field(_) | Expr::Index(_) => !is_place(part),
            _ => false,
        }),
    }
}

/// The conditions of `a && let P = b && c`. One that has no `let` stays whole.
pub fn chained_conditions(condition: &Expr) -> Vec<&Expr> {
    let Expr::Binary(both @ ExprBinary { op: BinOp::And(_), .. }) = condition else {
        return vec![condition];
    };
    let mut conditions = chained_conditions(&both.left);
    conditions.push(&both.right);
    if conditions.iter().any(|it| matches!(it, Expr::Let(_))) {
        conditions
    } else {
        vec![condition]
    }
}

/// The index of each of so many parts of a tuple or a list. Those after the `..` at `rest` are
/// negative, and count from the end.
pub fn part_indices(len: usize, rest: Option<usize>) -> impl Iterator<Item = isize> {
    let is_from_end = move |at: usize| rest.is_some_and(|rest| at > rest);
    (0..len).map(move |at| at as isize - if is_from_end(at) { len as isize } else { 0 })
}
