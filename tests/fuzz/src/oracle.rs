//! Answers every question by a plain loop, and compares `scores!` with that.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use itertools::Itertools;
use perm_runtime::{
    __private::{Overrides, Preference},
    Backend,
    scores::Plan,
};
use rand::{RngExt, rngs::StdRng, seq::IndexedRandom};

use crate::formula::Formula;
use crate::numbers::Number;
use crate::questions::{End, Questions, Scored};
use crate::rows::Rows;
use crate::sums::exact_sum;

/// How a formula ran, or else what was wrong.
pub type Verdict = Result<String, String>;

/// The library says one of these when it catches itself in a wrong answer. Every formula here is a
/// function of the row, so that is a fault.
const CAUGHT_ITSELF: [&str; 3] =
    ["disagrees with it", "fault of `scores!`", "panicked on some row"];

pub fn caught<T>(run: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(run)).ok()
}

/// Floats are compared as printed, which tells the two zeros apart.
pub fn same(question: &str, ours: &dyn Debug, expected: &dyn Debug) -> Result<(), String> {
    let ours = format!("{ours:?}");
    let expected = format!("{expected:?}");
    if ours == expected {
        return Ok(());
    }
    Err(format!("{question} is {ours:.200}, not {expected:.200}"))
}

/// Whether some rows spread over the list all have a score or are dropped, without a panic.
pub fn is_tame<T: Number>(formula: &Formula<T>, rows: &[Vec<usize>]) -> bool {
    let spread = rows.iter().step_by(rows.len() / 8 + 1);
    caught(|| spread.filter_map(|row| T::score(formula, row)).count()).is_some()
}

pub fn judge<T: Number>(formula: &Formula<T>, rows: &Rows, rng: &mut StdRng) -> Verdict {
    let mut ours = T::scores(formula, rows);
    // On so few rows the closure alone is quickest, and a short suffix is the cheapest.
    let suffix_len = rng.random_bool(0.5).then(|| rng.random_range(0..=rows.longest_suffix()));
    let ignores_time = rng.random_ratio(19, 20);
    let overrides = Overrides { ignores_time, suffix_len, ..Overrides::IN_LANES };
    ours.set_overrides(overrides);
    let scored = |row: Vec<usize>| {
        let score = T::score(formula, &row)?;
        score.partial_cmp(&score).map(|_| (score, row))
    };
    let Some(all) = caught(|| rows.list().into_iter().filter_map(scored).collect_vec()) else {
        let first = caught(|| rows.list().into_iter().find_map(scored));
        same("the first", &caught(|| ours.first(rng.random())), &first)?;
        let best = caught(|| ours.best(End::Low, 1));
        let count = caught(|| ours.count_to(End::High, T::from_integer(1)));
        return match (best, count) {
            (None, None) => Ok("both panic".to_owned()),
            _ => Err("only the plain loop panics".to_owned()),
        };
    };
    let oracle = Oracle::new(&all);
    on_each_backend(&mut || {
        let compared = caught(|| oracle.compare(&*ours, rng));
        compared.unwrap_or_else(|| Err("only `scores!` panics".to_owned()))
    })?;
    let of_lanes = verdict_of(&ours.plan())?;

    // With no memory, a layer is searched in pieces.
    let memory = rng.random::<bool>().then_some(0);
    let methods = [Preference::States, Preference::EagerStates, Preference::PrunedLanes];
    let preference = methods[rng.random_range(0..methods.len())];
    ours.set_overrides(Overrides { memory, preference, ..overrides });
    let plan = ours.plan().to_string();
    if !plan.contains("quicker than scoring every row") && !plan.contains("skipping") {
        return verdict_of(&ours.plan()).and(Ok(of_lanes));
    }
    let compared = caught(|| oracle.compare(&*ours, rng));
    let compared = compared.unwrap_or_else(|| Err("only `scores!` panics".to_owned()));
    compared.map_err(|fault| format!("as {plan} ({preference:?}), {fault}"))?;
    Ok(format!("in states, and {of_lanes}"))
}

pub fn on_each_backend(compare: &mut dyn FnMut() -> Result<(), String>) -> Result<(), String> {
    for backend in Backend::ALL {
        // The scalar backend and this one share their lanes.
        if *backend != Backend::Sse42 && backend.activate().is_ok() {
            compare().map_err(|fault| format!("on {backend}, {fault}"))?;
        }
    }
    Ok(())
}

/// How a formula with right answers ran.
pub fn verdict_of(plan: &Plan) -> Verdict {
    match plan.to_string() {
        text if CAUGHT_ITSELF.iter().any(|words| text.contains(words)) => Err(text),
        _ if plan.is_in_lanes() => Ok("in lanes".to_owned()),
        text => Ok(text),
    }
}

