//! Whatever a closure does, `scores!` compiles it and gives the plain loop's answer.
#![allow(clippy::all, reason = "the text is a user's, and is odd on purpose")]

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::{convert::identity, panic::catch_unwind, time::Duration};

use perm_runtime::prelude::*;

use crate::common::scores::numbers;
use crate::plainly;

#[test]
fn the_plan_names_what_is_in_the_way() {
    let (x, whole) = (numbers(40, 9, 1), |row: &[usize]| row[0] * row[3] + row[5]);
    plainly!(6, "one row at a time: `p[p[i]]` is indexed by an item", Some, |p| (0..6)
        .filter(|&i| p[p[i]] == i)
        .count());
    plainly!(6, "one row at a time: `whole` takes the whole row", Some, |p| whole(p) + 1);
    plainly!(6, "lanes", Some, |p| {
        let sum = p[0] + p[1] + p[2];
        x[sum]
    });
    plainly!(6, "`order.dedup()` is there for its effect", Some, |p| {
        let mut order = p[..3].to_vec();
        order.dedup();
        order[1]
    });
    plainly!(6, "`while left > 1` ends after", Some, |p| {
        let (mut left, mut steps) = (20 * p[0] + p[1] * p[2], 0);
        while left > 1 {
            left -= 1;
            steps += left % 3;
        }
        steps
    });
    assert_eq!(scores!(6, whole).max().unwrap().0, 23);
}

#[test]
fn no_cell_that_no_row_reads_is_filled() {
    let (w, below): (_, Vec<Vec<usize>>) =
        ([3usize, 0, 5, 0, 2, 1], (0..6).map(|len| numbers(len, 9, len)).collect());
    let share = |item: usize| 60 / w[item];
    plainly!(6, "lanes", Some, |p| p
        .iter()
        .enumerate()
        .map(|(at, &j)| if w[j] != 0 { at * share(j) } else { 0 })
        .sum::<usize>());
    plainly!(6, "lanes", Some, |p| p
        .windows(2)
        .filter(|w| w[0] > w[1])
        .map(|w| below[w[0]][w[1]])
        .sum::<usize>());
    plainly!(6, "lanes", identity, |p| {
        if w[p[4]] == 0 {
            return None;
        }
        Some(share(p[4]) + p[0] * p[1])
    });
    // A masked lane neither divides by zero nor goes below it.
    plainly!(6, "lanes", Some, |p| {
        let (a, b) = (w[p[0]] * w[p[1]] + w[p[2]], w[p[3]] * w[p[4]] * w[p[5]]);
        if b != 0 && a * 2 > b * 2 { (a - b) / b } else { 0 }
    });
}

#[test]
fn a_cell_that_a_running_value_guards_is_not_read() {
    let short = [7, 8, 9];
    // Only a first item up to 2 leaves the others this much.
    plainly!(6, "lanes", Some, |p| if p[1..].iter().sum::<usize>() > 12 { short[p[0]] } else { 0 });
}

#[test]
fn a_rare_panic_or_overflow_is_the_closure_s_own() {
    // The tables allow an overflow that no row has.
    plainly!(7, "lanes", Some, |p| (p[0] * 7 + p[1]) as u8 + (p[5] * 35 + p[6] / 5 * 2) as u8);
    let all = scores!(7, |p| (p[0] * 7 + p[1]) as u8 + (p[5] * 36 + p[6]) as u8);
    assert!(all.plan().is_in_lanes(), "{}", all.plan());
    assert_eq!(catch_unwind(|| all.min()).is_err(), cfg!(debug_assertions));
    let all = scores!(7, |p| if p[1] * p[3] * p[6] == 120 { unreachable!() } else { 0 });
    assert!(catch_unwind(|| all.count_at_least(0)).is_err());
}

#[test]
fn names_and_fragments_of_a_user_s_macro_keep_their_meaning() {
    macro_rules! total {
        ($weight:expr, $other:expr) => {
            plainly!(6, "", Some, |p| (0..3)
                .map(|i| {
                    let n = p[i];
                    $weight * n + $other
                })
                .sum::<usize>())
        };
    }
    let (n, i, p) = (100, 7, [5; 9]);
    total!(1 + 2, 0);
    total!(n, i + p[8]);
    fn max(a: usize, b: usize) -> usize {
        a * 2 + b
    }
    plainly!(6, "lanes", Some, |p| max(p[0], p[5]) + std::cmp::max(p[1] + p[2] + p[3], 7));
}

