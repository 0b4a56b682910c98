//! Copies boxes of cells between pieces, with one message for each pair of ranks.

use super::{Comm, Partition, Phase, Traffic};
use crate::grid::{Contents, Field, IndexMap, Motion, Region, packs, shifted};
use crate::math::{LANES, Lane, Lanes, Pack, vectorised};
use fearless_simd::Simd;
use mpi::traits::*;
use std::collections::BTreeMap;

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
    pub fn new(
        partition: &Partition,
        rank: usize,
        transfers: impl Iterator<Item = Transfer>,
    ) -> Self {
        let mine: Vec<usize> = partition.of_rank(rank).map(|(number, _)| number).collect();
        let mut peers = BTreeMap::<usize, Peer>::new();
        for transfer in transfers {
            let [giver, taker] = [transfer.giver, transfer.request.piece];
            if let Ok(local) = mine.binary_search(&taker) {
                let peer = peers.entry(partition.pieces[giver].rank).or_default();
                peer.receives.push((local, transfer));
            }
            if let Ok(local) = mine.binary_search(&giver) {
                peers
                    .entry(partition.pieces[taker].rank)
                    .or_default()
                    .sends
                    .push((local, transfer));
            }
        }
        Self { own: peers.remove(&rank).unwrap_or_default(), peers }
    }

    /// Copies from `source` to `target` of each local piece. `meanwhile` runs while the messages
    /// travel.
    pub fn run<P>(
        &mut self,
        comm: &Comm,
        pieces: &mut [P],
        [source, target]: [fn(&mut P) -> &mut Field; 2],
        contents: Contents,
        meanwhile: impl FnOnce(&mut [P]),
    ) {
        let variables = pieces.first_mut().map_or(0, |piece| source(piece).variables());
        let size = |(_, transfer): &(usize, Transfer)| variables * transfer.cells();
        for peer in self.peers.values_mut() {
            let mut rest = room(&mut peer.outbox, peer.sends.iter().map(size).sum());
            for send in &peer.sends {
                let buffer;
                (buffer, rest) = rest.split_at_mut(size(send));
                send.1.pack(source(&mut pieces[send.0]), buffer);
            }
        }
        let own = &mut self.own;
        let local_work = || {
            for (send, receive) in own.sends.iter().zip(&own.receives) {
                let buffer = room(&mut own.outbox, size(send));
                send.1.pack(source(&mut pieces[send.0]), buffer);
                receive.1.unpack(buffer, contents, target(&mut pieces[receive.0]));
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
                receive.1.unpack(buffer, contents, target(&mut pieces[receive.0]));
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
        let lane = Pack::from_array(simd, std::array::from_fn(|lane| lane as f64));
        for first in cells.rows() {
            let mut row = field.row_mut(simd, first);
            for (at, pack) in (0..packs(cells.len(0))).zip(&mut values) {
                let live = Pack::new(simd, (cells.len(0) - at * LANES) as f64);
                for (variable, lanes) in pack.iter().enumerate() {
                    let (new, old) = (Pack::from_array(simd, *lanes), row.get(variable, at));
                    row.set(variable, at, lane.if_less(live, new, old));
                }
            }
        }
    }
}

/// For each local piece, a copy of the cells `wanted` of its block, whichever ranks hold them.
pub fn fetch(
    comm: &Comm,
    partition: &Partition,
    fields: Vec<&mut Field>,
    wanted: &[Region],
) -> Vec<Field> {
    let mine = partition.of_rank(comm.rank()).zip(wanted);
    let asked =
        comm.gather_records(mine.map(|((n, _), cells)| (n, cells.start, cells.end)).collect());
    let request = |(piece, start, end): (usize, [isize; 3], _)| Request {
        piece,
        row_start: start[0],
        cells: Region { start, end },
        donor: partition.pieces[piece].block,
        map: IndexMap::IDENTITY,
        motion: Motion::NONE,
    };
    let requests: Vec<Request> = asked.into_iter().map(request).collect();
    let mut pairs: Vec<(Field, &mut Field)> = (fields.into_iter().zip(wanted))
        .map(|(field, &cells)| (Field::new(cells, field.variables(), 0, 3), field))
        .collect();
    // The pieces may come from two partitions, so they are searched.
    let pieces = &partition.pieces;
    let everyone: Vec<usize> = (0..pieces.len()).collect();
    let own: Vec<usize> = partition.of_rank(comm.rank()).map(|(number, _)| number).collect();
    let transfers = requests.iter().flat_map(|request| {
        let givers = if pieces[request.piece].rank == comm.rank() { &everyone } else { &own };
        givers.iter().filter(|&&n| pieces[n].block == request.donor).filter_map(move |&giver| {
            let held = pieces[giver].cells.intersection(&request.cells)?;
            Some(Transfer::new(partition, request, giver, held))
        })
    });
    let mut plan = Plan::new(partition, comm.rank(), transfers);
    plan.run(comm, &mut pairs, [|pair| pair.1, |pair| &mut pair.0], Contents::default(), |_| ());
    pairs.into_iter().map(|(copy, _)| copy).collect()
}
