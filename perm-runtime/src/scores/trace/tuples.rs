//! The adaptors of itertools that give tuples of an iterator's elements.

use alloc::vec::Vec;

use super::Tracer;
use super::iterators::{Eagerness, MaskedIterator};
use super::obstacles::Cause;
use super::value::{Element, Value};
use crate::scores::graph::TRUE;
use crate::scores::problem::{Space, SpaceKind, ranks};

perm_macros::method_enum!(Grouping);

impl MaskedIterator<'_> {
    /// `len` is that of a tuple, or `None` if the method has turned out to be one of the user's.
    pub fn tuples(self, which: Grouping, len: Option<usize>, eagerness: Eagerness) -> Option<Self> {
        use Grouping::*;
        let Self { tracer, code, .. } = self;
        let len = len.filter(|&len| len > 0).or_else(|| {
            tracer.unsupported(&[], code);
            None
        })?;
        let elements = self.drain(eagerness);
        if (which, len) == (TupleWindows, 2) {
            return Some(tracer.over(tracer.neighbours(&elements, Tracer::tuple), code));
        }
        let is_masked = elements.iter().any(|element| element.mask != TRUE);
        if is_masked && !matches!(which, TupleCombinations | ArrayCombinations) {
            tracer.refuse(code, Cause::CountsMasked);
            return None;
        }
        let subsets = Space { kind: SpaceKind::Combinations, items: elements.len(), width: len };
        let count = match which {
            TupleWindows | ArrayWindows => (elements.len() + 1).saturating_sub(len),
            CircularTupleWindows | CircularArrayWindows => elements.len(),
            TupleCombinations | ArrayCombinations => ranks::count(subsets).at_most(usize::MAX),
            Tuples => elements.len() / len,
        };
        let mut indices: Vec<usize> = (0..len).collect();
        let mut taken = 0;
        let next = move || {
            (taken < count).then(|| taken += 1)?;
            let picked = || indices.iter().map(|&at| elements[at % elements.len()]);
            let mask = picked().fold(TRUE, |all, element| tracer.graph().and(all, element.mask));
            let parts: Vec<Value> = picked().map(|element| element.value).collect();
            match which {
                TupleCombinations | ArrayCombinations => ranks::advance(subsets, &mut indices),
                Tuples => indices.iter_mut().for_each(|at| *at += len),
                _ => indices.iter_mut().for_each(|at| *at += 1),
            }
            let is_array = matches!(which, ArrayWindows | CircularArrayWindows | ArrayCombinations);
            Some(Element {
                mask,
                value: if is_array { tracer.list(&parts) } else { tracer.tuple(&parts) },
            })
        };
        Some(tracer.masked_iterator(code, (!is_masked).then_some(count), next))
    }
}
