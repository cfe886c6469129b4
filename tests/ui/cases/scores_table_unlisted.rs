use perm_runtime::prelude::*;

fn main() {
    let (x, y) = ([1u32, 2], [3u32, 4]);
    let _ = scores!(2, tables = [x[item]], |p| x[p[0]] + y[p[1]]);
}
