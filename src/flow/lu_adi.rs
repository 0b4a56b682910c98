//! The LU-ADI step of Obayashi and Fujii.
//!
//! The backward-Euler operator is split by direction. Each factor is upwinded to first order and
//! split again: `I + h dA ~ (D + L) D^-1 (D + U)`, with `A+- = T lambda+- T^-1`, so that `D` is diagonal
//! in each cell's waves. The residual field holds the increment between one direction and the next.
//!
//! The published scheme also moves `T` outside the sweeps, so that amplitudes pass from cell to cell.
//! Across a Mach 20 shock that diverges at a Courant number of 1. Here the sweeps pass fluxes.

use super::domain::Domain;
use super::eigen::{Eigensystem, FAMILY, WAVES};
use super::part::*;
use super::roe::EntropyFix;
use super::state::{self, Health};
use super::sweep::{SPEEDS, SYSTEM, Sweep, WEIGHTS, WORK};
use super::time_step::Direction;
use crate::grid::{Field, Index, Region, padded};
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
                state::decode_row(part, &domain.problem.gas, row, &mut health);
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

#[inline(always)]
fn eigensystem<S: Simd>(
    simd: S,
    gas: &[&[f64]; KAPPA + 1],
    normal: Vec3<Pack<S>>,
    at: usize,
) -> Eigensystem<Pack<S>> {
    Eigensystem {
        normal,
        velocity: load_vector(simd, gas, VELOCITY, at),
        sound_speed: Pack::load(simd, gas[SOUND_SPEED], at),
        enthalpy: Pack::load(simd, gas[ENTHALPY], at),
        kappa: Pack::load(simd, gas[KAPPA], at),
    }
}

/// Fills the work field with `D^-1 T^-1 r` and the coefficients of the sweeps.
#[inline(always)]
fn split<S: Simd>(simd: S, part: &Part, axis: usize, bundle: Region, work: &mut Field) {
    let len = padded(bundle.len(0), Pack::<S>::LEN);
    let fix = EntropyFix::new(part.directions.follows_wall(axis)).widths();
    for row in bundle.rows() {
        let direction = Direction::new(&part.metrics, &part.primitive, axis, row, len);
        let gas = part.primitive.rows(0, row, len);
        let residual = part.residual.rows::<CONSERVED>(0, row, len);
        let controls = [part.step.row(0, row, len), part.derived.row(SENSOR, row, len)];
        let out = work.rows_mut::<WORK>(0, row, len);
        for at in packs::<S>(len) {
            let face = direction.face(simd, at);
            let area = face.norm();
            let system = eigensystem(simd, &gas, face * area.recip(), at);
            let [step, shock] = load(simd, &controls, at);
            let (speeds, diffusion) = (
                system.speeds(),
                if part.directions.viscous[axis] {
                    direction.diffusion(simd, area, at)
                } else {
                    area.splat(0.0)
                },
            );

            let radius = speeds[0].abs() + system.sound_speed;
            let widths =
                each!(n in 3 => (shock * SHOCK_WIDTH).max(shock.splat(fix[n].max(LEAST_WIDTH))));
            let spreads = each!(n in 3 => (speeds[n].abs().max(widths[n] * radius) * (0.5 * UPWINDING)).fma(area, diffusion));
            let inverses = each!(n in 3 => ((step + step) * spreads[n] + 1.0).recip());
            let scale = if axis == 0 { -step } else { step.splat(1.0) };
            let waves = system.split(load(simd, &residual, at));
            for n in 0..WAVES {
                (waves[n] * (scale * inverses[FAMILY[n]])).store(out[n], at);
            }
            for (n, value) in system.to_array().into_iter().enumerate() {
                value.store(out[SYSTEM + n], at);
            }
            for n in 0..3 {
                let drift = speeds[n] * (area * 0.5);
                (step * inverses[n]).store(out[WEIGHTS + n], at);
                (spreads[n] + drift).store(out[SPEEDS + n], at);
                (spreads[n] - drift).store(out[SPEEDS + 3 + n], at);
            }
        }
    }
}

/// Turns the solved amplitudes back into an increment.
#[inline(always)]
fn join<S: Simd>(simd: S, part: &mut Part, bundle: Region, work: &Field) {
    let len = padded(bundle.len(0), Pack::<S>::LEN);
    for row in bundle.rows() {
        let (waves, systems) = (work.rows::<WAVES>(0, row, len), work.rows(SYSTEM, row, len));
        let mut out = part.residual.rows_mut::<CONSERVED>(0, row, len);
        for at in packs::<S>(len) {
            let system = Eigensystem::from_array(load(simd, &systems, at));
            store(system.join(load(simd, &waves, at)), &mut out, at);
        }
    }
}

/// Internal energy per volume.
#[inline(always)]
fn internal<L: Lane>([density, x, y, z, total]: [L; CONSERVED]) -> L {
    let momentum = Vec3::new(x, y, z);
    total - momentum.dot(momentum) * 0.5 / density
}

/// Adds as much of the increment as keeps the changes within `LARGEST_CHANGE`. The internal energy is
/// concave along an increment, so it falls by no more than its chord says.
#[inline(always)]
fn update<S: Simd>(simd: S, part: &mut Part, row: Index) -> i64 {
    let cells = part.cells.len(0);
    let len = padded(cells, Pack::<S>::LEN);
    let previous = part.previous.rows::<CONSERVED>(0, row, len);
    let increments = part.residual.rows::<CONSERVED>(0, row, len);
    let mut state = part.state.rows_mut::<CONSERVED>(0, row, len);
    let (one, mut cut) = (Pack::new(simd, 1.0), 0);
    for at in packs::<S>(len) {
        let (old, increment) = (load(simd, &previous, at), load(simd, &increments, at));
        let mut share = (old[0] * LARGEST_CHANGE / increment[0].abs()).min(one);
        let energy = internal(old);
        let trial = internal(each!(n in CONSERVED => increment[n].fma(share, old[n])));
        share = share * (energy * LARGEST_CHANGE / (trial - energy).abs()).min(one);
        store(each!(n in CONSERVED => increment[n].fma(share, old[n])), &mut state, at);
        cut += (Pack::<S>::bits(share.less(one)) & live_lanes::<S>(cells, at)).count_ones();
    }
    cut.into()
}
