//! One pass over the layers.
//!
//! A layer that is full is searched to the end before the rest of it is made, and its parent waits on
//! a stack. So with much room this is a dynamic program, and with little it is a depth-first search.

mod beam;
mod finish;
mod start;

use alloc::{vec, vec::Vec};

use self::beam::Thinning;
use super::frame::Frame;
use super::plan::Plan;
use super::trail::Trail;
use crate::bound::Bound;
use crate::model::Model;
use crate::problem::{Key, Monitor, Stopped};
use crate::scope::Scope;
use crate::store::{Arrival, Arrivals, Layer, Link, blocks};
use crate::tally::{Findings, Found, Multiplicity, Tally};
use crate::transitions::{BATCH, Transitions};

/// However little memory there is, a layer may have so many states, if all layers together then take
/// no more than so many bytes. Any budget but the least gets twice that on top, so that a small one
/// still holds a model and some layers.
const SMALLEST_LAYER: usize = 512;
const SPARE_BYTES: usize = 4 << 20;

/// Where nothing merges, a layer of so many states stays in the caches.
const DEPTH_FIRST_LAYER: usize = 2048;

/// A layer that is larger than the last is taken to have so many after it that are no smaller.
const LAYERS_TO_COME: usize = 6;

/// How a pass goes through each layer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Breadth {
    Whole,
    /// The same, but a layer that does not fit ends the pass.
    WholeOrNothing,
    /// Layers start small and grow with the work, so that an early row is found early.
    Growing,
    /// Only so many of the most promising states go on. The rows are good, but may not be the best.
    Beam(usize),
    /// Nothing merges, and only so many states go on, chosen at random. This shows how the tree grows.
    Probe(usize),
}

/// Why a pass has ended early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Halt {
    Stopped,
    Overflow,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// What a probe has seen at one position.
#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub states: usize,
    pub tried: usize,
    pub passed: usize,
}

pub(super) struct Pass<'a, 'm> {
    plan: &'a Plan,
    model: &'a Model,
    tally: Tally,
    breadth: Breadth,
    monitor: &'a mut Monitor<'m>,
    batch: Transitions<'a>,
    arrivals: Arrivals,
    stack: Vec<Frame<'a>>,
    /// What the frames on the stack hold.
    stacked_bytes: usize,
    /// What all frames and the trail may hold.
    bytes: usize,
    trail: Trail,
    /// All rows of the scope start with the same so many items.
    fixed_len: usize,
    /// No later position's prefixes merge.
    last_merge: Option<usize>,
    /// The dense store is tried on layers of at least so many states.
    fewest_for_dense: usize,
    /// Its part of all the work.
    pub share: core::ops::Range<f64>,
    /// If one row is wanted, the first with a key of at most this ends the pass.
    pub floor: Key,
    /// Its rows may be only the starts of the best ones.
    pub findings: Findings,
    pub prefixes: Vec<Vec<usize>>,
    /// The least bound of the prefixes that a beam had no room for, if there were any.
    pub least_dropped: Option<f64>,
    pub traffic: Vec<Traffic>,
}

