//! Ghost cells at physical boundaries.

use super::part::*;
use super::{Condition, Wall};
use crate::gas::Gas;
use crate::grid::metrics::{NORMAL, Nodes};
use crate::grid::{Contents, Field, Motion};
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
        if let Condition::Fixed(state) = condition {
            let (common, others) = state.slots(&gas.state(state.density, state.energy));
            let values: [f64; KAPPA + 1] = std::array::from_fn(|n| {
                common.get(n).copied().unwrap_or_else(|| others[n - ENERGY_RATIO])
            });
            cells.beyond(side, 1, 2).indices().for_each(|ghost| field.write_cell(ghost, &values));
            continue;
        }
        let deepest = if condition == Condition::Outflow {
            0
        } else {
            part.cells.len(side.axis) as isize - 1
        };
        cells.indices().for_each(|cell| {
            let normal = part.metrics.faces[side.axis].vector(NORMAL, side.face_of(cell));
            for layer in 1..=2 {
                let (source, ghost) =
                    (side.beyond(cell, -deepest.min(layer - 1)), side.beyond(cell, layer));
                field.copy_cell(source, ghost);
                let velocity = field.vector(VELOCITY, source);
                if condition.is_no_slip() {
                    field.set_vector(VELOCITY, ghost, -velocity);
                } else if is_mirror(condition) {
                    field.set_vector(VELOCITY, ghost, velocity.reflected(normal));
                }
            }
        });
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
        cells.indices().for_each(|cell| {
            let ghost = side.beyond(cell, 1);
            part.derived.copy_cell(cell, ghost);
            if condition == Condition::Symmetry && contents.tensor.is_some() {
                let normal = part.metrics.faces[side.axis].vector(NORMAL, side.face_of(cell));
                Motion::turn(Mat3::reflection(normal)).carry(contents, &mut part.derived, ghost);
            }
        });
    }
}
