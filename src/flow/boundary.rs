//! Ghost cells at physical boundaries.

use super::part::*;
use super::{Condition, Wall};
use crate::gas::Gas;
use crate::grid::metrics::{NORMAL, Nodes};
use crate::grid::{Contents, Field, Motion, shifted};
use crate::math::Mat3;

/// Sets the ghost centres: a mirror image where the flow is mirrored, else straight on.
pub fn place_ghosts(part: &mut Part, nodes: &Nodes) {
    for &Boundary { side, cells, condition } in &part.boundaries {
        for cell in cells.indices() {
            let face = nodes.face(side.axis, side.face_of(cell));
            let mut inward = part.metrics.centres.vector(0, cell) - face.centre;
            inward = if is_mirror(condition) { inward.reflected(face.normal) } else { -inward };
            part.metrics.centres.set_vector(0, side.beyond(cell, 1), face.centre + inward);
        }
    }
}

fn is_mirror(condition: Condition) -> bool {
    matches!(condition, Condition::Symmetry | Condition::Wall(Wall::Inviscid))
}

/// Fills two layers of `part.primitive`. An isothermal wall's enthalpy is left to `wall`.
pub fn fill_primitive(part: &mut Part, gas: &Gas) {
    let field = &mut part.primitive;
    for &Boundary { side, cells, condition } in &part.boundaries {
        let len = cells.len(0);
        if let Condition::Fixed(state) = condition {
            let (common, others) = state.slots(&gas.state(state.density, state.energy));
            for row in cells.beyond(side, 1, 2).rows() {
                for (variable, &value) in
                    common.iter().chain(&others).take(field.variables()).enumerate()
                {
                    field.row_mut(variable, row, len).fill(value);
                }
            }
            continue;
        }
        let deepest = if condition == Condition::Outflow {
            0
        } else {
            part.cells.len(side.axis) as isize - 1
        };
        for (row, layer) in cells.rows().flat_map(|row| [(row, 1), (row, 2)]) {
            let ghosts = side.beyond(row, layer);
            field.copy_cells(side.beyond(row, -deepest.min(layer - 1)), ghosts, len);
            let mut velocity = field.rows_mut::<3>(VELOCITY, ghosts, len);
            if condition.is_no_slip() {
                velocity
                    .iter_mut()
                    .flat_map(|row| row.iter_mut())
                    .for_each(|value| *value = -*value);
            } else if is_mirror(condition) {
                reflect(
                    velocity,
                    part.metrics.faces[side.axis].rows(NORMAL, side.face_of(row), len),
                );
            }
        }
    }
}

fn reflect([u, v, w]: [&mut [f64]; 3], [x, y, z]: [&[f64]; 3]) {
    for n in 0..u.len() {
        let twice = 2.0 * (u[n] * x[n] + v[n] * y[n] + w[n] * z[n]);
        (u[n], v[n], w[n]) = (u[n] - twice * x[n], v[n] - twice * y[n], w[n] - twice * z[n]);
    }
}

/// How `Part::derived` turns.
pub fn derived_contents(derived: &Field) -> Contents {
    let gradients = (derived.variables() > GRADIENTS).then_some(GRADIENTS);
    Contents { point: None, tensor: gradients, vector: gradients.map(|first| first + 9) }
}

/// Fills one layer of `part.derived`.
pub fn fill_derived(part: &mut Part) {
    let contents = derived_contents(&part.derived);
    for &Boundary { side, cells, condition } in &part.boundaries {
        for row in cells.rows() {
            part.derived.copy_cells(row, side.beyond(row, 1), cells.len(0));
            if condition == Condition::Symmetry && contents.tensor.is_some() {
                for cell in (0..cells.len(0)).map(|i| shifted(row, 0, i as isize)) {
                    let normal = part.metrics.faces[side.axis].vector(NORMAL, side.face_of(cell));
                    Motion::turn(Mat3::reflection(normal)).carry(
                        contents,
                        &mut part.derived,
                        side.beyond(cell, 1),
                    );
                }
            }
        }
    }
}