impl<'a, 'm> Pass<'a, 'm> {
    /// Only rows whose keys are at most `limit` count.
    pub fn new(
        plan: &'a Plan,
        bounds: &'a [&'a dyn Bound],
        scope: &'a Scope,
        tally: Tally,
        breadth: Breadth,
        limit: Key,
        monitor: &'a mut Monitor<'m>,
    ) -> Self {
        let model = &plan.model;
        let is_listing =
            matches!(breadth, Breadth::Probe(_)) || matches!(tally, Tally::Prefixes(_));
        // Layers that merge are large, and would only delay the backtracking, or the first rows.
        let may_merge = !is_listing && plan.backtracking().is_none();
        let merging_len = if tally.has_links() { model.read_len() } else { usize::MAX };
        let mut batch = Transitions::new(plan.rules(bounds), scope, limit);
        batch.only_counts = !tally.has_links() && scope.precedences.is_empty();
        Self {
            plan,
            model,
            tally,
            breadth,
            batch,
            arrivals: Arrivals::default(),
            stack: Vec::new(),
            stacked_bytes: 0,
            bytes: (monitor.bytes.saturating_add(monitor.bytes.min(SPARE_BYTES / 2) * 4))
                .saturating_sub(model.bytes()),
            monitor,
            trail: Trail::default(),
            fixed_len: scope.fixed_len(),
            last_merge: model.stages[..merging_len.min(model.space.width - 1)]
                .iter()
                .rposition(|it| may_merge && it.may_merge),
            fewest_for_dense: 0,
            share: 0.0..0.0,
            floor: Key::MIN,
            findings: Findings::default(),
            prefixes: Vec::new(),
            least_dropped: None,
            traffic: vec![Traffic::default(); if is_listing { model.space.width } else { 0 }],
        }
    }

    pub fn run(&mut self) -> Result<(), Halt> {
        let mut root = Layer::new(&self.model.layouts[0], self.tally);
        let Some(words) = self.batch.root() else { return Ok(()) };
        root.words = words;
        if self.tally.has_links() {
            root.links.push(Link::new((0, 0)))
        } else {
            root.counts.push(Multiplicity::ONE)
        }
        self.push(Frame::new(root, 0, self.share.clone()));
        let (mut last_len, mut work_of_state) = (0.0, 0.0);
        while let Some(mut frame) = self.stack.pop().filter(|_| !self.is_over()) {
            self.stacked_bytes -= frame.bytes();
            self.monitor.advance_to(frame.share.start);
            self.trail.truncate(frame.depth + usize::from(frame.cursor.is_some()));
            if frame.cursor.is_none() && !self.start(&mut frame)? {
                continue;
            }
            let (len, started) = (frame.layer.len() as f64, self.monitor.work);
            // A pass whose layers still grow stops as soon as it is clear that it will run out of time.
            let layers_to_come =
                LAYERS_TO_COME.min((self.model.space.width - frame.depth) / 3) as f64;
            let is_growing = len > last_len
                && self.stack.is_empty()
                && self.is_whole()
                && self.breadth != Breadth::Growing;
            if is_growing
                && self.merges(frame.depth)
                && !self.monitor.allows(layers_to_come * len * work_of_state)
            {
                return Err(Halt::Stopped);
            }
            let next = self.expand(&mut frame)?;
            (last_len, work_of_state) = (len, (self.monitor.work - started) / len);
            let (depth, mut share) = (frame.depth + 1, frame.take_share());
            if frame.pending().is_some() {
                self.push(frame);
            } else {
                share.start +=
                    (share.end - share.start) / (self.model.space.width + 1 - depth) as f64;
            }
            self.push(Frame::new(next, depth, share));
        }
        Ok(())
    }

    /// The length to which the rows of the findings must be cut, if some of them are not whole.
    pub fn known_len(&self, rows: &[Found]) -> Option<usize> {
        rows.iter().map(|found| found.row.len()).min().filter(|&len| len < self.model.space.width)
    }

    /// Whether no row that is still to come can be wanted.
    fn is_over(&self) -> bool {
        let has_best = self.tally == Tally::Rows(1)
            && self.findings.worst_key(1).is_some_and(|key| key <= self.floor);
        has_best || self.batch.are_hopeless()
    }

    fn push(&mut self, frame: Frame<'a>) {
        if frame.layer.len() > 0 {
            self.stacked_bytes += frame.bytes();
            self.stack.push(frame);
        }
    }

    /// The bytes that are free beside a frame that is off the stack.
    fn room(&self, frame: &Frame<'_>) -> usize {
        self.bytes.saturating_sub(self.stacked_bytes + self.trail.bytes + frame.bytes())
    }

    fn is_whole(&self) -> bool {
        matches!(self.breadth, Breadth::Whole | Breadth::WholeOrNothing | Breadth::Growing)
            && !matches!(self.tally, Tally::Prefixes(_))
    }

    fn merges(&self, position: usize) -> bool {
        self.last_merge >= Some(position) && self.model.stages[position].may_merge
    }

    /// How many states the layer after a frame may have.
    fn capacity(&self, frame: &Frame<'_>) -> usize {
        let bytes_of_state =
            Layer::bytes_of_state(&self.model.layouts[frame.depth + 1], self.tally);
        let stages = self.model.space.width;
        // The other half of the room is for the layers that follow, if this one is searched in parts.
        let fitting = (self.room(frame) / 2 / bytes_of_state).min(u32::MAX as usize / 4);
        let smallest = (SPARE_BYTES / (stages * bytes_of_state))
            .clamp(1, if self.plan.is_eager { 16 } else { SMALLEST_LAYER });
        smallest.max(match self.breadth {
            Breadth::Beam(_) | Breadth::Probe(_) => usize::MAX,
            _ if self.last_merge < Some(frame.depth) => fitting.min(DEPTH_FIRST_LAYER),
            Breadth::Whole | Breadth::WholeOrNothing => fitting,
            // A descent through all stages then takes about half of the work so far.
            Breadth::Growing => fitting.min(self.monitor.work as usize / (64 * stages)),
        })
    }

    /// Makes the next layer, or as much of it as there is room for.
    fn expand(&mut self, frame: &mut Frame<'a>) -> Result<Layer<'a>, Halt> {
        let (position, capacity) = (frame.depth, self.capacity(frame));
        if let Some(whole) = self.expand_in_blocks(frame, capacity)? {
            return Ok(whole);
        }
        let is_last = position + 1
            == if let Tally::Prefixes(len) = self.tally { len } else { self.model.space.width };
        let is_beam = matches!(self.breadth, Breadth::Beam(_)) && !is_last;
        let mut next = Layer::new(&self.model.layouts[position + 1], self.tally);
        next.promises = is_beam.then(Vec::new);
        // The states of a sweep's pool differ, and so do those that one item makes of them.
        let merges = self.merges(position) && frame.sweep.is_none() && next.merges_on_arrival();
        let arrival = if merges { Arrival::InOrder } else { Arrival::Apart };
        if merges {
            next.reserve(frame.layer.len().min(capacity));
        }
        let mut thinning =
            Thinning { at_len: self.first_thinning().min(capacity), promise: f64::INFINITY };
        while let Some((old, cursor)) = frame.pending() {
            self.batch.add(position, old.states(), cursor, BATCH.min(capacity));
            self.batch.run(position, old.states(), is_beam);
            if let Some(traffic) = self.traffic.get_mut(position) {
                traffic.tried += self.batch.len();
                traffic.passed += self.batch.survivors.len();
            }
            if is_beam {
                self.drop_unpromising(position, thinning.promise);
            }
            let work = match is_last {
                true => self.finish_rows(position, old),
                false => self.arrivals.deliver(&mut self.batch, position, old, &mut next, arrival),
            };
            self.monitor.spend(work)?;
            if next.len() >= thinning.at_len
                && (is_beam || self.merges(position) && !next.merges_on_arrival())
            {
                self.thin(position, &mut next, &mut thinning, merges);
                thinning.at_len = thinning.at_len.max(2 * next.len()).min(capacity);
                if 2 * next.len() < capacity {
                    continue;
                }
            } else if next.len() < capacity && !(is_last && self.is_over()) {
                continue;
            }
            if self.breadth == Breadth::WholeOrNothing && self.last_merge >= Some(position) {
                return Err(Halt::Overflow);
            }
            break;
        }
        self.thin(position, &mut next, &mut thinning, false);
        next.promises = None;
        Ok(next)
    }

    /// The whole next layer, if blocks suit it and there is room and time for it.
    fn expand_in_blocks(
        &mut self,
        frame: &mut Frame<'a>,
        capacity: usize,
    ) -> Result<Option<Layer<'a>>, Halt> {
        let (position, room) = (frame.depth, self.room(frame));
        let Some((layer, cursor)) = frame.pending().filter(|(_, cursor)| cursor.parents.start == 0)
        else {
            return Ok(None);
        };
        let time = layer.len() as f64
            * self.model.branches(position) as f64
            * self.model.stages[position].nanoseconds(true);
        let suits = matches!(self.breadth, Breadth::Whole | Breadth::WholeOrNothing)
            && self.merges(position)
            && blocks::suit(self.model, layer, self.plan.is_eager)
            // The other half of the room is for the sorted copies of both layers.
            && layer.len() <= capacity
            && 2 * (layer.bytes() + layer.len() * size_of::<Link>()) <= room / 2
            && self.monitor.allows(time);
        if !suits {
            return Ok(None);
        }
        match blocks::next_layer(position, layer, &self.batch, capacity, self.monitor)? {
            None if self.breadth == Breadth::WholeOrNothing => Err(Halt::Overflow),
            None => Ok(None),
            whole => {
                cursor.parents.start = cursor.parents.end;
                Ok(whole)
            }
        }
    }
}
