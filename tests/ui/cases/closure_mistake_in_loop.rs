use perm_runtime::prelude::*;

fn main() {
    let (n, mut total) = (std::env::args().count(), 0);
    perms!(n, |p| {
        for i in 0..n {
            for machine in 0..5 {
                total += p[i] + machine;
                let _: bool = p[i];
            }
        }
    });
}
