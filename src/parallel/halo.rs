//! Fills ghost cells across cuts, block interfaces, periodic faces and axes.
//!
//! Only the ghosts that face a side are filled, never those at an edge or a corner: they have no
//! one meaning where blocks meet, and no kernel reads them.

use super::transfer::{Plan, Request, transfers};
use super::{Comm, Partition};
use crate::grid::{Contents, Field, Grid, IndexMap, Link, Motion, Side, shifted};

pub struct Halo(Plan);

impl Halo {
    /// The exchange of `depth` layers.
    pub fn new(grid: &Grid, partition: &Partition, rank: usize, depth: isize) -> Self {
        let requests = requests(&grid.links, partition, depth);
        Self(Plan::new([partition; 2], rank, 0, transfers(partition, &requests)))
    }

    /// Fills the ghosts of `field` in this rank's pieces. `meanwhile` runs while messages travel.
    pub fn exchange<P>(
        &mut self,
        comm: &Comm,
        pieces: &mut [P],
        field: fn(&mut P) -> &mut Field,
        contents: Contents,
        meanwhile: impl FnOnce(&mut [P]),
    ) {
        self.0.run(comm, pieces, field, contents, meanwhile);
    }
}

/// What every piece needs of `depth` layers.
pub(super) fn requests(links: &[Link], partition: &Partition, depth: isize) -> Vec<Request> {
    let (mut requests, mut of_block) = (Vec::new(), vec![Vec::new(); partition.cuts.len()]);
    links.iter().for_each(|link| of_block[link.block].push(link));
    for (number, piece) in partition.pieces.iter().enumerate() {
        let row_start = piece.cells.start[0];
        let cuts = Side::all(3).filter(|&side| partition.neighbour(number, side).is_some());
        requests.extend(cuts.map(|side| Request {
            piece: number,
            row_start,
            cells: piece.cells.beyond(side, 1, depth),
            donor: piece.block,
            map: IndexMap::IDENTITY,
            motion: Motion::NONE,
        }));
        for link in &of_block[piece.block] {
            let Some(touching) = link.cells.intersection(&piece.cells) else { continue };
            let donor_axis = link.map.axis[link.side.axis];
            let available =
                depth.min(partition.pieces[partition.first_of(link.donor)].whole.end[donor_axis]);
            let cells = touching.beyond(link.side, 1, available);
            let (donor, map, motion) = (link.donor, link.map, link.motion);
            requests.push(Request { piece: number, row_start, cells, donor, map, motion });
            // A donor that is thinner than the halo repeats its last layer.
            for layer in available + 1..=depth {
                let back = (available - layer) * link.side.outward() * map.sign[link.side.axis];
                let map = IndexMap { offset: shifted(map.offset, donor_axis, back), ..map };
                let cells = touching.beyond(link.side, layer, layer);
                requests.push(Request { piece: number, row_start, cells, donor, map, motion });
            }
        }
    }
    requests
}
