//! Formulas for `scores!`, mostly of the kinds that run in lanes.
//!
//! In a template `#` is the type of the score. `@S` is a statement, `@E` a number of that type, `@C` a
//! condition, `@J` an item, `@P` a position, `@I` an iterator over numbers, `@K` a literal, and `@U`
//! another type. `@L` is the body of a loop over the items `j`, and `@M` of one over the positions `i`.

use crate::Case;
use crate::choice::{Choice, fill};

/// Each with what the data's large numbers are multiples of.
const TYPES: &[(&str, i64)] = &[
    ("u32", 100_000),
    ("u32", 900),
    ("i32", 100_000),
    ("i64", 1 << 40),
    ("u64", 1 << 40),
    ("usize", 5000),
    ("f64", 1 << 50),
    ("f64", 7),
    ("f32", 1 << 20),
    ("u8", 9),
    ("i16", 300),
    ("u16", 700),
    ("i128", 1 << 59),
    ("u128", 1 << 59),
];

/// Each is the first argument, the items, the length of a row, and the same rows from itertools.
const SPACES: &[(&str, usize, usize, &str)] = &[
    ("n", 7, 7, "(0..7).permutations(7)"),
    ("7", 7, 7, "(0..7).permutations(7)"),
    ("n", 8, 8, "(0..8).permutations(8)"),
    ("combinations(m, n)", 14, 6, "(0..14).combinations(6)"),
    ("combinations(m, n)", 24, 4, "(0..24).combinations(4)"),
    ("tuples(m, n)", 2, 12, "std::iter::repeat_n(0..2, 12).multi_cartesian_product()"),
    ("tuples(m, n)", 4, 6, "std::iter::repeat_n(0..4, 6).multi_cartesian_product()"),
];

