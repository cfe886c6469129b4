//! The user's variables in their own types, which the code that fills a table needs.

use alloc::{rc::Rc, vec::Vec};
use core::{cell::OnceCell, marker::PhantomData};

use super::Tracer;
use super::cells::{At, ITEMS, MOST_ITEMS, Step};
use super::value::{Shape, Slot, Type, Value, Variable, number_as};
use crate::base::raw::{erased::lend, primitive::is};
use crate::fused::Probe;
use crate::scores::graph::{Axes, Bits, HOLE, Table, YES};
use crate::scores::plan::Refusal;

pub fn never() -> ! {
    unreachable!("this code is only there for its types")
}

impl<T: ?Sized> Slot<T> {
    pub const NEW: Self = Self(PhantomData);

    pub fn is(&self, _: &T) {}

    pub fn number(&self) -> Option<Type> {
        Type::of::<T>()
    }

    pub fn is_vec(&self) -> bool {
        core::any::type_name::<T>().starts_with("alloc::vec::Vec<")
    }

    /// Whether it is a reference to this function of `core::cmp`.
    pub fn is_standard(&self, name: &str) -> bool {
        let path = core::any::type_name::<T>().strip_prefix("&core::cmp::");
        path.and_then(|path| path.split('<').next()) == Some(name)
    }
}

impl<T> Slot<T> {
    pub fn holds(&self, _: &Held<T>) {}

    pub fn like(&self, value: T) -> T {
        value
    }
}

type Cells<T> = Table<Option<T>>;

/// A variable. While it is a function of one or two items, it also has a `T` for each of those.
pub struct Held<T> {
    variable: Rc<Variable>,
    cells: OnceCell<Option<Cells<T>>>,
}

impl<T> Clone for Held<T> {
    fn clone(&self) -> Self {
        Self { variable: self.variable.clone(), cells: self.cells.clone() }
    }
}

impl<T> Held<T> {
    pub fn value(&self) -> Value {
        self.variable.value.borrow().clone()
    }

    pub fn slot(&self) -> Slot<T> {
        Slot::NEW
    }

    /// The variable, or what it points to if it holds a `&mut`.
    pub fn place(&mut self) -> Value {
        self.cells.take();
        match self.value() {
            place @ Value(Shape::Place(..)) => place,
            _ => self.variable.place(),
        }
    }

    /// The variable itself, unless it holds a `&mut`.
    pub fn whole(&mut self) -> Value {
        if matches!(self.value().0, Shape::Place(..)) {
            Value::opaque("&mut")
        } else {
            self.place()
        }
    }

    /// `self = new`
    pub fn assign(&mut self, tracer: &Tracer<'_>, new: Self, code: &'static str) -> Value {
        if tracer.live().is_some() {
            let is_whole = tracer.rows_since(self.variable.depth) == YES;
            tracer.store(&self.whole(), new.value(), code);
            self.cells = if is_whole { new.cells } else { OnceCell::new() };
        }
        Value::NEVER
    }

    pub(super) fn map<'a, U>(&'a self, tracer: &Tracer<'_>, each: impl Fn(&'a T) -> U) -> Held<U> {
        let mapped = |table: &'a Cells<T>| {
            let cells = table.cells.iter().map(|cell| cell.as_ref().map(&each));
            Table { axes: table.axes, cells: cells.collect() }
        };
        Held {
            variable: tracer.variable(self.value()),
            cells: self.cells(tracer).map(mapped).into(),
        }
    }

    /// `&self`, as `filter` lends it.
    pub fn by_reference(&self, tracer: &Tracer<'_>) -> Held<&T> {
        self.map(tracer, |cell| cell)
    }

    fn cells(&self, tracer: &Tracer<'_>) -> Option<&Cells<T>> {
        let from_value = || {
            let table = tracer.as_numbers(&self.value(), is::<T, &[usize]>())?;
            let cells = table
                .cells
                .iter()
                .map(|&cell| if cell == HOLE { Some(None) } else { cell_as(cell).map(Some) });
            Some(Table { axes: table.axes, cells: cells.collect::<Option<_>>()? })
        };
        self.cells.get_or_init(from_value).as_ref()
    }
}

/// A window of two items is lent from here.
const PAIRED: usize = 32;

static PAIRS: [[usize; 2]; PAIRED * PAIRED] = {
    let (mut pairs, mut at) = ([[0; 2]; PAIRED * PAIRED], 0);
    while at < pairs.len() {
        pairs[at] = [at / PAIRED, at % PAIRED];
        at += 1;
    }
    pairs
};

static REFERENCES: [&usize; MOST_ITEMS] = {
    let (mut references, mut item) = ([&0; MOST_ITEMS], 0);
    while item < MOST_ITEMS {
        references[item] = &ITEMS[item];
        item += 1;
    }
    references
};

