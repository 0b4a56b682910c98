//! Time steps, and the size of the residual.

use super::Integrator;
use super::part::*;
use crate::grid::metrics::Metrics;
use crate::grid::{Index, Row, packs};
use crate::math::{ExactSum, LANES, Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// In wall cells flatter than this, the implicit Courant number across the boundary layer grows as
/// the root of the aspect ratio: the error of the factorisation is set by the other directions.
const FLAT: f64 = 20.0;
const FLATTEST: f64 = 1e5;
/// The largest implicit Courant number along the wall in a shock. Above it, the error of the
/// factorisation keeps a strong shock rippling where cells are narrow, as they are round an axis.
const ALONG_SHOCK: f64 = 0.5;

/// A row of cells as one grid direction sees it.
#[derive(Clone, Copy)]
pub struct Direction<'a, S> {
    faces: [Row<'a, S>; 2],
    volumes: Row<'a, S>,
}

impl<'a, S: Simd> Direction<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, metrics: &'a Metrics, axis: usize, row: Index) -> Self {
        let faces = each!(n in 2 => metrics.faces[axis].row_beside(simd, row, axis, n as isize));
        Self { faces, volumes: metrics.volumes.row(simd, row) }
    }

    /// The mean of the cells' two face vectors.
    #[inline(always)]
    pub fn face(&self, at: usize) -> Vec3<Pack<S>> {
        let [low, high] = each!(n in 2 => {
            let [x, y, z, area] = self.faces[n].load(0, at);
            Vec3::new(x, y, z) * (area.abs() * 0.5)
        });
        low + high
    }

    /// `max(4/3 mu, gamma k/cp) S^2/(rho V)`, the viscous counterpart of `|U| S`.
    #[inline(always)]
    pub fn diffusion(&self, gas: &[Pack<S>], area: Pack<S>, at: usize) -> Pack<S> {
        let (density, pressure, sound) = (gas[DENSITY], gas[PRESSURE], gas[SOUND_SPEED]);
        let largest = (gas[VISCOSITY] * pressure * (4.0 / 3.0))
            .max(gas[CONDUCTION] * density * sound * sound);
        largest * area * area / (density * pressure * self.volumes.get(0, at))
    }
}

/// Sets `part.step` to each cell's own limit at Courant number `cfl`.
pub fn local(part: &mut Part, cfl: f64, integrator: Integrator) {
    let implicit = integrator == Integrator::LuAdi;
    part.cells
        .rows()
        .for_each(|row| vectorised!(simd => local_row(simd, part, row, cfl, implicit)));
}

#[inline(always)]
fn local_row<S: Simd>(simd: S, part: &mut Part, row: Index, cfl: f64, implicit: bool) {
    let axes = part.form.axes();
    let directions = each!(n in 3 => Direction::new(simd, &part.metrics, [0, 1, axes - 1][n], row));
    let (primitive, sensors) = (part.primitive.row(simd, row), part.derived.row(simd, row));
    let (viscous, walled) = (part.directions.viscous, part.directions.wall_normal.contains(&true));
    let per_flat = if viscous.contains(&true) { FLAT.recip() } else { 0.0 };
    let in_shock = if walled { (cfl / ALONG_SHOCK - 1.0).max(0.0) } else { 0.0 };
    let mut steps = part.step.row_mut(simd, row);
    for at in 0..packs(part.cells.len(0)) {
        let gas = primitive.load::<ENERGY_RATIO>(0, at);
        let velocity = velocity_of(&gas);
        // The spectral radii along the wall and across the layer on it.
        let (mut along, mut across) = (Pack::new(simd, 0.0), Pack::new(simd, 0.0));
        for (axis, direction) in directions.iter().enumerate().take(axes) {
            let face = direction.face(at);
            let area = face.norm();
            let mut radius = gas[SOUND_SPEED].fma(area, velocity.dot(face).abs());
            if viscous[axis] {
                radius = radius + direction.diffusion(&gas, area, at) * 2.0;
            }
            match part.directions.wall_normal[axis] {
                true => across = across + radius,
                false => along = along + radius,
            }
        }
        let step = if implicit {
            let flatness = across / along.max(across * FLATTEST.recip()) * per_flat;
            let along = sensors.get(SENSOR, at).fma(along * in_shock, along);
            along.splat(cfl) / (along + across / (flatness + 1.0).sqrt())
        } else {
            along.splat(cfl) / (along + across)
        };
        steps.store(0, at, [step]);
    }
}