struct Oracle<'a, T> {
    /// The rows that have a score, in their order.
    all: &'a [Scored<T>],
    rising: Vec<&'a Scored<T>>,
    falling: Vec<&'a Scored<T>>,
}

impl<'a, T: Number> Oracle<'a, T> {
    fn new(all: &'a [Scored<T>]) -> Self {
        let order = |a: &Scored<T>, b: &Scored<T>| a.0.partial_cmp(&b.0).expect("NaN is left out");
        let rising = all.iter().sorted_by(|a, b| order(a, b)).collect();
        let falling = all.iter().sorted_by(|a, b| order(b, a)).collect();
        Self { all, rising, falling }
    }

    fn sorted(&self, end: End) -> &[&'a Scored<T>] {
        if end == End::Low { &self.rising } else { &self.falling }
    }

    fn passing(&self, end: End, bound: T) -> impl Iterator<Item = &'a Scored<T>> {
        self.all.iter().filter(move |row| match end {
            End::Low => row.0 <= bound,
            End::High => row.0 >= bound,
        })
    }

    /// The score of one of the first `reach` rows from an end, or now and then an edge value.
    fn bound(&self, end: End, reach: usize, rng: &mut StdRng) -> T {
        let near = self.sorted(end)[..reach.min(self.all.len())].choose(rng);
        match near.filter(|_| rng.random_ratio(3, 4)) {
            Some(row) => row.0,
            None => *T::edges().choose(rng).expect("there are edge values"),
        }
    }

    /// Stops a search at a random time, from a microsecond to some milliseconds, or else not at all.
    fn compare_within(
        &self,
        ours: &dyn Questions<T>,
        end: End,
        rng: &mut StdRng,
    ) -> Result<(), String> {
        let is_unlimited = rng.random_ratio(1, 5);
        let time = if is_unlimited {
            Duration::MAX
        } else {
            Duration::from_secs_f64(10f64.powf(rng.random_range(-6.0..-2.2)))
        };
        let (found, optimum) =
            (ours.best_within(end, time), self.sorted(end).first().map(|row| row.0));
        let is_row = found.best.as_ref().is_none_or(|best| self.all.contains(best));
        let is_bound = found.bound.zip(optimum).is_none_or(|(bound, optimum)| {
            if end == End::Low { bound <= optimum } else { bound >= optimum }
        });
        let is_optimum =
            found.best.as_ref().map(|best| best.0) == optimum && found.bound == optimum;
        match is_row && is_bound && if found.is_proven { is_optimum } else { !is_unlimited } {
            true => Ok(()),
            false => Err(format!(
                "the {end:?} within {time:?} is {found:?}, but the optimum is {optimum:?}"
            )),
        }
    }

    fn compare(&self, ours: &dyn Questions<T>, rng: &mut StdRng) -> Result<(), String> {
        // More than 32 rows are found in another way than fewer.
        let many = *[2, 5, 40].choose(rng).expect("there are sizes");
        let end = if rng.random() { End::Low } else { End::High };
        for (end, rows) in [(End::Low, 1), (End::High, 1), (end, many)] {
            let expected = &self.sorted(end)[..rows.min(self.all.len())];
            same(&format!("the {end:?} {rows}"), &ours.best(end, rows), &expected)?;
        }
        self.compare_within(ours, end, rng)?;
        for end in [End::Low, End::High] {
            let bound = self.bound(end, usize::MAX, rng);
            let expected = self.passing(end, bound).count();
            same(
                &format!("the {end:?} count to {bound:?}"),
                &ours.count_to(end, bound),
                &expected,
            )?;
        }
        let bound = self.bound(end, 30, rng);
        if !ours.visit(end, bound).iter().eq(self.passing(end, bound)) {
            return Err(format!("the {end:?} visit to {bound:?} has other rows"));
        }
        if let Some(histogram) = T::histogram(ours) {
            let runs = self.rising.iter().map(|row| row.0).dedup_with_count();
            let expected = runs.map(|(count, score)| (score, count as u128)).collect_vec();
            if histogram != expected {
                same("the histogram", &histogram, &expected)?;
            }
        }
        let is_parallel = rng.random_ratio(1, 10);
        match rng.random_range(0..3) {
            0 => same("the first", &ours.first(is_parallel), &self.all.first())?,
            1 => same("the count", &ours.count_all(), &self.all.len())?,
            _ => {
                let expected = exact_sum(self.all.iter().map(|row| row.0));
                same("the sum", &caught(|| ours.sum(is_parallel)), &expected)?;
            }
        }
        if is_parallel {
            let expected = &self.rising[..many.min(self.all.len())];
            same("the parallel best", &ours.best_in_parallel(many), &expected)?;
            let expected = self.passing(End::Low, bound).count();
            same("the count in shards", &ours.count_in_shards(bound, 3), &expected)?;
        }
        Ok(())
    }
}
