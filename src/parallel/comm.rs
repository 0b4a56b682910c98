//! The communicator and its collective operations.

use crate::math::ExactSum;
use mpi::collective::SystemOperation;
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use serde::{Serialize, de::DeserializeOwned};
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
                Self { universe: Some(universe), rank, others, waited: Cell::default() }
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

    /// The handle that parallel HDF5 needs, if there is more than one rank.
    pub fn raw(&self) -> Option<mpi::ffi::MPI_Comm> {
        self.world().map(|world| world.as_raw())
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

    fn reduce<T: Equivalence + Clone>(&self, values: &mut [T], operation: SystemOperation) {
        if let Some(world) = self.world().filter(|_| !values.is_empty()) {
            let mine = values.to_vec();
            self.timed(|| world.all_reduce_into(&mine[..], values, operation));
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
        let Some(world) = self.world() else { return mine };
        let mut counts = vec![0i32; self.size()];
        self.timed(|| world.all_gather_into(&(mine.len() as i32), &mut counts[..]));
        let starts: Vec<i32> = counts
            .iter()
            .scan(0, |end, count| Some(std::mem::replace(end, *end + count)))
            .collect();
        let mut all = vec![T::default(); counts.iter().sum::<i32>() as usize];
        if !all.is_empty() {
            let mut parts = PartitionMut::new(&mut all[..], counts, starts);
            self.timed(|| world.all_gather_varcount_into(&mine[..], &mut parts));
        }
        all
    }

    /// The same for records with finite numbers.
    pub fn gather_records<T: Serialize + DeserializeOwned>(&self, mine: Vec<T>) -> Vec<T> {
        if self.others == 0 {
            return mine;
        }
        let text = self.gather(serde_json::to_vec(&mine).expect("records serialise"));
        let lists = serde_json::Deserializer::from_slice(&text).into_iter::<Vec<T>>();
        lists.flat_map(|list| list.expect("records read back")).collect()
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
