//! What a face needs from the cells round its two neighbours: the shock sensor and the gradients.

use super::part::*;
use crate::grid::{Form, Index, padded, shifted};
use crate::math::{Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// The sensor rises smoothly from 0 to 1 between these values of `|p2 - p1|/(p2 + p1)`, taken across
/// a cell in its worst direction. They are pressure ratios of 1.5 and 4.
const SHOCK_JUMP: [f64; 2] = [0.2, 0.6];

/// Sets `part.derived` from `part.primitive` and its ghosts.
pub fn derive(part: &mut Part) {
    for row in part.cells.rows() {
        vectorised!(simd => sensor(simd, part, row));
        if part.derived.variables() > GRADIENTS {
            match part.form {
                Form::Spatial => vectorised!(simd => gradients::<_, 3>(simd, part, row)),
                _ => vectorised!(simd => gradients::<_, 2>(simd, part, row)),
            }
        }
    }
}

#[inline(always)]
fn sensor<S: Simd>(simd: S, part: &mut Part, row: Index) {
    let len = padded(part.cells.len(0), Pack::<S>::LEN);
    let axes = [0, 1, part.form.axes() - 1];
    let behind = each!(n in 3 => part.primitive.row(PRESSURE, shifted(row, axes[n], -1), len));
    let ahead = each!(n in 3 => part.primitive.row(PRESSURE, shifted(row, axes[n], 1), len));
    let sensor = part.derived.row_mut(SENSOR, row, len);
    for at in packs::<S>(len) {
        let (low, high) = (load(simd, &behind, at), load(simd, &ahead, at));
        let [i, j, k] = each!(n in 3 => pressure_jump(low[n], high[n]));
        shock_sensor(i.max(j).max(k)).store(sensor, at);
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
    let len = padded(part.cells.len(0), Pack::<S>::LEN);
    let (centres, primitive) = (&part.metrics.centres, &part.primitive);
    let sides = each!(axis in AXES => [shifted(row, axis, -1), shifted(row, axis, 1)]);
    let places = each!(axis in AXES => each!(n in 2 => centres.rows::<3>(0, sides[axis][n], len)));
    let values = each!(axis in AXES => each!(n in 2 => {
        let [u, v, w] = primitive.rows(VELOCITY, sides[axis][n], len);
        [u, v, w, primitive.row(ENTHALPY, sides[axis][n], len)]
    }));
    let hoop = [primitive.row(VELOCITY + 1, row, len), centres.row(1, row, len)];
    let out = part.derived.rows_mut::<12>(GRADIENTS, row, len);
    let (zero, one) = (Pack::new(simd, 0.0), Pack::new(simd, 1.0));
    for at in packs::<S>(len) {
        let mut spans = [Vec3::new(zero, zero, one); 3];
        for (span, [behind, ahead]) in spans.iter_mut().zip(&places) {
            *span = load_vector(simd, ahead, 0, at) - load_vector(simd, behind, 0, at);
        }
        let duals = each!(n in 3 => spans[(n + 1) % 3].cross(spans[(n + 2) % 3]));
        let scale = spans[0].dot(duals[0]).recip();
        for variable in 0..4 {
            let mut gradient = Vec3::new(zero, zero, zero);
            for (dual, [behind, ahead]) in duals.iter().zip(&values) {
                let jump =
                    Pack::load(simd, ahead[variable], at) - Pack::load(simd, behind[variable], at);
                gradient = dual.fma(jump * scale, gradient);
            }
            gradient.x.store(out[3 * variable], at);
            gradient.y.store(out[3 * variable + 1], at);
            gradient.z.store(out[3 * variable + 2], at);
        }
        if AXES == 2 && part.form == Form::Axisymmetric {
            let [radial_velocity, radius] = load(simd, &hoop, at);
            (radial_velocity / radius).store(out[8], at);
        }
    }
}
