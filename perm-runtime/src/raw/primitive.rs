//! Numbers behind a type parameter that has no bounds. A macro cannot ask for any: the user's type may lack them.

/// A type with no lifetime in it, so that its `TypeId` is all there is to know.
pub(crate) trait Primitive: Copy + 'static {}

macro_rules! primitives {
    ($($primitive:ty)*) => { $(impl Primitive for $primitive {})* };
}
primitives!(bool u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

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
