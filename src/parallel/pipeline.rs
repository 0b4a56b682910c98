//! Runs a forward and a backward recurrence along whole grid lines, across ranks.
//!
//! The lines of a piece are taken in bundles. A rank passes a bundle's running values on and
//! starts the next, so the ranks along a line overlap. While the pipeline fills, a rank prepares the
//! bundles to come. The arithmetic is that of one rank.

use super::{Comm, Partition, Phase, Traffic};
use crate::grid::{Region, Side, across, packs};
use crate::math::LANES;
use mpi::traits::*;

/// A bundle has about this many cells over the values that a line carries, so that both sweeps of a
/// whole line find them in cache.
const CACHED: usize = 10_240;
/// The messages of a bundle cost as much as sweeping this many cells times values carried.
const MESSAGE_COST: usize = 540;

/// The bundles to prepare ahead for each piece that comes before.
const LEAD: usize = 2;

/// The two sweeps over a bundle of a local piece. `carry` holds what enters the bundle, zero at the
/// end of a block, and takes what leaves it: `width` values for each line, in whole packs.
pub trait LineSolver {
    /// What `forward` needs that does not depend on the carry. It may run several bundles ahead.
    fn prepare(&mut self, _piece: usize, _bundle: Region) {}
    fn forward(&mut self, piece: usize, bundle: Region, carry: &mut [f64]);
    fn backward(&mut self, piece: usize, bundle: Region, carry: &mut [f64]);
    /// Whether there is a backward sweep.
    fn returns(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
struct Neighbour {
    rank: i32,
    /// Messages are tagged by the piece that sends them and by their direction.
    tag: i32,
}

/// One piece's part in one of the two sweeps.
struct Leg {
    from: Option<Neighbour>,
    to: Option<Neighbour>,
    carries: Vec<Vec<f64>>,
}

struct Stage {
    /// Among this rank's pieces.
    piece: usize,
    bundles: Vec<Region>,
    lead: usize,
    legs: [Leg; 2],
}

pub struct Pipeline {
    stages: Vec<Stage>,
}

impl Pipeline {
    /// The forward sweep starts from the side `from` of each block.
    pub fn new(partition: &Partition, rank: usize, from: Side, width: usize) -> Self {
        let axis = from.axis;
        let stage = |(piece, (number, _)): (usize, (usize, _))| {
            let bundles = bundles(partition, number, axis, width);
            let leg = |high: bool| {
                let neighbour = |high| partition.neighbour(number, Side { axis, high });
                let link = |other: usize, sender: usize| Neighbour {
                    rank: partition.pieces[other].rank as i32,
                    tag: (1 + 2 * sender + usize::from(high)) as i32,
                };
                let carry = |bundle: &Region| vec![0.0; width * lanes(*bundle, axis)];
                Leg {
                    from: neighbour(!high).map(|other| link(other, other)),
                    to: neighbour(high).map(|other| link(other, number)),
                    carries: bundles.iter().map(carry).collect(),
                }
            };
            let lead = lead(partition, number, from);
            Stage { piece, lead, legs: [leg(!from.high), leg(from.high)], bundles }
        };
        let mut stages: Vec<Stage> = partition.of_rank(rank).enumerate().map(stage).collect();
        if from.high {
            stages.reverse();
        }
        Self { stages }
    }

    /// No deadlock is possible: sends do not block, and every rank takes its pieces in the order of
    /// the sweep.
    pub fn solve(&mut self, comm: &Comm, solver: &mut impl LineSolver) {
        let world = comm.world();
        let process = |other: Option<Neighbour>| {
            other
                .zip(world.as_ref())
                .map(|(other, world)| (world.process_at_rank(other.rank), other.tag))
        };
        mpi::request::scope(|scope| {
            let mut pending = Vec::new();
            let receive = |from, carry: &mut [f64]| match process(from) {
                Some((process, tag)) => {
                    comm.waiting(Phase::PipelineWait, || process.receive_into_with_tag(carry, tag));
                }
                None => carry.fill(0.0),
            };
            let mut send = |to, carry| {
                if let Some((process, tag)) = process(to) {
                    comm.count(Traffic::pipeline(<[f64]>::len(carry)));
                    pending.push(process.immediate_send_with_tag::<_, [f64]>(scope, carry, tag));
                }
            };
            let mut returning = Vec::new();
            for (turn, Stage { piece, bundles, lead, legs: [out, back] }) in
                self.stages.iter_mut().enumerate()
            {
                let (piece, mut unprepared) = (*piece, bundles.iter());
                unprepared.by_ref().take(*lead).for_each(|&ahead| solver.prepare(piece, ahead));
                for ((&bundle, carry), back_carry) in
                    bundles.iter().zip(&mut out.carries).zip(&mut back.carries)
                {
                    if let Some(&ahead) = unprepared.next() {
                        solver.prepare(piece, ahead);
                    }
                    receive(out.from, carry);
                    solver.forward(piece, bundle, carry);
                    send(out.to, carry);
                    if !solver.returns() {
                        continue;
                    }
                    if out.to.is_some() {
                        returning.push((turn, piece, bundle, back.from, back.to, back_carry));
                    } else {
                        back_carry.fill(0.0);
                        solver.backward(piece, bundle, back_carry);
                        send(back.to, back_carry);
                    }
                }
            }
            returning.sort_by_key(|&(turn, ..)| std::cmp::Reverse(turn));
            for (_, piece, bundle, from, to, carry) in returning {
                receive(from, carry);
                solver.backward(piece, bundle, carry);
                send(to, carry);
            }
            comm.waiting(Phase::PipelineWait, || {
                pending.into_iter().for_each(|message| message.wait_without_status())
            });
        });
    }
}

/// How many bundles a piece prepares ahead: about as many as it has time for before the first arrives.
pub(super) fn lead(partition: &Partition, number: usize, from: Side) -> usize {
    let before = |&piece: &usize| partition.neighbour(piece, from);
    LEAD * (std::iter::successors(Some(number), before).count() - 1)
}

/// The lines of a bundle along `axis`, in whole packs.
pub(super) fn lanes(bundle: Region, axis: usize) -> usize {
    let [inner, outer] = across(axis);
    packs(bundle.len(inner)) * LANES * bundle.len(outer)
}

/// Into how many parts a box of this `size` is cut, along the faster and the slower axis across
/// lines that carry `width` values through `ranks` boxes.
pub(super) fn bundle_counts(
    size: [usize; 3],
    axis: usize,
    ranks: usize,
    width: usize,
) -> [usize; 2] {
    let (cells, [inner, outer]) = (size.iter().product::<usize>(), across(axis));
    // More bundles fill the pipeline sooner, and need more messages. This count balances the two.
    let to_overlap = ((ranks - 1) * cells * width / MESSAGE_COST).isqrt();
    let wanted = (cells * width / CACHED).max(to_overlap).max(1);
    let (outer_parts, packs) = (wanted.min(size[outer]), packs(size[inner]));
    // The largest bundle sets the pace, so parts that would not make it smaller are left out.
    let inner_parts = ((wanted + outer_parts / 2) / outer_parts).min(packs);
    let fewest = |parts: usize, of: usize| of.div_ceil(of.div_ceil(parts));
    [fewest(inner_parts, packs), fewest(outer_parts, size[outer])]
}

/// The bundles of a piece. All pieces along a line cut theirs alike.
pub(super) fn bundles(
    partition: &Partition,
    number: usize,
    axis: usize,
    width: usize,
) -> Vec<Region> {
    let (piece, [inner, outer]) = (&partition.pieces[number], across(axis));
    let (ranks, mut size) = (partition.cuts[piece.block][axis], piece.cells.size());
    size[axis] = piece.whole.len(axis).div_ceil(ranks);
    let [inner_parts, outer_parts] = bundle_counts(size, axis, ranks, width);
    let slabs = (0..outer_parts).map(|part| piece.cells.part(outer, part, outer_parts, 1));
    slabs
        .flat_map(|slab| (0..inner_parts).map(move |n| slab.part(inner, n, inner_parts, LANES)))
        .collect()
}
