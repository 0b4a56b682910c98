//! The communicator and its collective operations.

use super::Phase;
use crate::math::ExactSum;
use mpi::collective::SystemOperation;
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Variables that `mpirun` and `srun` set for the processes that they start.
const LAUNCHER_VARIABLES: [&str; 4] = ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD"];

/// All ranks of the run. Without a launcher there is one, and MPI is never started.
#[derive(Default)]
pub struct Comm {
    /// Dropping it finalises MPI.
    universe: Option<Universe>,
    rank: usize,
    others: usize,
    waited: Cell<Duration>,
    sent: Cell<Traffic>,
}

/// What has been sent to other ranks.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Traffic {
    pub halo_messages: u64,
    pub halo_bytes: u64,
    pub pipeline_messages: u64,
    pub pipeline_bytes: u64,
}

impl Traffic {
    /// One message of this many values.
    pub(super) fn halo(values: usize) -> Self {
        Self { halo_messages: 1, halo_bytes: 8 * values as u64, ..Self::default() }
    }

    pub(super) fn pipeline(values: usize) -> Self {
        Self { pipeline_messages: 1, pipeline_bytes: 8 * values as u64, ..Self::default() }
    }

    /// Joins each count with the other's.
    pub fn combined(self, other: Self, join: fn(u64, u64) -> u64) -> Self {
        Self {
            halo_messages: join(self.halo_messages, other.halo_messages),
            halo_bytes: join(self.halo_bytes, other.halo_bytes),
            pipeline_messages: join(self.pipeline_messages, other.pipeline_messages),
            pipeline_bytes: join(self.pipeline_bytes, other.pipeline_bytes),
        }
    }

    /// The sum over some ranks, and the most of each count on any one.
    pub fn total_and_most(ranks: &[Self]) -> [Self; 2] {
        let over_all =
            |join| ranks.iter().fold(Self::default(), |so_far, one| so_far.combined(*one, join));
        [over_all(u64::saturating_add), over_all(u64::max)]
    }
}

/// Exact sums and counts, totalled over the ranks in one message.
pub struct Tally<const SUMS: usize, const COUNTS: usize> {
    pub sums: [ExactSum; SUMS],
    pub counts: [i64; COUNTS],
}

impl<const SUMS: usize, const COUNTS: usize> Default for Tally<SUMS, COUNTS> {
    fn default() -> Self {
        Self { sums: std::array::from_fn(|_| ExactSum::default()), counts: [0; COUNTS] }
    }
}

impl Comm {
    /// Joins the launcher's ranks, if a launcher started this process.
    pub fn start() -> Self {
        let launched = LAUNCHER_VARIABLES.iter().any(|name| std::env::var_os(name).is_some());
        match launched.then(mpi::initialize).flatten() {
            None => Self::default(),
            Some(universe) => {
                let world = universe.world();
                let (rank, others) = (world.rank() as usize, world.size() as usize - 1);
                Self { universe: Some(universe), rank, others, ..Self::default() }
            }
        }
    }

