use perm_runtime::prelude::*;

fn main() {
    let time = [1u32, 2];
    let _ = scores!(2, |p| if p[0] < p[1] { time[p[0]] } else { 0.5 });
}
