//! The flux through walls. The reported loads are these same fluxes, but for any pull on the wall.

use super::muscl::Muscl;
use super::part::*;
use super::slip::{LARGEST_STRESS, Neighbour};
use super::viscous::{self, Transport};
use super::{Condition, Wall};
use crate::gas::{Fluid, Medium};
use crate::grid::metrics::{AREA, Nodes};
use crate::grid::{Field, Index, Side};
use crate::math::Vec3;

pub struct WallFace {
    pub cell: Index,
    pub side: Side,
    /// Its place in `Part::boundaries`.
    pub boundary: usize,
    pub wall: Wall,
    pub centre: Vec3,
    /// Into the gas.
    pub normal: Vec3,
    pub area: f64,
    /// The part of `area` that no injector takes.
    pub solid_area: f64,
    /// From the wall to the cell's centre, along the normal.
    pub distance: f64,
    /// The gas at the wall.
    pub gas: Transport<f64>,
    pub load: Load,
}

/// What the gas does to the wall, per area.
#[derive(Clone, Copy, Default)]
pub struct Load {
    pub pressure: f64,
    pub stress: Vec3,
    pub heat_flux: f64,
    /// Whether the normal stress had to be bounded to keep these physical.
    pub limited: bool,
}

/// Lists the part's wall faces, and takes them from the flux kernels.
pub fn find_faces(part: &mut Part, nodes: &Nodes) {
    part.walls.clear();
    for (boundary, &Boundary { side, cells, ref condition, .. }) in
        part.boundaries.iter().enumerate()
    {
        let &Condition::Wall(wall) = condition else { continue };
        for cell in cells.indices() {
            let face = nodes.face(side.axis, side.face_of(cell));
            let normal = face.normal * -(side.outward() as f64);
            part.metrics.faces[side.axis].set(AREA, side.face_of(cell), -face.area);
            if face.area > 0.0 {
                part.walls.push(WallFace {
                    cell,
                    side,
                    boundary,
                    wall,
                    centre: face.centre,
                    normal,
                    area: face.area,
                    solid_area: face.area,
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

/// The mass fractions in a cell.
fn read_fractions(primitive: &Field, cell: Index, fractions: &mut [f64]) {
    (FRACTIONS..)
        .zip(fractions)
        .for_each(|(variable, fraction)| *fraction = primitive.get(variable, cell));
}

impl WallFace {
    /// The viscous stress of the cell's motion away from the wall.
    pub fn normal_stress(&self, primitive: &Field) -> f64 {
        let speed = primitive.vector(VELOCITY, self.cell).dot(self.normal);
        4.0 / 3.0 * self.gas.viscosity * speed / self.distance
    }

    /// The gas at this face and its loads, if the gas slips. `gradients` are the cell's.
    fn slipping(
        &self,
        primitive: &Field,
        fluid: Fluid,
        gradients: [Vec3; 4],
    ) -> Option<(Transport<f64>, Load)> {
        let Wall::Viscous { temperature: wall_temperature, slip: Some(slip) } = self.wall else {
            return None;
        };
        let (gas, [density, pressure]) = (
            transport(primitive, self.cell),
            [DENSITY, PRESSURE].map(|n| primitive.get(n, self.cell)),
        );
        let temperature = fluid.state(density, gas.enthalpy - pressure / density).temperature;
        let cell = Neighbour {
            gas,
            pressure,
            temperature,
            normal: self.normal,
            distance: self.distance,
            gradients,
        };
        Some(slip.solve(fluid, &cell, wall_temperature))
    }
}

/// Finds the gas at each wall face, and carries its slip and its enthalpy on linearly into the
/// ghosts. Only gradients read that enthalpy, so it may be negative.
pub fn find_states(part: &mut Part, gas: &Medium) {
    let (primitive, mut fractions) = (&mut part.primitive, vec![0.0; part.layout.species]);
    for face in &mut part.walls {
        let inner = transport(primitive, face.cell);
        face.gas = Transport { velocity: Vec3::ZERO, ..inner };
        if matches!(face.wall, Wall::Inviscid | Wall::Viscous { temperature: None, slip: None }) {
            continue;
        }
        read_fractions(primitive, face.cell, &mut fractions);
        // The gradients are not known yet. Their part in the slip waits for `add_fluxes`.
        if let Some((slipping, _)) = face.slipping(primitive, gas.of(&fractions), [Vec3::ZERO; 4]) {
            face.gas = slipping;
            for ghost in [1, 2].map(|layer| face.side.beyond(face.cell, layer)) {
                primitive.set_vector(
                    VELOCITY,
                    ghost,
                    slipping.velocity.fma(2.0, primitive.vector(VELOCITY, ghost)),
                );
            }
        } else if let Wall::Viscous { temperature: Some(temperature), .. } = face.wall {
            let pressure = primitive.get(PRESSURE, face.cell);
            let (density, energy, state) = gas.of(&fractions).at(pressure, temperature);
            face.gas.enthalpy = energy + pressure / density;
            (face.gas.viscosity, face.gas.conduction) = (state.viscosity, state.conduction);
        }
        primitive.set(
            ENTHALPY,
            face.side.beyond(face.cell, 1),
            2.0 * face.gas.enthalpy - inner.enthalpy,
        );
    }
}

/// Adds the walls' fluxes to `part.residual`.
pub fn add_fluxes(part: &mut Part, gas: &Medium, muscl: Muscl<f64>) {
    let (primitive, mut fractions) = (&part.primitive, vec![0.0; part.layout.species]);
    for face in &mut part.walls {
        let [density, .., pressure, sound_speed] = primitive.values::<6>(0, face.cell);
        face.load = if face.wall == Wall::Inviscid {
            // The acoustic wave that stops the normal velocity, written so as to stay positive.
            let line = [-1, 0, 1].map(|layer| face.side.beyond(face.cell, layer));
            let [_, velocity] =
                muscl.vector(line.map(|at| primitive.vector(VELOCITY, at)), sound_speed);
            let rise = -density * sound_speed * velocity.dot(face.normal) / pressure;
            let ratio = if rise > 0.0 { 1.0 + rise } else { (1.0 - rise).recip() };
            Load { pressure: pressure * ratio, ..Load::default() }
        } else if let Wall::Viscous { slip: Some(_), .. } = face.wall {
            read_fractions(primitive, face.cell, &mut fractions);
            let gradients = [0, 3, 6, 9].map(|n| part.derived.vector(GRADIENTS + n, face.cell));
            face.slipping(primitive, gas.of(&fractions), gradients)
                .map_or(face.load, |(_, load)| load)
        } else {
            // No slip leaves no derivative along the wall, so the thin-layer form is the full one.
            let inner = transport(primitive, face.cell);
            let traction =
                viscous::thin_layer(&face.gas, &inner, face.normal, face.distance.recip());
            // Continuity leaves no normal stress either; a differenced one would be of first order.
            let stress = traction.stress - face.normal * traction.stress.dot(face.normal);
            Load { pressure, stress, heat_flux: traction.heat, limited: false }
        };
        let mut normal_load = face.load.pressure;
        if face.wall != Wall::Inviscid {
            // Viscosity can pull a rarefied wake away harder than its pressure holds it on. The excess acts
            // on the gas, or a vacuum would open, but it is no load: no molecule pulls on a wall.
            let tension = face.normal_stress(primitive) - LARGEST_STRESS * pressure;
            face.load.limited |= tension > 0.0;
            normal_load -= tension.max(0.0);
        }
        let force = (face.load.stress - face.normal * normal_load) * face.solid_area;
        let [_, x, y, z, energy] = part.residual.values(0, face.cell);
        let lost =
            [x + force.x, y + force.y, z + force.z, energy + face.load.heat_flux * face.solid_area];
        part.residual.set_values(1, face.cell, lost);
    }
}
