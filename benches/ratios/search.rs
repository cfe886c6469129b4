//! The search against a hand-written recursion over a bitmask, with the same step and visitor.

use std::ops::ControlFlow::{Break, Continue};
use std::{cell::Cell, hint::black_box};

use perm_runtime::prelude::*;

use crate::everyday::{OPERATORS, equations, times};
use crate::fused::{matrix, nested};
use crate::harness::{figure, race, ratio, table};

fn recurse<S>(
    free: u32,
    depth: usize,
    state: &S,
    step: &impl Fn(&S, usize, usize) -> Option<S>,
    visit: &impl Fn(&S),
) {
    let mut untried = free;
    while untried != 0 {
        let item = untried.trailing_zeros() as usize;
        untried &= untried - 1;
        if let Some(next) = step(state, depth, item) {
            match free ^ 1 << item {
                0 => visit(&next),
                rest => recurse(rest, depth + 1, &next, step, visit),
            }
        }
    }
}

/// Prints one row. `$result` is a `Cell` that starts at `$initial` and must end the same everywhere.
macro_rules! contest {
    ($name:literal, $k:literal, $result:ident = $initial:expr, $start:expr, $step:expr, |$state:pat_param| $visit:expr) => {{
        let by_hand = || {
            let $result = Cell::new($initial);
            recurse(black_box((1 << $k) - 1), 0, &$start, &$step, &|$state| $visit);
            $result.get()
        };
        let fused = || {
            let $result = Cell::new($initial);
            search!($k, $start, $step, |$state, _| $visit);
            $result.get()
        };
        let function = || {
            let ($result, all) = (Cell::new($initial), Permutations::new(black_box($k)).unwrap());
            all.search($start, $step, |$state, _| $visit).unwrap();
            $result.get()
        };
        let expected = by_hand();
        let [function, fused, by_hand] = race([
            &mut || assert_eq!(black_box(&function)(), expected),
            &mut || assert_eq!(black_box(&fused)(), expected),
            &mut || assert_eq!(black_box(&by_hand)(), expected),
        ]);
        let [macro_form, function_form] = [fused, function].map(|ours| ratio(ours, by_hand));
        println!("| {} | {} | {macro_form} | {function_form} |", $name, figure(fused / 1e6));
    }};
}

pub fn search() {
    table(
        "Search against a hand-written bitmask recursion",
        "Problem | ms | `search!` | function form",
    );
    let distance = black_box(nested(matrix(5)));
    contest!(
        "12 cities, no pruning",
        11,
        best = u32::MAX,
        (0u32, 11usize),
        |&(length, at), _, city| Some((length + distance[at][city], city)),
        |&(length, at)| best.set(best.get().min(length + distance[at][11]))
    );
    contest!(
        "12 cities, pruned by the best so far",
        11,
        best = u32::MAX,
        (0u32, 11usize),
        |&(length, at), _, city| {
            let length = length + distance[at][city];
            (length < best.get()).then_some((length, city))
        },
        |&(length, at)| best.set(best.get().min(length + distance[at][11]))
    );
    contest!(
        "12 queens",
        12,
        solutions = 0u32,
        (0u32, 0u32),
        |&(rising, falling), row, column| {
            let (up, down) = (1 << (row + column), 1 << (row + 11 - column));
            (rising & up == 0 && falling & down == 0).then_some((rising | up, falling | down))
        },
        |_| solutions.set(solutions.get() + 1)
    );
}

pub fn operators() {
    fn by_recursion(equations: &[Vec<u32>]) -> usize {
        fn reaches(left: u32, terms: &[u32], result: u32) -> bool {
            let Some((&right, later)) = terms.split_first() else { return left == result };
            OPERATORS.iter().any(|operator| reaches(operator.apply(left, right), later, result))
        }
        equations.iter().filter(|terms| reaches(terms[1], &terms[2..], terms[0])).count()
    }
    fn by_search(equations: &[Vec<u32>]) -> usize {
        let can_hold = |terms: &&Vec<u32>| {
            let found = Tuples::new(&vec![3; terms.len() - 2]).unwrap().search(
                terms[1],
                |&left, at, operator| Some(OPERATORS[operator].apply(left, terms[at + 2])),
                |&result, _| if result == terms[0] { Break(()) } else { Continue(()) },
            );
            found.unwrap().is_break()
        };
        equations.iter().filter(can_hold).count()
    }
    table("Search over tuples", "Problem | ms | against a recursion");
    let [ours, peer] = times(&equations()[..], [by_search, by_recursion]);
    println!("| operators between numbers | {} | {} |", figure(ours / 1e6), ratio(ours, peer));
}
