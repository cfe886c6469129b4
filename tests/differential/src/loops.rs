//! Closures for the fused loops, which do all that a closure may: write, jump, shadow and have effects.
//!
//! In a template `@S` is a statement, `@E` a number, `@C` a condition, `@R` a range of positions, `@P` a
//! position, `@I` an iterator over numbers, and `@L` the body of a loop whose counter is `i`.

use crate::Case;
use crate::choice::{Choice, fill};

/// What could trip a rewrite up: its name, and its statements and its numbers.
const KINDS: &[(&str, &[&str], &[&str])] = &[
    ("plain", &["s += @E % 7;"], &["@E"]),
    (
        "grouping",
        &["s += $w * p[@P] as usize;", "if let &$small = &(@E % 3) { s += 1; }"],
        &["twice!($w * @E)", "vec![$w * @E][0]", "$w.pow(2)"],
    ),
    (
        "hygiene",
        &["for i in 0..n { s += p[i] as usize + $outer; }"],
        &["$outer", "$row.iter().map(|x| x + 1).sum::<usize>()"],
    ),
    (
        "shadowing",
        &[
            "{ let n = 2; for i in 0..n { s += p[i] as usize; } }",
            "{ let p = [1u8, 0]; s += p.iter().map(|&x| x as usize).sum::<usize>(); }",
            "match Some(2) { Some(n) => for i in 0..n { s += p[i] as usize }, None => {} }",
        ],
        &["Some(@E).map(#[inline(always)] |n| n + 1).unwrap()", "{ let (_, n) = (0, 9); n + 1 }"],
    ),
    (
        "writes",
        &[
            "raise!(n, 1 + p[0] as usize % 4);",
            "[last, n] = [1, 2 + @E % 3];",
            "Config { n, other: _ } = Config { n: 3, other: 0 };",
            "n.clone_from(&2);",
            "shrink!();",
            "config.shrink();",
            "w.truncate(3);",
            "for i in 0..guarded.0.least % 896 { s += p[i] as usize; } guarded.least = 898;",
            "{ let ref mut bound = n; *bound = 3; }",
            "(|| r#n = 2)();",
        ],
        &["std::mem::replace(&mut n, 3)"],
    ),
    (
        "items",
        &[
            "for i in @R { for _ in 0..2 { s = mix(s, ticket!() + p[i] as usize); } }",
            "{ fn n(x: usize) -> usize { x + 1 } s += n(@K); }",
            "for i in 0..n { for _ in 0..2 { static N: AtomicUsize = AtomicUsize::new(0); s = mix(s, N.fetch_add(p[i] as usize, Relaxed)); } }",
        ],
        &["ticket!()"],
    ),
    (
        "laziness",
        &[
            "p.iter().map(|&x| effect(log, x as usize)).skip(@K).take(@K).for_each(|x| s += x);",
            "for (a, b) in (0..n).map(|i| effect(log, p[i] as usize)).zip(&w[1..]) { s += a * b; }",
            "for i in 0..counted.len() { s += p[i] as usize; }",
        ],
        &[
            "(0..n).map(|i| p[i].abs_diff(p[i + 1]) as usize).zip(&w[1..]).map(|(a, b)| a * b).sum::<usize>()",
            "p.iter().zip((0..9).map(|x| effect(log, x))).skip(@K).map(|(_, b)| b).sum::<usize>()",
        ],
    ),
    (
        "comparing",
        &["s += 1;"],
        &[
            "p.iter().map(|&x| Total(FLOATS[x as usize % 4])).min().unwrap().0.to_bits() as usize % 997",
            "(0..n).map(|i| Total(FLOATS[p[i] as usize % 4])).max().unwrap().0.to_bits() as usize % 997",
        ],
    ),
    (
        "results",
        &[
            "*sum += @E; tally.least = tally.least.min(@E + 1);",
            "tally.cells[p[@P] as usize + 1] += @E % 3;",
            "{ let score = @E; if score > tally.most { tally.most = score; tally.row = p.iter().map(|&x| x as usize).collect(); } }",
            "{ let score = @E; tally.least += 1; if score >= tally.most { tally.record(score); } }",
            "if @C { let at = p[@P]; tally.text.push_str(&format!(\"{at} {s} {}\", p[0])); }",
            "{ let later = || tally.most + 1; if @C { tally.row.push(later()); } tally.most += 1; }",
            "guarded.least += 1; s = mix(s, guarded.0.least);",
            "guarded.0.most += 1; s = mix(s, guarded.most); guarded.most += 2;",
            "guarded.0.cells[p[@P] as usize] += 1; s = mix(s, guarded.cells.iter().sum());",
            "{ guarded.most += 1; let cells = &guarded.cells[..]; if @C { tally.row.push(cells[0]); } }",
            "w = p.iter().map(|&x| x as usize + 1).collect(); w.rotate_left(1);",
            "match @E % 3 { ONE => tally.text = format!(\"{ONE} {}\", p[0]), _ => {} }",
            "(move || { s += 1; black_box(s) })();",
            "{ let at = @E % 9; tally.cells[at] = tally.cells[at].max(*sum); *sum += 1; }",
        ],
        &["tally.least", "(*sum % 9)", "tally.cells.len()", "@E"],
    ),
    (
        "types",
        &[
            "for i in 0..narrow { s += p[i as usize] as usize; }",
            "for i in 0..four { s += [0; four + 1][i] + p[i] as usize; }",
            "{ let mut lazy = vec![]; for i in 0..p.len() { for _ in 0..p[i] { lazy.push((0..i).map(|x| x + 1)); } } s += lazy.len(); }",
        ],
        &["@E"],
    ),
];

