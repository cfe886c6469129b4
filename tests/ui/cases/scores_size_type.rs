use perm_runtime::prelude::*;

fn main() {
    let n: u32 = 3;
    let _ = scores!(n, |p| p[0] + 1).min();
}
