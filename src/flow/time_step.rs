//! Time steps, and the size of the residual.

use super::Integrator;
use super::part::*;
use crate::grid::metrics::{AREA, Metrics, NORMAL};
use crate::grid::{Field, Index, padded, shifted};
use crate::math::{ExactSum, Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// In wall cells flatter than this, the implicit Courant number across the boundary layer grows as the
/// root of the aspect ratio: the error of the factorisation is set by the other directions.
const FLAT: f64 = 20.0;
const FLATTEST: f64 = 1e5;

/// A row of cells as one grid direction sees it.
pub struct Direction<'a> {
    faces: [[&'a [f64]; 4]; 2],
    volumes: &'a [f64],
    gas: [&'a [f64]; ENERGY_RATIO],
}

impl<'a> Direction<'a> {
    #[inline(always)]
    pub fn new(
        metrics: &'a Metrics,
        primitive: &'a Field,
        axis: usize,
        row: Index,
        len: usize,
    ) -> Self {
        Self {
            faces: each!(n in 2 => metrics.faces[axis].rows(0, shifted(row, axis, n as isize), len)),
            volumes: metrics.volumes.row(0, row, len),
            gas: primitive.rows(0, row, len),
        }
    }

    /// The mean of the cells' two face vectors.
    #[inline(always)]
    pub fn face<S: Simd>(&self, simd: S, at: usize) -> Vec3<Pack<S>> {
        let [low, high] = each!(n in 2 => {
            load_vector(simd, &self.faces[n], NORMAL, at) * (Pack::load(simd, self.faces[n][AREA], at).abs() * 0.5)
        });
        low + high
    }

    /// `max(4/3 mu, gamma k/cp) S^2/(rho V)`, the viscous counterpart of `|U| S`.
    #[inline(always)]
    pub fn diffusion<S: Simd>(&self, simd: S, area: Pack<S>, at: usize) -> Pack<S> {
        let [density, _, _, _, pressure, sound, _, viscosity, conduction] =
            load(simd, &self.gas, at);
        let largest =
            (viscosity * pressure * (4.0 / 3.0)).max(conduction * density * sound * sound);
        largest * area * area / (density * pressure * Pack::load(simd, self.volumes, at))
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
    let (len, axes) = (padded(part.cells.len(0), Pack::<S>::LEN), part.form.axes());
    let directions =
        [0, 1, axes - 1].map(|axis| Direction::new(&part.metrics, &part.primitive, axis, row, len));
    let residual = part.residual.rows::<CONSERVED>(0, row, len);
    let steps = part.step.row_mut(0, row, len);
    for at in packs::<S>(len) {
        let gas = load(simd, &directions[0].gas, at);
        let velocity = Vec3::new(gas[VELOCITY], gas[VELOCITY + 1], gas[VELOCITY + 2]);
        // The spectral radii along and across a boundary layer.
        let (mut along, mut across) = (Pack::new(simd, 0.0), Pack::new(simd, 0.0));
        for (axis, direction) in directions.iter().enumerate().take(axes) {
            let face = direction.face(simd, at);
            let area = face.norm();
            let mut radius = gas[SOUND_SPEED].fma(area, velocity.dot(face).abs());
            if part.directions.viscous[axis] {
                radius = radius + direction.diffusion(simd, area, at) * 2.0;
            }
            match part.directions.viscous[axis] && part.directions.wall_normal[axis] {
                true => across = across + radius,
                false => along = along + radius,
            }
        }
        let step = if implicit {
            let flatness = across / along.max(across * FLATTEST.recip()) * (1.0 / FLAT);
            let radius = along + across / (flatness + 1.0).sqrt();
            (radius * cfl.recip() + relative_rate(&gas, velocity, load(simd, &residual, at)))
                .recip()
        } else {
            along.splat(cfl) / (along + across)
        };
        step.store(steps, at);
    }
}

/// The fastest of the relative changes of density, velocity and internal energy, for a unit step.
/// An implicit step is shortened by it, since the linearisation holds only for small changes.
#[inline(always)]
fn relative_rate<L: Lane>(
    gas: &[L; ENERGY_RATIO],
    velocity: Vec3<L>,
    [mass, x, y, z, energy]: [L; CONSERVED],
) -> L {
    let (momentum, density) = (Vec3::new(x, y, z), gas[DENSITY]);
    let heat = (velocity.dot(velocity) * 0.5).fma(mass, energy - velocity.dot(momentum));
    let mechanical = (mass.abs() * gas[SOUND_SPEED]).max((momentum - velocity * mass).norm());
    (mechanical / (density * gas[SOUND_SPEED]))
        .max(heat.abs() / (density * gas[ENTHALPY] - gas[PRESSURE]))
}

/// The shortest of the part's time steps.
pub fn shortest(part: &Part) -> f64 {
    let len = part.cells.len(0);
    let rows = part.cells.rows().flat_map(|row| {
        part.step.row(0, row, len).iter().zip(part.metrics.volumes.row(0, row, len))
    });
    rows.map(|(step, volume)| step * volume).fold(f64::INFINITY, f64::min)
}

/// Gives every cell the time step `interval`.
pub fn uniform(part: &mut Part, interval: f64) {
    let len = part.cells.len(0);
    for row in part.cells.rows() {
        let volumes = part.metrics.volumes.row(0, row, len);
        part.step
            .row_mut(0, row, len)
            .iter_mut()
            .zip(volumes)
            .for_each(|(step, volume)| *step = interval / volume);
    }
}

/// Adds each cell's squared relative change over an explicit step to `sum`.
pub fn add_changes(part: &Part, sum: &mut ExactSum) {
    part.cells.rows().for_each(|row| vectorised!(simd => add_row_changes(simd, part, row, sum)));
}

#[inline(always)]
fn add_row_changes<S: Simd>(simd: S, part: &Part, row: Index, sum: &mut ExactSum) {
    let cells = part.cells.len(0);
    let len = padded(cells, Pack::<S>::LEN);
    let residual = part.residual.rows::<CONSERVED>(0, row, len);
    let scales =
        [part.state.row(0, row, len), part.state.row(4, row, len), part.step.row(0, row, len)];
    for at in packs::<S>(len) {
        let [mass, x, y, z, energy] = load(simd, &residual, at);
        let [density, total, step] = load(simd, &scales, at);
        let (momentum, per_product) = (Vec3::new(x, y, z), (density * total).recip());
        let (mass, energy) = (mass * total * per_product, energy * density * per_product);
        let change = mass.fma(mass, energy.fma(energy, momentum.dot(momentum) * per_product))
            * (step * step);
        for &value in change.lanes().iter().take(cells - at) {
            sum.add(value);
        }
    }
}
