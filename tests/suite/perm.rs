//! `Perm<K>` against plain loops.

use perm_runtime::{Error, prelude::*};

use crate::common::{any_perm, for_all, on_each_backend};

macro_rules! each_size {
    ($check:ident) => { each_size!($check: 0 1 2 3 4 5 6 7 8 9 11 13 15 16 17 24 32 33 64 65 129 256) };
    ($check:ident: $($k:literal)*) => {{ $($check::<$k>();)* }};
}

#[test]
fn select_is_an_associative_lookup() {
    fn check<const K: usize>() {
        for_all(16, [any_perm::<K>(), any_perm(), any_perm()], |[a, b, c]| {
            assert_eq!(a.select(b), b.to_array().map(|point| a[usize::from(point)]));
            assert_eq!((a * b) * c, a * (b * c));
            assert_eq!(a * a.inverse(), Perm::IDENTITY);
            assert_eq!(a.select(b).apply(&c), b.apply(&a.apply(&c)));
        });
    }
    on_each_backend(|| each_size!(check));
}

#[test]
fn known_answers() {
    const P: Result<Perm<4>, Error> = Perm::new([3, 1, 0, 2]);
    assert_eq!(P.unwrap().apply(&['w', 'x', 'y', 'z']), ['z', 'x', 'w', 'y']);
    assert_eq!(Perm::new([1, 0, 2, 3]).unwrap() * Perm::new([2, 3, 1, 0]).unwrap(), [2, 3, 0, 1]);
}

#[test]
fn new_names_the_fault() {
    assert_eq!(Perm::new([0, 2, 2]), Err(Error::Repeated { item: 2, position: 2 }));
    assert_eq!(Perm::new([0, 3, 1]), Err(Error::OutOfRange { item: 3, position: 1, bound: 3 }));
}
