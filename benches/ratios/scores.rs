//! `scores!` against Heap's algorithm on the same formula, at a literal and at a run-time size.

use std::hint::black_box;

use perm_runtime::prelude::*;
use permutohedron::heap_recursive;

use crate::harness::{factorial, figure, numbers, on_tuned_backends, race, ratio, table};

const N: usize = 11;

/// Prints one row. `$ask` is the question, and `$scalar` how the peer answers it for one more score.
macro_rules! contest {
    ($name:literal, [$($table:ident $([$axis:tt])+),*]: $type:ty, $n:ident, |$p:ident| { $($formula:tt)* },
     |$all:ident| $ask:expr, $result:ident: $answer:ty = $start:expr, |$score:ident| $scalar:expr) => {{
        #[inline(never)]
        fn literal($($table: &[Vec<$type>]),*) -> $answer {
            let $n = black_box(N);
            let $all = scores!(11, tables = [$($table $([$axis])+),*], |$p| { $($formula)* });
            $ask
        }
        #[inline(never)]
        fn run_time($($table: &[Vec<$type>]),*) -> $answer {
            let $n = black_box(N);
            let $all = scores!($n, tables = [$($table $([$axis])+),*], |$p| { $($formula)* });
            $ask
        }
        #[inline(never)]
        fn heap($($table: &[Vec<$type>]),*) -> $answer {
            let mut $result = $start;
            heap_recursive(&mut std::array::from_fn::<_, N, _>(|item| item), #[inline(always)] |row| {
                let ($p, $n): (&[usize; N], _) = (row.first_chunk().unwrap(), N);
                let $score: $type = { $($formula)* };
                $scalar;
            });
            $result
        }
        let expected = literal($(&$table),*);
        let mut runs = [literal, run_time, heap].map(|run: fn($(contest!(@type $table $type)),*) -> $answer| {
            $(let $table = &$table;)*
            move || assert_eq!(run($(black_box($table)),*), expected)
        });
        let [literal, run_time, heap] = race(runs.each_mut().map(|run| run as _));
        let each = |time: f64| figure(time / factorial(N) as f64);
        println!("| {} | {} | {} | {} | {} |", $name, each(heap), each(literal), ratio(literal, heap), ratio(run_time, heap));
    }};
    (@type $table:ident $type:ty) => { &[Vec<$type>] };
}

fn integers(rows: usize, columns: usize, seed: usize) -> Vec<Vec<u32>> {
    (0..rows).map(|row| numbers(columns, 99, 100 * seed + row)).collect()
}

fn reals(seed: usize) -> Vec<Vec<f64>> {
    integers(N + 1, N + 1, seed)
        .into_iter()
        .map(|row| row.into_iter().map(|entry| f64::from(entry).sqrt()).collect())
        .collect()
}

macro_rules! tour {
    ($name:literal, $d:ident: $type:ty) => {
        contest!($name, [$d[item][item]]: $type, n, |p| {
            let mut length = $d[n][p[0]];
            for i in 1..n {
                length += $d[p[i - 1]][p[i]];
            }
            length + $d[p[n - 1]][n]
        }, |all| all.min().unwrap().0, best: $type = <$type>::MAX, |length| if length < best { best = length })
    };
}

pub fn scores() {
    on_tuned_backends(|backend| {
        table(
            &format!("`scores!` on 11 items, {backend}"),
            "Formula | `heap_recursive`, ns a row | `scores!`, ns a row | literal size | run-time size",
        );
        let (d, real) = (integers(N + 1, N + 1, 1), reals(2));
        tour!("tour, `u32`", d: u32);
        tour!("tour, `f64`", real: f64);
        let time = integers(N, 5, 3);
        contest!("flow shop, 5 machines", [time[item][_]]: u32, _n, |p| {
            let mut done = [0; 5];
            for &job in p {
                let mut ready = 0;
                for machine in 0..5 {
                    ready = done[machine].max(ready) + time[job][machine];
                    done[machine] = ready;
                }
            }
            done[4]
        }, |all| all.min().unwrap().0, best: u32 = u32::MAX, |end| best = best.min(end));
        let flow = integers(N, N, 4);
        contest!("quadratic assignment", [flow[_][_], d[item][item]]: u32, n, |p| {
            let mut cost = 0;
            for i in 1..n {
                for j in 0..i {
                    cost += flow[i][j] * d[p[i]][p[j]];
                }
            }
            cost
        }, |all| all.min().unwrap().0, best: u32 = u32::MAX, |cost| best = best.min(cost));
        let other = reals(5);
        contest!("Mantel statistic, `f64`", [other[_][_], real[item][item]]: f64, n, |p| {
            let mut sum = 0.0;
            for i in 1..n {
                for j in 0..i {
                    sum += other[i][j] * real[p[i]][p[j]];
                }
            }
            sum
        }, |all| all.count_at_least(2500.0), count: u128 = 0, |sum| count += u128::from(sum >= 2500.0));
    });
}
