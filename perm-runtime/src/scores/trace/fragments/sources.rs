//! The user's own lists and iterators, whose elements are the same in every row.

use alloc::{boxed::Box, vec::Vec};

use super::Fragment;
use super::cell::TableCell;
use super::reach::Reach;
use super::store::{NOT_STORED, Store};
use super::tabulate::has_inputs;
use crate::base::raw::erased::Erased;
use crate::scores::graph::{Axes, mix};
use crate::scores::trace::Tracer;
use crate::scores::trace::iterators::MaskedIterator;
use crate::scores::trace::obstacles::Cause;
use crate::scores::trace::types::Type;
use crate::scores::trace::value::{Object, Repr, Value};

impl<'t> Tracer<'t> {
    /// The inputs of a fragment that makes an iterator. They must be the same in every row.
    pub fn source_inputs(&'t self, fragment: Fragment, inputs: &[Value]) -> Option<TableCell<'t>> {
        let (kinds, nodes) = self.input_nodes(fragment, inputs)?;
        let cell = self.cell(fragment, kinds, 0);
        for (input, node) in cell.inputs.iter().zip(nodes) {
            let constant = self.graph().as_constant(node);
            let Some(bits) = constant else {
                self.refuse(fragment.code, Cause::VaryingSource);
                return None;
            };
            input.bits.set(bits);
        }
        let is_reached = self.log.is_reached(cell.call(), &mut || self.is_reached());
        cell.is_reached.set(is_reached);
        let may_run = fragment.is_harmless || self.may_call() && is_reached;
        (may_run && self.is_live() && has_inputs(&cell)).then_some(cell)
    }

    /// Whether some row is known to come here.
    fn is_reached(&self) -> bool {
        Reach::new(self, Axes::default()).finds_row(Default::default())
    }

    /// An iterator of the user's, whose elements go to a store.
    pub fn source<I: IntoIterator<IntoIter: 't>>(
        &'t self,
        cell: &TableCell<'_>,
        store: &'t Store<I::Item>,
        source: I,
    ) -> MaskedIterator<'t> {
        let fragment = cell.fragment;
        let is_harmless = fragment.is_harmless && !cell.has_unchecked_index.get();
        let call = cell.call() as u64;
        let mut source = source.into_iter();
        let (least, most) = source.size_hint();
        let next = move |index| {
            let identity = self.reach_element(is_harmless, call, index)?;
            let element = source.next();
            let view = element.as_ref().map(|element| self.constant(element));
            if !is_harmless {
                self.record_element(fragment, identity, view);
            }
            match Type::of::<I::Item>() {
                Some(_) => view,
                None => Some(self.stored_as(store, element?, view?, identity)),
            }
        };
        self.iterator(fragment.code, most.filter(|&most| most == least), Box::new(next))
    }

    /// Gives the identity of an iterator's element. Its `next` is the user's code too, so some row
    /// must be known to call it.
    fn reach_element(&self, is_harmless: bool, call: u64, index: usize) -> Option<usize> {
        let is_safe = is_harmless
            || self.may_call() && (self.fragments.is_speculating.get() || self.is_reached());
        if !is_safe {
            self.panic();
        }
        is_safe.then(|| self.log.number_element(call, index))
    }

    /// `view` is `None` at the iterator's end.
    fn record_element(&self, fragment: Fragment, identity: usize, view: Option<Value>) {
        let number = view.and_then(|view| self.as_constant(view)).unwrap_or(0);
        self.record(fragment, identity, mix(view.is_some().into(), number as u64));
    }

    /// Stores a reference to each item of a list with some identity, and gives their values.
    pub(in crate::scores::trace) fn store_all<'i, T>(
        &self,
        store: &Store<&'i T>,
        items: &'i [T],
        identity: u64,
    ) -> Vec<Value> {
        let mut values = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let view = self.read_constant(Erased::new(item)).unwrap_or(Value::OPAQUE);
            values.push(self.stored_as(
                store,
                item,
                view,
                self.log.number_element(identity, index),
            ));
        }
        values
    }

    /// Stores the constant at a site. `view` is that as operations see it.
    pub fn stored<T>(&self, store: &Store<T>, constant: T, view: Value, site: u32) -> Value {
        self.stored_as(store, constant, view, self.log.number_call(&[self.number_of_site(site)]))
    }

    pub(super) fn stored_as<T>(
        &self,
        store: &Store<T>,
        constant: T,
        view: Value,
        identity: usize,
    ) -> Value {
        let entry = store.push(self, constant, identity);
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
}
