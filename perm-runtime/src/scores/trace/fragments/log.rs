//! What the user's code has been called with, and what it gave. It outlasts a trace.

use alloc::vec::Vec;
use core::any::TypeId;
use core::cell::{Cell, RefCell};

use crate::scores::graph::{Interner, mix};
use crate::scores::trace::obstacles::{Cause, Obstacle, Stop};

/// A *call* is a function and a site in it, with the identities of its inputs.
#[derive(Default)]
pub(crate) struct CallLog {
    calls: RefCell<Interner>,
    /// For each call, whether some row makes it.
    is_reached: RefCell<Vec<bool>>,
    /// Numbers each call together with the fragment that has made it.
    runs: RefCell<Interner>,
    /// For each of those, a hash of what it gave.
    results: RefCell<Vec<u64>>,
    /// A hash of the latest results, in their order.
    digest: Cell<u64>,
    /// The first sign that the user's code keeps state.
    objection: Cell<Option<Stop>>,
    /// The twins so far, each by a type that only that instance of it has.
    functions: RefCell<Vec<TypeId>>,
}

impl CallLog {
    pub(crate) fn verdict(&self) -> Result<(), Stop> {
        self.objection.get().map_or(Ok(()), Err)
    }

    /// A hash of all results since this was last asked.
    pub(crate) fn take_digest(&self) -> u64 {
        self.digest.take()
    }

    pub(super) fn object(&self, objection: Stop) {
        self.objection.set(self.objection.get().or(Some(objection)));
    }

    pub(super) fn bytes(&self) -> usize {
        let results = size_of::<u64>() * self.results.borrow().len();
        self.calls.borrow().bytes() + self.runs.borrow().bytes() + results
    }

    /// The number of a twin, from 1.
    pub(super) fn number_function(&self, function: TypeId) -> usize {
        let mut functions = self.functions.borrow_mut();
        let known = functions.iter().position(|&known| known == function);
        1 + known.unwrap_or_else(|| {
            functions.push(function);
            functions.len() - 1
        })
    }

    /// The number of a call. It is also the identity of the objects that the call gives.
    pub(super) fn number_call(&self, call: &[u64]) -> usize {
        let number = self.calls.borrow_mut().intern(call);
        let mut is_reached = self.is_reached.borrow_mut();
        if number == is_reached.len() {
            is_reached.push(false);
        }
        number
    }

    /// The identity of an element of the list or the iterator whose identity is `whole`.
    pub(super) fn number_element(&self, whole: u64, index: usize) -> usize {
        self.number_call(&[u64::MAX, whole, index as u64])
    }

    /// Whether some row makes a call. `finds_row` looks for one.
    pub(super) fn is_reached(&self, call: usize, finds_row: &mut dyn FnMut() -> bool) -> bool {
        let was_reached = self.is_reached.borrow()[call];
        let is_reached = was_reached || finds_row();
        self.is_reached.borrow_mut()[call] = is_reached;
        is_reached
    }

    /// Notes what a fragment gave for a call, and tells whether that is the first time.
    pub(super) fn record(&self, fragment: super::Fragment, call: usize, result: u64) -> bool {
        self.digest.set(mix(self.digest.get(), result));
        let run =
            self.runs.borrow_mut().intern(&[(call as u64) << 32 | u64::from(fragment.serial)]);
        let mut results = self.results.borrow_mut();
        let earlier = results.get(run).copied();
        match earlier {
            None => results.push(result),
            Some(earlier) if earlier == result => {}
            Some(_) => {
                self.object(Stop::At(Obstacle::new(fragment.code, Cause::HiddenState)));
            }
        }
        earlier.is_none()
    }
}
