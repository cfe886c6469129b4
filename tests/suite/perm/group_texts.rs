//! Groups as GAP, the ATLAS and sympy print them.

use itertools::Itertools;
use perm_runtime::{Error, Origin, prelude::*};
use proptest::collection::vec;

use crate::common::{any_perm, for_all};

fn order(text: &str) -> Result<u128, String> {
    Group::read(text, Origin::One, None)
        .map(|group| group.order().unwrap())
        .map_err(|error| error.to_string())
}

/// From 1, with `between` after each cycle but the last.
fn cycles(perm: Perm<9>, between: &str) -> String {
    let orbit = |start: u8| {
        std::iter::successors(Some(start), move |&at| {
            Some(perm[usize::from(at)]).filter(|&next| next != start)
        })
    };
    let leaders = (0..9).filter(|&start| orbit(start).min() == Some(start));
    leaders
        .map(|start| format!("({})", orbit(start).map(|point| point + 1).join(", ")))
        .join(between)
}

#[test]
fn every_layout_gives_the_same_group() {
    for_all(
        60,
        (vec(any_perm::<9>(), 1..4), 0..3usize, 0..3usize),
        |(generators, wrap, ending)| {
            let texts = generators
                .iter()
                .map(|&perm| cycles(perm, ["", "\n  ", "\\\n"][wrap]))
                .collect_vec();
            let named = texts
                .iter()
                .enumerate()
                .map(|(at, text)| format!("g{at} := {text};; # (1,2)\n"))
                .join("");
            for text in [
                texts.join("\n"),
                texts.join(", "),
                format!("[ {} ]", texts.join(",\n")),
                format!("// ü\nG := Group([ {} ]);", texts.join(", ")),
                format!("gap> Group({})", texts.join(",")),
                format!(
                    "PermutationGroup([\n{}])",
                    texts.iter().map(|text| format!("Permutation{text}")).join(",\n")
                ),
                format!(
                    "unused := (1,9);\n{named}Group({});",
                    (0..texts.len()).map(|at| format!("g{at}")).join(", ")
                ),
                format!(
                    "{:?}",
                    generators
                        .iter()
                        .map(|perm| perm.to_array().map(|image| image + 1))
                        .collect_vec()
                ),
                named,
            ] {
                let text =
                    text.replace('\n', ["\n", "\r\n", "\n"][ending]) + ["", "\r\n", "\n\n"][ending];
                assert_eq!(
                    Group::read(&text, Origin::One, Some(9)),
                    Ok(Group::generated_by(&generators)),
                    "{text}"
                );
            }
        },
    );
}

#[test]
fn an_argument_may_hold_a_list() {
    let m11 = Group::parse(["[ (2,10)(4,11)(5,7)(8,9), (1,4,3,8)(2,5,6,9) ]"], Origin::One, None);
    assert_eq!(m11.unwrap().order(), Some(7920));
    assert_eq!(Group::parse(["(1,2)\n(3,4)"], Origin::One, None).unwrap().order(), Some(2));
    assert_eq!((order("(1,2)\n(3,4)"), order("Group(())")), (Ok(4), Ok(1)));
}

#[test]
fn faults_have_their_place() {
    for (text, message) in [
        ("# nothing", "line 1, column 1: there is no permutation"),
        ("[ (1,2),\n  (1,3)", "line 1, column 1: this bracket is never closed"),
        ("a := (1,2);\nb := (1,3,1);", "line 2, column 11: point 1 is repeated"),
        ("a := (1,2);\nGroup(a, b)", "line 2, column 10: expected a permutation"),
        ("a := (1,2);\nGroup(a+a)", "line 2, column 8: expected a comma"),
        ("Group((1,2))\nGroup((1,3))", "second group"),
        (&"[".repeat(100_000), "the limit of 8"),
    ] {
        assert!(order(text).unwrap_err().contains(message), "{:?} lacks {message}", order(text));
    }
    let pieces = [
        "(",
        ")",
        "[",
        "]",
        ",",
        ";",
        "1",
        "2",
        "a",
        ":=",
        "*",
        "^",
        "-",
        "Group",
        "#",
        "\n",
        "\\",
        "é",
        " ",
        "~",
        "=",
        "Permutation",
        "\"",
        "size=",
        ">>> ",
    ];
    for_all(3000, vec(0..pieces.len(), 0..12), |picks| {
        let text: String = picks.iter().map(|&pick| pieces[pick]).collect();
        match Group::read(&text, Origin::One, None) {
            Ok(group) => assert!(text.contains(['(', '[', '1']), "{group:?}"),
            Err(Error::Parse(error)) => assert!(text.is_char_boundary(error.position())),
            Err(error) => panic!("{error}"),
        }
    });
}

