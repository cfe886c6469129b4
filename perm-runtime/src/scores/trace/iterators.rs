//! Masked iterators and their adaptors. Each element comes with the mask of the rows that have it.

use alloc::{boxed::Box, vec::Vec};
use core::cell::Cell;

use super::Tracer;
use super::obstacles::{Cause, Code};
use super::places::Pick;
use super::types::Type;
use super::value::{Collection, Element, HeapRange, Repr, Value};
use crate::scores::graph::{Bits, FALSE, NodeId, Op, TRUE, ZERO};

/// A range whose ends depend on the row is written out for no more values.
const LONGEST_MASKED_RANGE: Bits = 256;

pub struct MaskedIterator<'a> {
    pub(super) tracer: &'a Tracer<'a>,
    pub(super) code: Code,
    /// The number of elements that it started with, if all rows have them all and that is known.
    pub(super) len: Option<usize>,
    next: Box<dyn FnMut() -> Option<Element> + 'a>,
}

/// An iterator in a variable, from its `let` until its use.
pub struct PendingIterator<'a> {
    tracer: &'a Tracer<'a>,
    iterator: Cell<Option<MaskedIterator<'a>>>,
}

impl<'a> PendingIterator<'a> {
    /// Both sides of a branch may use the variable, but only the first can have the iterator.
    pub fn take(&self, code: Code) -> Option<MaskedIterator<'a>> {
        self.iterator.take().or_else(|| {
            self.tracer.refuse(code, Cause::SharedIterator);
            None
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pieces {
    Windows,
    Chunks,
    ChunksExact,
}

/// Some adaptors work out all their elements at once, where the standard ones are lazy. This says
/// whether the user's loop would work them all out too.
#[derive(Clone, Copy, PartialEq)]
pub enum Eagerness {
    AllAreUsed,
    SomeMayBeSkipped,
}

impl<'a> Tracer<'a> {
    pub(super) fn masked_iterator(
        &'a self,
        code: Code,
        len: Option<usize>,
        next: impl FnMut() -> Option<Element> + 'a,
    ) -> MaskedIterator<'a> {
        MaskedIterator { tracer: self, code, len, next: Box::new(next) }
    }

    /// An iterator whose elements all rows have. `next` gets the number of those before.
    pub(super) fn iterator(
        &'a self,
        code: Code,
        len: Option<usize>,
        mut next: Box<dyn FnMut(usize) -> Option<Value> + 'a>,
    ) -> MaskedIterator<'a> {
        let mut taken = 0;
        self.masked_iterator(code, len, move || {
            self.spend(1);
            let value = if self.is_live() { next(taken) } else { None }?;
            taken += 1;
            Some(Element { mask: TRUE, value })
        })
    }

    /// `start..end`, `start..=end` or `start..`.
    pub fn range(
        &'a self,
        start: Value,
        end: Option<Value>,
        is_closed: bool,
        code: Code,
    ) -> Option<MaskedIterator<'a>> {
        let is_integer =
            |value: Value| self.as_number(value).is_some_and(|it| it.ty.bits().is_some());
        if !is_integer(start) || !end.is_none_or(is_integer) {
            self.unsupported(&[start, end.unwrap_or(start)], code);
            return None;
        }
        let ty = self.as_number(start)?.ty;
        let is_fixed = end.is_none_or(|end| self.as_constant(end).is_some());
        let Some(first) = self.as_constant(start).filter(|_| is_fixed) else {
            let range = end.and_then(|end| self.masked_range(start, end, is_closed));
            if range.is_none() {
                self.refuse(code, Cause::VaryingLength);
            }
            return Some(self.over(range?, code));
        };
        let len = match end {
            Some(end) => {
                usize::try_from((self.as_constant(end)? + i128::from(is_closed) - first).max(0))
                    .ok()
            }
            None => None,
        };
        let next = move |taken: usize| {
            if len == Some(taken) {
                return None;
            }
            let value = first + taken as i128;
            // An open range overflows as it steps past its last value.
            if end.is_none() && value >= ty.interval().high {
                self.panic();
            }
            Some(self.integer(ty, value))
        };
        Some(self.iterator(code, len, Box::new(next)))
    }

    /// Every value that some row's range has, unless those are too many.
    fn masked_range(&self, start: Value, end: Value, is_closed: bool) -> Option<Vec<Element>> {
        let start = self.as_number(start)?;
        let end = self.exact_with(Op::Add, self.as_number(end)?.node, is_closed.into());
        let least = self.graph()[start.node].interval.low;
        let values = least..self.graph()[end].interval.high;
        let element = |value: Bits| {
            let node = self.graph().integer(value);
            let has_started = self.exact_with(Op::Less, start.node, value + 1);
            let mask = self.exact(Op::And, has_started, self.exact(Op::Less, node, end));
            Element { mask, value: Value::number(start.ty, node) }
        };
        (values.end - least <= LONGEST_MASKED_RANGE).then(|| values.map(element).collect())
    }

