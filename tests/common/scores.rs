//! The answers of `scores!` against a plain loop.

use std::fmt::Debug;

use itertools::Itertools;
use perm_runtime::__private::{Overrides, with_overrides};
use perm_runtime::scores::{Formula, Plan, Score, Scores, Threads};

type Scored<T> = (T, Vec<usize>);

/// The questions without the formula's type, so that the oracle is built once for each type of score.
trait Questions<T> {
    fn plan(&self) -> String;
    fn extremes(&self) -> (Option<Scored<T>>, Vec<Scored<T>>);
    fn around(&self, bound: T) -> (u128, u128, Vec<Scored<T>>);
}

impl<F: Formula, X: Threads<F>> Questions<F::Score> for Scores<F, X> {
    fn plan(&self) -> String {
        self.plan().to_string()
    }

    fn extremes(&self) -> (Option<Scored<F::Score>>, Vec<Scored<F::Score>>) {
        (self.min(), self.highest(7))
    }

    fn around(&self, bound: F::Score) -> (u128, u128, Vec<Scored<F::Score>>) {
        let mut visited = Vec::new();
        self.for_each_at_most(bound, |score, row| visited.push((score, row.to_vec())));
        (self.count_at_most(bound), self.count_at_least(bound), visited)
    }
}

/// Every answer, against the scores of these rows. Floats are compared as printed, to the bit.
pub fn check<T: Score, F: Formula<Score = T>>(
    part: &Scores<F, impl Threads<F>>,
    rows: Vec<Vec<usize>>,
    plain: &dyn Fn(&[usize]) -> Option<T>,
) {
    compare(&in_lanes(part), rows, plain);
}

/// The same scores, in lanes even where the closure alone would be quicker, as it is on few rows.
pub fn in_lanes<F: Formula, X: Threads<F>>(scores: &Scores<F, X>) -> Scores<F, X> {
    with_overrides(scores.clone(), Overrides::IN_LANES)
}

fn compare<T: Score>(
    part: &dyn Questions<T>,
    rows: Vec<Vec<usize>>,
    plain: &dyn Fn(&[usize]) -> Option<T>,
) {
    let scored = rows.into_iter().filter_map(|row| Some((plain(&row)?, row)));
    let scored = scored.filter(|(score, _)| score.partial_cmp(score).is_some()).collect_vec();
    let rising = scored.iter().sorted_by(|a, b| a.0.partial_cmp(&b.0).unwrap()).collect_vec();
    let falling = scored.iter().sorted_by(|a, b| b.0.partial_cmp(&a.0).unwrap()).collect_vec();
    let same = |ours: &dyn Debug, theirs: &dyn Debug| {
        assert_eq!(format!("{ours:?}"), format!("{theirs:?}"), "{}", part.plan())
    };
    same(&part.extremes(), &(rising.first(), falling.iter().take(7).collect_vec()));
    let Some(&&(bound, _)) = rising.get(scored.len() / 50) else { return };
    let low = scored.iter().filter(|(score, _)| *score <= bound).collect_vec();
    let high = scored.iter().filter(|(score, _)| *score >= bound).count();
    same(&part.around(bound), &(low.len(), high, low));
}

/// `how` is "lanes", or a part of the cause that keeps a closure out of them, or "" for either.
#[track_caller]
pub fn check_plan(plan: &Plan, how: &str) {
    let text = plan.to_string();
    assert!(if how == "lanes" { plan.is_in_lanes() } else { text.contains(how) }, "{text}");
    assert!(!text.contains("disagrees") || how.contains("disagrees"), "{text}");
}

/// Checks a closure on all permutations of `$n`, and that its plan says `$how`. `$wrap` makes an `Option`.
#[macro_export]
macro_rules! plainly {
    ($n:expr, $how:literal, $wrap:expr, |$p:ident| $body:expr) => {{
        let all = scores!($n, |$p| $body);
        $crate::common::scores::check_plan(&all.plan(), $how);
        let (rows, plain) = (itertools::Itertools::permutations(0..$n, $n), |$p: &[usize]| $body);
        $crate::common::scores::check(&all, rows.collect(), &|row| $wrap(plain(row)));
    }};
}

/// The same for a value that only few rows keep, so that no sample row shows a fault in it.
#[macro_export]
macro_rules! in_few_rows {
    ($how:literal, |$p:ident| $value:expr) => {
        $crate::plainly!(7, $how, std::convert::identity, |$p| {
            let value = $value;
            ($p[0] == 1 && $p[1] == 4 && $p[2] == 2).then_some(value)
        })
    };
}

/// Irregular numbers below `end`.
pub fn numbers(len: usize, end: usize, seed: usize) -> Vec<usize> {
    (0..len).map(|at| (at * 31 + seed * 17 + 5).pow(2) % 1009 % end).collect()
}