const STATEMENTS: &[&str] = &[
    "a += @E;",
    "a += @E;",
    "b = @E;",
    "b += @E;",
    "if @C { a += @E; }",
    "if @C { @S } else { @S }",
    "if a > b { a -= b; }",
    "{ let new = @E; if new > b { b = new; } }",
    "for &j in p { @L }",
    "for &j in &p[1..] { @L }",
    "for (i, &j) in p.iter().enumerate() { b += x[i] * x[j]; @L }",
    "for i in 0..n { @M }",
    "for i in (1..p.len()).rev() { a += d[p[i - 1]][p[i]]; @M }",
    "for w in p.windows(2) { let j = w[1]; a += d[w[0]][j]; @L }",
    "for &j in p { if @C { continue; } if a > @K * @K { break; } @L }",
    "'outer: for i in 0..n { for k in 0..i { if p[k] == p[i] + 1 { continue 'outer; } if @C && i > 2 { break 'outer; } } a += @E; }",
    "{ let mut i = 0; while i < n { @M i += 2; } }",
    "{ let mut at = 0; for &j in p { a += d[at][j]; at = j; } }",
    "{ let mut before = None; for &j in p { if let Some(k) = before { let row: &Vec<#> = &d[k]; a += row[j]; } before = Some(j); } }",
    "{ let job = &jobs[@J]; a += job.time; if a > job.due { b += job.cost(true); } }",
    "{ let Job { time, colour, .. } = jobs[@J]; if colour == Colour::Red { a += time; } }",
    "match jobs[@J].colour { Colour::Red => a += @E, Colour::Green if @C => b = @E, _ => {} }",
    "match @J { 0 | 2 => { @S } 3..=5 => b += @K, other => a += x[other] }",
    "if let Some(&cost) = map.get(&(@J, @J)) { a += cost; }",
    "if let [first, .., last] = p { a += d[*first][*last]; }",
    "slots[@J % 3] += @E;",
    "for slot in slots.iter_mut() { *slot += x[@J] * b; }",
    "for k in 0..3 { b = slots[k].max(b) + d[@J][k]; slots[k] = b; }",
    "(a, b) = (b, @E);",
    "{ let mut pair = (a, @E); pair.1 += pair.0; b = pair.1; }",
    "for &(from, to, weight) in edges.iter() { if p[from] > p[to] { a += weight; } }",
    "{ let all: Vec<#> = @I.collect(); if let Some(&last) = all.last() { b += last; } }",
    "{ let some: Vec<#> = p.iter().map(|&j| x[j]).collect(); a += some[1] * some[n - 1]; }",
    "{ let legs = p.windows(2).map(|w| d[w[0]][w[1]]); a += legs.sum::<#>(); }",
    "{ let both = |u: usize, v: usize| d[u][v] + d[v][u]; a += both(@J, @J); }",
    "{ let mut seen = 0u32; for &j in p { if seen & (1 << (j / 2)) != 0 { a += x[j]; } seen |= 1 << j; } b += (seen >> 2).count_ones() as #; }",
    "{ let leg = |from: usize, to: usize| d[p[from]][p[to]] + x[p[1]]; a += leg(@P, @P); }",
    "{ let mut last = &jobs[0]; for &j in p { a += last.cost(j > 2); last = &jobs[j]; } }",
    "{ let mut tickets = Tickets(1); for &j in p { a += x[j] * tickets.next() as #; } }",
    "{ let (front, back) = p.split_at(2); a += d[front[1]][back[0]]; }",
    "p.iter().for_each(|&k| b += x[k] * @E);",
    "if @C && @C { return @R; }",
    // References and `&mut`s.
    "{ let side = if @C { &mut a } else { &mut b }; *side += x[@J]; }",
    "{ let add = @E; let slot = match @J % 3 { 0 => &mut slots[0], 1 => &mut b, _ => &mut slots[2] }; *slot += add; }",
    "{ let add = @E; let mut target = &mut a; for &j in &p[..3] { *target += add; if j % 2 == 0 { target = &mut b; } } }",
    "{ let mut option = @C.then_some(@E); if let Some(inner) = &mut option { *inner += x[@J]; } b += option.unwrap_or(@K); }",
    "{ let mut pair = (a, b); { let (u, v) = &mut pair; *u += *v; *v = @K; } a = pair.0 + pair.1; }",
    "{ let pick = if @C { &a } else { &x[@J] }; b = *pick + pick; }",
    "{ let cost = map.get(&(@J, @J)).unwrap_or(&large[0]); b = b.max(*cost); }",
    "std::mem::swap(&mut a, &mut b);",
    // Coercions.
    "{ let list: &[#] = if @C { &x } else { &d[@J] }; a += list[1]; }",
    "{ let list: Result<&[#], ()> = Ok(&x); a += list.unwrap()[@J]; }",
    "{ let list = triangle.get(@J + 1).map_or(&[][..], |list| list); b += list.len() as #; }",
    "{ let step: fn(usize, usize) -> usize = mixed; a += step(@J, @J) as #; }",
    // Arms that never return.
    "a += if @J < 99 { @E } else { std::process::exit(1) };",
    "b = match @J { 99.. => unreachable!(), 0 => @E, _ if @C => return @R, _ => @K };",
    "for &j in p { a += match sparse[j] { Some(value) => value, None if @C => break, None => continue }; }",
    // Iterators and helpers that move.
    "{ let legs = p.windows(2).map(|w| d[w[0]][w[1]]); if @C { a += legs.sum::<#>(); } }",
    "{ let inner = 1..n - 1; if @C { for i in inner { @M } } else { b += inner.count() as #; } }",
    "{ let list = &x; let shifted = move |j: usize| list[j] + a; a += @E; b = shifted(@J); }",
    "{ let from = |i: usize| p[i..].iter().map(|&j| x[j]); a += from(@P).sum::<#>(); }",
    // Helpers that are marked, and others of many items or of a running value.
    "a += path(p, &d);",
    "b = path(&p[@P..], &d).max(@E);",
    "if let Some(at) = first_above(p, &x, @E) { a += x[at]; }",
    "{ let add = @E; deposit(&mut slots, @J, add); }",
    "for w in p.windows(3) { a += mixed(mixed(w[0], w[1]), w[2]) as #; }",
    "a += x[p.iter().take(3).sum::<usize>() % 7];",
    "b += mixed(p[1..].iter().sum::<usize>() % 5, 2) as #;",
    // Collections.
    "{ let picked: Vec<&Job<#>> = p.iter().map(|&j| &jobs[j]).collect(); for job in &picked { a += job.cost(true); } b = picked[@P].due; }",
    "{ let mut tour = vec![@J]; tour.extend(&p[1..]); tour.push(0); a += path(&tour, &d); }",
    "{ let mut late = Vec::new(); for &j in p { if x[j] > a { late.push(j); } } for w in late.windows(2) { b += d[w[0]][w[1]]; } a += late.len() as #; }",
    "{ let mut stack = vec![@E]; if @C { stack.push(@E); } else { stack.pop(); } a += stack.last().copied().unwrap_or(@K); }",
    "{ let mut seen = std::collections::HashSet::new(); for &j in p { if !seen.insert(j / 2) { a += x[j]; } } b += seen.len() as #; }",
    "{ let rest: Vec<usize> = (0..7).filter(|j| !p[..3].contains(j)).collect(); a += x[rest[1]]; }",
    "for j in @J..@J { a += x[j]; }",
    // A `Deref` of the user's.
    "{ let boxed = &wrapped[@J]; a += **boxed; b = boxed.max(b); }",
    "{ let mut own = Wrapped(a); *own += @E; a = own.0; }",
];

