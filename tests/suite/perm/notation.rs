//! Reading and printing permutations.

use perm_runtime::{Origin, prelude::*};

use crate::common::{any_perm, for_all};

#[test]
fn reads_what_people_gap_and_sympy_write() {
    let expected = Ok(Perm::new([1, 2, 0, 4, 3, 5]).unwrap());
    for text in [
        "1 2 0 4 3 5",
        " [1,2,0, 4,3,5,]\r\n",
        "(0 1 2)(3 4)",
        "(4, 3) \u{a0}\t(1 2 0)()(5)",
        "(5)(0 1 2)(3 4)",
        "Permutation(5)(0, 1, 2)(3, 4)",
        "Permutation([1, 2, 0, 4, 3, 5])",
        "Permutation([1, 2, 0, 4, 3], size=6)",
        "Cycle(0, 1, 2)(3, 4)",
    ] {
        assert_eq!(text.parse(), expected, "{text}");
    }
    for text in [
        "( 1, 2,\n  3)( 4, 5)",
        "[ 2, 3, 1, 5, 4, 6 ]",
        "PermList([2,3,1,5,4,6])",
        "(1,2,3)\\\n(4,5)",
    ] {
        assert_eq!(Perm::parse(text, Origin::One), expected, "{text}");
    }
    assert_eq!(Perm::<12>::parse("(1,1\\\n2)", Origin::One), Ok(perm!((0 11))));
    assert_eq!(
        ["()".parse(), "Permutation()".parse(), "Permutation([], size=4)".parse()],
        [Ok(Perm::<4>::IDENTITY); 3]
    );
}

#[test]
fn faults_have_a_cause_and_a_position() {
    for (text, position, message) in [
        ("", 0, "line 1, column 1: there is no permutation here: write () for the identity"),
        ("(0 1 0)", 5, "line 1, column 6: point 0 is repeated"),
        ("0 0 1", 2, "line 1, column 3: point 0 is repeated"),
        (
            "(0 1)\n (1 2)",
            8,
            "line 2, column 3: point 1 is in an earlier cycle too: cycles must be disjoint",
        ),
        ("(0 3)", 3, "line 1, column 4: this point is out of range: points run from 0 to 2"),
        (
            "(0 99999999999999999999999)",
            3,
            "line 1, column 4: this point is out of range: points run from 0 to 2",
        ),
        ("(0 1", 0, "line 1, column 1: this bracket is never closed"),
        ("(0 1(2)", 0, "line 1, column 1: this bracket is never closed"),
        (" [0 1 2", 1, "line 1, column 2: this bracket is never closed"),
        ("(0 1))", 5, "line 1, column 6: expected `(` or the end"),
        ("(0,,1)", 3, "line 1, column 4: expected a point or `)`"),
        ("(0 -1)", 3, "line 1, column 4: expected a point or `)`"),
        ("1 0", 0, "line 1, column 1: this lists 2 points, but there are 3"),
        ("é", 0, "line 1, column 1: expected a point, `[` or `(`"),
    ] {
        let error = text.parse::<Perm<3>>().unwrap_err();
        assert_eq!((error.position(), error.to_string().as_str()), (position, message));
    }
    let error = Perm::<3>::parse("(0,1)", Origin::One).unwrap_err();
    assert!(error.to_string().ends_with("points run from 1 to 3"));
}

#[test]
fn no_text_panics_or_gives_an_invalid_permutation() {
    for_all(3000, "(Permutation)?[(\\[ ]{0,2}[0-4 ,()\\\\\n\\]é]{0,10}(size=3\\))?", |text| {
        if let Ok(p) = text.parse::<Perm<4>>() {
            assert_eq!(Perm::new(p.to_array()), Ok(p));
        }
    });
}

#[test]
fn all_that_is_printed_parses_back() {
    fn check<const K: usize>() {
        for_all(10, any_perm::<K>(), |p| {
            for origin in [Origin::Zero, Origin::One] {
                let (line, cycles) = (p.one_line(origin), p.cycle_notation(origin));
                for text in [
                    format!("{line}"),
                    format!("{line:#}"),
                    format!("{cycles}"),
                    format!("{cycles:#}"),
                ] {
                    assert_eq!(Perm::parse(&text, origin), Ok(p), "{text}");
                }
            }
        });
    }
    check::<0>();
    check::<1>();
    check::<5>();
    check::<256>();
    let p = perm!(1, 2, 0, 4, 3);
    assert_eq!(
        format!("{p} {p:#} {:#}", p.cycle_notation(Origin::Zero)),
        "[1, 2, 0, 4, 3] 1 2 0 4 3 (0 1 2)(3 4)"
    );
}

#[test]
fn literals_in_every_form() {
    const SIX: usize = 6;
    let forms = [
        perm!(1 0 2),
        perm!([1, 0, 2]),
        perm!("1 0 2"),
        perm!(3; (0 1)),
        perm!(one_based; 2, 1, 3),
        perm!(one_based 3; "(1,2)"),
    ];
    assert!(forms.iter().all(|p| *p == [1, 0, 2]));
    assert_eq!(
        (perm!(0).to_array(), perm!([]).to_array(), perm!(SIX; ())),
        ([0], [], Perm::IDENTITY)
    );
}
