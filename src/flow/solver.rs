//! One step of the solver as a list of stages, and the state that steers a run.

use super::adapt::{self, Shock};
use super::domain::Domain;
use super::lu_adi::LuAdi;
use super::part::Part;
use super::state::Health;
use super::{Integrator, Primitive, Problem, Stepping, results, runge_kutta, time_step};
use crate::grid::metrics::Nodes;
use crate::grid::{Field, Index, Region};
use crate::math::Vec3;
use crate::parallel::{Comm, Partition, Tally};
use serde::{Deserialize, Serialize};

/// Steps between looks at the shock and at the wall loads.
const WINDOW: u64 = 100;
/// The grid is aligned once a new fit would move the shock's surface by less than this, in cells.
const ALIGNED: f64 = 0.004;
/// After this many regrids the bound above doubles with every further one, so that a shock which
/// never settles on a grid surface cannot keep the residual up for ever.
const FREE_REGRIDS: u32 = 80;
/// A residual that sets no new low in this many windows has stalled. The Courant number then falls
/// by `BACK_OFF`, up to `BACK_OFFS` times.
const STALLED: u32 = 8;
const BACK_OFF: f64 = 0.7;
const BACK_OFFS: u32 = 4;
/// Drag and heating have settled when they change in a window by less than this many tolerances.
const SETTLED: f64 = 1e3;
/// A residual that is rounding error.
const ROUNDING: f64 = 1e-14;

/// All that a resumed run needs beside the conserved variables.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Progress {
    pub step: u64,
    pub time: f64,
    /// Whether the run has converged or reached its end time.
    pub done: bool,
    pub residual: f64,
    /// Drag and heat load at the last window.
    loads: [f64; 2],
    /// The lowest residual since the last back-off, and the windows since it was seen.
    lowest: Option<(f64, u32)>,
    pub back_offs: u32,
    pub regrids: u32,
    /// The distances of a body's grid, once it has been adapted.
    pub shock_distances: Option<Vec<f64>>,
    /// Cell updates that were shortened, and the last step with one.
    pub cut_updates: i64,
    pub last_cut_step: u64,
    /// Cell states outside the range of the gas model: in all steps, and in the last.
    pub out_of_range: i64,
    pub now_out_of_range: i64,
}

impl Progress {
    fn back_off_if_stalled(&mut self) {
        self.lowest = match self.lowest {
            Some((lowest, windows)) if self.residual > 0.95 * lowest => Some((lowest, windows + 1)),
            _ => Some((self.residual, 0)),
        };
        if self.lowest.is_some_and(|(_, windows)| windows >= STALLED) && self.back_offs < BACK_OFFS
        {
            (self.back_offs, self.lowest) = (self.back_offs + 1, None);
        }
    }
}

/// A line of the history. The residual and the loads are those of the state that the step began
/// with.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Step {
    pub step: u64,
    pub time: f64,
    pub cfl: f64,
    pub residual: f64,
    pub drag: f64,
    pub heat_load: f64,
    /// Whether any rank asked to stop.
    #[serde(skip)]
    pub stop: bool,
}

/// A state that is not physical.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Failure(String);

pub struct Solver<'c> {
    pub(super) domain: Domain<'c>,
    implicit: Option<LuAdi>,
    pub progress: Progress,
}

impl<'c> Solver<'c> {
    /// A solver that holds the initial state. `start` must be called before the first step.
    pub fn new(comm: &'c Comm, mut problem: Problem, progress: Progress) -> Self {
        if let (Some(body), Some(distances)) = (&mut problem.body, &progress.shock_distances) {
            body.distances.clone_from(distances);
            problem.grid = body.grid();
        }
        let domain = Domain::new(comm, problem);
        let implicit =
            (domain.problem.integrator == Integrator::LuAdi).then(|| LuAdi::new(&domain));
        Self { domain, implicit, progress }
    }

    /// The bytes that the fields of a box of cells take.
    pub fn bytes(problem: &Problem, cells: Region) -> usize {
        Part::bytes(problem, cells)
    }

    pub fn problem(&self) -> &Problem {
        &self.domain.problem
    }

    pub fn partition(&self) -> &Partition {
        &self.domain.partition
    }

    /// The conserved variables of this rank's boxes, each with its block.
    pub fn states(&self) -> impl Iterator<Item = (usize, &Field)> {
        self.domain.parts.iter().map(|part| (part.block, &part.state))
    }