/// Statements on structs, maps and the other data of ordinary programs.
const DATA: &[&str] = &[
    // Structs.
    "{ let mut pair = Pair { first: a, second: @E }; if @C { pair.first += pair.second; } a = pair.first; }",
    "{ let mut pair = Pair { first: @K, second: @K }; for &j in p { if @C { pair = Pair { first: @E, ..pair }; } pair.second += pair.first; } b = pair.second; }",
    "{ let Pair { first, second: other } = if @C { Pair { first: a, second: b } } else { Pair { second: @E, first: @K } }; a = first + other; }",
    "{ let mut pairs = [Pair { first: @K, second: b }; 2]; pairs[@J % 2].first += @E; a += pairs[0].first + pairs[1].second; }",
    "{ let mut pair = Pair { first: @J, second: 0 }; for &j in p { a += d[pair.first][j]; pair.first = j; } }",
    "{ let mut walk = Walk::new(STEPS); for &j in p { if @C { walk.go(j); } } a += walk.score() as #; b += x[walk.at]; }",
    "{ let mut walk = Walk::new(STEPS); a += p.iter().map(|&j| walk.go(j) % 4).sum::<usize>() as #; for &j in &walk.seen { b += x[j]; } }",
    "{ let mut all = vec![Growing { size: @J % 3 }; 2]; all[1].size += 1; a += (all[0].size + all.clone()[1].size) as #; }",
    // Maps and sets.
    "{ let mut sums = HashMap::new(); for &j in p { *sums.entry(j % 3).or_insert(@K) += x[j]; if @C { sums.remove(&(@J % 3)); } } a += sums.get(&1).copied().unwrap_or(@K) + sums.len() as #; }",
    "{ let mut sums: BTreeMap<&str, #> = BTreeMap::new(); for &j in p { if @C { *sums.entry(&jobs[j].name).or_default() += x[j]; } } for sum in sums.values() { a = a.max(b) + sum; b = *sum; } }",
    "{ let mut last = HashMap::new(); for (i, &j) in p.iter().enumerate() { if let Some(before) = last.insert(jobs[j].colour, i) { a += (i - before) as #; } } b += last.contains_key(&Colour::Red) as u8 as #; }",
    "{ let mut counts = BTreeMap::new(); for &j in p { counts.entry(Half(j)).and_modify(|count| *count += 1).or_insert(j % 2); } for (_, count) in &counts { a = b + *count as #; b = a.min(@K); } }",
    "{ let mut groups: HashMap<_, Vec<#>> = HashMap::new(); for &j in &p[1..] { groups.entry(jobs[j].name.clone()).or_default().push(x[j]); } a += groups.values().map(|group| group.len()).max().unwrap() as #; }",
    "{ let mut places: BTreeMap<usize, usize> = p.iter().enumerate().map(|(i, &j)| (j, i)).collect(); if @C { places.clear(); } if let Some(at) = places.get_mut(&1) { *at += 2; } for (&j, &at) in &places { a += x[j] * (at % 3) as #; } }",
    "{ let mut seen = HashSet::new(); for &j in p { if seen.insert(&jobs[j].name) { a += @E; } if @C { seen.remove(&jobs[@J].name); } } }",
    "a += p[..3].iter().map(|&j| Half(j)).collect::<BTreeSet<_>>().len() as #;",
    // Lists of the items, and clones of captured ones.
    "for &other in &jobs[@J].needs { b += a.min(x[other]); }",
    "for &j in p { for (k, other) in jobs[j].needs.iter().enumerate() { if *other == @J { break; } slots[k] += x[*other]; } }",
    "{ let mut left = x.to_vec(); for &j in &p[..3] { left[j] = @E; left.swap(0, j); } a += left[1] + (left == *x) as u8 as #; }",
    "{ let mut left = d[@J].clone(); left[1] += @E; b += left[1] + left[0]; }",
    "{ let colours: Vec<Colour> = p[..2].iter().map(|&j| jobs[j].colour).collect(); if colours.contains(&jobs[@J].colour) { @S } }",
    // Local functions, and effects that no row has.
    "{ let length = |part: &[usize]| { let mut sum = @K; for w in part.windows(2) { sum += d[w[0]][w[1]]; } sum }; a += length(&p[@P..]); }",
    "{ fn most(part: &[usize], x: &[#]) -> # { part.iter().fold(@K, |most: #, &j| most.max(x[j])) } b += most(&p[1..], &x); }",
    "if @J > 99 { println!(\"{a}\"); }",
    "if (@E, @J) < (@E, @J) { @S }",
];

