//! Cuts blocks into boxes and deals them to the ranks.

use crate::grid::{Grid, Region, Side, packs};
use crate::math::LANES;

/// No cut leaves a box thinner than this, the depth of a halo.
const THINNEST: usize = 2;
/// The cost of a cell on a cut, in cell updates: it is sent, and its face is computed twice.
const CUT_COST: f64 = 0.6;

/// A box of one block, on one rank.
#[derive(Clone, Debug)]
pub struct Piece {
    pub block: usize,
    pub cells: Region,
    pub rank: usize,
    /// Its place among the boxes of its block.
    place: [usize; 3],
}

/// Every rank computes the same partition. A block is cut by whole planes, so an implicit line
/// meets the same neighbours along its whole length.
pub struct Partition {
    /// By block, then k, j and i.
    pub pieces: Vec<Piece>,
    /// The number of boxes along each axis of each block.
    pub cuts: Vec<[usize; 3]>,
}

impl Partition {
    /// The cheapest partition found. It leaves ranks idle where using them would be slower.
    pub fn new(grid: &Grid, ranks: usize) -> Self {
        let total = grid.cell_count() as f64;
        let most = if ranks > 1 && grid.blocks.len() > 1 { 4 } else { 1 };
        let candidates = (1..=most).map(|pieces_per_rank| {
            let cuts = grid.blocks.iter().map(|block| {
                let share = block.cells.count() as f64 / total * (pieces_per_rank * ranks) as f64;
                best_cuts(block.cells, (share.round() as usize).max(1))
            });
            Self::dealt(grid, cuts.collect(), ranks)
        });
        candidates.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a candidate").0
    }

    /// Gives each box, the dearest first, to the least loaded rank. Returns the largest load too.
    fn dealt(grid: &Grid, cuts: Vec<[usize; 3]>, ranks: usize) -> (Self, f64) {
        let mut pieces = Vec::new();
        for (number, (block, &counts)) in grid.blocks.iter().zip(&cuts).enumerate() {
            for place in Region::of_size(counts).indices().map(|at| at.map(|n| n as usize)) {
                let cells =
                    (0..3).fold(block.cells, |box_, a| box_.part(a, place[a], counts[a], 1));
                pieces.push(Piece { block: number, cells, rank: pieces.len(), place });
            }
        }
        let costs: Vec<f64> = pieces.iter().map(|p| cost(p.cells.size(), cuts[p.block])).collect();
        let mut loads = costs.clone();
        if pieces.len() > ranks {
            let mut order: Vec<usize> = (0..pieces.len()).collect();
            order.sort_by(|&a, &b| costs[b].total_cmp(&costs[a]));
            loads = vec![0f64; ranks];
            for piece in order {
                let rank = (0..ranks).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
                pieces[piece].rank = rank;
                loads[rank] += costs[piece];
            }
        }
        (Self { pieces, cuts }, loads.into_iter().fold(0.0, f64::max))
    }

    /// The boxes of `rank`, with their numbers, in order.
    pub fn of_rank(&self, rank: usize) -> impl Iterator<Item = (usize, &Piece)> {
        self.pieces.iter().enumerate().filter(move |(_, piece)| piece.rank == rank)
    }

    pub fn busy_ranks(&self) -> usize {
        self.pieces.iter().map(|piece| piece.rank + 1).max().unwrap_or(0)
    }

    /// The number of the next box of the same block.
    pub(super) fn neighbour(&self, number: usize, side: Side) -> Option<usize> {
        let piece = &self.pieces[number];
        let counts = self.cuts[piece.block];
        let step: usize = counts[..side.axis].iter().product();
        match side.high {
            true => (piece.place[side.axis] + 1 < counts[side.axis]).then(|| number + step),
            false => (piece.place[side.axis] > 0).then(|| number - step),
        }
    }
}

/// The work of one box in cell updates, with the padding of its rows and its cuts.
fn cost(size: [usize; 3], cuts: [usize; 3]) -> f64 {
    let cells = size.iter().product::<usize>() as f64;
    let on_cuts: f64 = (0..3).map(|a| (cuts[a] - 1).min(2) as f64 * cells / size[a] as f64).sum();
    ((packs(size[0]) * LANES + 2) * size[1] * size[2]) as f64 + CUT_COST * on_cuts
}

/// The cheapest way to cut a block into at most `most` boxes.
fn best_cuts(cells: Region, most: usize) -> [usize; 3] {
    let limit = |axis: usize| (cells.len(axis) / THINNEST).max(1);
    let mut best = ([1; 3], f64::INFINITY);
    for i in 1..=limit(0).min(most) {
        for j in 1..=limit(1).min(most / i) {
            let cuts = [i, j, limit(2).min(most / (i * j))];
            let price = cost([0, 1, 2].map(|a| cells.len(a).div_ceil(cuts[a])), cuts);
            if price < best.1 {
                best = (cuts, price);
            }
        }
    }
    best.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Block, Form};
    use crate::math::Vec3;
    use std::rc::Rc;

    fn grid(sizes: &[[usize; 3]]) -> Grid {
        let block = |&size| Block { cells: Region::of_size(size), node: Rc::new(|_| Vec3::ZERO) };
        let blocks = sizes.iter().map(block).collect();
        Grid { form: Form::Spatial, blocks, patches: vec![], links: vec![] }
    }

    #[test]
    fn boxes_tile_the_blocks_on_any_rank_count() {
        for grid in [grid(&[[59, 50, 7]]), grid(&[[9, 3, 1], [40, 21, 5], [1, 1, 1]])] {
            for ranks in (1..70).chain([127, 1024]) {
                let pieces = Partition::new(&grid, ranks).pieces;
                assert_eq!(
                    pieces.iter().map(|p| p.cells.count()).sum::<usize>(),
                    grid.cell_count()
                );
                for (n, a) in pieces.iter().enumerate() {
                    let apart =
                        |b: &Piece| a.block != b.block || a.cells.intersection(&b.cells).is_none();
                    assert!(a.rank < ranks && pieces[..n].iter().all(apart));
                }
            }
        }
    }

    #[test]
    fn a_cube_is_cut_along_all_three_axes() {
        let partition = Partition::new(&grid(&[[128; 3]]), 64);
        assert_eq!(partition.busy_ranks(), 64);
        assert!(partition.cuts[0].iter().all(|&cuts| cuts > 1), "{:?}", partition.cuts);
    }
}
