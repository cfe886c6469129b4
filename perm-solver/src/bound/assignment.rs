//! The rest of a permutation gives each later position one unused item, and so costs at least the cheapest assignment.
//!
//! What an item costs at a position is known for the tables that pair it with the prefix. Tables of two later positions
//! are multiples of one symmetric table, as distances times flows are, or else count with their least cells. The least
//! that the multiples add for one item pairs the least factors with its greatest cells. This is the bound of Gilmore and Lawler.

use alloc::{boxed::Box, vec, vec::Vec};

use super::sum::{Cut, SLACK};
use super::{Bound, Context};
use crate::model::place::has_used;
use crate::model::{Batch, Field, Word, to_float};

/// The tables of pairs may take so many cells.
const MOST_CELLS: usize = 1 << 22;

/// What is known before one position.
struct Rest {
    cut: Cut,
    /// For each later position and item, the least of all that needs neither the prefix nor the other unused items.
    costs: Vec<f64>,
    /// The word that has an earlier item, a later position, and the number of their table.
    pairs: Vec<(usize, usize, usize)>,
    /// For each position from here on, half of its factor with each other such position, in ascending order.
    factors: Vec<f64>,
}

struct Assignment {
    items: usize,
    tables: Vec<Vec<f64>>,
    /// For each item, the others with their cells in the symmetric table, the greatest first.
    neighbours: Vec<Vec<(f64, usize)>>,
    rests: Vec<Option<Rest>>,
    slack: f64,
}

pub(super) fn new(Context { model, costs, sum }: &Context<'_>) -> Option<Box<dyn Bound>> {
    let (formula, items) = (&model.formula, model.space.items);
    let pair_of = |id: usize| <[usize; 2]>::try_from(formula.nodes[id].axes.positions()).ok();
    let count = sum.terms.iter().flatten().filter(|it| pair_of(it.0).is_some()).count();
    (model.space.uses_all_items()
        && (count + items) * items * items <= MOST_CELLS
        && sum.magnitude.is_finite())
    .then_some(())?;
    let (mut tables, mut pairs, mut single) = (Vec::new(), Vec::new(), vec![0.0; items * items]);
    for (position, terms) in sum.terms.iter().enumerate() {
        for &term @ (id, factor) in terms {
            let node = &formula.nodes[id];
            pairs.extend(pair_of(id));
            match pair_of(id) {
                Some(_) => tables.push(
                    formula
                        .words_of(node)
                        .iter()
                        .map(|&it| factor * to_float(node.kind, it))
                        .collect::<Vec<f64>>(),
                ),
                None => costs.add_least(formula, &[term], &mut single[position * items..][..items]),
            }
        }
    }
    // An item that no row has at a position needs only to cost enough.
    single.iter_mut().for_each(|cost| *cost = cost.min(4.0 * sum.magnitude));
    let cells = || (0..items * items).filter(|at| at / items != at % items);
    let symmetric = |at: usize| {
        tables
            .first()
            .map_or(0.0, |first: &Vec<f64>| first[at] + first[at % items * items + at / items])
    };
    let norm: f64 = cells().map(|at| symmetric(at) * symmetric(at)).sum();
    let factor_of = |table: &Vec<f64>| {
        if norm > 0.0 {
            cells().map(|at| table[at] * symmetric(at)).sum::<f64>() / norm
        } else {
            0.0
        }
    };
    let (mut all_factors, mut rests) = (vec![0.0; items * items], Vec::new());
    for position in (0..items).rev() {
        for (table, &[_, later]) in tables.iter().zip(&pairs).filter(|it| it.1[0] == position) {
            let factor = factor_of(table);
            [position * items + later, later * items + position]
                .into_iter()
                .for_each(|at| all_factors[at] += factor / 2.0);
            for item in 0..items {
                let others =
                    (0..items).filter(|&other| other != item).map(|other| other * items + item);
                single[later * items + item] += others
                    .fold(f64::INFINITY, |least, at| least.min(table[at] - factor * symmetric(at)));
            }
        }
        let mut factors = Vec::new();
        for own in position..items {
            let start = factors.len();
            factors.extend(
                (position..items)
                    .filter(|&other| other != own)
                    .map(|other| all_factors[own * items + other]),
            );
            factors[start..].sort_unstable_by(f64::total_cmp);
        }
        let crossing =
            pairs.iter().enumerate().filter(|(_, pair)| pair[0] < position && pair[1] >= position);
        let held = |(number, pair): (usize, &[usize; 2])| {
            Some((
                model.layouts[position].word_of(Field::Item(pair[0]))?,
                pair[1] - position,
                number,
            ))
        };
        let known = sum.cuts[position].clone().zip(crossing.map(held).collect::<Option<_>>());
        rests.push(known.map(|(_, pairs)| (single[position * items..].to_vec(), pairs, factors)));
    }
    rests.reverse();
    // The bound is worked out for the old state, whose parts are the first columns of its stage.
    let rest = |(position, own): (usize, Option<_>)| {
        let (costs, pairs, factors) = own?;
        Some(Rest {
            cut: Cut::before(model, position, &sum.parts[position])?,
            costs,
            pairs,
            factors,
        })
    };
    let neighbours = |item: usize| {
        let mut own: Vec<_> = (0..items)
            .filter(|&it| it != item)
            .map(|other| (symmetric(item * items + other), other))
            .collect();
        own.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        own
    };
    let (neighbours, rests) =
        ((0..items).map(neighbours).collect(), rests.into_iter().enumerate().map(rest).collect());
    Some(Box::new(Assignment {
        items,
        tables,
        neighbours,
        rests,
        slack: 16.0 * SLACK * sum.magnitude * items as f64,
    }))
}

