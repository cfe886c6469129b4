//! Goes from layer to layer.
//!
//! A layer that is full is searched to the end before the rest of it is made. So with much room this
//! is a dynamic program, and with little it is a depth-first search.

use alloc::{vec, vec::Vec};
use core::ops::{ControlFlow, Range};

use super::backtracking::{self, Backtracking};
use super::formula::Word;
use super::layer::{Layer, Link, hash_of};
use super::linear::excess_of;
use super::program::Program;
use super::stage::{AT_EDGE, Stage};
use super::transitions::{Arrival, Transitions};
use super::{beam, blocks, dense};
use crate::scores::backends::answer::{Findings, Found};
use crate::scores::problem::{Crew, Deadline, Key, Multiplicity, SpaceKind};

/// However little memory there is, a layer may have so many states.
const SMALLEST_LAYER: usize = 512;

/// Where nothing merges, a layer of so many states stays in the caches.
const DEPTH_FIRST_LAYER: usize = 2048;

/// Dense tables take over from a layer that has so many states, and at least 2^-7 of all sets of
/// items. The layers after it would have several times as many, at eight times the cost for each.
const FEWEST_CROWDED: usize = 256;
const LOG_OF_CROWDING: usize = 7;

/// A depth-first search ends millions of layers, so it reports only after this share of its work.
const SHARE_OF_REPORT: f64 = 0.005;

/// What a search gives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// So many of the best rows.
    Rows(u16),
    /// The number of rows with each key, or of all rows under the key 0.
    Counts { by_key: bool },
    /// The prefixes of this length that are not ruled out. None of them merge.
    Prefixes(usize),
}

/// How a search goes through each layer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Breadth {
    Whole,
    /// Layers start small and grow with the work, so that an early row is found early.
    Growing,
    /// Only so many of the most promising states go on. The rows are good, but may not be the best.
    Beam(usize),
    /// Nothing merges, and only so many states go on, evenly spaced. This shows how the tree grows.
    Probe(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub(super) goal: Goal,
    pub(super) breadth: Breadth,
    /// Only rows whose keys are at most this count.
    pub(super) limit: Key,
    /// The first row and the last, unless the part is the whole space.
    pub(super) ends: Option<[&'a [usize]; 2]>,
    pub(super) bytes: usize,
    /// The search gives up once its estimated time is more.
    pub(super) most_nanoseconds: f64,
    /// It also gives up by the clock, since it may be slower than estimated.
    pub(super) deadline: Option<Deadline>,
    /// Whether even a small layer is made block by block, or in dense tables.
    pub(super) is_eager: bool,
    /// What fills the last positions in place of their stages, in a count.
    pub(super) backtracking: Option<&'a Backtracking>,
    /// The threads that share a large layer.
    pub(super) crew: Crew,
    /// Is told the share of the work that is done.
    pub(super) report: &'a dyn Fn(f64),
}

pub(super) struct Search<'a> {
    program: &'a Program,
    settings: Settings<'a>,
    transitions: Transitions<'a>,
    /// The links of the layers that lead to the one at hand.
    trail: Vec<Vec<Link>>,
    /// Dense tables are tried once at most.
    has_tried_tables: bool,
    /// The share of the work that was done at the latest report.
    reported: f64,
    pub(super) findings: Findings,
    /// For each position, the transitions that were tried and those that were not ruled out.
    pub(super) traffic: Vec<Traffic>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub(super) states: usize,
    pub(super) tried: usize,
    pub(super) passed: usize,
}

/// Is called after each batch, with the next layer and the number of states that are done.
type Expanded<'s, 'a> =
    &'s mut dyn FnMut(&mut Search<'a>, &mut Layer<'a>, usize) -> ControlFlow<()>;

impl<'a> Search<'a> {
    pub(super) fn run(program: &'a Program, settings: Settings<'a>) -> Self {
        let wanted = match settings.goal {
            Goal::Rows(wanted) => wanted,
            Goal::Counts { .. } => 0,
            Goal::Prefixes(_) => 1,
        };
        let mut search = Self {
            program,
            settings,
            transitions: Transitions::new(program, settings.ends, wanted, settings.limit),
            trail: Vec::new(),
            has_tried_tables: false,
            reported: 0.0,
            findings: Findings::default(),
            traffic: vec![Traffic::default(); program.stages.len()],
        };
        let mut root = Layer::new(&program.stages[0].old);
        root.words.push(if settings.ends.is_some() { AT_EDGE } else { 0 });
        root.words.resize(root.layout.fields.len(), 0);
        match wanted {
            0 => root.counts.push(Multiplicity::ONE),
            _ => root.links.push(Link::new(0, 0)),
        }
        _ = search.descend(root, settings.bytes, 0.0..1.0);
        search
    }

