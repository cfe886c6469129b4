//! The one table of the standard methods that `scores!` knows. The runtime's enums of methods are made from it too.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Ident, Result};

use super::names::{own, variant_of};
use Family::*;

/// What the translator does with a method. One name may be in several, since only its receiver tells which is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// It is a `StandardMethod` of numbers or of `Option`s.
    OfValues,
    /// It is a `StandardMethod` of lists, sets, maps or strings.
    OfCollections,
    /// It is a `FloatFunction`.
    FloatFunction,
    /// It is `then`, or a method of an `Option` that takes a closure.
    TakesClosure,
    /// It is a `Mutation` of a collection.
    Mutation,
    /// It changes a collection in a way that is not modelled.
    OtherMutation,
    /// It gives `&mut`s into a collection.
    Lending,
    /// It follows `entry`.
    OfEntries,
    /// On a set or a map, its first argument is a key.
    TakesKey,

    /// It makes an iterator of a list.
    OverList,
    /// It nearly always makes an iterator of something else.
    OverOther,
    /// It is an adaptor that takes one element for each that is asked of it.
    InStep,
    /// It is one that may leave elements of its iterator untaken.
    Cutting,
    /// It is one that takes elements out of step in another way.
    Reordering,
    /// It is a `Grouping`, which is an adaptor of itertools that gives tuples.
    Grouping,

    /// It is a consumer that stops at the first element which passes a test.
    Search,
    /// It is one that has no argument, and takes all elements.
    TakesAll,
    /// It is one that has no argument, and may stop early.
    TakesSome,
    /// It is one that calls a closure on all elements.
    TakesStep,

    /// It is a method of iterators that is often given the name of a function of one element.
    TakesFunction,
    /// It is done with its receiver and its closures when it returns.
    UsesUp,
    /// It is likely to move its receiver.
    Consuming,
}

/// How the standard library offers a method. It decides which receiver types Rust tries first.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// It takes a number, a `bool`, an `Option` or an iterator by value.
    Value,
    /// The same, unless it is a method of `Ord`.
    Order,
    /// It takes an `Option` of a reference by value.
    Copying,
    /// `into_iter`
    Iterable,
    Clone,
    /// It takes a shared reference to a collection or an `Option`.
    Own,
    OwnMutation,
    /// It is a method of slices, which a `Vec` and an array get by a dereference, or one of sets and maps.
    Slice,
    SliceMutation,
    /// It takes a `&mut` to an iterator.
    Search,
    /// It is a method of the user's with a twin.
    Marked,
}