/// Statements for the forms of `syn`'s `Expr`, `Pat` and `Stmt` that the other lists lack. Those that
/// stable Rust has no syntax for are `TryBlock`, `Yield` and `Verbatim`.
const FORMS: &[&str] = &[
    // Each target of an assignment.
    "[a, b] = [b, a + @E];",
    "[slots[0], .., b] = [b, @K, @K, @E];",
    "[_, a, _] = slots;",
    "((a, _), [.., b]) = ((@E, @K), slots);",
    "(.., slots[@J % 3]) = (@K, @E);",
    "(a) = @E;",
    "_ = @E;",
    "*(&mut b) = @E;",
    "{ let mut pair = (a, b); (pair.1, pair.0) = pair; a = pair.0 + @K * pair.1; }",
    "Wrapped(a) = Wrapped(@E);",
    "Wrapped { 0: b, .. } = wrapped[@J];",
    "{ let late; late = @E; a += late; }",
    "{ let mut at = 0; slots[at] += { at = @J % 3; &x[at] }; }",
    "slots[{ b += @K; @J % 3 }] += b;",
    // Expressions.
    "{ let _never = async { std::future::ready(a).await }; }",
    "a += const { 3 as # };",
    "b += unsafe { *x.get_unchecked(@J) };",
    "{ let pointer = &raw mut a; unsafe { *pointer += @K; } }",
    "a += 'early: { if @C { break 'early @K; } @E };",
    "{ let mut i = 0; b += loop { if i == n - 1 || x[p[i]] > @K { break x[p[i]]; } i += 1; }; }",
    "{ let mut rest = vec![@E, @E]; while let Some(top) = rest.pop() { a += top; } }",
    "if let Some(one) = sparse[@J] && one > @K && let Some(other) = sparse[@J] { a += one * other; }",
    "a += [@E; 2][@J % 2];",
    "a += Wrapped { 0: x[@J], ..wrapped[0] }.0;",
    "if (1..4).contains(&@J) { @S }",
    "a += (|| @E)();",
    "b += <#>::default() + grouped!(@K + @K);",
    "(if @C { a += @E } else { b += @K });",
    // Patterns.
    "match @J { small @ 0..3 => a += x[small], ..=4 => b += @K, 5.. => {} }",
    "match (@J % 2, @C) { (0, true) | (1, false) => { @S } (_, (_)) => b += @K }",
    "match (@J, @J) { (0, other) | (other, 0) => a += x[other], _ => {} }",
    "match (@J % 2, @J % 2) { (0, _) | (_, 0) if { b += @K; @C } => a += @K, _ => {} }",
    "match @J { TWO => a += @K, usize::MIN => b += @K, two!() | _ => {} }",
    "match @J as i32 - 2 { -1 => a += @K, -9..0 => b += @K, _ => {} }",
    "match jobs[@J].name.as_str() { \"ab\" => a += @E, _ => {} }",
    "if let [first, rest @ ..] = p { a += x[*first] + x[rest[0]]; }",
    "{ let [u, .., mut v]: [#; 3] = slots; v += u; b = v; }",
    "{ let all @ (u, _) = (@E, @K); a += u + all.1; }",
    "{ let ref mut lent = a; *lent += @K; }",
    "{ let (ref u, &v) = (@E, &x[@J]); b = *u + v; }",
    "{ let &mut copy = &mut a; b += copy; }",
    "if let Wrapped(inner) = wrapped[@J] { a += inner; }",
    // Statements.
    "{ const STEP: # = 2 as #; a += STEP; }",
    "{ fn doubled(it: #) -> # { it + it } b = doubled(@E); }",
    "{ static LIST: [#; 2] = [1 as #, 2 as #]; a += LIST[@J % 2]; }",
    "{ use std::convert::identity as same; a += same(@E); }",
    "{ struct Own(#); b += Own(@E).0; }",
    "debug_assert!(@J < 99);",
    "bump!(a);",
    "#[cfg(any())] { a += @K; }",
    "{ ; @S }",
];

