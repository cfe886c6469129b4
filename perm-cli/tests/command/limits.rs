//! Input past a stated limit is refused, in one short line.

use crate::{assert_fails, input::fed, quiet};

#[test]
fn a_group_text_has_a_size_and_a_depth() {
    let count = "count group --generators-file -";
    let product = format!("a := (0,1);\nb := {}a;", "a*".repeat(10 << 20));
    assert_fails(&fed(count, product.as_bytes()), 1, "the limit of 1 MB");
    let nested = |[open, close]: [&str; 2], depth: usize| {
        format!("a := (0,1,2);\nb := {}a{};", open.repeat(depth), close.repeat(depth))
    };
    assert_eq!(quiet(fed(count, nested(["(", ")"], 8).as_bytes())), b"3\n");
    for brackets in [["(", ")"], ["[", "]"]] {
        assert_fails(&fed(count, nested(brackets, 9).as_bytes()), 1, "the limit of 8");
    }
    let doubled = format!("a := [{}];\n{}", "(0,1,2),".repeat(999) + "()", "b := a;\n".repeat(300));
    assert_fails(&fed(count, doubled.as_bytes()), 1, "the limit of 262,144");
}

#[test]
fn a_rank_has_a_size() {
    for (n, cause) in [(5, "out of range"), (500, "the limit of 6000000")] {
        let output = fed(&format!("get permutations {n}"), &vec![b'7'; 7_000_000]);
        assert_fails(&output, 1, cause);
        assert!(output.stderr.len() < 200);
    }
}
