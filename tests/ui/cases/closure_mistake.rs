use perm_runtime::prelude::*;

fn main() {
    let mut total = 0u32;
    perms!(8, |p| {
        total += 1;
        let _: bool = p[0];
    });
}
