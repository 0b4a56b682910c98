//! Items in one order, cut into a stretch for each rank, and the messages that move them.

use super::Comm;
use mpi::traits::*;
use std::collections::BTreeMap;
use std::ops::Range;

/// Numbers by the rank that they are for, or that they came from.
pub type Mail = BTreeMap<usize, Vec<f64>>;

/// The first item of each rank, and then the number of items.
#[derive(Clone, Debug, PartialEq)]
pub struct Cuts(Vec<usize>);

impl Cuts {
    /// Cuts that even out the `loads` of all the items.
    pub fn new(loads: &[u64], ranks: usize) -> Self {
        let inner = cuts_within(loads, 0, 0, loads.iter().sum(), ranks);
        Self::from_inner(inner, loads.len(), ranks)
    }

    /// The same, from the `loads` of this rank's items alone.
    pub fn evened(&self, comm: &Comm, loads: &[u64]) -> Self {
        let totals = comm.gather(vec![loads.iter().sum::<u64>()]);
        let (first, before) = (self.0[comm.rank()], totals[..comm.rank()].iter().sum());
        let mine = cuts_within(loads, first, before, totals.iter().sum(), comm.size());
        Self::from_inner(comm.gather(mine), self.0[comm.size()], comm.size())
    }

    fn from_inner(inner: Vec<usize>, items: usize, ranks: usize) -> Self {
        let mut cuts = [vec![0], inner].concat();
        cuts.resize(ranks + 1, items);
        Self(cuts)
    }

    pub fn of(&self, rank: usize) -> Range<usize> {
        self.0[rank]..self.0[rank + 1]
    }

    pub fn owner(&self, item: usize) -> usize {
        self.0.partition_point(|&cut| cut <= item) - 1
    }
}

/// The cuts that fall among `loads`, which start at item `first` with a load of `before` behind.
fn cuts_within(
    loads: &[u64],
    first: usize,
    mut before: u64,
    total: u64,
    ranks: usize,
) -> Vec<usize> {
    let mut cuts = Vec::new();
    let mark = |rank: usize| (u128::from(total) * rank as u128 / ranks as u128) as u64;
    let mut rank = (1..ranks).find(|&rank| mark(rank) >= before).unwrap_or(ranks);
    for (item, &load) in (first..).zip(loads) {
        while rank < ranks && mark(rank) < before + load {
            cuts.push(item + usize::from(2 * (mark(rank) - before) > load));
            rank += 1;
        }
        before += load;
    }
    cuts
}

/// Delivers every rank's mail. One sum tells each rank how many messages to expect, and keeps one
/// delivery apart from the next; the messages themselves pass only between the ranks concerned.
pub fn deliver(comm: &Comm, mut outbox: Mail) -> Mail {
    const TAG: i32 = 4001;
    let Some(world) = comm.world() else { return outbox };
    let mut inbox = Mail::from_iter(outbox.remove_entry(&comm.rank()));
    let mut senders = vec![0; comm.size()];
    outbox.keys().for_each(|&rank| senders[rank] = 1);
    comm.sum(&mut senders);
    comm.timed(|| {
        mpi::request::scope(|scope| {
            let sends: Vec<_> = (outbox.iter())
                .map(|(&rank, words)| {
                    world.process_at_rank(rank as i32).immediate_send_with_tag(
                        scope,
                        &words[..],
                        TAG,
                    )
                })
                .collect();
            for _ in 0..senders[comm.rank()] {
                let (words, status) = world.any_process().receive_vec_with_tag::<f64>(TAG);
                inbox.insert(status.source_rank() as usize, words);
            }
            sends.into_iter().for_each(|send| send.wait_without_status());
        })
    });
    inbox
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{prelude::*, test_runner::RngSeed};

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn every_item_has_one_owner_and_no_rank_is_an_item_over(
            loads in prop::collection::vec(0..50u64, 1..200),
            ranks in 1..70usize,
        ) {
            let cuts = Cuts::new(&loads, ranks);
            for item in 0..loads.len() {
                prop_assert!(cuts.of(cuts.owner(item)).contains(&item));
            }
            let mean = loads.iter().sum::<u64>() / ranks as u64;
            for rank in 0..ranks {
                prop_assert!(loads[cuts.of(rank)].iter().sum::<u64>() <= mean + 51);
            }
        }
    }
}
