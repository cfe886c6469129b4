//! Writes out the loops over a row's positions that are too long for the compiler to unroll in time.

use proc_macro2::Span;
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprForLoop, ExprRange, Ident, RangeLimits, Stmt};

use super::survey::Survey;
use crate::inspect::{
    Code, closure_argument, integer, is_named, is_one_of, links, standard_arguments, variable,
};
use crate::plan::{Work, weight};

/// The compiler unrolls a body of up to about this weight by itself.
const LIGHT: usize = 45;

/// The most turns of an inner loop that is written out too.
const MOST_INNER_TURNS: usize = 8;

/// Gives each such loop `copies` of its body.
pub fn unroll_position_loops(code: &mut Expr, row: &Ident, copies: usize) {
    let plan = &mut |found: &mut ExprForLoop| {
        if !(is_over_positions(found, row) && is_heavy(&found.body) && can_be_copied(&found.body)) {
            return None;
        }
        // The compiler would unroll these, but takes long over hundreds of copies of a loop.
        WriteOut(&mut |inner| Some(literal_turns(inner)? + 1)).visit_block_mut(&mut found.body);
        Some(copies)
    };
    WriteOut(plan).visit_expr_mut(code);
}

/// Gives each outermost loop that the function picks so many copies of its body. It stays a loop, so any
/// number of turns is still right, and so are `break` and `continue`. The compiler reports identical
/// errors once. `for x in p { body }` becomes
///
/// ```text
/// match p.into_iter() {
///     mut turns => loop {
///         match turns.next() { Some(x) => { body } None => break }
///         match turns.next() { Some(x) => { body } None => break }
///         ..
///     },
/// }
/// ```
struct WriteOut<'a>(&'a mut dyn FnMut(&mut ExprForLoop) -> Option<usize>);

impl VisitMut for WriteOut<'_> {
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let Expr::ForLoop(found) = expr else { return visit_mut::visit_expr_mut(self, expr) };
        let Some(copies) = self.0(found) else { return visit_mut::visit_expr_mut(self, expr) };
        let ExprForLoop { attrs, label, pat, expr: source, body, .. } = &*found;
        let turns = Ident::new("turns", Span::mixed_site());
        // If the body always jumps, the `if` keeps the compiler from warning of the next copy.
        let turn = quote!(if true {
            match ::core::iter::Iterator::next(&mut #turns) {
                ::core::option::Option::Some(#pat) => #body
                ::core::option::Option::None => break,
            }
        });
        let all = std::iter::repeat_n(&turn, copies);
        let written = quote!(match ::core::iter::IntoIterator::into_iter(#source) {
            mut #turns => #label loop { #(#all)* },
        });
        // The block takes the body's span, so that lints see the user's closing brace.
        let stmts = vec![Stmt::Expr(Expr::Verbatim(written), Some(<syn::Token![;]>::default()))];
        let block = Block { brace_token: body.brace_token, stmts };
        *expr = Expr::Block(syn::ExprBlock { attrs: attrs.clone(), label: None, block });
    }
}

/// The turns of a short loop such as `0..5`.
fn literal_turns(found: &ExprForLoop) -> Option<usize> {
    let Expr::Range(ExprRange { start, end, limits: RangeLimits::HalfOpen(_), .. }) = &*found.expr
    else {
        return None;
    };
    let turns = integer(end.as_ref()?)?.checked_sub(integer(start.as_ref()?)?)?;
    (turns <= MOST_INNER_TURNS).then_some(turns)
}

fn is_over_positions(found: &ExprForLoop, row: &Ident) -> bool {
    let indexes_row = |counter| {
        found.body.has(|expr| {
            matches!(expr, Expr::Index(item) if is_named(&item.expr, row) && item.index.mentions(counter))
        })
    };
    found.expr.mentions(row) || variable(&found.pat).is_some_and(indexes_row)
}

/// Whether a chain that ends in this call is done with the closures in it.
pub fn uses_up_closures(consumer: &syn::ExprMethodCall) -> bool {
    const CONSUMERS: &[&str] =
        &["sum", "product", "count", "any", "all", "min", "max", "position", "fold", "for_each"];
    is_one_of(&consumer.method, CONSUMERS)
}

/// Copies of an item are different items, and copies of a closure have different types. So a closure
/// must be used up in the chain where it is written.
fn can_be_copied(body: &Block) -> bool {
    struct Escapes(bool);
    impl Visit<'_> for Escapes {
        fn visit_item(&mut self, _: &syn::Item) {}

        fn visit_expr(&mut self, expr: &Expr) {
            let (start, calls) = links(expr);
            if !calls.last().is_some_and(|last| uses_up_closures(last)) {
                self.0 |= matches!(expr, Expr::Closure(_));
                return visit::visit_expr(self, expr);
            }
            self.visit_expr(start);
            for argument in calls.iter().flat_map(|call| &call.args) {
                self.visit_expr(if let Expr::Closure(closure) = argument {
                    &closure.body
                } else {
                    argument
                });
            }
        }

        fn visit_macro(&mut self, call: &syn::Macro) {
            standard_arguments(call)
                .iter()
                .flatten()
                .for_each(|argument| self.visit_expr(argument));
        }
    }
    let mut escapes = Escapes(false);
    escapes.visit_block(body);
    !escapes.0 && !Survey::of(body).is_opaque
}

pub fn is_heavy(body: &(impl Code + ToTokens)) -> bool {
    body.has(|expr| matches!(expr, Expr::ForLoop(_) | Expr::While(_)))
        || weight(body.to_token_stream()) > LIGHT
}

pub fn work_of(body: &Expr, row: &Ident) -> Work {
    let mut light = false;
    let mut heavy = false;
    let mut quadratic = false;
    let is_position_loop =
        |expr: &Expr| matches!(expr, Expr::ForLoop(found) if is_over_positions(found, row));
    body.parts().into_iter().for_each(|expr| {
        let is_heavy = match expr {
            Expr::ForLoop(found) => {
                quadratic |= is_position_loop(expr) && found.body.has(is_position_loop);
                is_heavy(&found.body)
            }
            Expr::MethodCall(call) if is_one_of(&call.method, &["map", "fold", "for_each"]) => {
                closure_argument(call).is_some_and(|closure| is_heavy(&*closure.body))
            }
            _ => return,
        };
        *(if is_heavy { &mut heavy } else { &mut light }) = true;
    });
    match (quadratic, light && !heavy) {
        (true, _) => Work::Quadratic,
        (_, true) => Work::Light,
        _ => Work::Other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn copies(code: &str) -> usize {
        let mut code = syn::parse_str(code).unwrap();
        unroll_position_loops(&mut code, &Ident::new("p", Span::call_site()), 5);
        code.to_token_stream().to_string().matches("work").count()
    }

    #[test]
    fn only_heavy_loops_over_positions_are_copied() {
        assert_eq!(copies("for &job in p { for m in 0..5 { work(job, m) } }"), 5 * 6);
        assert_eq!(copies("for i in 0..n { for j in 0..i { work(p[i], p[j]) } }"), 5);
        assert_eq!(copies("for a in p { while go { q.iter().map(|b| work()).sum() } }"), 5);
        for code in [
            "for &job in p { work(job) }",
            "for i in 0..9 { for j in 0..9 { work(p[0], x.p[i]) } }",
            "stringify!(for a in p { for b in p { work() } })",
            "for a in p { while go { counted!(work()) } }",
            "for a in p { while go { all.push((0..3).map(|x| work())) } }",
        ] {
            assert_eq!(copies(code), 1, "{code}");
        }
    }
}
