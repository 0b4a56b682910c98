//! `solver: flow`, from its case to its folder.

mod check;
mod setup;

use super::march::{Marcher, march};
use super::{Job, Monitor, RunError, resume};
use crate::case::{Document, to_yaml};
use crate::flow::{MEAN_WINDOWS, Progress, Solver, Step, Stepping, WINDOW};
use crate::math::Vec3;
use crate::math::lanes::instruction_set;
use crate::output::{FileError, Folder, Status, Summary, checkpoint, fields, tables};
use crate::parallel::Comm;
use setup::Setup;

pub const EXAMPLES: &[(&str, &str)] = &super::examples::embedded!(
    "orex",
    "sawada-sphere",
    "mach8-cylinder",
    "flat-plate",
    "wedge",
    "sod",
    "vortex",
    "combustor",
    "duct",
    "ramp",
    "slot",
    "strut-engine",
    "burrows-kurkov",
    "lehr-sphere",
    "hakkinen",
    "mabey-plate",
    "exhaust-duct"
);

/// Keys that a resumed run may change.
const FREE_KEYS: [&str; 7] = [
    "flow.average",
    "flow.inner_steps",
    "flow.inner_tolerance",
    "flow.cfl",
    "flow.cfl_start",
    "flow.ramp_steps",
    "flow.time_step",
];

pub fn check(
    comm: &Comm,
    document: &Document,
    ranks: usize,
) -> Result<(String, Vec<String>), RunError> {
    let mut setup = Setup::new(comm, document, ranks)?;
    let quality = check::inspect(comm, document, &mut setup.problem)?;
    Ok((check::describe(&setup, &quality, ranks), setup.warnings))
}

pub fn run(job: &Job, monitor: &mut dyn Monitor) -> Result<Summary, RunError> {
    let Job { comm, request, document, folder, .. } = job;
    let mut setup = Setup::new(comm, document, comm.size())?;
    let quality = check::inspect(comm, document, &mut setup.problem)?;
    let description = check::describe(&setup, &quality, comm.size());
    let Setup { case, problem, lines, mut warnings } = setup;
    let case_text = to_yaml(&case);

    let progress = if request.resume {
        let (earlier, progress): (_, Progress) =
            checkpoint::read_header(folder).map_err(RunError::input)?;
        resume::require_same(job, earlier, &case, &FREE_KEYS)?;
        if progress.fingerprint != problem.gas.mechanism().map(|mechanism| mechanism.fingerprint())
        {
            let cure = "restore the file, or start a new run in another folder";
            return Err(document
                .error(
                    "gas.mechanism",
                    "the mechanism has changed since the checkpoint was written",
                    cure,
                )
                .into());
        }
        progress
    } else {
        Progress::default()
    };
    let mut solver = Solver::new(comm, problem, progress);
    if request.resume {
        checkpoint::read_state(folder, &mut solver).map_err(RunError::input)?;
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
                "make the pressure, temperature and density positive and finite everywhere, and any mass fractions sum to 1",
            )
            .into(),
    })?;
    if !request.resume {
        folder.prepare(request.overwrite).map_err(RunError::input)?;
        if comm.on_root(|| means(folder).path.is_dir()) {
            means(folder).prepare(request.overwrite).map_err(RunError::input)?;
        }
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

    let ending = march(job, &mut solver, &case.run, &case_text, monitor)?;
    let values = write_results(folder, &mut solver, &lines, &case_text, &mut warnings)?;
    let averaged = solver.with_averages(|solver| {
        means(folder).prepare(true)?;
        write_results(&means(folder), solver, &lines, &case_text, &mut Vec::new())
    });
    averaged.transpose()?;
    warnings.extend(doubts(&solver, ending.status));
    warnings[announced..].iter().for_each(|warning| log::warn!("{warning}"));

    let progress = &solver.progress;
    let repairs = [
        ("implicit updates shortened", progress.cut_updates),
        ("reductions of the Courant number after a stall", progress.back_offs.into()),
        ("states outside the gas model's range", progress.out_of_range),
        ("cell updates with a negative species set to zero", progress.clipped_cells),
    ];
    let summary = Summary {
        steps: progress.step,
        cells: solver.problem().grid.cell_count(),
        results: values.iter().map(|&(name, value, _)| (name, value)).collect(),
        units: values.iter().map(|&(name, _, unit)| (name, unit)).collect(),
        residual: progress.residual,
        regrids: progress.regrids,
        warnings,
        repairs: repairs.into_iter().filter(|(_, count)| *count > 0).collect(),
        ..ending.summary(job)
    };
    folder.write_summary(&summary)?;
    Ok(summary)
}

