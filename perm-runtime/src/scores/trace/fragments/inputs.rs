//! Hands a fragment its inputs, each in the user's own type.

use core::slice::SliceIndex;

use super::cell::{Ending, InputKind, TableCell};
use super::list_store::ListStore;
use super::store::{Store, Variable};
use crate::base::raw::erased::lend;
use crate::base::raw::primitive::write;
use crate::fused::Probe;
use crate::scores::trace::Tracer;
use crate::scores::trace::obstacles::Cause;
use crate::scores::trace::types::{Type, number_as};
use crate::scores::trace::typing::{DeadCode, TypeWitness};
use crate::scores::trace::value::Value;

/// Lanes are for no more items, so that a reference to any item can be lent from a static.
pub(crate) const MOST_ITEMS: usize = 1024;

/// A slice of two items can be lent if both are below this.
pub(super) const PAIRED_ITEMS: usize = 32;

static ITEMS: [usize; MOST_ITEMS] = {
    let mut items = [0; MOST_ITEMS];
    let mut item = 0;
    while item < MOST_ITEMS {
        items[item] = item;
        item += 1;
    }
    items
};

static REFERENCES: [&usize; MOST_ITEMS] = {
    let mut references = [&0; MOST_ITEMS];
    let mut item = 0;
    while item < MOST_ITEMS {
        references[item] = &ITEMS[item];
        item += 1;
    }
    references
};

static PAIRS: [[usize; 2]; PAIRED_ITEMS * PAIRED_ITEMS] = {
    let mut pairs = [[0; 2]; PAIRED_ITEMS * PAIRED_ITEMS];
    let mut at = 0;
    while at < pairs.len() {
        pairs[at] = [at / PAIRED_ITEMS, at % PAIRED_ITEMS];
        at += 1;
    }
    pairs
};

impl TableCell<'_> {
    /// An input that is in no store: a number, a reference to an item, or a slice of two.
    #[inline]
    fn made<T>(&self, input: usize) -> Option<T> {
        let input = &self.inputs[input];
        let bits = input.bits.get();
        let at = usize::try_from(bits).unwrap_or(usize::MAX);
        let made = match input.kind {
            InputKind::Number(Type::USIZE) => number_as(bits)
                .or_else(|| lend(ITEMS.get(at)?))
                .or_else(|| lend(REFERENCES.get(at)?)),
            InputKind::Number(_) => number_as(bits),
            InputKind::Pair => PAIRS.get(at).and_then(|pair| lend(&pair[..])),
            InputKind::Object(_) => None,
        };
        made.or_else(|| self.refuse(Cause::UnknownValue))
    }

    fn stored<'s, T>(&self, input: usize, store: &'s Store<T>) -> Option<Option<&'s T>> {
        let input = &self.inputs[input];
        (input.kind == InputKind::Object(store.serial))
            .then(|| store.get(input.bits.get()).or_else(|| self.end(Ending::Failed)))
    }

    /// The input `list[index]`, where the store has references to the list's elements. `I` is
    /// `usize`, unless the index has turned out to be a range.
    #[inline]
    pub fn item<'i, T, I: SliceIndex<[T]>>(
        &self,
        input: usize,
        store: &ListStore<'i, T>,
        _: TypeWitness<I>,
    ) -> Option<&'i I::Output> {
        let first = write::<usize, I>(0).or_else(|| self.refuse(Cause::UnknownValue))?;
        let made = || Some(store.hold(self.made(input)?));
        let item = self.stored(input, store).map_or_else(made, Option::<&&T>::copied)?;
        core::slice::from_ref(item).get(first)
    }

    /// Whether an input is a number, and no entry of a store.
    pub fn is_number(&self, input: usize) -> bool {
        matches!(self.inputs[input].kind, InputKind::Number(_))
    }

    /// An input that is no variable, such as `p.len()`.
    #[inline]
    pub fn number<T>(&self, input: usize) -> Option<T> {
        self.made(input)
    }
}

/// The store of a name in the user's code, if that is a variable of the traced closure.
pub struct Typed<'s, T>(Option<&'s Store<T>>);