#[test]
fn other_types_and_borrows_compile() {
    #[derive(Clone, Copy, PartialEq)]
    struct Point(f64, f64);
    impl std::ops::Sub for Point {
        type Output = Self;
        fn sub(self, other: Self) -> Self {
            Self(self.0 - other.0, self.1 - other.1)
        }
    }
    let points: Vec<Point> = (0..6).map(|at| Point(at as f64, (at * at % 5) as f64)).collect();
    let names: Vec<String> = ["ab", "Ba", "c", "ca", "AB", "b"].map(String::from).into();
    let ages: HashMap<&str, u8> = names.iter().map(|name| &**name).zip(1..6).collect();
    let (waits, small) = (
        numbers(6, 9, 2).into_iter().map(|s| Duration::from_secs(s as u64)).collect::<Vec<_>>(),
        [1u8, 2, 3, 4, 5, 6],
    );
    plainly!(6, "lanes", Some, |p| p
        .windows(2)
        .map(|w| {
            let gap = points[w[0]] - points[w[1]];
            gap.0.hypot(gap.1)
        })
        .sum::<f64>());
    plainly!(6, "lanes", Some, |p| p
        .windows(2)
        .filter(|w| names[w[0]].to_lowercase().as_str() < names[w[1]].as_str())
        .count());
    plainly!(6, "lanes", identity, |p| Some(
        ages.get(names[p[0]].as_str())? + ages.get(&*names[p[5]]).copied().unwrap_or(9)
    ));
    plainly!(6, "lanes", Some, |p| {
        let wide: u64 = if p[0] > p[1] + p[2] { small[p[3]].into() } else { 5_000_000_000 };
        wide.max(small[p[4]].into())
    });
    plainly!(6, "lanes", Some, |p| {
        let (mut last, mut changes) = (&names[0], 0);
        for &j in p {
            changes += (last.len() != names[j].len()) as u8;
            last = &names[j];
        }
        changes
    });
    plainly!(6, "", Some, |p| p.iter().skip(2).map(|&j| waits[j]).sum::<Duration>().as_secs());
    plainly!(6, "", Some, |p| {
        let mut now = Duration::ZERO;
        for &j in &p[3..] {
            now += waits[j];
        }
        now.as_millis()
    });
    plainly!(6, "", Some, |p| {
        let text = names[p[0]].clone() + &names[p[1]];
        let moved = text;
        moved.into_bytes().len()
    });
    plainly!(6, "", Some, |p| {
        let lower = &names[p[0]].to_lowercase();
        let first = lower.as_bytes().first();
        *first.unwrap()
    });
    plainly!(6, "", Some, |p| if let Some(byte) = names[p[0]].to_uppercase().as_bytes().first() {
        *byte
    } else {
        0
    });
    plainly!(6, "", Some, |p| {
        let mut last = None;
        for &j in p {
            if last != Some(names[j].clone()) {
                last = Some(names[j].clone());
            }
        }
        last.unwrap().len()
    });
    plainly!(6, "", Some, |p| p.iter().map(|j| j / 2).take(3).collect::<HashSet<_>>().len());
    plainly!(6, "", Some, |p| {
        let mut letters = names[p[0]].chars().map(|c| c as u32).peekable();
        letters.next().unwrap() + letters.peek().unwrap_or(&0)
    });
    plainly!(6, "", Some, |p| {
        let view: &[u8] = if p[0] > 2 { &small } else { names[p[1]].as_bytes() };
        view[0]
    });
    plainly!(6, "", Some, |p| {
        let mut state = ([1, 2], 0);
        for w in state.0.iter() {
            state.1 += w * p[*w];
        }
        state.1
    });
    plainly!(6, "", Some, |p| {
        let (range, sum);
        range = 1..4;
        sum = p[range].iter().sum::<usize>();
        sum
    });
    plainly!(6, "", Some, |p| {
        let range = 1..4;
        p[range].len() + p[..2].iter().map(|&j| (small[j], j)).max().unwrap().1
    });
    plainly!(6, "", Some, |p| {
        let at = |i| p[i];
        at(0usize) * at(1)
    });
    plainly!(6, "", Some, |p| {
        let sum = Cell::new(0);
        p.iter().map(|&j| sum.replace(sum.get() + j)).sum::<usize>()
    });
    plainly!(6, "", Some, |p| {
        let mut sum = 0;
        p.iter()
            .map(|&j| {
                sum += j;
                sum
            })
            .zip(&small[..3])
            .map(|(a, _)| a)
            .sum::<usize>()
            + sum
    });
    plainly!(6, "", Some, |p| 'found: {
        for (at, &j) in p.iter().enumerate() {
            if j == 0 {
                break 'found at;
            }
        }
        9
    });
}

#[test]
fn a_method_that_writes_is_told_from_one_that_reads() {
    let x = [4usize, 9, 1, 7, 7, 2];
    plainly!(6, "lanes", Some, |p| {
        let (mut last, mut sum) = (0usize, 0);
        for &j in p {
            sum += last.next_power_of_two() * j;
            last = x[j];
        }
        sum
    });
    plainly!(6, "`last.replace(j)` may write", Some, |p| {
        let mut last = Some(0);
        p.iter().map(|&j| last.replace(j).unwrap() * x[j]).sum::<usize>()
    });
}

#[test]
fn a_closure_that_moves_can_outlive_its_data() {
    struct NoClone(String);
    let all = {
        let word = NoClone(String::from("letter"));
        scores!(6, move |p| p
            .windows(2)
            .filter(|w| word.0.as_bytes()[w[0]] == word.0.as_bytes()[w[1]])
            .count())
    };
    assert!(all.plan().is_in_lanes());
    assert_eq!(all.parallel().count_at_least(2), 96);
}
