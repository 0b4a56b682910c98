//! Items in one order, cut into a stretch for each rank, and the messages that move them.

use super::{Comm, Phase};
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

pub fn deliver(comm: &Comm, outbox: Mail) -> Mail {
    Phase::Migration.time(|| super::deliver(comm, outbox))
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