const NUMBERS: &[&str] = &[
    "(@E + @E)",
    "(@E * @E)",
    "(if @C { @E } else { @E })",
    "@E.min(@E)",
    "@E.max(@E)",
    "(@E as @U as #)",
    "(@C as u8 as #)",
    "(@J as #)",
    "(mixed(@J, @J) as #)",
    "large[@J]",
    "{ let (u, v) = (@J, @J); if u != v { map[&(u, v)] } else { @K } }",
    "{ let (u, v) = (@J, @J); if u > v { triangle[u][v] } else if v > u { triangle[v][u] } else { @E } }",
    "{ let by = x[@J]; if by != 0 as # { @E / by } else { @K } }",
    "sparse[@J].unwrap_or(@E)",
    "sparse[@J].map_or(@K, |value| value + @E)",
    "(jobs[@J].name.chars().filter(|&letter| letter == 'a').count() as #)",
    "jobs[@J].needs.iter().map(|&other| x[other]).sum::<#>()",
    "@I.sum::<#>()",
    "@I.sum::<#>()",
    "(@I.count() as #)",
    "@I.fold(@K, |so_far: #, next| so_far.max(next) + @K)",
    "p.iter().fold((@K, @K), |(u, v): (#, #), &j| (u + x[j], v.max(u))).1",
    "(p.iter().position(|&j| j == 1).unwrap_or(9) as #)",
    "slots[@J % 3]",
    "@I.reduce(|u, v| u.min(v) + v).unwrap_or(@K)",
    "(@E).clamp(2 as #, 20 as #)",
    "*wrapped[@J]",
    "{ let gap = Wrapped(x[@J]) + wrapped[@J]; gap.0 }",
];

const INTEGERS: &[&str] = &[
    "@E.abs_diff(@E) as #",
    "@E.saturating_sub(@E)",
    "@E.saturating_mul(large[@J])",
    "(@E.wrapping_mul(large[@J]).wrapping_sub(@E) % 97)",
    "@E.checked_sub(@E).unwrap_or(@K)",
    "(@E % (3 as #))",
    "(@E / (@E + 1))",
    "(@E ^ @E)",
    "(@E >> 1)",
    "(@E << (@J % 3))",
    "@E.pow(2)",
    "(@E.count_ones() as #)",
    "(@E.trailing_zeros() as #)",
    "(@E.leading_zeros() as #)",
    "max(@E, @E)",
    "{ let add = @E; *slots.iter_mut().min().unwrap() += add; slots[0] }",
    "@I.min().unwrap_or(@K)",
    "@I.max().unwrap_or(@K)",
    "(@E + 9 - x[@J])",
    "(@E - @E)",
];

const FLOATS: &[&str] = &[
    "(@E - @E)",
    "(@E / (3 as #))",
    "(@E / @E)",
    "@E.abs().sqrt()",
    "@E.powi(2)",
    "(-@E)",
    "(@E * 0.3).floor()",
    "(x[@J] * 0.1).exp()",
    "@I.fold(#::MAX, #::min).min(99.0)",
];

