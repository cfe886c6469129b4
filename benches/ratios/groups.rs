//! Listing groups, and building their chains.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/common/known_groups.rs"]
mod known;

use std::{hint::black_box, process::Command};

use perm_runtime::{Origin, prelude::*};

use crate::harness::{figure, on_tuned_backends, race, ratio, table};

pub fn blocks() {
    on_tuned_backends(|backend| {
        table(&format!("Groups in blocks, {backend}"), "Group | ns a row | against | ratio");
        let (even, all) =
            (Alternating::new(12).unwrap().with_index::<u8>().unwrap(), perms!(12).shard(0, 2));
        let [ours, theirs] =
            race([&mut || even.for_each_block(|block| _ = black_box(block)), &mut || {
                all.for_each_block(|block| _ = black_box(block))
            }]);
        let each = figure(ours / even.count().unwrap() as f64);
        println!(
            "| alternating, 12 | {each} | as many rows of `perms!(12)` | {} |",
            ratio(ours, theirs)
        );

        let m23 = Group::parse(known::M23, Origin::One, None).unwrap();
        let levels = transversals(&m23);
        let [ours, scalar] =
            race([&mut || m23.for_each_block(|block| _ = black_box(block)), &mut || {
                walk(&Perm::IDENTITY.to_array(), black_box(&levels))
            }]);
        let each = figure(ours / m23.count().unwrap() as f64);
        println!("| M23 | {each} | a scalar walk of the same chain | {} |", ratio(ours, scalar));
    });
}

/// A level's cosets are the elements whose other digits are all zero.
fn transversals(group: &Group) -> Vec<Vec<[u8; 23]>> {
    let element = |rank| -> Option<[u8; 23]> { group.get(rank)?.try_into().ok() };
    let first_moved =
        |images: &[u8; 23]| (0..23).find(|&point| usize::from(images[point]) != point);
    let (mut levels, mut stride) = (Vec::<Vec<_>>::new(), 1);
    while let Some(second) = element(stride) {
        let cosets = (0..).map_while(|digit| element(digit * stride));
        levels.insert(
            0,
            cosets
                .take_while(|coset| {
                    first_moved(coset).is_none_or(|point| Some(point) == first_moved(&second))
                })
                .collect(),
        );
        stride *= levels[0].len() as u128;
    }
    assert_eq!(Some(stride), group.order());
    levels
}

fn walk(prefix: &[u8; 23], levels: &[Vec<[u8; 23]>]) {
    for coset in &levels[0] {
        let product = std::array::from_fn(|point| prefix[usize::from(coset[point])]);
        if levels.len() == 1 {
            black_box(&product);
        } else {
            walk(&product, &levels[1..]);
        }
    }
}

pub fn chains() {
    table("Building a stabiliser chain", "Group | ms | against sympy's `order()`");
    let turns = known::cube_turns();
    let [cube, s100, s256] = race([
        &mut || _ = black_box(Group::new(48, &turns)),
        &mut || _ = black_box(Group::symmetric(100)),
        &mut || _ = black_box(Group::symmetric(256)),
    ]);
    let sympy = sympy_nanoseconds(&turns)
        .map_or("needs python3 and sympy".into(), |sympy| ratio(cube, sympy));
    println!("| the cube | {} | {sympy} |", figure(cube / 1e6));
    println!("| S100, from two generators | {} | |", figure(s100 / 1e6));
    println!("| S256, from two generators | {} | |", figure(s256 / 1e6));
}

fn sympy_nanoseconds(generators: &[Vec<u8>]) -> Option<f64> {
    let script = format!(
        "from sympy.combinatorics import Permutation, PermutationGroup; import timeit; \
         order = lambda: PermutationGroup([Permutation(g) for g in {generators:?}]).order(); \
         print(1e9 * min(timeit.repeat(order, number=1, repeat=5)))"
    );
    let output = Command::new("python3").args(["-c", &script]).output().ok()?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok()
}
