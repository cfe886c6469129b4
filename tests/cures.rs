//! Each cure that a plan names brings a closure into the lanes, with the same answer.
#![allow(
    clippy::all,
    non_upper_case_globals,
    unsafe_code,
    reason = "the text is a user's, and is odd on purpose"
)]

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use perm_runtime::prelude::*;

const X: [usize; 7] = [3, 9, 4, 1, 7, 12, 5];
const OBSTACLES: &str = include_str!("../perm-runtime/src/scores/trace/obstacles.rs");
const THIS_FILE: &str = include_str!("cures.rs");

/// Each row has the name of a cause or of a test, the start of the cure, a closure that needs it, and one that has it.
macro_rules! cures {
    ($($name:ident, $cure:literal, $ill:expr, $well:expr;)*) => {$(
        #[test]
        #[allow(non_snake_case)]
        fn $name() {
            let (ill, well) = ($ill, $well);
            assert!(ill.plan().to_string().contains(concat!(": ", $cure)), "{}", ill.plan());
            assert!(well.plan().is_in_lanes(), "{}", well.plan());
            assert_eq!(ill.max(), well.max());
        }
    )*};
}

#[test]
fn each_cause_has_a_row() {
    let (_, table) = OBSTACLES.split_once("\ncauses! {\n").unwrap();
    let rows = table
        .lines()
        .take_while(|&line| line != "}")
        .filter_map(|line| line.trim().split_once(": \""));
    let causes: Vec<&str> = rows.map(|(cause, _)| cause).collect();
    assert!(causes.len() > 30);
    for cause in causes {
        assert!(THIS_FILE.contains(&format!("\n    {cause}, \"")), "{cause}");
    }
}

macro_rules! bump {
    ($sum:ident, $by:expr) => {
        $sum += $by
    };
}

fn ends(p: &[usize]) -> usize {
    p[0] * p[6]
}

#[traced]
fn marked_ends(p: &[usize]) -> usize {
    p[0] * p[6]
}

#[traced]
fn twice(p: &[usize]) -> usize {
    p[p[0]]
}

#[traced]
fn of_anything(p: &[usize], by: impl Into<usize>) -> usize {
    p[0] * p[6] * by.into()
}

#[traced]
fn of_number(p: &[usize], by: u8) -> usize {
    p[0] * p[6] * usize::from(by)
}

fn note(_: usize) {}

fn unchecked(j: usize) -> usize {
    // SAFETY: the index is less than 7.
    unsafe { *X.get_unchecked(j % 7) }
}

fn ticket(j: usize) -> usize {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    j + CALLS.fetch_add(1, Relaxed) % 2
}

fn checked(j: usize) -> Result<usize, ()> {
    Ok(j + 1)
}

struct Tour;

#[traced]
impl Tour {
    fn ends(p: &[usize]) -> usize {
        p[0] * p[6]
    }
}

struct Tally {
    sum: usize,
}

struct Loud {
    sum: usize,
}

impl Drop for Loud {
    fn drop(&mut self) {}
}

trait Shadow {
    fn sort(self) -> usize;
}

impl Shadow for Vec<usize> {
    fn sort(self) -> usize {
        self[0]
    }
}

#[traced]
fn sort(list: Vec<usize>) -> usize {
    list[0]
}

trait Halved {
    fn count_ones(self) -> u32;
}

