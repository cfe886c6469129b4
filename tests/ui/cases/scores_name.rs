use perm_runtime::prelude::*;

fn main() {
    let time = [1u32, 2];
    let _ = scores!(2, |p| p.iter().map(|&job| times[job]).sum::<u32>() + time[0]);
}
