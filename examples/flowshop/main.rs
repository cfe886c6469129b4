//! A permutation flow shop: the order of jobs through a line of machines that ends soonest.
//!
//! `cargo run --release --example flowshop -- --help`

#[path = "../common/mod.rs"]
mod common;
mod jobs;
#[path = "../time_limit/mod.rs"]
mod time_limit;

use std::process::ExitCode;

use clap::Parser;
use perm_runtime::{prelude::*, scores::Found};
use rand::{RngExt, SeedableRng, rngs::StdRng};

use common::{options::Options, square::Sheet, table::Table};
use time_limit::TimeLimit;

/// Up to so many jobs are searched to the end, unless the user sets a time.
const FEW_JOBS: usize = 16;

/// Finds the order of jobs that ends soonest. Jobs count from 0.
///
/// Every job passes through every machine in turn, and no job overtakes another.
#[derive(Parser)]
struct Arguments {
    /// A sheet of whole times, with a row for each job and a column for each
    /// machine. It may also be in Taillard's layout, or in Carlier's: a line with the numbers of jobs and
    /// machines, then a job a line, as pairs of a machine and a time. Without it, 12 jobs on 5 machines are made up.
    file: Option<String>,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    options: Options,
}

fn main() -> ExitCode {
    common::finish(run(Arguments::parse()))
}

fn run(Arguments { file, limit, options }: Arguments) -> Result<(), String> {
    let read = |file: String| {
        common::read(&file, options.encoding, |text| {
            let sheet = parse(text, &options)?;
            common::say!("{file}: {}", sheet.reading);
            Ok((whole_times(&sheet.rows)?, sheet.names))
        })
    };
    let (time, names) = file.map_or(Ok((made_up(12, 5), None)), read)?;
    common::say!("{} jobs on {} machines", time.len(), time[0].len());
    let Found { best, bound, .. } = best_order(&time, &limit);
    let (end, order) = best.expect("the first order is always scored");
    common::say!("{}", time_limit::gap(end.into(), bound.map(f64::from)));
    common::say!("makespan {end} with the jobs in the order {order:?}");
    if let Some(names) = names {
        common::say!("{}", order.iter().map(|&job| &*names[job]).collect::<Vec<_>>().join(" - "));
    }
    Ok(())
}

fn parse(text: &str, options: &Options) -> Result<Sheet, String> {
    if !options.place_the_data()
        && let Some(rows) = jobs::read(text)?
    {
        let reading = "read the layout of a published benchmark".into();
        return Ok(Sheet { rows, names: None, reading });
    }
    let mut table = Table::parse(text, options)?;
    // No name shows whether its column holds times, or whether the jobs are the rows.
    if !options.place_the_data() && (table.header.is_some() || table.has_names) {
        return Err(format!("a row must be a job and a column a machine, and {}", table.choices()));
    }
    let columns = table.columns(options)?;
    let times =
        table.rows.iter().map(|row| columns.iter().map(|&at| table.value(&row[at])).collect());
    let rows = times.collect::<Result<_, _>>()?;
    Ok(Sheet { rows, names: table.names(), reading: format!("read {}", table.describe(&columns)) })
}

fn whole_times(rows: &[Vec<f64>]) -> Result<Vec<Vec<u32>>, String> {
    if let Some(time) = rows.iter().flatten().find(|time| time.fract() != 0.0 || **time < 0.0) {
        return Err(format!("{time} is not a whole time from 0 up: use a smaller unit"));
    }
    if rows.iter().flatten().sum::<f64>() > u32::MAX.into() {
        return Err("the times add up to more than 4294967295: use a larger unit".into());
    }
    Ok(rows.iter().map(|row| row.iter().map(|&time| time as u32).collect()).collect())
}

fn best_order(time: &[Vec<u32>], limit: &TimeLimit) -> Found<u32, Vec<usize>> {
    let machines = time[0].len();
    let ends = scores!(time.len(), |order| {
        let mut done = vec![0; machines];
        for &job in order {
            let mut ready = 0;
            for machine in 0..machines {
                ready = done[machine].max(ready) + time[job][machine];
                done[machine] = ready;
            }
        }
        done[machines - 1]
    });
    limit.least(&ends, time.len() <= FEW_JOBS)
}

fn made_up(jobs: usize, machines: usize) -> Vec<Vec<u32>> {
    let mut rng = StdRng::seed_from_u64(1);
    (0..jobs).map(|_| (0..machines).map(|_| rng.random_range(1..100)).collect()).collect()
}

#[cfg(test)]
fn makespan(time: &[Vec<u32>]) -> u32 {
    best_order(time, &TimeLimit::default()).best.unwrap().0
}

