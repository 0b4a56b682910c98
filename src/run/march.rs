//! The step loop: starting or resuming, stopping, and writing what was found.

use super::setup::Setup;
use super::{RunError, check, resume};
use crate::case::schema::Run;
use crate::case::to_yaml;
use crate::flow::{Progress, Solver, Step, Stepping};
use crate::math::Vec3;
use crate::math::lanes::instruction_set;
use crate::output::tables::{self, History};
use crate::output::{FileError, Folder, Seconds, Status, Summary, checkpoint, fields};
use crate::parallel::Comm;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub struct Request {
    pub case: PathBuf,
    pub sets: Vec<String>,
    pub out: PathBuf,
    pub resume: bool,
    pub overwrite: bool,
}

/// Watches a run from outside.
pub trait Monitor {
    /// Called after each step, with an estimate from 0 to 1 of how much of the run is done.
    fn step(&mut self, step: &Step, done: f64);
    /// Called after the last step.
    fn finish(&mut self);
    /// Whether this rank has been asked to stop.
    fn stop_requested(&self) -> bool;
}

/// How the step loop ended.
struct Ending {
    status: Status,
    error: Option<String>,
    stepping: Duration,
    waited: Duration,
}

/// Runs a case. A computation that fails or is interrupted still gives a summary, which says so.
pub fn run(
    comm: &Comm,
    request: &Request,
    monitor: &mut impl Monitor,
) -> Result<Summary, RunError> {
    let started = Instant::now();
    let document = super::load(comm, &request.case, &request.sets)?;
    let setup = Setup::new(&document, comm.size())?;
    let description =
        check::describe(&setup, &check::inspect(comm, &document, &setup.problem)?, comm.size());
    let Setup { case, problem, lines, mut warnings } = setup;
    let (folder, case_text) = (Folder { comm, path: request.out.clone() }, to_yaml(&case));

    let progress = if request.resume {
        resume::progress(&folder, &document, &case)?
    } else {
        Progress::default()
    };
    let mut solver = Solver::new(comm, problem, progress);
    if request.resume {
        checkpoint::read_state(&folder, &mut solver).map_err(RunError::input)?;
    }
    solver.start().map_err(|failure| match request.resume {
        true => RunError::input(FileError::new(
            &folder.file(checkpoint::NAME),
            format!("is damaged: {failure}"),
        )),
        false => document
            .error(
                "flow.initial",
                failure,
                "make the pressure, temperature and density positive and finite everywhere",
            )
            .into(),
    })?;
    if !request.resume {
        folder.prepare(request.overwrite).map_err(RunError::input)?;
    }
    folder.write("case.yaml", || Ok(case_text.clone().into())).map_err(RunError::input)?;

    log::info!("{description}");
    log::info!(
        "running from step {} on {} rank(s) with {}",
        solver.progress.step,
        comm.size(),
        instruction_set()
    );
    let busy = solver.partition().busy_ranks();
    if busy < comm.size() {
        warnings.push(format!(
            "only {busy} of the {} ranks have cells: this grid does not divide among more",
            comm.size()
        ));
    }
    warnings.iter().for_each(|warning| log::warn!("{warning}"));
    let announced = warnings.len();

    let ending = march(&folder, &mut solver, &case.run, &case_text, started, monitor)?;
    let values = write_results(&folder, &mut solver, &lines, &case_text, &mut warnings)?;
    warnings.extend(doubts(&solver, ending.status));
    warnings[announced..].iter().for_each(|warning| log::warn!("{warning}"));

    let progress = &solver.progress;
    let repairs = [
        ("implicit updates shortened", progress.cut_updates),
        ("reductions of the Courant number after a stall", progress.back_offs.into()),
        ("states outside the gas model's range", progress.out_of_range),
    ];
    let summary = Summary {
        version: env!("CARGO_PKG_VERSION"),
        case: request.case.display().to_string(),
        status: ending.status,
        steps: progress.step,
        ranks: comm.size(),
        simd: instruction_set(),
        cells: solver.problem().grid.cell_count(),
        particles: 0,
        particle_steps: 0,
        seconds: Seconds {
            total: started.elapsed().as_secs_f64(),
            stepping: ending.stepping.as_secs_f64(),
            communication: ending.waited.as_secs_f64(),
        },
        results: values.iter().map(|&(name, value, _)| (name, value)).collect(),
        units: values.iter().map(|&(name, _, unit)| (name, unit)).collect(),
        residual: progress.residual,
        regrids: progress.regrids,
        warnings,
        repairs: repairs.into_iter().filter(|(_, count)| *count > 0).collect(),
        error: ending.error,
    };
    folder.write_summary(&summary)?;
    Ok(summary)
}

