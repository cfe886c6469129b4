//! Maps, and keys of the user's own types.
#![allow(clippy::all, reason = "the text is a user's")]

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{Hash, Hasher};

use perm_runtime::prelude::*;

use crate::plainly;

const X: [u32; 7] = [3, 9, 4, 1, 7, 12, 5];

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Colour {
    Red,
    Green,
    Blue,
}

/// Two of these are equal if their numbers have the same remainder.
#[derive(Clone, Copy)]
struct Residue(u32);

impl PartialEq for Residue {
    fn eq(&self, other: &Self) -> bool {
        self.0 % 3 == other.0 % 3
    }
}

impl Eq for Residue {}

impl Hash for Residue {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.0 % 3 == 0).hash(hasher);
    }
}

struct Job {
    owner: String,
    colour: Colour,
    tags: Vec<&'static str>,
    needs: Vec<usize>,
}

fn jobs() -> Vec<Job> {
    let job = |j: usize| Job {
        owner: ["eve", "bo", "al", "bo"][j % 4].to_owned(),
        colour: [Colour::Blue, Colour::Red, Colour::Green][X[j] as usize % 3],
        tags: ["a", "b", "c", "d", "e"][j % 3..][..j % 4].to_vec(),
        needs: (0..j).filter(|other| (other + j) % 3 == 0).collect(),
    };
    (0..7).map(job).collect()
}

#[test]
fn maps_with_numbers_as_keys() {
    plainly!(7, "lanes", Some, |p| {
        let (mut sums, mut total) = (HashMap::new(), 0);
        for &j in &p[..5] {
            *sums.entry(j % 3).or_insert(0) += X[j];
            total += sums[&(j % 3)] + sums.get(&1).copied().unwrap_or(2);
        }
        let old = sums.insert(p[5] % 4, 3).unwrap_or(1) + sums.remove(&(p[6] % 2)).unwrap_or(4);
        *sums.entry(p[0] % 2).or_default() += 2;
        if let Some(sum) = sums.get_mut(&2) {
            *sum *= 2;
        }
        let place: HashMap<usize, usize> = p.iter().enumerate().map(|(at, &j)| (j, at)).collect();
        let most = sums.values().max().unwrap();
        total + old + most + (sums.len() + place[&3] + usize::from(sums.contains_key(&3))) as u32
    });
}

#[test]
fn maps_with_keys_from_the_items() {
    let jobs = jobs();
    plainly!(7, "lanes", Some, |p| {
        let mut loads: BTreeMap<&str, u32> = BTreeMap::new();
        let mut groups: HashMap<Colour, Vec<u32>> = HashMap::new();
        let (mut last, mut gaps) = (HashMap::new(), 0);
        for (at, &j) in p[..5].iter().enumerate() {
            loads.entry(&jobs[j].owner).and_modify(|load| *load += X[j]).or_insert(1);
            groups.entry(jobs[j].colour).or_default().push(X[j]);
            if let Some(before) = last.insert(jobs[j].owner.clone(), at) {
                gaps += at - before;
            }
        }
        let mut in_order = 0;
        for (_, load) in &loads {
            in_order = 3 * in_order + load;
        }
        let largest = groups.values().map(|group| group.iter().sum::<u32>()).max().unwrap();
        in_order + largest + (gaps + last.get("bo").map_or(9, |at| *at)) as u32
    });
}

#[test]
fn sets_with_keys_from_the_items() {
    let jobs = jobs();
    plainly!(7, "lanes", Some, |p| {
        let (mut cost, front) = (0, &p[..3]);
        let mut seen = HashSet::new();
        for &j in p {
            cost += X[j] * u32::from(seen.insert(Residue(X[j])));
        }
        let owners: HashSet<String> = front.iter().map(|&j| jobs[j].owner.clone()).collect();
        let colours = p[3..].iter().map(|&j| jobs[j].colour).collect::<BTreeSet<_>>().len();
        cost as usize + owners.len() + 5 * colours + usize::from(owners.contains(&jobs[p[6]].owner))
    });
}

#[test]
fn lists_that_items_own() {
    let jobs = jobs();
    plainly!(7, "lanes", Some, |p| {
        let (mut end, mut cost) = ([0; 7], 0);
        let mut seen = HashSet::new();
        for &j in p {
            let job = &jobs[j];
            end[j] = job.needs.iter().map(|&other| end[other]).max().unwrap_or(0) + X[j];
            for tag in &jobs[j].tags {
                if seen.insert(tag) {
                    cost += end[j];
                }
            }
        }
        cost
    });
}

#[test]
fn clones_of_captured_lists() {
    let (start, goal) = (vec![3usize, 1, 2, 0], vec![2, 1, 3, 0]);
    let colours = vec![Colour::Red, Colour::Blue, Colour::Green, Colour::Blue];
    let wanted = vec![Colour::Blue, Colour::Blue, Colour::Red];
    plainly!(7, "lanes", Some, |p| {
        let (mut cost, mut list) = (0, 0);
        let mut tiles = start.clone();
        let mut paints = colours.to_vec();
        for &j in &p[..3] {
            tiles.swap(j % 4, 0);
            paints.swap(j % 4, 1);
            cost += X[tiles[0]] + u32::from(tiles == goal) * 50;
        }
        paints.truncate(3);
        list += u32::from(paints.contains(&Colour::Green)) + 2 * u32::from(paints != wanted);
        cost + 100 * list + u32::from(tiles.contains(&p[6]))
    });
}

#[test]
fn a_map_merges_prefixes() {
    let names = ["a", "b", "c"];
    let by_map = scores!(13, |p| {
        let (mut counts, mut cost) = (HashMap::new(), 0);
        for (at, &j) in p.iter().enumerate() {
            let count = counts.entry(names[j % 3]).or_insert(0);
            *count += 1;
            cost += (3 * *count as usize).abs_diff(at) * j;
        }
        cost
    });
    assert!(by_map.plan().to_string().contains("dynamic program"), "{}", by_map.plan());
    let by_array = scores!(13, |p| {
        let (mut counts, mut cost) = ([0usize; 3], 0);
        for (at, &j) in p.iter().enumerate() {
            counts[j % 3] += 1;
            cost += (3 * counts[j % 3]).abs_diff(at) * j;
        }
        cost
    });
    assert_eq!(by_map.min(), by_array.min());
}

#[test]
fn a_key_may_borrow_from_a_parameter() {
    #[traced]
    fn kinds(row: &[usize], names: &[String]) -> usize {
        let mut seen = HashSet::new();
        for &j in &row[..4] {
            seen.insert(&names[j]);
        }
        seen.len()
    }
    let names = ["a", "b", "a", "c", "b", "a", "d"].map(String::from);
    let scores = scores!(7, |p| kinds(p, &names));
    // Of the 35 choices of four names, 6 have all four kinds. Each comes in 4! 3! orders.
    assert_eq!(scores.count_at_least(4), 6 * 24 * 6);
    assert!(scores.plan().is_in_lanes(), "{}", scores.plan());
}
