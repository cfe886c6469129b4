//! Structs, maps and tuple scores in `scores!`, against Heap's algorithm with the same closure.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hint::black_box;

use perm_runtime::prelude::*;

use crate::harness::{numbers, table};
use crate::idioms::{identity, keep_least, report};
use crate::scores::heap;

const N: usize = 10;

/// Races for the least score of all orders. No score is above `$worst`.
macro_rules! least {
    ($name:literal, $worst:expr, |$row:ident| $body:expr) => {{
        let n: usize = black_box(N);
        let plain = identity(
            #[inline(always)]
            |$row| $body,
        );
        report(
            $name,
            || scores!(n, |$row| $body).min().expect("there are rows").0,
            || heap((0..n).collect::<Vec<_>>(), $worst, plain, keep_least),
        )
    }};
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Tool(u32);

struct Job {
    time: u32,
    due: u32,
    client: String,
    tools: Vec<Tool>,
}

struct Van<'a> {
    km: &'a [Vec<u32>],
    at: usize,
    load: u32,
    driven: u32,
}

#[traced]
impl Van<'_> {
    fn visit(&mut self, stop: usize, weight: u32) {
        if self.load + weight > 60 {
            self.driven += self.km[self.at][0];
            (self.at, self.load) = (0, 0);
        }
        self.driven += self.km[self.at][stop];
        self.load += weight;
        self.at = stop;
    }
}

struct Outcome {
    late: u32,
    worst: u32,
}

#[traced]
fn outcome(order: &[usize], jobs: &[Job]) -> Outcome {
    let (mut clock, mut outcome) = (0, Outcome { late: 0, worst: 0 });
    for &j in order {
        clock += jobs[j].time;
        outcome.late += u32::from(clock > jobs[j].due);
        outcome.worst = outcome.worst.max(clock.saturating_sub(jobs[j].due));
    }
    outcome
}

pub fn data() {
    let [time, due] = [(30, 1), (120, 2)].map(|(end, seed)| numbers(N, end, seed));
    let job = |j: usize| Job {
        time: time[j] + 1,
        due: due[j],
        client: format!("client {}", j % 4),
        tools: numbers(1 + j % 3, 7, j).into_iter().map(Tool).collect(),
    };
    let jobs: &Vec<Job> = &(0..N).map(job).collect();
    let km: &Vec<Vec<u32>> = &(0..N).map(|seed| numbers(N, 100, seed)).collect();
    table("`scores!` with structs, maps and tuples, 10 items, AVX2", "Closure | Heap's, ms | gain");
    structs(jobs, km);
    collections(jobs);
}

fn structs(jobs: &[Job], km: &[Vec<u32>]) {
    least!("a tuple as the score", (u32::MAX, 0), |p| {
        let legs = p.windows(2).map(|w| km[w[0]][w[1]]).max().unwrap();
        (legs, p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>())
    });
    least!("a struct with a `&mut self` helper", u32::MAX, |p| {
        let mut van = Van { km, at: 0, load: 0, driven: 0 };
        for &stop in p {
            van.visit(stop, jobs[stop].time);
        }
        van.driven
    });
    least!("a struct as a result", u32::MAX, |p| {
        let found = outcome(p, jobs);
        20 * found.late + found.worst
    });
    least!("a local closure of the row", u32::MAX, |p| {
        let length = |part: &[usize]| part.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>();
        length(&p[..5]).max(length(&p[5..]))
    });
    let is_verbose = black_box(false);
    least!("a `println!` that no row comes to", u32::MAX, |p| {
        let (mut clock, mut late) = (0, 0);
        for &j in p {
            clock += jobs[j].time;
            if is_verbose {
                println!("{j} ends at {clock}");
            }
            late += clock.saturating_sub(jobs[j].due);
        }
        late
    });
}

fn collections(jobs: &[Job]) {
    least!("a `HashMap` of strings, with `insert`", u32::MAX, |p| {
        let (mut clock, mut ends) = (0, HashMap::new());
        for &j in p {
            clock += jobs[j].time;
            ends.insert(&jobs[j].client, clock);
        }
        ends.values().sum::<u32>()
    });
    least!("a `BTreeMap` with `entry`", u32::MAX, |p| {
        let mut loads = BTreeMap::new();
        for &j in &p[..6] {
            *loads.entry(jobs[j].client.as_str()).or_insert(0) += jobs[j].time;
        }
        *loads.values().max().unwrap()
    });
    least!("a set of newtypes, from a list that each item owns", u32::MAX, |p| {
        let (mut mounted, mut clock, mut sum) = (HashSet::new(), 0, 0);
        for &j in p {
            for &tool in &jobs[j].tools {
                if mounted.insert(tool) {
                    clock += 5;
                }
            }
            clock += jobs[j].time;
            sum += clock;
        }
        sum
    });
    let (start, goal) = (&black_box(vec![0u32, 1, 2, 3]), &black_box(vec![2u32, 0, 3, 1]));
    least!("a clone of a captured `Vec`, and `==`", u32::MAX, |p| {
        let (mut tiles, mut cost) = (start.clone(), 0);
        for &j in p {
            tiles.swap(j % 4, j / 4);
            cost += if tiles == *goal { 0 } else { jobs[j].time };
        }
        cost
    });
}
