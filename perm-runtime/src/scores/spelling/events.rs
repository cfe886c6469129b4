//! Rewrites what depends on where some items are as tests of the set.
//!
//! The first member of a class is at a position or later if none is among the items before that. So a value that
//! such an [`Event`] decides is a sum of steps, each of which is one test. A comparison of two such values is
//! decided when the earlier event happens, by a test of whether the other is still to come.

use alloc::{vec, vec::Vec};

use super::folds::NARROW;
use super::occurrences::{End, Event, Occurrences, Profile};
use super::rewriter::{Membership, Rewriter, Side};
use crate::scores::graph::{Bits, DONT_CARE, FALSE, Interval, Kind, NodeId, Op, TRUE};
use crate::scores::problem::Refusal;

/// A comparison is followed through so many operations, down to the two values that events decide.
const DEEPEST_COMPARISON: usize = 4;

struct Events<'r, 'a> {
    rewriter: &'r mut Rewriter<'a>,
    occurrences: &'r Occurrences,
}

/// The values of a node for some outcomes of an event, in their order.
type Course = Vec<(usize, Bits)>;

pub(super) fn rewrite(rewriter: &mut Rewriter<'_>, roots: &mut [NodeId]) -> Result<(), Refusal> {
    let occurrences = &Occurrences::new(rewriter, roots)?;
    let must_hold = masks_that_must_hold(rewriter, roots[1]);
    rewriter.rewrite(roots, &mut |rewriter, id| {
        let operation = rewriter.graph.as_operation(id).filter(|it| it.kind == Kind::Integer)?;
        let mut events = Events { rewriter, occurrences };
        if let Some(profile) = occurrences.deciding(events.rewriter, id) {
            return events.of_one(id, profile);
        }
        match operation.op {
            Op::Less | Op::AtMost | Op::Equal => events.comparison(id, must_hold[id]),
            Op::Min | Op::Max => events.of_levels(operation.op, operation.operands),
            Op::Abs => events.of_levels(
                Op::Abs,
                events.rewriter.graph.operands_of(operation.operands[0], Op::Sub)?,
            ),
            _ => None,
        }
    })
}

/// For each node, whether a mask that it is part of is sure to gain by its being true.
fn masks_that_must_hold(rewriter: &Rewriter<'_>, is_kept: NodeId) -> Vec<bool> {
    let mut wanted = vec![None; rewriter.graph.len()];
    wanted[is_kept] = Some(true);
    for id in (0..=is_kept).rev() {
        match (rewriter.graph.as_operation(id).map(|it| (it.op, it.operands)), wanted[id]) {
            (Some((Op::Xor, [a, TRUE, _])), Some(holds)) => wanted[a] = Some(!holds),
            (Some((Op::And | Op::Or, [a, b, _]) | (Op::Select, [_, a, b])), own @ Some(_)) => {
                [wanted[a], wanted[b]] = [own; 2]
            }
            _ => {}
        }
    }
    wanted.into_iter().map(|own| own == Some(true)).collect()
}

impl Events<'_, '_> {
    fn course(&self, profile: Profile) -> Course {
        let outcomes = self.occurrences.outcomes(self.rewriter, profile.event);
        outcomes
            .into_iter()
            .map(|outcome| (outcome, self.occurrences.values(profile)[outcome]))
            .collect()
    }

    /// The mask of the rows in which an event has this outcome or a later one.
    fn reaches(&mut self, event: Event, outcome: usize) -> NodeId {
        let (members, is_first) =
            (self.occurrences.classes[event.class].clone(), event.end == End::First);
        let side = if is_first { Side::Used } else { Side::Unused };
        let mask = self.rewriter.test(Membership { members, side, boundary: outcome });
        self.rewriter.negated_if(is_first, mask)
    }

    /// The only item of an event's class, if it has but one.
    fn item_of(&self, event: Event) -> Option<usize> {
        let members = &self.occurrences.classes[event.class];
        members.first().filter(|_| members.len() == 1)
    }

