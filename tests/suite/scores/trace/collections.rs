//! The lists, sets and strings that a closure of `scores!` builds, against a plain loop.
#![allow(clippy::all, reason = "the text is a user's")]
#![forbid(unused_imports, unused_variables, unreachable_code)]

use std::collections::{BTreeSet, HashSet};
use std::iter::once;

use itertools::Itertools;
use perm_runtime::prelude::*;

use crate::common::scores::{check, check_plan};
use crate::plainly;

const X: [u32; 7] = [4, 9, 2, 7, 5, 1, 8];

#[derive(Clone)]
struct Crate {
    name: String,
    weight: u32,
    strength: u32,
}

impl Crate {
    fn carries(&self, other: &Self) -> bool {
        self.strength >= other.weight
    }

    fn lighten(&mut self) -> u32 {
        self.weight /= 2;
        self.weight
    }
}

fn crates() -> Vec<Crate> {
    X.map(|it| Crate { name: "c".repeat(it as usize % 3), weight: it, strength: it * 5 % 11 })
        .into()
}

fn distances() -> Vec<Vec<u32>> {
    (0..7).map(|a| (0..7).map(|b| (a * 7 + b * 3) * (a + 1) % 23).collect()).collect()
}

#[test]
fn collected_items_keep_their_type() {
    let crates = crates();
    let km = distances();
    plainly!(7, "lanes", Some, |p| {
        let stack: Vec<&Crate> = p.iter().map(|&i| &crates[i]).collect();
        let mut load = stack[0].name.len() as u32;
        for it in &stack {
            load = load.max(it.strength) + it.weight;
        }
        load + stack.windows(2).filter(|w| w[0].carries(w[1])).count() as u32
    });
    plainly!(7, "lanes", Some, |p| {
        let stack = p.iter().map(|&i| crates[i].clone()).collect::<Vec<_>>();
        (1..stack.len()).map(|at| stack[at].weight * stack[at - 1].strength).sum::<u32>()
    });
    plainly!(7, "lanes", Some, |p| {
        let pairs = p.iter().rev().map(|&i| (&crates[i], X[i])).collect_vec();
        pairs.into_iter().fold(0, |sum, (it, x)| sum / 2 + it.strength * x)
    });
    plainly!(7, "lanes", Some, |p| {
        let tour: Vec<usize> = once(3).chain(p.iter().copied()).chain(once(p[0])).collect();
        tour.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>()
    });
}

#[test]
fn push_and_its_kin() {
    let crates = crates();
    let km = distances();
    plainly!(7, "lanes", Some, |p| {
        let mut tour = vec![0];
        tour.extend(p);
        tour.extend_from_slice(&p[..2]);
        tour.append(&mut vec![1, p[6]]);
        tour.insert(2, 5);
        tour.swap(0, 4);
        tour.remove(3);
        tour.rotate_right(2);
        tour.reverse();
        (0..tour.len() - 1).map(|at| km[tour[at]][tour[at + 1]]).sum::<u32>()
    });
    plainly!(7, "lanes", Some, |p| {
        let mut stack = Vec::with_capacity(p.len());
        for &i in p {
            stack.push(crates[i].clone());
        }
        stack[1].carries(&stack[6]) as u32 + stack.last().unwrap().weight
    });
    plainly!(7, "lanes", Some, |p| {
        let mut ends = Vec::new();
        for &i in p {
            ends.push(ends.last().copied().unwrap_or(0) + X[i]);
        }
        ends.truncate(p[0]);
        ends.pop().unwrap_or(99) + ends.iter().sum::<u32>()
    });
    plainly!(7, "lanes", Some, |p| {
        let mut sums: Vec<u32> = p.windows(2).map(|w| X[w[0]] + X[w[1]]).collect();
        sums.sort_unstable();
        sums[1] * 20 + sums[4]
    });
    plainly!(7, "may write to a variable", Some, |p| {
        let mut stack: Vec<Crate> = p.iter().map(|&i| crates[i].clone()).collect();
        stack[0].lighten() + stack[0].weight
    });
}

