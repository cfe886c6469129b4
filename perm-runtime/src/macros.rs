//! The public macros. Each hands `$crate` to a procedural macro, so a renamed dependency works.
//! They match expressions, so a mistake in the syntax gets the compiler's own error.

/// All permutations of `0..k` or of your items: fused with a closure, or as a [`Perms<k>`](crate::Perms).
///
/// # As a value
///
/// A literal k up to 16 gets tables and a SIMD kernel unrolled for it. A literal up to 34, a
/// `const` or a const generic uses the generic driver. The result is a constant expression.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// static ALL: Perms<9> = perms!(9);
/// assert_eq!(ALL.iter().filter(|p| p[0] == 0).count(), 40_320);
/// ```
///
/// # As a fused loop
///
/// `perms!(k, [part,] [items = array,] [unroll = depth,] |p| ...)` calls the closure on each row in
/// lexicographic order. It inlines the closure and unrolls the last levels, so that the compiler
/// computes once what neighbouring rows share. Write the closure in the call to get that.
///
/// | Argument | Meaning |
/// |---|---|
/// | `part` | a `Perms<k>`, such as a range or a shard, to loop over in place of the whole |
/// | `items = array` | a `[T; k]` to rearrange in place of indices; `p` is then `&[T; k]` |
/// | `unroll = depth` | 0 to 5 levels, which copy the closure `depth!` times; by default 4, and fewer for a long closure |
///
/// The closure returns `()`, or a `ControlFlow`, `Result` or `Option` that can stop the loop; see
/// [`Flow`](crate::Flow).
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let mut peaks = 0;
/// perms!(5, |p| peaks += usize::from(p[1] > p[0] && p[1] > p[2]));
/// assert_eq!(peaks, 40);
///
/// let mut words = Vec::new();
/// perms!(3, perms!(3).range(4..), items = ["a", "b", "c"], |p| words.push(p.concat()));
/// assert_eq!(words, ["cab", "cba"]);
/// ```
///
/// # At a run-time size
///
/// `perms!(what, [part,] [unroll = depth,] |p| ...)` needs the feature `alloc`. The sizes 8 to 14 each
/// get an unrolled loop, which takes a few seconds to compile, and the others share a plain one.
///
/// | `what` | `p` |
/// |---|---|
/// | `n: usize` | `&[usize]` |
/// | a range, or a slice, array or `Vec` of `Clone` items, borrowed or owned | `&[T]` |
/// | `&rows`: [`Permutations`](crate::Permutations), or a range or shard of them | `&[usize]` |
///
/// A `part` is such a `Permutations` too. The loop panics if that is of another number of items.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let (digits, mut largest) = (vec![3, 30, 9], 0u32);
/// perms!(&digits, |p| {
///     largest = largest.max(format!("{}{}{}", p[0], p[1], p[2]).parse()?);
///     Ok::<_, std::num::ParseIntError>(())
/// })?;
/// assert_eq!(largest, 9330);
/// # Ok::<(), std::num::ParseIntError>(())
/// ```
#[macro_export]
macro_rules! perms {
    ($($argument:expr),* $(,)?) => {
        $crate::__private::perms!($crate $(, $argument)*)
    };
}

/// A score for every row, worked out for many rows at once: a [`Scores`](crate::scores::Scores).
///
/// | Call | Rows |
/// |---|---|
/// | `scores!(n, \|p\| ...)` | the permutations of `0..n` |
/// | `scores!(&items, \|p\| ...)` | all orders of a slice, an array, a `Vec` or a range |
/// | `scores!(items.iter().pool().combinations(k), \|c\| ...)` | those of any ranked [`pool`](crate::pool) |
/// | `scores!(masks(n), \|set: u32\| ...)` | the integers `0..1 << n` |
/// | `scores!(combinations(n, k), \|c\| ...)` | those of [`Combinations`](crate::Combinations) |
/// | `scores!(tuples(radix, length), \|t\| ...)` | those of [`Tuples`](crate::Tuples) |
///
/// The closure takes a slice, or the mask. It returns a primitive number, a tuple of those, an `Option` of
/// either, or a `bool`; `None` and `false` drop the row.
/// It must be a function of the row. Arithmetic, branches and loops run in SIMD lanes,
/// and any code on up to three items is tabulated. A helper that takes the row needs
/// [`#[traced]`](crate::traced), and the option `helpers = [...]` is explained there. Any other closure runs one row at a time, and
/// [`plan`](crate::scores::Scores::plan) says why.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// // The order of three jobs on two machines that ends soonest.
/// let time = [[3u32, 1, 4], [2, 5, 1]];
/// let ends = scores!(3, |p| {
///     let (mut first, mut second) = (0, 0);
///     for &job in p {
///         first += time[0][job];
///         second = second.max(first) + time[1][job];
///     }
///     second
/// });
/// assert_eq!(ends.min(), Some((9, vec![1, 0, 2])));
/// ```
#[cfg(all(feature = "alloc", feature = "macros"))]
#[macro_export]
macro_rules! scores {
    ($($argument:expr),* $(,)?) => {
        $crate::__private::scores!($crate $(, $argument)*)
    };
}

