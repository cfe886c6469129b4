//! Programs as people write them with itertools, against the same text with `.pool()` added.

#![allow(clippy::useless_conversion, reason = "each text serves both kinds of row")]

use std::collections::{HashMap, HashSet};
use std::hint::black_box;

use itertools::Itertools;
use perm_runtime::prelude::*;

use super::SMALL;
use crate::harness::numbers;

/// A function twice: `rows!(items)` is the items in one, and their pool in the other.
macro_rules! program {
    ($name:ident($input:ident: &$type:ty) -> $result:ty { $($body:tt)* }) => {
        pub fn $name() -> [fn(&$type) -> $result; 2] {
            [
                |$input| {
                    macro_rules! rows { ($items:expr) => { $items }; }
                    $($body)*
                },
                |$input| {
                    macro_rules! rows { ($items:expr) => { $items.pool() }; }
                    $($body)*
                },
            ]
        }
    };
}

program!(route(distance: &[Vec<u32>]) -> Option<u32> {
    let length = |stops: &[usize]| {
        let (mut here, mut length) = (0, 0);
        for &stop in stops {
            length += distance[here][stop];
            here = stop;
        }
        length + distance[here][0]
    };
    rows!((1..distance.len())).permutations(distance.len() - 1).map(|stops| length(&stops)).min()
});

program!(route_loop(distance: &[Vec<u32>]) -> u32 {
    let mut best = u32::MAX;
    for order in rows!((0..distance.len() - 1)).permutations(distance.len() - 1) {
        best = best.min(order.windows(2).map(|leg| distance[leg[0]][leg[1]]).sum());
    }
    best
});

// Each puzzle is a weight for each letter, and the weighted digits must cancel.
program!(alphametic(puzzles: &[Vec<i64>]) -> Vec<Option<Vec<u8>>> {
    let solve = |weights: &Vec<i64>| {
        rows!((0..10u8))
            .permutations(weights.len())
            .find(|digits| digits.iter().zip(weights).map(|(&digit, weight)| i64::from(digit) * weight).sum::<i64>() == 0 && digits[0] != 0)
            .map(|digits| digits.to_vec())
    };
    puzzles.iter().map(solve).collect()
});

program!(subset_sum(sizes: &[u32]) -> usize {
    rows!(sizes.iter()).powerset().filter(|chosen| chosen.iter().copied().sum::<u32>() == 250).count()
});

program!(drop_one(reports: &[Vec<u32>]) -> usize {
    let rises_gently = |levels: &[&u32]| levels.windows(2).all(|pair| matches!(pair[1] - pair[0], 1..=3));
    let can_be_mended = |report: &&Vec<u32>| rows!(report.iter()).combinations(report.len() - 1).any(|kept| rises_gently(&kept));
    reports.iter().filter(can_be_mended).count()
});

/// Pairs, straights and flushes, well enough to order hands. A card is 4 * rank + suit.
#[inline(always)]
pub fn strength(hand: &[&u32]) -> u32 {
    let (mut ranks, mut pairs, mut suits) = (0u32, 0, 0u32);
    for &&card in hand {
        pairs |= ranks & 1 << (card / 4);
        ranks |= 1 << (card / 4);
        suits |= 1 << (card % 4);
    }
    let is_straight = ranks >> ranks.trailing_zeros() == 0b11111;
    (u32::from(suits.is_power_of_two()) * 2 + u32::from(is_straight)) << 26 | pairs << 13 | ranks
}

program!(poker(deals: &[Vec<u32>]) -> Option<u32> {
    deals.iter().filter_map(|deal| rows!(deal.iter()).combinations(5).map(|hand| strength(&hand)).max()).min()
});

program!(poker_arrays(deals: &[Vec<u32>]) -> Option<u32> {
    deals.iter().filter_map(|deal| rows!(deal.iter()).array_combinations::<5>().map(|hand| strength(&hand)).max()).min()
});

pub fn poker_loops(deals: &[Vec<u32>]) -> Option<u32> {
    let best = |deal: &Vec<u32>| {
        let (n, mut best) = (deal.len(), 0);
        for a in 0..n {
            for b in a + 1..n {
                for c in b + 1..n {
                    for d in c + 1..n {
                        for e in d + 1..n {
                            best = best
                                .max(strength(&[&deal[a], &deal[b], &deal[c], &deal[d], &deal[e]]));
                        }
                    }
                }
            }
        }
        best
    };
    deals.iter().map(best).min()
}

#[inline(always)]
pub fn area(a: &(i64, i64), b: &(i64, i64)) -> i64 {
    ((a.0 - b.0).abs() + 1) * ((a.1 - b.1).abs() + 1)
}

