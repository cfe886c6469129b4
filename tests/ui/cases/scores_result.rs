use perm_runtime::prelude::*;

fn main() {
    let _ = scores!(2, |p| [p[0], p[1]]).min();
}
