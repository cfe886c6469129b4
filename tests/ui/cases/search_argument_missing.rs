use perm_runtime::prelude::*;

fn main() {
    search!(8, |_, _, _| Some(0), |_, _| {});
}
