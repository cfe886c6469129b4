//! The rows of each family, from its definition.

use std::collections::BTreeSet;

use itertools::Itertools;

pub type Table = Vec<Vec<usize>>;

pub fn tuples(radices: &[usize]) -> Table {
    radices.iter().map(|&radix| 0..radix).multi_cartesian_product().collect()
}

/// Each first digit is followed by the shorter code, forwards and backwards in turn.
pub fn gray(radices: &[usize]) -> Table {
    let Some((&radix, rest)) = radices.split_first() else { return vec![vec![]] };
    let (mut shorter, mut rows) = (gray(rest), Vec::new());
    for digit in 0..radix {
        rows.extend(shorter.iter().map(|rest| [&[digit], &rest[..]].concat()));
        shorter.reverse();
    }
    rows
}

pub fn multiset(counts: &[usize], k: usize) -> Table {
    (0..k).fold(vec![vec![]], |prefixes: Table, _| {
        let longer = prefixes.into_iter().cartesian_product(0..counts.len());
        let spare = |(prefix, item): &(Vec<usize>, usize)| {
            prefix.iter().filter(|&used| used == item).count() < counts[*item]
        };
        longer.filter(spare).map(|(prefix, item)| [prefix, vec![item]].concat()).collect()
    })
}

pub fn derangements(n: usize) -> Table {
    (0..n).permutations(n).filter(|row| (0..n).all(|at| row[at] != at)).collect()
}

pub fn alternating(n: usize) -> Table {
    let inversions = |row: &[usize]| row.iter().array_combinations().filter(|[a, b]| a > b).count();
    (0..n).permutations(n).filter(|row| inversions(row) % 2 == 0).collect()
}

pub fn first_fastest(n: usize) -> Table {
    let row = |mut number: usize| {
        let mut left = (0..n).collect_vec();
        let take = |radix| {
            let digit = number % radix;
            number /= radix;
            left.remove(digit)
        };
        (1..=n).rev().map(take).collect()
    };
    (0..(1..=n).product()).map(row).collect()
}

type Element = Vec<usize>;

fn times(a: &[usize], b: &[usize]) -> Element {
    b.iter().map(|&point| a[point]).collect()
}

pub fn closure(degree: usize, generators: &[Vec<u8>]) -> BTreeSet<Element> {
    let generators = generators
        .iter()
        .map(|images| images.iter().map(|&image| image.into()).collect_vec())
        .collect_vec();
    let (mut elements, mut fresh) = (BTreeSet::new(), vec![(0..degree).collect_vec()]);
    while let Some(element) = fresh.pop() {
        if elements.insert(element.clone()) {
            fresh.extend(generators.iter().map(|generator| times(&element, generator)));
        }
    }
    elements
}

/// The documented order, from the sorted elements alone.
fn canonical(sorted: &[Element], point: usize) -> Vec<Element> {
    if sorted.len() == 1 {
        return sorted.to_vec();
    }
    let cosets = sorted.chunk_by(|a, b| a[point] == b[point]).collect_vec();
    let fixing = canonical(cosets[0], point + 1);
    cosets.iter().flat_map(|coset| fixing.iter().map(|rest| times(&coset[0], rest))).collect()
}

pub fn listing(degree: usize, generators: &[Vec<u8>]) -> Vec<Element> {
    canonical(&Vec::from_iter(closure(degree, generators)), 0)
}

/// Each item joins a block or begins the next.
pub fn set_partitions(n: usize) -> Table {
    (0..n).fold(vec![vec![]], |prefixes: Table, _| {
        let longer = |prefix: &Vec<usize>| {
            (0..=prefix.iter().unique().count())
                .map(|block| [&prefix[..], &[block]].concat())
                .collect_vec()
        };
        prefixes.iter().flat_map(longer).collect()
    })
}

/// The sizes of a row's blocks, ascending.
pub fn block_sizes(row: &[usize]) -> Vec<usize> {
    row.iter().counts().into_values().sorted().collect()
}

pub fn compositions(sum: usize, k: usize, parts: std::ops::RangeInclusive<usize>) -> Table {
    let Some(later) = k.checked_sub(1) else { return vec![vec![]; usize::from(sum == 0)] };
    let starting = |first: usize| {
        compositions(sum - first, later, parts.clone())
            .into_iter()
            .map(move |rest| [vec![first], rest].concat())
    };
    parts.clone().take_while(|&first| first <= sum).flat_map(starting).collect()
}

pub fn partitions(sum: usize, k: usize) -> Table {
    fn extend(row: &mut Vec<usize>, left: usize, k: usize, rows: &mut Table) {
        let (open, cap) = (k - row.len(), *row.last().unwrap_or(&left));
        if open == 0 && left == 0 {
            rows.push(row.clone());
        } else if (open..=open * cap).contains(&left) {
            for part in 1..=cap.min(left) {
                row.push(part);
                extend(row, left - part, k, rows);
                row.pop();
            }
        }
    }
    let mut rows = Vec::new();
    extend(&mut Vec::new(), sum, k, &mut rows);
    rows
}

pub fn multiset_combinations(counts: &[usize], k: usize) -> Table {
    let fits = |row: &Vec<usize>| {
        row.iter().dedup_with_count().all(|(copies, &item)| copies <= counts[item])
    };
    (0..counts.len()).combinations_with_replacement(k).filter(fits).collect()
}
