//! What the user can add to a question with a time limit: a good row, and a listener for better ones.

use alloc::{vec, vec::Vec};
use std::sync::Mutex;

use super::incumbent::locked;
use crate::base::raw::primitive::read;
use crate::base::{Flow, Shared};
use crate::scores::problem::labels::{BitMask, Labels, Row};
use crate::scores::problem::{Segment, SpaceKind, Variant};
use crate::scores::questions::scores::Scores;
use crate::scores::trace::{Formula, Progress, Tracer};

/// A formula whose listener gives whether to go on.
struct Listening<F, L> {
    formula: F,
    listener: Shared<Mutex<L>>,
}

impl<F: Clone, L> Clone for Listening<F, L> {
    fn clone(&self) -> Self {
        Self { formula: self.formula.clone(), listener: self.listener.clone() }
    }
}

impl<R: Row + ?Sized, F: Formula<R>, L: FnMut(F::Score, &R) -> bool> Formula<R>
    for Listening<F, L>
{
    type Score = F::Score;
    type Labels = F::Labels;
    const REPORTS: bool = F::REPORTS;
    const HEARS_OF_BETTER: bool = true;

    fn report(&self, progress: Progress) {
        self.formula.report(progress);
    }

    fn hear_of_better(&self, score: F::Score, row: &R) -> bool {
        self.formula.hear_of_better(score, row) & locked(&self.listener)(score, row)
    }

    #[inline(always)]
    fn labels(&self) -> &F::Labels {
        self.formula.labels()
    }

    #[inline(always)]
    fn score(&self, row: &R) -> Option<F::Score> {
        self.formula.score(row)
    }

    fn trace(&self, tracer: &Tracer<'_>, all: &R) {
        self.formula.trace(tracer, all);
    }
}

impl<F: Formula<R>, X: Clone, R: Row + ?Sized> Scores<F, X, R> {
    fn listening<L>(&self, listener: L) -> Scores<Listening<F, L>, X, R> {
        self.with_formula(Listening {
            formula: self.formula.clone(),
            listener: Shared::new(Mutex::new(listener)),
        })
    }
}

impl<F: Formula<[T]>, X: Clone, T: Clone> Scores<F, X, [T]> {
    /// The same scores, for which [`min_within`](Self::min_within) and [`max_within`](Self::max_within)
    /// start from a row that is known to be good. They then give none that is worse.
    ///
    /// The row is ignored if it lies outside a range or a shard, and on a pool that has no lanes.
    ///
    /// # Panics
    /// If it is no row of these items, as when it is too short or has an item twice.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # use std::time::Duration;
    /// let greedy: Vec<usize> = (0..500).rev().collect();
    /// let costs = scores!(500, |p| (0..500).map(|i| i * p[i]).sum::<usize>());
    /// assert_eq!(costs.start_from(&greedy).min_within(Duration::from_millis(5)).best.unwrap().1, greedy);
    /// ```
    #[track_caller]
    pub fn start_from(&self, row: &[T]) -> Self
    where
        T: PartialEq,
    {
        let mut start = None;
        for segment in self.segments.iter() {
            match segment.variant {
                Variant::Other(_) => return self.clone(),
                _ if segment.space.width != row.len() => {}
                _ => self
                    .formula
                    .labels()
                    .with_all(segment, &mut |all| start = items_of(segment, all, row)),
            }
        }
        let Some(start) = start else {
            panic!(
                "`start_from` needs one of the rows, but this one has another length, an unknown item, or an item too often"
            );
        };
        Self { start: Some(start.into()), ..self.clone() }
    }

    /// The same scores, for which [`min_within`](Self::min_within) and [`max_within`](Self::max_within) tell
    /// `listener` of each row that is better than all before it. It may stop the search, as a visit may.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # use std::time::Duration;
    /// let costs = scores!(200, |p| (0..200).map(|i| p[i].abs_diff(199 - i)).sum::<usize>());
    /// let until_good = costs.on_better(|cost, _row| (cost > 1000).then_some(()));
    /// assert!(until_good.min_within(Duration::from_secs(600)).best.unwrap().0 <= 1000);
    /// ```
    pub fn on_better<V: Flow, L: FnMut(F::Score, &[T]) -> V>(
        &self,
        mut listener: L,
    ) -> Scores<impl Formula<[T], Score = F::Score> + use<F, X, T, V, L>, X, [T]> {
        self.listening(move |score, row: &[T]| !listener(score, row).stops())
    }
}

impl<F: Formula<M>, X: Clone, M: BitMask> Scores<F, X, M> {
    /// The same scores, whose questions with a time limit start from a mask that is known to be good.
    ///
    /// # Panics
    /// If it has a bit that no row has.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let sizes = scores!(masks(40), |set: u64| set.count_ones()).start_from(&0b111);
    /// assert!(sizes.max_within(std::time::Duration::from_millis(1)).best.unwrap().0 >= 3);
    /// ```
    #[track_caller]
    pub fn start_from(&self, mask: &M) -> Self {
        let (bits, width) =
            (mask.to_low_bits(), self.segments.first().map_or(0, |it| it.space.width));
        assert!(
            bits.checked_shr(width as u32).is_none_or(|rest| rest == 0),
            "`start_from` needs a mask of {width} bits"
        );
        Self {
            start: Some((0..width).rev().map(|bit| (bits >> bit) as usize & 1).collect()),
            ..self.clone()
        }
    }

    /// The same scores, whose questions with a time limit tell `listener` of each better mask.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut last = 0;
    /// let sizes = scores!(masks(9), |set: u16| set.count_ones());
    /// _ = sizes.on_better(|_, set| last = set).max_within(std::time::Duration::from_secs(60));
    /// assert_eq!(last, 0b1_1111_1111);
    /// ```
    pub fn on_better<V: Flow, L: FnMut(F::Score, M) -> V>(
        &self,
        mut listener: L,
    ) -> Scores<impl Formula<M, Score = F::Score> + use<F, X, M, V, L>, X, M> {
        self.listening(move |score, &mask: &M| !listener(score, mask).stops())
    }
}

/// A row of the user's items as one of a segment's space, if it is one. A combination may be in any order.
fn items_of<T: PartialEq>(segment: &Segment, all: &[T], row: &[T]) -> Option<Vec<usize>> {
    let may_repeat =
        segment.space.kind == SpaceKind::Tuples || matches!(segment.variant, Variant::Repeats);
    let mut times = vec![0; all.len()];
    let mut items = Vec::with_capacity(row.len());
    for (position, wanted) in row.iter().enumerate() {
        let list = if let Variant::Lists(lists) = &segment.variant {
            lists[position].clone()
        } else {
            0..all.len()
        };
        // Items that count up are found at once, so that long rows of them take no quadratic time.
        let guess = read::<usize, T>(wanted)
            .zip(all.first().and_then(read::<usize, T>))
            .map(|(own, first)| own.wrapping_sub(first));
        let mut places = guess.filter(|at| list.contains(at)).into_iter().chain(list.clone());
        let index = places.find(|&at| all[at] == *wanted && (may_repeat || times[at] == 0))?;
        times[index] += 1;
        items.push(index - list.start);
    }
    if segment.space.kind == SpaceKind::Combinations {
        let sorted =
            times.iter().enumerate().flat_map(|(index, &times)| core::iter::repeat_n(index, times));
        items = sorted
            .enumerate()
            .map(|(position, index)| index + if may_repeat { position } else { 0 })
            .collect();
    }
    Some(items)
}
