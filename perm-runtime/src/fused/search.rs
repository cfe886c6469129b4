//! Depth-first search that carries a state down each prefix.

use super::body::{Body, LocalTypes, run};
use super::item_set::ItemSet;
use super::trees::Path;
use super::trees::{Branching, Distinct};
use crate::base::{Count, Flow, Index, proceed};
use crate::sequence::{Sequence, Source};
use crate::{families::perms::Perms, perm::Perm};

/// What `search!` expands to a call of.
#[inline(always)]
pub fn search_perms<
    const K: usize,
    const DEPTH: usize,
    S,
    A: LocalTypes,
    B: LocalTypes,
    R: Flow,
>(
    part: Perms<K>,
    start: S,
    mut step_function: impl FnMut(&S, usize, usize) -> Option<S>,
    mut step: impl for<'a> Body<(&'a S, usize, usize), A, Option<S>>,
    mut visit_function: impl FnMut(&S, Perm<K>) -> R,
    mut visit: impl for<'a> Body<(&'a S, Perm<K>), B, R>,
) -> R {
    run::<(&S, usize, usize), _, _, _, _>(
        &mut step,
        #[inline(always)]
        move |step| {
            run::<(&S, Perm<K>), _, _, _, _>(
                &mut visit,
                #[inline(always)]
                move |visit| {
                    search_part::<K, DEPTH, S, R>(
                        part,
                        start,
                        #[inline(always)]
                        |state, depth, item| {
                            step.visit((state, depth, item), false, |_| {
                                step_function(state, depth, item)
                            })
                            .result
                        },
                        #[inline(always)]
                        |state, row| {
                            visit.visit((state, row), false, |_| visit_function(state, row)).result
                        },
                    )
                },
            )
        },
    )
}

#[inline(always)]
fn search_part<const K: usize, const DEPTH: usize, S, R: Flow>(
    part: Perms<K>,
    start: S,
    step: impl FnMut(&S, usize, usize) -> Option<S>,
    mut visit: impl FnMut(&S, Perm<K>) -> R,
) -> R {
    let window = part.window();
    if window.len.is_zero() {
        return R::PROCEED;
    }
    let ends = Ends::of(&part, Count::factorial(K), |cursor| part.item_at(cursor));
    let search = Search {
        row: &mut [0; K],
        first: ends.first.as_ref().map(Perm::as_ref),
        last: ends.last.as_ref().map(Perm::as_ref),
        step,
        types: core::marker::PhantomData,
        visit: super::inlined(
            #[inline(always)]
            |state: &S, row: &[u8]| {
                visit(state, Perm::trusted(*row.first_chunk().expect("the row is K long")))
            },
        ),
    };
    if const { K <= 64 } {
        search.run(&Distinct::<u64, DEPTH>::new(K, K), start, &mut [const { None }; K])
    } else {
        search.run(&Distinct::<[u64; 4], DEPTH>::new(K, K), start, &mut [const { None }; K])
    }
}

/// The first and last row of a window that is not empty, unless they are those of the whole family.
pub(crate) struct Ends<T> {
    pub(crate) first: Option<T>,
    pub(crate) last: Option<T>,
}

impl<T> Ends<T> {
    pub(crate) fn of<P: Sequence>(part: &P, total: Count, row: impl Fn(&P::Cursor) -> T) -> Self {
        let start = part.window().start;
        let end = part.window().start.plus(part.window().len);
        Self {
            first: (!start.is_zero()).then(|| row(&part.cursor_at(start, false))),
            last: (end != total).then(|| row(&part.cursor_at(end.minus(Count::ONE), false))),
        }
    }
}

/// A search over the rows of a tree, between two optional bounds.
pub(crate) struct Search<'a, I, Step, Visit, S, R> {
    pub(crate) row: &'a mut [I],
    pub(crate) first: Option<&'a [I]>,
    pub(crate) last: Option<&'a [I]>,
    pub(crate) step: Step,
    pub(crate) visit: Visit,
    pub(crate) types: core::marker::PhantomData<fn(S) -> R>,
}

