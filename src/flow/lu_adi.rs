//! The LU-ADI step of Obayashi and Fujii.
//!
//! The backward-Euler operator is split by direction. Each factor is upwinded to first order and
//! split again: `I + h dA ~ (D + L) D^-1 (D + U)`, with `A+- = T lambda+- T^-1`, so that `D` is
//! diagonal in each cell's waves. The residual field holds the increment between one direction and
//! the next.
//!
//! The published scheme also moves `T` outside the sweeps, so that amplitudes pass from cell to
//! cell. Across a Mach 20 shock that diverges at a Courant number of 1. Here the sweeps pass
//! fluxes.

use super::domain::Domain;
use super::eigen::{Eigensystem, FAMILY, WAVES};
use super::part::*;
use super::roe::EntropyFix;
use super::state::{self, Health};
use super::sweep::{SPEEDS, SYSTEM, Sweep, WEIGHTS, WORK};
use super::time_step::{self, Direction};
use crate::grid::{Field, Index, Region, packs};
use crate::math::{Lane, Pack, Vec3, each, vectorised};
use crate::parallel::{LineSolver, Pipeline};
use fearless_simd::Simd;

/// The factor on `|lambda|`. A first-order operator needs some margin over a second-order residual.
const UPWINDING: f64 = 1.2;
/// The operator's least `|lambda|` over `|U| + a`, in a shock and anywhere.
const SHOCK_WIDTH: f64 = 0.5;
const LEAST_WIDTH: f64 = 0.02;
/// The largest relative change of density or internal energy in a step.
const LARGEST_CHANGE: f64 = 0.2;

pub struct LuAdi {
    pipelines: Vec<Pipeline>,
    work: Vec<Field>,
}

impl LuAdi {
    pub fn new(domain: &Domain) -> Self {
        let pipeline = |axis| Pipeline::new(&domain.partition, domain.comm.rank(), axis, CONSERVED);
        Self {
            pipelines: (0..domain.problem.grid.form.axes()).map(pipeline).collect(),
            work: domain.parts.iter().map(|part| Field::new(part.cells, WORK, 0, 3)).collect(),
        }
    }

    /// Advances the state, and counts in `cut` the cells whose update had to be shortened.
    pub fn step(&mut self, domain: &mut Domain, cut: &mut i64) -> Health {
        domain.parts.iter_mut().for_each(time_step::restrain);
        for (axis, pipeline) in self.pipelines.iter_mut().enumerate() {
            pipeline.solve(
                domain.comm,
                &mut Factor { axis, parts: &mut domain.parts, work: &mut self.work },
            );
        }
        let mut health = Health::default();
        for part in &mut domain.parts {
            std::mem::swap(&mut part.state, &mut part.previous);
            for row in part.cells.rows() {
                *cut += vectorised!(simd => update(simd, part, row));
                state::decode_row(part, &domain.problem, row, &mut health);
            }
        }
        health
    }
}

/// One direction's factor.
struct Factor<'a> {
    axis: usize,
    parts: &'a mut [Part],
    work: &'a mut [Field],
}

impl LineSolver for Factor<'_> {
    fn forward(&mut self, piece: usize, bundle: Region, carry: &mut [f64]) {
        let (axis, part, work) = (self.axis, &self.parts[piece], &mut self.work[piece]);
        vectorised!(simd => split(simd, part, axis, bundle, work));
        Sweep { axis, bundle, backward: false }.run(work, carry);
    }

    fn backward(&mut self, piece: usize, bundle: Region, carry: &mut [f64]) {
        let (axis, part, work) = (self.axis, &mut self.parts[piece], &mut self.work[piece]);
        Sweep { axis, bundle, backward: true }.run(work, carry);
        vectorised!(simd => join(simd, part, bundle, work));
    }
}

