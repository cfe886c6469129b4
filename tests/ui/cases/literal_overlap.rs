use perm_runtime::prelude::*;

fn main() {
    let _ = perm!((0 1)(1 2));
}
