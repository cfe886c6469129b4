//! Calls of the user's own functions from `scores!`, with and without `#[traced]`.
#![allow(clippy::all, reason = "the text is a user's")]
#![forbid(unused_imports, unused_variables, unreachable_code, non_camel_case_types, dead_code)]

use std::collections::HashMap;
use std::ops::Add;
use std::rc::Rc;

use perm_runtime::__private::{Overrides, with_overrides};
use perm_runtime::prelude::*;

use crate::common::scores::{check_plan, in_lanes};
use crate::plainly;

const SERVE: [u32; 7] = [4, 9, 2, 7, 5, 1, 8];

fn distances() -> Vec<Vec<u32>> {
    (0..7).map(|a| (0..7).map(|b| (a * 7 + b * 3) * (a + 1) % 23).collect()).collect()
}

#[traced]
fn wait(queue: &[usize], serve: &[u32]) -> u32 {
    let (mut now, mut total) = (0, 0);
    for &customer in queue {
        total += now;
        now += serve[customer];
    }
    total
}

mod geo {
    #[perm_runtime::traced]
    pub fn length(route: &[usize], km: &Vec<Vec<u32>>) -> u32 {
        route.windows(2).map(|w| leg(km, w[0], w[1])).sum()
    }

    fn leg(km: &[Vec<u32>], from: usize, to: usize) -> u32 {
        km[from][to]
    }

    /// It has the name and the arguments of another.
    #[perm_runtime::traced]
    pub fn wait(queue: &[usize], serve: &[u32]) -> u32 {
        serve[queue[0]] + super::wait(&queue[2..], serve)
    }

    pub mod plain {
        pub fn wait(queue: &[usize], bonus: u8) -> u32 {
            queue.iter().position(|&it| it == 3).unwrap() as u32 + u32::from(bonus)
        }
    }
}

#[test]
fn a_function_takes_the_row_or_a_slice_of_it() {
    use geo::length;
    let km = distances();
    let serve = SERVE.to_vec();
    plainly!(7, "lanes", Some, |q| wait(q, &serve));
    plainly!(7, "lanes", Some, |q| wait(&q[..3], &SERVE) * wait(&q[3..], &serve[..]));
    plainly!(7, "lanes", Some, |q| length(q, &km) + geo::wait(q, &serve) + self::wait(q, &serve));
    plainly!(7, "lanes", Some, |q| q.windows(4).map(|w| geo::length(w, &km)).max().unwrap());
    plainly!(7, "lanes", Some, |q| q.chunks(2).map(|w| length(w, &km)).sum::<u32>());
    plainly!(7, "lanes", Some, |q| {
        let (front, back) = q.split_at(q[0] % 3 + 1);
        length(front, &km).max(wait(back, &serve))
    });
    plainly!(7, "lanes", Some, |q| {
        let mut tour = q.to_vec();
        tour.push(q[0]);
        length(&tour, &km)
    });
}

#[traced]
fn finish(order: &[usize], due: [u32; 7]) -> Option<u32> {
    const GRACE: u32 = 12;
    let mut now = 0;
    for job in order {
        now = start(now, *job)? + SERVE[*job];
        if now > due[*job] + GRACE {
            return None;
        }
    }
    assert!(now > 0, "{order:?} takes no time");
    Some(now)
}

#[traced]
fn start(now: u32, job: usize) -> Option<u32> {
    match job {
        0 if now > 20 => None,
        0..3 => Some(now.div_ceil(4) * 4),
        _ => Some(now),
    }
}

#[traced]
fn advance(clock: &mut (u32, u32), job: usize) {
    clock.0 += SERVE[job];
    charge(clock, job as u32);
}

#[traced]
fn charge(clock: &mut (u32, u32), rate: u32) {
    if clock.0 < 9 {
        return;
    }
    clock.1 += rate * clock.0;
}

