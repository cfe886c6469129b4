//! Traces a closure, and tests that the helpers which it calls keep no state between calls.
//!
//! A table calls a helper in another order than the plain loop does. That is right only if equal
//! calls give equal results, which no type shows: the state may be in a static. So before any
//! table calls the user's code, some rows are *replayed*. A replay is a trace of one row, which makes
//! that row's calls in the plain loop's order. All later calls must then agree with those.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::samples::Samples;
use crate::scores::backends::Scorer;
use crate::scores::graph::Unit;
use crate::scores::problem::{Budget, Domain, Key, Refusal, caught};
use crate::scores::trace::{CallLog, Obstacle, Purpose, Stop, Tracer};

/// A fragment panics only where some row of the domain does, but that row may lie outside the
/// window. The window's own rows must tell.
pub(super) const PANICKED: Refusal = Refusal::new("it panicked on some row");

/// The closure alone would give wrong answers after this, so it ends the question.
pub(super) const STATE_CHANGED: Refusal = Refusal::new(
    "it called a helper out of order, and the state that the helper keeps has not recovered. \
     Start that state anew in each row",
);

/// So many rows are replayed, and one more for each factor of a thousand past a million rows.
const FEWEST_REPLAYS: usize = 2;

/// Some of the closure's code is in the way, which a plan then names.
pub(super) const OBSTRUCTED: Refusal = Refusal::new("it has an obstacle");

/// If it is refused as [`OBSTRUCTED`], `obstacles` has the first, or all that it can see if it `surveys`.
pub(super) fn trace(
    scorer: &dyn Scorer,
    domain: &Domain,
    budget: &Budget,
    samples: &Samples,
    surveys: bool,
    obstacles: &mut Vec<Obstacle>,
) -> Result<Unit, Refusal> {
    let passed = RefCell::default();
    let stop = match trace_and_replay(scorer, domain, budget, samples, surveys.then_some(&passed)) {
        Ok(unit) => return Ok(unit),
        Err(stop) => stop,
    };
    *obstacles = passed.take();
    match stop {
        Stop::At(last) => obstacles.extend(Some(last).filter(|last| !obstacles.contains(last))),
        Stop::Refused(refusal) if obstacles.is_empty() || refusal == STATE_CHANGED => {
            return Err(refusal);
        }
        Stop::Refused(_) => {}
    }
    Err(OBSTRUCTED)
}

/// If there is a list of the obstacles that are `passed`, it goes on past them.
fn trace_and_replay(
    scorer: &dyn Scorer,
    domain: &Domain,
    budget: &Budget,
    samples: &Samples,
    passed: Option<&RefCell<Vec<Obstacle>>>,
) -> Result<Unit, Stop> {
    let run = |domain: &Domain, rows: &[Vec<usize>], log: &CallLog, purpose: Purpose| {
        let traced = caught(&mut || {
            let mut tracer = Tracer::new(domain, budget, rows.to_vec(), log, purpose);
            let passed = passed.filter(|_| purpose != Purpose::Replay);
            if passed.is_some() {
                tracer.start_survey();
            }
            scorer.trace(&tracer);
            passed.inspect(|all| _ = all.replace(tracer.passed_obstacles()));
            tracer.finish(scorer.score_type(), scorer.ties())
        });
        traced.unwrap_or(Err(Stop::Refused(PANICKED)))
    };
    let log = CallLog::default();
    match run(domain, &samples.rows, &log, Purpose::GraphWithoutCalls) {
        Err(Stop::WOULD_CALL) => {}
        traced => return traced,
    }

    let keys = &|| -> Option<Vec<Option<Key>>> {
        let key = |row: &Vec<usize>| scorer.key(&mut row.clone());
        caught(&mut || samples.rows.iter().map(key).collect()).ok()
    };
    // What a replay refuses matters only if the graph of all rows refuses it too.
    let replay = |row: &Vec<usize>, log: &CallLog| {
        _ = run(&domain.only(row), core::slice::from_ref(row), log, Purpose::Replay);
        log.take_digest()
    };
    let keys_before = keys();
    let replays = FEWEST_REPLAYS + (domain.rows.ilog2() as usize).saturating_sub(20) / 10;
    // The first row and the last are the least like others.
    let rows = samples.rows.iter().cycle().skip(2).take(replays);
    let digests: Vec<_> = rows.map(|row| (row, replay(row, &log))).collect();
    let traced = log.verdict().and_then(|()| run(domain, &samples.rows, &log, Purpose::Graph));

    let (row, digest_before) = digests[0];
    let digest = &|| {
        let digest = replay(row, &CallLog::default());
        keys();
        digest
    };
    let is_in_doubt = log.verdict().is_err();
    if has_changed(keys_before, keys) || is_in_doubt && has_changed(digest_before, digest) {
        return Err(Stop::Refused(STATE_CHANGED));
    }
    traced
}

/// Whether a probe has settled on another result than it had. Its first run may clean up after
/// the tracer, and one that never settles is not a function of the row at all.
fn has_changed<T: PartialEq>(before: T, probe: &dyn Fn() -> T) -> bool {
    probe() != before && {
        let after = probe();
        after != before && after == probe()
    }
}
