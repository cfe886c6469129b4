//! Numbers behind a type parameter that has no bounds. A macro cannot ask for any: the user's type may lack them.

use core::{any::TypeId, mem::MaybeUninit};

/// A type with no lifetime in it, so that its `TypeId` is all there is to know.
pub(crate) trait Primitive: Copy + 'static {}

macro_rules! primitives {
    ($($primitive:ty)*) => {
        $(impl Primitive for $primitive {})*

        /// Whether it is a primitive or an `Option` of one.
        #[inline]
        pub(crate) fn is_plain<T>() -> bool {
            let id = typeid::of::<T>();
            $(id == TypeId::of::<$primitive>() || id == TypeId::of::<Option<$primitive>>())||*
        }
    };
}
primitives!(bool char u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

/// Whether the two are the same but for lifetimes.
#[inline(always)]
pub(crate) fn is<A: ?Sized, B: ?Sized>() -> bool {
    typeid::of::<A>() == typeid::of::<B>()
}

/// The value, if it is a `P`.
#[inline(always)]
pub(crate) fn read<P: Primitive, T: ?Sized>(value: &T) -> Option<P> {
    // SAFETY: `T` is `P`.
    is::<T, P>().then(|| unsafe { *core::ptr::from_ref(value).cast::<P>() })
}

/// The value as a `T`, if that is `P`.
#[inline(always)]
pub(crate) fn write<P: Primitive, T>(value: P) -> Option<T> {
    // SAFETY: `T` is `P`, which is `Copy`.
    is::<T, P>().then(|| unsafe { core::mem::transmute_copy(&value) })
}

/// A copy, if it is a primitive or an `Option` of one.
#[inline(always)]
pub(crate) fn copy<T>(value: &T) -> Option<T> {
    // SAFETY: each of those types is `Copy`.
    is_plain::<T>().then(|| unsafe { core::ptr::read(value) })
}

/// A copy in `room` of such values, if they fit.
#[inline(always)]
pub(crate) fn copy_to<'a, T>(values: &[T], room: &'a mut [MaybeUninit<u128>]) -> Option<&'a [T]> {
    let fits = const { size_of::<T>() <= 16 && align_of::<T>() <= align_of::<u128>() };
    let to =
        room.get_mut(..values.len()).filter(|_| fits && is_plain::<T>())?.as_mut_ptr().cast::<T>();
    // SAFETY: the values are `Copy`, and `to` is room for as many, borrowed for `'a`.
    unsafe {
        to.copy_from_nonoverlapping(values.as_ptr(), values.len());
        Some(core::slice::from_raw_parts(to, values.len()))
    }
}
