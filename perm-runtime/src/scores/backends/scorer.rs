//! A formula as the back ends see it: with its types erased, and with keys in place of scores.

use core::marker::PhantomData;

use crate::scores::problem::labels::{Labels, Row};
use crate::scores::problem::score::{Comparable, Tie};
use crate::scores::problem::{Direction, Key, Orientation, Segment, Variant};
use crate::scores::trace::{Formula, Progress, Tracer, Type};

/// A row whose key is within a limit.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hit {
    pub(crate) key: Key,
    /// How many rows after the first one it comes.
    pub(crate) offset: usize,
}

/// Only this trait's methods are compiled for each closure. All else is compiled once.
pub(crate) trait Scorer {
    fn segment(&self) -> &Segment;

    fn direction(&self) -> Direction;

    /// If the scores are tuples, the keys are those of the part after these.
    fn ties(&self) -> &[Tie];

    fn score_type(&self) -> Type;

    fn trace(&self, tracer: &Tracer<'_>);

    /// Whether anyone listens to `report`.
    fn reports(&self) -> bool;

    /// Tells what share of the work on this segment is done.
    fn report(&self, share: f64);

    /// Scores as many rows as `hits` has room for, from a state on, and steps that past them.
    /// Writes those whose keys are at most `limit`, and returns their number.
    fn scan(&self, state: &mut [usize], limit: Key, hits: &mut [Hit]) -> usize;
}

impl dyn Scorer + '_ {
    /// The key of one row, if it has a score. This leaves the state of no use.
    pub(crate) fn key(&self, state: &mut [usize]) -> Option<Key> {
        let mut hit = [Hit::default()];
        (self.scan(state, Key::MAX, &mut hit) == 1).then_some(hit[0].key)
    }
}

/// A formula on one segment, whose keys are in the order in which a question wants its rows.
pub(crate) struct Oriented<'a, F, R: ?Sized> {
    pub(crate) formula: &'a F,
    pub(crate) segment: &'a Segment,
    pub(crate) direction: Direction,
    pub(crate) ties: &'a [Tie],
    /// The shares of all the work that are done before this segment and after it.
    pub(crate) shares: [f64; 2],
    pub(crate) row: PhantomData<R>,
}

impl<F: Formula<R>, R: Row + ?Sized> Scorer for Oriented<'_, F, R> {
    fn segment(&self) -> &Segment {
        self.segment
    }

    fn direction(&self) -> Direction {
        self.direction
    }

    fn ties(&self) -> &[Tie] {
        self.ties
    }

    fn score_type(&self) -> Type {
        Type::of_id(F::Score::type_of_part(self.ties.len()).0)
            .expect("a score is a primitive number")
    }

    fn reports(&self) -> bool {
        F::REPORTS
    }

    fn report(&self, share: f64) {
        let [before, after] = self.shares;
        self.formula.report(Progress::Share(before + (after - before) * share));
    }

    fn trace(&self, tracer: &Tracer<'_>) {
        self.formula.labels().with_all(self.segment, &mut |all| self.formula.trace(tracer, all));
    }

    fn scan(&self, state: &mut [usize], limit: Key, hits: &mut [Hit]) -> usize {
        let orientation = self.direction.orientation();
        scan_any(self.segment, state, hits, &|segment, state, hits| {
            scan(self.formula, segment, orientation, self.ties, state, limit, hits)
        })
    }
}

type Scan<'a> = &'a dyn Fn(&Segment, &mut [usize], &mut [Hit]) -> usize;

/// Rows of digits that stand for subsets are of many lengths, so each is scanned alone.
fn scan_any(segment: &Segment, state: &mut [usize], hits: &mut [Hit], scan: Scan<'_>) -> usize {
    if !matches!(segment.variant, Variant::Subsets) {
        return scan(segment, state, hits);
    }
    let mut found = 0;
    for offset in 0..hits.len() {
        let (own, mut subset) = Segment::subset_of(state);
        let is_hit = scan(&own, &mut subset, &mut hits[found..=found]);
        hits[found].offset = offset;
        found += is_hit;
        segment.advance(state);
    }
    found
}

/// As parameters, the state and the hits are known to be apart from all that the closure reads.
#[inline(never)]
fn scan<F: Formula<R>, R: Row + ?Sized>(
    formula: &F,
    segment: &Segment,
    orientation: Orientation,
    ties: &[Tie],
    state: &mut [usize],
    limit: Key,
    hits: &mut [Hit],
) -> usize {
    let mut found = 0;
    formula.labels().each(
        segment,
        state,
        hits.len(),
        #[inline(always)]
        |offset, row| {
            let key = formula.score(row).and_then(|score| score.key(ties));
            // While hits are rare, a branch costs less than the stores. After a few it costs more.
            if let Some(key) = key.map(|key| orientation.apply(key))
                && (found > 2 || key <= limit)
            {
                hits[found] = Hit { key, offset };
                found += usize::from(key <= limit);
            }
        },
    );
    found
}
