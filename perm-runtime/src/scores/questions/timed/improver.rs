//! One thread's local search: cycles of annealing that grow longer, each from the incumbent.

use core::ops::Range;

use perm_solver::local::{Annealer, Change, Cost, Evaluator, Heat, Host, Network, Objective};

use super::candidates::Candidates;
use super::race::Race;
use crate::scores::backends::states::problem_of;
use crate::scores::problem::{Direction, Domain, Key, float_of_key};

/// A cycle is so many times as long as the last, or only a little longer if that has come back to the
/// incumbent. More starts are then worth more than a slower cooling.
const GROWTH: f64 = 4.0;
const SLOW_GROWTH: f64 = 1.5;

/// The network is used though it takes up to so many times as long for a move, if rows may be dropped.
/// It can pass through those, where the closure cannot.
const WORTH_OF_PENALTIES: f64 = 4.0;

/// A cycle counts as long if it could try each move so often.
const FEWEST_SWEEPS: f64 = 20.0;

/// The time of the network's moves is known after so many, or once they are so many times slower than the closure's.
const FEWEST_TIMED: usize = 2000;
const FAR_SLOWER: f64 = 5.0;

pub(super) struct Improver<'a> {
    race: &'a Race<'a>,
    rows: &'a dyn Candidates,
    annealer: Annealer,
    /// The nanoseconds of the next cycle.
    pub(super) cycle: f64,
    /// Those of a move by the closure and by the network, as last measured, or 0.
    times: [f64; 2],
    /// How many cycles in a row have come back to the incumbent.
    pub(super) repeats: usize,
    /// The nanoseconds of all cycles so far.
    pub(super) spent: f64,
}

/// The closure as local search sees it.
struct ByClosure<'a> {
    rows: &'a dyn Candidates,
    values: Values,
    /// The positions of the last move, if that has been taken back.
    undone: Range<usize>,
}

/// Turns keys into the values that local search compares.
#[derive(Clone, Copy)]
struct Values {
    is_float: bool,
    /// The key of the score 0.
    zero: Key,
}

impl Values {
    #[inline]
    fn new(rows: &dyn Candidates) -> Self {
        let (score_type, direction): (_, Direction) =
            (rows.scorer().score_type(), rows.scorer().direction());
        Self { is_float: score_type.is_float(), zero: direction.orient(score_type.zero_key()) }
    }

    #[inline]
    fn of(self, key: Key) -> f64 {
        let key = key.saturating_sub(self.zero);
        // Converting all 128 bits is slow.
        if self.is_float {
            float_of_key(key)
        } else {
            i64::try_from(key).map_or_else(|_| key as f64, |key| key as f64)
        }
    }
}

impl ByClosure<'_> {
    #[inline]
    fn cost(&self, row: &[usize], changed: Range<usize>) -> Cost {
        const EFFORT: u32 = 64;
        match self.rows.key(row, changed) {
            Some(key) => Cost { value: self.values.of(key), violation: 0.0, effort: EFFORT },
            None => Cost { value: 0.0, violation: f64::INFINITY, effort: EFFORT },
        }
    }
}

impl Objective for ByClosure<'_> {
    #[inline]
    fn reset(&mut self, row: &[usize]) -> Cost {
        self.cost(row, 0..row.len())
    }

    #[inline]
    fn propose(&mut self, _: &[usize], new: &[usize], change: &Change, _: f64) -> Cost {
        let (span, undone) = (change.span(), core::mem::replace(&mut self.undone, change.span()));
        self.cost(
            new,
            if undone.is_empty() {
                span
            } else {
                span.start.min(undone.start)..span.end.max(undone.end)
            },
        )
    }

    #[inline]
    fn settle(&mut self, is_accepted: bool) {
        if is_accepted {
            self.undone = 0..0;
        }
    }
}

struct ToRace<'a> {
    race: &'a Race<'a>,
    rows: &'a dyn Candidates,
    /// Whether the values of local search are the scores. If not, it cannot be told the one to beat.
    has_scores: bool,
}

impl ToRace<'_> {
    #[inline]
    fn best_value(&self) -> f64 {
        self.race
            .incumbent
            .key()
            .filter(|_| self.has_scores)
            .map_or(f64::INFINITY, |key| Values::new(self.rows).of(key))
    }
}

impl Host for ToRace<'_> {
    #[inline]
    fn offer(&mut self, row: &[usize]) -> f64 {
        self.race.offer(self.rows, row, None);
        self.best_value()
    }

    #[inline]
    fn goes_on(&mut self) -> bool {
        self.race.report(self.rows);
        self.race.goes_on()
    }
}

impl<'a> Improver<'a> {
    /// Its first cycle takes so many nanoseconds. There is none if the rows have no moves.
    #[inline]
    pub(super) fn new(
        race: &'a Race<'a>,
        rows: &'a dyn Candidates,
        seat: usize,
        cycle: f64,
    ) -> Option<Self> {
        let domain = race.has_moves().then(|| Domain::new(&race.segment, race.window))?;
        let given = race.start_row.and_then(|row| super::incumbent::state_of_start(&domain, row));
        let start = given.unwrap_or_else(|| domain.sample(1 + seat));
        race.offer(rows, &start, None);
        let problem = problem_of(rows.scorer(), &domain);
        let annealer = Annealer::new(&problem, start, (seat as u64) << 32)?;
        Some(Self { race, rows, annealer, cycle, times: [0.0; 2], repeats: 0, spent: 0.0 })
    }

    /// Runs one cycle of so many nanoseconds. A network comes with whether its values are the scores.
    #[inline]
    pub(super) fn run(
        &mut self,
        nanoseconds: f64,
        heat: Heat,
        network: Option<(&Network<'_>, bool)>,
    ) {
        let Self { race, rows, .. } = *self;
        let start = race.incumbent.state_of_width(race.segment.space.width);
        start.iter().for_each(|state| self.annealer.restart_from(state));
        let [of_closure, of_network] = self.times;
        let network = network.filter(|(network, _)| {
            let worth = if network.has_conditions() { WORTH_OF_PENALTIES } else { 1.0 };
            race.trusts_graph()
                && (of_network <= worth * of_closure || of_closure > 0.0 && start.is_none())
        });
        let host = &mut ToRace { race, rows, has_scores: network.is_none_or(|it| it.1) };
        let (best, started) = (host.best_value(), race.incumbent.now());
        let cycle = match network {
            Some((network, _)) => {
                self.annealer.cycle(&mut Evaluator::new(network), nanoseconds, heat, best, host)
            }
            None => self.annealer.cycle(
                &mut ByClosure { rows, values: Values::new(rows), undone: 0..0 },
                nanoseconds,
                heat,
                best,
                host,
            ),
        };
        let time = race.incumbent.now() - started;
        self.spent += time;
        // A cycle of few moves has not yet learnt which are cheap. Unless the network is far slower, it gets another try.
        let is_settled = network.is_none()
            || cycle.moves > FEWEST_TIMED
            || cycle.nanoseconds_a_move > FAR_SLOWER * of_closure;
        if start.is_some() && is_settled {
            self.times[usize::from(network.is_some())] = cycle.nanoseconds_a_move;
        }
        // A short cycle comes back only because it has never left.
        let is_long = cycle.moves as f64 > FEWEST_SWEEPS * self.annealer.moves();
        let has_come_back =
            is_long && best.is_finite() && (cycle.least_late - best).abs() <= 1e-9 * best.abs();
        self.repeats = if has_come_back { self.repeats + 1 } else { 0 };
        self.cycle *= if has_come_back { SLOW_GROWTH } else { GROWTH };
    }
}
