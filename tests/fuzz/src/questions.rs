//! Every question of `Scores`, behind one type, so that the oracle is built once for each number.

use std::time::Duration;

use perm_runtime::__private::{Overrides, with_overrides};
use perm_runtime::scores::{Formula, Found, Plan, Score, Scores};

pub type Scored<T> = (T, Vec<usize>);

/// Which end of the scores a question is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Low,
    High,
}

pub trait Questions<T> {
    /// Makes part of the choice of a method by hand, for the questions from now on.
    fn set_overrides(&mut self, overrides: Overrides);

    fn plan(&self) -> Plan;

    fn best(&self, end: End, rows: usize) -> Vec<Scored<T>>;

    fn best_in_parallel(&self, rows: usize) -> Vec<Scored<T>>;

    fn best_within(&self, end: End, time: Duration) -> Found<T, Vec<usize>>;

    fn count_to(&self, end: End, bound: T) -> u128;

    /// The same as `count_to`, as a sum over some shards.
    fn count_in_shards(&self, bound: T, shards: usize) -> u128;

    fn visit(&self, end: End, bound: T) -> Vec<Scored<T>>;

    fn first(&self, is_parallel: bool) -> Option<Scored<T>>;

    fn count_all(&self) -> u128;

    /// The sum, as it is printed.
    fn sum(&self, is_parallel: bool) -> String;

    fn histogram(&self) -> Vec<(T, u128)>
    where
        T: Ord;
}

impl<F: Formula<Score: Score> + Sync> Questions<F::Score> for Scores<F> {
    fn set_overrides(&mut self, overrides: Overrides) {
        *self = with_overrides(self.clone(), overrides);
    }

    fn plan(&self) -> Plan {
        self.plan()
    }

    fn best(&self, end: End, rows: usize) -> Vec<Scored<F::Score>> {
        match (end, rows) {
            (End::Low, 1) => Vec::from_iter(self.min()),
            (End::High, 1) => Vec::from_iter(self.max()),
            (End::Low, _) => self.lowest(rows),
            (End::High, _) => self.highest(rows),
        }
    }

    fn best_in_parallel(&self, rows: usize) -> Vec<Scored<F::Score>> {
        self.parallel().lowest(rows)
    }

    fn best_within(&self, end: End, time: Duration) -> Found<F::Score, Vec<usize>> {
        match end {
            End::Low => self.min_within(time),
            End::High => self.max_within(time),
        }
    }

    fn count_to(&self, end: End, bound: F::Score) -> u128 {
        match end {
            End::Low => self.count_at_most(bound),
            End::High => self.count_at_least(bound),
        }
    }

    fn count_in_shards(&self, bound: F::Score, shards: usize) -> u128 {
        (0..shards).map(|shard| self.shard(shard, shards).count_at_most(bound)).sum()
    }

    fn visit(&self, end: End, bound: F::Score) -> Vec<Scored<F::Score>> {
        let mut rows = Vec::new();
        let keep = |score, row: &[usize]| rows.push((score, row.to_vec()));
        match end {
            End::Low => self.for_each_at_most(bound, keep),
            End::High => self.for_each_at_least(bound, keep),
        }
        rows
    }

    fn first(&self, is_parallel: bool) -> Option<Scored<F::Score>> {
        if is_parallel { self.parallel().first() } else { self.first() }
    }

    fn count_all(&self) -> u128 {
        self.count()
    }

    fn sum(&self, is_parallel: bool) -> String {
        format!("{:?}", if is_parallel { self.parallel().sum() } else { self.sum() })
    }

    fn histogram(&self) -> Vec<(F::Score, u128)>
    where
        F::Score: Ord,
    {
        self.histogram().into_iter().collect()
    }
}
