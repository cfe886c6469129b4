//! A cell for each value of a running sum, as in the textbook programs for a knapsack and for the
//! distribution of a sum.
//!
//! Counts go forwards. The costs of the best endings go backwards, so that the first best row can
//! then be read from the front.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::diagram::{Diagram, Edge, Level, NANOSECONDS_OF_CELL, Span};
use super::shifts::{Shifts, Words};
use super::{Continuation, Leap, Start, endings};
use crate::model::{Model, Word};
use crate::problem::{InstructionSet, Key, Monitor, Stopped};
use crate::store::layer::Layer;
use crate::tally::Multiplicity;
use crate::transitions::Transitions;

/// A cell takes about this share of the time of a hashed state, and a layer with fewer cells is always crowded.
const CELLS_OF_STATE: usize = 64;
const FEW_CELLS: usize = 1024;

/// A level of so many blocks must have this many cells in each, on average. With fewer, an edge does no
/// more than a transition of the hashed store, which has bounds and dominance on its side.
const MANY_BLOCKS: usize = 1 << 15;
const FEWEST_CELLS_OF_BLOCK: usize = 4;

/// The cost of a cell from which no row goes on. Sums of real costs move it by far less than half.
const NO_ROW: Word = 1 << 62;

/// A pass backwards keeps at most so many levels, and a later one works out those between them again.
const MOST_CHECKPOINTS: usize = 24;

/// The cells of one level.
struct Cells<T> {
    /// For each block, its indices and where their cells start.
    blocks: Vec<(Span, usize)>,
    cells: Vec<T>,
}

/// A number of prefixes.
trait Count: Copy + Default + Into<u128> + TryFrom<u128> {
    fn plus(self, other: Self) -> Self;
}

impl Count for u64 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        // It is used only where all rows together are fewer.
        self.wrapping_add(other)
    }
}

impl Count for u128 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.saturating_add(other)
    }
}

impl<T: Copy> Cells<T> {
    fn new() -> Self {
        Self { blocks: Vec::new(), cells: Vec::new() }
    }

    /// Makes these the cells of a level for the indices in `window`. It reuses their memory, since
    /// new pages cost more than a pass over them.
    fn reset(&mut self, level: &Level, window: Span, value: T) {
        let mut len = 0;
        self.blocks.clear();
        for span in level.spans.iter().map(|span| span.meet(window)) {
            self.blocks.push((span, len));
            len += span.len();
        }
        self.cells.clear();
        self.cells.reserve_exact(len);
        self.cells.resize(len, value);
    }

    /// The places of the cells for some indices, all of which the block has.
    fn places(&self, block: usize, span: Span) -> Range<usize> {
        let (own, start) = self.blocks[block];
        let start = if span.len() == 0 { 0 } else { start + (span.low - own.low) as usize };
        start..start + span.len()
    }

    fn place(&self, block: usize, index: Word) -> Option<usize> {
        let span = self.blocks[block].0.meet(Span { low: index, high: index });
        self.places(block, span).next()
    }

    /// The cells that a skip joins: those of the block that skips, and those for the same indices in the next.
    fn of_skip(&mut self, [from, to]: [usize; 2]) -> [&mut [T]; 2] {
        let span = self.blocks[from].0;
        let places = [self.places(from, span), self.places(to, span)];
        self.cells.get_disjoint_mut(places).expect("blocks do not overlap")
    }
}

const ALL: Span = Span { low: Span::EMPTY.high, high: Span::EMPTY.low };

