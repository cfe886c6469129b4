use perm_runtime::prelude::*;

fn main() {
    let towns = ["Ash", "Bray"];
    let _ = scores!(towns.iter(), |route| route[0].len() + route.iter().count()).min();
}