    /// An iterator of elements that are all known.
    pub(super) fn over(&'a self, mut elements: Vec<Element>, code: Code) -> MaskedIterator<'a> {
        let len = elements.iter().all(|element| element.mask == TRUE).then_some(elements.len());
        elements.reverse();
        self.masked_iterator(code, len, move || elements.pop())
    }

    /// `once(value)`. `is_standard` says whether that is the function of `core::iter`.
    pub fn once(
        &'a self,
        value: Value,
        is_standard: bool,
        code: Code,
    ) -> Option<MaskedIterator<'a>> {
        self.elements(if is_standard { self.list(&[value]) } else { Value::OPAQUE }, code)
    }

    /// `text.chars()`
    pub fn characters(&'a self, text: Value, code: Code) -> Option<MaskedIterator<'a>> {
        let Repr::Collection(Collection::Text, list) = self.read(text).0 else {
            return self.elements(Value::OPAQUE, code);
        };
        self.elements(self.heap_value(list), code)
    }

    fn expect_list(&self, value: Value, code: Code) -> Option<HeapRange> {
        let list = self.as_list(value);
        if list.is_none() {
            self.unsupported(&[value], code);
        }
        list
    }

    /// The elements of a list. Those of a `&mut` to one are `&mut`s.
    pub fn elements(&'a self, list: Value, code: Code) -> Option<MaskedIterator<'a>> {
        if let Repr::MaskedList(_) = self.view(list).0 {
            return Some(self.over(self.as_elements(list)?, code));
        }
        if self.is_map(list) {
            return Some(self.over(self.pairs_of_map(list, code)?, code));
        }
        let len = self.expect_list(list, code)?.len;
        let next =
            move |index| (index < len).then(|| self.project(list, &[Pick { mask: TRUE, index }]));
        Some(self.iterator(code, Some(len), Box::new(next)))
    }

    /// `map.keys()` or `map.values()`, which are the halves 0 and 1 of its pairs.
    pub fn halves(&'a self, map: Value, half: isize, code: Code) -> Option<MaskedIterator<'a>> {
        let pairs = self.elements(
            if self.is_map(map) || map == Value::UNREACHABLE { map } else { Value::OPAQUE },
            code,
        )?;
        Some(pairs.map(Box::new(move |pair| self.part(pair, half))))
    }

    pub fn pieces(
        &'a self,
        pieces: Pieces,
        list: Value,
        size: Value,
        code: Code,
    ) -> Option<MaskedIterator<'a>> {
        if let (Repr::MaskedList(_), Pieces::Windows, Some(2)) =
            (self.read(list).0, pieces, self.as_constant(size))
        {
            return Some(self.over(self.neighbours(&self.as_elements(list)?, Self::list), code));
        }
        let HeapRange { start, len } = self.expect_list(list, code)?;
        let size = self.as_length(size, code).filter(|&size| size > 0)?;
        let (count, stride) = match pieces {
            Pieces::Windows => ((len + 1).saturating_sub(size), 1),
            Pieces::Chunks => (len.div_ceil(size), size),
            Pieces::ChunksExact => (len / size, size),
        };
        let next = move |taken: usize| {
            let offset = (taken < count).then(|| taken * stride)?;
            Some(Value(Repr::List(HeapRange {
                start: start + offset,
                len: size.min(len - offset),
            })))
        };
        Some(self.iterator(code, Some(count), Box::new(next)))
    }

    /// Runs the code that makes an iterator for a variable.
    pub fn pending(
        &'a self,
        make: impl FnOnce() -> Option<MaskedIterator<'a>>,
    ) -> PendingIterator<'a> {
        let iterator = if self.is_live() { make() } else { None };
        if iterator.is_none() {
            self.panic();
        }
        PendingIterator { tracer: self, iterator: Cell::new(iterator) }
    }

    /// Runs the code that makes an iterator and consumes it. That gives `None` where the user's
    /// code panics or cannot be followed.
    pub fn consume(&self, body: &mut dyn FnMut() -> Option<Value>) -> Value {
        let value = if self.is_live() { body() } else { None };
        value.unwrap_or_else(|| self.panic())
    }
}

impl<'a> MaskedIterator<'a> {
    pub(super) fn next(&mut self) -> Option<Element> {
        if self.tracer.is_live() { (self.next)() } else { None }
    }

