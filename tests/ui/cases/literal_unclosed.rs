use perm_runtime::prelude::*;

fn main() {
    let _ = perm!(one_based; "(1,2");
}