#[test]
fn lists_whose_lengths_depend_on_the_row() {
    let crates = crates();
    let km = distances();
    plainly!(7, "lanes", Some, |p| {
        let (mut kept, mut left, mut load) = (Vec::new(), Vec::new(), 0);
        for &i in p {
            if load + X[i] <= 17 {
                load += X[i];
                kept.push(X[i]);
            } else {
                left.push(X[i]);
            }
        }
        kept.len() as u32 * 100
            + left[0] * left.iter().enumerate().map(|(at, x)| at as u32 * x).sum::<u32>()
    });
    plainly!(7, "lanes", Some, |p| {
        let stops: Vec<usize> = p[..6].iter().copied().filter(|&i| X[i] > 3).collect();
        stops.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>() + km[stops[0]][stops[stops.len() - 1]]
    });
    plainly!(7, "lanes", Some, |p| {
        let mut stack: Vec<&Crate> = Vec::new();
        for &i in &p[..5] {
            if stack.last().is_none() || crates[i].weight % 2 == 0 {
                stack.push(&crates[i]);
            } else {
                stack.pop();
            }
        }
        stack.iter().map(|it| it.strength).sum::<u32>()
    });
    plainly!(7, "lanes", Some, |p| {
        let mut groups = vec![Vec::new(); 3];
        for (at, &i) in p.iter().enumerate() {
            groups[i % 3].push(at);
        }
        groups.iter().map(|group| group[1] - group[0]).product::<usize>()
    });
    plainly!(7, "lanes", Some, |p| p[p[0] / 2..=p[1].max(3)].iter().map(|&i| X[i]).sum::<u32>());
    plainly!(7, "lanes", Some, |p| (p[0]..p[6]).rev().fold(1, |sum, i| sum * 2 + X[i]));
    plainly!(7, "lanes", Some, |p| p
        .iter()
        .filter(|&&i| i > 1)
        .skip(p[3] % 3)
        .take(2)
        .fold(0, |n, i| n * 7 + i));
    plainly!(7, "lanes", |it| it, |p| p.iter().take(p[2]).last().copied());
    plainly!(7, "lanes", Some, |p| {
        p.iter().filter(|&&i| i != p[3] + 1).tuple_windows().map(|(&a, &b)| km[a][b]).sum::<u32>()
    });
}

#[test]
fn sets() {
    let wide = [-900, 4, 70_000, 5, 3, -899, 69_999];
    plainly!(7, "lanes", Some, |p| {
        let mut seen = HashSet::new();
        for w in p.windows(2) {
            seen.insert(X[w[0]].abs_diff(X[w[1]]));
        }
        seen.len()
    });
    plainly!(7, "lanes", Some, |p| {
        let mut seen = BTreeSet::new();
        let mut at = (0, 0);
        for (step, &i) in p.iter().enumerate() {
            at = (at.0 + [1, 0, -1][i % 3], at.1 + [0, 1, 0, -1][i % 4]);
            if !seen.insert(at) {
                return step;
            }
            if i == 5 && seen.remove(&(0, 1)) {
                return 20 + seen.len();
            }
        }
        10 + usize::from(seen.contains(&(1, 1)))
    });
    plainly!(7, "lanes", Some, |p| p
        .windows(2)
        .map(|w| i32::abs_diff(wide[w[0]], wide[w[1]]) / 2)
        .collect::<HashSet<_>>()
        .len());
    plainly!(7, "lanes", Some, |p| p.iter().enumerate().map(|(at, i)| at + i).all_unique() as u8);
    plainly!(7, "lanes", Some, |p| {
        let names = ["a", "b", "a", "c", "b", "d", "e"];
        p[..4].iter().map(|&i| names[i]).collect::<HashSet<_>>().len()
    });
}

#[test]
fn strings_of_characters() {
    let letters: Vec<char> = "abañ€ba".chars().collect();
    plainly!(7, "lanes", Some, |p| {
        let word: String = p[..4].iter().map(|&i| letters[i]).collect();
        let mirror: String = word.chars().rev().collect();
        word.len() + 10 * usize::from(word == mirror) + 20 * usize::from(word.contains('b'))
    });
    plainly!(7, "lanes", Some, |p| {
        let mut word = String::new();
        for &i in p {
            if letters[i] < 'z' || word.is_empty() {
                word.push(letters[i]);
            }
        }
        word.chars().fold(0, |hash, letter| hash * 3 + letter as u32)
    });
    plainly!(7, "", Some, |p| p.iter().map(|&i| letters[i]).collect::<String>().contains("ab")
        as u8);
}

#[test]
fn what_a_combination_leaves_out() {
    let x: Vec<f64> = (0..14).map(|at| f64::from(at * at % 19) / 7.0).collect();
    let gaps = scores!(combinations(14, 6), |c| {
        let rest: Vec<usize> = (0..14).filter(|i| !c.contains(i)).collect();
        let left: f64 = rest.iter().map(|&i| x[i]).sum();
        c.iter().map(|&i| x[i]).sum::<f64>() / c.len() as f64 - left / rest.len() as f64
    });
    check_plan(&gaps.plan(), "lanes");
    check(&gaps, (0..14).combinations(6).collect(), &|c| {
        let left: f64 = (0..14).filter(|i| !c.contains(i)).map(|i| x[i]).sum();
        Some(c.iter().map(|&i| x[i]).sum::<f64>() / 6.0 - left / 8.0)
    });
}

#[test]
fn an_adaptor_that_works_ahead_writes_nothing() {
    plainly!(7, "", Some, |p| {
        let mut cells = [X[p[0]], X[p[1]], X[p[2]]];
        let doubled = cells.iter_mut().map(|cell| {
            *cell += u32::from(p[3] + p[4] + p[5] == 15);
            *cell
        });
        let last: u32 = doubled.rev().take(1).sum();
        last + cells[0]
    });
}
