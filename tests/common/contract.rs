//! What every `Sequence` promises, checked against a plain list of its rows.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};
use std::{fmt::Debug, sync::LazyLock};

use std::borrow::Borrow;

use perm_runtime::prelude::*;
use perm_runtime::{Error, Index};
use proptest::prelude::*;
use rand::{SeedableRng, rngs::StdRng};
use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};

use super::for_all;

/// Any sequence of indices. It is written with the public API alone.
pub trait Checked: Sequence<Item: Send, Element: Index> + Debug + Send + Sync {
    fn plain(row: &Self::Row) -> Vec<usize> {
        plain(row.as_ref())
    }

    fn plain_item(item: Self::Item) -> Vec<usize> {
        Self::plain(item.borrow())
    }
}

impl<S: Sequence<Item: Send, Element: Index> + Debug + Send + Sync> Checked for S {}

fn plain<I: Index>(elements: &[I]) -> Vec<usize> {
    elements.iter().map(|element| element.to_usize()).collect()
}

/// Checks `sequence`, and random ranges and shards of it.
pub fn check<S: Checked>(sequence: &S, rows: &[Vec<usize>]) {
    check_rows(sequence, rows);
    check_jumps(sequence, rows);
    check_sampling(sequence, rows);
    let len = rows.len();
    for_all(4, (0..=len + 1, 0..=len + 1, 1..6usize), |(a, b, parts)| {
        let (start, end) = (a.min(b), a.max(b));
        let (part, expected) =
            (sequence.range(start as u128..end as u128), &rows[start.min(len)..end.min(len)]);
        check_rows(&part, expected);
        check_jumps(&part, expected);
        check_sampling(&part.range(..5), &expected[..expected.len().min(5)]);
        assert!(sequence.range(end as u128..start as u128).is_empty());
        for outside in [start.checked_sub(1), Some(end)].into_iter().flatten() {
            if let Some(item) = sequence.get(outside as u128) {
                assert_eq!(part.rank(item.borrow()), Err(Error::OutsideRange));
            }
        }

        let shards: Vec<S> = (0..parts).map(|index| part.shard(index, parts)).collect();
        assert!(
            shards.iter().all(|shard| (shard.count().unwrap() as usize)
                .abs_diff(expected.len() / parts)
                <= 1)
        );
        assert!(shards.iter().flat_map(S::iter).map(S::plain_item).eq(expected.iter().cloned()));
    });
}

/// Every way to list the rows gives the same ones.
pub fn check_rows<S: Checked>(sequence: &S, rows: &[Vec<usize>]) {
    assert_eq!(sequence.count(), Some(rows.len() as u128), "{sequence:?}");
    assert_eq!(sequence.exact_count(), rows.len().into());
    assert_eq!(sequence.is_empty(), rows.is_empty());

    let mut forward = sequence.iter();
    assert!(
        rows.iter().all(|row| *row == S::plain_item(forward.next().unwrap())),
        "next of {sequence:?}"
    );
    assert!(forward.next().is_none() && forward.next_back().is_none() && forward.next().is_none());
    assert!(
        sequence.iter().rev().map(S::plain_item).eq(rows.iter().rev().cloned()),
        "rev of {sequence:?}"
    );
    assert!(sequence.to_vec().unwrap().into_iter().map(S::plain_item).eq(rows.iter().cloned()));

    let mut expected = rows.iter();
    sequence.for_each(|row| {
        assert_eq!(Some(&S::plain(row)), expected.next(), "for_each of {sequence:?}")
    });
    assert_eq!(expected.next(), None);

    let mut expected = rows.iter();
    sequence.for_each_block(|block| {
        let block: Vec<_> = S::rows_of(block).collect();
        assert!(!block.is_empty());
        assert!(
            block.into_iter().all(|row| Some(&S::plain(row)) == expected.next()),
            "blocks of {sequence:?}"
        );
    });
    assert_eq!(expected.next(), None);

    let packed = rows.concat();
    let len = packed.len();
    let mut out = vec![S::Element::default(); len + 1];
    assert_eq!(
        sequence.fill(&mut out),
        Err(Error::BufferLength { expected: Some(len as u128), actual: len + 1 })
    );
    assert!(out.iter().all(|element| element.to_usize() == 0));
    sequence.fill(&mut out[1..]).unwrap();
    assert!(plain(&out[1..]) == packed, "fill of {sequence:?}");
    for (part, piece) in sequence.split_fill(&mut out[..len], 3).unwrap() {
        part.fill(piece).unwrap();
    }
    assert!(plain(&out[..len]) == packed);
}

