//! What the syntax of an expression tells about its value.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{BinOp, Expr, ExprBinary, ExprCall, ExprMethodCall, Ident, UnOp};

use crate::inspect::{
    Code, gives_scalar, is_capitalised, is_one_of, is_place, name_of, without_parentheses,
};

/// Methods that are done with their receiver and their closures when they return.
const USE_UP: &str = "and_then collect collect_vec expect find find_map fold last map_or map_or_else max \
    max_by max_by_key min min_by min_by_key next nth reduce then unwrap unwrap_or \
    unwrap_or_default unwrap_or_else";

fn is_listed(call: &ExprMethodCall, list: &str) -> bool {
    list.split_whitespace().any(|name| call.method == name)
}

/// Whether it is a closure that says `move`, or that seems to consume a variable from outside.
pub fn is_closure_that_may_move(expr: &Expr) -> bool {
    const CONSUMERS: &str = "collect count filter fold into_iter last map product sum zip";
    let consumes = |part: &Expr| matches!(part, Expr::MethodCall(call) if is_listed(call, CONSUMERS) && name_of(&call.receiver).is_some());
    matches!(expr, Expr::Closure(closure) if closure.capture.is_some() || closure.body.has(consumes))
}

/// Whether a macro has the name of one of itertools that only joins some iterators.
pub fn joins_iterators(call: &syn::Macro) -> bool {
    call.path.segments.last().is_some_and(|last| is_one_of(&last.ident, &["iproduct", "izip"]))
}

/// The methods that are variants of the runtime's `Mutation`.
const MUTATIONS: &str = "append clear extend extend_from_slice insert pop push remove reverse \
    rotate_left rotate_right sort sort_unstable swap truncate";

/// Whether a method has the name of one that changes a collection.
pub fn is_mutation(method: &Ident) -> bool {
    MUTATIONS.split_whitespace().any(|name| method == name)
}

/// The name of the collection, if a call is spelled as `Vec::new()` and its like are.
pub fn constructed_collection(call: &ExprCall) -> Option<&Ident> {
    let Expr::Path(callee) = &*call.func else { return None };
    let mut segments = callee.path.segments.iter().rev().map(|segment| &segment.ident);
    let constructors: &[&str] =
        if call.args.is_empty() { &["new", "default"] } else { &["with_capacity"] };
    segments.next().filter(|function| is_one_of(function, constructors))?;
    segments.next().filter(|owner| is_one_of(owner, &["Vec", "HashSet", "BTreeSet", "String"]))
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
        Expr::MethodCall(call) if is_listed(call, USE_UP) => elements_may_hold_closure(expr),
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
