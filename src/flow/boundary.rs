//! Ghost cells at physical boundaries.

use super::part::*;
use super::{Condition, Wall};
use crate::gas::Medium;
use crate::grid::metrics::{NORMAL, Nodes};
use crate::grid::{Contents, Motion};
use crate::math::Mat3;

/// Sets the ghost centres: a mirror image where the flow is mirrored, else straight on. Finds the
/// gas beyond each face of an inflow too.
pub fn place_ghosts(part: &mut Part, gas: &Medium, nodes: &Nodes) {
    for Boundary { side, cells, condition, ghosts, .. } in &mut part.boundaries {
        ghosts.clear();
        for cell in cells.indices() {
            let face = nodes.face(side.axis, side.face_of(cell));
            let mut inward = part.metrics.centres.vector(0, cell) - face.centre;
            inward = if is_mirror(condition) { inward.reflected(face.normal) } else { -inward };
            part.metrics.centres.set_vector(0, side.beyond(cell, 1), face.centre + inward);
            if let Condition::Inflow(state_at) = condition {
                ghosts.extend(state_at(face.centre).slots(gas, &part.layout));
            }
        }
    }
}

fn is_mirror(condition: &Condition) -> bool {
    matches!(condition, Condition::Symmetry | Condition::Wall(Wall::Inviscid))
}

/// Fills two layers of `part.primitive`. An isothermal wall's enthalpy is left to `wall`.
pub fn fill_primitive(part: &mut Part) {
    let field = &mut part.primitive;
    for Boundary { side, cells, condition, ghosts, .. } in &part.boundaries {
        if let Condition::Inflow(_) = condition {
            for (cell, values) in cells.indices().zip(ghosts.chunks_exact(field.variables())) {
                (1..=2).for_each(|layer| field.write_cell(side.beyond(cell, layer), values));
            }
            continue;
        }
        let deepest =
            if condition.is_outflow() { 0 } else { part.cells.len(side.axis) as isize - 1 };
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
                } else if let &Condition::Outflow { pressure: Some(pressure) } = condition
                    && velocity.dot(normal).abs() < field.get(SOUND_SPEED, source)
                {
                    // At the cell's temperature, so that the other variables still hold.
                    let ratio = pressure / field.get(PRESSURE, source);
                    field.set(DENSITY, ghost, ratio * field.get(DENSITY, source));
                    field.set(PRESSURE, ghost, pressure);
                }
            }
        });
    }
}

/// How `Part::derived` turns.
pub fn derived_contents(layout: &Layout) -> Contents {
    let tensor = layout.gradients.then_some(GRADIENTS);
    Contents {
        point: None,
        tensor,
        vectors: tensor.map(|first| (first + 9, 1 + layout.graded_species)),
    }
}

/// Fills one layer of `part.derived`.
pub fn fill_derived(part: &mut Part) {
    let contents = derived_contents(&part.layout);
    for Boundary { side, cells, condition, .. } in &part.boundaries {
        cells.indices().for_each(|cell| {
            let ghost = side.beyond(cell, 1);
            part.derived.copy_cell(cell, ghost);
            if matches!(condition, Condition::Symmetry) && part.layout.gradients {
                let normal = part.metrics.faces[side.axis].vector(NORMAL, side.face_of(cell));
                Motion::turn(Mat3::reflection(normal)).carry(contents, &mut part.derived, ghost);
            }
        });
    }
}
