//! Iterators. Each turn has an element, and the rows that a `filter` has let through.

use alloc::{boxed::Box, vec::Vec};

use super::{Held, Tracer, cells::At, value::Type, value::Value};
use crate::scores::graph::{Axes, Id, NO, Op, Table, YES};

pub struct Turns<'a, E> {
    pub(super) tracer: &'a Tracer<'a>,
    pub(super) code: &'static str,
    pub(super) turns: Box<dyn Iterator<Item = (Id, E)> + 'a>,
}

/// A value, one with cells, or a tuple of those.
pub trait Element: Clone {
    fn to_value(&self) -> Value;
}

impl Element for Value {
    fn to_value(&self) -> Value {
        self.clone()
    }
}

impl<T> Element for Held<T> {
    fn to_value(&self) -> Value {
        self.value()
    }
}

impl<A: Element, B: Element> Element for (A, B) {
    fn to_value(&self) -> Value {
        Value::parts(&[self.0.to_value(), self.1.to_value()])
    }
}

impl<'a> Tracer<'a> {
    fn turns<E>(
        &'a self,
        code: &'static str,
        elements: impl Iterator<Item = E> + 'a,
    ) -> Turns<'a, E> {
        let turns = elements.map_while(move |element| {
            self.spend(1, code);
            self.refusal.get().is_none().then_some((YES, element))
        });
        Turns { tracer: self, code, turns: Box::new(turns) }
    }

    /// A panic, where no value is needed.
    fn stop<T>(&self) -> Option<T> {
        self.fail();
        None
    }

    /// An input of an iterator of the user's, which must be the same for every row.
    pub fn fixed<R>(
        &self,
        code: &'static str,
        input: impl FnOnce(&At<'_>) -> Option<R>,
    ) -> Option<R> {
        let (at, ()) = (self.no_cell(), self.live()?);
        let input = input(&at);
        if input.is_none() {
            self.refuse(code, at.lack.get().unwrap_or("is another list for each row"));
        }
        input
    }

    /// An iterator of the user's.
    pub fn source<I>(&'a self, (): (), code: &'static str, source: I) -> Turns<'a, Held<I::Item>>
    where
        I: IntoIterator<IntoIter: 'a>,
    {
        let mut source = source.into_iter();
        let next = move || {
            self.live()?;
            let cells = Table { axes: Axes::default(), cells: [Some(source.next()?)].into() };
            Some(self.of_cells(Value::opaque(code), code, cells))
        };
        self.turns(code, core::iter::from_fn(next))
    }

    /// The elements of a list, or `&mut`s to them.
    pub fn elements(&'a self, list: Value, code: &'static str) -> Option<Turns<'a, Value>> {
        let len = self.size(&self.apply("len", core::slice::from_ref(&list), code), code)?;
        Some(self.turns(code, (0..len).map(move |at| self.pick(&list, &[(YES, at)]))))
    }

    /// `windows`, `chunks` or `chunks_exact`.
    pub fn pieces(
        &'a self,
        list: Value,
        name: &str,
        size: Value,
        code: &'static str,
    ) -> Option<Turns<'a, Value>> {
        let parts: Vec<Value> =
            self.elements(list, code)?.turns.map(|(_, part)| self.load(part)).collect();
        let pieces: Vec<Value> = match (name, self.size(&size, code)?) {
            (_, 0) => return self.stop(),
            ("windows", size) => parts.windows(size).map(Value::parts).collect(),
            ("chunks", size) => parts.chunks(size).map(Value::parts).collect(),
            (_, size) => parts.chunks_exact(size).map(Value::parts).collect(),
        };
        Some(self.turns(code, pieces.into_iter()))
    }
}

