//! What a face needs from the cells round its two neighbours: the shock sensor and the gradients.

use super::part::*;
use crate::grid::{AHEAD, Field, Form, Index, Row, packs};
use crate::math::{Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// The sensor rises smoothly from 0 to 1 between these values of `|p2 - p1|/(p2 + p1)`, taken
/// across a cell in its worst direction. They are pressure ratios of 1.5 and 4.
const SHOCK_JUMP: [f64; 2] = [0.2, 0.6];

/// Sets `part.derived` from `part.primitive` and its ghosts.
pub fn derive(part: &mut Part) {
    for row in part.cells.rows() {
        if part.layout.gradients {
            match part.form {
                Form::Spatial => vectorised!(simd => gradients::<_, 3>(simd, part, row)),
                _ => vectorised!(simd => gradients::<_, 2>(simd, part, row)),
            }
        }
        vectorised!(simd => sensor(simd, part, row));
    }
}

#[inline(always)]
fn either_side<S: Simd>(simd: S, field: &Field, row: Index, axis: usize) -> [Row<'_, S>; 2] {
    [field.row_beside(simd, row, axis, -1), field.row_beside(simd, row, axis, 1)]
}

#[inline(always)]
fn sensor<S: Simd>(simd: S, part: &mut Part, row: Index) {
    let axes = [0, 1, part.form.axes() - 1];
    let sides = each!(n in 3 => either_side(simd, &part.primitive, row, axes[n]));
    let mut out = part.derived.row_mut(simd, row);
    for at in 0..packs(part.cells.len(0)) {
        let pressures = each!(n in 3 => each!(side in 2 => sides[n][side].get(PRESSURE, at)));
        // Most packs are well short of the first jump, and need no division to show it.
        let [i, j, k] = each!(n in 3 => {
            let [one, other] = pressures[n];
            ((one + other) * (0.9 * SHOCK_JUMP[0])).less((one - other).abs())
        });
        let mut sensor = Pack::new(simd, 0.0);
        if i | j | k != 0 {
            let [i, j, k] = each!(n in 3 => pressure_jump(pressures[n][0], pressures[n][1]));
            sensor = shock_sensor(i.max(j).max(k));
        }
        out.set(SENSOR, at, sensor);
    }
}

/// Raises the sensor where the velocity jumps by the speed of sound. Gas that parts so fast may have
/// one pressure, and Roe's flux does not keep it positive.
pub fn heed_velocity(part: &mut Part) {
    part.cells.rows().for_each(|row| vectorised!(simd => velocity_sensor(simd, part, row)));
}

#[inline(always)]
fn velocity_sensor<S: Simd>(simd: S, part: &mut Part, row: Index) {
    let mut out = part.derived.row_mut(simd, row);
    for axis in 0..part.form.axes() {
        let [one, other] = either_side(simd, &part.primitive, row, axis);
        for at in 0..packs(part.cells.len(0)) {
            let jump = (one.vector(VELOCITY, at) - other.vector(VELOCITY, at)).norm();
            let sensor =
                shock_sensor(jump / (one.get(SOUND_SPEED, at) + other.get(SOUND_SPEED, at)));
            out.set(SENSOR, at, sensor.max(out.get(SENSOR, at)));
        }
    }
}

#[inline(always)]
pub fn pressure_jump<L: Lane>(one: L, other: L) -> L {
    (one - other).abs() / (one + other)
}

#[inline(always)]
pub fn shock_sensor<L: Lane>(jump: L) -> L {
    let [start, end] = SHOCK_JUMP;
    let t = ((jump - start) * (end - start).recip()).clamp(0.0, 1.0);
    t * t * (t * -2.0 + 3.0)
}

/// Central differences along the grid lines, solved for the gradient. They are exact for a linear
/// field on any grid. On an axisymmetric grid `dw/dz` holds the hoop strain `v/r`.
#[inline(always)]
fn gradients<S: Simd, const AXES: usize>(simd: S, part: &mut Part, row: Index) {
    let (centres, primitive) = (&part.metrics.centres, &part.primitive);
    let places = each!(axis in AXES => either_side(simd, centres, row, axis));
    let values = each!(axis in AXES => either_side(simd, primitive, row, axis));
    let mut out = part.derived.row_mut(simd, row);
    let (zero, one) = (Pack::new(simd, 0.0), Pack::new(simd, 1.0));
    for at in 0..packs(part.cells.len(0)) {
        values[AXES - 1][1].prefetch_some(0..ENTHALPY + 1, at + AHEAD);
        places[AXES - 1][1].prefetch_some(0..3, at + AHEAD);
        out.row().prefetch_some(0..GRADIENTS + 12, at + AHEAD);
        let points = each!(axis in AXES => each!(n in 2 => places[axis][n].view::<3>(0, at)));
        let cells =
            each!(axis in AXES => each!(n in 2 => values[axis][n].view::<{ ENTHALPY + 1 }>(0, at)));
        let spans = each!(n in 3 => match points.get(n) {
            Some([behind, ahead]) => ahead.vector(0) - behind.vector(0),
            None => Vec3::new(zero, zero, one),
        });
        let normals = each!(n in 3 => spans[(n + 1) % 3].cross(spans[(n + 2) % 3]));
        let scale = spans[0].dot(normals[0]).recip();
        let duals = each!(n in AXES => normals[n] * scale);
        for (n, variable) in
            [VELOCITY, VELOCITY + 1, VELOCITY + 2, ENTHALPY].into_iter().enumerate()
        {
            let jumps =
                each!(axis in AXES => cells[axis][1].get(variable) - cells[axis][0].get(variable));
            let mut gradient = duals[1].fma(jumps[1], duals[0] * jumps[0]);
            if AXES == 3 {
                gradient = duals[AXES - 1].fma(jumps[AXES - 1], gradient);
            }
            out.store(GRADIENTS + 3 * n, at, gradient.to_array());
        }
        for species in 0..part.layout.graded_species {
            let mut gradient = Vec3::new(zero, zero, zero);
            for (dual, [behind, ahead]) in duals.iter().zip(&values) {
                let jump = ahead.get(FRACTIONS + species, at) - behind.get(FRACTIONS + species, at);
                gradient = dual.fma(jump, gradient);
            }
            out.store(SPECIES_GRADIENTS + 3 * species, at, gradient.to_array());
        }
        if AXES == 2 && part.form == Form::Axisymmetric {
            let hoop =
                primitive.row(simd, row).get(VELOCITY + 1, at) / centres.row(simd, row).get(1, at);
            out.store(GRADIENTS + 8, at, [hoop]);
        }
    }
}
