// What the generated formulas can name, and the comparison with a plain loop.

use itertools::Itertools;
use perm_runtime::scores::{Formula, Plan, Score, Scores};
use perm_runtime::{Backend, prelude::*};
use std::cmp::{max, min};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hint::black_box;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Colour {
    Red,
    Green,
    Blue,
}

struct Job<T> {
    time: T,
    due: T,
    name: String,
    colour: Colour,
    needs: Vec<usize>,
}

impl<T: Copy> Job<T> {
    fn cost(&self, is_late: bool) -> T {
        if is_late { self.due } else { self.time }
    }
}

struct Data<T> {
    x: Vec<T>,
    large: Vec<T>,
    d: Vec<Vec<T>>,
    /// Only below the diagonal.
    triangle: Vec<Vec<T>>,
    /// Only for different items.
    map: HashMap<(usize, usize), T>,
    sparse: Vec<Option<T>>,
    jobs: Vec<Job<T>>,
    edges: Vec<(usize, usize, T)>,
    wrapped: Vec<Wrapped<T>>,
}

/// Small numbers, zeros among them. `large` are those of `top` times as much.
fn data<T: Copy>(seed: u64, items: usize, width: usize, top: i64, of: fn(i64) -> T) -> Data<T> {
    let state = std::cell::Cell::new(seed);
    let below = |end: usize| {
        state.set(state.get().wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407));
        (state.get() >> 33) as usize % end
    };
    let number = || of(below(10) as i64);
    let list = |len: usize| (0..len).map(|_| number()).collect_vec();
    let job = |_| Job {
        time: number(),
        due: of(below(25) as i64),
        name: ["ab", "abc", "b", "cab"][below(4)].to_owned(),
        colour: [Colour::Red, Colour::Green, Colour::Blue][below(3)],
        needs: (0..below(3)).map(|_| below(items)).collect(),
    };
    Data {
        x: list(items.max(width)),
        large: (0..items).map(|_| of(below(10) as i64 * top)).collect(),
        d: (0..items.max(width)).map(|_| list(items.max(width))).collect(),
        triangle: (0..items).map(list).collect(),
        map: (0..items).permutations(2).map(|pair| ((pair[0], pair[1]), number())).collect(),
        sparse: (0..items).map(|_| (below(5) > 0).then(number)).collect(),
        jobs: (0..items).map(job).collect(),
        edges: (0..5).map(|_| (below(width), below(width), number())).collect(),
        wrapped: (0..items).map(|_| Wrapped(number())).collect(),
    }
}

#[derive(Clone, Copy)]
struct Wrapped<T>(T);

impl<T> std::ops::Deref for Wrapped<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> std::ops::DerefMut for Wrapped<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Score> std::ops::Add for Wrapped<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

fn road(item: usize) -> Result<usize, &'static str> {
    if item == 1 { Err("there is none") } else { Ok(item % 3) }
}

/// On so few rows, the closure alone would often be quicker.
fn in_lanes<F>(scores: Scores<F>) -> Scores<F> {
    use perm_runtime::__private::{Overrides, with_overrides};
    with_overrides(scores, Overrides::IN_LANES)
}

#[derive(Clone, Copy)]
struct Tickets(usize);

impl Tickets {
    fn next(&mut self) -> usize {
        self.0 += 1;
        self.0 % 3
    }
}

#[derive(Clone, Copy)]
struct Pair<T> {
    first: T,
    second: T,
}

struct Walk<'a> {
    steps: &'a [usize],
    at: usize,
    length: usize,
    seen: Vec<usize>,
}

#[traced]
impl<'a> Walk<'a> {
    fn new(steps: &'a [usize]) -> Self {
        Self { steps, at: 0, length: 0, seen: Vec::new() }
    }

    fn go(&mut self, to: usize) -> usize {
        self.length += self.steps[self.at % 3] + to % 2;
        if to > self.at {
            self.seen.push(to);
        }
        self.at = to;
        self.length
    }

    fn score(&self) -> usize {
        self.length + self.seen.len() + self.steps[self.at % 3]
    }
}

/// Its clones differ from it.
struct Growing {
    size: usize,
}

impl Clone for Growing {
    fn clone(&self) -> Self {
        Self { size: self.size + 1 }
    }
}

/// Two are equal, and in no order, if their halves are.
#[derive(Clone, Copy, Eq)]
struct Half(usize);

impl PartialEq for Half {
    fn eq(&self, other: &Self) -> bool {
        self.0 / 2 == other.0 / 2
    }
}

impl PartialOrd for Half {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Half {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (other.0 / 2).cmp(&(self.0 / 2))
    }
}

const STEPS: &[usize] = &[2, 0, 1];

fn mixed(a: usize, b: usize) -> usize {
    (a * 7 + b * 3) % 5
}

