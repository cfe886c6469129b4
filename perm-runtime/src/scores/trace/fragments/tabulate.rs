//! Runs a fragment for each cell of its table, and turns the results into values.

use alloc::{boxed::Box, vec, vec::Vec};
use core::cell::Cell;

use super::Fragment;
use super::cell::{Ending, Input, InputKind, Output, OutputKind, TableCell};
use super::inputs::{
    MANY_ITEMS, MOST_ITEMS, PAIRED_ITEMS, RUNNING_VALUE, UNKNOWN_VALUE, WHOLE_LIST,
};
use super::reach::Reach;
use super::running::Choices;
use super::store::{Binding, NOT_STORED, Store};
use crate::base::raw::erased::Erased;
use crate::scores::graph::{Axes, Bits, DONT_CARE, FALSE, Kind, NodeId, Op, Table};
use crate::scores::trace::Tracer;
use crate::scores::trace::control::Exit;
use crate::scores::trace::iterators::MaskedIterator;
use crate::scores::trace::lists::Cells;
use crate::scores::trace::types::Type;
use crate::scores::trace::value::{Object, Repr, TypedNode, Value};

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
}

/// One output in all cells.
struct Column {
    kind: OutputKind,
    numbers: Vec<Bits>,
    entries: Vec<Bits>,
}

impl Results {
    fn new(cells: Cells, len: usize, cell: &TableCell<'_>) -> Self {
        let column = |_| Column {
            kind: OutputKind::Unknown,
            numbers: vec![DONT_CARE; len],
            entries: vec![DONT_CARE; len],
        };
        Self { cells, endings: vec![None; len], columns: cell.outputs.iter().map(column).collect() }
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
        let Some(results) = self.fill(fragment, inputs, 1, run) else { return self.panic() };
        self.bail_out(self.mask_of(&results, Ending::Failed));
        let returned = self.mask_of(&results, Ending::Returned);
        self.within(returned, &mut |_| self.leave(exit, self.none()));
        match self.view_of(&results, &results.columns[0]) {
            Value::UNREACHABLE => self.panic(),
            value => value,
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
    fn read_constant(&self, value: Erased<'_>) -> Option<Value> {
        let cell = self.cell(Fragment { site: 0, code: "", is_harmless: true }, Vec::new(), 0);
        let output = Output::default();
        cell.read(&output, value)?;
        let number =
            |ty: Type| Value::number(ty, self.graph().constant(ty.kind(), output.number.get()));
        Some(match output.kind.get() {
            OutputKind::Number(ty) => number(ty),
            OutputKind::Option(_) if output.number.get() == DONT_CARE => self.none(),
            OutputKind::Option(ty) => self.some(number(ty)),
            OutputKind::Unknown | OutputKind::Other => Value::OPAQUE,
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

    /// The inputs of a fragment that makes an iterator. They must be the same in every row.
    pub fn source_inputs(&'t self, fragment: Fragment, inputs: &[Value]) -> Option<TableCell<'t>> {
        let (kinds, nodes) = self.input_nodes(fragment, inputs)?;
        let cell = self.cell(fragment, kinds, 0);
        for (input, node) in cell.inputs.iter().zip(nodes) {
            let constant = self.graph().as_constant(node);
            let Some(bits) = constant else {
                self.refuse(fragment.code, "is another list for each row");
                return None;
            };
            input.bits.set(bits);
        }
        let finds_row = &mut || Reach::new(self, Axes::default()).finds_row(Default::default());
        let is_reached = self.prove(&cell, finds_row);
        cell.is_reached.set(is_reached);
        (self.is_live() && has_inputs(&cell) && (is_reached || fragment.is_harmless))
            .then_some(cell)
    }

    /// An iterator of the user's, whose elements go to a store.
    pub fn source<I: IntoIterator<IntoIter: 't>>(
        &'t self,
        cell: &TableCell<'_>,
        store: &'t Store<I::Item>,
        source: I,
    ) -> MaskedIterator<'t> {
        let is_harmless = cell.fragment.is_harmless && !cell.has_unchecked_index.get();
        let mut source = source.into_iter();
        let (least, most) = source.size_hint();
        let next = move |_| {
            self.reach_next_element(is_harmless)?;
            let element = source.next()?;
            let view = self.constant(&element);
            if Type::of::<I::Item>().is_some() {
                return Some(view);
            }
            Some(self.stored(store, element, view))
        };
        self.iterator(cell.fragment.code, most.filter(|&most| most == least), Box::new(next))
    }

    /// An iterator's `next` is the user's code too, so some row must be known to call it.
    fn reach_next_element(&self, is_harmless: bool) -> Option<()> {
        let is_safe = is_harmless
            || self.fragments.is_speculating.get()
            || Reach::new(self, Axes::default()).finds_row(Default::default());
        if !is_safe {
            self.panic();
        }
        is_safe.then_some(())
    }

    /// Stores a reference to each of some items, and gives their values.
    pub(in crate::scores::trace) fn store_all<'i, T>(
        &self,
        store: &Store<&'i T>,
        items: &'i [T],
    ) -> Vec<Value> {
        let mut values = Vec::with_capacity(items.len());
        for item in items {
            let view = self.read_constant(Erased::new(item)).unwrap_or(Value::OPAQUE);
            values.push(self.stored(store, item, view));
        }
        values
    }

    /// Stores what is the same in every row. `view` is that as operations see it.
    pub fn stored<T>(&self, store: &Store<T>, constant: T, view: Value) -> Value {
        let entry = store.push(self, constant, self.new_identity());
        if entry == NOT_STORED {
            return view;
        }
        let entry = self.graph().integer(entry);
        Value(Repr::Object(Object {
            store: store.serial,
            entry,
            view: self.allocate(&[view]).start,
        }))
    }

    fn new_identity(&self) -> usize {
        let calls = self.fragments.calls.borrow().len();
        self.fragments.number_call(&[u64::MAX, calls as u64])
    }

    fn cell(&'t self, fragment: Fragment, inputs: Vec<InputKind>, outputs: usize) -> TableCell<'t> {
        TableCell {
            tracer: self,
            fragment,
            inputs: inputs.into_iter().map(|kind| Input { kind, bits: Cell::new(0) }).collect(),
            outputs: (0..outputs).map(|_| Output::default()).collect(),
            is_reached: Cell::new(false),
            ending: Cell::new(Ending::Finished),
            has_unchecked_index: Cell::new(false),
            has_run: Cell::new(false),
        }
    }

    /// The kind and the node of each input.
    fn input_nodes(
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
                self.refuse(fragment.code, if is_list { WHOLE_LIST } else { UNKNOWN_VALUE });
                None
            })
        });
        found.collect()
    }

