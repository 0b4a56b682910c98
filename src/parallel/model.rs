//! The time of a step on a machine that is not at hand.
//!
//! It follows each rank's clock through the stages of a step, with the boxes, halo messages and
//! bundles of lines that a real run would have. Caches, memory bandwidth and noise are left out.

use super::pipeline::{bundles, lanes, lead};
use super::transfer::transfers;
use super::{Partition, Traffic, halo};
use crate::grid::{Link, Region, Side, packs};
use crate::math::LANES;
use std::collections::BTreeMap;

/// Setting up a row costs as much as this many cells.
const ROW: usize = 2;
/// The time to copy a value into or out of a message, in a whole pack and alone.
const COPY: [f64; 2] = [0.4e-9, 1.5e-9];
/// The share of the latency for which a message occupies its sender, and again its receiver.
const OVERHEAD: f64 = 0.25;
/// A recurrence along i takes this much longer, as it transposes its cells.
const TRANSPOSED: f64 = 2.0;

/// What joins the ranks. Each has the whole bandwidth to itself.
#[derive(Clone, Copy)]
pub struct Network {
    /// In seconds.
    pub latency: f64,
    /// In bytes a second.
    pub bandwidth: f64,
}

impl Network {
    /// That of 100 Gbit/s InfiniBand.
    pub const USUAL: Self = Self { latency: 1.5e-6, bandwidth: 12e9 };
}

/// A part of a step. Times are in seconds, for one cell or face.
#[derive(Clone)]
pub enum Stage {
    Cells(f64),
    /// Those across one axis.
    Faces(usize, f64),
    Halo {
        depth: isize,
        variables: usize,
    },
    /// A pipeline, with the times of preparing and of its two sweeps; without the last, it does
    /// not return. Blocks marked `idle` only pass its messages on.
    Lines {
        from: Side,
        width: usize,
        times: [f64; 3],
        idle: Vec<bool>,
    },
    /// Of this many values over all ranks.
    Sum(usize),
}

impl Stage {
    /// An implicit step of a viscous flow, for a grid whose flow is not known.
    pub(super) fn typical_step(axes: usize, variables: usize) -> Vec<Self> {
        let each = 1e-9 * variables as f64;
        let times = [3.0 * each, 2.0 * each, 1.5 * each];
        let lines = |a| Self::Lines { from: Side::low(a), width: variables, times, idle: vec![] };
        let halos = [(2, 2 * variables), (1, variables)];
        let mut step = Vec::from(halos.map(|(depth, variables)| Self::Halo { depth, variables }));
        step.extend((0..axes).map(|axis| Self::Faces(axis, 5.0 * each)));
        step.push(Self::Cells(20.0 * each));
        step.extend((0..axes).map(lines));
        step.extend([Self::Cells(10.0 * each), Self::Sum(variables)]);
        step
    }

    /// The same on a processor that takes `factor` times as long.
    pub fn slow_down(&mut self, factor: f64) {
        match self {
            Self::Cells(time) | Self::Faces(_, time) => *time *= factor,
            Self::Lines { times, .. } => *times = times.map(|time| time * factor),
            Self::Halo { .. } | Self::Sum(_) => {}
        }
    }
}

/// The work of a box, in cells.
pub(super) fn padded([i, j, k]: [usize; 3]) -> f64 {
    ((packs(i) * LANES + ROW) * j * k) as f64
}

/// What a rank spends its time on.
#[derive(Clone, Copy)]
pub enum Use {
    Work,
    /// Sending halos, and waiting for them.
    Halos,
    /// The same in pipelines, which must fill.
    Pipelines,
    /// In sums over the ranks, which wait for the busiest.
    Sums,
}

pub struct Prediction {
    pub seconds: f64,
    /// For each `Use`, the mean over the ranks.
    uses: [f64; 4],
    /// What each rank sends.
    pub traffic: Vec<Traffic>,
}

impl Prediction {
    pub fn share(&self, of: Use) -> f64 {
        self.uses[of as usize] / self.seconds
    }
}

/// The time of a step on one rank.
pub fn alone(partition: &Partition, links: &[Link], step: &[Stage]) -> f64 {
    simulate(&partition.undivided(), links, step, 1, Network::USUAL).seconds
}