impl Halved for u32 {
    fn count_ones(self) -> u32 {
        u32::count_ones(self)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Id(usize);

type Fixed = BuildHasherDefault<DefaultHasher>;

const three: usize = 3;
const THREE: usize = 3;

cures! {
    NoClosure, "write the closure there",
        scores!(7, Box::new(|p: &[usize]| p[0])), scores!(7, |p| p[0]);
    UnknownSyntax, "move it out",
        // SAFETY: The items are below 7, which is the length of `X`.
        scores!(7, |p| unsafe { *X.get_unchecked(p[0]) }), scores!(7, |p| unchecked(p[0]));
    Macro, "write its code out",
        scores!(7, |p| { let mut sum = 0; bump!(sum, p[0]); sum }), scores!(7, |p| { let mut sum = 0; sum += p[0]; sum });
    Item, "move it out",
        scores!(7, |p| { struct Own { sum: usize } Own { sum: p[0] }.sum }), scores!(7, |p| Tally { sum: p[0] }.sum);
    Effect, "take it out",
        scores!(7, |p| { note(p[0]); p[0] }), scores!(7, |p| { if p[1] + p[2] * p[3] == 34 { note(p[0]); } p[0] });
    HiddenAssignment, "assign in a statement",
        scores!(7, |p| { let (mut v, mut i) = ([0; 2], 0); v[{ i += p[0] % 2; i }] += p[1]; v[1] }),
        scores!(7, |p| { let (mut v, mut i) = ([0; 2], 0); i += p[0] % 2; v[i] += p[1]; v[1] });
    AmbiguousName, "name constants",
        scores!(7, |p| match p[0] { three => 9, _ => 1 }), scores!(7, |p| match p[0] { THREE => 9, _ => 1 });
    Signature, "give it a plain signature",
        scores!(7, |p| of_anything(p, 2u8)), scores!(7, |p| of_number(p, 2));
    Unsupported, "work on the numbers inside",
        scores!(7, |p| { let mut sum = std::num::Wrapping(0); for &j in &p[..5] { sum += j; } sum.0 }),
        scores!(7, |p| { let mut sum = 0usize; for &j in &p[..5] { sum = sum.wrapping_add(j); } sum });
    Shadowed, "use a concrete type",
        scores!(7, |p| { let list = p.to_vec(); let first = list.sort(); first }), scores!(7, |p| sort(p.to_vec()));
    OpenType, "give the variable a type",
        scores!(7, |p| { let mut bits = 0; let ones = bits.count_ones(); bits += p[0] as u32; bits + ones }),
        scores!(7, |p| { let mut bits: u32 = 0; let ones = bits.count_ones(); bits += p[0] as u32; bits + ones });
    Rounding, "put the powers",
        scores!(7, |p| p[..5].iter().map(|&j| j as f64).sum::<f64>().powf(2.0)),
        scores!(7, |p| p[..5].iter().map(|&j| j as f64).sum::<f64>().powi(2));
    TryOnOther, "write `.ok()?`",
        scores!(7, |p| p.iter().map(|&j| -> Result<usize, ()> { Ok(checked(j)? * 2) }).count() + p[0]),
        scores!(7, |p| p.iter().map(|&j| Some(checked(j).ok()? * 2)).count() + p[0]);
    UnknownPlace, "keep that in a variable",
        scores!(7, |p| { let mut all = [p[0], p[1], p[2]]; all[1..].reverse(); all[1] }),
        scores!(7, |p| { let mut rest = [p[1], p[2]]; rest.reverse(); rest[0] });
    Writes, "assign to the variable",
        scores!(7, |p| { let mut last = Some(p[0]); let old = last.replace(p[1]); old }),
        scores!(7, |p| { let mut last = Some(p[0]); let old = last; last = Some(p[1]); last?; old });
    OwnTraits, "keep the running values",
        scores!(7, |p| { let mut tally = Loud { sum: 0 }; tally.sum += p[0]; tally.sum }),
        scores!(7, |p| { let mut tally = Tally { sum: 0 }; tally.sum += p[0]; tally.sum });
    UnknownAdaptor, "write a loop",
        scores!(7, |p| p.iter().skip_while(|&&j| j > 2).count()),
        scores!(7, |p| p.iter().fold(0, |count, &j| if count > 0 || j <= 2 { count + 1 } else { 0 }));
    Comparator, "write `min_by_key`",
        scores!(7, |p| p[..4].iter().min_by(|a, b| X[**a].cmp(&(X[**b] + 0))).copied()),
        scores!(7, |p| p[..4].iter().min_by_key(|a| X[**a]).copied());
    CountsMasked, "write a loop with an `if`",
        scores!(7, |p| p.iter().filter(|&&j| j > 2).zip(&X).map(|(j, x)| j * x).sum::<usize>()),
        scores!(7, |p| { let (mut sum, mut at) = (0, 0); for &j in p { if j > 2 { sum += j * X[at]; at += 1; } } sum });
    SharedIterator, "make it in each branch",
        scores!(7, |p| { let all = p[..4].iter(); if p[0] > 2 { all.sum::<usize>() } else { all.count() } }),
        scores!(7, |p| if p[0] > 2 { p[..4].iter().sum::<usize>() } else { p[..4].iter().count() });
    VaryingLength, "take the greatest length",
        scores!(7, |p| { let copies = vec![p[1]; p[0]]; copies.iter().sum::<usize>() }),
        scores!(7, |p| (0..7).map(|at| if at < p[0] { p[1] } else { 0 }).sum::<usize>());
    VaryingTurns, "write a `for`",
        scores!(7, |p| { let (mut left, mut turns) = (p[0] * 15, 0); while left > 0 { left -= 1; turns += p[1]; } turns }),
        scores!(7, |p| { let mut turns = 0; for turn in 0..90 { if turn >= p[0] * 15 { break; } turns += p[1]; } turns });
    VaryingSource, "collect those lists",
        scores!(7, |p| { let mut sum = 0; for x in X.split_at(p[0]).0 { sum += x * p[1]; } sum }),
        { let lists: Vec<Vec<usize>> = (0..7).map(|j| X[..j].to_vec()).collect();
          scores!(7, move |p| { let mut sum = 0; for x in &lists[p[0]] { sum += x * p[1]; } sum }) };
    IndexedByItem, "put that in a helper", scores!(7, |p| p[p[0]]), scores!(7, |p| twice(p));
    LongList, "use a map",
        scores!(7, |p| { let mut counts = vec![0u8; 70_000]; counts[p[0] * 9999] += 1; counts[9999] }),
        scores!(7, |p| { let mut counts = HashMap::new(); *counts.entry(p[0] * 9999).or_insert(0u8) += 1; *counts.get(&9999).unwrap_or(&0) });
    UnknownCollection, "collect it into one of those",
        scores!(7, |p| { let above: VecDeque<_> = p.iter().filter(|&&j| j > p[0]).collect(); above.len() }),
        scores!(7, |p| { let above: Vec<_> = p.iter().filter(|&&j| j > p[0]).collect(); above.len() });
    UnknownKeys, "make it with `new`",
        scores!(7, |p| { let mut all = [HashSet::new()]; for &j in &p[..4] { all[0].insert(Id(j / 2)); } all[0].len() }),
        scores!(7, |p| { let mut seen = HashSet::new(); for &j in &p[..4] { seen.insert(Id(j / 2)); } seen.len() });
    OrderOfMap, "use the standard hasher",
        scores!(7, |p| { let mut map = HashMap::<_, _, Fixed>::default(); map.insert(p[0], p[1]); map.values().sum::<usize>() }),
        scores!(7, |p| { let mut map = BTreeMap::new(); map.insert(p[0], p[1]); map.values().sum::<usize>() });
    WholeList, "do that with a loop",
        scores!(7, |p| p.is_sorted()), scores!(7, |p| (1..7).all(|at| p[at - 1] <= p[at]));
    ManyItems, "split it into parts",
        { let grid = vec![vec![vec![[1; 20]; 20]; 20]; 20]; scores!(combinations(20, 5), move |c| grid[c[0]][c[1]][c[2]][c[3]]) },
        { let grid = vec![vec![1; 20]; 20]; scores!(combinations(20, 5), move |c| grid[c[0]][c[1]] * grid[c[2]][c[3]]) };
    RunningValue, "do that with arithmetic",
        scores!(7, |p| p[..5].iter().map(|&j| j as f64).sum::<f64>().recip()),
        scores!(7, |p| 1.0 / p[..5].iter().map(|&j| j as f64).sum::<f64>());
    UnknownValue, "keep a reference or an index",
        { let names = X.map(|x| x.to_string()); scores!(7, move |p| { let name = names[p[0]].clone(); name.len() }) },
        { let names = X.map(|x| x.to_string()); scores!(7, move |p| { let name = &names[p[0]]; name.len() }) };
    LargeTable, "split it into parts",
        { let grid = [[[2; 12]; 12]; 12]; scores!(tuples(12, 3), move |t| grid[t[0]][t[1]][t[2]]) },
        { let grid = [[1; 12]; 12]; scores!(tuples(12, 3), move |t| grid[t[0]][t[1]] + grid[t[1]][t[2]]) };
    HiddenState, "let its result depend",
        scores!(7, |p| ticket(p[0]).min(0) + p[1]), scores!(7, |p| unchecked(p[0]).min(0) + p[1]);
    a_function_is_marked, "mark it #[traced]", scores!(7, |p| ends(p)), scores!(7, |p| marked_ends(p));
    a_closure_becomes_a_function, "make it a function",
        { let ends = |p: &[usize]| p[0] * p[6]; scores!(7, move |p| ends(p)) }, scores!(7, |p| marked_ends(p));
    a_function_of_a_type_is_listed, "mark its `impl`",
        scores!(7, |p| Tour::ends(p)), scores!(7, helpers = [Tour::ends], |p| Tour::ends(p));
}