/// Searches the permutations of `0..k` in lexicographic order, with a state for each prefix.
///
/// `search!(k, [part,] [unroll = depth,] start, step, visit)`
///
/// - `step(&state, depth, item)` gives the state after putting `item` at position `depth`, both
///   `usize`. `None` drops every row with that prefix. It is called once for each prefix.
/// - `visit(&state, p)` gets each surviving `Perm<k>`, and returns a [`Flow`](crate::Flow).
///
/// Both are inlined and the last levels unrolled, as in [`perms!`]. Share a bound between the two
/// through a `Cell`.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// // Eight queens. The state is the diagonals under attack.
/// let mut solutions = 0;
/// search!(
///     8,
///     (0u32, 0u32),
///     |&(rising, falling), row, column| {
///         let (up, down) = (1 << (row + column), 1 << (row + 7 - column));
///         (rising & up == 0 && falling & down == 0).then_some((rising | up, falling | down))
///     },
///     |_, _| solutions += 1
/// );
/// assert_eq!(solutions, 92);
/// ```
#[macro_export]
macro_rules! search {
    ($($argument:expr),* $(,)?) => {
        $crate::__private::search!($crate $(, $argument)*)
    };
}

/// A fused loop over the combinations of length k: `combinations!(k, pool, |row| ...)`.
///
/// It compiles to k nested loops. The closure returns a [`Flow`](crate::Flow).
///
/// | `pool` | `row` |
/// |---|---|
/// | `n: usize` | `[usize; k]`, from `0..n` |
/// | `a..b` or `a..=b`, of any integer type | `[T; k]` |
/// | `&items`: a slice, array or `Vec`, behind any references | `[&T; k]` |
/// | `&part`: a range or shard of [`Combinations`](crate::Combinations), also [`over`](crate::Rows::over) items | as above |
///
/// # Panics
/// If the rows of `part` are not k long.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let mut triples = 0;
/// combinations!(3, 30, |[a, b, c]| triples += usize::from(a * a + b * b == c * c));
/// assert_eq!(triples, 10);
/// ```
#[cfg(feature = "alloc")]
#[macro_export]
macro_rules! combinations {
    ($($argument:expr),* $(,)?) => {
        $crate::__private::combinations!($crate $(, $argument)*)
    };
}

/// A fused loop over multicombinations, with the arguments of [`combinations!`].
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let mut sums = Vec::new();
/// multicombinations!(2, &[1, 5], |[a, b]| sums.push(a + b));
/// assert_eq!(sums, [2, 6, 10]);
/// ```
#[cfg(feature = "alloc")]
#[macro_export]
macro_rules! multicombinations {
    ($($argument:expr),* $(,)?) => {
        $crate::__private::multicombinations!($crate $(, $argument)*)
    };
}

/// A fused loop over tuples, with the arguments of [`combinations!`]. The pool may also be an array
/// of k radices, by value.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let mut sevens = 0;
/// tuples!(2, [6, 4], |[a, b]| sevens += usize::from(a + 1 + b + 1 == 7));
/// assert_eq!(sevens, 4);
/// ```
#[cfg(feature = "alloc")]
#[macro_export]
macro_rules! tuples {
    ($($argument:expr),* $(,)?) => {
        $crate::__private::tuples!($crate $(, $argument)*)
    };
}
