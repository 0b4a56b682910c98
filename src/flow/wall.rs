//! The flux through walls. The reported loads are these same fluxes.

use super::muscl::Muscl;
use super::part::*;
use super::viscous::{self, Transport};
use super::{Condition, Wall};
use crate::gas::Gas;
use crate::grid::metrics::{AREA, Nodes};
use crate::grid::{Field, Index, Side};
use crate::math::Vec3;

pub struct WallFace {
    pub cell: Index,
    pub side: Side,
    pub wall: Wall,
    pub centre: Vec3,
    /// Into the gas.
    pub normal: Vec3,
    pub area: f64,
    /// From the wall to the cell's centre, along the normal.
    pub distance: f64,
    /// The gas at the wall.
    gas: Transport<f64>,
    pub load: Load,
}

/// What the gas does to the wall, per area.
#[derive(Clone, Copy, Default)]
pub struct Load {
    pub pressure: f64,
    pub stress: Vec3,
    pub heat_flux: f64,
}

/// Lists the part's wall faces, and takes them from the flux kernels.
pub fn find_faces(part: &mut Part, nodes: &Nodes) {
    part.walls.clear();
    for &Boundary { side, cells, condition } in &part.boundaries {
        let Condition::Wall(wall) = condition else { continue };
        for cell in cells.indices() {
            let face = nodes.face(side.axis, side.face_of(cell));
            let normal = face.normal * -(side.outward() as f64);
            part.metrics.faces[side.axis].set(AREA, side.face_of(cell), -face.area);
            if face.area > 0.0 {
                part.walls.push(WallFace {
                    cell,
                    side,
                    wall,
                    centre: face.centre,
                    normal,
                    area: face.area,
                    distance: normal.dot(nodes.centre(cell) - face.centre),
                    gas: Transport {
                        velocity: Vec3::ZERO,
                        enthalpy: 0.0,
                        viscosity: 0.0,
                        conduction: 0.0,
                    },
                    load: Load::default(),
                });
            }
        }
    }
}

fn transport(primitive: &Field, cell: Index) -> Transport<f64> {
    let [enthalpy, viscosity, conduction] = primitive.values(ENTHALPY, cell);
    Transport { velocity: primitive.vector(VELOCITY, cell), enthalpy, viscosity, conduction }
}

/// Finds the gas at each wall face, and carries its enthalpy on linearly into the ghost. Only
/// gradients read that ghost value, so it may be negative.
pub fn find_states(part: &mut Part, gas: &Gas) {
    for face in &mut part.walls {
        let inner = transport(&part.primitive, face.cell);
        face.gas = Transport { velocity: Vec3::ZERO, ..inner };
        if let Wall::Isothermal(temperature) = face.wall {
            let pressure = part.primitive.get(PRESSURE, face.cell);
            let (density, energy) = gas.density_energy(pressure, temperature);
            let state = gas.state(density, energy);
            face.gas.enthalpy = energy + pressure / density;
            (face.gas.viscosity, face.gas.conduction) = (state.viscosity, state.conduction);
            let ghost = face.side.beyond(face.cell, 1);
            part.primitive.set(ENTHALPY, ghost, 2.0 * face.gas.enthalpy - inner.enthalpy);
        }
    }
}

/// Adds the walls' fluxes to `part.residual`.
pub fn add_fluxes(part: &mut Part, muscl: Muscl<f64>) {
    let primitive = &part.primitive;
    for face in &mut part.walls {
        let [density, .., pressure, sound_speed] = primitive.values::<6>(0, face.cell);
        face.load = if face.wall == Wall::Inviscid {
            // The acoustic wave that stops the normal velocity, written so as to stay positive.
            let line = [-1, 0, 1].map(|layer| face.side.beyond(face.cell, layer));
            let velocity = muscl.vector(line.map(|at| primitive.vector(VELOCITY, at)), sound_speed);
            let rise = -density * sound_speed * velocity.dot(face.normal) / pressure;
            let ratio = if rise > 0.0 { 1.0 + rise } else { (1.0 - rise).recip() };
            Load { pressure: pressure * ratio, ..Load::default() }
        } else {
            // No slip leaves no derivative along the wall, so the thin-layer form is the full one.
            let inner = transport(primitive, face.cell);
            let traction = viscous::thin_layer(&face.gas, &inner, face.normal, face.distance);
            // Continuity leaves no normal stress either; a differenced one would be of first order.
            let stress = traction.stress - face.normal * traction.stress.dot(face.normal);
            Load { pressure, stress, heat_flux: traction.heat }
        };
        let force = (face.load.stress - face.normal * face.load.pressure) * face.area;
        let [_, x, y, z, energy] = part.residual.values(0, face.cell);
        let lost =
            [x + force.x, y + force.y, z + force.z, energy + face.load.heat_flux * face.area];
        part.residual.set_values(1, face.cell, lost);
    }
}
