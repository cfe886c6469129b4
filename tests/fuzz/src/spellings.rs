//! One problem in several spellings, on random data. All must give the closure's answers, and have a like number of states.

use perm_runtime::__private::{Overrides, Preference};
use perm_runtime::prelude::*;
use rand::{RngExt, rngs::StdRng};

use crate::Options;
use crate::oracle::Verdict;
use crate::questions::{End, Questions};

/// The rows of so many items are all scored, and those of so many only planned.
const FEW_ITEMS: usize = 7;
const MANY_ITEMS: usize = 16;

/// One spelling may have so many times the states of another. The estimate of a few is rough.
const LIKE: f64 = 8.0;
const FEW_STATES: f64 = 3e3;

struct Data {
    items: usize,
    weights: Vec<i64>,
    /// It is symmetric.
    costs: Vec<Vec<i64>>,
    /// Whether one item must come before another.
    precedes: Vec<Vec<bool>>,
    /// For each of some groups, whether it has an item.
    groups: Vec<Vec<bool>>,
}

type Spellings<'d> = Vec<Box<dyn Questions<i64> + 'd>>;

impl Data {
    fn random(rng: &mut StdRng, items: usize) -> Self {
        let halves: Vec<Vec<i64>> =
            (0..items).map(|_| (0..items).map(|_| rng.random_range(0..5)).collect()).collect();
        Self {
            items,
            weights: (0..items).map(|_| rng.random_range(1..9)).collect(),
            costs: (0..items)
                .map(|a| (0..items).map(|b| halves[a][b] + halves[b][a]).collect())
                .collect(),
            precedes: (0..items)
                .map(|a| (0..items).map(|b| a % 5 < b % 5 && rng.random_ratio(1, 8)).collect())
                .collect(),
            groups: (0..3).map(|_| (0..items).map(|_| rng.random_ratio(1, 3)).collect()).collect(),
        }
    }
}

fn mask_of(flags: impl Iterator<Item = bool>) -> u64 {
    flags.enumerate().map(|(item, is_set)| u64::from(is_set) << item).sum()
}

/// A weighted sum of positions, under precedences.
fn precedences(Data { items, weights, precedes, .. }: &Data) -> Spellings<'_> {
    let n = *items;
    let needs: Vec<u64> = (0..n).map(|b| mask_of((0..n).map(|a| precedes[a][b]))).collect();
    vec![
        Box::new(scores!(n, move |p| {
            let (mut done, mut cost) = (0u64, 0);
            for (at, &item) in p.iter().enumerate() {
                if needs[item] & !done != 0 {
                    return None;
                }
                done |= 1 << item;
                cost += weights[item] * at as i64;
            }
            Some(cost)
        })),
        Box::new(scores!(n, move |p| {
            let is_kept = (0..n).all(|at| p[..at].iter().all(|&earlier| !precedes[p[at]][earlier]));
            is_kept.then(|| {
                (1..n).map(|at| p[at..].iter().map(|&item| weights[item]).sum::<i64>()).sum::<i64>()
            })
        })),
        Box::new(scores!(n, move |p| {
            let mut place = vec![0; n];
            for (at, &item) in p.iter().enumerate() {
                place[item] = at;
            }
            let is_kept = (0..n).all(|a| (0..n).all(|b| !precedes[a][b] || place[a] < place[b]));
            is_kept.then(|| (0..n).map(|item| weights[item] * place[item] as i64).sum::<i64>())
        })),
    ]
}

/// Each group pays for the items from its first to its last.
#[allow(clippy::needless_range_loop, reason = "the spelling is what is tested")]
fn spans(Data { items, weights, groups, .. }: &Data) -> Spellings<'_> {
    let n = *items;
    vec![
        Box::new(scores!(n, move |p| {
            let mut cost = 0;
            for group in 0..groups.len() {
                let first = p.iter().position(|&item| groups[group][item]);
                let last = p.iter().rposition(|&item| groups[group][item]);
                if let (Some(first), Some(last)) = (first, last) {
                    cost += p[first..=last].iter().map(|&item| weights[item]).sum::<i64>();
                }
            }
            cost
        })),
        Box::new(scores!(n, move |p| {
            let mut cost = 0;
            for at in 0..n {
                for group in 0..groups.len() {
                    if p[..=at].iter().any(|&item| groups[group][item])
                        && p[at..].iter().any(|&item| groups[group][item])
                    {
                        cost += weights[p[at]];
                    }
                }
            }
            cost
        })),
    ]
}

/// Each pair pays for its distance.
fn arrangement(Data { items, costs, .. }: &Data) -> Spellings<'_> {
    let n = *items;
    vec![
        Box::new(scores!(n, move |p| {
            (0..n)
                .map(|a| (a + 1..n).map(|b| costs[p[a]][p[b]] * (b - a) as i64).sum::<i64>())
                .sum::<i64>()
        })),
        Box::new(scores!(n, move |p| {
            let (mut is_placed, mut cut, mut cost) = (vec![false; n], 0, 0);
            for &item in p {
                is_placed[item] = true;
                for other in (0..n).filter(|&other| other != item) {
                    if is_placed[other] {
                        cut -= costs[item][other];
                    } else {
                        cut += costs[item][other];
                    }
                }
                cost += cut;
            }
            cost
        })),
    ]
}

/// The estimate that a plan names.
fn states_of(spelling: &dyn Questions<i64>) -> Result<f64, String> {
    let plan = spelling.plan().to_string();
    let number =
        plan.split("of about ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok());
    number.ok_or(format!("it has no states: {plan}"))
}

pub fn case(rng: &mut StdRng, _: &Options) -> Verdict {
    let problem = [precedences, spans, arrangement][rng.random_range(0..3)];
    let (data, bound) = (Data::random(rng, FEW_ITEMS), rng.random_range(0..400));
    let mut all = Vec::new();
    for mut spelling in problem(&data) {
        for preference in [Preference::Closure, Preference::States, Preference::EagerStates] {
            spelling.set_overrides(Overrides { preference, ..Overrides::IN_STATES });
            let rows = [
                spelling.best(End::Low, 1),
                spelling.best(End::High, 1),
                spelling.best(End::Low, 3),
            ];
            all.push((rows, spelling.count_to(End::Low, bound), spelling.sum(false)));
        }
    }
    if let Some(at) = all.iter().position(|answers| *answers != all[0]) {
        return Err(format!("spelling {} gives {:?}, and not {:?}", at / 3, all[at], all[0]));
    }
    let (data, mut states) = (Data::random(rng, MANY_ITEMS), Vec::new());
    for mut spelling in problem(&data) {
        spelling.set_overrides(Overrides::IN_STATES);
        states.push(states_of(&*spelling)?.max(FEW_STATES));
    }
    match states.iter().all(|a| states.iter().all(|b| *a <= LIKE * b)) {
        true => Ok("in several spellings".into()),
        false => Err(format!("the spellings have {states:?} states")),
    }
}
