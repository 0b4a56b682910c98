//! Messages between ranks that do not know beforehand who will write to them.

use super::Comm;
use mpi::traits::*;
use std::collections::BTreeMap;

const TAG: i32 = 4001;

/// Delivers every rank's messages, and returns this rank's by their senders. One sum tells each rank
/// how many to expect, and keeps one delivery apart from the next; the messages themselves pass only
/// between the ranks concerned.
pub fn deliver<T: Equivalence>(
    comm: &Comm,
    mut outbox: BTreeMap<usize, Vec<T>>,
) -> BTreeMap<usize, Vec<T>> {
    let Some(world) = comm.world() else { return outbox };
    let mut inbox = BTreeMap::from_iter(outbox.remove_entry(&comm.rank()));
    let mut senders = vec![0; comm.size()];
    outbox.keys().for_each(|&rank| senders[rank] = 1);
    comm.sum(&mut senders);
    comm.timed(|| {
        mpi::request::scope(|scope| {
            let mut sends = Vec::new();
            for (&rank, words) in &outbox {
                let process = world.process_at_rank(rank as i32);
                sends.push(process.immediate_send_with_tag(scope, &words[..], TAG));
            }
            for _ in 0..senders[comm.rank()] {
                let (words, status) = world.any_process().receive_vec_with_tag::<T>(TAG);
                inbox.insert(status.source_rank() as usize, words);
            }
            sends.into_iter().for_each(|send| send.wait_without_status());
        })
    });
    inbox
}
