//! An exact travelling-salesman solver: a pruned search on every core, with a progress bar.
//!
//! `cargo run --release --example tsp -- --help`

#[path = "../common/mod.rs"]
mod common;
mod matrix;
mod solver;
mod tsplib;

use std::process::ExitCode;

use indicatif::ParallelProgressIterator;
use perm_runtime::prelude::*;
use rayon::prelude::*;

use common::{Usage, style::Style};
use solver::{Solver, Tour};

const HELP: &str = "\
Usage: tsp [CITIES | FILE] [I/N]

Finds the shortest round trip through 16 or CITIES made-up cities, or those of FILE: a TSPLIB file
(explicit, EUC_2D, CEIL_2D, ATT or GEO), or a sheet with a square matrix. Cities count from 0.
I/N searches only that shard.
";

fn main() -> ExitCode {
    Usage { name: "tsp", help: HELP, most_arguments: 2, reads_sheets: true }.run(run)
}

fn run(arguments: &[String], style: &Style) -> Result<(), String> {
    let cities = matrix::from_argument(arguments.first().map(String::as_str), style)?;
    let shard = arguments.get(1).map_or("0/1", String::as_str);
    let numbers = shard.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    let (index, parts) = numbers.ok_or(format!("{shard:?} is not a shard like 0/4"))?;
    common::say!("{}", cities.reading);
    let solver = Solver::new(&cities.rows);
    let orders = solver.orders().try_shard(index, parts).map_err(|error| error.to_string())?;
    let Some(tour) = shortest(&solver, &orders) else {
        common::say!("this shard is empty");
        return Ok(());
    };
    common::say!("{tour}");
    if let Some(names) = cities.names {
        common::say!(
            "{}",
            tour.route.iter().map(|&city| &*names[city]).collect::<Vec<_>>().join(" - ")
        );
    }
    Ok(())
}

