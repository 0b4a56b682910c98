//! The radial forces that an axis of symmetry brings.

use super::muscl::Muscl;
use super::part::*;
use super::time_step::Direction;
use crate::grid::metrics::{AREA, NORMAL};
use crate::grid::{Form, Index, padded, shifted};
use crate::math::{Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// Adds to one row of `part.residual`.
pub fn add_forces(part: &mut Part, row: Index, muscl: Muscl<f64>) {
    if part.form == Form::Axisymmetric {
        vectorised!(simd => hoop_force(simd, part, row));
    }
    for axis in 0..part.form.axes() {
        if part.directions.radial[axis] {
            vectorised!(simd => midpoint_force(simd, part, axis, row, muscl));
        }
    }
}

/// The radial force of the pressure and the hoop stress on an axisymmetric cell. Its area is the
/// sum of the radial face vectors, so that uniform pressure balances exactly.
#[inline(always)]
fn hoop_force<S: Simd>(simd: S, part: &mut Part, row: Index) {
    let len = padded(part.cells.len(0), Pack::<S>::LEN);
    let faces = each!(n in 4 => part.metrics.faces[n / 2].rows::<4>(0, shifted(row, n / 2, n as isize % 2), len));
    let gas = [part.primitive.row(PRESSURE, row, len), part.primitive.row(VISCOSITY, row, len)];
    let strains = (part.derived.variables() > GRADIENTS)
        .then(|| each!(n in 3 => part.derived.row(GRADIENTS + 4 * n, row, len)));
    let radial = part.residual.row_mut(2, row, len);
    for at in packs::<S>(len) {
        let [a, b, c, d] = each!(n in 4 => {
            Pack::load(simd, faces[n][NORMAL + 1], at) * Pack::load(simd, faces[n][AREA], at).abs()
        });
        let [mut stress, viscosity] = load(simd, &gas, at);
        if let Some(strains) = &strains {
            let [axial, radial, hoop] = load(simd, strains, at);
            stress = stress - viscosity * (hoop * 2.0 - (axial + radial + hoop) * (2.0 / 3.0));
        }
        (Pack::load(simd, radial, at) - stress * ((b - a) + (d - c))).store(radial, at);
    }
}

/// Removes the error that makes stagnation heating dip at an axis.
///
/// With areas that grow as the radius, the difference of the radial momentum flux `g` over a cell
/// holds `dA (g+ + g-)/2`, where every other term is taken at the cell's middle. The excess over
/// `dA g` is of second order, but beside the axis so are all the terms: left in, it makes the
/// velocity gradient of a stagnation flow 18 % low in the first cell, on any grid.
#[inline(always)]
fn midpoint_force<S: Simd>(simd: S, part: &mut Part, axis: usize, row: Index, muscl: Muscl<f64>) {
    let len = padded(part.cells.len(0), Pack::<S>::LEN);
    let direction = Direction::new(&part.metrics, &part.primitive, axis, row, len);
    let line = each!(n in 3 => shifted(row, axis, n as isize - 1));
    let gas = each!(n in 3 => part.primitive.rows::<{ PRESSURE + 1 }>(0, line[n], len));
    let places = each!(n in 3 => part.metrics.centres.rows::<2>(1, line[n], len));
    let sensor = part.derived.row(SENSOR, row, len);
    let mut out = part.residual.rows_mut::<2>(2, row, len);
    for at in packs::<S>(len) {
        let [inner, radius, outer] = each!(n in 3 => {
            let [y, z] = load(simd, &places[n], at);
            Vec3::new(y.splat(0.0), y, z)
        });
        let [below, pressure, above] = each!(n in 3 => Pack::load(simd, gas[n][PRESSURE], at));
        let jump =
            load_vector(simd, &gas[2], VELOCITY, at) - load_vector(simd, &gas[0], VELOCITY, at);
        let per_square = radius.dot(radius).recip();
        let stretch = jump.dot(radius) * jump.dot(radius) * per_square;
        let excess = (above + below - pressure * 2.0) * (muscl.kappa / 4.0)
            + Pack::load(simd, gas[1][DENSITY], at) * stretch * (1.0 / 16.0);
        let growth =
            direction.face(simd, at).dot(radius) * (outer - inner).dot(radius) * per_square * 0.5;
        let smooth = (-Pack::load(simd, sensor, at) + 1.0) * muscl.order;
        let force = excess * growth * per_square * smooth;
        let [y, z] = load(simd, &out, at);
        store([y - force * radius.y, z - force * radius.z], &mut out, at);
    }
}