const STATEMENTS: &[&str] = &[
    "s = mix(s, @E);",
    "config.other += @E % 5;",
    "if @C { @S } else { @S }",
    "if @C { effect(log, @E); }",
    "for i in @R { @L }",
    "for i in @R { @L }",
    "for &x in p.iter() { for m in 0..3 { s = mix(s, x as usize * m); } @S }",
    "for x in @I { s = mix(s, x); }",
    "for (at, (a, b)) in p.iter().zip(p.iter().cycle().skip(@K)).enumerate() { s = mix(s, at * (a + 2 * b) as usize); }",
    "'outer: for i in @R { for j in 0..3 { match (p[i] as usize + j + @E) % 7 { 0 => continue 'outer, 1 => break, 2 => break 'outer, 3 => continue, _ => s = mix(s, j) } } }",
    "@I.for_each(|x| s = mix(s, x));",
    "if let [a, .., b] = &p[..] { s += (a * b) as usize; }",
    "{ let add = |k: usize| k + p[@P] as usize; s += add(@K); }",
    "{ let mut at = 0; while at + 1 < n { s += p[at] as usize; at += 2; } }",
    "leave_if!(@C && s % 5 == 0);",
    "if s % 97 == 3 { return None; }",
    "(s % 211).checked_sub(1)?;",
    "assert!(s % 499 != 7, \"{n} {}\", p[0]);",
];

const NUMBERS: &[&str] = &[
    "(@E + @E)",
    "(@E * @E % 101)",
    "(if @C { @E } else { @E })",
    "effect(log, @E)",
    "@I.sum::<usize>()",
    "@I.map(|x| x % 3 + 1).product::<usize>()",
    "@I.min().unwrap_or(0)",
    "@I.max().unwrap_or(0)",
    "@I.fold(1, |a, x| mix(a, x))",
    "@I.count()",
    "(@R).fold(0, |a, i| mix(a, p[i] as usize))",
];

const SOURCES: &[&str] = &[
    "p.iter()@A.map(|&x| x as usize)",
    "p[1..].iter().copied()@A.map(|x| effect(log, x as usize))",
    "p.windows(2)@A.map(|w| (w[0] + 3 * w[1]) as usize)",
    "p.chunks(3).map(|c| c.len() + c[0] as usize)",
    "(@R)@A.map(|i| p[i] as usize * w[i % 3])",
    "(0..n).map(|i| p[(i + 1) % n] as usize)",
    "p.iter().zip(&p[1..])@A.map(|(a, b)| (a * b) as usize)",
    "p.iter().zip(&w).enumerate().map(|(i, (a, b))| i + *a as usize * b)",
    "p.iter().cycle().skip(@K).take(5).map(|&x| x as usize)",
    "p.iter().chain(p.iter().rev()).map(|&x| x as usize)",
];

/// Each is the macro's call up to the closure, the length of a row, and the same rows from itertools.
const FORMS: &[(&str, usize, &str)] = &[
    ("perms!(4, unroll = 2,", 4, "(0..4).permutations(4)"),
    (
        "perms!(len + $w * 0, Permutations::new(8).unwrap().range(100..370), unroll = 1,",
        8,
        "(0..8).permutations(8).skip(100).take(270)",
    ),
    ("search!(4, unroll = 1, (), |(), _, _| Some(()),", 4, "(0..4).permutations(4)"),
    ("combinations!(4, $w * 2,", 4, "(0..6).combinations(4)"),
    ("perms!(read_len(), unroll = 1,", 4, "(0..4).permutations(4)"),
    ("multicombinations!(4, black_box(3),", 4, "(0..3).combinations_with_replacement(4)"),
    ("tuples!(4, 0..2usize,", 4, "std::iter::repeat_n(0..2, 4).multi_cartesian_product()"),
    ("perms!(5, items = [0usize, 1, 2, 3, 4], unroll = 3,", 5, "(0..5).permutations(5)"),
];

