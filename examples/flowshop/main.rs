//! A permutation flow shop: the order of jobs through a line of machines that ends soonest.
//!
//! `cargo run --release --example flowshop -- --help`

mod common;

use std::process::ExitCode;

use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use common::sheet::{Sheet, stem};
use common::{style::Style, table::Table};

const HELP: &str = "\
Usage: flowshop [FILE]

Every job passes through every machine in turn, and no job overtakes another. FILE is a sheet of
whole times, with a row for each of up to 16 jobs and a column for each of up to 20 machines.
It may also be in the layout of the published benchmarks: a line with the numbers of jobs and
machines, then a job a line, as pairs of a machine and a time; or in Taillard's.
Without it, 12 jobs on 5 machines are made up. Jobs count from 0.
";

fn main() -> ExitCode {
    common::Usage { name: "flowshop", help: HELP, most_arguments: 1, reads_sheets: true }.run(
        |arguments, style| {
            let (time, names) = match arguments.first() {
                Some(file) => {
                    let sheet = common::read(file, |text| parse(text, style))?;
                    common::say!("{file}: {}", sheet.reading);
                    (
                        whole_times(&sheet.rows).map_err(|cause| format!("{file}: {cause}"))?,
                        sheet.names,
                    )
                }
                None => (made_up(12, 5), None),
            };
            common::say!("{} jobs on {} machines", time.len(), time[0].len());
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

fn parse(text: &str, style: &Style) -> Result<Sheet, String> {
    let is_told = style.labels
        || style.transpose
        || style.header.is_some()
        || style.columns.is_some()
        || style.rows.is_some();
    if !is_told && let Some(rows) = common::jobs::read(text)? {
        return Ok(Sheet {
            rows,
            names: None,
            reading: "read the layout of a published benchmark".into(),
        });
    }
    let table = Table::parse(text, style, false)?;
    let is_one_of =
        |name: &str, words: &[&str]| words.contains(&&*stem(name).unwrap_or(name.to_lowercase()));
    let machines = ["m", "machine", "machines", "stage", "station"];
    let has_machine_rows =
        table.cells(0).take(2).all(|name| stem(name).is_some() && is_one_of(name, &machines))
            || is_one_of(table.heading(0), &machines) && stem(table.heading(0)).is_none()
            || (1..3).all(|column| is_one_of(table.heading(column), &["j", "job"]));
    if has_machine_rows && style.rows.is_none() && !style.transpose {
        return Err("its rows seem to be machines: add --transpose if they are, or --rows 1.. if they are jobs".into());
    }
    Sheet::rectangle(table, style)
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
    let read = |text| {
        parse(text, &Style::default())
            .and_then(|sheet| Ok((whole_times(&sheet.rows)?, sheet.names)))
    };
    let time = vec![vec![5, 1, 9], vec![2, 7, 4]];
    for text in [
        " 2 3\n 0 5 1 1 2 9\n 0 2 1 7 2 4\n",
        "instance two\n+++\nSmall, 2x3\n2 3\n1 5 2 1 3 9\n1 2 2 7 3 4\n+++\n",
        "0 5 1 1 2 9\n0 2 1 7 2 4",
        "2 3\n5 1 9\n2 7 4",
        "5,1,9\n2,7,4",
        "number of jobs, number of machines, seed :\n 2 3 8736\nprocessing times :\n 5 2\n 1 7\n 9 4\n",
    ] {
        assert_eq!(read(text), Ok((time.clone(), None)), "{text}");
    }
    let names = Some(vec!["cut and fold".into(), "a|b".into()]);
    assert_eq!(read("\"pipe 5\"\"\",4,1\n \"b\",2,7").unwrap().1.unwrap(), ["pipe 5\"", "b"]);
    assert_eq!(read("job,x,y,z\n\"cut and\nfold\",5,1,9\na|b,2,7,4\n"), Ok((time, names)));
    assert_eq!(read("3 2\n5 1 9\n2 7 4").unwrap().0, [[5, 2], [1, 7], [9, 4]]);
    assert!(read("2 2\n0 5 1 1\n1 2 0 7").unwrap_err().contains("no flow shop"));
    assert!(read("3 2\n0 5 1 1\n0 2 1 7").unwrap_err().contains("2 lines follow"));
    assert!(read("\"a,1,2\nb,3,4").unwrap_err().contains("never closed"));
}

/// Each sheet comes with the options that its refusal must name, and that then read it.
#[test]
fn no_column_of_numbers_or_totals_becomes_a_machine() {
    for (text, options) in [
        ("Job,M1,M2/1,5,2/2,1,6/3,9,7/4,3,8/5,10,4", ""),
        (",M1,M2/0,5,2/1,1,6/2,9,7/3,3,8/4,10,4", ""),
        (",0,1/0,5,2/1,1,6/2,9,7/3,3,8/4,10,4", ""),
        ("Job,M1,M2,Total/1,5,2,7/2,1,6,7/3,9,7,16/4,3,8,11/5,10,4,14/Total,28,27,55", ""),
        ("cut,glue,note/5,2,rush/1,6/9,7/3,8/10,4,last", ""),
        ("1,5,2/2,1,6/3,9,7/4,3,8/5,10,4", "--columns 2..3"),
        ("5,2,7/1,6,7/9,7,16/3,8,11/10,4,14", "--columns 1..2"),
        ("M1,M2,due/5,2,9/1,6,9/9,7,30/3,8,20/10,4,40", "--columns 1..2"),
        ("a,b/5,2/1,6/9,7/3,8/10,4/5.6,5.4", "--rows 1..5"),
        ("5 2/5 2/1 6/9 7/3 8/10 4", "--rows 2.."),
        ("1,2/5,2/1,6/9,7/3,8/10,4", "--header"),
        (",a,b,c,d,e/M1,5,1,9,3,10/M2,2,6,7,8,4", "--transpose"),
        ("J1,J2,J3,J4,J5/5,1,9,3,10/2,6,7,8,4", "--transpose"),
    ] {
        let read = |options| parse(&text.replace('/', "\n"), &Style::of(options));
        assert!(
            options.is_empty() || read("").unwrap_err().contains(options),
            "{text}: {:?}",
            read("")
        );
        assert_eq!(best_order(&whole_times(&read(options).unwrap().rows).unwrap()).0, 30, "{text}");
    }
}
