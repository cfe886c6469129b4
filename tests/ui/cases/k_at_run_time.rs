use perm_runtime::prelude::*;

fn main() {
    let _n = std::env::args().count();
    let _ = perms!(_n);
}