pub fn simulate(
    partition: &Partition,
    links: &[Link],
    step: &[Stage],
    ranks: usize,
    network: Network,
) -> Prediction {
    let mut machine =
        Machine { partition, network, ranks: vec![Rank::default(); ranks], uses: [0.0; 4] };
    for stage in step {
        match *stage {
            Stage::Cells(time) => machine.work(|size| time * padded(size)),
            Stage::Faces(axis, time) => machine.work(|mut size| {
                size[axis] += 1;
                time * padded(size)
            }),
            Stage::Halo { depth, variables } => machine.exchange(links, depth, variables),
            Stage::Lines { from, width, times, ref idle } => {
                machine.sweep(from, width, times, idle)
            }
            Stage::Sum(values) => machine.sum(values),
        }
    }
    Prediction {
        seconds: machine.latest(),
        uses: machine.uses.map(|total| total / ranks as f64),
        traffic: machine.ranks.iter().map(|rank| rank.sent).collect(),
    }
}

#[derive(Clone, Default)]
struct Rank {
    clock: f64,
    /// When the last of its messages will have left.
    link_free: f64,
    sent: Traffic,
}

struct Machine<'a> {
    partition: &'a Partition,
    network: Network,
    ranks: Vec<Rank>,
    uses: [f64; 4],
}

