//! Measures the constants of the cost model of `scores!`.
//!
//! Each is the difference in time between two runs, over the difference in one kind of work.

use std::hint::black_box;

use perm_runtime::__private::{Overrides, listing, with_overrides};
use perm_runtime::prelude::*;
use perm_runtime::scores::{Formula, Scores};

use crate::harness::{factorial, figure, numbers, on_tuned_backends, race, table};

/// The time of a question with a given split, and the work that its program does.
struct Measured {
    nanoseconds: f64,
    planning_nanoseconds: f64,
    instructions: f64,
    gathers: f64,
    batch_len: f64,
}

fn measure<F: Formula<Score = u32>>(scores: Scores<F>, suffix_len: usize) -> Measured {
    /// The accumulator holds so many vectors.
    const VECTORS: f64 = 10.0;
    let overrides = Overrides { suffix_len: Some(suffix_len), ..Overrides::IN_LANES };
    let scores = with_overrides(scores, overrides);
    let listing = listing(&scores);
    let (_, program) = listing.split_once("the lane program:").expect("it runs in lanes");
    let lines = |start: &str| program.lines().filter(|line| line.starts_with(start)).count() as f64;
    let plan = scores.plan().to_string();
    let lanes: f64 = plan.split(' ').next().and_then(|lanes| lanes.parse().ok()).expect("a number");
    let [nanoseconds, planning_nanoseconds] =
        race([&mut || _ = black_box(scores.min()), &mut || _ = black_box(scores.plan())]);
    Measured {
        nanoseconds: nanoseconds - planning_nanoseconds,
        planning_nanoseconds,
        instructions: lines("    "),
        gathers: lines("r"),
        batch_len: lanes * VECTORS,
    }
}

fn report(constant: &str, nanoseconds: f64) {
    println!("| `{constant}` | {} |", figure(nanoseconds));
}

pub fn costs() {
    on_tuned_backends(|backend| {
        table(&format!("The cost model, {backend}"), "Constant | ns");
        of_instructions();
        of_prefixes();
        of_running_values();
        of_the_closure();
    });
}

fn of_instructions() {
    let x = &numbers(11, 20, 1);
    let chain = |turns: usize| {
        scores!(11, move |p| (0..turns)
            .fold(x[p[0]] + x[p[8]], |t, turn| (t + x[p[10]]).min(x[p[9]] + 9 * turn as u32 + 20)))
    };
    let runs = |it: &Measured| (factorial(11) / factorial(5)) as f64 / it.batch_len;
    let [short, long] = [2, 10].map(|turns| measure(chain(turns), 5));
    let instructions = (long.instructions - short.instructions) * runs(&long);
    report("RUN_INSTRUCTION", (long.nanoseconds - short.nanoseconds) / instructions);

    let deeper = measure(chain(10), 6);
    let written = deeper.instructions - long.instructions;
    report(
        "WRITE_INSTRUCTION",
        (deeper.planning_nanoseconds - long.planning_nanoseconds) / written,
    );

    let sum = |divides: bool| {
        scores!(10, move |p| {
            let a = x[p[0]] * 9 + x[p[5]] + x[p[7]];
            let b = x[p[6]] + x[p[8]] + x[p[9]] + 1;
            if divides { a / b } else { a * b }
        })
    };
    let [product, quotient] = [false, true].map(|divides| measure(sum(divides), 5));
    report("SCALAR_LANE", (quotient.nanoseconds - product.nanoseconds) / factorial(10) as f64);
}

fn of_running_values() {
    let x = &numbers(11, 20, 1);
    let list = &numbers(80, 1000, 2);
    let rows = factorial(11) as f64;
    let sum = measure(scores!(11, |p| x[p[0]] + x[p[8]] + x[p[9]] + x[p[10]]), 5);
    let cell = scores!(11, |p| list[(x[p[0]] + x[p[8]] + x[p[9]] + x[p[10]]) as usize + p[7]]);
    report("LOOKUP_LANE", (measure(cell, 5).nanoseconds - sum.nanoseconds) / rows);
    let y: &Vec<f64> = &x.iter().map(|&it| f64::from(it) / 20.0).collect();
    let root = scores!(11, |p| u32::from((y[p[7]] + y[p[8]] + y[p[9]] + y[p[10]]).sqrt() < 1.0));
    let power = scores!(11, |p| u32::from((y[p[7]] + y[p[8]] + y[p[9]] + y[p[10]]).exp() < 1.0));
    let (root, power) = (measure(root, 4), measure(power, 4));
    report("CALL_LANE", (power.nanoseconds - root.nanoseconds) / rows);
}

fn of_prefixes() {
    let x = &numbers(24, 20, 2);
    let places = |tables: usize| {
        scores!(11, move |p| (0..tables).map(|i| x[p[i] + i] * x[p[10] + i]).sum::<u32>())
    };
    let [few, many] = [2, 6].map(|tables| measure(places(tables), 3));
    let prefixes = (factorial(11) / factorial(3)) as f64;
    let gathers = (many.gathers - few.gathers) * prefixes;
    report("GATHER_LANE_PERMUTATIONS", (many.nanoseconds - few.nanoseconds) / gathers);

    let digits = |width: usize, tables: usize| {
        let sums = scores!(tuples(2, width), move |t| (0..tables)
            .map(|i| x[t[width - 1 - i] + i])
            .sum::<u32>());
        sums.range(..1 << 20)
    };
    let prefixes = f64::from(1 << 20);
    let [few, many, wide] =
        [(20, 2), (20, 18), (60, 2)].map(|(width, tables)| measure(digits(width, tables), 0));
    let gather = (many.nanoseconds - few.nanoseconds) / (many.gathers - few.gathers) / prefixes;
    let copy = (wide.nanoseconds - few.nanoseconds) / 40.0 / prefixes;
    report("GATHER_LANE", gather);
    report("COPY_ITEM", copy);
    report("START_PREFIX", few.nanoseconds / prefixes - 20.0 * copy - few.gathers * gather);
}

fn of_the_closure() {
    let x = &numbers(10, 1000, 3);
    let indirect = scores!(9, |p| (0..9).map(|i| x[p[p[i]]] * i as u32).sum::<u32>());
    let first = scores!(7, |p| p[0]);
    let sums = scores!(10, |p| (0..10).map(|i| x[p[i]] * i as u32).sum::<u32>());
    let sums = with_overrides(sums, Overrides::IN_LANES);
    let hits = factorial(10) / 100;
    let bound = sums.lowest(hits)[hits - 1].0;
    let [closure, planning, none, some] = race([
        &mut || _ = black_box(indirect.min()),
        &mut || _ = black_box(first.plan()),
        &mut || sums.for_each_at_most(0, |_, row| _ = black_box(row)),
        &mut || sums.for_each_at_most(bound, |_, row| _ = black_box(row)),
    ]);
    report("CLOSURE_PER_ITEM", closure / (9 * factorial(9)) as f64);
    report("QUICKEST_PLANNING", planning);
    report("TIME_OF_HIT", (some - none) / hits as f64);
}
