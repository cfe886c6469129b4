//! Calls of the user's functions, which the tracer follows if they are marked `#[traced]`.
//!
//! That attribute writes a *twin* beside the function: a traced closure of its body. A call finds
//! the twin by its name, and gets one that is [`Unmarked`] if there is none.

use alloc::{boxed::Box, rc::Rc, vec::Vec};
use core::any::{TypeId, type_name};
use core::ops::Deref;

use super::list_store::ListStore;
use super::store::{Store, identity_of};
use crate::fused::Probe;
use crate::scores::problem::Refusal;
use crate::scores::trace::control::Exit;
use crate::scores::trace::obstacles::{Cause, Code, Obstacle, Stop};
use crate::scores::trace::shadowing::{lookup::AtOnce, receiver::Mark};
use crate::scores::trace::typing::{DeadCode, TypeWitness};
use crate::scores::trace::value::{Object, Repr, Value};
use crate::scores::trace::{Purpose, Tracer};

/// Each call of a twin takes several frames of the stack, which are large in a debug build.
const DEEPEST_CALLS: usize = 24;

/// A longer slice of the user's is not taken apart into its elements.
const LONGEST_LIST: usize = 1 << 16;

/// What the macro knows of a call.
#[derive(Clone, Copy)]
pub struct Call {
    /// The function, as the call names it.
    pub name: Code,
    /// Whether the call can find a twin only if the function is listed in `helpers`.
    pub needs_listing: bool,
    /// Whether the macro took it for code that assigns nothing.
    pub only_reads: bool,
    /// Whether its result is used. If not, it is there for its effect, and no table can stand for it.
    pub is_used: bool,
}

/// The traced form of a function. `M` is [`Marked`] or [`Unmarked`].
pub struct Twin<M, F> {
    /// It is `None` for a function without a twin, so that the call goes no further.
    pub mark: Option<M>,
    pub function: F,
}

/// A twin that takes any arguments, and does nothing with them.
pub type EmptyTwin<M, Arguments> = Twin<M, fn(&Tracer<'_>, Arguments) -> Value>;

pub struct Marked;

impl Marked {
    #[inline(always)]
    pub fn go_on<Never>(self, _: &DeadCode<Never>) {}
}

impl Mark for Marked {
    type Location<At> = At;
}

pub struct Unmarked;

impl Mark for Unmarked {
    type Location<At> = AtOnce;
}

impl Unmarked {
    /// Makes the rest of the call dead code, in which no borrow is checked.
    pub fn go_on<Never>(self, dead_code: &DeadCode<Never>) -> Never {
        dead_code.enter()
    }
}

/// The twin of a free function is a method of a trait with the function's name, so that importing
/// the one imports the other. That trait is implemented for this.
pub struct FreeFunction;

/// What a call of a free function finds if there is no twin.
pub struct NoTwin;

impl NoTwin {
    pub fn twin<Arguments>(self) -> EmptyTwin<Unmarked, Arguments> {
        Twin { mark: None, function: |_, _| Value::OPAQUE }
    }

    pub fn is_twin_of(&self, _: &str) -> bool {
        false
    }
}

/// Whether `function` is the name of the type of the function `name` that stands beside the type `T`.
/// A variable or an import may hide a function, but not its twin.
pub fn stands_beside<T>(name: &str, function: &str) -> bool {
    let module = type_name::<T>().trim_end_matches(|letter| letter != ':');
    let rest = function.strip_prefix(module).and_then(|rest| rest.strip_prefix(name));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('<') && rest.ends_with('>'))
}

impl<T: ?Sized> TypeWitness<T> {
    pub fn name(self) -> &'static str {
        type_name::<T>()
    }
}

/// The pointers that own what a method call finds through them.
pub trait Pointer: Deref {}

impl<T: ?Sized> Pointer for Box<T> {}
impl<T: ?Sized> Pointer for Rc<T> {}
#[cfg(target_has_atomic = "ptr")]
impl<T: ?Sized> Pointer for alloc::sync::Arc<T> {}

impl<'a, P: Pointer> Probe<'a, P> {
    pub fn pointee(self) -> Probe<'a, P::Target> {
        Probe(self.0)
    }
}

impl<'a, T: ?Sized> Probe<'a, &T> {
    pub fn referent(self) -> Probe<'a, T> {
        Probe(*self.0)
    }
}

impl<'a, T: ?Sized> Probe<'a, &mut T> {
    pub fn referent(self) -> Probe<'a, T> {
        Probe(*self.0)
    }
}

/// The same methods for any other type, which stays as it is.
pub trait NotPointer: Sized {
    fn pointee(self) -> Self {
        self
    }