pub(super) fn leap<'a>(
    shifts: &Shifts,
    start: &Start<'_, 'a>,
    batch: &mut Transitions<'a>,
    monitor: &mut Monitor<'_>,
) -> Result<Leap<'a>, Stopped> {
    let (model, layer) = (batch.rules.model, start.layer);
    if !shifts.positions().contains(&start.depth) {
        return Ok(Leap::TooSparse);
    }
    let word = shifts.words_at(start.depth).index;
    let span_of =
        &|at: usize| Span { low: layer.states().get(at)[word], high: layer.states().get(at)[word] };
    let all = (0..layer.len()).fold(Span::EMPTY, |all, at| all.hull(span_of(at)));
    if all.len() > FEW_CELLS.max(CELLS_OF_STATE * layer.len()) && !start.is_eager {
        return Ok(Leap::TooSparse);
    }
    let mut diagram = Diagram::new(model, shifts, start.depth);
    let mut blocks = Vec::new();
    diagram.add(&layer.words, span_of, &mut |_, block| blocks.push(block));
    let bytes_of_cell = if layer.tally.has_links() || shifts.has_small_counts { 8 } else { 16 };
    // Each halving of the levels that are left needs one more checkpoint.
    let levels_held =
        if layer.tally.has_links() { 3 + shifts.positions().len().ilog2() as usize } else { 2 };
    let mut widest = 1;
    while diagram.last_depth() < shifts.positions().end {
        diagram.grow(batch, monitor, start.room)?;
        widest = diagram.levels.iter().rev().take(2).map(Level::cells).fold(widest, usize::max);
        if diagram.bytes.saturating_add(widest.saturating_mul(levels_held * bytes_of_cell))
            > start.room
        {
            return Ok(Leap::TooLarge);
        }
        let is_scattered = diagram.levels.last().is_some_and(|level| {
            level.spans.len() >= MANY_BLOCKS
                && level.cells() < FEWEST_CELLS_OF_BLOCK * level.spans.len()
        });
        if (is_scattered || diagram.nanoseconds > start.rival_nanoseconds) && !start.is_eager {
            return Ok(Leap::Unsuited);
        }
    }
    let words = shifts.words_at(diagram.last_depth());
    let room = start.room - diagram.bytes;
    let mut walk = Walk {
        model,
        diagram: &diagram,
        start,
        words: [shifts.words_at(start.depth), words],
        blocks,
        monitor,
    };
    if layer.tally.has_links() {
        return walk.best(batch, room / (widest * bytes_of_cell) - 2).map(Leap::Best);
    }
    let last = &diagram.levels[diagram.levels.len() - 1];
    let bytes_of_state = size_of::<Multiplicity>()
        + size_of::<Word>() * model.layouts[diagram.last_depth()].fields.len();
    if (last.cells() * bytes_of_state + widest * bytes_of_cell) > room {
        return Ok(Leap::TooLarge);
    }
    let counts = if shifts.has_small_counts { walk.count::<u64>() } else { walk.count::<u128>() };
    Ok(Leap::Counts(diagram.last_depth(), counts?))
}

struct Walk<'w, 'a, 'm> {
    model: &'a Model,
    diagram: &'w Diagram<'w>,
    start: &'w Start<'w, 'a>,
    /// Those of the first level and of the last.
    words: [Words; 2],
    /// For each state of the layer.
    blocks: Vec<usize>,
    monitor: &'w mut Monitor<'m>,
}

impl<'a> Walk<'_, 'a, '_> {
    fn index_of(&self, at: usize) -> Word {
        self.start.layer.states().get(at)[self.words[0].index]
    }

    /// Appends the state of a cell of the last level.
    fn push_state(&self, block: usize, index: Word, words: &mut Vec<Word>) {
        let start = words.len();
        words.extend(self.diagram.state(block));
        words[start + self.words[1].index] = index;
    }

