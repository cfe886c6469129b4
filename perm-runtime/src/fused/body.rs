//! The *body*: the closure that a macro writes around the user's, and the order of its calls.
//!
//! The compiler shares loads between rows only while nothing is stored through a pointer. So results
//! are [`Promoted`](super::promotion::Promoted) to locals during a run, and a `Vec` of counters is
//! lent to it. The body also loads and stores those, so it borrows just what the user's closure did.

use core::marker::PhantomData;

use super::lending::{Counters, Lends, LentVec};

/// What a body is called for.
#[derive(Clone, Copy)]
pub enum Action {
    /// Run the user's code.
    Visit,
    /// The same, where the guesses about its bounds hold.
    VisitAsGuessed,
    /// Copy the results to the locals.
    Load,
    /// Copy them back.
    Store,
    /// Lend the `Vec` of counters, or take it back.
    Swap,
}

/// The types of a body's [`Locals`], as one type parameter.
pub trait LocalTypes {
    /// Nested pairs of promoted results.
    type Results: Default;
    type Counter;
    const LENDS: bool;
}

/// The one implementation of `LocalTypes`.
pub struct Types<Results, Counter, const LENDS: bool>(PhantomData<(Results, Counter)>);

impl<Results: Default, Counter, const LENDS: bool> LocalTypes for Types<Results, Counter, LENDS> {
    type Results = Results;
    type Counter = Counter;
    const LENDS: bool = LENDS;
}

/// The marker by which a [`Lender`](super::lending::Lender) settles `LENDS`.
#[inline(always)]
pub fn lends<R: Default, C, const LENDS: bool>(_: &Locals<'_, Types<R, C, LENDS>>) -> Lends<LENDS> {
    Lends
}

/// What a run keeps for its body.
pub struct Locals<'a, S: LocalTypes> {
    /// The promoted results.
    pub results: S::Results,
    /// The counters, while they are lent.
    pub counters: Counters<'a, S::Counter>,
    /// For [`Action::Swap`], what to swap the user's `Vec` with.
    pub lent: Option<&'a mut LentVec<S::Counter>>,
    /// Whether this row took a branch that stores through pointers, and stored the results first.
    pub took_cold_path: bool,
}

impl<'a, S: LocalTypes> Locals<'a, S> {
    #[inline(always)]
    fn new(
        counters: Option<&'a mut [S::Counter]>,
        lent: Option<&'a mut LentVec<S::Counter>>,
    ) -> Self {
        let results = S::Results::default();
        Self { results, counters: Counters(counters), lent, took_cold_path: false }
    }
}

/// It gives `None` unless it ran the user's code. Where the user gave a function in place of a
/// closure, the body does nothing, and the loop calls that function itself.
pub trait Body<Row, S: LocalTypes, R>:
    FnMut(Action, Option<Row>, &mut Locals<'_, S>) -> Option<R>
{
}

impl<Row, S: LocalTypes, R, F> Body<Row, S, R> for F where
    F: FnMut(Action, Option<Row>, &mut Locals<'_, S>) -> Option<R>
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
pub fn no_function<R>() -> R {
    unreachable!("a body that has a closure runs it")
}

/// What came of one row.
pub(crate) struct Visited<R> {
    pub(crate) result: R,
    pub(crate) took_cold_path: bool,
}

/// A body whose results are promoted. They are stored when it is dropped, so also on a panic.
pub(crate) struct Visitor<'a, Row, S: LocalTypes, R, F: Body<Row, S, R>> {
    body: &'a mut F,
    locals: Locals<'a, S>,
    types: PhantomData<fn(Row) -> R>,
}

impl<Row, S: LocalTypes, R, F: Body<Row, S, R>> Visitor<'_, Row, S, R, F> {
    /// `Own` is the same type as `Row`, but may have other lifetimes.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(crate) fn visit<Own: Copy>(
        &mut self,
        row: Own,
        guesses_hold: bool,
        function: impl FnOnce(Own) -> R,
    ) -> Visited<R>
    where
        F: Body<Own, S, R>,
    {
        let action = if guesses_hold { Action::VisitAsGuessed } else { Action::Visit };
        let result = match call::<Own, S, R>(self.body, action, Some(row), &mut self.locals) {
            Some(result) => result,
            None => function(row),
        };
        let took_cold_path = core::mem::take(&mut self.locals.took_cold_path);
        if took_cold_path {
            call::<Row, S, R>(self.body, Action::Load, None, &mut self.locals);
        }
        Visited { result, took_cold_path }
    }
}

impl<Row, S: LocalTypes, R, F: Body<Row, S, R>> Drop for Visitor<'_, Row, S, R, F> {
    #[inline(always)]
    fn drop(&mut self) {
        call::<Row, S, R>(self.body, Action::Store, None, &mut self.locals);
    }
}

#[cfg_attr(not(unoptimised), inline(always))]
fn call<Row, S: LocalTypes, R>(
    body: &mut impl Body<Row, S, R>,
    action: Action,
    row: Option<Row>,
    locals: &mut Locals<'_, S>,
) -> Option<R> {
    body(action, row, locals)
}

/// A body whose counters are in `lent` until it is dropped.
struct Loan<'a, Row, S: LocalTypes, R, F: Body<Row, S, R>> {
    body: &'a mut F,
    lent: LentVec<S::Counter>,
    types: PhantomData<fn(Row) -> R>,
}

impl<Row, S: LocalTypes, R, F: Body<Row, S, R>> Loan<'_, Row, S, R, F> {
    #[inline(always)]
    fn swap(&mut self) {
        let locals = &mut Locals::new(None, Some(&mut self.lent));
        call::<Row, S, R>(self.body, Action::Swap, None, locals);
    }
}

impl<Row, S: LocalTypes, R, F: Body<Row, S, R>> Drop for Loan<'_, Row, S, R, F> {
    #[inline(always)]
    fn drop(&mut self) {
        self.swap();
    }
}

/// Runs a loop on a body.
#[inline(always)]
pub(crate) fn run<Row, S: LocalTypes, R, F: Body<Row, S, R>, Out>(
    body: &mut F,
    each: impl FnOnce(&mut Visitor<'_, Row, S, R, F>) -> Out,
) -> Out {
    if const { !S::LENDS } {
        return run_on(body, None, each);
    }
    let mut loan = Loan { body, lent: LentVec::new(), types: PhantomData };
    loan.swap();
    match loan.lent.counters() {
        Some(counters) => run_apart(loan.body, counters, each),
        None => run_on(loan.body, None, each),
    }
}

/// Only a parameter tells the compiler that no table overlaps the counters, and only while it has
/// under 100 uses. So each unrolled loop is a run of its own.
#[inline(never)]
fn run_apart<Row, S: LocalTypes, R, F: Body<Row, S, R>, Out>(
    body: &mut F,
    counters: &mut [S::Counter],
    each: impl FnOnce(&mut Visitor<'_, Row, S, R, F>) -> Out,
) -> Out {
    run_on(body, Some(counters), each)
}

#[inline(always)]
fn run_on<Row, S: LocalTypes, R, F: Body<Row, S, R>, Out>(
    body: &mut F,
    counters: Option<&mut [S::Counter]>,
    each: impl FnOnce(&mut Visitor<'_, Row, S, R, F>) -> Out,
) -> Out {
    let mut visitor = Visitor { body, locals: Locals::new(counters, None), types: PhantomData };
    call::<Row, S, R>(visitor.body, Action::Load, None, &mut visitor.locals);
    each(&mut visitor)
}