impl<I: Index, Step, Visit, S, R: Flow> Path for Search<'_, I, Step, Visit, S, R>
where
    Step: FnMut(&S, usize, usize) -> Option<S>,
    Visit: FnMut(&S, &[I]) -> R,
{
    type State = S;
    type Out = R;

    #[inline(always)]
    fn enter(&mut self, state: &S, left: usize, item: usize) -> Option<S> {
        let depth = self.row.len() - left;
        let child = (self.step)(state, depth, item)?;
        self.row[depth] = I::new(item);
        Some(child)
    }

    #[inline(always)]
    fn leaf(&mut self, state: &S) -> R {
        (self.visit)(state, self.row)
    }
}

/// A prefix whose children are being tried.
pub(crate) struct Node<Set, S> {
    state: S,
    free: Set,
    untried: Set,
    /// `ON_FIRST` and `ON_LAST`: whether it is a prefix of those bounds.
    edges: u8,
}

const ON_FIRST: u8 = 1;
const ON_LAST: u8 = 2;

impl<I: Index, Step, Visit, S, R: Flow> Search<'_, I, Step, Visit, S, R>
where
    Step: FnMut(&S, usize, usize) -> Option<S>,
    Visit: FnMut(&S, &[I]) -> R,
{
    /// `ancestors` has a slot for each position. A loop, unlike recursion, inlines into the caller.
    #[inline(always)]
    pub(crate) fn run<T: Branching>(
        mut self,
        tree: &T,
        start: S,
        ancestors: &mut [Option<Node<T::Set, S>>],
    ) -> R {
        let len = self.row.len();
        if len == 0 {
            return (self.visit)(&start, self.row);
        }
        let suffix_start = tree.suffix_start();
        let edges =
            (ON_FIRST * u8::from(self.first.is_some())) | (ON_LAST * u8::from(self.last.is_some()));
        let mut node = self.node(start, tree.root(), edges, 0);
        let mut depth = 0usize;
        loop {
            let Some(item) = node.untried.pop_lowest() else {
                let Some(parent) = ancestors.get_mut(depth.wrapping_sub(1)).and_then(Option::take)
                else {
                    return R::PROCEED;
                };
                node = parent;
                depth -= 1;
                continue;
            };
            let Some(state) = (self.step)(&node.state, depth, item) else { continue };
            self.row[depth] = I::new(item);
            let edges =
                if node.edges == 0 { 0 } else { node.edges & self.bounds_through(depth, item) };
            if depth + 1 == len {
                proceed!(self.leaf(&state));
                continue;
            }
            let free = tree.child(node.free, depth, item);
            if depth + 1 == suffix_start && edges == 0 {
                proceed!(tree.walk_suffix(&mut self, free, &state));
            } else {
                let child = self.node(state, free, edges, depth + 1);
                ancestors[depth] = Some(core::mem::replace(&mut node, child));
                depth += 1;
            }
        }
    }

    #[inline(always)]
    fn node<Set: ItemSet>(&self, state: S, free: Set, edges: u8, depth: usize) -> Node<Set, S> {
        let mut untried = free;
        if edges != 0 {
            let bound = |row: Option<&[I]>, edge| {
                row.filter(|_| edges & edge != 0).map(|row| row[depth].to_usize())
            };
            let end = bound(self.last, ON_LAST).map_or(usize::MAX, |item| item + 1);
            untried = free.between(bound(self.first, ON_FIRST).unwrap_or(0), end);
        }
        Node { state, free, untried, edges }
    }

    #[inline(always)]
    fn bounds_through(&self, depth: usize, item: usize) -> u8 {
        let through =
            |row: Option<&[I]>| u8::from(row.is_some_and(|row| row[depth].to_usize() == item));
        (ON_FIRST * through(self.first)) | (ON_LAST * through(self.last))
    }
}