#[test]
fn products_and_powers() {
    let group = |text: &str| {
        Group::read(&format!("a := (1,2,3,4);; b := (1,2);;\n{text}"), Origin::One, Some(4))
    };
    for (word, same) in [
        ("a*a", "(1,3)(2,4)"),
        ("a*b", "(2,3,4)"),
        ("a^-1 * b", "(1,4,3)"),
        ("a**(-2)", "(1,3)(2,4)"),
        ("(a*b)^2*a", "(1,2)"),
        ("b^a", "(2,3)"),
        ("b/a", "(2,4,3)"),
        ("(1,2)*(2,3)^(3,4)", "(1,4,2)"),
    ] {
        let [ours, theirs] =
            [word, same].map(|word| group(&format!("c := {word}; Group(c);")).unwrap());
        assert!(ours.iter().eq(theirs.iter()), "{word}");
    }
    assert_eq!(Group::read("c := (1,2)*(2,3);", Origin::One, None).unwrap().order(), Some(3));
}

#[test]
fn what_is_not_read_is_named() {
    for (text, cause) in [
        ("G := Group((1,2));\nSize(G);", "line 2, column 1: this call or statement is not run"),
        ("G = PermutationGroup([(1 2)])\nG.order()", "is not run"),
        ("for i in [1..3] do", "is not run"),
        ("G := Group((1,2)); H := G^2;", "not lists or groups"),
        ("a := (1,2)^99999999999999999999;", "fits 64 bits"),
        ("12 1 3 1\n2\n3\n1\n", "MeatAxe file, which is not read"),
        ("permutation degree=3\n2\n3\n1\n", "MeatAxe"),
        (" 1 2 2 2\n01\n10\n", "MeatAxe file of matrices"),
    ] {
        let message = Group::read(text, Origin::One, None).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_text_means_what_it_does_in_its_own_system() {
    for (text, expected) in [
        ("PermutationGroup([[(1,2),(3,4)], [(1,2,3,4)]])", 8),
        ("PermutationGroup([(1,2),(3,4)])", 4),
        ("a = [(1,2),(3,4)]\nPermutationGroup([a, ((1,3),(2,4))])", 4),
        (
            "sage: PermutationGroup(['(1,2)(3,4)', \"(5,6)\"])\nPermutation Group with generators [(5,6), (1,2)(3,4)]",
            4,
        ),
        ("Permutation Group with generators [(1,2)(3,4)]", 2),
        ("g = PermutationGroupElement([(1,2),(3,4,5)])\nPermutationGroup([g*g^2])", 2),
        ("gap> g := Group((1,2,3),(1,2));\nGroup([ (1,2,3), (1,2) ])", 6),
        ("gap> a := (1,2);\n(1,2)\ngap> b :=\n> (3,4);;\nGroup([a, b], ());", 4),
        ("a := (1,2,3,4); b := (1,2); Group(a*a^b);", 3),
    ] {
        assert_eq!(order(text), Ok(expected), "{text}");
    }
    let sympy =
        "a = Permutation(0,1,2,3)\nb = Permutation(3)(0,1)\nc = Permutation([[0, 1], [2, 3]])\n";
    for (generators, expected) in
        [("a*a^b", 2), ("a*(a^b)", 3), ("~a*a", 1), ("c", 2), ("[c, a]", 8)]
    {
        let group =
            Group::read(&format!("{sympy}G = PermutationGroup({generators})"), Origin::Zero, None);
        assert_eq!(group.unwrap().order(), Some(expected), "{generators}");
    }
    for (text, cause) in [
        ("a := Permutation(1,2,3); Group(a*a^a)", "add brackets"),
        ("PermutationGroup([[(1,2),(2,3)]])", "share a point"),
        ("Group([[(1,2),(3,4)]])", "a list inside a list"),
        ("[[[1,2],[2,1]]]", "a list inside a list"),
        ("Group([(1,2)], (3,4))", "just one list"),
        ("gens = [Permutation(1,2), Permutation(3,4)]\na = gens[1]", "an index is not run"),
        ("a = Permutation(1,2)\nb = a(2,3)", "a call or an index"),
        ("a = Permutation(1,2)\nb = Permutation(3,4)\na, b = b, a", "a statement of its own"),
    ] {
        assert!(order(text).unwrap_err().contains(cause), "{text}: {:?}", order(text));
    }
}