/// Each name is in one row.
#[rustfmt::skip]
const METHODS: &[(&str, Class, &[Family])] = &[
    ("abs abs_diff ceil checked_add checked_mul checked_sub count_ones", Class::Value, &[OfValues]),
    ("count_zeros div_ceil floor is_multiple_of is_nan leading_zeros pow powi", Class::Value, &[OfValues]),
    ("rem_euclid round saturating_add saturating_mul saturating_sub signum", Class::Value, &[OfValues]),
    ("sqrt then_some trailing_zeros unsigned_abs wrapping_add wrapping_mul", Class::Value, &[OfValues]),
    ("wrapping_sub", Class::Value, &[OfValues]),
    ("clamp", Class::Order, &[OfValues]),
    ("cloned copied", Class::Copying, &[OfValues, InStep]),
    ("expect unwrap unwrap_or", Class::Value, &[OfValues, UsesUp]),
    ("is_none is_some", Class::Own, &[OfValues]),
    ("max min", Class::Order, &[OfValues, TakesAll, UsesUp]),
    ("atan atan2 cbrt cos exp exp2 hypot ln log10 log2 powf sin tan tanh", Class::Value, &[FloatFunction]),
    ("clone", Class::Clone, &[OfCollections]),
    ("contains contains_key get", Class::Slice, &[OfCollections, TakesKey]),
    ("first split_at to_vec", Class::Slice, &[OfCollections]),
    ("is_empty len", Class::Own, &[OfCollections]),
    ("last", Class::Slice, &[OfCollections, TakesAll, UsesUp, Consuming]),
    ("and_then map_or then", Class::Value, &[TakesClosure, UsesUp]),
    ("filter map", Class::Value, &[TakesClosure, InStep, TakesFunction, Consuming]),
    ("is_some_and", Class::Value, &[TakesClosure]),
    ("append clear extend extend_from_slice pop push truncate", Class::OwnMutation, &[Mutation]),
    ("insert remove", Class::OwnMutation, &[Mutation, TakesKey]),
    ("reverse rotate_left rotate_right sort sort_unstable swap", Class::SliceMutation, &[Mutation]),
    ("copy_from_slice dedup drain fill pop_back pop_front push_back push_front", Class::Value, &[OtherMutation]),
    ("push_str resize retain sort_by sort_by_key sort_unstable_by", Class::Value, &[OtherMutation]),
    ("sort_unstable_by_key", Class::Value, &[OtherMutation]),
    ("entry get_mut", Class::OwnMutation, &[Lending, TakesKey]),
    ("iter_mut", Class::SliceMutation, &[Lending, OverList]),
    ("values_mut", Class::OwnMutation, &[Lending, OverOther]),
    ("and_modify or_default or_insert or_insert_with", Class::Value, &[OfEntries]),
    ("chunks chunks_exact iter windows", Class::Slice, &[OverList]),
    ("into_iter", Class::Iterable, &[OverList, Consuming]),
    ("chars keys values", Class::Slice, &[OverOther]),
    ("bytes", Class::Value, &[OverOther]),
    ("filter_map", Class::Value, &[InStep, TakesFunction]),
    ("enumerate", Class::Value, &[InStep]),
    ("cycle scan take take_while", Class::Value, &[Cutting]),
    ("zip", Class::Value, &[Cutting, Consuming]),
    ("chain flat_map rev skip step_by", Class::Value, &[Reordering]),
    ("array_combinations array_windows circular_array_windows", Class::Value, &[Grouping]),
    ("circular_tuple_windows tuple_combinations tuple_windows tuples", Class::Value, &[Grouping]),
    ("all any position rposition", Class::Value, &[Search, TakesFunction]),
    ("find", Class::Value, &[Search, UsesUp]),
    ("count product sum", Class::Value, &[TakesAll, Consuming]),
    ("collect", Class::Value, &[TakesAll, UsesUp, Consuming]),
    ("collect_vec", Class::Value, &[TakesAll, UsesUp]),
    ("next", Class::Value, &[TakesSome, UsesUp]),
    ("all_unique", Class::Value, &[TakesSome]),
    ("for_each", Class::Value, &[TakesStep]),
    ("max_by max_by_key min_by min_by_key reduce", Class::Value, &[TakesStep, UsesUp]),
    ("fold", Class::Value, &[TakesStep, UsesUp, Consuming]),
    ("find_map map_or_else nth unwrap_or_default unwrap_or_else", Class::Value, &[UsesUp]),
];

fn row_of(method: &Ident) -> Option<(Class, &'static [Family])> {
    let name = method.to_string();
    let row = METHODS.iter().find(|row| row.0.split(' ').any(|own| own == name))?;
    Some((row.1, row.2))
}

/// Whether a method is in any of some families.
pub fn is_in(method: &Ident, families: &[Family]) -> bool {
    row_of(method).is_some_and(|(_, own)| own.iter().any(|family| families.contains(family)))
}

pub fn is_standard_name(method: &Ident) -> bool {
    row_of(method).is_some()
}

pub fn class_of(method: &Ident) -> Class {
    row_of(method).map_or(Class::Value, |(class, _)| class)
}

/// The variant that the runtime has for a method, if that is in a family.
pub fn variant_in(method: &Ident, family: Family) -> Option<Ident> {
    is_in(method, &[family]).then(|| variant_of(method))
}

/// The runtime's enum of this name.
pub fn enum_of(name: TokenStream) -> Result<TokenStream> {
    let name: Ident = syn::parse2(name)?;
    let families: &[Family] = match &*name.to_string() {
        "StandardMethod" => &[OfValues, OfCollections],
        "Mutation" => &[Mutation],
        "Grouping" => &[Grouping],
        _ => return Err(Error::new(name.span(), "no methods have an enum of this name")),
    };
    let methods = METHODS.iter().flat_map(|row| row.0.split(' ')).map(own);
    let variants = methods.filter(|it| is_in(it, families)).map(|it| variant_of(&it));
    Ok(quote!(
        /// Each variant is the standard method of that name.
        #[derive(Clone, Copy, PartialEq)]
        pub enum #name { #(#variants),* }
    ))
}