/// Indexing, stopping early, and any mix of iterator calls.
fn check_jumps<S: Checked>(sequence: &S, rows: &[Vec<usize>]) {
    let len = rows.len();
    assert!(sequence.get(len as u128).is_none() && sequence.get(u128::MAX).is_none());
    for rank in (0..len).step_by(len / 200 + 1).chain(len.checked_sub(1)) {
        let item = sequence.get(rank as u128).unwrap();
        assert_eq!(S::plain(item.borrow()), rows[rank], "get of {sequence:?}");
        assert_eq!(sequence.rank(item.borrow()), Ok(rank as u128), "rank of {sequence:?}");
    }

    let mut visited = 0;
    let stopped = sequence.try_for_each(|row| {
        visited += 1;
        if visited > len / 2 { Break(S::plain(row)) } else { Continue(()) }
    });
    assert_eq!(stopped.break_value().as_ref(), rows.get(len / 2));
    let first =
        sequence.try_for_each_block(|block| Break(S::plain(S::rows_of(block).next().unwrap())));
    assert_eq!(first.break_value().as_ref(), rows.first());

    for_all(3, prop::collection::vec((0..4, 0..len / 4 + 2), 0..12), |calls| {
        let (mut ours, mut model) = (sequence.iter(), rows.iter());
        for (call, n) in calls {
            let (got, expected) = match call {
                0 => (ours.next(), model.next()),
                1 => (ours.next_back(), model.next_back()),
                2 => (ours.nth(n), model.nth(n)),
                _ => (ours.nth_back(n), model.nth_back(n)),
            };
            assert_eq!(got.map(S::plain_item).as_ref(), expected);
            assert_eq!(ours.size_hint(), model.size_hint());
            assert_eq!(ours.clone().count(), model.len());
            assert_eq!(ours.clone().last().map(S::plain_item).as_ref(), model.clone().next_back());
        }
        let unmatched = ours.fold(model.collect::<VecDeque<_>>(), |mut left, item| {
            assert_eq!(Some(&S::plain_item(item)), left.pop_front());
            left
        });
        assert!(unmatched.is_empty());
    });
}

pub static POOLS: LazyLock<[ThreadPool; 3]> = LazyLock::new(|| {
    [1, 2, 5].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
});

/// Ordered results equal the serial ones at any thread count. It is apart from [`check`] because
/// rayon's code knows no family, and is slow to build for each.
pub fn check_threads<S: Checked>(sequence: &S, rows: &[Vec<usize>]) {
    let check = || {
        assert_eq!(sequence.par_iter().map(S::plain_item).collect::<Vec<_>>(), rows);
        assert!(
            sequence
                .par_iter()
                .rev()
                .zip(rows.par_iter().rev())
                .all(|(item, row)| S::plain_item(item) == *row)
        );
        let parts: Vec<S> = sequence.par_parts().collect();
        assert!(parts.iter().all(|part| !part.is_empty()));
        assert!(parts.iter().flat_map(S::iter).map(S::plain_item).eq(rows.iter().cloned()));
        let mut out = vec![S::Element::default(); rows.concat().len()];
        sequence.par_fill(&mut out).unwrap();
        assert!(plain(&out) == rows.concat());
    };
    POOLS.iter().for_each(|pool| pool.install(check));
}

fn assert_same_rows(mut shuffled: Vec<Vec<usize>>, rows: &[Vec<usize>]) {
    shuffled.sort_by_key(|row| rows.iter().position(|listed| listed == row));
    assert_eq!(shuffled, rows);
}

/// Draws land on rows of the sequence, evenly over up to eight spans of ranks.
fn check_sampling<S: Checked>(sequence: &S, rows: &[Vec<usize>]) {
    let (mut rng, len) = (StdRng::seed_from_u64(rows.len() as u64), rows.len());
    if len < 50 {
        assert_same_rows(sequence.shuffled(&mut rng).map(S::plain_item).collect(), rows);
    }
    if len == 0 {
        return assert!(sequence.sample(&mut rng).is_none());
    }
    let (mut hits, draws) = ([0.0; 8], 400);
    for _ in 0..draws {
        let item = sequence.sample(&mut rng).unwrap();
        let rank = sequence.rank(item.borrow()).unwrap() as usize;
        assert_eq!(S::plain_item(item), rows[rank]);
        hits[rank * 8 / len] += 1.0;
    }
    for (span, hits) in hits.into_iter().enumerate() {
        let expected =
            (draws * (0..len).filter(|rank| rank * 8 / len == span).count()) as f64 / len as f64;
        assert!(
            (hits - expected).abs() <= 5.0 * expected.sqrt(),
            "{hits} draws, not about {expected}"
        );
    }
}

/// A lighter check for a large sequence: its fills, from the start and from inside a block.
pub fn check_fold<S: Checked>(sequence: &S, rows: &[Vec<usize>]) {
    assert_eq!(sequence.count(), Some(rows.len() as u128));
    for start in [0, rows.len() / 7 + 1, rows.len() / 2 + 3] {
        let (part, mut expected) = (sequence.range(start as u128..), rows[start..].iter());
        let same = |row: &[S::Element], expected: &Vec<usize>| {
            row.iter().map(|element| element.to_usize()).eq(expected.iter().copied())
        };
        part.for_each(|row| {
            assert!(same(row.as_ref(), expected.next().unwrap()), "for_each of {part:?}")
        });
        assert_eq!(expected.next(), None);
        let mut out = vec![S::Element::default(); (rows.len() - start) * part.width()];
        part.fill(&mut out).unwrap();
        assert!(
            out.chunks(part.width()).zip(&rows[start..]).all(|(row, expected)| same(row, expected))
        );
    }
}
