//! Oracles that share no code with the library, and the runners that every test uses.

#![allow(dead_code, reason = "each test binary uses some of it")]

pub mod contract;
pub mod known_groups;
pub mod oracles;
pub mod scores;

use std::io::Write;
use std::sync::{Mutex, Once, PoisonError};

use perm_runtime::{Backend, Perm};
use permutohedron::LexicalPermutation;
use proptest::prelude::*;
use proptest::{strategy::ValueTree, test_runner::TestRunner};

/// Runs `test` on each backend in turn, and says once which of this architecture's it cannot run.
pub fn on_each_backend(mut test: impl FnMut()) {
    on_backends(&mut test);
}

fn on_backends(test: &mut dyn FnMut()) {
    static CHOICE: Mutex<()> = Mutex::new(());
    static REPORT: Once = Once::new();
    REPORT.call_once(|| {
        for backend in [Backend::Sse42, Backend::Avx2, Backend::Avx512] {
            if cfg!(target_arch = "x86_64") && !backend.is_available() {
                // Unlike `eprintln!`, this is not captured.
                let line = format!("skipped: this CPU lacks {backend}\n");
                std::io::stderr().write_all(line.as_bytes()).unwrap();
            }
        }
    });
    let _only_chooser = CHOICE.lock().unwrap_or_else(PoisonError::into_inner);
    for backend in Backend::ALL.iter().filter(|backend| backend.is_available()) {
        backend.activate().unwrap();
        println!("on {backend}");
        test();
        assert_eq!(Backend::current(), *backend);
    }
}

/// Checks a property on `cases` values from a fixed seed. The last one printed is the one that failed.
///
/// Proptest's own runner would shrink it, but a copy of that for each property slows the build.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let mut runner = TestRunner::deterministic();
    for _ in 0..cases {
        let value = strategy.new_tree(&mut runner).unwrap().current();
        println!("{:.300}", format!("{value:?}"));
        property(value);
    }
}

pub fn any_perm<const K: usize>() -> impl Strategy<Value = Perm<K>> {
    let points: Vec<u8> = (0..K).map(|point| point as u8).collect();
    Just(points).prop_shuffle().prop_map(|images| Perm::new(images.try_into().unwrap()).unwrap())
}

pub fn factorial(n: usize) -> u128 {
    (1..=n as u128).product()
}

/// `rows` packed permutations of `k` from rank `start`, by picking from a list and then stepping.
pub fn oracle(k: usize, start: u128, rows: usize) -> Vec<u8> {
    let (mut left, mut rank): (Vec<u8>, _) = ((0..k).map(|item| item as u8).collect(), start);
    let mut row = Vec::new();
    for after in (0..k).rev() {
        let digit = if after > 34 { 0 } else { rank / factorial(after) };
        rank -= digit * factorial(after.min(34));
        row.push(left.remove(digit as usize));
    }
    let mut bytes = Vec::with_capacity(rows * k);
    for _ in 0..rows {
        bytes.extend_from_slice(&row);
        row.next_permutation();
    }
    bytes
}
