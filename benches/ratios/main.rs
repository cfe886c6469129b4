//! Prints every speed ratio. `cargo bench -- NAME...` picks sections.

mod any_size;
mod choices;
mod costs;
mod data;
mod dynamic;
mod everyday;
mod families;
mod forms;
mod fused;
mod generation;
mod groups;
mod harness;
mod idioms;
mod limits;
mod operations;
mod programs;
mod proofs;
mod questions;
mod reference;
mod results;
mod scores;
mod search;
mod splits;
mod within;

const SECTIONS: &[(&str, fn())] = &[
    ("programs", programs::in_methods),
    ("forms", forms::one_tour),
    ("everyday", everyday::one_word),
    ("spellings", any_size::spellings),
    ("results", results::wherever_kept),
    ("scores", scores::scores),
    ("choices", choices::choices),
    ("questions", questions::questions),
    ("idioms", idioms::idioms),
    ("data", data::data),
    ("dynamic", dynamic::dynamic),
    ("proofs", proofs::proofs),
    ("within", within::within),
    ("limits", limits::limits),
    ("costs", costs::costs),
    ("tours", fused::tours),
    ("examples", fused::examples),
    ("search", search::search),
    ("operators", search::operators),
    ("threads", fused::threads),
    ("peers", generation::peers),
    ("fill", generation::fill),
    ("blocks", generation::blocks),
    ("families", families::against_itertools),
    ("items", families::own_items),
    ("successors", families::against_successors),
    ("splits", splits::against_successors),
    ("nested", families::against_nested_loops),
    ("ranks", families::ranks),
    ("select", operations::select),
    ("statistics", operations::statistics),
    ("groups", groups::blocks),
    ("chains", groups::chains),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let wanted: Vec<&str> =
        arguments.iter().map(String::as_str).filter(|name| !name.starts_with('-')).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|&(name, _)| name).collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(name)) {
        eprintln!("there is no section {unknown}; choose from {}", names.join(", "));
        std::process::exit(2);
    }
    // The sections `dynamic`, `proofs` and `within` measure the states, and all others the lanes.
    perm_runtime::__private::KEEPS_TO_LANES.store(true, std::sync::atomic::Ordering::Relaxed);
    harness::prefer_avx2();
    for (name, measure) in SECTIONS {
        if wanted.is_empty() || wanted.contains(name) {
            measure();
        }
    }
}
