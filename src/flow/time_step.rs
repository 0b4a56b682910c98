//! Time steps, and the size of the residual.

use super::part::*;
use crate::grid::metrics::{AREA, Metrics, NORMAL};
use crate::grid::{Field, Index, padded, shifted};
use crate::math::{ExactSum, Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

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
pub fn local(part: &mut Part, cfl: f64) {
    part.cells.rows().for_each(|row| vectorised!(simd => local_row(simd, part, row, cfl)));
}

#[inline(always)]
fn local_row<S: Simd>(simd: S, part: &mut Part, row: Index, cfl: f64) {
    let len = padded(part.cells.len(0), Pack::<S>::LEN);
    let steps = part.step.row_mut(0, row, len);
    for axis in 0..part.form.axes() {
        let direction = Direction::new(&part.metrics, &part.primitive, axis, row, len);
        for at in packs::<S>(len) {
            let face = direction.face(simd, at);
            let (area, speed) =
                (face.norm(), load_vector(simd, &direction.gas, VELOCITY, at).dot(face));
            let mut radius =
                Pack::load(simd, direction.gas[SOUND_SPEED], at).fma(area, speed.abs());
            if part.viscous_axes[axis] {
                radius = radius + direction.diffusion(simd, area, at) * 2.0;
            }
            if axis > 0 {
                radius = radius + Pack::load(simd, steps, at);
            }
            let last = axis + 1 == part.form.axes();
            (if last { radius.splat(cfl) / radius } else { radius }).store(steps, at);
        }
    }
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
