//! The cell of a table that a fragment is running for: its inputs and its outputs.

use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::ControlFlow;

use super::Fragment;
use super::store::{NOT_STORED, Store, identity_of};
use crate::base::raw::erased::{Erased, Reading};
use crate::base::raw::primitive::is;
use crate::scores::graph::{Bits, DONT_CARE, mix};
use crate::scores::trace::Tracer;
use crate::scores::trace::obstacles::Cause;
use crate::scores::trace::types::{READERS, Type};
use crate::scores::trace::value::Value;

/// What an input's cells mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InputKind {
    Number(Type),
    /// A slice of two items, as one number.
    Pair,
    /// An entry in the store with this serial number.
    Object(usize),
}

pub(super) struct Input {
    pub(super) kind: InputKind,
    /// Its value in this cell.
    pub(super) bits: Cell<Bits>,
}

/// What the type of an output has turned out to be.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum OutputKind {
    #[default]
    Unknown,
    Number(Type),
    Option(Type),
    /// A list or the like, whose hash is the output's number.
    Compound,
    /// The number of a key, which depends on the keys that came before.
    Key,
    Other,
}

#[derive(Default)]
pub(super) struct Output {
    pub(super) kind: Cell<OutputKind>,
    /// Which of the readers takes its type.
    reader: Cell<usize>,
    /// Its number in this cell. `None` is a don't-care here.
    pub(super) number: Cell<Bits>,
    pub(super) entry: Cell<Bits>,
    pub(super) compound: Cell<Value>,
}

/// How a fragment ended for one cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Finished,
    /// A `?` returned `None` from the closure.
    Returned,
    /// It would panic, or has an input or a result that lanes lack.
    Failed,
    /// It came to an index that cannot be checked, and no row is known to reach it.
    Unproven,
}

pub struct TableCell<'t> {
    pub(super) tracer: &'t Tracer<'t>,
    pub(super) fragment: Fragment,
    pub(super) inputs: Vec<Input>,
    pub(super) outputs: Vec<Output>,
    /// Whether some row is known to run the fragment with these inputs.
    pub(super) is_reached: Cell<bool>,
    pub(super) ending: Cell<Ending>,
    /// Whether a harmless fragment has turned out to use an `Index` of the user's, or a map's.
    pub(super) has_unchecked_index: Cell<bool>,
}

impl TableCell<'_> {
    pub(super) fn end<T>(&self, ending: Ending) -> Option<T> {
        self.ending.set(ending);
        None
    }

    pub(super) fn refuse<T>(&self, cause: Cause) -> Option<T> {
        self.tracer.refuse(self.fragment.code, cause);
        self.end(Ending::Failed)
    }

    /// The number of the call of this fragment with these inputs.
    pub(super) fn call(&self) -> usize {
        const SHORT: usize = 8;
        let word = |input: &Input| match input.kind {
            InputKind::Object(_) => identity_of(input.bits.get()),
            InputKind::Number(_) | InputKind::Pair => input.bits.get() as u64,
        };
        let mut short = [0; SHORT];
        let mut long = Vec::new();
        let words = short.get_mut(..self.inputs.len() + 2).unwrap_or_else(|| {
            long.resize(self.inputs.len() + 2, 0);
            &mut long
        });
        words[0] = self.tracer.number_of_site(self.fragment.site);
        for (at, input) in self.inputs.iter().enumerate() {
            // This keeps an identity apart from a number with the same bits.
            words[1] =
                words[1].rotate_left(1) | u64::from(matches!(input.kind, InputKind::Object(_)));
            words[at + 2] = word(input);
        }
        self.tracer.log.number_call(words)
    }

    /// A hash of what the fragment gave, if it ended so.
    pub(super) fn result(&self, ending: Ending) -> u64 {
        let is_read = |output: &&Output| {
            ending == Ending::Finished
                && !matches!(output.kind.get(), OutputKind::Other | OutputKind::Key)
        };
        let numbers = self.outputs.iter().filter(is_read).map(|output| output.number.get());
        numbers.fold(ending as u64, |hash, number| {
            mix(mix(hash, number as u64), (number >> 64) as u64)
        })
    }

    /// Takes a result, which is of use if it is a number or an `Option` of one.
    #[inline]
    pub fn give<T: ?Sized>(&self, output: usize, result: &T) -> Option<()> {
        if is::<T, ()>() {
            return self.refuse(Cause::Effect);
        }
        self.read(&self.outputs[output], Erased::new(result))
    }

    /// The same, and stores it too.
    pub fn keep<T>(&self, output: usize, store: &Store<T>, result: T) -> Option<()> {
        let output = &self.outputs[output];
        self.read(output, Erased::new(&result))?;
        if Type::of::<T>().is_none() {
            output.entry.set(store.push(self.tracer, result, self.call()));
        }
        Some(())
    }

    pub(super) fn read(&self, output: &Output, result: Erased<'_>) -> Option<()> {
        output.entry.set(NOT_STORED);
        while let Some(reader) = READERS.get(output.reader.get()) {
            let (kind, number) = match reader(result) {
                Some((ty, Reading::Number(number))) => (OutputKind::Number(ty), number),
                Some((ty, Reading::Option(number))) => {
                    (OutputKind::Option(ty), number.unwrap_or(Some(DONT_CARE)))
                }
                None => {
                    output.reader.set(output.reader.get() + 1);
                    continue;
                }
            };
            output.kind.set(kind);
            output.number.set(number.or_else(|| self.end(Ending::Failed))?);
            return Some(());
        }
        output.kind.set(OutputKind::Other);
        Some(())
    }

    /// Stands for `operand?`.
    pub fn try_value<B: Branch>(&self, operand: B) -> Option<B::Output> {
        if !B::IS_OPTION {
            return self.refuse(Cause::TryOnOther);
        }
        operand.output().or_else(|| self.end(Ending::Returned))
    }
}

/// What `?` takes.
pub trait Branch {
    type Output;
    const IS_OPTION: bool = false;

    fn output(self) -> Option<Self::Output>;
}

impl<T> Branch for Option<T> {
    type Output = T;
    const IS_OPTION: bool = true;

    fn output(self) -> Self {
        self
    }
}

impl<T, E> Branch for Result<T, E> {
    type Output = T;

    fn output(self) -> Option<T> {
        self.ok()
    }
}

impl<B, C> Branch for ControlFlow<B, C> {
    type Output = C;

    fn output(self) -> Option<C> {
        self.continue_value()
    }
}
