// What the generated closures of the fused loops can name.

use itertools::Itertools;
use perm_runtime::prelude::*;
use std::cell::Cell;
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn plain(
    rows: impl Iterator<Item = Vec<usize>>,
    mut visit: impl FnMut(&[usize]) -> Option<()>,
) -> Option<()> {
    for row in rows {
        visit(&row)?;
    }
    Some(())
}

/// Depends on the order of its calls.
fn mix(so_far: usize, value: usize) -> usize {
    (so_far * 31 + value % 1009 + 1) % 1_000_003
}

fn effect(log: &Cell<usize>, value: usize) -> usize {
    log.set(mix(log.get(), value));
    value
}

struct Config {
    n: usize,
    other: usize,
}

impl Config {
    fn shrink(&mut self) {
        self.n = 2;
    }
}

#[derive(Debug, Default, PartialEq)]
struct Tally {
    least: usize,
    most: usize,
    cells: Vec<usize>,
    row: Vec<usize>,
    text: String,
}

impl Tally {
    fn new() -> Self {
        Self { least: 900, cells: vec![0; 8], ..Self::default() }
    }

    fn record(&mut self, score: usize) {
        self.most = score;
        self.row.push(self.least);
    }
}

/// A second way to a tally, which counts its uses.
#[derive(Debug, PartialEq)]
struct Guarded(Tally, usize);

impl std::ops::Deref for Guarded {
    type Target = Tally;

    fn deref(&self) -> &Tally {
        &self.0
    }
}

impl std::ops::DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut Tally {
        self.1 += 1;
        &mut self.0
    }
}

/// A list whose `len` has an effect.
struct Counted<'a>(&'a Cell<usize>, usize);

impl Counted<'_> {
    fn len(&self) -> usize {
        effect(self.0, self.1)
    }
}

/// Its operators and its `cmp` disagree about zeros and NaNs.
#[derive(PartialEq, PartialOrd)]
struct Total(f64);

const ONE: usize = 1;

const FLOATS: [f64; 4] = [0.0, -0.0, f64::NAN, -f64::NAN];

impl Eq for Total {}

impl Ord for Total {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

macro_rules! raise {
    ($a:expr, $b:expr) => {
        if $b > $a { $a = $b }
    };
}

macro_rules! twice {
    ($value:expr) => {
        $value * 2
    };
}

macro_rules! leave_if {
    ($condition:expr) => {
        if $condition { return Some(()) }
    };
}

macro_rules! ticket {
    () => {{
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        NEXT.fetch_add(1, Relaxed)
    }};
}
