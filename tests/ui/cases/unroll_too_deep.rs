use perm_runtime::prelude::*;

fn main() {
    perms!(8, unroll = 9, |_| {});
}