    pub fn states_mut(&mut self) -> impl Iterator<Item = (usize, &mut Field)> {
        self.domain.parts.iter_mut().map(|part| (part.block, &mut part.state))
    }

    /// Accepts the initial or restored state.
    pub fn start(&mut self) -> Result<(), Failure> {
        let health = self.domain.decode();
        self.progress.done = match self.domain.problem.stepping {
            Stepping::Steady { tolerance, .. } => {
                self.progress.done && self.progress.residual < tolerance
            }
            Stepping::Unsteady { .. } => self.has_reached_end_time(),
        };
        self.name_broken_cell(&health, 0).map_or(Ok(()), Err)
    }

    fn has_reached_end_time(&self) -> bool {
        let Stepping::Unsteady { end_time, .. } = self.domain.problem.stepping else {
            return false;
        };
        end_time.is_some_and(|end| self.progress.time >= end * (1.0 - 1e-12))
    }

    /// How far through its start-up a steady run is, from 0 to 1.
    fn ramp(&self) -> f64 {
        match self.domain.problem.stepping {
            Stepping::Steady { ramp_steps: steps @ 1.., .. } => {
                (self.progress.step as f64 / steps as f64).min(1.0)
            }
            _ => 1.0,
        }
    }

    /// First order for half of the start-up, then rising to the scheme's own.
    pub(super) fn order(&self) -> f64 {
        (2.0 * self.ramp() - 1.0).max(0.0)
    }

    /// Takes one step. After a failure the solver holds the state that the step began with.
    pub fn step(&mut self, stop_requested: bool) -> Result<Step, Failure> {
        let (mut tally, order) = (Tally::<3, 4>::default(), self.order());
        let Tally { sums: [changes, drag, heat], counts: [broken, out_of_range, cut, stop] } =
            &mut tally;

        self.domain.find_residual(order);
        let (cfl, interval) = self.choose_time_steps();
        self.domain.parts.iter().for_each(|part| time_step::add_changes(part, changes));
        results::add_drag_and_heat(&self.domain, drag, heat);
        let (health, stage) = self.integrate(order, cut);

        (*broken, *out_of_range, *stop) =
            (health.broken.is_some().into(), health.out_of_range, stop_requested.into());
        self.domain.comm.total(&mut tally);
        let ([changes, drag, heat], [broken, out_of_range, cut, stop]) =
            (tally.sums.map(|sum| sum.value()), tally.counts);
        if let Some(failure) = (broken > 0).then(|| self.name_broken_cell(&health, stage)).flatten()
        {
            self.domain
                .parts
                .iter_mut()
                .for_each(|part| std::mem::swap(&mut part.state, &mut part.previous));
            self.domain.decode();
            return Err(failure);
        }

        let change = (changes / self.domain.problem.grid.cell_count() as f64).sqrt();
        let progress = &mut self.progress;
        progress.step += 1;
        progress.time += interval.unwrap_or(0.0);
        progress.residual = if interval.is_some() { change } else { change / cfl }.min(f64::MAX);
        progress.out_of_range += out_of_range;
        progress.now_out_of_range = out_of_range;
        progress.cut_updates += cut;
        if cut > 0 {
            progress.last_cut_step = progress.step;
        }
        self.progress.done = self.has_reached_end_time();
        if self.progress.step.is_multiple_of(WINDOW) {
            self.review([drag, heat]);
        }
        let Progress { step, time, residual, .. } = self.progress;
        Ok(Step { step, time, cfl, residual, drag, heat_load: heat, stop: stop > 0 })
    }

    /// Returns the Courant number (0 with a fixed step), and the time step if all cells share one.
    fn choose_time_steps(&mut self) -> (f64, Option<f64>) {
        let ramp = self.ramp();
        let Domain { comm, parts, problem, .. } = &mut self.domain;
        match problem.stepping {
            Stepping::Steady { cfl_start, cfl, .. } => {
                let cfl = if ramp < 1.0 { cfl_start * (cfl / cfl_start).powf(ramp) } else { cfl };
                let cfl = cfl * BACK_OFF.powi(self.progress.back_offs as i32);
                parts.iter_mut().for_each(|part| time_step::local(part, cfl, problem.integrator));
                (cfl, None)
            }
            Stepping::Unsteady { cfl, fixed, end_time } => {
                let longest = fixed.unwrap_or_else(|| {
                    parts
                        .iter_mut()
                        .for_each(|part| time_step::local(part, cfl, problem.integrator));
                    let mut negated =
                        [-parts.iter().map(time_step::shortest).fold(f64::INFINITY, f64::min)];
                    comm.max(&mut negated);
                    -negated[0]
                });
                let interval =
                    end_time.map_or(longest, |end| longest.min(end - self.progress.time));
                parts.iter_mut().for_each(|part| time_step::uniform(part, interval));
                (if fixed.is_some() { 0.0 } else { cfl }, Some(interval))
            }
        }
    }

