//! Fills a table by running a piece of the user's code, on the items that a row can have there.

use alloc::{vec, vec::Vec};
use core::cell::Cell;

use super::Tracer;
use super::value::{READERS, Shape, Slot, Type, Value};
use crate::base::raw::erased::{Erased, Reading, lend};
use crate::scores::graph::{Axes, Bits, HOLE, Kind, Table};
use crate::scores::plan::Refusal;

/// A table of pairs of up to so many cells is always worth it, and a larger one if there are many rows.
const FEW_CELLS: usize = 256;
const MOST_CELLS: usize = 1 << 18;

/// Lanes are for no more items, so that a reference to any can be had.
pub(in crate::scores) const MOST_ITEMS: usize = 1024;

pub(super) static ITEMS: [usize; MOST_ITEMS] = {
    let (mut items, mut item) = ([0; MOST_ITEMS], 0);
    while item < MOST_ITEMS {
        items[item] = item;
        item += 1;
    }
    items
};

/// The cell that is being filled. At first there is none, and the code only asks for its inputs.
pub struct At<'t> {
    pub(super) tracer: &'t Tracer<'t>,
    axes: Cell<Axes>,
    items: Option<[usize; 2]>,
    /// Why an input is of no use.
    pub(super) lack: Cell<Option<&'static str>>,
    reader: Cell<usize>,
    given: Cell<Given>,
}

#[derive(Clone, Copy)]
enum Given {
    Nothing,
    Number(Type, Bits),
    Optional(Type, Option<Bits>),
    Other,
}

impl At<'_> {
    #[inline]
    pub(super) fn cell<'a, T>(&self, table: &'a Table<T>) -> Option<&'a T> {
        match self.items {
            Some(items) => Some(table.at(self.axes.get(), self.tracer.reach.space.items, items)),
            None => self.ask(table.axes).map(|()| &table.cells[0]),
        }
    }

    fn ask(&self, axes: Axes) -> Option<()> {
        match self.axes.get().join(axes) {
            Some(all) => self.axes.set(all),
            None => self.lack.set(Some(Refusal::MANY_ITEMS)),
        }
        axes.positions().is_empty().then_some(())
    }

    /// The input `p[i]`, or `p.len()`. `T` is `usize` unless the index was a range.
    #[inline]
    pub fn item<'a, T: ?Sized>(&self, _: &Slot<T>, item: &Value) -> Option<&'a T> {
        let lent = lend(self.find_item(item)?);
        if lent.is_none() {
            self.lack.set(Some(Refusal::MANY_ITEMS));
        }
        lent
    }

    fn find_item(&self, item: &Value) -> Option<&'static usize> {
        let graph = self.tracer.graph.borrow();
        let table = match item.0 {
            Shape::Never => return None,
            Shape::Number(_, id) => graph.as_table(id),
            _ => None,
        };
        let Some(table) = table else {
            self.lack.set(Some(Refusal::MANY_ITEMS));
            return None;
        };
        ITEMS.get(usize::try_from(*self.cell(table)?).ok()?)
    }

    /// The code's result, which is of use if it is a number or an `Option` of one.
    #[inline]
    pub fn give<T: ?Sized>(&self, result: &T) -> Option<()> {
        self.read(Erased::new(result));
        Some(())
    }

    fn read(&self, result: Erased<'_>) {
        let mut readers = READERS.iter().enumerate().skip(self.reader.get());
        let found = readers.find_map(|(at, read)| read(result).inspect(|_| self.reader.set(at)));
        self.given.set(match found {
            Some((of, Reading::Number(Some(bits)))) => Given::Number(of, bits),
            Some((of, Reading::Optional(None))) => Given::Optional(of, None),
            Some((of, Reading::Optional(Some(Some(bits))))) => Given::Optional(of, Some(bits)),
            _ => Given::Other,
        });
    }
}