fn cell_as<T>(bits: Bits) -> Option<T> {
    let at = usize::try_from(bits).unwrap_or(usize::MAX);
    number_as(bits)
        .or_else(|| lend(ITEMS.get(at)?))
        .or_else(|| lend(REFERENCES.get(at)?))
        .or_else(|| lend(&PAIRS.get(at)?[..]))
}

impl Tracer<'_> {
    /// The cells of a number, or else the places in `PAIRS` of a window.
    fn as_numbers(&self, value: &Value, is_window: bool) -> Option<Table<Bits>> {
        use crate::scores::graph::Op;
        let mut graph = self.graph();
        let id = match &value.0 {
            Shape::Never => return Some(Table { axes: Axes::default(), cells: [HOLE].into() }),
            &Shape::Number(_, id) => id,
            Shape::Parts(parts) if is_window => {
                let [Value(Shape::Number(_, a)), Value(Shape::Number(_, b))] = parts[..] else {
                    return None;
                };
                let first = (graph[b].span.1 < PAIRED as Bits)
                    .then(|| graph.with(Op::Mul, a, PAIRED as Bits))?;
                graph.binary(Op::Add, first, b)
            }
            _ => return None,
        };
        graph.as_table(id).cloned()
    }

    /// `let`
    pub fn hold<T>(&self, value: Value) -> Held<T> {
        let value = match (&value.0, Type::of::<T>()) {
            // A literal that was typed out of its context must not decide what overflows.
            (&Shape::Number(found, _), Some(wanted)) if found != wanted => Value::opaque("let"),
            (Shape::Place(..), Some(_)) => self.load(value),
            _ => value,
        };
        Held { variable: self.variable(value), cells: OnceCell::new() }
    }

    /// The same, with code that makes the value in its own type.
    pub fn hold_cells<T>(
        &self,
        value: Value,
        code: &'static str,
        run: &mut dyn FnMut(&At<'_>) -> Option<T>,
    ) -> Held<T> {
        let is_known = !matches!(value.0, Shape::Opaque(_)) && Type::of::<T>().is_some();
        if is_known || self.live().is_none() {
            return self.hold(value);
        }
        let (mut cells, mut asked) = (Vec::new(), None);
        let axes = self.fill(code, &mut |at, step| {
            match step {
                Step::Ask => asked = at.and_then(&mut *run),
                Step::Keep => cells.push(asked.take()),
                Step::Fill => cells.push(at.and_then(&mut *run)),
            }
            true
        });
        match axes {
            Ok(axes) => self.of_cells(value, code, Table { axes, cells: cells.into() }),
            Err(_) => self.hold(value),
        }
    }

    pub(super) fn of_cells<T>(&self, value: Value, code: &'static str, cells: Cells<T>) -> Held<T> {
        let value =
            value.or_else(&mut || self.number(code, &mut |at| at.give(at.cell(&cells)?.as_ref()?)));
        Held { variable: self.variable(value), cells: Some(cells).into() }
    }
}

/// Shows that a variable is `Copy`.
pub struct Copied;

impl Copied {
    #[inline(always)]
    pub fn go(self) {}
}

/// Stands for that in the code for any other, which never runs. That code may move the variable.
pub enum Stuck {}

impl Stuck {
    pub fn go(self) -> ! {
        match self {}
    }
}

/// A name that the macro takes for the closure's own can be a captured one, by hygiene.
impl<'a, T> Probe<'a, Held<T>> {
    pub fn value(self, _: &'static str) -> Value {
        self.0.value()
    }

    pub fn typed(self) -> Typed<'a, T> {
        Typed(Some(self.0))
    }
}

pub trait Unheld<'a, T>: Sized {
    fn value(self, name: &'static str) -> Value {
        Value::opaque(name)
    }

    fn typed(self) -> Typed<'a, T> {
        Typed(None)
    }
}

impl<'a, T> Unheld<'a, T> for Probe<'a, T> {}

pub struct Typed<'a, T>(Option<&'a Held<T>>);

impl<'a, T> Typed<'a, T> {
    /// Only for its type.
    pub fn fake(self) -> &'a T {
        never()
    }
}

impl<'a, T: Copy> Typed<'a, T> {
    #[inline]
    pub fn at(self, at: &At<'_>) -> Option<(&'a T, Copied)> {
        let Some(cells) = self.0.and_then(|held| held.cells(at.tracer)) else {
            at.lack.set(Some(Refusal::MANY_ITEMS));
            return None;
        };
        Some((at.cell(cells)?.as_ref()?, Copied))
    }
}

pub trait Uncopied<'a, T>: Sized {
    fn at(self, at: &At<'_>) -> Option<(&'a T, Stuck)> {
        at.lack.set(Some("uses a variable of the closure that is not `Copy`"));
        None
    }
}

impl<'a, T> Uncopied<'a, T> for Typed<'a, T> {}
