//! A layered graph with an item on each arc, and its cheapest paths.

use alloc::{vec, vec::Vec};

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub cost: f64,
    pub to: u32,
    pub item: u32,
    /// The number of its relaxed state, times the number of items, plus its item.
    pub cell: usize,
}

/// The arcs of one position.
#[derive(Default)]
pub(super) struct Layer {
    /// Where the arcs of each node end.
    pub ends: Vec<usize>,
    pub arcs: Vec<Arc>,
}

pub(super) struct Paths {
    layers: Vec<Layer>,
    /// For each depth and node, the cost of the cheapest path from there, as last worked out.
    rests: Vec<Vec<f64>>,
    /// Whether each node stands for an arc between relaxed states.
    pub is_refined: bool,
}

impl Layer {
    #[inline]
    fn from(&self, node: usize) -> &[Arc] {
        &self.arcs[node.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[node]]
    }
}

impl Paths {
    /// The first layer has one node, and the last one leads to one.
    pub fn new(layers: Vec<Layer>) -> Self {
        Self { rests: vec![vec![0.0]; layers.len() + 1], layers, is_refined: false }
    }

    pub fn arcs(&self) -> usize {
        self.layers.iter().map(|layer| layer.arcs.len()).sum()
    }

    /// The cost of the cheapest path, if each item also pays a penalty at each position. `visit` gets its positions and items.
    pub fn cheapest(&mut self, penalties: &[Vec<f64>], visit: &mut dyn FnMut(usize, usize)) -> f64 {
        for (position, (layer, penalties)) in self.layers.iter().zip(penalties).enumerate().rev() {
            let [own, later] =
                self.rests.get_disjoint_mut([position, position + 1]).expect("they differ");
            let through =
                |arc: &Arc| arc.cost + penalties[arc.item as usize] + later[arc.to as usize];
            let least = |node: usize| {
                layer
                    .from(node)
                    .iter()
                    .map(through)
                    .fold(f64::INFINITY, |all, it| if it < all { it } else { all })
            };
            own.clear();
            own.extend((0..layer.ends.len()).map(least));
        }
        let (total, mut node) = (self.rests[0].first().copied().unwrap_or(f64::INFINITY), 0);
        for (position, layer) in self.layers.iter().enumerate().filter(|_| total.is_finite()) {
            let through = |arc: &Arc| {
                arc.cost
                    + penalties[position][arc.item as usize]
                    + self.rests[position + 1][arc.to as usize]
            };
            let Some(arc) =
                layer.from(node).iter().find(|arc| through(arc) == self.rests[position][node])
            else {
                break;
            };
            visit(position, arc.item as usize);
            node = arc.to as usize;
        }
        total
    }

    /// Drops the arcs and the nodes that are only on paths which cost more than some amount.
    pub fn drop_beyond(&mut self, penalties: &[Vec<f64>], greatest: f64) {
        self.cheapest(penalties, &mut |_, _| ());
        // The nodes that are left, each with the cost of the cheapest path to it.
        let mut reached = vec![(0, 0.0); self.rests[0].len()];
        for (position, layer) in self.layers.iter_mut().enumerate() {
            let (later, mut kept, mut next) =
                (&self.rests[position + 1], Layer::default(), Vec::new());
            let mut numbers = vec![u32::MAX; later.len()];
            for (node, so_far) in reached {
                for &arc in layer.from(node) {
                    let (to, cost) = (
                        arc.to as usize,
                        so_far + arc.cost + penalties[position][arc.item as usize],
                    );
                    if cost + later[to] <= greatest && later[to].is_finite() {
                        if numbers[to] == u32::MAX {
                            numbers[to] = next.len() as u32;
                            next.push((to, cost));
                        }
                        let least = &mut next[numbers[to] as usize].1;
                        *least = cost.min(*least);
                        kept.arcs.push(Arc { to: numbers[to], ..arc });
                    }
                }
                kept.ends.push(kept.arcs.len());
            }
            (*layer, reached) = (kept, next);
        }
    }

    /// The number of pairs of arcs that follow each other, unless its nodes are arcs already.
    pub fn pairs(&self) -> Option<usize> {
        let of_layers = |two: &[Layer]| {
            two[0].arcs.iter().map(|arc| two[1].from(arc.to as usize).len()).sum::<usize>()
        };
        (!self.is_refined).then(|| self.layers.windows(2).map(of_layers).sum())
    }

    /// The graph with a node for each arc, in which one arc follows another only if a test allows that. The test
    /// gets the position of the first, and the cells of both.
    pub fn of_pairs(&self, may_follow: &dyn Fn(usize, [usize; 2]) -> bool) -> Self {
        let mut layers = Vec::new();
        for (position, layer) in self.layers.iter().enumerate() {
            let (is_last, mut own) = (position + 1 == self.layers.len(), Layer::default());
            let mut add_node = |node: usize, is_allowed: &dyn Fn(usize) -> bool| {
                let arcs = (layer.ends[node] - layer.from(node).len()..).zip(layer.from(node));
                own.arcs.extend(
                    arcs.filter(|it| is_allowed(it.1.cell))
                        .map(|(at, &arc)| Arc { to: if is_last { 0 } else { at as u32 }, ..arc }),
                );
                own.ends.push(own.arcs.len());
            };
            match position.checked_sub(1) {
                None => (0..layer.ends.len()).for_each(|root| add_node(root, &|_| true)),
                Some(before) => {
                    for first in &self.layers[before].arcs {
                        add_node(first.to as usize, &|cell| may_follow(before, [first.cell, cell]));
                    }
                }
            }
            layers.push(own);
        }
        Self { is_refined: true, ..Self::new(layers) }
    }

    /// The cell of each arc of a position, with the cheapest path after it, as last worked out.
    pub fn rests(&self, position: usize) -> impl Iterator<Item = (usize, f64)> {
        self.layers[position]
            .arcs
            .iter()
            .map(move |arc| (arc.cell, self.rests[position + 1][arc.to as usize]))
    }
}
