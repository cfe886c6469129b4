//! Every kernel on every backend, against the oracle.

use std::sync::LazyLock;

use perm_runtime::{Backend, Error, prelude::*, select_bytes};
use proptest::prelude::*;

use crate::common::{factorial, for_all, on_each_backend, oracle};

const GUARD: u8 = 0xa5;

/// Whether the tests run under emulation, where they check fewer rows.
static EMULATED: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("PERM_TEST_EMULATED").is_some());

/// Calls `$check` with the emitted kernel of each k. The constants make each one build once.
macro_rules! kernels {
    ($($name:ident = $k:literal),*) => {
        $(const $name: Perms<$k> = perms!($k);)*
        macro_rules! each_kernel {
            ($check:ident) => { $($check($name);)* };
        }
    };
}
kernels!(
    K0 = 0,
    K1 = 1,
    K2 = 2,
    K3 = 3,
    K4 = 4,
    K5 = 5,
    K6 = 6,
    K7 = 7,
    K8 = 8,
    K9 = 9,
    K10 = 10,
    K11 = 11,
    K12 = 12,
    K13 = 13,
    K14 = 14,
    K15 = 15,
    K16 = 16
);

/// Fills at `offset` from a cache line, and checks the rows and the bytes on both sides.
fn check_fill(fill: &dyn Fn(&mut [u8]) -> Result<(), Error>, expected: &[u8], offset: usize) {
    let mut buffer = vec![GUARD; expected.len() + 256];
    let start = buffer.as_ptr().align_offset(64) + 64 + offset;
    let (before, rest) = buffer.split_at_mut(start);
    let (out, after) = rest.split_at_mut(expected.len());
    fill(out).unwrap();
    assert!(out == expected, "wrong rows at offset {offset}");
    assert!(before.iter().chain(&*after).all(|&byte| byte == GUARD), "wrote outside the slice");
}

fn check_window<const K: usize>(all: Perms<K>, start: u128, rows: usize, offset: usize) {
    let part = all.range(start..start + rows as u128);
    let expected = oracle(K, start, part.count().unwrap() as usize);
    check_fill(&|out| part.fill(out), &expected, offset);

    let mut streamed = Vec::new();
    part.for_each_block(|block| {
        assert!(!block.is_empty());
        streamed.extend_from_slice(Perm::flatten(block));
    });
    assert!(streamed == expected, "wrong blocks of {part:?}");

    let (mut forward, mut backward) = (part.iter(), part.iter());
    for index in 0..rows.min(part.count().unwrap() as usize) {
        assert!(forward.next().unwrap()[..] == expected[index * K..][..K]);
        assert!(
            backward.next_back().unwrap()[..] == expected[expected.len() - (index + 1) * K..][..K]
        );
    }
    assert_eq!((forward.next(), backward.next_back()), (None, None));
}

#[test]
fn every_row_up_to_ten() {
    fn check<const K: usize>(emitted: Perms<K>) {
        if K <= if *EMULATED { 8 } else { 10 } {
            let rows = factorial(K) as usize;
            on_each_backend(|| {
                [emitted, Perms::new()].into_iter().for_each(|all| check_window(all, 0, rows, 16))
            });
        }
    }
    each_kernel!(check);
}

fn check_random_windows<const K: usize>(all: Perms<K>) {
    let total = all.count().unwrap_or(u128::MAX - 5000);
    on_each_backend(|| {
        for_all(
            if *EMULATED { 4 } else { 24 },
            (0..total, 0..4000usize, 0..64usize),
            |(start, rows, offset)| {
                check_window(all, start, rows, offset);
            },
        );
        // Every outer level carries at once here.
        check_window(all, factorial(K.clamp(1, 35) - 1).saturating_sub(1500), 3000, 8);
        check_window(all, total.saturating_sub(2000), 3000, 0);
    });
}

#[test]
fn random_windows_of_emitted_kernels() {
    each_kernel!(check_random_windows);
}

#[test]
fn random_windows_of_the_generic_driver() {
    macro_rules! sizes {
        ($($k:literal)*) => { $(check_random_windows(Perms::<$k>::new());)* };
    }
    sizes!(7 16 17 33 35 65 129 256);
}

#[test]
fn every_alignment_stays_inside_the_slice() {
    fn check<const K: usize>(emitted: Perms<K>) {
        for (start, rows) in [(0, 1440), (7, 900), (119, 2), (0, 1)] {
            for part in [emitted, Perms::new()].map(|all| all.range(start..start + rows)) {
                let expected =
                    oracle(K, start.min(factorial(K) - 1), part.count().unwrap() as usize);
                on_each_backend(|| {
                    (0..64).for_each(|offset| check_fill(&|out| part.fill(out), &expected, offset))
                });
            }
        }
    }
    each_kernel!(check);
}

#[test]
fn streaming_stores() {
    fn check<const K: usize>(emitted: Perms<K>) {
        if K == 11 || (K > 11 && !*EMULATED) {
            let (start, rows) = (12_345, (33 << 20) / K);
            let (part, expected) =
                (emitted.range(start..start + rows as u128), oracle(K, start, rows));
            on_each_backend(|| check_fill(&|out| part.fill(out), &expected, 3 * K));
        }
    }
    each_kernel!(check);
}

#[test]
fn own_bytes_in_place_of_indices() {
    fn check<const K: usize>(all: Perms<K>) {
        on_each_backend(|| {
            for_all(4, (any::<[u8; K]>(), 0..factorial(K)), |(items, start)| {
                let part = all.over_bytes(items).range(start..start + 1000);
                let indices = oracle(K, start, part.count().unwrap() as usize);
                let expected: Vec<u8> =
                    indices.iter().map(|&index| items[usize::from(index)]).collect();
                check_fill(&|out| part.fill(out), &expected, 5);
                assert_eq!(part.to_vec().unwrap().as_flattened(), expected);
                assert_eq!(part.get(0).unwrap(), expected[..K]);
            });
        });
    }
    each_kernel!(check);
    check(perms!(20));
}

#[test]
fn a_missing_backend_is_refused() {
    let missing = *Backend::ALL.iter().find(|backend| !backend.is_available()).unwrap();
    let best = Backend::best();
    assert_eq!(missing.activate(), Err(Error::UnsupportedBackend { requested: missing, best }));
}

/// CI names the backend that each emulated CPU must get, so that none is skipped unnoticed.
#[test]
fn the_best_backend_is_the_expected_one() {
    let best = Backend::best();
    assert!(best.is_available());
    if let Ok(expected) = std::env::var("PERM_TEST_EMULATED") {
        assert_eq!(best.to_string(), expected);
    }
}

#[test]
fn the_generic_kernel_at_every_table_size() {
    on_each_backend(|| {
        for size in 1..=257usize {
            let table: Vec<u8> = (0..size).map(|at| (at * 37 + size) as u8).collect();
            for len in [0, 15, 16, 31, 33, 63, 64, 700] {
                let indices: Vec<u8> = (0..len).map(|at| ((at + 1) * 263 % size) as u8).collect();
                let expected: Vec<u8> =
                    indices.iter().map(|&index| table[usize::from(index)]).collect();
                check_fill(&|out| select_bytes(&table, &indices, out), &expected, size % 64);
            }
        }
    });
    let mut out = [9; 2];
    assert_eq!(
        select_bytes(b"ab", &[1, 2], &mut out),
        Err(Error::OutOfRange { item: 2, position: 1, bound: 2 })
    );
    assert_eq!(
        select_bytes(b"ab", &[1], &mut out),
        Err(Error::BufferLength { expected: Some(1), actual: 2 })
    );
    assert_eq!(out, [9; 2]);
}