program!(pairs(corners: &[(i64, i64)]) -> Option<i64> {
    rows!(corners.iter()).array_combinations().map(|[a, b]| area(a, b)).max()
});

pub fn pairs_loops(corners: &[(i64, i64)]) -> Option<i64> {
    let mut largest = 0;
    for (at, a) in corners.iter().enumerate() {
        for b in &corners[at + 1..] {
            largest = largest.max(area(a, b));
        }
    }
    Some(largest)
}

program!(pairs_loop(corners: &[(i64, i64)]) -> i64 {
    let mut largest = 0;
    for [a, b] in rows!(corners.iter()).array_combinations() {
        largest = largest.max(area(a, b));
    }
    largest
});

program!(triples(entries: &[u32]) -> Option<u32> {
    for triple in rows!(entries.iter().copied()).combinations(3) {
        if triple.iter().sum::<u32>() == 1 {
            return Some(triple.into_iter().product());
        }
    }
    None
});

#[derive(Clone, Copy)]
pub enum Operator {
    Plus,
    Times,
    Xor,
}

pub const OPERATORS: [Operator; 3] = [Operator::Plus, Operator::Times, Operator::Xor];

impl Operator {
    #[inline(always)]
    pub fn apply(self, left: u32, right: u32) -> u32 {
        match self {
            Self::Plus => left.wrapping_add(right),
            Self::Times => left.wrapping_mul(right),
            Self::Xor => left ^ right,
        }
    }
}

/// Each is a result and then its operands.
pub fn equations() -> Vec<Vec<u32>> {
    let equation = |seed: usize| {
        [vec![seed as u32 * 977], numbers(3 + seed % if SMALL { 6 } else { 10 }, 99, seed)].concat()
    };
    (0..40).map(equation).collect()
}

program!(operators(equations: &[Vec<u32>]) -> usize {
    let can_hold = |terms: &&Vec<u32>| {
        rows!(itertools::repeat_n(OPERATORS.iter(), terms.len() - 2)).multi_cartesian_product().any(|chosen| {
            chosen.iter().zip(&terms[2..]).fold(terms[1], |left, (operator, &right)| operator.apply(left, right)) == terms[0]
        })
    };
    equations.iter().filter(can_hold).count()
});

program!(codes(len: &usize) -> Vec<Vec<u8>> {
    rows!((0..10u8)).permutations(*len).filter(|code| code[0] != 0).map(Into::into).collect()
});

program!(kept_pairs(entries: &[u32]) -> usize {
    black_box(rows!(entries.iter()).combinations(2).collect::<Vec<_>>()).len()
});

program!(kept_triples(n: &usize) -> usize {
    black_box(rows!((0..*n)).combinations(3).collect::<Vec<_>>()).len()
});

program!(kept_orders(n: &usize) -> usize {
    black_box(rows!((0..*n)).permutations(*n).collect::<Vec<_>>()).len()
});

program!(subsets_loop(sizes: &[u32]) -> usize {
    let mut fitting = 0;
    for chosen in (1..=sizes.len()).flat_map(|len| rows!(sizes.iter()).combinations(len)) {
        fitting += usize::from(chosen.iter().copied().sum::<u32>() == 250);
    }
    fitting
});

program!(anagrams(word: &str) -> HashSet<String> {
    rows!(word.chars()).permutations(word.len()).map(|letters| letters.into_iter().collect()).collect()
});

program!(seating(likes: &HashMap<(&'static str, &'static str), u32>) -> Option<u32> {
    let guests: Vec<&str> = likes.keys().map(|pair| pair.0).unique().collect();
    let joy = |seats: &[&'static str]| seats.iter().circular_tuple_windows().map(|(&a, &b)| likes[&(a, b)]).sum();
    rows!(guests.iter().copied()).permutations(guests.len()).map(|seats| joy(&seats)).max()
});

program!(owned_names(names: &[String]) -> usize {
    rows!(names.iter().cloned()).combinations(3).filter(|team| team[0].len() < team[2].len()).count()
});

// A little interpreter runs once for each setting in a row.
program!(amplifiers(code: &[u32]) -> Option<u32> {
    let run = |signal: u32, &setting: &u32| {
        let mut memory = code.to_vec();
        (memory[0], memory[1]) = (setting, signal);
        for at in 2..memory.len() {
            let operand = memory[memory[at] as usize % 4];
            memory[1] = OPERATORS[memory[at] as usize % 3].apply(memory[1], operand);
        }
        memory[1]
    };
    rows!((0..7)).permutations(7).map(|settings| settings.iter().fold(0, run)).max()
});