#[traced]
fn loads(order: &[usize]) -> Vec<u32> {
    let mut loads = vec![0; 3];
    for &job in order {
        *loads.iter_mut().min().unwrap() += SERVE[job];
    }
    loads
}

#[traced]
fn alternating<T: Copy + Add<Output = T>, F>(row: &[usize], value: F) -> T
where
    F: Fn(usize) -> T + Copy,
{
    if row.len() < 3 { value(row[0]) } else { value(row[0]) + alternating(&row[2..], value) }
}

#[test]
fn running_values_early_returns_and_helpers_of_helpers() {
    let due = [30, 14, 9, 28, 33, 6, 40];
    plainly!(7, "lanes", |it| it, |p| finish(p, due));
    plainly!(7, "lanes", Some, |p| {
        let mut clock = (0, 0);
        for &job in p {
            advance(&mut clock, job);
        }
        clock.1
    });
    plainly!(7, "lanes", Some, |p| {
        let all = loads(p);
        all.iter().max().unwrap() - all[0]
    });
    let third = &|job: usize| f64::from(SERVE[job]) / 3.0;
    plainly!(7, "lanes", Some, |p| alternating(p, third));
}

struct Map<'a> {
    km: &'a [Vec<u32>],
    home: usize,
}

impl Map<'_> {
    #[traced]
    fn length(&self, route: &[usize]) -> u32 {
        let mut at = self.home;
        let mut total = 0;
        for &town in route {
            total += self.km[at][town];
            at = town;
        }
        if total == 0 {
            panic!("{} is everywhere", self.home);
        }
        total + Self::toll(total)
    }

    fn best(&self) -> Option<u32> {
        let lengths = scores!(self.km.len(), |route| self.length(route));
        check_plan(&lengths.plan(), "lanes");
        Some(in_lanes(&lengths).min()?.0)
    }
}