    fn referent(self) -> Self {
        self
    }
}

impl<T: ?Sized> NotPointer for Probe<'_, T> {}

/// The type of a parameter whose elements the tracer follows one by one.
pub trait ListType {
    type Element;

    fn as_slice(&self) -> &[Self::Element];
}

macro_rules! list_types {
    ($([$($generics:tt)*] $list:ty;)*) => {$(
        impl<E, $($generics)*> ListType for $list {
            type Element = E;

            fn as_slice(&self) -> &[E] {
                &self[..]
            }
        }
    )*};
}

list_types! {
    [] &[E];
    [] &Vec<E>;
    [] Vec<E>;
    [const N: usize] &[E; N];
    [const N: usize] [E; N];
}

/// The caller's store of the elements of a list of the type `T`.
trait ElementSource<T> {
    fn serial(&self) -> usize;

    fn element(&self, index: usize) -> Option<&T::Element>
    where
        T: ListType;
}

impl<E, T: ListType<Element = E>> ElementSource<T> for ListStore<'_, E> {
    fn serial(&self) -> usize {
        self.serial
    }

    fn element(&self, index: usize) -> Option<&E> {
        self.at(index).copied()
    }
}

/// What a twin gets for a parameter of the type `T`.
pub struct Argument<'s, T> {
    pub value: Value,
    pub store: &'s Store<T>,
    elements: Option<&'s dyn ElementSource<T>>,
    bases: Option<&'s dyn BaseSource<T>>,
}

/// The caller's store of the bases of a struct that a `T` points to.
trait BaseSource<T> {
    fn serial(&self) -> usize;

    fn base(&self, index: usize) -> Option<&T::Target>
    where
        T: Deref;
}

impl<E: ?Sized, T: Deref<Target = E>> BaseSource<T> for Store<&E> {
    fn serial(&self) -> usize {
        self.serial
    }

    fn base(&self, index: usize) -> Option<&E> {
        self.at(index).copied()
    }
}

/// An argument that lends a struct, and the store of that one's bases.
pub struct WithBases<A, S>(pub A, pub S);

impl<'s, 'm, E: ?Sized> WithBases<Argument<'s, &'m mut E>, &'s Store<&E>> {
    pub fn joined(self) -> Argument<'s, &'m mut E> {
        Argument { bases: Some(self.1), ..self.0 }
    }
}

/// The same method for a parameter of any other type, which has no use for the bases.
pub trait NoBases<A> {
    fn joined(self) -> A;
}

impl<A, S> NoBases<A> for WithBases<A, S> {
    fn joined(self) -> A {
        self.0
    }
}

impl<'s, E: ?Sized> Argument<'s, &mut E> {
    /// A copy of the caller's store of bases. It has the same entries, and so takes the serial number too.
    pub fn bases(&self, tracer: &Tracer<'_>) -> Store<&'s E> {
        let mut own = tracer.store();
        if let Some(source) = self.bases {
            own.serial = source.serial();
            (0..)
                .map_while(|index| source.base(index))
                .for_each(|base| _ = own.push(tracer, base, 0));
        }
        own
    }
}

impl<'s, T> Argument<'s, T> {
    pub fn new(store: &'s Store<T>, value: Value) -> Self {
        Self { value, store, elements: None, bases: None }
    }
}

impl<'r, Receiver: ?Sized> Argument<'_, &'r Receiver> {
    /// One of the values that a receiver has, by which its twin is found.
    pub fn example(&self) -> Option<&'r Receiver> {
        self.store.at(0).copied()
    }

    pub fn owner(&self) -> &'static str {
        type_name::<Receiver>()
    }
}

impl<'s, T: ListType> Argument<'s, T> {
    pub fn with_elements(self, elements: &'s ListStore<'_, T::Element>) -> Self {
        Self { elements: Some(elements), ..self }
    }

    /// The value of a parameter that is a list, whose elements are then in the twin's own store.
    pub fn as_list(&self, tracer: &Tracer<'_>, own: &mut ListStore<'s, T::Element>) -> Value {
        if let Some(source) = self.elements {
            // A copy of the caller's store has its entries, and so takes its serial number.
            own.references.serial = source.serial();
            for element in (0..).map_while(|index| source.element(index)) {
                own.push(tracer, element, 0);
            }
            return self.value;
        }
        let Repr::Object(object) = self.value.0 else { return self.value };
        let entry =
            tracer.graph().as_constant(object.entry).filter(|_| object.store == self.store.serial);
        let Some(entry) = entry else { return self.value };
        let list = self.store.get(entry).map(T::as_slice);
        let Some(list) = list.filter(|list| list.len() <= LONGEST_LIST) else { return self.value };
        let view = tracer.list(&tracer.store_all(own, list, identity_of(entry)));
        Value(Repr::Object(Object { view: tracer.allocate(&[view]).start, ..object }))
    }
}

