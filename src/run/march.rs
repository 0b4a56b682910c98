//! The step loop that the solvers share: stopping, the history and checkpoints.

use super::{Job, Monitor};
use crate::case::schema::Run;
use crate::output::tables::History;
use crate::output::{FileError, Folder, Status, Summary};
use serde::Serialize;
use std::time::{Duration, Instant};

/// A solver that takes steps. Every rank calls each method, and gets the same answer.
pub trait Marcher {
    /// A row of `history.csv`.
    type Row: Serialize;
    /// Its header, which starts with `step`.
    const COLUMNS: &'static str;

    /// Counted from the first step of the case.
    fn steps(&self) -> u64;
    /// How the run has ended by its own criterion, if it has.
    fn ended(&self) -> Option<Status>;
    /// Takes a step, and says whether `stop` was set on any rank. A failure keeps the last state.
    fn advance(&mut self, stop: bool) -> Result<(Self::Row, bool), String>;
    /// An estimate, from 0 to 1.
    fn fraction_done(&self, row: &Self::Row) -> f64;
    /// A few words for the progress display.
    fn describe(&self, row: &Self::Row) -> String;
    fn checkpoint(&self, folder: &Folder, case: &str) -> Result<(), FileError>;
}

/// How the step loop ended.
pub struct Ending {
    pub status: Status,
    error: Option<String>,
    stepping: Duration,
    waited: Duration,
}

impl Ending {
    /// A summary without results.
    pub fn summary(self, job: &Job) -> Summary {
        let mut summary = Summary { error: self.error, ..job.summary(self.status) };
        summary.seconds.stepping = self.stepping.as_secs_f64();
        summary.seconds.communication = self.waited.as_secs_f64();
        summary
    }
}

/// Steps until something ends the run, and leaves a checkpoint of the last good state.
pub fn march<M: Marcher>(
    job: &Job,
    solver: &mut M,
    limits: &Run,
    case: &str,
    monitor: &mut dyn Monitor,
) -> Result<Ending, FileError> {
    let Job { comm, folder, started, .. } = job;
    let max_steps = limits.max_steps.unwrap_or(u64::MAX);
    let mut history = History::open(folder, M::COLUMNS, solver.steps())?;
    let (mut stepping, mut waited, mut stop) = (Duration::ZERO, Duration::ZERO, false);
    let (status, error) = loop {
        if let Some(status) = solver.ended() {
            break (status, None);
        }
        if solver.steps() >= max_steps {
            break (Status::Finished, None);
        }
        if stop {
            break (Status::Interrupted, None);
        }
        let out_of_time =
            limits.max_wall_time.is_some_and(|limit| started.elapsed().as_secs_f64() >= limit.0);
        let (before, waited_before) = (Instant::now(), comm.waited());
        let outcome = solver.advance(out_of_time || monitor.stop_requested());
        stepping += before.elapsed();
        waited += comm.waited() - waited_before;
        let row;
        (row, stop) = match outcome {
            Ok(outcome) => outcome,
            Err(failure) => break (Status::Failed, Some(failure)),
        };
        history.add(&row);
        let steps = solver.steps();
        let done = solver.fraction_done(&row).max(steps as f64 / max_steps as f64).min(1.0);
        monitor.step(done, &|| format!("step {steps}  {}", solver.describe(&row)));
        if limits.checkpoint_every.is_some_and(|every| steps.is_multiple_of(every)) {
            history.flush()?;
            solver.checkpoint(folder, case)?;
        }
    };
    monitor.finish();
    history.flush()?;
    solver.checkpoint(folder, case)?;
    Ok(Ending { status, error, stepping, waited })
}