struct Writer {
    choice: Choice,
    kinds: &'static [(&'static str, &'static [&'static str], &'static [&'static str])],
    /// Whether `i` is a position here.
    in_loop: bool,
}

impl Writer {
    fn expand(&mut self, template: &str, depth: usize) -> String {
        fill(template, |letter| {
            let (choice, deeper) = (&mut self.choice, depth.saturating_sub(1));
            let (_, statements, numbers) = self.kinds[choice.below(self.kinds.len())];
            let template = match letter {
                'S' if depth == 0 => "s = mix(s, p[@P] as usize);",
                'S' if choice.one_in(4) => choice.of(statements),
                'S' => choice.of(STATEMENTS),
                'E' if depth == 0 || choice.one_in(2) => choice.of(&[
                    "(p[@P] as usize)",
                    "(p[@P] as usize)",
                    "(n - 1)",
                    "w[@K % 3]",
                    "@Kusize",
                ]),
                'E' if choice.one_in(3) => choice.of(numbers),
                'E' => choice.of(NUMBERS),
                'C' => choice.of(&["p[@P] < p[@P]", "(@E) % 3 == 0", "matches!(p[@P], 1 | 2)"]),
                'R' => choice.of(&[
                    "0..n",
                    "0..n",
                    "1..n",
                    "0..n - 1",
                    "0..=last",
                    "0..p.len()",
                    "0..w.len()",
                    "0..config.n",
                    "0..3",
                ]),
                'P' if self.in_loop && !choice.one_in(3) => "i",
                'P' | 'K' => choice.of(&["0", "1", "2", "3"]),
                'I' => choice.of(SOURCES),
                'A' => choice.of(&["", "", ".rev()", ".skip(@K)", ".take(@K)", ".rev().skip(1)"]),
                'L' => {
                    let outer = std::mem::replace(&mut self.in_loop, true);
                    let body = self.expand("s = mix(s, p[i] as usize); @S", deeper);
                    self.in_loop = outer;
                    return body;
                }
                other => unreachable!("no template has @{other}"),
            };
            self.expand(template, deeper)
        })
    }
}

/// A closure in `perms!` at a literal size, and in one of the other forms.
pub fn case(mut choice: Choice) -> Case {
    let (seed, at) = (choice.seed, choice.below(KINDS.len() + 2));
    let (kind, kinds) = KINDS.get(at).map_or(("mixed", KINDS), |kind| (kind.0, &KINDS[at..=at]));
    let own = kinds[choice.below(kinds.len())];
    let template = format!(
        "@S {} s = mix(s, {}); for i in @R {{ @L }} Some(())",
        choice.of(own.1),
        choice.of(own.2)
    );
    // An unrolled loop at a run-time size is where the pins matter most.
    let other = if choice.one_in(4) { 1 } else { 1 + choice.below(FORMS.len() - 1) };
    let body = Writer { choice, kinds, in_loop: false }.expand(&template, 3);

    let run = |call: &str, len: usize| {
        let state = if call.starts_with("search") { "_, " } else { "" };
        format!(
            "{{ macro_rules! run {{ ($w:expr, $outer:expr, $row:expr, $small:pat) => {{{{ \
             const four: usize = 4; fn read_len() -> usize {{ black_box(4) }} let (len, log) = ({len}usize, &Cell::new(0)); \
             let (mut s, mut n, mut last, narrow, counted) = (0usize, len, len - 1, len as u32, Counted(log, len)); \
             let (mut w, mut config) = ((1..=len).collect_vec(), Config {{ n: len, other: 0 }}); \
             let (sum, mut tally, mut guarded) = (&mut 0usize, Tally::new(), Guarded(Tally::new(), 0)); \
             macro_rules! shrink {{ () => {{ n = 2 }} }} \
             let flow = caught(|| {call} |{state}p| {{ {body} }})); \
             (flow, s, n, last, log.get(), config.other, w, *sum, tally, guarded) }}}} }} run!(1usize + 2, n - 1, p, 0 | 1) }}"
        )
    };
    let compare = |form: usize| {
        let (call, len, rows) = FORMS[form];
        format!(
            "assert_eq!({}, {}, {call:?});",
            run(call, len),
            run(&format!("plain({rows},"), len)
        )
    };
    let code = format!(
        "let (n, p) = (100usize, [7usize; 9]); {} {} \"agrees\"",
        compare(0),
        compare(other)
    );
    Case { seed, kind, code }
}
