//! Where a rank's time goes. Each moment counts towards the innermost phase that is running,
//! except that output includes all that it needs.

use std::cell::RefCell;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Other,
    /// Inviscid and viscous fluxes.
    Flux,
    /// Gradients and the eddy viscosity.
    Viscous,
    Sweeps,
    Chemistry,
    /// Moving particles, and letting them in.
    Motion,
    Sorting,
    Collisions,
    Sampling,
    Migration,
    HaloWait,
    PipelineWait,
    ReductionWait,
    Output,
}

const PHASES: usize = Phase::Output as usize + 1;

struct Clock {
    running: Phase,
    since: Instant,
    spent: [Duration; PHASES],
}

thread_local! {
    static CLOCK: RefCell<Clock> =
        RefCell::new(Clock { running: Phase::Other, since: Instant::now(), spent: Default::default() });
}

/// Starts `phase`, and returns the one that was running.
fn switch(phase: Phase) -> Phase {
    CLOCK.with_borrow_mut(|clock| {
        let now = Instant::now();
        clock.spent[clock.running as usize] += now - std::mem::replace(&mut clock.since, now);
        std::mem::replace(&mut clock.running, phase)
    })
}

impl Phase {
    /// Each phase, with its name in `summary.json`.
    pub const NAMED: [(Self, &str); PHASES] = [
        (Self::Flux, "flux"),
        (Self::Viscous, "viscous"),
        (Self::Sweeps, "sweeps"),
        (Self::Chemistry, "chemistry"),
        (Self::Motion, "motion"),
        (Self::Sorting, "sorting"),
        (Self::Collisions, "collisions"),
        (Self::Sampling, "sampling"),
        (Self::Other, "other"),
        (Self::Migration, "migration"),
        (Self::HaloWait, "halo_wait"),
        (Self::PipelineWait, "pipeline_wait"),
        (Self::ReductionWait, "reduction_wait"),
        (Self::Output, "output"),
    ];

    pub fn time<R>(self, work: impl FnOnce() -> R) -> R {
        if CLOCK.with_borrow(|clock| clock.running == Self::Output) {
            return work();
        }
        let outer = switch(self);
        let result = work();
        switch(outer);
        result
    }

    /// The time that this phase has taken on this rank, up to the last change of phase.
    pub fn spent(self) -> Duration {
        CLOCK.with_borrow(|clock| clock.spent[self as usize])
    }
}
