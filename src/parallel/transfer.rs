//! Copies boxes of cells between pieces, with one message for each pair of ranks.

use super::{Comm, Partition, Phase, Traffic};
use crate::grid::{Contents, Field, IndexMap, Motion, Region, packs, shifted};
use crate::math::{LANES, Lane, Lanes, Pack, first_lanes, vectorised};
use fearless_simd::Simd;
use mpi::traits::*;
use std::collections::BTreeMap;

/// Cells that are copied one by one are asked for this far ahead: each variable has its own cache line.
const ROWS_AHEAD: isize = 6;

/// Cells that a piece wants, and the block that has them.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub piece: usize,
    /// The i at which the rows of its field begin.
    pub row_start: isize,
    pub cells: Region,
    pub donor: usize,
    pub map: IndexMap,
    pub motion: Motion,
}

/// The part of a request that one piece meets.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub giver: usize,
    pub request: Request,
    /// Whether its rows begin with a pack in both fields, and so travel in whole packs.
    pub in_packs: bool,
}

/// The transfers that meet `requests`, in an order that all ranks share.
pub(super) fn transfers(
    partition: &Partition,
    requests: &[Request],
) -> impl Iterator<Item = Transfer> {
    requests.iter().flat_map(move |request| {
        let holders = partition.holders(request.donor, request.map.image(&request.cells));
        holders.map(move |(giver, held)| Transfer::new(partition, request, giver, held))
    })
}

#[derive(Default)]
struct Peer {
    /// Each with the place of its piece among this rank's.
    sends: Vec<(usize, Transfer)>,
    receives: Vec<(usize, Transfer)>,
    outbox: Vec<f64>,
    inbox: Vec<f64>,
}

/// This rank's share of some transfers, whose order all ranks share.
pub(super) struct Plan {
    peers: BTreeMap<usize, Peer>,
    own: Peer,
}

impl Plan {
    /// This rank's pieces of `takers` are those that `run` is given from `first_taker` on.
    pub fn new(
        [givers, takers]: [&Partition; 2],
        rank: usize,
        first_taker: usize,
        transfers: impl Iterator<Item = Transfer>,
    ) -> Self {
        let [giving, taking] =
            [givers, takers].map(|all| Vec::from_iter(all.of_rank(rank).map(|(number, _)| number)));
        let mut peers = BTreeMap::<usize, Peer>::new();
        for transfer in transfers {
            let [giver, taker] = [transfer.giver, transfer.request.piece];
            if let Ok(local) = taking.binary_search(&taker) {
                let peer = peers.entry(givers.pieces[giver].rank).or_default();
                peer.receives.push((first_taker + local, transfer));
            }
            if let Ok(local) = giving.binary_search(&giver) {
                peers.entry(takers.pieces[taker].rank).or_default().sends.push((local, transfer));
            }
        }
        Self { own: peers.remove(&rank).unwrap_or_default(), peers }
    }

    /// Copies between the `field`s of the pieces. `meanwhile` runs while the messages
    /// travel.
    pub fn run<P>(
        &mut self,
        comm: &Comm,
        pieces: &mut [P],
        field: fn(&mut P) -> &mut Field,
        contents: Contents,
        meanwhile: impl FnOnce(&mut [P]),
    ) {
        let variables = pieces.first_mut().map_or(0, |piece| field(piece).variables());
        let size = |(_, transfer): &(usize, Transfer)| variables * transfer.cells();
        for peer in self.peers.values_mut() {
            let mut rest = room(&mut peer.outbox, peer.sends.iter().map(size).sum());
            for send in &peer.sends {
                let buffer;
                (buffer, rest) = rest.split_at_mut(size(send));
                send.1.pack(field(&mut pieces[send.0]), buffer);
            }
        }
        let own = &mut self.own;
        let local_work = || {
            for (send, receive) in own.sends.iter().zip(&own.receives) {
                let buffer = room(&mut own.outbox, size(send));
                send.1.pack(field(&mut pieces[send.0]), buffer);
                receive.1.unpack(buffer, contents, field(&mut pieces[receive.0]));
            }
            meanwhile(pieces);
        };
        match comm.world() {
            None => local_work(),
            Some(world) => mpi::request::scope(|scope| {
                let mut pending = Vec::with_capacity(2 * self.peers.len());
                for (&rank, peer) in &mut self.peers {
                    let process = world.process_at_rank(rank as i32);
                    let inbox = room(&mut peer.inbox, peer.receives.iter().map(size).sum());
                    let outbox = &peer.outbox[..peer.sends.iter().map(size).sum()];
                    comm.count(Traffic::halo(outbox.len()));
                    pending.push(process.immediate_receive_into_with_tag(scope, inbox, 0));
                    pending.push(process.immediate_send_with_tag(scope, outbox, 0));
                }
                local_work();
                comm.waiting(Phase::HaloWait, || {
                    pending.into_iter().for_each(|message| message.wait_without_status())
                });
            }),
        }
        for peer in self.peers.values() {
            let mut rest = &peer.inbox[..];
            for receive in &peer.receives {
                let buffer;
                (buffer, rest) = rest.split_at(size(receive));
                receive.1.unpack(buffer, contents, field(&mut pieces[receive.0]));
            }
        }
    }
}

