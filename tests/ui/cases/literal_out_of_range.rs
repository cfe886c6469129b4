use perm_runtime::prelude::*;

fn main() {
    let _ = perm!(3; (0 3));
}