fn whole(row: &[usize]) -> usize {
    row.iter().fold(0, |state, item| (state * 3 + item) % 11)
}

macro_rules! twice {
    ($value:expr) => {
        $value + $value
    };
}

macro_rules! grouped {
    ($value:expr) => {
        $value * $value
    };
}

macro_rules! bump {
    ($variable:ident) => {
        $variable += $variable
    };
}

macro_rules! two {
    () => {
        2
    };
}

const TWO: usize = 2;

type Scored<T> = (T, Vec<usize>);

/// The questions, so that the checks are compiled once for each type.
trait Questions<T> {
    fn plan(&self) -> Plan;
    fn best(&self, is_high: bool, rows: usize) -> Vec<Scored<T>>;
    fn count(&self, is_high: bool, bound: T) -> u128;
    fn visit(&self, bound: T) -> Vec<Scored<T>>;
}

impl<F: Formula + Sync> Questions<F::Score> for Scores<F> {
    fn plan(&self) -> Plan {
        self.plan()
    }

    fn best(&self, is_high: bool, rows: usize) -> Vec<Scored<F::Score>> {
        if is_high { self.parallel().highest(rows) } else { self.lowest(rows) }
    }

    fn count(&self, is_high: bool, bound: F::Score) -> u128 {
        if is_high { self.count_at_least(bound) } else { self.count_at_most(bound) }
    }

    fn visit(&self, bound: F::Score) -> Vec<Scored<F::Score>> {
        let mut rows = Vec::new();
        self.for_each_at_most(bound, |score, row| rows.push((score, row.to_vec())));
        rows
    }
}

fn check<T: Score>(
    ours: &dyn Questions<T>,
    histogram: Option<&dyn Fn() -> Vec<(T, u128)>>,
    rows: Vec<Vec<usize>>,
    plain: &dyn Fn(&[usize]) -> Option<T>,
) -> &'static str {
    let scored = |row: Vec<usize>| Some((plain(&row).filter(|score| score == score)?, row));
    let Some(all) = caught(|| rows.into_iter().filter_map(scored).collect_vec()) else {
        assert!(caught(|| ours.best(false, 1)).is_none(), "only the plain loop panics");
        return "both panic";
    };
    let rising = all.iter().sorted_by(|a, b| a.0.partial_cmp(&b.0).unwrap()).collect_vec();
    let falling = all.iter().sorted_by(|a, b| b.0.partial_cmp(&a.0).unwrap()).collect_vec();
    for backend in Backend::ALL.iter().filter(|&&backend| backend != Backend::Sse42 && backend.activate().is_ok()) {
        let same = |what: &str, ours: &dyn std::fmt::Debug, theirs: &dyn std::fmt::Debug| {
            assert_eq!(format!("{ours:?}"), format!("{theirs:?}"), "{what} on {backend}");
        };
        for (is_high, sorted) in [(false, &rising), (true, &falling)] {
            for rows in [1, 20] {
                same("the best", &ours.best(is_high, rows), &&sorted[..rows.min(all.len())]);
            }
            for &&(bound, _) in sorted.first().into_iter().chain(sorted.get(all.len() / 2)).chain(sorted.last()) {
                let count = all.iter().filter(|row| if is_high { row.0 >= bound } else { row.0 <= bound }).count();
                same("the count", &ours.count(is_high, bound), &count);
            }
        }
        if let Some(&&(bound, _)) = rising.get(all.len() / 40) {
            assert!(ours.visit(bound).iter().eq(all.iter().filter(|row| row.0 <= bound)), "the visit on {backend}");
        }
        if let Some(histogram) = histogram {
            let counts = rising.iter().map(|row| row.0).dedup_with_count().map(|(count, score)| (score, count));
            same("the histogram", &histogram(), &counts.collect_vec());
        }
    }
    let plan = ours.plan();
    let text = plan.to_string();
    // Every formula here is a function of the row, so these are faults of the library's.
    assert!(!text.contains("disagrees with it") && !text.contains("a fault of"), "{text}");
    if plan.is_in_lanes() { "in lanes" } else { text.leak() }
}

#[perm_runtime::traced]
pub fn path<T: Copy + std::iter::Sum>(route: &[usize], distances: &[Vec<T>]) -> T {
    route.windows(2).map(|w| distances[w[0]][w[1]]).sum()
}

#[perm_runtime::traced]
pub fn first_above<T: Copy + PartialOrd>(row: &[usize], values: &[T], bound: T) -> Option<usize> {
    for item in row {
        if values[*item] > bound {
            return Some(*item);
        }
    }
    None
}

#[perm_runtime::traced]
pub fn deposit<T: std::ops::AddAssign>(slots: &mut [T], item: usize, amount: T) {
    slots[item % slots.len()] += amount;
}