/// The folder of a run's averages.
fn means<'c>(folder: &Folder<'c>) -> Folder<'c> {
    Folder { comm: folder.comm, path: folder.file("mean") }
}

impl Marcher for Solver<'_> {
    type Row = Step;
    const COLUMNS: &'static str = "step,time,cfl,residual,drag,heat_load,mass_imbalance,element_imbalance,combustion_efficiency";

    fn steps(&self) -> u64 {
        self.progress.step
    }

    fn ended(&self) -> Option<Status> {
        self.progress.done.then_some(if self.has_converged() {
            Status::Converged
        } else {
            Status::Finished
        })
    }

    fn advance(&mut self, stop: bool) -> Result<(Step, bool), String> {
        self.step(stop).map(|step| (step, step.stop)).map_err(|failure| {
            let good = self.progress.step;
            format!(
                "the computation failed in step {}: {failure}\nthe fields and \
                 the checkpoint hold the state after step {good}\n  \
                 cure: lower `flow.cfl` or `flow.time_step`, and run again",
                good + 1
            )
        })
    }

    fn fraction_done(&self, step: &Step) -> f64 {
        /// A steady run starts with a residual of about this.
        const FIRST_RESIDUAL: f64 = 0.1;
        match self.problem().stepping {
            Stepping::Steady { tolerance, .. } => {
                (step.residual / FIRST_RESIDUAL).ln() / (tolerance / FIRST_RESIDUAL).ln()
            }
            Stepping::Unsteady { end_time, .. } => end_time.map_or(0.0, |end| step.time / end),
        }
    }

    fn describe(&self, step: &Step) -> String {
        let state = match step.time > 0.0 {
            true => format!("time {:.4e} s", step.time),
            false => format!("residual {:.2e}", step.residual),
        };
        match step.drag == 0.0 {
            _ if self.problem().is_duct() && self.problem().gas.species() > 0 => format!(
                "{state}  imbalance {:.2e}  burnt {:.4}",
                step.mass_imbalance.max(step.element_imbalance),
                step.combustion_efficiency
            ),
            true => state,
            false => format!("{state}  drag {:.5e}  heat load {:.5e}", step.drag, step.heat_load),
        }
    }

    fn checkpoint(&self, folder: &Folder, case: &str) -> Result<(), FileError> {
        checkpoint::write(folder, self, case)
    }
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
    if results.limited_faces > 0 {
        warnings.push(format!("the normal stress was bounded on {} faces of the kinetic wall, to keep their loads physical", results.limited_faces));
    }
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
(Status::Finished, Stepping::Steady { .. }) if progress.done => doubts.push(format!(
    "the residual levels off near {:.1e}, but the flow is steady in the mean: the flows and balances \
     are means over the last {} steps, and the fields are those of the last step", progress.residual, MEAN_WINDOWS as u64 * WINDOW)),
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
    if progress.unconverged_steps > 0 {
        doubts.push(format!("the iterations of {} time steps ran out: raise `flow.inner_steps`, or shorten `flow.time_step`", progress.unconverged_steps));
    }
    if solver.problem().averaging.is_some() && progress.averaged.is_none() {
        doubts.push("the run ended before `flow.average` began, so there are no averages".into());
    }
    if let Some(mechanism) = solver.problem().gas.mechanism().filter(|_| progress.out_of_range > 0)
    {
        let [low, high] = mechanism.mixture.temperature_range();
        doubts.push(format!("the temperature has left the range of the thermodynamic fits, {low} to {high} K, beyond which \
     the heat capacities are held constant; {} cells are outside it now", progress.now_out_of_range));
    } else if progress.now_out_of_range > 0 {
        doubts.push(format!(
            "{} cells are outside the range of the gas model, which is extrapolated there",
            progress.now_out_of_range
        ));
    }
    doubts
}
