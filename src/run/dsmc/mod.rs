//! `solver: dsmc`, from its case to its folder.

mod describe;
mod setup;
pub mod shared;

use super::march::{Marcher, march};
use super::{Job, Monitor, RunError, resume};
use crate::case::{Document, to_yaml};
use crate::dsmc::{Solver, Step, Stepping};
use crate::math::Vec3;
use crate::math::lanes::instruction_set;
use crate::output::particles::{self, checkpoint};
use crate::output::{FileError, Folder, Status, Summary};
use crate::parallel::Comm;
use setup::Setup;

pub const EXAMPLES: &[(&str, &str)] = &super::examples::embedded!(
    "cylinder",
    "cylinder-kn0.01",
    "argon-cylinder",
    "plate-re100",
    "plate-re10000",
    "orex-105km",
    "plume",
    "box",
);

pub fn check(
    comm: &Comm,
    document: &Document,
    ranks: usize,
) -> Result<(String, Vec<String>), RunError> {
    let setup = Setup::new(comm, document, ranks)?;
    Ok((describe::describe(&setup, ranks), setup.warnings))
}

pub fn run(job: &Job, monitor: &mut dyn Monitor) -> Result<Summary, RunError> {
    let Job { comm, request, document, folder, .. } = job;
    let setup = Setup::new(comm, document, comm.size())?;
    let description = describe::describe(&setup, comm.size());
    let Setup { case, problem, lines, mut warnings, .. } = setup;
    let case_text = to_yaml(&case);
    let mut solver = if request.resume {
        let earlier = checkpoint::read_case(folder).map_err(RunError::input)?;
        resume::require_same(job, earlier, &case, &[])?;
        checkpoint::read(folder, problem).map_err(RunError::input)?
    } else {
        folder.prepare(request.overwrite).map_err(RunError::input)?;
        Solver::new(comm, problem)
    };
    folder.write("case.yaml", || Ok(case_text.clone().into())).map_err(RunError::input)?;

    log::info!("{description}");
    let (step, ranks) = (solver.progress.step, comm.size());
    log::info!("running from step {step} on {ranks} rank(s) with {}", instruction_set());
    warnings.iter().for_each(|warning| log::warn!("{warning}"));
    let announced = warnings.len();

    let ending = march(job, &mut solver, &case.run, &case_text, monitor)?;
    let values = write_results(folder, &solver, &lines, &case_text, &mut warnings)?;
    warnings.extend(doubts(&solver, ending.status));
    warnings[announced..].iter().for_each(|warning| log::warn!("{warning}"));
    let Solver { problem, progress, mesh, effort, .. } = &solver;
    if let Some(imbalance) = effort.imbalance() {
        let count = effort.rebalances;
        log::info!(
            "the busiest rank had {imbalance:.3} times the mean work, with {count} rebalancing(s)"
        );
    }

    let repairs = [
        ("particles removed from inside a body", progress.repairs.lost),
        ("flights cut short in a wedge of the walls", progress.repairs.wedged),
        ("collision cells stopped at equilibrium within a step", progress.repairs.saturated),
    ];
    let summary = Summary {
        steps: progress.step,
        cells: mesh.tree.cells.iter().filter(|cell| !cell.is_solid).count()
            * problem.bins_per_cell(),
        particles: progress.particles,
        particle_steps: effort.particle_steps,
        results: values.iter().map(|&(name, value, _)| (name, value)).collect(),
        units: values.iter().map(|&(name, _, unit)| (name, unit)).collect(),
        residual: progress.error(problem, mesh),
        regrids: progress.regrids,
        warnings,
        repairs: repairs.into_iter().filter(|(_, count)| *count > 0).collect(),
        ..ending.summary(job)
    };
    folder.write_summary(&summary)?;
    Ok(summary)
}

