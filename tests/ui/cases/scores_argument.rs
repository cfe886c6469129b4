use perm_runtime::prelude::*;

fn main() {
    let cost = |job: u32| job + 1;
    let _ = scores!(2, |p| cost(p[0]) + 1);
}
