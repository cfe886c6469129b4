use perm_runtime::prelude::*;

fn main() {
    perms!(8, depth = 2, |_| {});
}
