//! A permutation flow shop: the order of jobs through a line of machines that ends soonest.
//!
//! `cargo run --release --example flowshop -- --help`

mod common;

use std::process::ExitCode;

use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use common::sheet::{Sheet, Style};

const HELP: &str = "\
Usage: flowshop [FILE]

Every job passes through every machine in turn, and no job overtakes another. FILE is a sheet of
whole times, with a row for each of up to 16 jobs and a column for each of up to 20 machines.
It may also be in the layout of the published benchmarks: a line with the numbers of jobs and
machines, then a job a line, as pairs of a machine and a time.
Without it, 12 jobs on 5 machines are made up. Jobs count from 0.
";

fn main() -> ExitCode {
    common::Usage { name: "flowshop", help: HELP, most_arguments: 1, reads_sheets: true }.run(
        |arguments, style| {
            let (time, names) = arguments
                .first()
                .map_or(Ok((made_up(12, 5), None)), |file| common::read(file, |text| parse(text, style)))?;
            if let [jobs @ .., last] = &time[..]
                && jobs.len() > 1
                && (0..last.len()).all(|machine| last[machine] == jobs.iter().map(|job| job[machine]).sum())
            {
                common::warn_user!("flowshop: the last row is the sum of the others, and counts as a job; if it is a total, remove it");
            }
            let (end, order) = best_order(&time);
            common::say!("makespan {end} with the jobs in the order {order:?}");
            if let Some(names) = names {
                common::say!(
                    "{}",
                    order.iter().map(|&job| &*names[job]).collect::<Vec<_>>().join(" - ")
                );
            }
            Ok(())
        },
    )
}

/// The times, and the jobs' names if they have any.
type Shop = (Vec<Vec<u32>>, Option<Vec<String>>);

fn parse(text: &str, style: Style) -> Result<Shop, String> {
    let sheet = match common::jobs::read(text) {
        Ok(Some(rows)) if !style.labels => Sheet { rows, names: None },
        Err(cause) if !style.labels => return Err(cause),
        _ => Sheet::rectangle(text, style)?,
    };
    Ok((whole_times(&sheet.rows)?, sheet.names))
}

fn whole_times(rows: &[Vec<f64>]) -> Result<Vec<Vec<u32>>, String> {
    if rows.len() > 16 || rows[0].len() > 20 {
        return Err(format!(
            "{} jobs on {} machines are past the limit of 16 on 20",
            rows.len(),
            rows[0].len()
        ));
    }
    if let Some(time) = rows.iter().flatten().find(|time| time.fract() != 0.0 || **time < 0.0) {
        return Err(format!("{time} is not a whole time from 0 up: use a smaller unit"));
    }
    if rows.iter().flatten().sum::<f64>() > u32::MAX.into() {
        return Err("the times add up to more than 4294967295: use a larger unit".into());
    }
    Ok(rows.iter().map(|row| row.iter().map(|&time| time as u32).collect()).collect())
}

fn best_order(time: &[Vec<u32>]) -> (u32, Vec<usize>) {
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
    ends.parallel().min().expect("there is at least one order")
}

fn made_up(jobs: usize, machines: usize) -> Vec<Vec<u32>> {
    let mut rng = StdRng::seed_from_u64(1);
    (0..jobs).map(|_| (0..machines).map(|_| rng.random_range(1..100)).collect()).collect()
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
    assert_eq!(best_order(&time).0, longest_path(&johnson.collect_vec(), 1));
    for machines in [5, 7, 11] {
        let time = made_up(4, machines);
        assert_eq!(
            Some(best_order(&time).0),
            time.iter().permutations(4).map(|jobs| longest_path(&jobs, machines - 1)).min()
        );
    }
}

#[test]
fn reads_the_benchmark_layout_and_awkward_names() {
    let read = |text| parse(text, Style::default());
    let time = vec![vec![5, 1, 9], vec![2, 7, 4]];
    for text in [
        " 2 3\n 0 5 1 1 2 9\n 0 2 1 7 2 4\n",
        "instance two\n+++\nSmall, 2x3\n2 3\n1 5 2 1 3 9\n1 2 2 7 3 4\n+++\n",
        "0 5 1 1 2 9\n0 2 1 7 2 4",
        "2 3\n5 1 9\n2 7 4",
        "5,1,9\n2,7,4",
    ] {
        assert_eq!(read(text), Ok((time.clone(), None)), "{text}");
    }
    let names = Some(vec!["cut and fold".into(), "a|b".into()]);
    assert_eq!(read("job,x,y,z\n\"cut and\nfold\",5,1,9\na|b,2,7,4\n"), Ok((time, names)));
    assert!(read("2 2\n0 5 1 1\n1 2 0 7").unwrap_err().contains("no flow shop"));
    assert!(read("3 2\n0 5 1 1\n0 2 1 7").unwrap_err().contains("2 lines follow"));
    assert!(read("\"a,1,2\nb,3,4").unwrap_err().contains("never closed"));
}
