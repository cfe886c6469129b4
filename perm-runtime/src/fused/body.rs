//! The closure that a macro writes around the user's, and the order in which it is called.
//!
//! The compiler shares loads between rows only while nothing is stored through a pointer. So results
//! are [`Held`](super::held::Held) in locals during a run, and a `Vec` of counters is lent to it.
//! The one closure does that too, so it borrows just what the user's did.

use core::marker::PhantomData;

use super::held::{Cells, Lends, List};

/// What a body is called for.
#[derive(Clone, Copy)]
pub enum Turn {
    /// Run the user's code.
    Row,
    /// The same, where the guesses about its bounds hold.
    PinnedRow,
    /// Copy the results to the frame.
    Hold,
    /// Copy them back.
    Release,
    /// Swap the `Vec` of counters with the frame's list.
    Swap,
}

/// What a body keeps in its frame: results, and cells that may be those of a `Vec`.
pub struct Keeps<Held, Cell, const LENDS: bool>(PhantomData<(Held, Cell)>);

pub trait Shape {
    type Held: Default;
    type Cell;
    const LENDS: bool;
}

impl<Held: Default, Cell, const LENDS: bool> Shape for Keeps<Held, Cell, LENDS> {
    type Held = Held;
    type Cell = Cell;
    const LENDS: bool = LENDS;
}

/// The marker by which a [`Lender`](super::held::Lender) settles `LENDS`.
#[inline(always)]
pub fn lends<H: Default, E, const LENDS: bool>(_: &Frame<'_, Keeps<H, E, LENDS>>) -> Lends<LENDS> {
    Lends
}

/// The locals of a run.
pub struct Frame<'a, S: Shape> {
    /// Nested pairs of results.
    pub held: S::Held,
    /// The counters, while they are lent.
    pub cells: Cells<'a, S::Cell>,
    /// Where to swap them to.
    pub list: Option<&'a mut List<S::Cell>>,
    /// Whether this row took a branch that stores through pointers, and released the results for that.
    pub took_detour: bool,
}

impl<'a, S: Shape> Frame<'a, S> {
    #[inline(always)]
    fn new(cells: Option<&'a mut [S::Cell]>, list: Option<&'a mut List<S::Cell>>) -> Self {
        Self { held: S::Held::default(), cells: Cells(cells), list, took_detour: false }
    }
}

/// It gives `None` unless it ran the user's code. That of a function in the closure's place never does.
pub trait Body<Row, S: Shape, R>: FnMut(Turn, Option<Row>, &mut Frame<'_, S>) -> Option<R> {}

impl<Row, S: Shape, R, F: FnMut(Turn, Option<Row>, &mut Frame<'_, S>) -> Option<R>> Body<Row, S, R>
    for F
{
}

macro_rules! calls {
    ($($name:ident($($argument:ident: $type:ident),*);)*) => {$(
        /// Calls the user's closure, whose parameters get their types from here.
        #[inline(always)]
        #[allow(unused_parens)]
        pub fn $name<$($type,)* R>(row: Option<($($type),*)>, code: impl FnOnce($($type),*) -> R) -> Option<R> {
            let ($($argument),*) = row?;
            Some(code($($argument),*))
        }
    )*};
}
calls! {
    call_1(a: A);
    call_2(a: A, b: B);
    call_3(a: A, b: B, c: C);
}

/// Stands in for a function where the user wrote a closure.
pub fn not_given<R>() -> R {
    unreachable!("a body that has a closure runs it")
}

/// What came of one row.
pub(crate) struct Visited<R> {
    pub(crate) result: R,
    pub(crate) took_detour: bool,
}

/// A body that holds its results. They go back when it is dropped, so also on a panic.
pub(crate) struct Runner<'a, Row, S: Shape, R, F: Body<Row, S, R>> {
    body: &'a mut F,
    frame: Frame<'a, S>,
    types: PhantomData<fn(Row) -> R>,
}

impl<Row, S: Shape, R, F: Body<Row, S, R>> Runner<'_, Row, S, R, F> {
    /// `Own` is `Row` but for its lifetimes.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn visit<Own: Copy>(
        &mut self,
        row: Own,
        is_pinned: bool,
        given: impl FnOnce(Own) -> R,
    ) -> Visited<R>
    where
        F: Body<Own, S, R>,
    {
        let turn = if is_pinned { Turn::PinnedRow } else { Turn::Row };
        let result = match call::<Own, S, R>(self.body, turn, Some(row), &mut self.frame) {
            Some(result) => result,
            None => given(row),
        };
        let took_detour = core::mem::take(&mut self.frame.took_detour);
        if took_detour {
            call::<Row, S, R>(self.body, Turn::Hold, None, &mut self.frame);
        }
        Visited { result, took_detour }
    }
}