    /// The next element, which only the rows of a mask ask for.
    fn next_in(&mut self, asking: NodeId) -> Option<Element> {
        let mut next = None;
        self.tracer.within(asking, &mut |_| {
            next = self.next();
            Value::UNIT
        });
        next.map(|next| Element { mask: self.tracer.graph().and(asking, next.mask), ..next })
    }

    /// The next element, for an adaptor that counts them. All rows must have it.
    pub(super) fn next_of_all_rows(&mut self) -> Option<Value> {
        let Element { mask, value } = self.next()?;
        if mask != TRUE {
            self.tracer.refuse(self.code, Cause::CountsMasked);
        }
        (mask == TRUE).then_some(value)
    }

    /// All elements at once.
    pub fn drain(mut self, eagerness: Eagerness) -> Vec<Element> {
        let mut elements = Vec::new();
        self.tracer.speculate_if(eagerness == Eagerness::SomeMayBeSkipped, &mut || {
            while let Some(element) = self.next() {
                elements.push(element);
            }
        });
        elements
    }

    /// `step` gives what becomes of an element, in the rows that have it.
    fn adapt(
        mut self,
        len: Option<usize>,
        mut step: Box<dyn FnMut(Value) -> Element + 'a>,
    ) -> Self {
        let tracer = self.tracer;
        tracer.masked_iterator(self.code, len, move || {
            loop {
                let element = self.next()?;
                let mut kept = FALSE;
                let value = tracer.within(element.mask, &mut |_| {
                    let new = step(element.value);
                    kept = new.mask;
                    if kept == FALSE { Value::UNIT } else { new.value }
                });
                let mask = tracer.graph().and(element.mask, kept);
                if mask != FALSE || len.is_some() {
                    return Some(Element { mask, value });
                }
            }
        })
    }

    pub fn map(self, mut step: Box<dyn FnMut(Value) -> Value + 'a>) -> Self {
        let len = self.len;
        self.adapt(len, Box::new(move |value| Element { mask: TRUE, value: step(value) }))
    }

    pub fn filter(self, mut test: Box<dyn FnMut(Value) -> Value + 'a>) -> Self {
        let Self { tracer, code, .. } = self;
        let step = move |value| Element { mask: tracer.as_mask(test(value), code), value };
        self.adapt(None, Box::new(step))
    }

    pub fn filter_map(self, mut step: Box<dyn FnMut(Value) -> Value + 'a>) -> Self {
        let Self { tracer, code, .. } = self;
        let step = move |value| {
            let option = step(value);
            let mask = tracer.as_mask(tracer.is_some(option, code), code);
            Element { mask, value: tracer.payload(option) }
        };
        self.adapt(None, Box::new(step))
    }

    /// `step` gives the elements of an inner iterator, or `None` as for [`Tracer::consume`].
    pub fn flat_map(
        mut self,
        mut step: Box<dyn FnMut(Value) -> Option<Vec<Element>> + 'a>,
    ) -> Self {
        let tracer = self.tracer;
        let mut pending: Vec<Element> = Vec::new();
        tracer.masked_iterator(self.code, None, move || {
            while pending.is_empty() {
                let outer = self.next()?;
                tracer.within(outer.mask, &mut |_| {
                    let Some(inner) = step(outer.value) else { return tracer.panic() };
                    for element in inner.iter().rev() {
                        let mask = tracer.graph().and(outer.mask, element.mask);
                        pending.push(Element { mask, ..*element });
                    }
                    Value::UNIT
                });
            }
            pending.pop()
        })
    }

    pub fn take_while(mut self, mut test: Box<dyn FnMut(Value) -> Value + 'a>) -> Self {
        let Self { tracer, code, .. } = self;
        let mut going = TRUE;
        tracer.masked_iterator(code, None, move || {
            let Element { mask, value } = self.next_in(going)?;
            let mut passes = TRUE;
            tracer.within(mask, &mut |_| {
                passes = tracer.as_mask(test(value), code);
                Value::UNIT
            });
            let mut graph = tracer.graph();
            let fails = graph.not(passes);
            let stops = graph.and(mask, fails);
            let goes_on = graph.not(stops);
            going = graph.and(going, goes_on);
            Some(Element { mask: graph.and(mask, passes), value })
        })
    }

    pub fn scan(self, start: Value, mut step: Box<dyn FnMut(Value, Value) -> Value + 'a>) -> Self {
        let Self { tracer, code, .. } = self;
        let state = tracer.temporary(start);
        self.map(Box::new(move |value| step(state, value)))
            .take_while(Box::new(move |option| tracer.is_some(option, code)))
            .map(Box::new(move |option| tracer.payload(option)))
    }

