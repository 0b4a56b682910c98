//! The boundary layer (TBL), by the momentum and energy integrals of Bartz's method.

mod closure;
mod profile;

pub use profile::Height;

use super::Failure;
use super::fluid::{Point, Viscosity};
use super::odk::Expansion;
use super::table::look_up;
use super::tdk::Core;
use crate::geometry::nozzle::{Knot, Wall};
use closure::Edge;
use std::f64::consts::PI;

/// The thicknesses at the inlet, in throat radii, unless one is given. They are soon forgotten.
pub const INLET_THICKNESS: f64 = 1e-4;
/// The step before the throat, the spacing of the displaced wall's knots, and the width over which
/// it is smoothed, all in `asinh(x/r_throat)`.
const UPSTREAM_STEP: f64 = 0.01;
const KNOT_STEP: f64 = 0.05;
const SMOOTHING: f64 = 0.15;
/// The share of the area beyond which a displacement has no meaning.
const MOST_BLOCKAGE: f64 = 0.7;
pub const TOO_VISCOUS: &str =
    "a flow this viscous needs `solver: flow`; `last_stage: tdk` gives its inviscid limit";

#[derive(Clone, Debug)]
pub struct Settings {
    /// The layer is laminar until its momentum-thickness Reynolds number first exceeds this.
    pub transition_reynolds: f64,
    /// Whether turbulent friction follows Van Driest's transformation, rather than Coles'.
    pub van_driest: bool,
    pub inlet_momentum_thickness: f64,
    /// Rows of x and temperature. There are none for an adiabatic wall.
    pub wall_temperatures: Vec<[f64; 2]>,
}

/// The layer at one place on the wall.
#[derive(Clone, Debug, Default)]
pub struct Section {
    pub wall: Knot,
    pub edge: Point,
    pub wall_temperature: f64,
    pub recovery_temperature: f64,
    pub heat_flux: f64,
    pub shear_stress: f64,
    /// That of the velocity profile.
    pub thickness: f64,
    pub displacement_thickness: f64,
    pub momentum_thickness: f64,
    pub energy_thickness: f64,
    pub momentum_reynolds: f64,
    pub is_turbulent: bool,
}

impl Section {
    fn secant(&self) -> f64 {
        self.wall.slope.hypot(1.0)
    }

    /// The share of the nozzle's cross-section that the layer displaces.
    fn blockage(&self) -> f64 {
        2.0 * self.displacement_thickness * self.secant() / self.wall.radius
    }
}

pub struct Layer {
    /// From the inlet to the exit.
    pub sections: Vec<Section>,
    /// From the wall outwards.
    pub exit_profile: Vec<Height>,
}

/// The gas along a wall, from its inlet to its exit. Before the throat it is the one-dimensional
/// flow, with the suction of the wall's curvature faded in.
pub fn edge_flow(expansion: &Expansion, core: &Core, wall: &Wall) -> Vec<(f64, Point)> {
    let (throat, chamber) = (wall.throat, expansion.points[0].pressure);
    let drop = |pressure: f64| (pressure / chamber).ln();
    let suction = drop(core.along_wall[0].1.pressure) / drop(expansion.throat_pressure()) - 1.0;
    let span = ((throat.x - wall.inlet().x) / throat.radius).asinh();
    let count = (span / UPSTREAM_STEP).ceil();
    let upstream = (1..=count as usize).rev().map(|n| {
        let distance = (span * n as f64 / count).sinh();
        let x = throat.x - distance * throat.radius;
        let fade = (1.0 - distance * distance / wall.upstream_arc).max(0.0).powi(2);
        let mean = expansion.at_area(wall.area_ratio(x), false).pressure;
        (x, expansion.at_pressure(chamber * (drop(mean) * (1.0 + fade * suction)).exp()))
    });
    upstream.chain(core.along_wall.iter().cloned()).collect()
}

impl Layer {
    /// The layer on `wall` under the flow that [`edge_flow`] gave.
    pub fn new(
        settings: &Settings,
        viscosity: &Viscosity,
        wall: &Wall,
        flow: Vec<(f64, Point)>,
    ) -> Result<Self, Failure> {
        let (mut sections, mut exit_profile) = (Vec::<Section>::new(), Vec::new());
        let mut deficits = [0.0; 2];
        let last = flow.len() - 1;
        for (n, (x, gas)) in flow.into_iter().enumerate() {
            let temperatures = &settings.wall_temperatures;
            let wall_temperature = (!temperatures.is_empty()).then(|| look_up(temperatures, x));
            let edge = Edge::new(viscosity, wall.at(x), gas, wall_temperature, settings.van_driest);
            let is_turbulent = sections.last().map_or(settings.transition_reynolds == 0.0, |old| {
                old.is_turbulent || old.momentum_reynolds > settings.transition_reynolds
            });
            let section = match sections.last() {
                None => {
                    let energy = INLET_THICKNESS * wall.throat.radius;
                    edge.section([settings.inlet_momentum_thickness, energy], is_turbulent)
                }
                Some(old) => step(old, deficits, &edge, is_turbulent),
            };
            if !(section.blockage() < MOST_BLOCKAGE && section.heat_flux.is_finite()) {
                return Err(Failure {
                    problem: format!(
                        "the boundary layer fills the nozzle at x = {x:.5} m from the throat \
                         (area ratio {:.3})",
                        wall.area_ratio(x)
                    ),
                    cure: TOO_VISCOUS,
                });
            }
            deficits = edge.deficits(&section);
            if n == last {
                exit_profile = edge.profile(&section);
            }
            sections.push(section);
        }
        Ok(Self { sections, exit_profile })
    }