#[traced]
impl Map<'_> {
    fn toll(total: u32) -> u32 {
        total / 10
    }

    fn spread(route: &[usize]) -> usize {
        route.iter().enumerate().map(|(at, town)| at.abs_diff(*town)).sum()
    }

    fn into_length(self, route: &[usize]) -> u32 {
        self.length(route)
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Job {
    name: String,
    time: u32,
}

impl Job {
    #[traced]
    fn cost(&self, now: f64) -> f64 {
        now * self.name.len() as f64
    }
}

#[traced]
fn costs(jobs: &[Job]) -> f64 {
    let (mut now, mut total) = (0.0, 0.0);
    for job in jobs {
        now += f64::from(job.time) / 7.0;
        total += job.cost(now);
    }
    total
}

#[test]
fn methods_and_associated_functions() {
    let km = distances();
    let map = Map { km: &km, home: 2 };
    let shared = (Rc::new(Map { km: &km, home: 0 }), [&map; 7]);
    plainly!(7, "lanes", Some, |p| map.length(p));
    plainly!(7, "lanes", Some, |p| shared.0.length(&p[1..]) + shared.1[p[0]].length(p));
    assert_eq!(
        map.best(),
        scores!(7, |p| (0..1).map(|_| map.length(p)).sum::<u32>()).min().map(|it| it.0)
    );

    let listed = scores!(7, helpers = [Map::spread, Map::length], |p| Map::spread(p) as u32
        + Map::length(&map, p));
    check_plan(&listed.plan(), "lanes");
    let plain = |p: &[usize]| Map::spread(p) as u32 + map.length(p);
    let rows = itertools::Itertools::permutations(0..7, 7).collect();
    crate::common::scores::check(&listed, rows, &|p| Some(plain(p)));

    plainly!(
        7,
        "`Map::spread` takes the whole row: mark its `impl` #[traced], and list it",
        Some,
        |p| Map::spread(p)
    );
    plainly!(7, "", Some, |p| Map { km: &km, home: 1 }.into_length(p));
}

#[test]
fn a_function_of_the_users_items_can_stand_for_the_closure() {
    let jobs = SERVE.map(|time| Job { name: "j".repeat(time as usize % 4), time });
    let scores = scores!(&jobs, costs);
    check_plan(&scores.plan(), "lanes");
    let orders = itertools::Itertools::permutations(jobs.iter().cloned(), 7);
    let best = orders.map(|order| (costs(&order), order)).min_by(|a, b| a.0.total_cmp(&b.0));
    assert_eq!(with_overrides(scores, Overrides::IN_LANES).min(), best);
}

fn postage(grams: u32) -> u32 {
    match grams {
        0..=10 => 3,
        11..=20 => 5,
        _ => 9,
    }
}

fn collatz(start: u32) -> u32 {
    assert!(start % 2 == 0, "no row gives an odd number");
    let next = |&n: &u32| (n > 1).then(|| if n % 2 == 0 { n / 2 } else { 3 * n + 1 });
    std::iter::successors(Some(start), next).count() as u32
}

fn turn(a: usize, b: usize, c: usize) -> i32 {
    assert!(a != b && b != c && a != c);
    (a as i32 - b as i32) * (c as i32 - b as i32) % 5
}

#[test]
fn unmarked_functions_of_three_items_or_of_a_running_value() {
    let km = distances();
    let price: Vec<f64> = (0..40).map(|grams| f64::from(grams * grams % 17) / 3.0).collect();
    let names: HashMap<u32, &str> = (0..40).map(|at| (at, &"abcdefg"[at as usize % 7..])).collect();
    let ends = |p: &[usize], at: usize| p[at];
    plainly!(7, "lanes", Some, |p| p.windows(3).map(|w| turn(w[0], w[1], w[2])).sum::<i32>());
    plainly!(7, "lanes", Some, |p| turn(p[6], p[0], p[4]) * turn(p[1], p[5], p[6]));
    plainly!(7, "lanes", Some, |p| p
        .chunks(4)
        .map(|c| postage(c.iter().map(|&i| SERVE[i]).sum()))
        .sum::<u32>());
    plainly!(7, "lanes", Some, |p| collatz(p[2..].iter().map(|&i| 2 * SERVE[i]).take(4).sum()));
    plainly!(7, "lanes", Some, |p| price[p[3..].iter().map(|&i| SERVE[i] as usize).sum::<usize>()]);
    plainly!(7, "lanes", Some, |p| names[&(SERVE[p[0]] + SERVE[p[3]] + SERVE[p[6]])].len());
    plainly!(7, "lanes", Some, |p| {
        let (mut at, mut total) = (0, 0);
        for &town in p {
            if total % 3 != 1 {
                total += km[at][town];
                at = town;
            }
        }
        total
    });
    plainly!(
        7,
        "`ends` takes the whole row: make it a function, and mark it #[traced]",
        Some,
        |p| ends(p, 2)
    );
}

#[test]
fn functions_of_running_floats() {
    let x = SERVE.map(|it| f64::from(it) / 7.0);
    let y = x.map(|it| it as f32);
    plainly!(7, "lanes", Some, |p| (x[p[0]] + x[p[5]] * x[p[6]]).powf(1.3)
        - (x[p[1]] - x[p[2]] - x[p[4]]).exp());
    plainly!(7, "lanes", Some, |p| f32::ln(y[p[0]] + y[p[5]] - y[p[6]]).hypot(y[p[3]]));
    plainly!(7, "lanes", Some, |p| y[p[4]].atan2(y[p[0]] + y[p[5]] - y[p[6]]) as f64 + x[p[1]]);
    plainly!(7, "", Some, |p| (x[p[0]] + x[p[5]] + x[p[6]] + x[p[1]]).powf(0.5));
}

#[traced]
fn by_sorting(row: &[usize]) -> usize {
    let mut sorted = row.to_vec();
    sorted.sort_by_key(|&item| SERVE[item] % 3);
    sorted[0]
}

#[traced]
fn of_anything(row: impl AsRef<[usize]>) -> usize {
    row.as_ref()[1]
}

#[traced]
fn forever(row: &[usize], sum: usize) -> usize {
    if sum > 9 {
        sum
    } else {
        forever(
            row,
            sum + row[0].max(row[1]).min(row[2] + 1) * (sum % 2) + 1 - sum % 2 * row[3].min(0),
        )
    }
}

trait Length {
    fn first_leg(&self, route: &[usize]) -> u32;
}

#[traced]
impl Length for Map<'_> {
    fn first_leg(&self, route: &[usize]) -> u32 {
        self.km[route[0]][route[1]]
    }
}

