use perm_runtime::prelude::*;

fn main() {
    let jobs = [1..3, 2..5];
    let _ = scores!(2, |p| jobs[p[0]].stop + 1);
}
