use perm_runtime::prelude::*;

fn main() {
    let x = [1u32, 2];
    let _ = scores!(2, tables = [x[item]], |p| if x[p[0]].lt(2) { x[p[0]] } else { x[p[1]] });
}
