use perm_runtime::prelude::*;

fn main() {
    let (count, weight) = ([1u32, 2], [0.5f64, 1.5]);
    let _ = scores!(2, |p| weight[p[0]] * count[p[1]]);
}