/// These keep a formula out of lanes.
const OTHERS: &[&str] = &[
    "(whole(p) as #)",
    "x[p[p[0] % n]]",
    "twice!(@E)",
    "x[(a as usize) % 2]",
    "(p.iter().sorted().dedup().count() as #)",
];

const CONDITIONS: &[&str] = &[
    "(@E < @E)",
    "(@E >= @E)",
    "(@E == @E)",
    "(@J > @J)",
    "(@J % 2 == 0)",
    "(@C || @C)",
    "(@C && !@C)",
    "(jobs[@J].name < jobs[@J].name)",
    "(jobs[@J].colour != jobs[@J].colour)",
    "matches!(@J, 1 | 3)",
    "p.contains(&2)",
    "p[..3].iter().any(|&j| x[j] > @K)",
    "p.windows(2).all(|w| w[0] + 5 > w[1])",
    "sparse[@J].is_some()",
];

const SOURCES: &[&str] = &[
    "p.iter()@A.map(|&j| x[j])",
    "p.iter().copied()@A.map(|j| &jobs[j]).map(|job| job.time)",
    "p.windows(2)@A.map(|w| d[w[0]][w[1]])",
    "p.chunks(3).map(|chunk| x[chunk[0]] + chunk.len() as #)",
    "(0..n)@A.map(|i| d[i][p[(i + 1) % n]])",
    "p.iter().zip(&p[1..]).map(|(u, v)| d[*u][*v])",
    "p.iter().zip(x.iter()).enumerate().filter(|(i, _)| i % 2 == 0).map(|(_, (&j, &weight))| weight * x[j])",
    "p.iter().filter(|&&j| x[j] > @K).map(|&j| jobs[j].due)",
    "p.iter().scan(@K, |now: &mut #, &j| { *now += x[j]; (*now < 20 as #).then_some(*now) })",
    "p.iter().filter_map(|&j| sparse[j])",
    "p.iter().map(|&j| x[j]).take_while(|&value| value > @K)",
    "(0..3).flat_map(|i| (0..i).map(move |k| (i, k))).map(|(i, k)| d[p[i]][p[k]])",
    "p.chunks(2).map(|chunk| chunk.last().unwrap()).map(|&j| x[j])",
    "edges.iter().map(|edge| if p[edge.0] != p[edge.1] { edge.2 } else { @K })",
];

/// Those of a marked function, which has all the data under the names that a closure captures.
const PARAMETERS: &str = "p: &[usize], n: usize, x: &[#], large: &Vec<#>, d: &[Vec<#>], \
    triangle: &Vec<Vec<#>>, map: &HashMap<(usize, usize), #>, sparse: &[Option<#>], jobs: &[Job<#>], \
    edges: &[(usize, usize, #)], wrapped: &[Wrapped<#>]";

const MARKED_CALL: &str =
    "marked(p, n, &x, &large, &d, &triangle, &map, &sparse, &jobs, &edges, &wrapped)";

struct Writer {
    choice: Choice,
    is_float: bool,
    is_optional: bool,
    /// Whether `i` is a position here, and whether `j` is an item.
    scope: (bool, bool),
}

