//! Five everyday programs, each a method that reads its sizes and prints, in every form of the library.

use std::{hint::black_box, io::Write};

use itertools::Itertools;
use perm_runtime::prelude::*;
use permutohedron::heap_recursive;

use crate::everyday::times;
use crate::harness::{numbers, ratio, table};

struct Job {
    time: u32,
    due: u32,
    fine: u32,
}

/// Each program uses some of it.
#[derive(Default)]
struct Office {
    cost: Vec<Vec<u32>>,
    km: Vec<Vec<f64>>,
    jobs: Vec<Job>,
    ranks: Vec<usize>,
    shortest: f64,
    route: Vec<usize>,
    best: u32,
    count: u128,
    counts: Vec<u128>,
    log: Vec<u8>,
}

impl Office {
    fn read(input: &[Vec<u32>]) -> Self {
        Self {
            cost: input.to_vec(),
            km: input.iter().map(|row| row.iter().map(|&m| f64::from(m) / 8.0).collect()).collect(),
            jobs: input
                .iter()
                .map(|row| Job { time: row[0] % 50, due: row[1] % 200, fine: row[2] })
                .collect(),
            ranks: (0..input.len()).sorted_by_key(|&at| input[0][at]).collect(),
            shortest: f64::INFINITY,
            best: u32::MAX,
            counts: vec![0; input.len().pow(2)],
            ..Self::default()
        }
    }

    fn friction(&self, seats: &[usize]) -> u32 {
        let mut friction = 0;
        for i in 1..seats.len() {
            friction += self.cost[seats[i - 1]][seats[i]];
        }
        friction
    }

    fn print(&self) -> String {
        black_box(&self.log);
        format!(
            "{} {} {} {} {:?}",
            self.shortest,
            self.route.len(),
            self.best,
            self.count,
            self.counts
        )
    }
}

/// A whole program, around the body of its method.
macro_rules! form {
    ($s:ident, $n:ident, $run:expr) => {
        |input| {
            #[inline(never)]
            fn method($s: &mut Office) {
                let $n = $s.cost.len();
                $run;
            }
            let mut office = Office::read(input);
            method(black_box(&mut office));
            office.print()
        }
    };
}

/// A score, what a loop does with it, and the same asked of `scores!`.
macro_rules! program {
    ($name:literal, |$s:ident, $n:ident, $p:ident| let $score:ident = $formula:expr, $keep:expr, |$all:ident| $ask:expr) => {{
        let input: Vec<_> = (0..black_box(10)).map(|row| numbers(10, 1000, row)).collect();
        let [itertools, heap, for_loop, for_each, fused, scored] = times(
            &input[..],
            [
                form!(
                    $s,
                    $n,
                    for row in (0..$n).permutations($n) {
                        let $p = &row[..];
                        let $score = $formula;
                        $keep
                    }
                ),
                form!(
                    $s,
                    $n,
                    heap_recursive(
                        &mut (0..$n).collect_vec(),
                        #[inline(always)]
                        |row: &mut [usize]| {
                            let $p = &*row;
                            let $score = $formula;
                            $keep
                        }
                    )
                ),
                form!(
                    $s,
                    $n,
                    for row in (0..$n).pool().permutations($n) {
                        let $p = &row[..];
                        let $score = $formula;
                        $keep
                    }
                ),
                form!(
                    $s,
                    $n,
                    (0..$n).pool().permutations($n).for_each(|row| {
                        let $p = &row[..];
                        let $score = $formula;
                        $keep
                    })
                ),
                form!(
                    $s,
                    $n,
                    perms!($n, |$p| {
                        let $score = $formula;
                        $keep
                    })
                ),
                form!($s, $n, {
                    let $all = scores!($n, |$p| $formula);
                    $ask
                }),
            ],
        );
        let pair = |ours| format!("{}, {}", ratio(ours, itertools), ratio(ours, heap));
        println!("| {} | {} |", $name, [for_loop, for_each, fused, scored].map(pair).join(" | "));
    }};
}

pub fn in_methods() {
    table(
        "Five programs on 10 items, each against itertools and then Heap's algorithm",
        "Program | `pool()`, `for` | `pool()`, `for_each` | `perms!` | `scores!`",
    );
    program!("fines for late jobs",
        |s, n, p| let paid = {
            let (mut now, mut paid) = (0, 0);
            for &j in p {
                now += s.jobs[j].time;
                if now > s.jobs[j].due { paid += s.jobs[j].fine; }
            }
            paid
        },
        s.best = s.best.min(paid),
        |all| s.best = all.min().unwrap().0
    );
    program!("a route in `f64`, printing each record",
        |s, n, p| let km = {
            let mut km = 0.0;
            for i in 1..n { km += s.km[p[i - 1]][p[i]]; }
            km
        },
        if km < s.shortest {
            s.shortest = km;
            s.route = p.to_vec();
            writeln!(s.log, "{km:.1} km by {p:?}").unwrap();
        },
        |all| (s.shortest, s.route) = all.min().unwrap()
    );
    program!("the distribution of a distance between ranks",
        |s, n, p| let distance = (0..n).map(|i| p[i].abs_diff(s.ranks[i])).sum::<usize>(),
        s.counts[distance] += 1,
        |all| all.histogram().into_iter().for_each(|(distance, rows)| s.counts[distance] = rows)
    );
    program!("rotas within a budget",
        |s, n, p| let total = p.iter().enumerate().map(|(day, &who)| s.cost[day][who]).sum::<u32>(),
        if total <= 4000 { s.count += 1 },
        |all| s.count = all.count_at_most(4000)
    );
    program!("seating, by a method that takes the whole row",
        |s, n, p| let friction = s.friction(p),
        if friction < s.best { s.best = friction },
        |all| s.best = all.min().unwrap().0
    );
}
