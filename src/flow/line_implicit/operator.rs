//! Fills the work field with the matrix `I + h dR/dU`.

use super::Slots;
use super::jacobian::{COUPLING, Conductance, Coupling, Linear};
use crate::flow::implicit::Dissipation;
use crate::flow::part::*;
use crate::flow::{Condition, Wall};
use crate::grid::metrics::NORMAL;
use crate::grid::{AHEAD, Field, Form, Index, packs};
use crate::math::{Block, Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;
use std::f64::consts::FRAC_PI_2;

/// The least `|lambda|` over `|U| + a`. More would act as conduction across a boundary layer.
const LEAST_WIDTH: f64 = 1e-3;
/// The share of a cell's increment that its ghost at an outflow takes. All of it would leave a wave
/// that enters there undamped.
const OUTFLOW_SHARE: f64 = 0.9;

pub fn assemble(part: &Part, slots: Slots, work: &mut Field) {
    for row in part.cells.rows() {
        vectorised!(simd => begin(simd, part, slots, row, work));
        vectorised!(simd => add_faces::<_, true>(simd, part, 0, slots, row, work));
        for axis in 1..part.form.axes() {
            vectorised!(simd => add_faces::<_, false>(simd, part, axis, slots, row, work));
        }
    }
    add_walls(part, slots, work);
    fold_ghosts(part, slots, work);
}

/// Starts the diagonal. A cell's own flux through its open faces is that through the vector sum of
/// them, which walls and the faces round an axis would cancel: there its pressure acts instead.
#[inline(always)]
fn begin<S: Simd>(simd: S, part: &Part, slots: Slots, row: Index, work: &mut Field) {
    let (primitive, steps) = (part.primitive.row(simd, row), part.step.row(simd, row));
    let (zero, mut out) = (Pack::new(simd, 0.0), work.row_mut(simd, row));
    for at in 0..packs(part.cells.len(0)) {
        let (gas, step) = (Linear::of_cell(&primitive.load(0, at)), steps.get(0, at));
        out.row().prefetch_some(slots.diagonal()..slots.diagonal() + COUPLING, at + AHEAD);
        let mut open = Vec3::new(zero, zero, zero);
        for (axis, faces) in part.metrics.faces.iter().enumerate() {
            for (side, sign) in [(0, -1.0), (1, 1.0)] {
                let [x, y, z, area] = faces.row_beside(simd, row, axis, side).load(0, at);
                open = Vec3::new(x, y, z).fma(area.max(zero) * sign, open);
            }
        }
        let mut diagonal = Coupling::scalar(zero + 1.0);
        gas.add_flux(&mut diagonal, open * (step * 0.5));
        gas.add_thrust(&mut diagonal, open * -step);
        if part.form == Form::Axisymmetric && part.layout.full {
            let radius = part.metrics.centres.row(simd, row).get(1, at);
            let volume = part.metrics.volumes.row(simd, row).get(0, at);
            let hoop = primitive.get(VISCOSITY, at) * volume / (gas.density * radius * radius);
            diagonal.common.0[2][2] = hoop.fma(step * (4.0 / 3.0), diagonal.common.0[2][2]);
        }
        diagonal.store(&mut out, slots.diagonal(), at);
    }
}

/// Adds the two faces along `axis` to the diagonal, and sets the couplings across them.
#[inline(always)]
fn add_faces<S: Simd, const ALONG: bool>(
    simd: S,
    part: &Part,
    axis: usize,
    slots: Slots,
    row: Index,
    work: &mut Field,
) {
    let (axis, layout) = (if ALONG { 0 } else { axis.max(1) }, part.layout);
    let dissipation = Dissipation::new(part, axis, LEAST_WIDTH);

    let (own, derived) = (part.primitive.row(simd, row), part.derived.row(simd, row));
    let (centres, steps) = (part.metrics.centres.row(simd, row), part.step.row(simd, row));
    let mut out = work.row_mut(simd, row);
    for (side, towards) in [(0, -1), (1, 1)] {
        let beyond = part.primitive.row_beside(simd, row, axis, towards);
        let derived_beyond = part.derived.row_beside(simd, row, axis, towards);
        let centres_beyond = part.metrics.centres.row_beside(simd, row, axis, towards);
        let faces = part.metrics.faces[axis].row_beside(simd, row, axis, side as isize);
        for at in 0..packs(part.cells.len(0)) {
            let first = slots.neighbour(axis, side);
            out.row().prefetch_some(first..first + COUPLING, at + AHEAD);
            let [near, far] = each!(n in 2 => Linear::of_cell(&[own, beyond][n].load(0, at)));
            let (share, [x, y, z, area]) = (near.share_of(&far), faces.load(0, at));
            let outward = Vec3::new(x, y, z) * x.splat(towards as f64);
            let weight = steps.get(0, at) * area.max(area.splat(0.0)) * 0.5;
            let shock = derived.get(SENSOR, at).max(derived_beyond.get(SENSOR, at));
            let mut diagonal = Coupling::load(&out.row(), slots.diagonal(), at);
            let mut coupling = Coupling::scalar(area.splat(0.0));
            // In a strong shock each cell's waves are its own, as in a splitting of the flux, and
            // none is damped less than HLLE damps it.
            for (end, matrix) in [(0.0, &mut diagonal), (1.0, &mut coupling)] {
                let state = near.towards(&far, shock.fma(-share + end, share));
                let (speed, sound) = (state.velocity.dot(outward), state.sound);
                let speeds = [speed, speed + sound, speed - sound];
                let moduli = each!(n in 3 => {
                    let least = speeds[n].abs().max(shock * sound);
                    dissipation.modulus(n, least, speed.abs() + sound, shock) * weight
                });
                state.add_waves(matrix, outward, moduli);
            }
            far.add_flux(&mut coupling, outward * -weight);
            if part.directions.viscous[axis] {
                let here = layout.transport(&own, &derived, at);
                let there = layout.transport(&beyond, &derived_beyond, at);
                let span = centres_beyond.vector(0, at) - centres.vector(0, at);
                let scale = weight / outward.dot(span).max(span.norm() * 1e-3);
                let [shear, conduction] = each!(n in 2 => (here[n] + there[n]) * scale);
                let face = Conductance {
                    normal: outward,
                    velocity: (near.velocity + far.velocity) * x.splat(0.5),
                    shear,
                    compression: shear * (4.0 / 3.0),
                    conduction,
                    mixing: conduction,
                };
                near.add_diffusion(&mut diagonal, &face);
                far.add_diffusion(&mut coupling, &face);
            }
            diagonal.store(&mut out, slots.diagonal(), at);
            coupling.store(&mut out, first, at);
        }
    }
}

/// Adds what stops the gas at a wall, and what cools it.
fn add_walls(part: &Part, slots: Slots, work: &mut Field) {
    for face in &part.walls {
        let cell = part.primitive.values(0, face.cell);
        let (gas, scale) = (Linear::of_cell(&cell), part.step.get(0, face.cell) * face.area);
        let mut wall = Conductance {
            normal: face.normal,
            velocity: Vec3::ZERO,
            shear: 0.0,
            compression: gas.density * gas.sound * scale,
            conduction: 0.0,
            mixing: 0.0,
        };
        if let Wall::Viscous { temperature, slip } = face.wall {
            let viscosity = 0.5 * (cell[VISCOSITY] + face.gas.viscosity);
            let conduction = 0.5 * (cell[VISCOSITY + 1] + face.gas.conduction);
            let free_path = viscosity * (FRAC_PI_2 / (cell[PRESSURE] * gas.density)).sqrt();
            let distance = face.distance + slip.map_or(0.0, |_| 0.5 * free_path);
            wall.shear = viscosity / distance * scale;
            // Any other wall has a normal stress only where it holds a rarefied wake.
            let is_held = slip.is_some_and(|slip| slip.kinetic)
                || face.normal_stress(&part.primitive) > 0.1 * cell[PRESSURE];
            wall.compression = if is_held {
                face.gas.viscosity / face.distance * scale * (4.0 / 3.0)
            } else {
                0.0
            };
            wall.conduction = temperature.map_or(0.0, |_| conduction / distance * scale);
        }
        let mut diagonal = Coupling::get(work, slots.diagonal(), face.cell);
        gas.add_diffusion(&mut diagonal, &wall);
        diagonal.set(work, slots.diagonal(), face.cell);
    }
}

/// Where a ghost copies or mirrors its cell, the coupling to it belongs on the diagonal.
fn fold_ghosts(part: &Part, slots: Slots, work: &mut Field) {
    for Boundary { side, cells, condition, .. } in &part.boundaries {
        if matches!(condition, Condition::Inflow(_) | Condition::Wall(_)) {
            continue;
        }
        let first = slots.neighbour(side.axis, side.high.into());
        for cell in cells.indices() {
            let normal = part.metrics.faces[side.axis].vector(NORMAL, side.face_of(cell));
            let share = if condition.is_outflow() { OUTFLOW_SHARE } else { 1.0 };
            let mut image = Block::scalar(-share);
            if let (Condition::Symmetry, Vec3 { x, y, z }) = (condition, normal) {
                image.add_outer(&[0.0, 2.0 * x, 2.0 * y, 2.0 * z, 0.0], &[0.0, x, y, z, 0.0]);
            }
            let (own, ghost) =
                (Coupling::get(work, slots.diagonal(), cell), Coupling::get(work, first, cell));
            let common = ghost.common.product(&image, own.common);
            Coupling { common, species: own.species - share * ghost.species }.set(
                work,
                slots.diagonal(),
                cell,
            );
        }
    }
}
