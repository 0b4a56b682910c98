//! Cuts blocks into boxes and deals them to the ranks.

use super::model::{self, Network, Stage};
use super::pipeline::bundle_counts;
use crate::grid::{Grid, Region, Side};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// No cut leaves a box thinner than this, the depth of a halo.
const THINNEST: usize = 2;
/// In cell updates: a face of a cell, a cell on a cut across each axis, and a cell's two sweeps.
const FACE_COST: f64 = 0.06;
const CUT_COSTS: [f64; 3] = [0.2, 0.09, 0.09];
const SWEEP_COST: f64 = 0.1;
/// The same for a hop of a pipeline and back, and for the messages of a bundle.
const HOP_COST: f64 = 5.0;
const BUNDLE_COST: f64 = 1.5;
/// Partitions are judged for a step of this many variables.
const VARIABLES: usize = 14;
/// One box for every rank is preferred to all that is not faster by this factor.
const MARGIN: f64 = 1.03;
/// The ways to cut a block that are simulated: at most this many, with this many boxes in all.
const SHORTLIST: [usize; 2] = [24, 1 << 15];

thread_local! {
    /// Reading a grid, inspecting it and solving on it all ask for the same partition.
    static LATEST: RefCell<Option<(usize, Partition)>> = const { RefCell::new(None) };
}

/// A box of one block, on one rank.
#[derive(Clone, Debug)]
pub struct Piece {
    pub block: usize,
    pub cells: Region,
    pub rank: usize,
    /// Its place among the boxes of its block.
    place: [usize; 3],
    /// All the cells of its block.
    pub(super) whole: Region,
}

/// Every rank computes the same partition, from the sizes of the blocks alone. A block is cut by
/// whole planes, so an implicit line meets the same neighbours along its whole length.
#[derive(Clone)]
pub struct Partition {
    /// By block, then k, j and i.
    pub pieces: Vec<Piece>,
    /// The number of boxes along each axis of each block.
    pub cuts: Vec<[usize; 3]>,
}

impl Partition {
    /// The fastest partition found. It leaves ranks idle where using them would be slower.
    pub fn new(grid: &Grid, ranks: usize) -> Self {
        let blocks: Vec<Region> = grid.blocks.iter().map(|block| block.cells).collect();
        LATEST.with_borrow_mut(|latest| {
            latest.take_if(|(count, known)| *count != ranks || known.blocks() != blocks);
            latest.get_or_insert_with(|| (ranks, Self::fastest(&blocks, ranks))).1.clone()
        })
    }