    /// Whether states merge item by item, which takes them out of order, and so serves only counts.
    fn sweeps(&self) -> bool {
        self.program.space.kind == SpaceKind::Combinations && self.transitions.wanted == 0
    }

    fn merges(&self, stage: &Stage) -> bool {
        stage.may_merge
            && !matches!(self.settings.breadth, Breadth::Probe(_))
            && !matches!(self.settings.goal, Goal::Prefixes(_))
    }

    /// How many states the layer after a position may have, in so many bytes.
    fn capacity(&self, position: usize, bytes: usize) -> usize {
        let stages = &self.program.stages;
        let later = &stages[position..stages.len() - 1];
        let fitting =
            (bytes / Layer::bytes_of_state(&stages[position].new)).min(u32::MAX as usize / 4);
        SMALLEST_LAYER.max(match self.settings.breadth {
            Breadth::Beam(_) | Breadth::Probe(_) => usize::MAX,
            _ if !later.iter().any(|stage| self.merges(stage)) => fitting.min(DEPTH_FIRST_LAYER),
            Breadth::Whole => fitting,
            Breadth::Growing => fitting.min(self.transitions.nanoseconds as usize / 256),
        })
    }

    /// Searches all that follows a layer, in so many bytes. `share` is its part of all the work.
    fn descend(
        &mut self,
        mut layer: Layer<'a>,
        mut bytes: usize,
        mut share: Range<f64>,
    ) -> ControlFlow<()> {
        let depth = self.trail.len();
        let stages = &self.program.stages;
        let wanted = self.transitions.wanted;
        for (position, stage) in stages.iter().enumerate().skip(depth) {
            if let Some(backtracking) = self.settings.backtracking.filter(|it| it.start == position)
            {
                layer = self.count_by_backtracking(backtracking, &layer)?;
            }
            let bytes_of_links = size_of::<Link>() * layer.links.capacity();
            let room = bytes.saturating_sub(layer.bytes());
            let len = layer.len();
            let suits_tables = self.suits_tables(len, position, room);
            if suits_tables && layer.has_edges() {
                self.descend_without_edges(layer, bytes, share)?;
                break;
            }
            self.traffic[position].states += len;
            self.trail.push(core::mem::take(&mut layer.links));
            if suits_tables && self.finish_densely(&layer, len, share.clone()).is_some() {
                break;
            }
            let whole = share.clone();
            let mut expanded = |search: &mut Self, next: &mut Layer<'a>, done: usize| {
                if next.len() >= search.capacity(position, room / 2) {
                    let end = whole.start + (whole.end - whole.start) * done as f64 / len as f64;
                    let mut full = core::mem::replace(next, Layer::new(&stage.new));
                    full.close(wanted);
                    search.descend(full, room, core::mem::replace(&mut share.start, end)..end)?;
                }
                search.goes_on()
            };
            let mut next = Layer::new(&stage.new);
            if let Some(whole) = self.expand_in_blocks(&layer, len, room) {
                next = whole;
            } else if self.sweeps() {
                self.sweep(&layer, &mut next, &mut expanded)?;
            } else {
                if self.merges(stage) && position + 1 < stages.len() {
                    next.reserve(len.min(self.capacity(position, room / 2)));
                }
                let items = 0..self.program.space.items;
                self.expand(&layer, [0..len, items], &mut next, &mut expanded)?;
            }
            next.close(wanted);
            self.thin(stage, &mut next);
            share.start += (share.end - share.start) / (stages.len() - position) as f64;
            self.report(share.start);
            bytes = bytes.saturating_sub(bytes_of_links);
            layer = next;
            if layer.len() == 0 {
                break;
            }
        }
        self.trail.truncate(depth);
        ControlFlow::Continue(())
    }

    fn report(&mut self, share: f64) {
        if share >= self.reported + SHARE_OF_REPORT {
            self.reported = share;
            (self.settings.report)(share);
        }
    }

    fn goes_on(&mut self) -> ControlFlow<()> {
        self.findings.has_given_up = self.transitions.nanoseconds > self.settings.most_nanoseconds
            || self.settings.deadline.is_some_and(Deadline::has_passed);
        if self.findings.has_given_up || self.transitions.are_hopeless() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Counts the rows after a layer, and gives the states that are left: the edges of a part.
    fn count_by_backtracking(
        &mut self,
        backtracking: &Backtracking,
        layer: &Layer<'a>,
    ) -> ControlFlow<(), Layer<'a>> {
        let mut edges = Layer::new(layer.layout);
        let by_key = self.settings.goal == Goal::Counts { by_key: true };
        for (at, &prefixes) in layer.counts.iter().enumerate() {
            if layer.is_edge(at) {
                edges.push_words(layer.state(at));
                edges.counts.push(prefixes);
            } else if backtracking.key <= self.transitions.limit() {
                let mut steps = 0;
                let endings = backtracking.count_after(layer.state(at), &mut steps);
                if endings > 0 {
                    let key = if by_key { backtracking.key } else { 0 };
                    self.findings.add_count(key, prefixes.times(endings.into()));
                }
                self.transitions.nanoseconds += backtracking::NANOSECONDS * steps as f64;
                self.goes_on()?;
            }
        }
        ControlFlow::Continue(edges)
    }

    /// Whether the bound leaves so many states after some items that dense tables are quicker, and
    /// there is room and time for those.
    fn suits_tables(&self, len: usize, depth: usize, room: usize) -> bool {
        let Settings { goal, breadth, is_eager, most_nanoseconds, .. } = self.settings;
        let items = self.program.space.items;
        let is_crowded = len >= FEWEST_CROWDED && len.ilog2() as usize + LOG_OF_CROWDING >= items;
        let fits = |(bytes, time): (usize, f64)| {
            bytes <= room && self.transitions.nanoseconds + time <= most_nanoseconds
        };
        goal == Goal::Rows(1)
            && breadth == Breadth::Whole
            && !self.has_tried_tables
            && (is_crowded || is_eager && len > 2)
            && self.program.dense_needs(depth).is_some_and(fits)
    }

    /// In dense tables any item can follow any prefix. That is untrue of the prefixes of a part's first
    /// row and of its last, so those two are searched apart from the states between them.
    fn descend_without_edges(
        &mut self,
        mut layer: Layer<'a>,
        bytes: usize,
        share: Range<f64>,
    ) -> ControlFlow<()> {
        let [first, last] = [0, layer.len() - 1].map(|at| layer.edge(at));
        layer.retain(&mut |layer, at| !layer.is_edge(at));
        // The one try of the tables is kept for the many states.
        self.has_tried_tables = true;
        self.descend(first, bytes.saturating_sub(layer.bytes()), share.start..share.start)?;
        self.has_tried_tables = false;
        self.descend(layer, bytes, share.clone())?;
        self.descend(last, bytes, share.end..share.end)
    }

    /// Finds the best row after a layer in dense tables, unless its sets do not decide its states.
    fn finish_densely(&mut self, layer: &Layer<'a>, len: usize, share: Range<f64>) -> Option<()> {
        let crew = self.settings.crew;
        let depth = self.trail.len() - 1;
        let items = self.program.space.items;
        self.has_tried_tables = true;
        let mut tables = dense::Tables::new(self.program, layer, len, depth)?;
        while !tables.is_complete() {
            tables.grow(crew)?;
            let done = (tables.depth() - depth) as f64 / (items - depth) as f64;
            self.report(share.start + (share.end - share.start) * done);
        }
        let way = tables.best_way(layer, len).filter(|way| way.key <= self.transitions.limit());
        if let Some(dense::Way { parent, suffix, key }) = way {
            let mut row = self.row_of(Link::new(parent as u32, 0));
            row.splice(depth.., suffix);
            self.findings.add_row(Found { key, row }, 1);
            self.transitions.set_limit(key - 1);
        }
        Some(())
    }

    /// The whole next layer, if blocks suit it and there is room and time for it.
    fn expand_in_blocks(
        &mut self,
        layer: &Layer<'a>,
        len: usize,
        room: usize,
    ) -> Option<Layer<'a>> {
        let Settings { breadth, is_eager, most_nanoseconds, deadline, crew, .. } = self.settings;
        let Program { space, stages, .. } = self.program;
        let position = self.trail.len() - 1;
        let stage = &stages[position];
        let suits = space.kind == SpaceKind::Permutations
            && breadth == Breadth::Whole
            && (is_eager || len >= blocks::FEWEST_STATES)
            && self.merges(stage)
            && position + 1 < stages.len();
        // The other half of the room is for the sorted copies of both layers.
        let capacity = suits.then(|| self.capacity(position, room / 2))?;
        let time = len as f64 * (space.items - position) as f64 * stage.nanoseconds(true);
        let fits = len <= capacity && 2 * layer.bytes() <= room / 2;
        let time_left = most_nanoseconds - self.transitions.nanoseconds;
        if !fits || time > time_left {
            return None;
        }
        let limits = blocks::Limits { states: capacity, nanoseconds: time_left, deadline };
        blocks::next_layer(self.program, position, layer, len, &mut self.transitions, limits, crew)
    }

    /// Makes all transitions from some states of a layer, by the items in a range.
    fn expand(
        &mut self,
        layer: &Layer<'a>,
        [mut parents, items]: [Range<usize>; 2],
        next: &mut Layer<'a>,
        expanded: Expanded<'_, 'a>,
    ) -> ControlFlow<()> {
        let position = self.trail.len() - 1;
        let merges = self.merges(&self.program.stages[position]) && !self.sweeps();
        let arrival = if merges { Arrival::InOrder } else { Arrival::Apart };
        let last_position = match self.settings.goal {
            Goal::Prefixes(len) => len - 1,
            Goal::Rows(_) | Goal::Counts { .. } => self.program.stages.len() - 1,
        };
        while !parents.is_empty() {
            self.transitions.add(position, layer, &mut parents, items.clone());
            self.traffic[position].tried += self.transitions.len();
            self.traffic[position].passed += self.transitions.run(position, layer, arrival);
            if position == last_position {
                self.finish_rows(layer);
            } else {
                self.transitions.deliver(position, layer, next, arrival);
            }
            expanded(self, next, parents.start)?;
        }
        ControlFlow::Continue(())
    }

    /// Expands a layer of a count of combinations. Those that can all take an item have the same
    /// futures from there, wherever they ended. So they merge in a pool, which grows from item to item.
    fn sweep(
        &mut self,
        layer: &Layer<'a>,
        next: &mut Layer<'a>,
        expanded: Expanded<'_, 'a>,
    ) -> ControlFlow<()> {
        let position = self.trail.len() - 1;
        let items = self.program.space.items;
        let mut waiting = vec![Vec::new(); items + 1];
        for parent in 0..layer.len() {
            match layer.state(parent)[0] {
                place if place & AT_EDGE == 0 => waiting[place as usize].push(parent as u32),
                _ => {
                    let expanded =
                        &mut |search: &mut Self, next: &mut _, _| expanded(search, next, 0);
                    self.expand(layer, [parent..parent + 1, 0..items], next, expanded)?;
                }
            }
        }
        let mut pool = Layer::new(layer.layout);
        let mut state = vec![0; layer.layout.fields.len()];
        let mut done = 0;
        let end = self.transitions.items_after(position, 0).end;
        for (item, parents) in waiting.iter().enumerate().take(end) {
            pool.reserve(parents.len());
            for &parent in parents {
                let own = layer.state(parent as usize);
                (1..state.len()).for_each(|word| state[word] = own[word]);
                pool.add_count(
                    &state,
                    hash_of(&state[..layer.layout.key_len()]),
                    layer.counts[parent as usize],
                );
            }
            done += parents.len();
            let expanded = &mut |search: &mut Self, next: &mut _, _| expanded(search, next, done);
            self.expand(&pool, [0..pool.len(), item..item + 1], next, expanded)?;
        }
        ControlFlow::Continue(())
    }

    /// Takes the rows, or the prefixes, that a batch has completed.
    fn finish_rows(&mut self, layer: &Layer<'a>) {
        let mut limit = self.transitions.limit();
        for (link, score) in self.transitions.results(self.trail.len() - 1) {
            let key = || self.program.key_of(score).filter(|&key| key <= limit);
            match self.settings.goal {
                Goal::Prefixes(_) => {
                    self.findings.rows.push(Found { key: 0, row: self.row_of(link) })
                }
                Goal::Counts { by_key } => {
                    let Some(key) = key() else { continue };
                    let count = layer.counts[link.parent as usize];
                    self.findings.add_count(if by_key { key } else { 0 }, count);
                    let after_key = &layer.state(link.parent as usize)[layer.layout.key_len()..];
                    self.findings.excess = self.findings.excess.wrapping_add(excess_of(after_key));
                }
                Goal::Rows(wanted) => {
                    let Some(key) = key() else { continue };
                    self.findings.add_row(Found { key, row: self.row_of(link) }, wanted.into());
                    // All rows that are still to come are later ones, and so must be strictly better.
                    if let Some(worst) = self.findings.rows.get(usize::from(wanted) - 1) {
                        limit = worst.key - 1;
                    }
                }
            }
        }
        self.transitions.clear();
        self.transitions.set_limit(limit);
    }

    fn row_of(&self, mut link: Link) -> Vec<usize> {
        let mut row = vec![0; self.trail.len()];
        for (item, links) in row.iter_mut().zip(&self.trail).rev() {
            *item = link.item.into();
            link = links[link.parent as usize];
        }
        row
    }

    /// Cuts a layer down to the width of a beam or of a probe.
    fn thin(&self, stage: &Stage, layer: &mut Layer<'a>) {
        let len = layer.len();
        match self.settings.breadth {
            Breadth::Beam(width) if len > width => {
                beam::keep_best(&self.program.formula, stage, layer, width);
            }
            Breadth::Probe(width) if len > width => {
                layer.retain(&mut |_, at| hash_of(&[at as Word]) as usize % len < width);
            }
            _ => {}
        }
    }
}
