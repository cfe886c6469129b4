//! Runs a fragment for each cell of its table, and turns the results into values.

use alloc::{vec, vec::Vec};
use core::cell::Cell;

use super::Fragment;
use super::cell::{Ending, Input, InputKind, Output, OutputKind, TableCell};
use super::inputs::{MOST_ITEMS, PAIRED_ITEMS};
use super::reach::Reach;
use super::running::Choices;
use super::store::{Binding, NOT_STORED};
use crate::base::raw::erased::Erased;
use crate::scores::graph::{Axes, Bits, DONT_CARE, FALSE, Kind, NodeId, Op, Table};
use crate::scores::trace::control::Exit;
use crate::scores::trace::lists::Cells;
use crate::scores::trace::obstacles::{Cause, NO_CODE, Stop};
use crate::scores::trace::types::Type;
use crate::scores::trace::value::{Object, Repr, TypedNode, Value};
use crate::scores::trace::{Purpose, Tracer};

/// A table of up to so many cells is always worth filling.
const FEW_CELLS: usize = 1024;
/// A larger one is if each cell serves so many rows, up to a limit that keeps it near the caches.
const ROWS_PER_CELL: usize = 8;
const MOST_CELLS: usize = 1 << 18;

/// A list is of no use if more than one row in so many has a cell that could not be filled.
const SAMPLES_PER_MISS: usize = 25;