    /// Returns the health of the first stage that broke a cell, or else of the last, and that
    /// stage.
    fn integrate(&mut self, order: f64, cut: &mut i64) -> (Health, usize) {
        match (&mut self.implicit, self.domain.problem.integrator) {
            (None, Integrator::RungeKutta { stages }) => {
                let mut outcome = (Health::default(), 0);
                for (stage, &weight) in runge_kutta::weights(stages).iter().enumerate() {
                    if stage > 0 {
                        self.domain.find_residual(order);
                    }
                    let health = runge_kutta::stage(&mut self.domain, weight);
                    if outcome.0.broken.is_none() {
                        outcome = (health, stage);
                    }
                }
                outcome
            }
            (implicit, _) => {
                (implicit.as_mut().map(|it| it.step(&mut self.domain, cut)).unwrap_or_default(), 0)
            }
        }
    }

    /// Ends a window of a steady run: follows the shock, and decides whether the run has converged.
    fn review(&mut self, loads: [f64; 2]) {
        let Stepping::Steady { tolerance, .. } = self.domain.problem.stepping else { return };
        let before = std::mem::replace(&mut self.progress.loads, loads);
        let still = |n: usize| (loads[n] - before[n]).abs() <= SETTLED * tolerance * loads[n].abs();
        // A load that is zero but for rounding never stops changing.
        let settled = (still(0) && still(1)) || self.progress.residual < ROUNDING;
        if self.ramp() == 1.0 {
            self.progress.back_off_if_stalled();
        }
        let aligned = !self.domain.problem.adapt || self.follow_shock();
        self.progress.done =
            self.ramp() == 1.0 && aligned && settled && self.progress.residual < tolerance;
    }

    /// Regrids if the shock is off its grid surface. Returns whether it was on it.
    fn follow_shock(&mut self) -> bool {
        self.domain.find_residual(self.order());
        let (Some(body), Some(shock)) = (self.domain.problem.body.clone(), self.shock()) else {
            return true;
        };
        let (fitted, cells_moved) = shock.fitted(&body);
        let bound = ALIGNED * 2f64.powf(self.progress.regrids.saturating_sub(FREE_REGRIDS).into());
        log::debug!(
            "step {}: the shock is {cells_moved:.3} cells off its grid surface",
            self.progress.step
        );
        if !shock.is_crowded(&body) && (self.ramp() < 1.0 || cells_moved < bound) {
            return true;
        }
        self.progress.regrids += 1;
        self.progress.shock_distances = Some(fitted.distances.clone());
        adapt::regrid(&mut self.domain, &body, fitted);
        self.domain.decode();
        false
    }

    /// The bow shock, if there is a body. The residual must be that of the present state.
    pub(super) fn shock(&self) -> Option<Shock> {
        let problem = &self.domain.problem;
        let (body, freestream) = (problem.body.as_ref()?, problem.freestream?);
        let pressure = problem.gas.state(freestream.density, freestream.energy).pressure;
        Some(Shock::find(&self.domain, body, pressure))
    }

    /// Describes the first broken cell on any rank: the same one on any number of ranks.
    fn name_broken_cell(&self, health: &Health, stage: usize) -> Option<Failure> {
        let describe = |(block, cell @ [i, j, k], state): (usize, Index, Primitive)| {
            let one = Region::cell(cell);
            let grid = &self.domain.problem.grid;
            let Vec3 { x, y, z } = Nodes::new(grid.form, &grid.blocks[block], one).centre(cell);
            let Primitive { density, velocity: Vec3 { x: u, y: v, z: w }, energy } = state;
            let text = format!(
                "block {block}, cell ({i}, {j}, {k}) at ({x:.6e}, {y:.6e}, \
                 {z:.6e}) m has density {density:.6e} kg/m3, \
                 velocity ({u:.6e}, {v:.6e}, {w:.6e}) m/s and internal energy {energy:.6e} J/kg"
            );
            ((stage, block, k, j, i), text)
        };
        let found =
            self.domain.comm.gather_records(health.broken.map(describe).into_iter().collect());
        found.into_iter().min().map(|(_, text)| Failure(text))
    }
}
