//! The listings in docs/compiler.md are what the compiler prints today.

use perm_runtime::__private::{Overrides, listing, with_overrides};
use perm_runtime::prelude::*;

const PAGE: &str = include_str!("../../../docs/compiler.md");
const README: &str = include_str!("../../../README.md");

/// The blocks of a page that have this info string.
fn blocks<'a>(page: &'a str, info: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(info)?.strip_prefix('\n')).collect()
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Gives the scores of a closure, and the text of its body.
macro_rules! with_text {
    ($n:expr, |$row:ident| { $($body:tt)* }) => {
        (scores!($n, |$row| { $($body)* }), stringify!($($body)*))
    };
}

#[test]
fn the_listings_are_those_of_the_readme_s_closure() {
    struct Job {
        time: u32,
        due: u32,
        fine: u32,
    }
    let jobs = [(4, 9, 5), (2, 2, 3), (7, 12, 9), (3, 6, 1)];
    let jobs = jobs.map(|(time, due, fine)| Job { time, due, fine });
    let (fines, text) = with_text!(jobs.len(), |order| {
        let (mut now, mut paid) = (0, 0);
        for &j in order {
            now += jobs[j].time;
            if now > jobs[j].due {
                paid += jobs[j].fine;
            }
        }
        paid
    });
    for page in [PAGE, README] {
        assert!(without_spaces(page).contains(&without_spaces(text)));
    }

    let overrides = Overrides { suffix_len: Some(2), ..Overrides::IN_LANES };
    let mut listing = listing(&with_overrides(fines, overrides));
    let jobs = [(4, 9, 5), (2, 2, 3), (7, 12, 9), (3, 6, 1), (5, 20, 4), (6, 11, 2)];
    let jobs = jobs.map(|(time, due, fine)| Job { time, due, fine });
    let fines = scores!(jobs.len(), |order| {
        let (mut now, mut paid) = (0, 0);
        for &j in order {
            now += jobs[j].time;
            if now > jobs[j].due {
                paid += jobs[j].fine;
            }
        }
        paid
    });
    listing += &perm_runtime::__private::listing(&with_overrides(fines, Overrides::IN_STATES));
    let shown = blocks(PAGE, "text");
    assert_eq!(shown.len(), 5);
    for block in shown {
        assert!(listing.contains(block), "the page has\n{block}\nbut the listing is\n{listing}");
    }
}