/// The same for a parameter of any other type, which has no use for the elements.
pub trait NotList: Sized {
    fn with_elements<S>(self, _: S) -> Self {
        self
    }
}

impl<T> NotList for Argument<'_, T> {}

impl Tracer<'_> {
    /// A call of a function of the user's. `table` makes a fragment of it, and `twin` follows it,
    /// or gives `None` if it is not marked. That also tells the *owner*: the name of the function's
    /// type, or for a method that of the receiver's.
    ///
    /// A table of a few items is the quickest, and a list by running values the slowest.
    pub fn call(
        &self,
        call: Call,
        mut table: Option<&mut dyn FnMut() -> Value>,
        twin: &mut dyn FnMut(&mut &'static str) -> Option<Value>,
    ) -> Value {
        if !self.is_live() {
            return Value::UNREACHABLE;
        }
        let mut of_table = None;
        if let Some(table) = table.as_mut().filter(|_| call.is_used) {
            let value = self.with_running_inputs(false, *table);
            of_table = self.take_refusal();
            if of_table.is_none() {
                return value;
            }
        }
        let mut value = None;
        let mut owner = "";
        self.attempt(&mut || {
            self.reading_if(call.only_reads, &mut || {
                value = twin(&mut owner);
                Value::UNIT
            })
        });
        let of_twin = self.take_refusal();
        if let (Some(value), None) = (value, of_twin) {
            return value;
        }
        if let (Some(effect), false, Purpose::Replay) = (&mut table, call.is_used, self.purpose) {
            // The effect may be to undo what the calls before it have done, so a replay must have it.
            effect();
            self.take_refusal();
            self.log.object(call.advice(owner, None));
            return Value::UNIT;
        }
        let needs_list =
            |it: Stop| matches!(it.cause(), Some(Cause::RunningValue | Cause::ManyItems));
        if let Some(table) = table.filter(|_| of_table.is_some_and(needs_list)) {
            let value = table();
            if self.take_refusal().is_none() {
                return value;
            }
        }
        if self.refusal.get().is_none() {
            self.refusal.set(of_twin.or(Some(call.advice(owner, of_table))));
        }
        Value::UNREACHABLE
    }

    /// Runs the body of a twin. Only this instance of it has the type `Instance`.
    #[inline]
    pub fn function<Instance>(&self, _: Instance, body: &mut dyn FnMut(Exit) -> Value) -> Value {
        self.function_of(typeid::of::<Instance>(), body)
    }

    fn function_of(&self, instance: TypeId, body: &mut dyn FnMut(Exit) -> Value) -> Value {
        let history = &self.fragments;
        if history.depth_of_calls.get() == DEEPEST_CALLS {
            let refusal = Stop::Refused(Refusal::new("its helpers call each other too deeply"));
            self.refusal.set(self.refusal.get().or(Some(refusal)));
            return Value::UNREACHABLE;
        }
        let caller = history.function.replace(self.log.number_function(instance));
        history.depth_of_calls.set(history.depth_of_calls.get() + 1);
        let value = self.block(body);
        history.depth_of_calls.set(history.depth_of_calls.get() - 1);
        history.function.set(caller);
        value
    }
}

impl Call {
    /// Why a function without a twin is in the way, and what to do. `of_table` is why no table of
    /// it could be made, if one was tried.
    fn advice(self, owner: &str, of_table: Option<Stop>) -> Stop {
        let cause = match of_table.map(|stop| (stop, stop.cause())) {
            None if self.is_used => Cause::Writes,
            None => Cause::Effect,
            Some((
                _,
                Some(cause @ (Cause::WholeList | Cause::RunningValue | Cause::ManyItems)),
            )) => cause,
            Some((stop, _)) => return stop,
        };
        let is_standard = ["core::", "alloc::", "std::"].iter().any(|it| owner.starts_with(it));
        let cure = if owner.ends_with("{{closure}}") {
            "make it a function, and mark it #[traced]"
        } else if self.needs_listing {
            "mark its `impl` #[traced], and list it in `helpers = [...]`"
        } else {
            "mark it #[traced]"
        };
        let cure = Some(cure).filter(|_| !is_standard && owner.contains("::"));
        Stop::At(Obstacle { cure, ..Obstacle::new(self.name, cause) })
    }
}
