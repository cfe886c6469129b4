//! How far to unroll around a closure without blowing up the build.

use proc_macro2::{TokenStream, TokenTree};

/// The deepest unrolling that the runtime has.
pub const MAX_UNROLL: usize = 5;

/// The largest run-time size that gets an unrolled loop.
pub const LONGEST_UNROLLED: usize = 14;

/// The copies of a step closure at each depth: one for each prefix, and one for the outer levels.
const STEP_COPIES: [usize; 5] = [1, 2, 5, 16, 65];
/// The copies of a closure that gets whole rows: `depth!`, and one for the ends of a range.
const VISIT_COPIES: [usize; 5] = [2, 2, 3, 7, 25];

/// The weight of all copies together that builds in about two seconds.
const BUDGET: usize = 7500;

/// What a macro call such as `println!` is taken to expand to.
const MACRO_WEIGHT: usize = 40;

/// Estimates the size of some code, in tokens.
pub fn weight(tokens: TokenStream) -> usize {
    let mut total = 0;
    let mut after_bang = false;
    for token in tokens {
        total += match &token {
            TokenTree::Group(group) => {
                weight(group.stream()) + if after_bang { MACRO_WEIGHT } else { 1 }
            }
            _ => 1,
        };
        after_bang = matches!(token, TokenTree::Punct(punct) if punct.as_char() == '!');
    }
    total
}

/// The deepest default unrolling whose copies of closures of these weights fit the budget.
pub fn unroll_depth(step: usize, visit: usize) -> usize {
    let fits = |&depth: &usize| step * STEP_COPIES[depth] + visit * VISIT_COPIES[depth] <= BUDGET;
    (0..VISIT_COPIES.len()).rfind(fits).unwrap_or(0)
}

/// What a closure does with its row, as far as its text shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    /// Loops with short bodies.
    Light,
    /// One loop over positions inside another.
    Quadratic,
    Other,
}

/// At a run-time size each of seven sizes gets its copies, so only a short closure gets as many levels.
pub fn depth_at_run_time(visit: usize, work: Work) -> usize {
    let fewer = match work {
        Work::Light if visit <= 80 => 0,
        Work::Light | Work::Other => 1,
        Work::Quadratic => 2,
    };
    unroll_depth(0, visit).saturating_sub(fewer).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn longer_closures_unroll_less() {
        assert_eq!([100, 500, 2000, 10_000].map(|visit| unroll_depth(0, visit)), [4, 3, 2, 0]);
        assert_eq!([60, 200].map(|step| unroll_depth(step, 30)), [4, 3]);
    }

    #[test]
    fn only_light_closures_unroll_fully_at_run_time() {
        let works = [Work::Light, Work::Other, Work::Quadratic];
        assert_eq!(works.map(|work| depth_at_run_time(60, work)), [4, 3, 2]);
        assert_eq!(depth_at_run_time(200, Work::Light), 3);
    }

    #[test]
    fn macro_calls_weigh_more_than_their_tokens() {
        assert_eq!(weight(quote::quote!(|p| f(p))), 6);
        assert_eq!(weight(quote::quote!(|p| f!(p))), 6 + MACRO_WEIGHT);
    }
}