/// The code that the macro writes for a fragment. It gives `None` unless it finishes.
type FragmentCode<'r> = &'r mut dyn FnMut(&TableCell<'_>) -> Option<()>;

/// What a fragment gave for all cells.
struct Results {
    cells: Cells,
    /// How it ended for each cell that a row may have.
    endings: Vec<Option<Ending>>,
    columns: Vec<Column>,
    /// Whether it is a table for which none of the user's code was called.
    has_only_read: bool,
}

/// One output in all cells.
struct Column {
    kind: OutputKind,
    numbers: Vec<Bits>,
    entries: Vec<Bits>,
    /// It is empty unless the output is a compound.
    compounds: Vec<Value>,
}

impl Results {
    fn new(cells: Cells, len: usize, cell: &TableCell<'_>) -> Self {
        let column = |_| Column {
            kind: OutputKind::Unknown,
            numbers: vec![DONT_CARE; len],
            entries: vec![DONT_CARE; len],
            compounds: Vec::new(),
        };
        Self {
            cells,
            has_only_read: matches!(cells, Cells::Table(_)),
            endings: vec![None; len],
            columns: cell.outputs.iter().map(column).collect(),
        }
    }

    /// Takes what a fragment has just given for a cell.
    fn add(&mut self, at: usize, ending: Ending, cell: &TableCell<'_>) {
        self.endings[at] = Some(ending);
        for (column, output) in self.columns.iter_mut().zip(&cell.outputs) {
            column.entries[at] = NOT_STORED;
            if ending == Ending::Finished {
                column.kind = output.kind.get();
                column.numbers[at] = output.number.get();
                column.entries[at] = output.entry.get();
                if column.kind == OutputKind::Compound {
                    column.compounds.resize(self.endings.len(), Value::UNREACHABLE);
                    column.compounds[at] = output.compound.get();
                }
            }
        }
    }
}

impl<'t> Tracer<'t> {
    /// The value of a fragment. A `?` in it leaves the function of `exit`.
    pub fn tabulate(
        &self,
        fragment: Fragment,
        exit: Exit,
        inputs: &[Value],
        run: FragmentCode<'_>,
    ) -> Value {
        let repeat = self.repeat_of(fragment, inputs);
        if let Some(value) = repeat.and_then(|repeat| self.repeated_value(repeat)) {
            return value;
        }
        let Some(results) = self.fill(fragment, inputs, 1, run) else { return self.panic() };
        self.bail_out(self.mask_of(&results, Ending::Failed));
        let returned = self.mask_of(&results, Ending::Returned);
        self.within(returned, &mut |_| self.leave(exit, self.none()));
        match self.view_of(&results, &results.columns[0]) {
            Value::UNREACHABLE => self.panic(),
            value => {
                let only_read = results.has_only_read
                    && results.endings.iter().flatten().all(|&it| it == Ending::Finished);
                if let Some(repeat) = repeat.filter(|_| only_read) {
                    self.remember(repeat, value);
                }
                value
            }
        }
    }

    /// A captured variable or a constant.
    #[inline]
    pub fn constant<T: ?Sized>(&self, value: &T) -> Value {
        self.constant_of(Erased::new(value))
    }

    fn constant_of(&self, value: Erased<'_>) -> Value {
        self.read_constant(value).unwrap_or_else(|| self.panic())
    }

    /// Gives `None` for a number that is too large for a graph.
    pub(super) fn read_constant(&self, value: Erased<'_>) -> Option<Value> {
        let cell = self.cell(
            Fragment { site: 0, serial: 0, code: NO_CODE, is_harmless: true },
            Vec::new(),
            0,
        );
        let output = Output::default();
        cell.read(&output, value)?;
        let number =
            |ty: Type| Value::number(ty, self.graph().constant(ty.kind(), output.number.get()));
        Some(match output.kind.get() {
            OutputKind::Number(ty) => number(ty),
            OutputKind::Option(_) if output.number.get() == DONT_CARE => self.none(),
            OutputKind::Option(ty) => self.some(number(ty)),
            _ => Value::OPAQUE,
        })
    }

    /// Completes the values of some variables by a fragment that gives each in its own type.
    ///
    /// The expression has been traced already, so nothing is lost if the fragment cannot run: the
    /// variables then serve no later fragment.
    #[inline]
    pub fn keep<const N: usize>(
        &self,
        fragment: Fragment,
        mut bindings: [Binding; N],
        inputs: &mut dyn FnMut() -> Vec<Value>,
        run: FragmentCode<'_>,
    ) -> [Value; N] {
        self.complete(fragment, &mut bindings, inputs, run);
        bindings.map(|binding| binding.value)
    }

    fn complete(
        &self,
        fragment: Fragment,
        bindings: &mut [Binding],
        inputs: &mut dyn FnMut() -> Vec<Value>,
        run: FragmentCode<'_>,
    ) {
        let mut is_needed = false;
        for binding in bindings.iter_mut() {
            binding.value = self.fitted(*binding);
            is_needed |= match binding.value.0 {
                Repr::Reference(_) | Repr::Unreachable => false,
                _ if binding.primitive.is_some() => binding.value == Value::OPAQUE,
                Repr::Number(number) if binding.can_be_lent => {
                    self.graph()[number.node].interval.high >= MOST_ITEMS as Bits
                }
                _ => binding.can_be_stored,
            };
        }
        if !is_needed || !self.is_live() {
            return;
        }
        // Running values are worth a list only for a variable of which nothing else is known.
        let is_unknown = bindings.iter().any(|binding| binding.value == Value::OPAQUE);
        let mut results = None;
        self.with_running_inputs(is_unknown, &mut || {
            results = self.fill(fragment, &inputs(), bindings.len(), run);
            Value::UNIT
        });
        self.refusal.set(None);
        self.spend(1);
        let Some(results) = results else { return };
        for (binding, column) in bindings.iter_mut().zip(&results.columns) {
            if binding.value == Value::OPAQUE && column.kind != OutputKind::Other {
                self.bail_out(self.mask_of(&results, Ending::Failed));
                binding.value = self.view_of(&results, column);
            }
            if column.entries.iter().any(|&entry| entry >= 0) {
                let entry = self.node_of(results.cells, Kind::Integer, &column.entries);
                let view = self.allocate(&[binding.value]).start;
                binding.value = Value(Repr::Object(Object { store: binding.store, entry, view }));
            }
        }
    }

    /// The same number for a site in every trace.
    pub(super) fn number_of_site(&self, site: u32) -> u64 {
        (self.fragments.function.get() as u64) << 32 | u64::from(site)
    }

    pub(super) fn cell(
        &'t self,
        fragment: Fragment,
        inputs: Vec<InputKind>,
        outputs: usize,
    ) -> TableCell<'t> {
        TableCell {
            tracer: self,
            fragment,
            inputs: inputs.into_iter().map(|kind| Input { kind, bits: Cell::new(0) }).collect(),
            outputs: (0..outputs).map(|_| Output::default()).collect(),
            is_reached: Cell::new(false),
            ending: Cell::new(Ending::Finished),
            has_unchecked_index: Cell::new(false),
        }
    }

    /// The kind and the node of each input.
    pub(super) fn input_nodes(
        &self,
        fragment: Fragment,
        inputs: &[Value],
    ) -> Option<(Vec<InputKind>, Vec<NodeId>)> {
        if inputs.contains(&Value::UNREACHABLE) || !self.is_live() {
            return None;
        }
        let found = inputs.iter().map(|&input| {
            self.as_input(input).or_else(|| {
                let is_list = self.as_collection(input).is_some();
                self.refuse(
                    fragment.code,
                    if is_list { Cause::WholeList } else { Cause::UnknownValue },
                );
                None
            })
        });
        found.collect()
    }

    /// Some nodes as tables, and the axes of them all. An error is the cause of a refusal.
    fn as_tables(&self, nodes: &[NodeId]) -> Result<(Axes, Vec<Table>), Cause> {
        let mut axes = Axes::default();
        let mut tables = Vec::with_capacity(nodes.len());
        for &node in nodes {
            tables.push(self.graph().as_table(node).ok_or(Cause::RunningValue)?.clone());
        }
        for table in &tables {
            axes = axes.union(table.axes).ok_or(Cause::ManyItems)?;
        }
        Ok((axes, tables))
    }

    fn as_input(&self, value: Value) -> Option<(InputKind, NodeId)> {
        match value.0 {
            Repr::Number(TypedNode { ty, node }) => Some((InputKind::Number(ty), node)),
            Repr::Object(Object { store, entry, .. }) => Some((InputKind::Object(store), entry)),
            Repr::BitVector { .. } => self.as_input(self.as_plain(value)),
            Repr::List(parts) if parts.len == 2 => {
                let item = |at: usize| {
                    let number = self.as_number(self.heap_value(parts.start + at))?;
                    let is_small = self.graph()[number.node].interval.high < PAIRED_ITEMS as Bits;
                    (number.ty == Type::USIZE && is_small).then_some(number.node)
                };
                let first = self.exact_with(Op::Mul, item(0)?, PAIRED_ITEMS as Bits);
                Some((InputKind::Pair, self.exact(Op::Add, first, item(1)?)))
            }
            _ => None,
        }
    }

    fn fill(
        &self,
        fragment: Fragment,
        inputs: &[Value],
        outputs: usize,
        run: FragmentCode<'_>,
    ) -> Option<Results> {
        let (kinds, nodes) = self.input_nodes(fragment, inputs)?;
        let cell = self.cell(fragment, kinds, outputs);
        let most = (self.domain.rows / ROWS_PER_CELL).clamp(FEW_CELLS, MOST_CELLS);
        let cause = match self.as_tables(&nodes) {
            Ok((axes, tables)) if axes.cells(self.domain.space.items) <= most => {
                return self.fill_table(&cell, axes, &tables, run);
            }
            Ok(_) => Cause::LargeTable,
            Err(cause) => cause,
        };
        let results = self.fill_list(&cell, &nodes, most, run);
        if results.is_none() {
            self.refuse(fragment.code, cause);
        }
        results
    }

    fn fill_table(
        &self,
        cell: &TableCell<'_>,
        axes: Axes,
        tables: &[Table],
        run: FragmentCode<'_>,
    ) -> Option<Results> {
        let items = self.domain.space.items;
        let tables: Vec<_> = tables.iter().map(|table| table.broadcast(axes, items)).collect();
        let mut reach = Reach::new(self, axes);
        let all: Vec<_> = axes.each_cell(items).collect();
        let possible = (0..all.len()).filter(|&at| reach.is_possible(all[at])).collect();
        let set_inputs = &|at: usize| {
            for (input, table) in cell.inputs.iter().zip(&tables) {
                input.bits.set(table.at(all[at]));
            }
        };
        let results = Results::new(Cells::Table(axes), all.len(), cell);
        self.fill_cells(
            results,
            possible,
            cell,
            set_inputs,
            &mut |at| reach.finds_row(all[at]),
            run,
        )
    }

    /// Fills a list of at most so many cells, one for each choice of the inputs' values.
    ///
    /// An interval has values that no row has, so sample rows must show which cells are reached.
    fn fill_list(
        &self,
        cell: &TableCell<'_>,
        nodes: &[NodeId],
        most: usize,
        run: FragmentCode<'_>,
    ) -> Option<Results> {
        self.fragments.takes_running_values.get().then_some(())?;
        let mut len = 1;
        let mut choices = Vec::new();
        for (input, &node) in cell.inputs.iter().zip(nodes) {
            let own = self.choices(input.kind, node, most / len)?;
            len *= own.values.len();
            choices.push(own);
        }
        let index = self.cell_index(&choices);
        let results = Results::new(Cells::List(index), len, cell);
        let mut sampled = None;
        // The cells that just one sample has are about as likely as all that none has.
        let mut seen_once = 0;
        let set_inputs = &|mut at: usize| {
            for (input, Choices { values, .. }) in cell.inputs.iter().zip(&choices).rev() {
                input.bits.set(values[at % values.len()]);
                at /= values.len();
            }
        };
        let finds_row = &mut |at: usize| {
            let visits = sampled.get_or_insert_with(|| self.visits(index, len)).0[at];
            seen_once += usize::from(visits == 1);
            visits > 0 && !self.fragments.is_speculating.get()
        };
        let results =
            self.fill_cells(results, (0..len).collect(), cell, set_inputs, finds_row, run)?;
        let samples = sampled.map_or(0, |(_, samples)| samples);
        (seen_once * SAMPLES_PER_MISS <= samples).then_some(results)
    }

    /// Runs a fragment for some cells. Gives `None` if tracing has ended.
    ///
    /// Each call of the user's code is made in two orders, so that state between calls shows: in a
    /// random one, and backwards. A call that an earlier table has made needs only the first.
    fn fill_cells(
        &self,
        mut results: Results,
        mut cells: Vec<usize>,
        cell: &TableCell<'_>,
        set_inputs: &dyn Fn(usize),
        finds_row: &mut dyn FnMut(usize) -> bool,
        run: FragmentCode<'_>,
    ) -> Option<Results> {
        let is_harmless = cell.fragment.is_harmless;
        if !is_harmless {
            let random = &mut *self.fragments.random.borrow_mut();
            (1..cells.len()).for_each(|at| cells.swap(at, random.below(at + 1)));
        }
        let mut first_calls = Vec::new();
        for (done, &at) in cells.iter().enumerate() {
            set_inputs(at);
            let (ending, is_first_call) = self.run_cell(cell, &mut || finds_row(at), run);
            first_calls.extend(is_first_call.then_some(at));
            results.add(at, ending, cell);
            results.has_only_read &= !cell.is_reached.get();
            if !is_harmless || done.is_multiple_of(16) {
                self.spend(if is_harmless { 16 } else { 4 });
            }
            self.is_live().then_some(())?;
        }
        for &at in first_calls.iter().rev().filter(|_| self.purpose != Purpose::Replay) {
            set_inputs(at);
            self.run_cell(cell, &mut || true, run);
            self.spend(2);
            self.is_live().then_some(())?;
        }
        Some(results)
    }

    /// Runs a fragment on the inputs that a cell has now. The second result tells whether that has
    /// called the user's code on them for the first time.
    fn run_cell(
        &self,
        cell: &TableCell<'_>,
        finds_row: &mut dyn FnMut() -> bool,
        run: FragmentCode<'_>,
    ) -> (Ending, bool) {
        if !has_inputs(cell) {
            return (Ending::Failed, false);
        }
        let mut attempt = |is_reached: bool| {
            cell.is_reached.set(is_reached);
            // A fragment that stops early says why, unless a pattern in it does not match.
            cell.ending.set(Ending::Failed);
            run(cell).map_or(cell.ending.get(), |()| Ending::Finished)
        };
        if cell.fragment.is_harmless && !cell.has_unchecked_index.get() {
            let ending = attempt(false);
            // An object that a helper has made shows its state only where a field of it is read.
            let reads_object =
                || cell.inputs.iter().any(|it| matches!(it.kind, InputKind::Object(_)));
            if ending == Ending::Finished
                && self.purpose != Purpose::GraphWithoutCalls
                && reads_object()
            {
                self.record(cell.fragment, cell.call(), cell.result(ending));
            }
            if ending != Ending::Unproven {
                return (ending, false);
            }
        }
        let call = cell.call();
        if !self.may_call() || !self.log.is_reached(call, finds_row) {
            return (Ending::Failed, false);
        }
        let ending = attempt(true);
        (ending, ending != Ending::Failed && self.record(cell.fragment, call, cell.result(ending)))
    }

    /// Whether the user's code may run. If not, this ends the trace.
    pub(super) fn may_call(&self) -> bool {
        if self.is_past_obstacle() {
            return false;
        }
        if self.purpose == Purpose::GraphWithoutCalls {
            self.give_up(Stop::WOULD_CALL);
        }
        self.purpose != Purpose::GraphWithoutCalls
    }

    /// Notes the result of a call, and tells whether it is the first. If it differs from an earlier
    /// one, only a replay goes on, so that it leaves the user's state as a whole row does.
    pub(super) fn record(&self, fragment: Fragment, call: usize, result: u64) -> bool {
        let is_first = self.log.record(fragment, call, result);
        if let (Err(objection), Purpose::Graph) = (self.log.verdict(), self.purpose) {
            self.give_up(objection);
        }
        is_first
    }

    /// The mask of the rows for which a fragment ended in some way.
    fn mask_of(&self, results: &Results, ending: Ending) -> NodeId {
        if !results.endings.contains(&Some(ending)) {
            return FALSE;
        }
        let cell =
            |found: &Option<Ending>| found.map_or(DONT_CARE, |own| -Bits::from(own == ending));
        let cells: Vec<Bits> = results.endings.iter().map(cell).collect();
        self.node_of(results.cells, Kind::Integer, &cells)
    }

    /// An output as operations see it.
    fn view_of(&self, results: &Results, column: &Column) -> Value {
        let number =
            |ty: Type| Value::number(ty, self.node_of(results.cells, ty.kind(), &column.numbers));
        match column.kind {
            OutputKind::Unknown => Value::UNREACHABLE,
            OutputKind::Other => Value::OPAQUE,
            OutputKind::Compound => self.compound_of(results.cells, &column.compounds),
            OutputKind::Key => number(Type::USIZE),
            OutputKind::Number(ty) => number(ty),
            OutputKind::Option(ty) => {
                let is_some = |(ending, &number): (&Option<Ending>, &Bits)| match ending {
                    Some(Ending::Finished) => -Bits::from(number != DONT_CARE),
                    _ => DONT_CARE,
                };
                let cells: Vec<Bits> =
                    results.endings.iter().zip(&column.numbers).map(is_some).collect();
                let is_some = self.node_of(results.cells, Kind::Integer, &cells);
                self.option(is_some, number(ty))
            }
        }
    }
}

/// Whether every input has a value in this cell.
pub(super) fn has_inputs(cell: &TableCell<'_>) -> bool {
    !cell.inputs.iter().any(|input| {
        matches!(
            (input.kind, input.bits.get()),
            (_, DONT_CARE) | (InputKind::Object(_), NOT_STORED)
        )
    })
}
