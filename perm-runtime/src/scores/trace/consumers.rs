//! What uses an iterator up: loops, sums and searches.

use super::collections::Mutation;
use super::control::Exit;
use super::iterators::{Eagerness, MaskedIterator};
use super::methods::StandardMethod;
use super::obstacles::{Cause, Stop};
use super::operators::BinaryOp;
use super::types::Type;
use super::value::{Collection, Element, Value};

/// The first of so many parts of a long loop shows whether all of it can be traced in time.
const PARTS_OF_LONG_LOOP: usize = 32;

/// The first few turns of a loop fill tables that the others share, and so say little.
const SHORTEST_TRIAL: usize = 16;

/// Past an obstacle a loop is only looked at for others, which so many turns show.
const TURNS_PAST_OBSTACLE: usize = 3;

impl MaskedIterator<'_> {
    /// A loop that gives what its body leaves it with, or else `otherwise`.
    fn run(mut self, otherwise: Value, body: &mut dyn FnMut(Exit, Value) -> Value) -> Value {
        let tracer = self.tracer;
        let turns_in_trial = self.len.map_or(0, |len| len / PARTS_OF_LONG_LOOP);
        let started = (turns_in_trial >= SHORTEST_TRIAL).then(|| tracer.budget.spent()).flatten();
        let mut turns = 0;
        tracer.block(&mut |exit| {
            while let Some(Element { mask, value }) = self.next() {
                tracer.within(mask, &mut |_| body(exit, value));
                turns += 1;
                if turns > TURNS_PAST_OBSTACLE && tracer.is_past_obstacle() {
                    break;
                }
                if let Some(started) = started.filter(|_| turns == turns_in_trial)
                    && let Err(refusal) = tracer.budget.forecast(started, PARTS_OF_LONG_LOOP)
                {
                    tracer.refusal.set(Some(Stop::Refused(refusal)));
                }
            }
            otherwise
        })
    }

    pub fn for_loop(self, body: &mut dyn FnMut(Exit, Value) -> Value) -> Value {
        self.run(Value::UNIT, body)
    }

    pub fn for_each(self, body: &mut dyn FnMut(Value) -> Value) -> Value {
        self.for_loop(&mut |_, element| body(element))
    }

    pub fn fold(self, start: Value, step: &mut dyn FnMut(Value, Value) -> Value) -> Value {
        let Self { tracer, code, .. } = self;
        let so_far = tracer.new_variable(start);
        let place = tracer.reference_to(so_far);
        self.for_each(&mut |element| tracer.assign(place, step(tracer.get(so_far), element), code));
        tracer.get(so_far)
    }

    fn total(self, op: BinaryOp, ty: Option<Type>, identity: f32) -> Value {
        let Self { tracer, code, .. } = self;
        if ty.is_none() {
            return tracer.refuse(code, Cause::Unsupported);
        }
        let start =
            tracer.literal(ty, identity as _, identity.to_bits(), f64::from(identity).to_bits());
        let total = tracer.new_variable(start);
        let place = tracer.reference_to(total);
        self.for_each(&mut |element| tracer.update(op, place, element, code));
        tracer.get(total)
    }

    /// `ty` is that of the result, if it is a primitive one.
    pub fn sum(self, ty: Option<Type>) -> Value {
        self.total(BinaryOp::Add, ty, -0.0)
    }

    pub fn product(self, ty: Option<Type>) -> Value {
        self.total(BinaryOp::Mul, ty, 1.0)
    }

    pub fn count(self) -> Value {
        let one = self.tracer.length(1);
        self.map(alloc::boxed::Box::new(move |_| one)).sum(Some(Type::USIZE))
    }

    pub fn reduce(self, step: &mut dyn FnMut(Value, Value) -> Value) -> Value {
        let Self { tracer, code, .. } = self;
        self.fold(tracer.none(), &mut |so_far, element| {
            tracer.some(tracer.map_or(so_far, element, code, &mut |old| step(old, element)))
        })
    }

    /// `min` or `max`.
    pub fn extreme(self, method: StandardMethod) -> Value {
        let Self { tracer, code, .. } = self;
        self.reduce(&mut |old, new| tracer.method(method, &[old, new], code))
    }

    /// Stops at the first element that passes a test, and gives what `found` makes of it.
    fn search(
        self,
        test: &mut dyn FnMut(Value) -> Value,
        found: &dyn Fn(Value) -> Value,
        otherwise: Value,
    ) -> Value {
        let Self { tracer, code, .. } = self;
        self.run(otherwise, &mut |exit, element| {
            tracer.when(test(element), code, &mut || tracer.leave(exit, found(element)));
            Value::UNIT
        })
    }

    pub fn any(self, test: &mut dyn FnMut(Value) -> Value) -> Value {
        self.search(test, &|_| Value::TRUE, Value::FALSE)
    }

    pub fn all(self, test: &mut dyn FnMut(Value) -> Value) -> Value {
        let Self { tracer, code, .. } = self;
        self.run(Value::TRUE, &mut |exit, element| {
            tracer.unless(test(element), code, &mut || tracer.leave(exit, Value::FALSE));
            Value::UNIT
        })
    }

    pub fn find(self, test: &mut dyn FnMut(Value) -> Value) -> Value {
        let tracer = self.tracer;
        self.search(test, &|element| tracer.some(element), tracer.none())
    }

    pub fn position(self, test: &mut dyn FnMut(Value) -> Value) -> Value {
        self.enumerate().first_index(test)
    }

    pub fn rposition(self, test: &mut dyn FnMut(Value) -> Value) -> Value {
        self.enumerate().rev(Eagerness::SomeMayBeSkipped).first_index(test)
    }

    /// The index of the first element that passes a test, where each comes with its index.
    fn first_index(self, test: &mut dyn FnMut(Value) -> Value) -> Value {
        let tracer = self.tracer;
        self.search(
            &mut |pair| test(tracer.part(pair, 1)),
            &|pair| tracer.some(tracer.part(pair, 0)),
            tracer.none(),
        )
    }

    pub fn last(self) -> Value {
        let tracer = self.tracer;
        self.fold(tracer.none(), &mut |_, element| tracer.some(element))
    }

    pub fn first(self) -> Value {
        self.find(&mut |_| Value::TRUE)
    }

    /// The method of itertools, which stops at the first repeat.
    pub fn all_unique(self) -> Value {
        let Self { tracer, code, .. } = self;
        let seen = tracer.temporary(tracer.empty(Some(Collection::Set), code));
        self.all(&mut |element| tracer.mutate(Mutation::Insert, seen, &[element], code))
    }

    /// `kind` is `None` for a collection that is not modelled.
    pub fn collect(self, kind: Option<Collection>) -> Value {
        let Self { tracer, code, .. } = self;
        if kind.is_none() {
            return tracer.refuse(code, Cause::UnknownCollection);
        }
        tracer.collection(kind, &self.drain(Eagerness::AllAreUsed), code)
    }

    /// The elements as a list, for `extend`.
    pub fn into_list(self) -> Value {
        self.collect(Some(Collection::Vec))
    }
}
