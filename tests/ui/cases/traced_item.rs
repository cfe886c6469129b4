use perm_runtime::prelude::*;

#[traced]
struct Map;

#[traced(helper = [Map::length])]
fn length(route: &[usize]) -> usize {
    route[0]
}

fn main() {
    let _ = scores!(4, helpers = Map::length, |route| length(route));
}
