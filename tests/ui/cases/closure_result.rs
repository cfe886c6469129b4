use perm_runtime::prelude::*;

fn main() {
    perms!(8, |p| p[0]);
}