impl Marcher for Solver<'_> {
    type Row = Step;
    const COLUMNS: &'static str = "step,time,particles,collisions,drag,heat_load";

    fn steps(&self) -> u64 {
        self.progress.step
    }

    fn ended(&self) -> Option<Status> {
        let is_steady = matches!(self.problem.stepping, Stepping::Steady { .. });
        self.is_done().then_some(if is_steady { Status::Converged } else { Status::Finished })
    }

    fn advance(&mut self, stop: bool) -> Result<(Step, bool), String> {
        let (step, particles) = (self.progress.step, self.progress.particles);
        if particles > self.problem.most_particles {
            return Err(format!(
                "after step {step} there are {particles} particles, which is more than fit in \
                 memory\nthe fields and the checkpoint hold that state\n  cure: resume on more \
                 nodes, or lower `dsmc.particles` and run again"
            ));
        }
        Ok(self.step(stop))
    }

    fn fraction_done(&self, _: &Step) -> f64 {
        self.progress.fraction_done(&self.problem, &self.mesh)
    }

    fn describe(&self, step: &Step) -> String {
        let state = match self.problem.stepping {
            Stepping::Timed { .. } => format!("time {:.4e} s", step.time),
            Stepping::Steady { .. } if self.progress.is_averaging => {
                match self.progress.error(&self.problem, &self.mesh) {
                    error if error.is_finite() => {
                        format!("averaging, to {:.2} % so far", 100.0 * error)
                    }
                    _ => "averaging".into(),
                }
            }
            Stepping::Steady { .. } => format!("settling on grid {}", self.progress.regrids + 1),
        };
        format!("{} particles  {state}", step.particles)
    }

    fn checkpoint(&self, folder: &Folder, case: &str) -> Result<(), FileError> {
        checkpoint::write(folder, self, case)
    }
}

/// Writes the fields and the tables, and returns the headline numbers.
fn write_results(
    folder: &Folder,
    solver: &Solver,
    lines: &[(String, Vec<Vec3>)],
    case: &str,
    warnings: &mut Vec<String>,
) -> Result<Vec<(&'static str, f64, &'static str)>, FileError> {
    let mut results = solver.results();
    warnings.append(&mut results.warnings);
    particles::write_fields(folder, solver, case)?;
    if !results.surface.is_empty() {
        particles::write_surface(folder, &results.surface)?;
    }
    for (name, points) in lines {
        let values = solver.probe(points);
        let outside = values.iter().filter(|values| values.is_none()).count();
        if outside > 0 {
            warnings.push(format!(
                "{outside} of the {} points of line `{name}` lie outside the gas, and are left out",
                points.len()
            ));
        }
        particles::write_line(folder, name, solver.quantities(), points, &values)?;
    }
    Ok(results.values)
}

/// What the way that the run ended means for its results.
fn doubts(solver: &Solver, status: Status) -> Option<String> {
    let Solver { problem, progress, mesh, .. } = solver;
    let (steps, more) = (progress.step, "raise `run.max_steps` and add --resume");
    Some(match (status, problem.stepping) {
        (Status::Converged, _) if progress.is_unsettled || progress.drifts(problem) => {
            "the loads or the number of particles never stopped drifting, so the flow may have \
             no steady state and the standard errors are too small: see the history"
                .into()
        }
        (Status::Finished, Stepping::Steady { tolerance }) if progress.is_averaging => format!(
            "not converged after {steps} steps: the relative standard error is {:.2e}, from {} \
             blocks, against a tolerance of {tolerance:.1e}; {more}",
            progress.error(problem, mesh),
            progress.blocks.len()
        ),
        (Status::Finished, Stepping::Steady { .. }) => {
            format!("not converged after {steps} steps: the flow is not yet steady; {more}")
        }
        (Status::Finished, Stepping::Timed { end_time: Some(end), .. }) if !solver.is_done() => {
            format!(
                "`run.max_steps` ended the run at {:.4e} s, before `run.end_time` ({end:.4e} s)",
                solver.time()
            )
        }
        (Status::Finished, Stepping::Timed { average_from, .. })
            if steps <= average_from && steps > 0 =>
        {
            format!(
                "the run ended before `dsmc.average_from`, so its averages are over all {steps} steps"
            )
        }
        _ => return None,
    })
}
