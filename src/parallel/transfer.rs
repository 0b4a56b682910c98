//! Copies boxes of cells between pieces, with one message for each pair of ranks.

use super::{Comm, Partition, Phase, Traffic};
use crate::grid::{Contents, Field, IndexMap, Motion, Region, shifted};
use mpi::traits::*;
use std::collections::BTreeMap;

/// Cells that a piece wants, and the block that has them.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub piece: usize,
    pub cells: Region,
    pub donor: usize,
    pub map: IndexMap,
    pub motion: Motion,
}

/// The part of a request that one piece meets. `local` counts among this rank's pieces.
struct Transfer {
    local: usize,
    request: Request,
}

#[derive(Default)]
struct Peer {
    sends: Vec<Transfer>,
    receives: Vec<Transfer>,
    outbox: Vec<f64>,
    inbox: Vec<f64>,
}

/// This rank's share of a list of requests that all ranks know.
pub(super) struct Plan {
    peers: BTreeMap<usize, Peer>,
    own: Peer,
}

impl Plan {
    pub fn new(partition: &Partition, rank: usize, requests: &[Request]) -> Self {
        let mine: Vec<usize> = partition.of_rank(rank).map(|(number, _)| number).collect();
        let everyone: Vec<usize> = (0..partition.pieces.len()).collect();
        let mut peers = BTreeMap::<usize, Peer>::new();
        for request in requests {
            let taker = mine.binary_search(&request.piece).ok();
            let wanted = request.map.image(&request.cells);
            for number in if taker.is_some() { &everyone } else { &mine } {
                let giver = &partition.pieces[*number];
                let held =
                    giver.cells.intersection(&wanted).filter(|_| giver.block == request.donor);
                let Some(held) = held else { continue };
                let request = Request { cells: request.map.inverse().image(&held), ..*request };
                if let Some(local) = taker {
                    peers.entry(giver.rank).or_default().receives.push(Transfer { local, request });
                }
                if let Ok(local) = mine.binary_search(number) {
                    let peer = peers.entry(partition.pieces[request.piece].rank).or_default();
                    peer.sends.push(Transfer { local, request });
                }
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
        let size = |transfer: &Transfer| variables * transfer.request.cells.count();
        for peer in self.peers.values_mut() {
            let mut rest = room(&mut peer.outbox, peer.sends.iter().map(size).sum());
            for send in &peer.sends {
                let buffer;
                (buffer, rest) = rest.split_at_mut(size(send));
                send.request.pack(source(&mut pieces[send.local]), buffer);
            }
        }
        let own = &mut self.own;
        let local_work = || {
            for (send, receive) in own.sends.iter().zip(&own.receives) {
                let buffer = room(&mut own.outbox, size(send));
                send.request.pack(source(&mut pieces[send.local]), buffer);
                receive.request.unpack(buffer, contents, target(&mut pieces[receive.local]));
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
                receive.request.unpack(buffer, contents, target(&mut pieces[receive.local]));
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

impl Request {
    fn pack(&self, field: &Field, buffer: &mut [f64]) {
        let mut cells = buffer.chunks_exact_mut(field.variables());
        let step = shifted([0; 3], self.map.axis[0], self.map.sign[0]);
        for first in self.cells.rows().map(|row| self.map.apply(row)) {
            for (i, values) in (0..self.cells.len(0) as isize).zip(&mut cells) {
                field.read_cell([0, 1, 2].map(|axis| first[axis] + i * step[axis]), values);
            }
        }
    }

    fn unpack(&self, buffer: &[f64], contents: Contents, field: &mut Field) {
        let mut cells = buffer.chunks_exact(field.variables());
        let moves = self.motion.changes(contents);
        for [first, j, k] in self.cells.rows() {
            for (i, values) in (first..self.cells.end[0]).zip(&mut cells) {
                field.write_cell([i, j, k], values);
                if moves {
                    self.motion.carry(contents, field, [i, j, k]);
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
    let request = |(piece, start, end): (usize, _, _)| Request {
        piece,
        cells: Region { start, end },
        donor: partition.pieces[piece].block,
        map: IndexMap::IDENTITY,
        motion: Motion::NONE,
    };
    let requests: Vec<Request> = asked.into_iter().map(request).collect();
    let mut pairs: Vec<(Field, &mut Field)> = (fields.into_iter().zip(wanted))
        .map(|(field, &cells)| (Field::new(cells, field.variables(), 0, 3), field))
        .collect();
    let mut plan = Plan::new(partition, comm.rank(), &requests);
    plan.run(comm, &mut pairs, [|pair| pair.1, |pair| &mut pair.0], Contents::default(), |_| ());
    pairs.into_iter().map(|(copy, _)| copy).collect()
}