/// The room that one assignment is solved in. Its rows are positions, and its columns items.
#[derive(Default)]
struct Matrix {
    unused: Vec<usize>,
    costs: Vec<f64>,
    row_prices: Vec<f64>,
    column_prices: Vec<f64>,
    /// For each column, the row that has it.
    owners: Vec<usize>,
    /// The columns that the search for a path has not reached come first, each with its distance and the column before it.
    paths: Vec<(usize, f64, usize)>,
    cells: Vec<f64>,
}

const NONE: usize = usize::MAX;

#[inline]
fn refill<T>(list: &mut Vec<T>, values: impl Iterator<Item = T>) {
    list.clear();
    list.extend(values);
}

impl Matrix {
    /// The least total, by shortest augmenting paths, or a lower bound that is above `enough`. In both cases no cost
    /// is left below the prices of its row and its column.
    fn solve(&mut self, enough: f64) -> f64 {
        let Self { unused, costs, row_prices, column_prices, owners, paths, .. } = self;
        let len = unused.len();
        let least = |cells: &mut dyn Iterator<Item = f64>| cells.fold(f64::INFINITY, f64::min);
        refill(
            column_prices,
            (0..len).map(|column| least(&mut costs[column..].iter().step_by(len).copied())),
        );
        refill(
            row_prices,
            costs
                .chunks(len)
                .map(|row| least(&mut row.iter().zip(&*column_prices).map(|(a, b)| a - b))),
        );
        refill(owners, (0..len).map(|_| NONE));
        let mut total: f64 = row_prices.iter().chain(&*column_prices).sum();
        for start in 0..len {
            if total > enough {
                break;
            }
            refill(paths, (0..len).map(|column| (column, f64::INFINITY, NONE)));
            let (mut open, mut row, mut column, mut distance) = (len, start, NONE, 0.0);
            while row != NONE {
                let (own, base, mut nearest) =
                    (&costs[row * len..][..len], distance - row_prices[row], (f64::INFINITY, 0));
                for (at, path) in paths[..open].iter_mut().enumerate() {
                    let length = base + own[path.0] - column_prices[path.0];
                    *path = if length < path.1 { (path.0, length, column) } else { *path };
                    nearest = if path.1 < nearest.0 { (path.1, at) } else { nearest };
                }
                open -= 1;
                paths.swap(nearest.1, open);
                (column, distance) = (paths[open].0, paths[open].1);
                row = owners[column];
            }
            for &(reached, length, _) in &paths[open + 1..] {
                column_prices[reached] -= distance - length;
                row_prices[owners[reached]] += distance - length;
            }
            row_prices[start] += distance;
            total += distance;
            // Each column of the path was reached before the one that follows it.
            for &(reached, _, before) in &paths[open..] {
                if reached == column {
                    owners[column] = if before == NONE { start } else { owners[before] };
                    column = before;
                }
            }
        }
        total
    }
}

impl Assignment {
    fn fill(&self, rest: &Rest, state: &[Word], matrix: &mut Matrix) {
        let Matrix { unused, costs, cells, .. } = matrix;
        refill(unused, (0..self.items).filter(|&item| !has_used(state, item)));
        let len = unused.len();
        refill(
            costs,
            rest.costs.chunks(self.items).flat_map(|row| unused.iter().map(|&item| row[item])),
        );
        for &(word, row, number) in &rest.pairs {
            let own = &self.tables[number][state[word] as usize * self.items..][..self.items];
            costs[row * len..]
                .iter_mut()
                .zip(&*unused)
                .for_each(|(cost, &item)| *cost += own[item]);
        }
        for (column, &item) in unused.iter().enumerate().filter(|_| !self.tables.is_empty()) {
            refill(
                cells,
                self.neighbours[item].iter().filter(|it| !has_used(state, it.1)).map(|it| it.0),
            );
            for (row, factors) in rest.factors.chunks(len - 1).enumerate() {
                costs[row * len + column] +=
                    factors.iter().zip(&*cells).map(|(a, b)| a * b).sum::<f64>();
            }
        }
    }
}

impl Bound for Assignment {
    fn name(&self) -> &'static str {
        "assignment"
    }

    fn applies_at(&self, position: usize) -> bool {
        self.rests[position].is_some()
    }

    fn nanoseconds(&self, position: usize) -> f64 {
        20.0 + 2.0 * (self.items - position).pow(2) as f64
    }

    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]) {
        let Some(rest) = &self.rests[batch.position] else { return };
        let mut matrix = Matrix::default();
        for siblings in
            survivors.chunk_by(|&a, &b| batch.parents[a as usize] == batch.parents[b as usize])
        {
            let so_far = rest.cut.value(batch, siblings[0] as usize) - self.slack;
            self.fill(rest, batch.old_state(siblings[0] as usize), &mut matrix);
            let bound = so_far + matrix.solve(batch.greatest - so_far);
            for at in siblings.iter().map(|&at| at as usize) {
                let column = matrix.unused.partition_point(|&item| item < batch.item(at));
                let on_top =
                    matrix.costs[column] - matrix.row_prices[0] - matrix.column_prices[column];
                bounds[at] = bounds[at].max(bound + on_top);
            }
        }
    }
}