    pub fn enumerate(mut self) -> Self {
        let Self { tracer, code, len, .. } = self;
        let mut taken = ZERO;
        tracer.masked_iterator(code, len, move || {
            let Element { mask, value } = self.next()?;
            let index = Value::number(Type::USIZE, taken);
            taken = tracer.counted(taken, mask);
            Some(Element { mask, value: tracer.tuple(&[index, value]) })
        })
    }

    pub fn zip(mut self, mut other: Self) -> Self {
        let Self { tracer, code, .. } = self;
        let len = self.len.zip(other.len).map(|(a, b)| a.min(b));
        let mut taken = 0;
        tracer.masked_iterator(code, len, move || {
            // The standard `zip` may or may not take an element that has no partner.
            let mut first = None;
            tracer.speculate_if(other.len == Some(taken), &mut || first = self.next_of_all_rows());
            taken += 1;
            Some(Element { mask: TRUE, value: tracer.tuple(&[first?, other.next_of_all_rows()?]) })
        })
    }

    pub fn chain(self, mut other: Self) -> Self {
        let Self { tracer, code, .. } = self;
        let len = self.len.zip(other.len).and_then(|(a, b)| a.checked_add(b));
        let mut first = Some(self);
        tracer.masked_iterator(code, len, move || {
            first.as_mut().and_then(Self::next).or_else(|| {
                first = None;
                other.next()
            })
        })
    }

    /// The node of a count that an adaptor takes.
    fn count_in(&self, count: Value) -> Option<NodeId> {
        self.tracer.as_index(count).or_else(|| {
            self.tracer.unsupported(&[count], self.code);
            None
        })
    }

    pub fn skip(mut self, count: Value) -> Option<Self> {
        let Self { tracer, code, .. } = self;
        let len = self
            .len
            .zip(tracer.as_constant(count))
            .map(|(len, count)| len.saturating_sub(count as usize));
        let count = self.count_in(count)?;
        let mut taken = ZERO;
        Some(tracer.masked_iterator(code, len, move || {
            loop {
                let element = self.next()?;
                let is_skipped = tracer.exact(Op::Less, taken, count);
                taken = tracer.counted(taken, element.mask);
                if is_skipped != TRUE {
                    let is_given = tracer.graph().not(is_skipped);
                    return Some(Element {
                        mask: tracer.graph().and(element.mask, is_given),
                        ..element
                    });
                }
            }
        }))
    }

    pub fn step_by(mut self, step: Value) -> Option<Self> {
        let Self { tracer, code, .. } = self;
        let between = tracer.as_length(step, code)?.checked_sub(1)?;
        let len = self.len.map(|len| len.div_ceil(between + 1));
        let next = move |taken: usize| {
            for _ in 0..if taken == 0 { 0 } else { between } {
                self.next_of_all_rows()?;
            }
            self.next_of_all_rows()
        };
        Some(tracer.iterator(code, len, Box::new(next)))
    }

    pub fn take(mut self, count: Value) -> Option<Self> {
        let Self { tracer, code, .. } = self;
        let len =
            self.len.zip(tracer.as_constant(count)).map(|(len, count)| len.min(count as usize));
        let count = self.count_in(count)?;
        let mut taken = ZERO;
        Some(tracer.masked_iterator(code, len, move || {
            let element = self.next_in(tracer.exact(Op::Less, taken, count))?;
            // Where all rows have each element, those that go on have all taken as many.
            taken = tracer.counted(taken, if self.len.is_some() { TRUE } else { element.mask });
            Some(element)
        }))
    }

    pub fn rev(self, eagerness: Eagerness) -> Self {
        let Self { tracer, code, len, .. } = self;
        let mut source = Some(self);
        let mut elements = Vec::new();
        tracer.masked_iterator(code, len, move || {
            if let Some(source) = source.take() {
                elements = source.drain(eagerness);
            }
            elements.pop()
        })
    }

    pub fn cycle(self) -> Self {
        let Self { tracer, code, .. } = self;
        let len = self.len.filter(|&len| len == 0);
        let mut first_round = Some(self);
        let mut seen = Vec::new();
        let next = move |taken: usize| {
            match first_round.as_mut().and_then(Self::next_of_all_rows) {
                Some(value) => seen.push(value),
                None => first_round = None,
            }
            Some(seen[taken.checked_rem(seen.len())?])
        };
        tracer.iterator(code, len, Box::new(next))
    }
}