    pub fn exit(&self) -> &Section {
        &self.sections[self.sections.len() - 1]
    }

    /// The wall of the inviscid core: `wall`, less the smoothed displacement.
    pub fn displace(&self, wall: &Wall) -> Wall {
        let scale = wall.throat.radius;
        let place = |x: f64| (x / scale).asinh();
        let shares: Vec<[f64; 2]> = (self.sections.iter())
            .map(|section| [place(section.wall.x), 1.0 - (1.0 - section.blockage()).sqrt()])
            .collect();
        let (start, span) = (shares[0][0], shares[shares.len() - 1][0] - shares[0][0]);
        let count = (span / KNOT_STEP).ceil();
        let knots = (0..=count as usize).map(|n| {
            let at = start + span * n as f64 / count;
            let [before, share, after] =
                [-1e-3, 0.0, 1e-3].map(|step| smoothed(&shares, at + step));
            let Knot { x, radius, slope } = wall.at(scale * at.sinh());
            let gradient = (after - before) / (2e-3 * scale * at.cosh());
            Knot { x, radius: share * radius, slope: share * slope + gradient * radius }
        });
        wall.displaced(knots.collect())
    }

    /// The largest heat flux near the throat. The inlet is left out, because the layer starts
    /// there.
    pub fn throat_heat_flux(&self, throat_radius: f64) -> f64 {
        let reach = throat_radius.min(-0.5 * self.sections[0].wall.x);
        let near = self.sections.iter().filter(|at| at.wall.x.abs() < reach);
        near.map(|at| at.heat_flux).fold(f64::MIN, f64::max)
    }

    /// The heat that enters the wall before `x`.
    pub fn heat_load(&self, x: f64) -> f64 {
        let half = |at: &Section| PI * at.wall.radius * at.secant() * at.heat_flux;
        let piece = |ends: &[Section]| {
            (half(&ends[0]) + half(&ends[1])) * (ends[1].wall.x.min(x) - ends[0].wall.x.min(x))
        };
        self.sections.windows(2).map(piece).sum()
    }

    /// The thrust of the core inside the wall `displaced`, less that of the real flow. This is the
    /// JANNAF formula, for a core that ends in the plane of the lip.
    pub fn thrust_loss(&self, displaced: &Wall) -> f64 {
        let lip @ Section { wall, edge, .. } = self.exit();
        let momentum =
            2.0 * PI * wall.radius * edge.mass_flux() * edge.speed() * lip.momentum_thickness;
        let ring = PI * (wall.radius.powi(2) - displaced.exit().radius.powi(2));
        momentum / lip.secant() - edge.pressure * ring
    }
}

/// The layer at `edge`, by Heun's step from `old`, which lacks these flows of momentum and
/// enthalpy. Their squares are marched, because they grow as the root of the distance from a thin
/// start.
fn step(old: &Section, deficits: [f64; 2], edge: &Edge, is_turbulent: bool) -> Section {
    let run = edge.wall.x - old.wall.x;
    let acceleration = (edge.gas.speed() / old.edge.speed()).ln();
    let (edge, scales) =
        (edge.accelerating(acceleration / (run * old.secant())), edge.deficit_scales());
    // Half the growth of each square over the step, at the rates of one of its ends.
    let growth = |at: &Section, deficits: [f64; 2]| {
        let area = 2.0 * PI * at.wall.radius * at.secant() * run;
        [deficits[0] * at.shear_stress * area, deficits[1] * at.heat_flux * area]
    };
    let shape = |at: &Section| at.displacement_thickness / at.momentum_thickness;
    let early = growth(old, deficits);
    let stage = |new: &Section, late: [f64; 2]| {
        let kept = [(-(shape(old) + shape(new)) * acceleration).exp(), 1.0];
        let squares = [0, 1].map(|k| (deficits[k].powi(2) + early[k]) * kept[k] + late[k]);
        edge.section([0, 1].map(|k| squares[k].max(0.0).sqrt() / scales[k]), is_turbulent)
    };
    let predicted = stage(old, early);
    stage(&predicted, growth(&predicted, edge.deficits(&predicted)))
}

/// The value at `at` of the straight line fitted to `points` with Gaussian weights.
fn smoothed(points: &[[f64; 2]], at: f64) -> f64 {
    let mut sums = [0.0; 5];
    for &[x, y] in points.iter().filter(|point| (point[0] - at).abs() < 7.0 * SMOOTHING) {
        let x = (x - at) / SMOOTHING;
        let weight = (-0.5 * x * x).exp();
        sums.iter_mut()
            .zip([1.0, x, x * x, y, x * y])
            .for_each(|(sum, term)| *sum += weight * term);
    }
    let [count, x, xx, y, xy] = sums;
    (xx * y - x * xy) / (count * xx - x * x)
}