/// On two machines Johnson's rule gives a best order. On more, the end is the longest path through
/// the grid of jobs and machines.
#[test]
fn agrees_with_johnson_and_with_longest_paths() {
    use itertools::Itertools;
    fn longest_path(jobs: &[&Vec<u32>], machine: usize) -> u32 {
        let Some((last, earlier)) = jobs.split_last() else { return 0 };
        last[machine]
            + longest_path(earlier, machine)
                .max(machine.checked_sub(1).map_or(0, |before| longest_path(jobs, before)))
    }
    let time = made_up(7, 2);
    let johnson =
        time.iter().sorted_by_key(|job| if job[0] < job[1] { job[0] } else { u32::MAX - job[1] });
    assert_eq!(makespan(&time), longest_path(&johnson.collect_vec(), 1));
    for machines in [5, 7, 11] {
        let time = made_up(4, machines);
        assert_eq!(
            Some(makespan(&time)),
            time.iter().permutations(4).map(|jobs| longest_path(&jobs, machines - 1)).min()
        );
    }
}

#[cfg(test)]
type Shop = (Vec<Vec<u32>>, Option<Vec<String>>);

/// A slash is a line break.
#[cfg(test)]
fn read(text: &str, options: &str) -> Result<Shop, String> {
    let arguments =
        Arguments::parse_from(["flowshop"].into_iter().chain(options.split_whitespace()));
    let sheet = parse(&text.replace('/', "\n"), &arguments.options)?;
    Ok((whole_times(&sheet.rows)?, sheet.names))
}

#[test]
fn reads_the_benchmark_layouts_and_awkward_names() {
    let time = vec![vec![5, 1, 9], vec![2, 7, 4]];
    for text in [
        " 2 3/ 0 5 1 1 2 9/ 0 2 1 7 2 4/",
        "instance two/+++/Small, 2x3/2 3/1 5 2 1 3 9/1 2 2 7 3 4/+++/",
        "2 3/5 1 9/2 7 4",
        "Two jobs//5,1,9/,,/2,7,4",
        "number of jobs, number of machines, seed :/ 2 3 8736/processing times :/ 5 2/ 1 7/ 9 4/",
    ] {
        assert_eq!(read(text, ""), Ok((time.clone(), None)), "{text}");
    }
    for (text, names) in [
        ("job,x,y,z/\"cut and/fold\",5,1,9/a|b,2,7,4", ["cut and fold", "a|b"]),
        ("\"pipe 5\"\"\",5,1,9/ \"b\",2,7,4", ["pipe 5\"", "b"]),
        ("# 1,5,1,9/# 2,2,7,4", ["# 1", "# 2"]),
    ] {
        assert_eq!(
            read(text, "--rows 1.."),
            Ok((time.clone(), Some(names.map(String::from).into())))
        );
    }
    assert_eq!(read("3 2/5 1 9/2 7 4", "").unwrap().0, [[5, 2], [1, 7], [9, 4]]);
    for (text, cause) in [
        ("2 2/0 5 1 1/1 2 0 7", "no flow shop"),
        ("3 2/0 5 1 1/0 2 1 7", "2 lines follow"),
        ("0 5 1 1 2 9/0 2 1 7 2 4", "pairs"),
        ("5,x/2,7", "line 1, column 2"),
    ] {
        assert!(read(text, "").unwrap_err().contains(cause), "{text}");
    }
}

/// Each sheet comes with the options that then read it, and its refusal must name the first.
#[test]
fn a_sheet_with_names_needs_its_options() {
    for (text, options, expected) in [
        (
            "Order,cut,weld,paint/1041,5,9,4/1007,12,3,8/1113,7,7,11/1090,2,6,5",
            "--columns 2..4",
            39,
        ),
        ("Jobs,A,B,C,D,E/Machine M1,5,1,9,3,10/Machine M2,2,6,7,8,4", "--transpose", 30),
        (
            "Job,M1,M2,Total/1,5,2,7/2,1,6,7/3,9,7,16/4,3,8,11/5,10,4,14/Total,28,27,55",
            "--rows 1..5 --columns M1,M2",
            30,
        ),
        ("cut,glue,note/5,2,rush/1,6/9,7/3,8/10,4,last", "--columns 1..2", 30),
        ("5 2/5 2/1 6/9 7/3 8/10 4", "--rows 2..", 30),
        ("5,2/1,6/9,7/3,8/10,4/Times in minutes", "--rows 1..5", 30),
    ] {
        let (refusal, first) = (read(text, "").unwrap_err(), options.split(' ').next().unwrap());
        assert!(refusal.contains(first), "{refusal}");
        assert_eq!(makespan(&read(text, options).unwrap().0), expected, "{text}");
    }
    assert!(read("Job,a,b/1,5,2/Total,5,2", "--columns a,b").unwrap_err().contains("line 3"));
}