impl Tracer<'_> {
    /// Calls `run` for each cell in order while that returns true, with the cell unless no row reads it.
    /// An error says why the code is no function of one or two items.
    pub(super) fn fill(
        &self,
        code: &'static str,
        run: &mut dyn FnMut(Option<&At<'_>>, Step) -> bool,
    ) -> Result<Axes, &'static str> {
        let (reach, items) = (self.reach, self.reach.space.items);
        let mut at = self.no_cell();
        self.running.set(code);
        self.spend(1, code);
        run(Some(&at), Step::Ask);
        let axes = at.lack.get().map_or(Ok(at.axes.get()), Err)?;
        if axes.positions().is_empty() {
            run(Some(&at), Step::Keep);
            return Ok(axes);
        }
        if axes.cells(items) > (reach.rows / 8).clamp(FEW_CELLS.max(items), MOST_CELLS) {
            return Err("needs a table that is too large for so few rows");
        }
        self.spend(axes.cells(items) / 32, code);
        let (mut is_read, mut goes_on) = (self.cells_read(axes).into_iter(), true);
        axes.each(items, |cell| {
            at.items = Some(cell);
            goes_on = goes_on && run((is_read.next() == Some(true)).then_some(&at), Step::Fill);
        });
        at.lack.get().map_or(Ok(axes), Err)
    }

    pub(super) fn no_cell(&self) -> At<'_> {
        let (axes, lack, reader) = Default::default();
        At { tracer: self, axes, items: None, lack, reader, given: Cell::new(Given::Nothing) }
    }

    /// The cells that the rows here can have, as far as conditions on those items tell.
    fn cells_read(&self, axes: Axes) -> Vec<bool> {
        let (reach, items, facts) = (self.reach, self.reach.space.items, self.facts());
        let graph = self.graph.borrow();
        let guards: Vec<_> = facts.iter().filter_map(|&fact| graph.as_table(fact)).collect();
        let holds = |cell: Bits| cell == -1;
        let possible = |&position: &usize| {
            let mut possible: Vec<bool> =
                (0..items).map(|item| reach.has(position, item)).collect();
            for guard in guards.iter().filter(|guard| guard.axes.positions().contains(&position)) {
                let (axis, mut passes) =
                    (usize::from(guard.axes.positions()[0] != position), vec![false; items]);
                guard.axes.each(items, |cell| {
                    passes[cell[axis]] |= holds(*guard.at(guard.axes, items, cell))
                });
                possible.iter_mut().zip(passes).for_each(|(possible, passes)| *possible &= passes);
            }
            possible
        };
        let possible: Vec<Vec<bool>> = axes.positions().iter().map(possible).collect();
        let own: Vec<_> = guards.iter().filter(|guard| guard.axes == axes).collect();
        let mut read = Vec::with_capacity(axes.cells(items));
        axes.each(items, |cell| {
            read.push(
                possible.iter().zip(cell).all(|(possible, item)| possible[item])
                    && reach.pairs(axes.positions(), cell)
                    && own.iter().all(|guard| holds(*guard.at(axes, items, cell))),
            );
        });
        read
    }

    /// Some code whose result is needed as a number. It calls [`At::give`].
    pub fn number(&self, code: &'static str, run: &mut dyn FnMut(&At<'_>) -> Option<()>) -> Value {
        if self.live().is_none() {
            return Value::NEVER;
        }
        let (mut numbers, mut are_some, mut found) = (Vec::new(), Vec::new(), Given::Nothing);
        let axes = self.fill(code, &mut |at, step| {
            if step != Step::Keep {
                at.inspect(|at| _ = (at.given.set(Given::Nothing), run(at)));
            }
            if step == Step::Ask {
                return true;
            }
            let given = at.map_or(Given::Nothing, |at| at.given.get());
            let (number, is_some) = match given {
                Given::Number(_, bits) => (bits, HOLE),
                Given::Optional(_, bits) => (bits.unwrap_or(HOLE), -Bits::from(bits.is_some())),
                Given::Nothing | Given::Other => (HOLE, HOLE),
            };
            numbers.push(number);
            are_some.push(is_some);
            found = if matches!(given, Given::Nothing) { found } else { given };
            !matches!(found, Given::Other)
        });
        let axes = match axes {
            Ok(axes) => axes,
            Err(cause) => return self.refuse(code, cause),
        };
        let mut number = |of: Type| {
            Value(Shape::Number(
                of,
                self.graph().table(of.kind(), axes, core::mem::take(&mut numbers)),
            ))
        };
        match found {
            Given::Nothing => Value::NEVER,
            Given::Other => Value::opaque(code),
            Given::Number(of, _) => number(of),
            Given::Optional(of, _) => {
                let number = number(of);
                Value::optional(self.graph().table(Kind::Integer, axes, are_some), number)
            }
        }
    }
}

/// What [`Tracer::fill`] wants of a call.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// To run the code, so that it asks for its inputs.
    Ask,
    /// To keep the result of that as the only cell, since all inputs were constants.
    Keep,
    /// To run it for the next cell.
    Fill,
}