    fn count<T: Count>(&mut self) -> Result<Layer<'a>, Stopped> {
        let (layer, levels) = (self.start.layer, &self.diagram.levels);
        let (mut old, mut new) = (Cells::new(), Cells::new());
        old.reset(&levels[0], ALL, T::default());
        for (at, count) in layer.counts.iter().enumerate() {
            let place = old.place(self.blocks[at], self.index_of(at)).expect("the block has it");
            let count = T::try_from(count.get().unwrap_or(u128::MAX))
                .ok()
                .expect("the type holds all rows");
            old.cells[place] = old.cells[place].plus(count);
        }
        for (done, pair) in levels.windows(2).enumerate() {
            for &skip in &pair[0].skips {
                let [from, to] = old.of_skip(skip);
                add_counts(self.model.instructions, to, from);
            }
            new.reset(&pair[1], ALL, T::default());
            for &Edge { from, to, span, shift, .. } in &pair[0].edges {
                let places = new.places(to, span.shifted(shift));
                add_counts(
                    self.model.instructions,
                    &mut new.cells[places],
                    &old.cells[old.places(from, span)],
                );
            }
            core::mem::swap(&mut old, &mut new);
            self.start.report(self.monitor, (done + 1) as f64 / levels.len() as f64);
            self.monitor.spend(2.0 * NANOSECONDS_OF_CELL * old.cells.len() as f64)?;
        }
        drop(new);
        let mut last = Layer::new(&self.model.layouts[self.diagram.last_depth()], layer.tally);
        // After the last position the place means nothing, so the blocks share their states.
        let merged = self.diagram.last_depth() == self.model.space.width;
        let mut totals = Cells::new();
        let all = old.blocks.iter().fold(Span::EMPTY, |all, block| all.hull(block.0));
        if merged && all.len() <= old.cells.len() {
            totals.reset(&Level { spans: vec![all], ..Level::default() }, ALL, T::default());
            for (block, &(span, _)) in old.blocks.iter().enumerate() {
                let places = totals.places(0, span);
                add_counts(
                    self.model.instructions,
                    &mut totals.cells[places],
                    &old.cells[old.places(block, span)],
                );
            }
            old = totals;
        }
        last.words.reserve_exact(old.cells.len() * last.layout.fields.len());
        last.counts.reserve_exact(old.cells.len());
        for (block, &(span, start)) in old.blocks.iter().enumerate() {
            for (index, &count) in (span.low..=span.high).zip(&old.cells[start..]) {
                if let Some(count) = Multiplicity::of_saturated(count.into()) {
                    self.push_state(block, index, &mut last.words);
                    last.counts.push(count);
                }
            }
        }
        Ok(last)
    }

    /// A cost as it counts towards a key.
    fn signed(&self, cost: Word) -> Word {
        if self.model.formula.minimises { cost } else { -cost }
    }

    /// For each cell of the last level, the least key of a row whose cost so far is 0.
    fn last_costs(&mut self, batch: &mut Transitions<'_>) -> Result<Cells<Word>, Stopped> {
        /// The states of so many cells are written out at a time.
        const CHUNK: Word = 1024;
        let mut costs = Cells::new();
        costs.reset(&self.diagram.levels[self.diagram.levels.len() - 1], ALL, NO_ROW);
        let assumed = self.words[1].cost.map_or(0, |word| self.signed(self.diagram.least(word)));
        let mut words = Vec::new();
        for (block, &(span, start)) in costs.blocks.iter().enumerate() {
            for low in (span.low..=span.high).step_by(CHUNK as usize) {
                words.clear();
                (low..=span.high.min(low + CHUNK - 1))
                    .for_each(|index| self.push_state(block, index, &mut words));
                let keys =
                    endings::least_keys(&words, self.diagram.last_depth(), batch, self.monitor)?;
                for (cell, key) in
                    costs.cells[start + (low - span.low) as usize..].iter_mut().zip(keys)
                {
                    *cell = if key == Key::MAX { NO_ROW } else { key as Word - assumed };
                }
            }
        }
        Ok(costs)
    }

    /// Makes `costs` those of a level's indices in a window, from those of the next level.
    fn step_back(
        &mut self,
        level: &Level,
        window: Span,
        later: &Cells<Word>,
        costs: &mut Cells<Word>,
    ) -> Result<(), Stopped> {
        costs.reset(level, window, NO_ROW);
        let instructions = self.model.instructions;
        for edge in &level.edges {
            let span = edge.span.meet(window);
            let (places, from) =
                (costs.places(edge.from, span), later.places(edge.to, span.shifted(edge.shift)));
            lower_costs(
                instructions,
                &mut costs.cells[places],
                &later.cells[from],
                self.signed(edge.cost),
            );
        }
        for &skip in level.skips.iter().rev() {
            let [from, to] = costs.of_skip(skip);
            lower_costs(instructions, from, to, 0);
        }
        self.monitor.spend(2.0 * NANOSECONDS_OF_CELL * costs.cells.len() as f64)
    }

    /// Works back from the last checkpoint to the level `first`, where only a window of indices is
    /// needed, and adds checkpoints on the way. There is room for so many in all.
    fn work_back(
        &mut self,
        checkpoints: &mut Vec<(usize, Cells<Word>)>,
        first: usize,
        window: Span,
        room: usize,
    ) -> Result<(), Stopped> {
        let levels = &self.diagram.levels;
        let end = checkpoints[checkpoints.len() - 1].0;
        let mut windows = vec![window];
        for level in &levels[first..end] {
            let own = windows[windows.len() - 1];
            let taken = level.edges.iter().map(|edge| edge.span.meet(own).shifted(edge.shift));
            windows.push(taken.filter(|span| span.len() > 0).fold(Span::EMPTY, Span::hull));
        }
        let count = (room.saturating_sub(checkpoints.len()) / 4).clamp(2, MOST_CHECKPOINTS);
        let stride = (end - first).div_ceil(count);
        let (mut later, mut costs) = (None, Cells::new());
        for at in (first..end).rev() {
            let known = later.as_ref().unwrap_or(&checkpoints[checkpoints.len() - 1].1);
            self.step_back(&levels[at], windows[at - first], known, &mut costs)?;
            let done = core::mem::replace(&mut costs, later.take().unwrap_or_else(Cells::new));
            if (at - first).is_multiple_of(stride) {
                checkpoints.push((at, done))
            } else {
                later = Some(done)
            }
            if first == 0 {
                self.start.report(self.monitor, 0.9 * (end - at) as f64 / end as f64);
            }
        }
        Ok(())
    }

    /// There is room for the cells of so many levels.
    fn best(
        &mut self,
        batch: &Transitions<'_>,
        room: usize,
    ) -> Result<Option<Continuation>, Stopped> {
        let (layer, levels) = (self.start.layer, &self.diagram.levels);
        // The limit says nothing of the last level's states, whose costs are made up.
        let unlimited = &mut Transitions::new(batch.rules, batch.scope, Key::MAX);
        let mut checkpoints = vec![(levels.len() - 1, self.last_costs(unlimited)?)];
        self.work_back(&mut checkpoints, 0, ALL, room)?;
        let (_, costs) = checkpoints.pop().expect("the first level is a checkpoint");
        let key_through = |at: usize| {
            let rest = costs.cells[costs.place(self.blocks[at], self.index_of(at))?];
            let so_far = self.words[0]
                .cost
                .map_or(0, |word| layer.layout.decode(word, layer.states().get(at)));
            (rest < NO_ROW / 2).then(|| (rest + self.signed(so_far), at))
        };
        let Some((key, parent)) = (0..layer.len()).filter_map(key_through).min() else {
            return Ok(None);
        };
        drop(costs);
        if Key::from(key) > batch.limit() {
            return Ok(None);
        }
        let (mut block, mut index) = (self.blocks[parent], self.index_of(parent));
        let mut items = Vec::with_capacity(levels.len());
        for (at, level) in levels[..levels.len() - 1].iter().enumerate() {
            let takes = |edge: &&Edge| (edge.span.low..=edge.span.high).contains(&index);
            let mut blocks = vec![block];
            for &[from, to] in &level.skips {
                blocks.extend((blocks.last() == Some(&from)).then_some(to));
            }
            let edges = blocks.iter().flat_map(|&own| {
                let start = level.edges.partition_point(|edge| edge.from < own);
                level.edges[start..].iter().take_while(move |edge| edge.from == own).filter(takes)
            });
            if checkpoints[checkpoints.len() - 1].0 > at + 1 {
                let reached =
                    edges.clone().map(|edge| Span { low: index, high: index }.shifted(edge.shift));
                self.work_back(
                    &mut checkpoints,
                    at + 1,
                    reached.fold(Span::EMPTY, Span::hull),
                    room,
                )?;
            }
            let (_, costs) = checkpoints.pop().expect("the next level is a checkpoint");
            let cost = |edge: &&Edge| {
                let place = costs.place(edge.to, index + edge.shift).expect("the window has it");
                costs.cells[place] + self.signed(edge.cost)
            };
            let edge = edges.min_by_key(cost).expect("a row goes on from here");
            items.push(edge.item);
            (block, index) = (edge.to, index + edge.shift);
        }
        let mut state = Vec::new();
        self.push_state(block, index, &mut state);
        items.extend(endings::first_best(
            state,
            self.diagram.last_depth(),
            unlimited,
            self.monitor,
        )?);
        Ok(Some(Continuation { parent, items, key: key.into() }))
    }
}

fn add_counts<T: Count>(instructions: InstructionSet, to: &mut [T], from: &[T]) {
    instructions.vectorize(
        #[inline(always)]
        || to.iter_mut().zip(from).for_each(|(to, &from)| *to = to.plus(from)),
    );
}

fn lower_costs(instructions: InstructionSet, to: &mut [Word], from: &[Word], step: Word) {
    instructions.vectorize(
        #[inline(always)]
        || to.iter_mut().zip(from).for_each(|(to, &from)| *to = from.wrapping_add(step).min(*to)),
    );
}
