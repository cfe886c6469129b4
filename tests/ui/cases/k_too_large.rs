use perm_runtime::prelude::*;

fn main() {
    let _ = perms!(35);
}