/// Shortens the steps of cells whose density, velocity or internal energy would change by more than
/// itself, since the linearisation of an implicit step holds only for small changes.
pub fn restrain(part: &mut Part) {
    part.cells.rows().for_each(|row| vectorised!(simd => restrain_row(simd, part, row)));
}

#[inline(always)]
fn restrain_row<S: Simd>(simd: S, part: &mut Part, row: Index) {
    let (primitive, residual) = (part.primitive.row(simd, row), part.residual.row(simd, row));
    let mut steps = part.step.row_mut(simd, row);
    for at in 0..packs(part.cells.len(0)) {
        let [density, u, v, w, pressure, sound, enthalpy] = primitive.load(0, at);
        let ([mass, x, y, z, energy], [step]) = (residual.load(0, at), steps.load(0, at));
        let (velocity, momentum) = (Vec3::new(u, v, w), Vec3::new(x, y, z));
        let heat = (velocity.dot(velocity) * 0.5).fma(mass, energy - velocity.dot(momentum));
        let mechanical = (mass.abs() * sound).max((momentum - velocity * mass).norm());
        let rate =
            (mechanical / (density * sound)).max(heat.abs() / (density * enthalpy - pressure));
        steps.store(0, at, [step / (step * rate + 1.0)]);
    }
}

/// The shortest of the part's time steps.
pub fn shortest(part: &Part) -> f64 {
    let intervals =
        part.cells.indices().map(|cell| part.step.get(0, cell) * part.metrics.volumes.get(0, cell));
    intervals.fold(f64::INFINITY, f64::min)
}

/// Gives every cell the time step `interval`.
pub fn uniform(part: &mut Part, interval: f64) {
    part.cells.rows().for_each(|row| vectorised!(simd => uniform_row(simd, part, row, interval)));
}

#[inline(always)]
fn uniform_row<S: Simd>(simd: S, part: &mut Part, row: Index, interval: f64) {
    let (volumes, mut steps) = (part.metrics.volumes.row(simd, row), part.step.row_mut(simd, row));
    for at in 0..packs(part.cells.len(0)) {
        steps.store(0, at, [Pack::new(simd, interval) / volumes.get(0, at)]);
    }
}

/// Adds each cell's squared relative change over an explicit step to `sum`.
pub fn add_changes(part: &Part, sum: &mut ExactSum) {
    part.cells.rows().for_each(|row| vectorised!(simd => add_row_changes(simd, part, row, sum)));
}

#[inline(always)]
fn add_row_changes<S: Simd>(simd: S, part: &Part, row: Index, sum: &mut ExactSum) {
    let cells = part.cells.len(0);
    let (residual, state, steps) =
        (part.residual.row(simd, row), part.state.row(simd, row), part.step.row(simd, row));
    for at in 0..packs(cells) {
        let [mass, x, y, z, energy] = residual.load(0, at);
        let (density, total, step) = (state.get(0, at), state.get(4, at), steps.get(0, at));
        let (momentum, per_product) = (Vec3::new(x, y, z), (density * total).recip());
        let (mass, energy) = (mass * total * per_product, energy * density * per_product);
        let change = mass.fma(mass, energy.fma(energy, momentum.dot(momentum) * per_product))
            * (step * step);
        for value in change.to_array().into_iter().take(cells - at * LANES) {
            sum.add(value);
        }
    }
}