    /// The mask that has the values of a course.
    fn mask_of(&mut self, event: Event, course: &[(usize, Bits)]) -> NodeId {
        let mut holding = course.iter().filter(|it| it.1 != 0);
        if let (Some(item), Some(&(position, _)), None) =
            (self.item_of(event), holding.next(), holding.next())
            && position < self.rewriter.space.width
        {
            return self.rewriter.table(position, &|own| -Bits::from(own == item));
        }
        let mut mask = FALSE;
        for pair in course.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            let step = self.reaches(event, pair[1].0);
            mask = self.rewriter.apply(Op::Xor, mask, step);
        }
        self.rewriter.negated_if(course.first().is_some_and(|first| first.1 != 0), mask)
    }

    /// A node that one event decides.
    fn of_one(&mut self, id: NodeId, profile: Profile) -> Option<NodeId> {
        let (course, interval) = (self.course(profile), self.rewriter.graph[id].interval);
        if Interval::MASK.contains(interval) {
            return Some(self.mask_of(profile.event, &course));
        }
        let is_narrow = |it: &(usize, Bits)| NARROW.contains(Interval::only(it.1));
        let mut sum =
            self.rewriter.graph.integer(course.first().filter(|_| course.iter().all(is_narrow))?.1);
        for pair in course.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            let is_reached = self.reaches(profile.event, pair[1].0);
            let step = self.rewriter.with_constant(Op::And, is_reached, pair[1].1 - pair[0].1);
            sum = self.rewriter.apply(Op::Add, sum, step);
        }
        Some(sum)
    }

    /// `min(a, b)`, `max(a, b)` or `|a - b|`, where each of the two only grows with the outcome of an event. It is
    /// a sum over the levels that they pass, of whether both, either or just one of them has reached that level.
    fn of_levels(&mut self, op: Op, [a, b, _]: [NodeId; 3]) -> Option<NodeId> {
        let profiles = [
            self.occurrences.deciding(self.rewriter, a)?,
            self.occurrences.deciding(self.rewriter, b)?,
        ];
        let courses = profiles.map(|profile| self.course(profile));
        let mut levels: Vec<Bits> = courses.iter().flatten().map(|it| it.1).collect();
        levels.sort_unstable();
        levels.dedup();
        let grow =
            courses.iter().all(|course| course.is_sorted_by_key(|it| it.1) && !course.is_empty());
        (grow && NARROW.contains(Interval::new(*levels.first()?, *levels.last()?))).then_some(())?;
        let (logic, base) = match op {
            Op::Min => (Op::And, levels[0]),
            Op::Max => (Op::Or, levels[0]),
            _ => (Op::Xor, 0),
        };
        let mut sum = self.rewriter.graph.integer(base);
        for pair in levels.windows(2) {
            let [a, b] =
                [0, 1].map(|own| match courses[own].iter().position(|it| it.1 >= pair[1]) {
                    None => FALSE,
                    Some(0) => TRUE,
                    Some(at) => self.reaches(profiles[own].event, courses[own][at].0),
                });
            let counts = self.rewriter.apply(logic, a, b);
            let step = self.rewriter.with_constant(Op::And, counts, pair[1] - pair[0]);
            sum = self.rewriter.apply(Op::Add, sum, step);
        }
        Some(sum)
    }

    /// The profile of a value that a comparison reads.
    fn profile_of_operand(&self, id: NodeId) -> Option<Profile> {
        self.occurrences
            .deciding(self.rewriter, id)
            .filter(|_| self.rewriter.graph.as_table(id).is_none())
    }

    /// Adds the events that decide a node, if some do within so many operations.
    fn add_events(&self, id: NodeId, depth: usize, events: &mut Vec<Event>) -> Option<()> {
        if let Some(Profile { event, .. }) = self.profile_of_operand(id) {
            events.extend(Some(event).filter(|event| !events.contains(event)));
        } else if self.rewriter.graph.as_constant(id).is_none() {
            let operands = self.rewriter.graph.as_operation(id).filter(|_| depth > 0)?.operands;
            operands
                .into_iter()
                .try_for_each(|operand| self.add_events(operand, depth - 1, events))?;
        }
        Some(())
    }

    /// The value of such a node for each pair of outcomes, of the `first` event and of one other.
    fn grid(&self, id: NodeId, first: Event) -> Vec<Bits> {
        let (graph, len) = (&*self.rewriter.graph, self.rewriter.space.width + 1);
        let cells = 0..len * len;
        match (self.profile_of_operand(id), graph.as_operation(id)) {
            (Some(profile), _) => {
                let outcome =
                    |cell: usize| if profile.event == first { cell / len } else { cell % len };
                cells.map(|cell| self.occurrences.values(profile)[outcome(cell)]).collect()
            }
            (None, Some(operation)) => {
                let [a, b, c] = operation.operands.map(|operand| self.grid(operand, first));
                cells.map(|cell| graph.evaluate(operation, [a[cell], b[cell], c[cell]])).collect()
            }
            (None, None) => vec![graph.as_constant(id).unwrap_or(DONT_CARE); len * len],
        }
    }

    /// A comparison that two events decide. It becomes a list of the cases in which it is true, or in which it is
    /// false if it `must_hold`, so that each case is a condition that can be tested on its own.
    fn comparison(&mut self, id: NodeId, must_hold: bool) -> Option<NodeId> {
        let (mut events, len) = (Vec::new(), self.rewriter.space.width + 1);
        self.add_events(id, DEEPEST_COMPARISON, &mut events)?;
        let events: [Event; 2] = events.try_into().ok()?;
        self.rewriter.spend(len * len / 16).ok()?;
        let grid = self.grid(id, events[0]);
        let outcomes = events.map(|event| self.occurrences.outcomes(self.rewriter, event));
        let [first, second] = events.map(|event| &self.occurrences.classes[event.class]);
        let are_apart = first.words.iter().zip(&second.words).all(|(a, b)| a & b == 0);
        let is_possible = |[a, b]: [usize; 2]| match events[0].class == events[1].class {
            true => a != b && (a < b) == (events[0].end == End::First),
            false => a != b || !are_apart || a == len - 1,
        };
        let pairs = outcomes[0].iter().flat_map(|&a| outcomes[1].iter().map(move |&b| [a, b]));
        let mut values = pairs.filter(|&pair| is_possible(pair)).map(|[a, b]| grid[a * len + b]);
        if let Some(only) =
            values.next().filter(|&first| first != DONT_CARE && values.all(|value| value == first))
        {
            return Some(self.rewriter.graph.integer(only));
        }
        let mut cases = Vec::new();
        for (own, other) in [(0, 1), (1, 0)] {
            for &outcome in &outcomes[own] {
                let pair =
                    |later: usize| if own == 0 { [outcome, later] } else { [later, outcome] };
                let is_later = |later: usize| later > outcome || later == outcome && own == 0;
                let mut course = Course::new();
                for &later in outcomes[other].iter().filter(|&&later| is_possible(pair(later))) {
                    let [a, b] = pair(later);
                    let value = Some(grid[a * len + b]).filter(|&value| value != DONT_CARE)?;
                    course.push((later, -Bits::from(is_later(later) && (value == 0) == must_hold)));
                }
                if course.iter().any(|it| it.1 != 0) {
                    let now: Course =
                        outcomes[own].iter().map(|&it| (it, -Bits::from(it == outcome))).collect();
                    let [now, then] =
                        [self.mask_of(events[own], &now), self.mask_of(events[other], &course)];
                    cases.push(self.rewriter.graph.and(now, then));
                }
            }
        }
        let any = cases.iter().fold(FALSE, |any, &case| self.rewriter.apply(Op::Or, any, case));
        // Only one of the two events is the earlier, and it has only one outcome.
        if cases.len() > 1 {
            self.rewriter.disjoint_cases.insert(any, cases);
        }
        Some(self.rewriter.negated_if(must_hold, any))
    }
}
