use perm_runtime::prelude::*;

fn main() {
    let x = [5, 3, 4];
    let mut buffer: Vec<u32> = Vec::new();
    let firsts = scores!(3, |p| {
        buffer.clear();
        for &i in p {
            buffer.push(x[i]);
        }
        buffer[0] += 1;
        buffer[0]
    });
    println!("{:?}", firsts.min());
}