impl<'a, E: Element + 'a> Turns<'a, E> {
    fn then<F, I>(
        self,
        adapt: impl FnOnce(Box<dyn Iterator<Item = (Id, E)> + 'a>) -> I,
    ) -> Turns<'a, F>
    where
        I: Iterator<Item = (Id, F)> + 'a,
    {
        Turns { tracer: self.tracer, code: self.code, turns: Box::new(adapt(self.turns)) }
    }

    /// For adaptors that count the turns, which must then be the same for every row.
    pub(super) fn counted(self) -> impl Iterator<Item = E> + 'a {
        let Self { tracer, code, turns } = self;
        turns.map_while(move |(rows, element)| {
            if rows != YES {
                tracer.refuse(code, "counts the turns after a filter on the row");
            }
            (rows == YES).then_some(element)
        })
    }

    /// `map`, `filter`, `filter_map` and `flat_map`: `step` gives turns for those rows that have this one.
    pub fn flat_map<F: 'a>(
        self,
        mut step: impl FnMut(E) -> Option<Vec<(Id, F)>> + 'a,
    ) -> Turns<'a, F> {
        let tracer = self.tracer;
        let expand = move |(rows, element)| {
            let inner = tracer.within(rows, |_| step(element)).0.unwrap_or_default();
            inner
                .into_iter()
                .map(move |(kept, element)| (tracer.exact(Op::And, rows, kept), element))
        };
        self.then(|turns| turns.flat_map(expand).filter(|turn| turn.0 != NO))
    }

    pub fn all_turns(self) -> Vec<(Id, E)> {
        self.turns.collect()
    }

    pub fn map<F: 'a>(self, mut step: impl FnMut(E) -> Option<F> + 'a) -> Turns<'a, F> {
        self.flat_map(move |element| Some([(YES, step(element)?)].into()))
    }

    pub fn filter(self, mut test: impl FnMut(E) -> Option<Value> + 'a) -> Self {
        let Self { tracer, code, .. } = self;
        self.flat_map(move |element| {
            Some([(tracer.split(test(element.clone())?, code)[0], element)].into())
        })
    }

    pub fn filter_map(self, mut step: impl FnMut(E) -> Option<Value> + 'a) -> Turns<'a, Value> {
        let Self { tracer, code, .. } = self;
        self.flat_map(move |element| {
            let option = [step(element)?];
            let [is_some, _] = tracer.split(tracer.apply("is_some", &option, code), code);
            Some([(is_some, tracer.apply("Some", &option, code))].into())
        })
    }

    pub fn take_while(self, mut test: impl FnMut(E) -> Option<Value> + 'a) -> Self {
        let Self { tracer, code, mut turns } = self;
        let mut left = YES;
        let next = move || {
            let (rows, element) = tracer.within(left, |_| turns.next()).0?;
            let rows = tracer.exact(Op::And, left, rows);
            let stops =
                tracer.within(rows, |_| Some(tracer.split(test(element.clone())?, code)[1])).0;
            let stopped = tracer.exact(Op::And, rows, stops.unwrap_or(NO));
            let goes_on = tracer.graph().not(stopped);
            left = tracer.exact(Op::And, left, goes_on);
            Some((tracer.exact(Op::And, rows, left), element))
        };
        Self {
            tracer,
            code,
            turns: Box::new(core::iter::from_fn(next).filter(|turn| turn.0 != NO)),
        }
    }

    pub fn scan(
        self,
        start: Value,
        mut step: impl FnMut(Value, E) -> Option<Value> + 'a,
    ) -> Turns<'a, Value> {
        let Self { tracer, code, .. } = self;
        let state = tracer.variable(tracer.load(start)).place();
        let options = self.map(move |element| step(state.clone(), element));
        options
            .take_while(move |option| Some(tracer.apply("is_some", &[option], code)))
            .filter_map(Some)
    }

    pub fn values(self) -> Turns<'a, Value> {
        self.then(|turns| turns.map(|(rows, element)| (rows, element.to_value())))
    }

    pub fn enumerate(self) -> Turns<'a, (Value, E)> {
        let Self { tracer, code, .. } = self;
        tracer.turns(code, (0..).map(|at| tracer.integer(Type::USIZE, at)).zip(self.counted()))
    }

    pub fn zip<F: Element + 'a>(self, other: Turns<'a, F>) -> Turns<'a, (E, F)> {
        self.tracer.turns(self.code, self.counted().zip(other.counted()))
    }

    pub fn chain(self, other: Self) -> Self {
        self.then(|turns| turns.chain(other.turns))
    }

    /// `skip`, `take` or `step_by`.
    pub fn thin(self, name: &str, count: Value) -> Option<Self> {
        let Self { tracer, code, .. } = self;
        Some(match (name, tracer.size(&count, code)?) {
            ("skip", count) => tracer.turns(code, self.counted().skip(count)),
            ("take", count) => tracer.turns(code, self.counted().take(count)),
            (_, 0) => return tracer.stop(),
            (_, count) => tracer.turns(code, self.counted().step_by(count)),
        })
    }

    pub fn rev(self) -> Self {
        self.then(|turns| turns.collect::<Vec<_>>().into_iter().rev())
    }

    pub fn cycle(self) -> Self {
        self.tracer.turns(self.code, self.counted().collect::<Vec<_>>().into_iter().cycle())
    }
}

impl<'a, T: Clone + 'a> Turns<'a, Held<&'a T>> {
    pub fn cloned(self) -> Turns<'a, Held<T>> {
        let tracer = self.tracer;
        self.map(move |element| Some(element.map(tracer, |&cell| cell.clone())))
    }
}