/// Steps until something ends the run, and leaves a checkpoint of the last good state.
fn march(
    folder: &Folder,
    solver: &mut Solver,
    limits: &Run,
    case: &str,
    started: Instant,
    monitor: &mut impl Monitor,
) -> Result<Ending, FileError> {
    let max_steps = limits.max_steps.unwrap_or(u64::MAX);
    let is_steady = matches!(solver.problem().stepping, Stepping::Steady { .. });
    let mut history = History::open(folder, solver.progress.step)?;
    let (mut stepping, mut waited, mut stop) = (Duration::ZERO, Duration::ZERO, false);
    let (status, error) = loop {
        if solver.progress.done || solver.progress.step >= max_steps {
            break (
                if solver.progress.done && is_steady {
                    Status::Converged
                } else {
                    Status::Finished
                },
                None,
            );
        }
        if stop {
            break (Status::Interrupted, None);
        }
        let out_of_time =
            limits.max_wall_time.is_some_and(|limit| started.elapsed().as_secs_f64() >= limit.0);
        let (before, waited_before) = (Instant::now(), folder.comm.waited());
        let outcome = solver.step(out_of_time || monitor.stop_requested());
        stepping += before.elapsed();
        waited += folder.comm.waited() - waited_before;
        let step = match outcome {
            Ok(step) => step,
            Err(failure) => {
                let good = solver.progress.step;
                break (
                    Status::Failed,
                    Some(format!(
                        "the computation failed in step {}: {failure}\nthe fields and \
                         the checkpoint hold the state after step {good}\n  \
                         cure: lower `flow.cfl` or `flow.time_step`, and run again",
                        good + 1
                    )),
                );
            }
        };
        stop = step.stop;
        history.add(&step);
        monitor.step(&step, fraction_done(solver.problem().stepping, &step, max_steps));
        if limits.checkpoint_every.is_some_and(|every| step.step.is_multiple_of(every)) {
            history.flush()?;
            checkpoint::write(folder, solver, case)?;
        }
    };
    monitor.finish();
    history.flush()?;
    checkpoint::write(folder, solver, case)?;
    Ok(Ending { status, error, stepping, waited })
}

fn fraction_done(stepping: Stepping, step: &Step, max_steps: u64) -> f64 {
    /// A steady run starts with a residual of about this.
    const FIRST_RESIDUAL: f64 = 0.1;
    let own = match stepping {
        Stepping::Steady { tolerance, .. } => {
            (step.residual / FIRST_RESIDUAL).ln() / (tolerance / FIRST_RESIDUAL).ln()
        }
        Stepping::Unsteady { end_time, .. } => end_time.map_or(0.0, |end| step.time / end),
    };
    own.max(step.step as f64 / max_steps as f64).min(1.0)
}

/// Writes the fields and the tables, and returns the headline numbers.
fn write_results(
    folder: &Folder,
    solver: &mut Solver,
    lines: &[(String, Vec<Vec3>)],
    case: &str,
    warnings: &mut Vec<String>,
) -> Result<Vec<(&'static str, f64, &'static str)>, FileError> {
    let mut results = solver.results();
    warnings.append(&mut results.warnings);
    fields::write(folder, solver, case)?;
    if !results.surface.is_empty() {
        tables::write_surface(folder, &results.surface)?;
    }
    for (name, points) in lines {
        let states = solver.sample(points);
        let outside = states.iter().filter(|state| state.is_none()).count();
        if outside > 0 {
            warnings.push(format!(
                "{outside} of the {} points of line `{name}` lie \
                 outside the grid, and are left out",
                points.len()
            ));
        }
        tables::write_line(folder, name, &solver.problem().gas, points, &states)?;
    }
    if matches!(solver.problem().stepping, Stepping::Unsteady { .. }) {
        results.values.push(("time", solver.progress.time, "s"));
    }
    Ok(results.values)
}

/// What the way that the run ended means for its results.
fn doubts(solver: &Solver, status: Status) -> Vec<String> {
    let progress = &solver.progress;
    let mut doubts = Vec::new();
    match (status, solver.problem().stepping) {
        (Status::Finished, Stepping::Steady { tolerance, .. }) => doubts.push(format!(
            "not converged after {} steps: the residual is {:.2e} against a tolerance \
             of {tolerance:.1e}; raise `run.max_steps` and add --resume",
            progress.step, progress.residual
        )),
        (Status::Finished, Stepping::Unsteady { end_time: Some(end), .. }) if !progress.done => {
            doubts.push(format!(
                "`run.max_steps` ended the run at {:.4e} s, \
                 before `run.end_time` ({end:.4e} s)",
                progress.time
            ));
        }
        _ => {}
    }
    if progress.last_cut_step == progress.step && progress.cut_updates > 0 {
        doubts.push(
            "implicit updates were still being shortened in the \
             last step: if that goes on, lower `flow.cfl`"
                .into(),
        );
    }
    if progress.now_out_of_range > 0 {
        doubts.push(format!(
            "{} cells are outside the range of the gas model, which is extrapolated there",
            progress.now_out_of_range
        ));
    }
    doubts
}
