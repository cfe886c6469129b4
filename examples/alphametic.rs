//! Solves sums in which each letter stands for a different digit.
//!
//! `cargo run --release --example alphametic -- "SEND + MORE = MONEY"`

mod common;

use std::{collections::BTreeSet, process::ExitCode};

use clap::Parser;
use perm_runtime::prelude::*;

/// Prints each way to make a sum true.
#[derive(Parser)]
struct Arguments {
    /// Words with + and = between them
    #[arg(default_value = "SEND + MORE = MONEY")]
    puzzle: String,
}

fn main() -> ExitCode {
    common::finish(solve(&Arguments::parse().puzzle).map(|solutions| {
        if solutions.is_empty() {
            common::say!("there is no solution");
        }
        solutions.iter().for_each(|solution| common::say!("{solution}"));
    }))
}

fn solve(puzzle: &str) -> Result<Vec<String>, String> {
    let letters =
        Vec::from_iter(puzzle.chars().filter(|c| c.is_alphabetic()).collect::<BTreeSet<_>>());
    if letters.len() > 10 {
        return Err(format!("{} letters need more than ten digits", letters.len()));
    }
    let (left, right) = puzzle.split_once('=').ok_or("write a sum like SEND + MORE = MONEY")?;

    // The sum holds when the digits, each times its letter's weight, add up to zero.
    let (mut weights, mut leading) = ([0i64; 10], [false; 10]);
    for (side, sign) in [(left, 1), (right, -1)] {
        for word in side.split('+').map(str::trim) {
            let indices: Option<Vec<usize>> =
                word.chars().map(|c| letters.binary_search(&c).ok()).collect();
            let indices = indices.filter(|indices| (1..=12).contains(&indices.len()));
            let indices = indices.ok_or(format!("{word:?} is not a word of 1 to 12 letters"))?;
            leading[indices[0]] |= indices.len() > 1;
            (0..)
                .zip(indices.iter().rev())
                .for_each(|(place, &letter)| weights[letter] += sign * 10i64.pow(place));
        }
    }

    let mut solutions = Vec::new();
    let mut record = |digits: Perm<10>| {
        // The spare digits come in every order; keep one.
        if digits[letters.len()..].is_sorted()
            && (0..10).all(|letter| !leading[letter] || digits[letter] != 0)
        {
            let spell =
                |c| letters.binary_search(&c).map_or(c, |letter| char::from(b'0' + digits[letter]));
            solutions.push(puzzle.chars().map(spell).collect());
        }
    };
    perms!(10, |digits| {
        if (0..10).map(|letter| weights[letter] * i64::from(digits[letter])).sum::<i64>() == 0 {
            record(digits);
        }
    });
    Ok(solutions)
}

#[test]
fn finds_the_published_answer() {
    assert_eq!(solve("SEND + MORE = MONEY").unwrap(), ["9567 + 1085 = 10652"]);
    assert!(
        solve("A + B").is_err() && solve("A + 1 = B").is_err() && solve("ABCDEF = GHIJK").is_err()
    );
}

/// Every three-digit number whose double fits the pattern.
#[test]
fn agrees_with_trying_every_number() {
    let fits = |two: &u32| {
        let digits = format!("{two}{}", 2 * two).into_bytes();
        digits.len() == 7 && digits[2] == digits[4] && BTreeSet::from_iter(&digits).len() == 6
    };
    let expected: BTreeSet<_> =
        (100..1000).filter(fits).map(|two| format!("{two} + {two} = {}", 2 * two)).collect();
    assert_eq!(expected.len(), 7);
    assert_eq!(BTreeSet::from_iter(solve("TWO + TWO = FOUR").unwrap()), expected);
}