fn soften(late: f64) -> f64 {
    late / (1.0 + late)
}

#[test]
fn the_plan_names_the_cause_and_the_cure() {
    let km = distances();
    let map = Map { km: &km, home: 2 };
    plainly!(7, "`geo::plain::wait` takes the whole row: mark it #[traced]", Some, |p| {
        geo::plain::wait(p, 1)
    });
    plainly!(7, "`soften` takes a running value: mark it #[traced]", Some, |p| {
        soften(p[..5].iter().map(|&i| f64::from(SERVE[i]).sqrt()).sum())
    });
    plainly!(
        7,
        "`sorted.sort_by_key(|&item| SERVE[item] % 3)` is there for its effect",
        Some,
        |p| by_sorting(p)
    );
    plainly!(7, "`of_anything` is `async`", Some, |p| of_anything(p));
    plainly!(7, "", Some, |p| forever(p, 0));
    plainly!(7, "`first_leg` takes the whole row", Some, |p| map.first_leg(p));
}

#[test]
fn a_name_that_hides_a_marked_function_does_not_get_its_twin() {
    let wait = |queue: &[usize], serve: &[u32]| serve[queue[3]];
    plainly!(7, "`wait` takes the whole row", Some, |q| wait(q, &SERVE));
}

#[traced]
fn initials(names: Vec<&str>) -> usize {
    names.windows(2).filter(|pair| pair[0].starts_with(&pair[1][..1])).count()
}

#[test]
fn a_list_whose_type_only_the_call_tells() {
    let names = ["ann", "bob", "amy", "ben", "al", "cy", "cal"].map(String::from);
    plainly!(7, "lanes", Some, |p| {
        let row = p.iter().map(|&i| names[i].as_str()).collect();
        initials(row)
    });
}

#[test]
fn the_few_rows_that_reach_an_unmarked_helper_are_left_to_the_closure() {
    for (limit, how) in [(14, "lanes"), (22, "`geo::plain::wait` takes the whole row")] {
        let plain = |p: &[usize]| {
            (p[..4].iter().map(|&i| SERVE[i]).sum::<u32>() < limit).then(|| geo::plain::wait(p, 1))
        };
        let scores = scores!(7, |p| {
            if p[..4].iter().map(|&i| SERVE[i]).sum::<u32>() >= limit {
                return None;
            }
            Some(geo::plain::wait(p, 1))
        });
        check_plan(&scores.plan(), how);
        crate::common::scores::check(
            &scores,
            itertools::Itertools::permutations(0..7, 7).collect(),
            &plain,
        );
    }
}

#[derive(Clone, Copy)]
struct Rate(u32);

impl Rate {
    fn of(self, amount: u32) -> u32 {
        self.0 * amount
    }
}

#[repr(packed)]
struct Packed {
    _flag: u8,
    rate: Rate,
}

#[test]
fn looking_for_a_twin_borrows_no_packed_field() {
    let packed = Packed { _flag: 0, rate: Rate(3) };
    plainly!(7, "lanes", Some, |p| packed.rate.of(SERVE[p[0]]));
}

#[test]
fn a_marked_function_whose_closure_consumes_a_variable_compiles() {
    #[traced]
    fn ends(p: &[usize]) -> usize {
        p.chunks(2).map(|r| r.last().unwrap()).sum()
    }
    plainly!(7, "lanes", Some, |p| ends(p));
}
