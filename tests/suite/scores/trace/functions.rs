//! Closures and functions that are declared inside the closure, and statements that lanes lack.
#![allow(clippy::all, reason = "the text is a user's")]

use perm_runtime::prelude::*;

use crate::plainly;

const X: [u32; 7] = [3, 9, 4, 1, 7, 12, 5];

#[test]
fn local_closures_and_functions_take_the_row() {
    let x = X.to_vec();
    plainly!(7, "lanes", Some, |p| {
        fn weighted(part: &[usize], x: &[u32]) -> u32 {
            part.iter().enumerate().map(|(at, &j)| at as u32 * x[j]).sum::<u32>() + rises(part)
        }
        fn rises(part: &[usize]) -> u32 {
            part.windows(2).filter(|w| w[0] < w[1]).count() as u32
        }
        let length = |part: &[usize]| {
            let mut sum = 0;
            for w in part.windows(2) {
                sum += x[w[0]].abs_diff(x[w[1]]);
            }
            sum
        };
        let from_first = |part: &[usize]| part.iter().map(|&j| x[j].abs_diff(x[p[0]])).sum::<u32>();
        length(&p[..4]).max(length(&p[3..])) + weighted(p, &x) + from_first(&p[4..])
    });
}

#[test]
fn a_branch_that_no_row_takes_may_print() {
    let is_verbose = std::hint::black_box(false);
    plainly!(7, "lanes", Some, |p| {
        let mut sum = 0;
        for &j in &p[..4] {
            sum += X[j];
            if is_verbose {
                let text = format!("{p:?}");
                println!("{text} has come to {sum}");
            }
            match sum {
                99.. => eprintln!("that is too much"),
                _ => {}
            }
        }
        sum
    });
}

#[test]
fn a_plan_lists_every_obstacle_with_its_line() {
    fn whole(row: &[usize]) -> usize {
        row[0]
    }
    let first = line!() + 2;
    let scores = scores!(7, |p| {
        let a = whole(p);
        let b = p.iter().skip_while(|&&j| j > 2).count();
        for &j in p {
            print!("{}", &"."[..j / 9]);
        }
        a + b
    });
    let plan = scores.plan().to_string();
    let lines: Vec<&str> = plan.lines().collect();
    assert_eq!(lines.len(), 3, "{plan}");
    for (text, (code, line)) in
        lines.iter().zip([("`whole`", 0), ("`skip_while`", 1), ("`print!", 3)])
    {
        assert!(
            text.contains(code) && text.ends_with(&format!("(line {})", first + line)),
            "{plan}"
        );
    }
}