/// Fills the work field with `D^-1 T^-1 r` and the coefficients of the sweeps.
#[inline(always)]
fn split<S: Simd>(simd: S, part: &Part, axis: usize, bundle: Region, work: &mut Field) {
    let fix = EntropyFix::new(part.directions.follows_wall(axis))
        .widths()
        .map(|width| width.max(LEAST_WIDTH));
    for row in bundle.rows() {
        let direction = Direction::new(simd, &part.metrics, axis, row);
        let (primitive, residual) = (part.primitive.row(simd, row), part.residual.row(simd, row));
        let (steps, sensors) = (part.step.row(simd, row), part.derived.row(simd, row));
        let mut out = work.row_mut(simd, row);
        for at in 0..packs(bundle.len(0)) {
            let (gas, face) = (primitive.load::<{ KAPPA + 1 }>(0, at), direction.face(at));
            let (area, step, shock) = (face.norm(), steps.get(0, at), sensors.get(SENSOR, at));
            let system = Eigensystem {
                normal: face * area.recip(),
                velocity: velocity_of(&gas),
                sound_speed: gas[SOUND_SPEED],
                enthalpy: gas[ENTHALPY],
                kappa: gas[KAPPA],
            };
            let diffusion = if part.directions.viscous[axis] {
                direction.diffusion(&gas, area, at)
            } else {
                area.splat(0.0)
            };
            let speeds = system.speeds();
            let radius = speeds[0].abs() + system.sound_speed;
            // `lambda+- = drift +- spread`.
            let drifts = each!(n in 3 => speeds[n] * (area * 0.5));
            let spreads = each!(n in 3 => {
                let least = (shock * SHOCK_WIDTH).max(shock.splat(fix[n])) * radius;
                speeds[n].abs().max(least).fma(area * (0.5 * UPWINDING), diffusion)
            });
            let inverses = each!(n in 3 => ((step + step) * spreads[n] + 1.0).recip());
            let weights = each!(n in 3 => step * inverses[n]);
            // The first direction starts from `r = -h R`.
            let scales = each!(n in 3 => if axis == 0 { -weights[n] } else { inverses[n] });
            let waves = system.split(residual.load(0, at));
            out.store(0, at, each!(n in WAVES => waves[n] * scales[FAMILY[n]]));
            out.store(SYSTEM, at, system.to_array());
            out.store(WEIGHTS, at, weights);
            out.store(SPEEDS, at, each!(n in 3 => spreads[n] + drifts[n]));
            out.store(SPEEDS + 3, at, each!(n in 3 => spreads[n] - drifts[n]));
        }
    }
}

/// Turns the solved amplitudes back into an increment.
#[inline(always)]
fn join<S: Simd>(simd: S, part: &mut Part, bundle: Region, work: &Field) {
    for row in bundle.rows() {
        let (work, mut out) = (work.row(simd, row), part.residual.row_mut(simd, row));
        for at in 0..packs(bundle.len(0)) {
            out.store(0, at, Eigensystem::from_array(work.load(SYSTEM, at)).join(work.load(0, at)));
        }
    }
}

/// Internal energy per volume.
#[inline(always)]
fn internal<L: Lane>([density, x, y, z, total]: [L; CONSERVED]) -> L {
    let momentum = Vec3::new(x, y, z);
    total - momentum.dot(momentum) * 0.5 / density
}

/// Adds as much of the increment as keeps the changes within `LARGEST_CHANGE`. The internal energy
/// is concave along an increment, so it falls by no more than its chord says.
#[inline(always)]
fn update<S: Simd>(simd: S, part: &mut Part, row: Index) -> i64 {
    let cells = part.cells.len(0);
    let (previous, increments) = (part.previous.row(simd, row), part.residual.row(simd, row));
    let mut state = part.state.row_mut(simd, row);
    let (one, mut cut) = (Pack::new(simd, 1.0), 0);
    for at in 0..packs(cells) {
        let (old, increment) = (previous.load(0, at), increments.load::<CONSERVED>(0, at));
        let mut share = (old[0] * LARGEST_CHANGE / increment[0].abs()).min(one);
        let energy = internal(old);
        let trial = internal(each!(n in CONSERVED => increment[n].fma(share, old[n])));
        share = share * (energy * LARGEST_CHANGE / (trial - energy).abs()).min(one);
        state.store(0, at, each!(n in CONSERVED => increment[n].fma(share, old[n])));
        cut += (share.less(one) & live_lanes(cells, at)).count_ones();
    }
    cut.into()
}
