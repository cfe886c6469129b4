use perm_runtime::prelude::*;

fn main() {
    let x = [1u32, 2];
    let _ = scores!(2, tables = [x[item]], |p| x[p[0]] + p[1] as u32);
}