    /// Some nodes as tables, and the axes of them all. An error is the cause of a refusal.
    fn as_tables(&self, nodes: &[NodeId]) -> Result<(Axes, Vec<Table>), &'static str> {
        let mut axes = Axes::default();
        let mut tables = Vec::with_capacity(nodes.len());
        for &node in nodes {
            tables.push(self.graph().as_table(node).ok_or(RUNNING_VALUE)?.clone());
        }
        for table in &tables {
            axes = axes.union(table.axes).ok_or(MANY_ITEMS)?;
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

    /// Whether some row makes the call that a cell is set up for. `finds_row` looks for one.
    fn prove(&self, cell: &TableCell<'_>, finds_row: &mut dyn FnMut() -> bool) -> bool {
        let call = cell.call();
        let was_reached = self.fragments.is_call_reached.borrow()[call];
        let is_reached = was_reached || finds_row();
        self.fragments.is_call_reached.borrow_mut()[call] = is_reached;
        is_reached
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
            Ok(_) => "needs a table that is too large for so few rows",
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
        let mut results = Results::new(Cells::Table(axes), axes.cells(items), cell);
        for (at, items) in axes.each_cell(items).enumerate() {
            if reach.is_possible(at) {
                for (input, table) in cell.inputs.iter().zip(&tables) {
                    input.bits.set(table.at(items));
                }
                self.fill_cell(&mut results, at, cell, &mut || reach.finds_row(items), run)?;
            }
        }
        Some(results)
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
        let mut results = Results::new(Cells::List(index), len, cell);
        let mut sampled = None;
        // The cells that just one sample has are about as likely as all that none has.
        let mut seen_once = 0;
        for at in 0..len {
            let mut rest = at;
            for (input, Choices { values, .. }) in cell.inputs.iter().zip(&choices).rev() {
                input.bits.set(values[rest % values.len()]);
                rest /= values.len();
            }
            let finds_row = &mut || {
                let visits = sampled.get_or_insert_with(|| self.visits(index, len)).0[at];
                seen_once += usize::from(visits == 1);
                visits > 0 && !self.fragments.is_speculating.get()
            };
            self.fill_cell(&mut results, at, cell, finds_row, run)?;
        }
        let samples = sampled.map_or(0, |(_, samples)| samples);
        (seen_once * SAMPLES_PER_MISS <= samples).then_some(results)
    }

    /// Runs a fragment on the inputs that a cell has now. Gives `None` if tracing has ended.
    fn fill_cell(
        &self,
        results: &mut Results,
        at: usize,
        cell: &TableCell<'_>,
        finds_row: &mut dyn FnMut() -> bool,
        run: FragmentCode<'_>,
    ) -> Option<()> {
        let ending = self.run_cell(cell, finds_row, run);
        results.endings[at] = Some(ending);
        for (column, output) in results.columns.iter_mut().zip(&cell.outputs) {
            column.entries[at] = NOT_STORED;
            if ending == Ending::Finished {
                column.kind = output.kind.get();
                column.numbers[at] = output.number.get();
                column.entries[at] = output.entry.get();
            }
        }
        let is_harmless = cell.fragment.is_harmless;
        if !is_harmless || at.is_multiple_of(16) {
            self.spend(if is_harmless { 16 } else { 4 });
        }
        self.is_live().then_some(())
    }

    fn run_cell(
        &self,
        cell: &TableCell<'_>,
        finds_row: &mut dyn FnMut() -> bool,
        run: FragmentCode<'_>,
    ) -> Ending {
        if !has_inputs(cell) {
            return Ending::Failed;
        }
        let mut attempt = |is_reached: bool| {
            cell.is_reached.set(is_reached);
            // A fragment that stops early says why, unless a pattern in it does not match.
            cell.ending.set(Ending::Failed);
            let ending = run(cell).map_or(cell.ending.get(), |()| Ending::Finished);
            cell.has_run.set(true);
            ending
        };
        if cell.fragment.is_harmless && !cell.has_unchecked_index.get() {
            let ending = attempt(false);
            if ending != Ending::Unproven {
                return ending;
            }
        }
        if self.prove(cell, finds_row) { attempt(true) } else { Ending::Failed }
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
fn has_inputs(cell: &TableCell<'_>) -> bool {
    !cell.inputs.iter().any(|input| {
        matches!(
            (input.kind, input.bits.get()),
            (_, DONT_CARE) | (InputKind::Object(_), NOT_STORED)
        )
    })
}
