use perm_runtime::prelude::*;

fn main() {
    let x = [1u32, 2];
    let _ = scores!(2, tables = [x[item]], |p| {
        let mut sum = x[p[0]];
        for &item in p {
            sum += item;
        }
        sum
    });
}
