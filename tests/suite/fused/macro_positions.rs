//! Where `perms!` may stand.

use perm_runtime::prelude::*;

const SIX: usize = 6;
static IN_STATIC: Perms<3> = perms!(3usize);

macro_rules! forwarded {
    ($k:expr) => {
        perms!($k)
    };
}

fn generic<const K: usize>() -> Perms<K> {
    perms!(K)
}

#[test]
fn a_literal_gets_a_kernel_even_through_a_macro() {
    assert!(format!("{IN_STATIC:?}").contains("emitted"));
    assert!(format!("{:?}", forwarded!(2).range(1..)).contains("emitted"));
    assert!(format!("{:?}", perms!(17)).contains("generic"));
}

#[test]
fn constants_use_the_generic_driver() {
    let size = perms!(SIX).count();
    assert_eq!(
        [generic::<6>().count(), perms!(SIX * 2 - 6).count(), forwarded!(SIX).count()],
        [size; 3]
    );
    assert_eq!(size, Some(720));
}