impl Writer {
    fn expand(&mut self, template: &str, depth: usize) -> String {
        fill(template, |letter| {
            let (choice, outer) = (&mut self.choice, self.scope);
            let template = match letter {
                'S' if depth == 0 => "a += x[@J];",
                'S' if self.is_optional && choice.one_in(8) => choice.of(&[
                    "b += sparse[@J]?;",
                    "if @C { let at: u8 = (@J as i32 - 1).try_into().ok()?; a += at as #; }",
                    "if a < @K { let (u, v) = sparse[@J].map(|it| (it, it))?; a += u * v; }",
                    "a += road(@J).and_then(|u| Ok(u + road(@J)?)).ok()? as #;",
                    "let Some(some) = sparse[@J] else { return None }; a += some;",
                ]),
                'S' if choice.one_in(4) => choice.of(FORMS),
                'S' if choice.one_in(4) => choice.of(DATA),
                'S' => choice.of(STATEMENTS),
                'E' if depth == 0 || choice.one_in(2) => {
                    choice.of(&["a", "b", "x[@J]", "d[@J][@J]", "jobs[@J].time", "@K"])
                }
                'E' if choice.one_in(60) => choice.of(OTHERS),
                'E' if choice.one_in(3) => {
                    &format!("({})", choice.of(if self.is_float { FLOATS } else { INTEGERS }))
                }
                'E' => &format!("({})", choice.of(NUMBERS)),
                'C' if depth == 0 => choice.of(&CONDITIONS[..5]),
                'C' => choice.of(CONDITIONS),
                'J' if outer.1 && !choice.one_in(4) => "j",
                'J' => choice.of(&["p[@P]", "p[@P]", "p[@P]", "(*p.last().unwrap())"]),
                'P' if outer.0 && !choice.one_in(4) => "i",
                'P' => choice.of(&["0", "1", "n - 2", "n - 1", "n / 2"]),
                'K' => choice.of(&["(0 as #)", "(1 as #)", "(2 as #)", "(5 as #)"]),
                'U' => choice.of(&["u8", "i16", "u32", "i64", "f32", "f64"]),
                'I' => choice.of(SOURCES),
                'A' => choice.of(&["", "", ".rev()", ".skip(1)", ".take(3)", ".step_by(2)"]),
                'R' if self.is_optional => choice.of(&["None", "None", "Some(@E)"]),
                'R' => choice.of(&["#::MAX", "#::MIN", "@E"]),
                'L' | 'M' => {
                    self.scope = if letter == 'L' { (outer.0, true) } else { (true, outer.1) };
                    "a += @E; @S"
                }
                ' ' => return "@ ".to_owned(),
                other => unreachable!("no template has @{other}"),
            };
            let text =
                self.expand(template, depth.saturating_sub(usize::from(!"LM".contains(letter))));
            self.scope = outer;
            text
        })
    }
}

pub fn case(mut choice: Choice) -> Case {
    let ((number, top), (space, items, width, rows)) =
        (TYPES[choice.below(TYPES.len())], SPACES[choice.below(SPACES.len())]);
    let (seed, is_float, is_optional) = (choice.seed, number.starts_with('f'), choice.one_in(3));
    let (start, len) = if width == 8 || choice.one_in(3) {
        (choice.below(900), 1500 + choice.below(7000))
    } else {
        (0, 20_000)
    };
    let (result, score) =
        if is_optional { ("@C.then_some(a + @E)", "") } else { ("a + @E", "Some") };
    let template = format!(
        "let (mut a, mut b): (#, #) = (@K, @K); let mut slots = [0 as #; 3]; @S @S {result}"
    );
    let body = Writer { choice, is_float, is_optional, scope: (false, false) }.expand(&template, 3);
    let histogram =
        if is_float { "None" } else { "Some(&|| ours.histogram().into_iter().collect())" };
    // Every third formula is the body of a marked function.
    let is_marked = seed % 3 == 2;
    let (function, closure) = if is_marked {
        let result = if is_optional { "Option<#>" } else { "#" };
        (format!("#[traced] fn marked({PARAMETERS}) -> {result} {{ {body} }}"), MARKED_CALL)
    } else {
        (String::new(), body.as_str())
    };
    let code = format!(
        "{function} let (m, n): (usize, usize) = black_box(({items}, {width})); \
         let Data {{ x, large, d, triangle, map, sparse, jobs, edges, wrapped }} = data({seed}, m, n, {top}, |value| value as #); \
         let ours = in_lanes(scores!({space}, |p| {{ {closure} }}).range({start}..{start} + {len})); \
         let plain = |p: &[usize]| {{ {body} }}; \
         check(&ours, {histogram}, {rows}.skip({start}).take({len}).collect(), &|p| {score}(plain(p)))"
    );
    Case {
        seed,
        kind: match items {
            _ if is_marked => "marked functions",
            ..7 => "tuples",
            7 | 8 => "permutations",
            _ => "combinations",
        },
        // A `#` that starts an attribute is no type.
        code: code.split("#[").map(|part| part.replace('#', number)).collect::<Vec<_>>().join("#["),
    }
}
