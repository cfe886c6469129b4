use perm_runtime::prelude::*;

fn main() {
    combinations!(2, 5, 6, |_| {});
}