// The macro goes by spelling, so by hygiene a name that it takes for a variable of the closure may
// be a captured one. These methods serve the first, and those of `NotTraced` the second.
impl<'s, T> Probe<'_, Variable<'s, T>> {
    pub fn value(self, tracer: &Tracer<'_>) -> Value {
        tracer.get(self.0.place)
    }

    pub fn typed(self) -> Typed<'s, T> {
        Typed(Some(self.0.store))
    }
}

pub trait NotTraced<'s, T>: Sized {
    fn value(self, _: &Tracer<'_>) -> Value {
        Value::OPAQUE
    }

    fn typed(self) -> Typed<'s, T> {
        Typed(None)
    }
}

impl<'s, T> NotTraced<'s, T> for Probe<'s, T> {}

/// Comes with an input that is `Copy`.
pub struct IsCopy;

impl IsCopy {
    #[inline(always)]
    pub fn go_on<Never>(self, _: &DeadCode<Never>) {}
}

/// Would come with any other. It makes the fragment dead code, which may then move the input.
pub struct IsNotCopy;

impl IsNotCopy {
    pub fn go_on<Never>(self, dead_code: &DeadCode<Never>) -> Never {
        dead_code.enter()
    }
}

impl<'s, T: Copy> Typed<'s, T> {
    /// The variable's value in a cell.
    #[inline]
    pub fn copy(self, cell: &TableCell<'_>, input: usize) -> Option<(T, IsCopy)> {
        let store = self.0.or_else(|| cell.refuse(Cause::UnknownValue))?;
        let value =
            cell.stored(input, store).map_or_else(|| cell.made(input), Option::<&T>::copied);
        Some((value?, IsCopy))
    }

    /// The same in a place that lasts as long as the variable, so that a result may borrow from it.
    pub fn borrow(self, cell: &TableCell<'_>, input: usize) -> Option<(&'s T, IsCopy)> {
        let store = self.0.or_else(|| cell.refuse(Cause::UnknownValue))?;
        let made = || store.get(store.push(cell.tracer, cell.made(input)?, 0));
        Some((cell.stored(input, store).unwrap_or_else(made)?, IsCopy))
    }
}

/// The same methods for a variable that is not `Copy`.
pub trait NotCopy<'s, T>: Sized {
    fn copy(self, cell: &TableCell<'_>, _: usize) -> Option<(T, IsNotCopy)> {
        cell.refuse(Cause::UnknownValue)
    }

    fn borrow(self, cell: &TableCell<'_>, input: usize) -> Option<(&'s T, IsNotCopy)> {
        self.copy(cell, input).and(None)
    }
}

impl<'s, T> NotCopy<'s, T> for Typed<'s, T> {}

impl<T: Clone> Probe<'_, T> {
    /// A clone of an element of a list that may change, so that a write to it can be watched for.
    pub fn clone_to_watch(self, _: &TableCell<'_>) -> Option<(T, IsCopy)> {
        Some((self.0.clone(), IsCopy))
    }
}

/// The same method for an element that is not `Clone`.
pub trait NotClone<T>: Sized {
    fn clone_to_watch(self, cell: &TableCell<'_>) -> Option<(T, IsNotCopy)> {
        cell.refuse(Cause::UnknownValue)
    }
}

impl<T> NotClone<T> for Probe<'_, T> {}

impl<T: Copy> Probe<'_, T> {
    /// An element of a list that a loop takes by value.
    pub fn copy_out(self) -> Option<T> {
        Some(*self.0)
    }
}

/// The same method for an element that is not `Copy`.
pub trait Uncopied<T>: Sized {
    fn copy_out(self) -> Option<T> {
        None
    }
}

impl<T> Uncopied<T> for Probe<'_, T> {}

impl<T: Copy> TypeWitness<T> {
    /// Comes before a fragment copies a field of this type.
    pub fn may_copy(self, _: &TableCell<'_>) -> Option<IsCopy> {
        Some(IsCopy)
    }
}

/// The same method for a field that is not `Copy`.
pub trait NotCopyField: Sized {
    fn may_copy(self, cell: &TableCell<'_>) -> Option<IsNotCopy> {
        cell.refuse(Cause::UnknownValue)
    }
}

impl<T: ?Sized> NotCopyField for TypeWitness<T> {}