    /// Ends every rank at once. It is for faults that the other ranks cannot be told about.
    pub fn abort(status: u8) -> ! {
        if mpi::environment::is_initialized() && !mpi::environment::is_finalized() {
            SimpleCommunicator::world().abort(status.into());
        }
        std::process::exit(status.into())
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn size(&self) -> usize {
        self.others + 1
    }

    pub fn is_root(&self) -> bool {
        self.rank == 0
    }

    /// The time that this rank has spent in MPI calls.
    pub fn waited(&self) -> Duration {
        self.waited.get()
    }

    /// What this rank has sent.
    pub fn sent(&self) -> Traffic {
        self.sent.get()
    }

    pub(super) fn count(&self, message: Traffic) {
        self.sent.set(self.sent.get().combined(message, u64::saturating_add));
    }

    pub(super) fn world(&self) -> Option<SimpleCommunicator> {
        self.universe.as_ref().filter(|_| self.others > 0).map(Universe::world)
    }

    pub(super) fn timed<R>(&self, call: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = call();
        self.waited.set(self.waited.get() + start.elapsed());
        result
    }

    pub(super) fn waiting<R>(&self, phase: Phase, call: impl FnOnce() -> R) -> R {
        phase.time(|| self.timed(call))
    }

    fn reduce<T: Equivalence + Clone>(&self, values: &mut [T], operation: SystemOperation) {
        if let Some(world) = self.world().filter(|_| !values.is_empty()) {
            let mine = values.to_vec();
            self.waiting(Phase::ReductionWait, || {
                world.all_reduce_into(&mine[..], values, operation)
            });
        }
    }

    /// Replaces each value by the largest on any rank.
    pub fn max(&self, values: &mut [f64]) {
        self.reduce(values, SystemOperation::max());
    }

    /// Replaces each value by its sum over the ranks.
    pub fn sum(&self, values: &mut [i64]) {
        self.reduce(values, SystemOperation::sum());
    }

    pub fn total<const SUMS: usize, const COUNTS: usize>(&self, tally: &mut Tally<SUMS, COUNTS>) {
        if self.others == 0 {
            return;
        }
        let limbs = tally.sums.iter_mut().flat_map(|sum| &mut sum.limbs);
        let slots: Vec<&mut i64> = limbs.chain(&mut tally.counts).collect();
        let mut values: Vec<i64> = slots.iter().map(|slot| **slot).collect();
        self.sum(&mut values);
        slots.into_iter().zip(values).for_each(|(slot, value)| *slot = value);
    }

    /// Every rank's values, in rank order, on every rank. It is for surfaces and lines, not fields.
    pub fn gather<T: Equivalence + Clone + Default>(&self, mine: Vec<T>) -> Vec<T> {
        if self.others == 0 { mine } else { self.gather_counted(&mine, self.counts(mine.len())) }
    }

    /// Each rank's `count`.
    fn counts(&self, count: usize) -> Vec<i32> {
        let mut counts = vec![count as i32; self.size()];
        if let Some(world) = self.world() {
            let gather = || world.all_gather_into(&(count as i32), &mut counts[..]);
            self.waiting(Phase::ReductionWait, gather);
        }
        counts
    }

    /// The first values of each rank, as many as `counts` says.
    fn gather_counted<T: Equivalence + Clone + Default>(
        &self,
        mine: &[T],
        counts: Vec<i32>,
    ) -> Vec<T> {
        let starts: Vec<i32> = counts
            .iter()
            .scan(0, |end, count| Some(std::mem::replace(end, *end + count)))
            .collect();
        let mine = &mine[..counts[self.rank] as usize];
        let mut all = vec![T::default(); counts.iter().sum::<i32>() as usize];
        if let Some(world) = self.world().filter(|_| !all.is_empty()) {
            let mut parts = PartitionMut::new(&mut all[..], counts, starts);
            self.waiting(Phase::ReductionWait, || world.all_gather_varcount_into(mine, &mut parts));
        }
        all
    }

    /// The same as `gather` for records with finite numbers. As text they are bulky, so they come
    /// from a few ranks at a time.
    pub fn gather_records<T: Serialize + DeserializeOwned>(&self, mine: Vec<T>) -> Vec<T> {
        self.share_records(mine, true)
    }

    /// The same, but only rank 0 keeps them.
    pub fn collect_records<T: Serialize + DeserializeOwned>(&self, mine: Vec<T>) -> Vec<T> {
        self.share_records(mine, self.is_root())
    }

    fn share_records<T: Serialize + DeserializeOwned>(&self, mine: Vec<T>, keeps: bool) -> Vec<T> {
        const BYTES_AT_A_TIME: i32 = 1 << 20;
        if self.others == 0 {
            return mine;
        }
        let own = serde_json::to_vec(&mine).expect("records serialise");
        let (mut left, mut all) = (self.counts(own.len()), Vec::new());
        while left.iter().any(|&bytes| bytes > 0) {
            let mut room = BYTES_AT_A_TIME;
            let turn = left.iter_mut().map(|bytes| {
                let taken = if room > 0 { std::mem::take(bytes) } else { 0 };
                room -= taken;
                taken
            });
            let text = self.gather_counted(&own, turn.collect());
            let lists = serde_json::Deserializer::from_slice(&text).into_iter::<Vec<T>>();
            if keeps {
                all.extend(lists.flat_map(|list| list.expect("records read back")));
            }
        }
        all
    }

    /// Fails on every rank, with the lowest rank's error, if it failed on any.
    pub fn agree<T, E: Serialize + DeserializeOwned>(&self, result: Result<T, E>) -> Result<T, E> {
        let (value, errors) = match result {
            Ok(value) => (Some(value), vec![]),
            Err(error) => (None, vec![error]),
        };
        match self.gather_records(errors).into_iter().next() {
            Some(error) => Err(error),
            None => Ok(value.expect("no rank failed")),
        }
    }

    /// Runs `task` on rank 0 alone, and gives its outcome to every rank.
    pub fn on_root<T: Serialize + DeserializeOwned>(&self, task: impl FnOnce() -> T) -> T {
        let outcome = self.is_root().then(task).into_iter().collect();
        self.gather_records(outcome).pop().expect("rank 0 ran the task")
    }
}