/// The first `len` values of a buffer that only ever grows.
fn room(buffer: &mut Vec<f64>, len: usize) -> &mut [f64] {
    if buffer.len() < len {
        buffer.resize(len, 0.0);
    }
    &mut buffer[..len]
}

impl Transfer {
    /// Of the cells `held` by the piece `giver`.
    fn new(partition: &Partition, request: &Request, giver: usize, held: Region) -> Self {
        let Request { map, row_start, .. } = *request;
        let cells = map.inverse().image(&held);
        let offsets =
            [cells.start[0] - row_start, held.start[0] - partition.pieces[giver].cells.start[0]];
        let is_aligned = (map.axis[0], map.sign[0]) == (0, 1)
            && offsets.iter().all(|offset| offset % LANES as isize == 0);
        let in_packs = is_aligned && cells.len(0) >= LANES / 2;
        Self { giver, request: Request { cells, ..*request }, in_packs }
    }

    /// The cells that it takes in a message.
    pub fn cells(&self) -> usize {
        let [i, j, k] = self.request.cells.size();
        j * k * if self.in_packs { packs(i) * LANES } else { i }
    }

    fn pack(&self, field: &Field, buffer: &mut [f64]) {
        if self.in_packs {
            return vectorised!(simd => self.read_packs(simd, field, buffer.as_chunks_mut().0));
        }
        let Request { cells, map, .. } = self.request;
        let mut values = buffer.chunks_exact_mut(field.variables());
        let step = shifted([0; 3], map.axis[0], map.sign[0]);
        for first in cells.rows().map(|row| map.apply(row)) {
            field.prefetch_cell(shifted(first, 1, ROWS_AHEAD));
            for (i, values) in (0..cells.len(0) as isize).zip(&mut values) {
                field.read_cell([0, 1, 2].map(|axis| first[axis] + i * step[axis]), values);
            }
        }
    }

    fn unpack(&self, buffer: &[f64], contents: Contents, field: &mut Field) {
        let Request { cells, motion, .. } = self.request;
        if self.in_packs {
            vectorised!(simd => self.write_packs(simd, buffer.as_chunks().0, field));
        } else {
            let mut values = buffer.chunks_exact(field.variables());
            for [first, j, k] in cells.rows() {
                field.prefetch_cell([first, j + ROWS_AHEAD, k]);
                for (i, values) in (first..cells.end[0]).zip(&mut values) {
                    field.write_cell([i, j, k], values);
                }
            }
        }
        if motion.changes(contents) {
            cells.indices().for_each(|cell| motion.carry(contents, field, cell));
        }
    }

    #[inline(always)]
    fn read_packs<S: Simd>(&self, simd: S, field: &Field, buffer: &mut [Lanes]) {
        let Request { cells, map, .. } = self.request;
        let mut values = buffer.chunks_exact_mut(field.variables());
        for first in cells.rows() {
            let row = field.row(simd, map.apply(first));
            for (at, pack) in (0..packs(cells.len(0))).zip(&mut values) {
                for (variable, lanes) in pack.iter_mut().enumerate() {
                    *lanes = row.get(variable, at).to_array();
                }
            }
        }
    }

    /// The lanes past the end of a row keep their values: they may be other ghosts.
    #[inline(always)]
    fn write_packs<S: Simd>(&self, simd: S, buffer: &[Lanes], field: &mut Field) {
        let (cells, mut values) = (self.request.cells, buffer.chunks_exact(field.variables()));
        let zero = Pack::new(simd, 0.0);
        for first in cells.rows() {
            let mut row = field.row_mut(simd, first);
            for (at, pack) in (0..packs(cells.len(0))).zip(&mut values) {
                let live = first_lanes(simd, cells.len(0) - at * LANES);
                for (variable, lanes) in pack.iter().enumerate() {
                    let (new, old) = (Pack::from_array(simd, *lanes), row.get(variable, at));
                    row.set(variable, at, zero.if_less(live, new, old));
                }
            }
        }
    }
}