fn shortest(solver: &Solver, orders: &Permutations) -> Option<Tour> {
    orders.par_parts().progress().filter_map(|part| solver.solve(&part)).reduce_with(Tour::better)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Dynamic programming over subsets of cities, by Bellman, Held and Karp.
    fn held_karp(distance: &[Vec<f64>]) -> f64 {
        let cities = distance.len();
        let mut cost = vec![vec![f64::INFINITY; cities]; 1 << cities];
        cost[1][0] = 0.0;
        for visited in 1..1 << cities {
            for (from, roads) in distance.iter().enumerate() {
                for to in (0..cities).filter(|to| visited >> to & 1 == 0) {
                    cost[visited | 1 << to][to] =
                        cost[visited | 1 << to][to].min(cost[visited][from] + roads[to]);
                }
            }
        }
        (0..cities)
            .map(|last| cost[(1 << cities) - 1][last] + distance[last][0])
            .fold(f64::MAX, f64::min)
    }

    #[test]
    fn agrees_with_held_karp() {
        for cities in 1..=12 {
            let mut distance = matrix::random(cities);
            // Uphill roads make it asymmetric.
            (1..cities).step_by(2).for_each(|from| distance[from][from / 2] += 150.0);
            let solver = Solver::new(&distance);
            let tour = shortest(&solver, &solver.orders()).unwrap();
            assert_eq!(tour.length, held_karp(&distance));
            assert!(
                (0..cities).all(|city| tour.route.contains(&city))
                    && tour.route.len() == cities + 1
            );
        }
    }

    fn rows(text: &str, style: &Style) -> Result<matrix::Matrix, String> {
        matrix::parse(text, style).map(|sheet| sheet.rows)
    }

    #[test]
    fn reads_matrices_as_people_write_them() {
        for text in [
            "0 1.5\n2 0",
            "# km\n0, 1.5\n\n2, 0,\n",
            "\"0\";\"1.5\"\n2;0\n;;",
            "0\t1,5\n2\t0\n",
            ",\"Rome, IT\",Oslo\n\"Rome, IT\",,1.5\nOslo,2,-",
            "Distances, in km;;\n\nfrom;A;B\nA;0;1,5\nB;2;0",
            "A B\nA 0 1.500\nB 2 0",
            "A,B\n0,1.5\n2,0",
        ] {
            assert_eq!(
                rows(text, &Style::default()),
                Ok(vec![vec![0.0, 1.5], vec![2.0, 0.0]]),
                "{text}"
            );
        }
        let thousands = Ok(vec![vec![0.0, 1200.0], vec![1200.0, 0.0]]);
        assert_eq!(rows(";A;B\nA;0\nB;1 200;0", &Style::default()), thousands);
        assert_eq!(
            rows(";7;9\n7;0;1.200\n9;1.200;0", &Style::of("--decimal , --labels")),
            thousands
        );
    }

    #[test]
    fn reads_the_usual_layouts() {
        for text in [
            "4/0 10 15 20/10 0 35 25/15 35 0 30/20 25 30 0",
            "inf 10 15 20/10 inf 35 25/15 35 Inf 30/20 25 30 ∞",
            "    4/Alpha      0 10/  15 20/Beta two   10 0/  35 25/Gamma      15 35/  0 30/Delta      20 25/  30 0",
            "d,c,b,a,/20,15,10,0,a/25,35,0,10,b/30,0,35,15,c/0,30,25,20,d",
            "    4/A 0 10 15 20/B 10 0 35 25/C 15 35 0 30/D 20 25 30 0",
            "    4/0 10 15 20/10 0 35 25/15 35 0 30/20 25 30 0",
            "\t4/A\t0\t10\t15\t20/B\t10\t0\t35\t25/C\t15\t35\t0\t30/D\t20\t25\t30\t0",
            "4/Alpha/Beta 10/Gamma 15 35/Delta 20 25 30",
            "Alpha/Beta 10/Gamma 15 35/Delta 20 25 30",
            "4/7 0 10 15 20/8 10 0 35 25/9 15 35 0 30/5 20 25 30 0",
            ",a,b,c,d/a/b,10/c,15,35/d,20,25,30",
            " 0 10 15 20/    0 35 25/       0 30/          0",
            ",1,2,3,4/1,0,10,15,20/2,10,0,35,25/3,15,35,0,30/4,20,25,30,0",
            ",a,b,c,d,Total/a,0,10,15,20,45/b,10,0,35,25,70/c,15,35,0,30,80/d,20,25,30,0,75/Total,45,70,80,75,270",
        ] {
            let distance = rows(&text.replace('/', "\n"), &Style::default());
            assert_eq!(distance.map(|it| held_karp(&it)), Ok(80.0), "{text}");
        }
    }

    #[test]
    fn says_what_it_cannot_read() {
        for (text, cause) in [
            ("0;1.200\n2;0", "line 1: \"1.200\" could be 1.2 or 1200"),
            ("0,\"1,200\"\n2,0", "--decimal"),
            ("0;1,5\n2.5;0", "line 2: \"2.5\" does not have"),
            (",1,2\n1,,5\n2,5,", "--labels"),
            ("0,1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0", "--labels"),
            ("0 inf\n1 0", "only the diagonal"),
            ("B 5\nC 6 7", "triangle"),
            (",A,B\nC,0,5\nA,5,0", "\"C\" is in only one"),
            ("0 1 2\n1 0\n2 3 0", "line 2 has no value number 3"),
            ("1\n2 3", "triangle"),
            ("0 1", "square"),
            ("#N/A,1\n1,0", "#N/A"),
            ("0 -1\n1 0", "-1 is not a distance"),
            ("DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0", "has 3 numbers"),
        ] {
            let message = rows(text, &Style::default()).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn reads_tsplib() {
        let file = |kind: &str| {
            rows(
                &format!("NAME : three\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {kind}\nEOF"),
                &Style::default(),
            )
            .unwrap()
        };
        let triangle = |a, b, c| [[0.0, a, b], [a, 0.0, c], [b, c, 0.0]];
        for (format, weights) in [
            ("FULL_MATRIX", "9 3 4\n3 9 5 4 5 9"),
            ("UPPER_ROW", "3 4 5"),
            ("LOWER_DIAG_ROW", "0 3 0 4 5 0"),
            ("LOWER_DIAG_COL", "0 3 4 0 5 0"),
        ] {
            assert_eq!(
                file(&format!(
                    "EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{weights}"
                )),
                triangle(3.0, 4.0, 5.0)
            );
        }
        let nodes = "\nNODE_COORD_SECTION\n1 0 0\n3 0 40\n2 30.3 0";
        assert_eq!(file(&format!("EUC_2D{nodes}")), triangle(30.0, 40.0, 50.0));
        assert_eq!(file(&format!("ATT{nodes}")), triangle(10.0, 13.0, 16.0));
        // A degree is 111.32 km, and 30.3 is 30 and a half of them.
        assert_eq!(file(&format!("GEO{nodes}"))[0], [0.0, 3396.0, 4453.0]);
    }
}
