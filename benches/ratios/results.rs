//! The fused loops with their results kept in different places, against plain loops on the same text.

use std::{hint::black_box, io::Write};

use perm_runtime::prelude::*;
use permutohedron::heap_recursive;

use crate::harness::{factorial, figure, numbers, race, ratio, table};

const CITIES: usize = 10;

#[derive(Clone, Debug, PartialEq)]
struct Planner {
    d: Vec<Vec<u32>>,
    best: u32,
    order: Vec<usize>,
    counts: Vec<u64>,
}

macro_rules! heap {
    ($n:expr, |$p:ident| $body:expr) => {
        heap_recursive(
            &mut (0..$n).collect::<Vec<_>>(),
            #[inline(always)]
            |$p: &mut [usize]| {
                let $p = &*$p;
                $body
            },
        )
    };
}

/// The same text twice: `each!` is `perms!` in one, and Heap's algorithm in the other.
macro_rules! both {
    (|$planner:ident| $($body:tt)*) => {
        [
            |$planner| { use perm_runtime::perms as each; $($body)* },
            |$planner| { use heap as each; $($body)* },
        ]
    };
}

fn report(name: &str, rows: usize, programs: [fn(&mut Planner); 2]) {
    let d = (0..CITIES).map(|city| numbers(CITIES, 1000, city)).collect();
    let fresh = Planner { d, best: u32::MAX, order: vec![], counts: vec![0; CITIES * 1000] };
    let outcome = |program: fn(&mut Planner)| {
        let mut planner = fresh.clone();
        black_box(program)(black_box(&mut planner));
        (planner.best, planner.order.len(), planner.counts)
    };
    assert_eq!(outcome(programs[0]), outcome(programs[1]));
    let mut runs = programs.map(|program| move || drop(black_box(outcome(program))));
    let [ours, peer] = race(runs.each_mut().map(|run| run as _));
    println!("| {name} | {} | {} |", figure(ours / rows as f64), ratio(ours, peer));
}

pub fn wherever_kept() {
    table(
        "A tour of 10 at a run-time size, by where it keeps its results",
        "Results | ns a row | against `heap_recursive`",
    );
    let tours = factorial(CITIES);
    report(
        "a field",
        tours,
        both!(|s| let n = s.d.len();
            each!(n, |p| s.best = s.best.min(p.windows(2).map(|w| s.d[w[0]][w[1]]).sum::<u32>() + s.d[p[n - 1]][p[0]]))
        ),
    );
    report(
        "a `&mut` parameter",
        tours,
        both!(|s|
            #[inline(never)]
            fn shorten(d: &[Vec<u32>], best: &mut u32) {
                let n = d.len();
                each!(n, |p| *best = (*best).min(p.windows(2).map(|w| d[w[0]][w[1]]).sum::<u32>() + d[p[n - 1]][p[0]]));
            }
            shorten(&s.d, &mut s.best)
        ),
    );
    report(
        "a variable of an enclosing closure",
        tours,
        both!(|s|
            let (d, n, mut best) = (&s.d, s.d.len(), u32::MAX);
            black_box::<&mut dyn FnMut()>(&mut || {
                each!(n, |p| best = best.min(p.windows(2).map(|w| d[w[0]][w[1]]).sum::<u32>() + d[p[n - 1]][p[0]]));
            })();
            s.best = best
        ),
    );
    report(
        "a local that is printed before and after",
        tours,
        both!(|s|
            let (d, n, mut best, mut out) = (&s.d, s.d.len(), u32::MAX, Vec::new());
            writeln!(out, "{best}").unwrap();
            each!(n, |p| best = best.min(p.windows(2).map(|w| d[w[0]][w[1]]).sum::<u32>() + d[p[n - 1]][p[0]]));
            writeln!(black_box(out), "{best}").unwrap();
            s.best = best
        ),
    );
    report(
        "a field, and the row by `to_vec`",
        tours,
        both!(|s| let n = s.d.len();
            each!(n, |p| {
                let length = p.windows(2).map(|w| s.d[w[0]][w[1]]).sum::<u32>() + s.d[p[n - 1]][p[0]];
                if length < s.best {
                    s.best = length;
                    s.order = p.to_vec();
                }
            })
        ),
    );
    report(
        "a cell of a `Vec`",
        tours,
        both!(|s| let n = s.d.len();
            each!(n, |p| {
                let length = p.windows(2).map(|w| s.d[w[0]][w[1]]).sum::<u32>() + s.d[p[n - 1]][p[0]];
                s.counts[length as usize] += 1;
            })
        ),
    );
    report("`search!`, a field", tours, [search_to_field, heap_to_field]);

    table(
        "The shortest path through five points, with the result in a field",
        "Macro | ns a row | against a local",
    );
    macro_rules! nested {
        ($($each:ident: $points:literal, $rows:literal;)*) => {$({
            #[inline(never)]
            fn to_field(d: &[Vec<u32>], s: &mut Planner) {
                $each!(5, black_box($points), |[a, b, c, e, f]| s.best = s.best.min(d[a][b] + d[b][c] + d[c][e] + d[e][f]));
            }
            #[inline(never)]
            fn to_local(d: &[Vec<u32>]) -> u32 {
                let mut best = u32::MAX;
                $each!(5, black_box($points), |[a, b, c, e, f]| best = best.min(d[a][b] + d[b][c] + d[c][e] + d[e][f]));
                best
            }
            let d: Vec<_> = (0..40).map(|point| numbers(40, 1000, point)).collect();
            let mut s = Planner { d: vec![], best: u32::MAX, order: vec![], counts: vec![] };
            let [field, local] = race([&mut || to_field(&d, black_box(&mut s)), &mut || _ = black_box(to_local(&d))]);
            assert_eq!(s.best, to_local(&d));
            println!("| `{}!` of {} | {} | {} |", stringify!($each), $points, figure(field / $rows), ratio(field, local));
        })*};
    }
    nested! {
        combinations: 40, 658_008.0;
        multicombinations: 40, 1_086_008.0;
        tuples: 16, 1_048_576.0;
    }
}

fn heap_to_field(s: &mut Planner) {
    heap!(s.d.len(), |p| s.best = s.best.min(p.windows(2).map(|leg| s.d[leg[0]][leg[1]]).sum()));
}

fn search_to_field(s: &mut Planner) {
    search!(
        10,
        (0, 0),
        |&(length, here), depth, city| Some((
            if depth == 0 { 0 } else { length + s.d[here][city] },
            city
        )),
        |&(length, _), _| s.best = s.best.min(length)
    );
}
