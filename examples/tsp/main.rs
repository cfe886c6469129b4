//! The travelling salesman: the shortest tour, or the best in the time allowed, with a progress bar.
//!
//! `cargo run --release --example tsp -- --help`

#[path = "../common/mod.rs"]
mod common;
mod matrix;
#[path = "../time_limit/mod.rs"]
mod time_limit;
mod tours;
mod tsplib;

use std::process::ExitCode;

use clap::Parser;
use indicatif::ProgressBar;

use common::options::Options;
use time_limit::TimeLimit;
use tours::Tour;

const STEPS_OF_BAR: f64 = 1000.0;

/// Finds the shortest round trip. Cities count from 0.
#[derive(Parser)]
struct Arguments {
    /// A number of made-up cities, or a file: one of TSPLIB (explicit, EUC_2D, CEIL_2D, ATT or GEO),
    /// or a sheet with a square matrix
    #[arg(default_value = "16")]
    cities: String,
    /// Search only this shard
    #[arg(default_value = "0/1", value_name = "I/N")]
    shard: String,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    options: Options,
}

fn main() -> ExitCode {
    common::finish(run(Arguments::parse()))
}

fn run(Arguments { cities, shard, limit, options }: Arguments) -> Result<(), String> {
    let cities = matrix::from_argument(&cities, &options)?;
    let numbers = shard.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    let (index, parts) = numbers.ok_or(format!("{shard:?} is not a shard like 0/4"))?;
    common::say!("{}", cities.reading);
    let (count, bar) = (cities.rows.len(), ProgressBar::new(STEPS_OF_BAR as u64));
    let lengths = tours::lengths(&cities.rows, index, parts)?
        .progress(|done| bar.set_position((done * STEPS_OF_BAR) as u64));
    let found = limit.least(&lengths, count <= tours::FEW_CITIES);
    bar.finish_and_clear();
    let bound = found.bound;
    let Some(tour) = Tour::of(found, count) else {
        common::say!("this shard is empty");
        return Ok(());
    };
    common::say!("{}", time_limit::gap(tour.length, bound));
    common::say!("{tour}");
    if let Some(names) = cities.names {
        common::say!(
            "{}",
            tour.route.iter().map(|&city| &*names[city]).collect::<Vec<_>>().join(" - ")
        );
    }
    Ok(())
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
            let lengths = tours::lengths(&distance, 0, 1).unwrap();
            let tour =
                Tour::of(TimeLimit::default().least(&lengths, cities % 2 == 0), cities).unwrap();
            assert_eq!(tour.length, held_karp(&distance));
            assert!(
                (0..cities).all(|city| tour.route.contains(&city))
                    && tour.route.len() == cities + 1
            );
        }
    }

    /// A slash is a line break.
    fn rows(text: &str, options: &str) -> Result<matrix::Matrix, String> {
        let arguments =
            Arguments::parse_from(["tsp"].into_iter().chain(options.split_whitespace()));
        matrix::parse(&text.replace('/', "\n"), &arguments.options).map(|sheet| sheet.rows)
    }

    #[test]
    fn reads_matrices_as_people_write_them() {
        for text in [
            "0 1.5/2 0",
            "# km/0, 1.5//2, 0,/",
            "\"0\";\"1.5\"/2;0/;;",
            "0\t1,5/2\t0/",
            ",\"Rome, IT\",Oslo/\"Rome, IT\",,1.5/Oslo,2,-",
            "Distances, in km;;//from;A;B/A;0;1,5/B;2;0",
            "A B/A 0 1.500/B 2 0",
            "| |A|B|/|---|---|---|/|A|0|1.5|/|B|2|0|",
        ] {
            assert_eq!(rows(text, ""), Ok(vec![vec![0.0, 1.5], vec![2.0, 0.0]]), "{text}");
        }
        let thousands = Ok(vec![vec![0.0, 1200.0], vec![1200.0, 0.0]]);
        assert_eq!(rows(";A;B/A;0/B;1 200;0", ""), thousands);
        assert_eq!(rows(";7;9/7;0;1.200/9;1.200;0", "--decimal , --labels"), thousands);
    }

    /// A sheet with options is refused without them, and the refusal names the first.
    #[test]
    fn reads_the_usual_layouts() {
        let body = "a,0,10,15,20/b,10,0,35,25/c,15,35,0,30/d,20,25,30,0";
        for (text, options) in [
            ("4/0 10 15 20/10 0 35 25/15 35 0 30/20 25 30 0", ""),
            ("inf 10 15 20/10 inf 35 25/15 35 Inf 30/20 25 30 ∞", ""),
            ("    4/A 0 10 15 20/B 10 0 35 25/C 15 35 0 30/D 20 25 30 0", ""),
            ("\t4/A\t0\t10\t15\t20/B\t10\t0\t35\t25/C\t15\t35\t0\t30/D\t20\t25\t30\t0", ""),
            ("4/Alpha/Beta 10/Gamma 15 35/Delta 20 25 30", ""),
            (",a,b,c,d/a/b,10/c,15,35/d,20,25,30", ""),
            (" 0 10 15 20/    0 35 25/       0 30/          0", ""),
            (",1,2,3,4/1,0,10,15,20/2,10,0,35,25/3,15,35,0,30/4,20,25,30,0", ""),
            (",# 1,# 2,# 3,# 4/# 1,0,10,15,20/# 2,10,0,35,25/# 3,15,35,0,30/# 4,20,25,30,0", ""),
            (",b,a,c,d/a,10,0,15,20/b,0,10,35,25/c,35,15,0,30/d,25,20,30,0", ""),
            ("a,b,c,d/0,10,15,20/10,0,35,25/15,35,0,30/20,25,30,0", "--columns 1..4"),
            (body, "--columns 2..5"),
            (&format!(",a,b,c,d/{body}/Times in minutes"), "--rows 1..4"),
            (
                ",a,b,c,d,Alle/a,0,10,15,20,45/b,10,0,35,25,70/c,15,35,0,30,80/d,20,25,30,0,75/Alle,45,70,80,75,270",
                "--rows a,b,c,d --columns 2..5",
            ),
        ] {
            if let Some((first, _)) = options.split_once(' ') {
                assert!(rows(text, "").unwrap_err().contains(first), "{text}");
            }
            assert_eq!(rows(text, options).map(|it| held_karp(&it)), Ok(80.0), "{text}");
        }
    }

    #[test]
    fn says_what_it_cannot_read() {
        for (text, cause) in [
            ("0;1.200/2;0", "line 1, column 2: \"1.200\" could be 1.2 or 1200"),
            ("0,\"1,200\"/2,0", "--decimal"),
            ("0;1,5/2.5;0", "line 2, column 1: \"2.5\" has another"),
            ("0 inf/1 0", "\"inf\" is not a number"),
            (",A,B/C,0,5/A,5,0", "\"C\" is on only one side"),
            ("0,1,2//1,0/2,3,0", "line 3, column 3"),
            ("1/2 3/4 5 6", "triangle"),
            ("0 1", "square"),
            ("#REF!,1/1,0", "line 1, column 1: \"#REF!\""),
            ("0,\"1/1,0", "line 1: a quote is never closed"),
            ("0 -1/1 0", "-1 is not a distance"),
            (&"1,".repeat(1_000_001), "a million cells"),
            ("DIMENSION: 2/EDGE_WEIGHT_TYPE: EUC_2D/NODE_COORD_SECTION/1 0 0", "has 3 numbers"),
            ("DIMENSION: 2/EDGE_WEIGHT_TYPE: EUC_2D/EDGE_DATA_SECTION/1 2", "EDGE_DATA_SECTION"),
        ] {
            let message = rows(text, "").unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn a_large_file_is_refused_unread() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(100 << 20).unwrap();
        let refusal = matrix::from_argument(file.path().to_str().unwrap(), &Options::default());
        assert!(refusal.unwrap_err().contains("the limit of 16 MB"));
    }

    #[test]
    fn reads_tsplib() {
        let file = |kind: &str| {
            rows(&format!("NAME : three\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {kind}\nEOF"), "")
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
