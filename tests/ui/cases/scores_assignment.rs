use perm_runtime::prelude::*;

fn main() {
    let time = [1u32, 2];
    let _ = scores!(2, |p| {
        let total = 0;
        for &job in p {
            total += time[job];
        }
        total
    });
}