impl Machine<'_> {
    fn latest(&self) -> f64 {
        self.ranks.iter().map(|rank| rank.clock).fold(0.0, f64::max)
    }

    fn spend(&mut self, rank: usize, on: Use, seconds: f64) {
        self.ranks[rank].clock += seconds;
        self.uses[on as usize] += seconds;
    }

    /// Returns when the message arrives.
    fn send(&mut self, rank: usize, on: Use, message: Traffic) -> f64 {
        let Network { latency, bandwidth } = self.network;
        let Rank { clock, link_free, sent } = &mut self.ranks[rank];
        let bytes = message.halo_bytes + message.pipeline_bytes;
        *link_free = link_free.max(*clock) + bytes as f64 / bandwidth;
        *sent = sent.combined(message, u64::saturating_add);
        let arrival = *link_free + latency;
        self.spend(rank, on, OVERHEAD * latency);
        arrival
    }

    fn receive(&mut self, rank: usize, on: Use, arrival: f64) {
        let wait = (arrival - self.ranks[rank].clock).max(OVERHEAD * self.network.latency);
        self.spend(rank, on, wait);
    }

    fn work(&mut self, time: impl Fn([usize; 3]) -> f64) {
        for piece in &self.partition.pieces {
            self.spend(piece.rank, Use::Work, time(piece.cells.size()));
        }
    }

    fn exchange(&mut self, links: &[Link], depth: isize, variables: usize) {
        let (partition, mut messages) =
            (self.partition, BTreeMap::<[usize; 2], (usize, f64)>::new());
        for transfer in transfers(partition, &halo::requests(links, partition, depth)) {
            let copying = transfer.cells() as f64 * COPY[usize::from(!transfer.in_packs)];
            let ends = [transfer.giver, transfer.request.piece].map(|n| partition.pieces[n].rank);
            let (values, time) = messages.entry(ends).or_default();
            *values += variables * transfer.cells();
            *time += variables as f64 * copying;
        }
        let (own, others): (Vec<_>, Vec<_>) =
            messages.into_iter().partition(|([from, to], _)| from == to);
        others.iter().for_each(|&([from, _], (_, time))| self.spend(from, Use::Halos, time));
        let arrivals: Vec<f64> = (others.iter())
            .map(|&([from, _], (values, _))| self.send(from, Use::Halos, Traffic::halo(values)))
            .collect();
        own.iter().for_each(|&([rank, _], (_, time))| self.spend(rank, Use::Work, 2.0 * time));
        for (&([_, to], _), arrival) in others.iter().zip(arrivals) {
            self.receive(to, Use::Halos, arrival);
        }
        others.iter().for_each(|&([_, to], (_, time))| self.spend(to, Use::Halos, time));
    }

    /// As `Pipeline::solve` does it. A piece comes after all that it waits for, so one pass serves
    /// for each sweep.
    fn sweep(&mut self, from: Side, width: usize, times: [f64; 3], idle: &[bool]) {
        let (partition, axis) = (self.partition, from.axis);
        let sides = [from, Side { axis, high: !from.high }];
        let mut order: Vec<usize> = (0..partition.pieces.len()).collect();
        if from.high {
            order.reverse();
        }
        // For each sweep and piece, when each bundle's values reach the next piece.
        let mut arrivals = [0, 1].map(|_| vec![Vec::new(); order.len()]);
        let is_last = |number: usize| partition.neighbour(number, sides[1]).is_none();
        let spend = |machine: &mut Self, number: usize, seconds: f64| {
            let piece = &partition.pieces[number];
            if idle.get(piece.block) != Some(&true) {
                machine.spend(piece.rank, Use::Work, seconds);
            }
        };
        let mut pass =
            |machine: &mut Self, leg: usize, number: usize, (place, bundle): (usize, Region)| {
                let (rank, lines) = (partition.pieces[number].rank, lanes(bundle, axis));
                if let Some(before) = partition.neighbour(number, sides[leg]) {
                    machine.receive(rank, Use::Pipelines, arrivals[leg][before][place]);
                }
                let cells =
                    (lines * bundle.len(axis)) as f64 * if axis == 0 { TRANSPOSED } else { 1.0 };
                spend(machine, number, times[1 + leg] * cells);
                if partition.neighbour(number, sides[1 - leg]).is_some() {
                    let message = Traffic::pipeline(width * lines);
                    arrivals[leg][number].push(machine.send(rank, Use::Pipelines, message));
                }
            };
        let returns = times[2] > 0.0;
        for &number in &order {
            let bundles = bundles(partition, number, axis, width);
            let mut unprepared = bundles.iter().map(|bundle| times[0] * padded(bundle.size()));
            spend(self, number, unprepared.by_ref().take(lead(partition, number, from)).sum());
            for bundle in bundles.iter().copied().enumerate() {
                spend(self, number, unprepared.next().unwrap_or(0.0));
                pass(self, 0, number, bundle);
                if returns && is_last(number) {
                    pass(self, 1, number, bundle);
                }
            }
        }
        for &number in order.iter().rev().filter(|&&number| returns && !is_last(number)) {
            for bundle in bundles(partition, number, axis, width).into_iter().enumerate() {
                pass(self, 1, number, bundle);
            }
        }
    }

    /// By recursive doubling.
    fn sum(&mut self, values: usize) {
        let Network { latency, bandwidth } = self.network;
        let rounds = f64::from(self.ranks.len().next_power_of_two().ilog2());
        let end = self.latest() + rounds * (latency + 8.0 * values as f64 / bandwidth);
        for rank in 0..self.ranks.len() {
            self.spend(rank, Use::Sums, end - self.ranks[rank].clock);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Block, Form, Grid};
    use crate::math::Vec3;
    use std::rc::Rc;

    /// `p` ranks take `b + p - 1` turns over `b` bundles.
    #[test]
    fn a_pipeline_on_a_free_network_takes_its_textbook_time() {
        let block = Block { cells: Region::of_size([2, 40, 800]), node: Rc::new(|_| Vec3::ZERO) };
        let grid =
            Grid { form: Form::Spatial, blocks: vec![block], patches: vec![], links: vec![] };
        let partition = Partition::new(&grid, 3);
        assert_eq!(partition.cuts, [[1, 1, 3]]);
        let step =
            [Stage::Lines { from: Side::low(2), width: 8, times: [0.0, 1.0, 0.0], idle: vec![] }];
        let free = Network { latency: 0.0, bandwidth: f64::INFINITY };
        let count = bundles(&partition, 0, 2, 8).len() as f64;
        let expected = alone(&partition, &[], &step) / 3.0 * (count + 2.0) / count;
        let found = simulate(&partition, &[], &step, 3, free).seconds;
        assert!((found / expected - 1.0).abs() < 0.02, "{found} against {expected}");
    }
}