    /// A rough cost proposes partitions, and the model of a step chooses among them.
    fn fastest(blocks: &[Region], ranks: usize) -> Self {
        if ranks == 1 {
            return Self::dealt(blocks, vec![[1; 3]; blocks.len()], 1);
        }
        let axes = if blocks.iter().all(|block| block.len(2) == 1) { 2 } else { 3 };
        let step = Stage::typical_step(axes, VARIABLES);
        let time = |partition: &Self| {
            let ranks = partition.busy_ranks();
            model::simulate(partition, &[], &step, ranks, Network::USUAL).seconds
        };
        let total: usize = blocks.iter().map(Region::count).sum();
        let share = |block: Region, boxes: usize| (block.count() * boxes + total / 2) / total;
        let most = if blocks.len() > 1 { 4 } else { 1 };
        let all: Vec<Vec<Way>> = blocks.iter().map(|&cells| ways(cells, most * ranks)).collect();

        let simulated = blocks.iter().zip(&all).map(|(&block, ways)| {
            let near = share(block, ranks) * 4 / 5..=(share(block, ranks) * 6 / 5 + 1).min(ranks);
            let mut shortlist: Vec<Way> =
                ways.iter().filter(|way| near.contains(&way.boxes())).copied().collect();
            shortlist.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            // The cheapest would all have more boxes than their share.
            let (more, fewer): (Vec<_>, Vec<_>) =
                shortlist.into_iter().partition(|way| way.boxes() > share(block, ranks));
            let half = (SHORTLIST[1] / ranks).min(SHORTLIST[0]) / 2;
            let both = more.into_iter().take(half).chain(fewer.into_iter().take(half));
            let timed = [ways[0]].into_iter().chain(both).map(|way @ Way { cuts, .. }| Way {
                cuts,
                cost: 1e9 * time(&Self::dealt(&[block], vec![cuts], way.boxes())),
            });
            frontier(timed.collect())
        });
        let mut candidates = vec![levelled(&simulated.collect::<Vec<_>>(), ranks)];
        let within = |boxes: &dyn Fn(Region) -> usize| {
            let cheapest = |(&block, ways): (&Region, &Vec<Way>)| {
                let fitting = ways.iter().filter(|way| way.boxes() <= boxes(block));
                fitting.min_by(|a, b| a.cost.total_cmp(&b.cost)).map_or([1; 3], |way| way.cuts)
            };
            blocks.iter().zip(&all).map(cheapest).collect()
        };
        candidates.extend((1..=most).map(|each| within(&|block| share(block, each * ranks))));
        candidates.extend((blocks.len() <= most).then(|| within(&|_| ranks)));
        candidates.push(levelled(&all.iter().cloned().map(frontier).collect::<Vec<_>>(), ranks));
        if let [only] = &all[..] {
            let exact = only.iter().filter(|way| way.boxes() == ranks);
            candidates
                .extend(exact.min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|way| vec![way.cuts]));
        }
        candidates.sort();
        candidates.dedup();
        let timed = candidates.into_iter().map(|cuts| {
            let partition = Self::dealt(blocks, cuts, ranks);
            let margin = if partition.pieces.len() == ranks { 1.0 } else { MARGIN };
            (margin * time(&partition), partition)
        });
        timed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a candidate").1
    }

    /// Gives each box, the dearest first, to the least loaded rank.
    fn dealt(blocks: &[Region], cuts: Vec<[usize; 3]>, ranks: usize) -> Self {
        let mut pieces = Vec::new();
        for (number, (&block, &counts)) in blocks.iter().zip(&cuts).enumerate() {
            for place in Region::of_size(counts).indices().map(|at| at.map(|n| n as usize)) {
                let cells = (0..3).fold(block, |box_, a| box_.part(a, place[a], counts[a], 1));
                pieces.push(Piece {
                    block: number,
                    cells,
                    rank: pieces.len(),
                    place,
                    whole: block,
                });
            }
        }
        if pieces.len() > ranks {
            let price = |piece: &Piece| cost(piece.cells.size(), cuts[piece.block]) as u64;
            let mut order: Vec<_> = pieces.iter_mut().map(|piece| (price(piece), piece)).collect();
            order.sort_by_key(|&(price, _)| Reverse(price));
            let mut loads: BinaryHeap<_> = (0..ranks).map(|rank| Reverse((0, rank))).collect();
            for (price, piece) in order {
                let mut least = loads.peek_mut().expect("there is a rank");
                let Reverse((load, rank)) = &mut *least;
                (*load, piece.rank) = (*load + price, *rank);
            }
        }
        Self { pieces, cuts }
    }

    fn blocks(&self) -> Vec<Region> {
        self.pieces.chunk_by(|a, b| a.block == b.block).map(|pieces| pieces[0].whole).collect()
    }

    /// The number of a block's first box.
    pub(super) fn first_of(&self, block: usize) -> usize {
        self.pieces.partition_point(|piece| piece.block < block)
    }

    /// The whole of every block on one rank.
    pub(super) fn undivided(&self) -> Self {
        Self::dealt(&self.blocks(), vec![[1; 3]; self.cuts.len()], 1)
    }

    /// The boxes that hold some of a block's `cells`, in order, each with those cells.
    pub(super) fn holders(
        &self,
        block: usize,
        cells: Region,
    ) -> impl Iterator<Item = (usize, Region)> {
        let first = self.first_of(block);
        let (whole, counts) =
            (self.pieces[first].whole, self.cuts[block].map(|count| count as isize));
        let inside = cells.intersection(&whole).into_iter();
        let places = inside.flat_map(move |Region { start, end }| {
            // The inverse of `Region::part`.
            let place = |axis: usize, at: isize| ((at + 1) * counts[axis] - 1) / whole.end[axis];
            let start = [0, 1, 2].map(|axis| place(axis, start[axis]));
            Region { start, end: [0, 1, 2].map(|axis| place(axis, end[axis] - 1) + 1) }.indices()
        });
        places.filter_map(move |[i, j, k]| {
            let number = first + ((k * counts[1] + j) * counts[0] + i) as usize;
            Some((number, self.pieces[number].cells.intersection(&cells)?))
        })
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

/// The time of one box in cell updates: with the padding of its rows, the faces and halos of its
/// cuts, and the filling of its pipelines.
fn cost(size: [usize; 3], cuts: [usize; 3]) -> f64 {
    let (cells, work) = (size.iter().product::<usize>() as f64, model::padded(size));
    let along = |axis: usize| {
        let bundles: usize = bundle_counts(size, axis, cuts[axis], VARIABLES).iter().product();
        let (mut faces, others) = (size, cuts[axis] - 1);
        faces[axis] += 1;
        FACE_COST * model::padded(faces)
            + CUT_COSTS[axis] * others.min(2) as f64 * cells / size[axis] as f64
            + (SWEEP_COST * work / bundles as f64 + HOP_COST) * others as f64
            + BUNDLE_COST * 0.5 * (others.min(2) * bundles) as f64
    };
    (1.0 - 3.0 * FACE_COST) * work + (0..3).map(along).sum::<f64>()
}

/// A way to cut a block, and the cost of its largest box.
#[derive(Clone, Copy)]
struct Way {
    cuts: [usize; 3],
    cost: f64,
}

impl Way {
    fn boxes(&self) -> usize {
        self.cuts.iter().product()
    }
}

/// The ways to cut a block into at most `most` boxes. The first leaves it whole.
fn ways(cells: Region, most: usize) -> Vec<Way> {
    let counts = |axis: usize| {
        let length = cells.len(axis);
        let thins = |n: &usize| *n == 1 || length.div_ceil(*n) < length.div_ceil(n - 1);
        (1..=(length / THINNEST).clamp(1, most)).filter(thins).collect::<Vec<_>>()
    };
    let ([is, js, ks], mut ways) = ([0, 1, 2].map(counts), Vec::new());
    for (&i, &j) in is.iter().flat_map(|i| js.iter().map(move |j| (i, j))) {
        for cuts in ks.iter().take_while(|&k| i * j * k <= most).map(|&k| [i, j, k]) {
            let size = [0, 1, 2].map(|axis| cells.len(axis).div_ceil(cuts[axis]));
            ways.push(Way { cuts, cost: cost(size, cuts) });
        }
    }
    ways
}

/// Those that are cheaper than all with fewer boxes, in order.
fn frontier(mut ways: Vec<Way>) -> Vec<Way> {
    ways.sort_by(|a, b| a.boxes().cmp(&b.boxes()).then(a.cost.total_cmp(&b.cost)));
    ways.dedup_by(|next, kept| next.cost >= kept.cost);
    ways
}

/// A box for each rank, if there are enough ranks: the block with the dearest boxes is cut further
/// for as long as any can be.
fn levelled(ways: &[Vec<Way>], ranks: usize) -> Vec<[usize; 3]> {
    let (mut chosen, mut boxes) = (vec![0; ways.len()], ways.len());
    let entry = |block: usize, way: usize| (ways[block][way].cost as u64, Reverse(block));
    let mut dearest: BinaryHeap<_> = (0..ways.len()).map(|block| entry(block, 0)).collect();
    while let Some((_, Reverse(block))) = dearest.pop() {
        if let [now, next, ..] = &ways[block][chosen[block]..]
            && boxes + next.boxes() - now.boxes() <= ranks
        {
            (boxes, chosen[block]) = (boxes + next.boxes() - now.boxes(), chosen[block] + 1);
            dearest.push(entry(block, chosen[block]));
        }
    }
    ways.iter().zip(chosen).map(|(ways, way)| ways[way].cuts).collect()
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
    fn the_holders_of_a_box_are_those_that_a_search_finds() {
        let grid = grid(&[[9, 3, 1], [41, 23, 7]]);
        for ranks in [1, 5, 24, 97] {
            let partition = Partition::new(&grid, ranks);
            for start in
                Region::of_size([44, 5, 3]).indices().map(|[i, j, k]| [i - 2, 5 * j, 3 * k])
            {
                let cells = Region { start, end: start.map(|at| at + 6) };
                let of_block = partition.pieces.iter().enumerate().filter(|(_, it)| it.block == 1);
                let found =
                    of_block.filter_map(|(n, it)| Some((n, it.cells.intersection(&cells)?)));
                assert!(partition.holders(1, cells).eq(found));
            }
        }
    }

    #[test]
    fn a_cube_is_cut_along_all_three_axes() {
        let partition = Partition::new(&grid(&[[128; 3]]), 1024);
        assert_eq!(partition.busy_ranks(), 1024);
        assert!(partition.cuts[0].iter().all(|&cuts| cuts > 1), "{:?}", partition.cuts);
    }
}