impl<Row, S: Shape, R, F: Body<Row, S, R>> Drop for Runner<'_, Row, S, R, F> {
    #[inline(always)]
    fn drop(&mut self) {
        call::<Row, S, R>(self.body, Turn::Release, None, &mut self.frame);
    }
}

#[cfg_attr(not(unoptimised), inline(always))]
fn call<Row, S: Shape, R>(
    body: &mut impl Body<Row, S, R>,
    turn: Turn,
    row: Option<Row>,
    frame: &mut Frame<'_, S>,
) -> Option<R> {
    body(turn, row, frame)
}

/// A body whose counters are in `list` until it is dropped.
struct Loan<'a, Row, S: Shape, R, F: Body<Row, S, R>> {
    body: &'a mut F,
    list: List<S::Cell>,
    types: PhantomData<fn(Row) -> R>,
}

impl<Row, S: Shape, R, F: Body<Row, S, R>> Loan<'_, Row, S, R, F> {
    #[inline(always)]
    fn swap(&mut self) {
        let frame = &mut Frame::new(None, Some(&mut self.list));
        call::<Row, S, R>(self.body, Turn::Swap, None, frame);
    }
}

impl<Row, S: Shape, R, F: Body<Row, S, R>> Drop for Loan<'_, Row, S, R, F> {
    #[inline(always)]
    fn drop(&mut self) {
        self.swap();
    }
}

/// Runs a loop on a body.
#[inline(always)]
pub(crate) fn run<Row, S: Shape, R, F: Body<Row, S, R>, Out>(
    body: &mut F,
    each: impl FnOnce(&mut Runner<'_, Row, S, R, F>) -> Out,
) -> Out {
    if const { !S::LENDS } {
        return run_on(body, None, each);
    }
    let mut loan = Loan { body, list: List::new(), types: PhantomData };
    loan.swap();
    match loan.list.cells() {
        Some(cells) => run_apart(loan.body, cells, each),
        None => run_on(loan.body, None, each),
    }
}

/// Only a parameter tells the compiler that no table overlaps the cells, and only while it has under
/// 100 uses. So each unrolled loop is a run of its own.
#[inline(never)]
fn run_apart<Row, S: Shape, R, F: Body<Row, S, R>, Out>(
    body: &mut F,
    cells: &mut [S::Cell],
    each: impl FnOnce(&mut Runner<'_, Row, S, R, F>) -> Out,
) -> Out {
    run_on(body, Some(cells), each)
}

#[inline(always)]
fn run_on<Row, S: Shape, R, F: Body<Row, S, R>, Out>(
    body: &mut F,
    cells: Option<&mut [S::Cell]>,
    each: impl FnOnce(&mut Runner<'_, Row, S, R, F>) -> Out,
) -> Out {
    let mut runner = Runner { body, frame: Frame::new(cells, None), types: PhantomData };
    call::<Row, S, R>(runner.body, Turn::Hold, None, &mut runner.frame);
    each(&mut runner)
}
