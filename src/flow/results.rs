//! The headline numbers of a solution, and the doubts that go with them.

use super::domain::Domain;
use super::part::{DENSITY, SOUND_SPEED, VELOCITY};
use super::surface::{self, SurfaceFace};
use super::wall::WallFace;
use super::{Condition, Primitive, Problem, Solver, Viscous};
use crate::grid::Form;
use crate::grid::body::Sweep;
use crate::grid::metrics::{AREA, NORMAL};
use crate::math::{ExactSum, Vec3};
use crate::parallel::Tally;

/// Above this wall cell Reynolds number the heating is not to be trusted.
const COARSE_WALL: f64 = 60.0;
/// A shock this many cells off its grid surface can mark the heating.
const MISALIGNED: f64 = 0.05;
/// The share of a body's outflow that its boundary layer may leave subsonic.
const SUBSONIC_SHARE: f64 = 0.1;

#[derive(Default)]
pub struct Results {
    /// Name, value and unit.
    pub values: Vec<(&'static str, f64, &'static str)>,
    pub surface: Vec<SurfaceFace>,
    pub warnings: Vec<String>,
}

/// The whole body over the part of it that the grid covers.
fn multiplicity(problem: &Problem) -> f64 {
    let revolution =
        if problem.grid.form == Form::Axisymmetric { std::f64::consts::TAU } else { 1.0 };
    problem.body.as_ref().map_or(revolution, |body| body.multiplicity())
}

/// The direction of the drag, and the pressure that is taken to act behind the body.
fn wind(problem: &Problem) -> (Vec3, f64) {
    problem.freestream.map_or((Vec3::X, 0.0), |state| {
        let direction = if state.velocity == Vec3::ZERO { Vec3::X } else { state.velocity.unit() };
        (direction, problem.gas.state(state.density, state.energy).pressure)
    })
}

/// Each wall face of this rank, with its force and heat load, scaled to the whole body.
fn wall_loads<'a>(domain: &'a Domain) -> impl Iterator<Item = (&'a WallFace, Vec3, f64)> {
    let (scale, (_, base_pressure)) = (multiplicity(&domain.problem), wind(&domain.problem));
    domain.parts.iter().flat_map(|part| &part.walls).map(move |face| {
        let force = face.load.stress - face.normal * (face.load.pressure - base_pressure);
        (face, force * (face.area * scale), face.load.heat_flux * face.area * scale)
    })
}

pub fn add_drag_and_heat(domain: &Domain, drag: &mut ExactSum, heat: &mut ExactSum) {
    let (direction, _) = wind(&domain.problem);
    for (_, force, heating) in wall_loads(domain) {
        drag.add(force.dot(direction));
        heat.add(heating);
    }
}

impl Solver<'_> {
    /// The results of the present state, the same on every rank.
    pub fn results(&mut self) -> Results {
        self.domain.find_residual(self.order());
        let shock = self.shock();
        let domain = &self.domain;
        let mut results =
            Results { surface: surface::gather(domain, shock.as_ref()), ..Results::default() };
        if !results.surface.is_empty() {
            add_loads(domain, &mut results);
        }
        add_totals(domain, &mut results);
        if let (Some(body), Some(shock)) = (&domain.problem.body, &shock) {
            if shock.is_crowded(body) {
                results.warnings.push(
                    "the bow shock is within three cells of the \
                     outer boundary, which may hold it in: \
                     let a steady run with `flow.adapt: true` converge"
                        .into(),
                );
            }
            let (_, offset) = shock.fitted(body);
            if domain.problem.adapt && self.progress.done && offset > MISALIGNED {
                results.warnings.push(format!(
                    "the shock would not settle on a grid surface, and is \
                     {offset:.2} cells off it: check that the heating is smooth"
                ));
            }
            let subsonic = subsonic_outflow(domain);
            if subsonic > SUBSONIC_SHARE {
                results.warnings.push(format!(
                    "{:.0} % of the outflow is subsonic, so the \
                     solution depends on where the grid ends: \
                     give the body a shoulder or an afterbody",
                    100.0 * subsonic
                ));
            }
        }
        results
    }
}

fn add_loads(domain: &Domain, results: &mut Results) {
    let problem = &domain.problem;
    let mut tally = Tally::<4, 0>::default();
    let [drag, heat, lift, moment] = &mut tally.sums;
    add_drag_and_heat(domain, drag, heat);
    let up = Vec3::Z.cross(wind(problem).0);
    for (face, force, _) in wall_loads(domain) {
        lift.add(force.dot(up));
        moment.add(-face.centre.cross(force).z);
    }
    domain.comm.total(&mut tally);
    let [drag, heat, lift, moment] = tally.sums.map(|sum| sum.value());

    let per_metre = problem.grid.form == Form::Planar
        || problem.body.as_ref().is_some_and(|body| body.sweep == Sweep::Span);
    let values = &mut results.values;
    values.push(("drag", drag, if per_metre { "N/m" } else { "N" }));
    let mut peak =
        results.surface.iter().map(|face| face.heat_flux).fold(f64::NEG_INFINITY, f64::max);
    if let (Some(body), Some(stream)) = (&problem.body, problem.freestream) {
        let force =
            0.5 * stream.density * stream.velocity.dot(stream.velocity) * body.reference_area();
        values.push(("drag_coefficient", drag / force, ""));
        if !per_metre {
            // Only the half body can be asymmetric; a sector's own side force is not the body's.
            let [lift, moment] = if body.sweep == Sweep::Half { [lift, moment] } else { [0.0; 2] };
            values.extend([
                ("lift", lift, "N"),
                ("lift_coefficient", lift / force, ""),
                ("pitching_moment", moment, "N m"),
                (
                    "pitching_moment_coefficient",
                    moment / (force * 2.0 * body.contour.largest_radius()),
                    "",
                ),
            ]);
        }
        let [pressure, heat_flux, standoff] = surface::stagnation(body, &results.surface);
        peak = peak.max(heat_flux);
        values.extend([
            ("shock_standoff", standoff, "m"),
            ("stagnation_pressure", pressure, "Pa"),
            ("stagnation_heat_flux", heat_flux, "W/m2"),
        ]);
    }
    values.extend([
        ("peak_heat_flux", peak, "W/m2"),
        ("heat_load", heat, if per_metre { "W/m" } else { "W" }),
    ]);

    let coarsest = results
        .surface
        .iter()
        .filter(|face| face.shear_stress != 0.0)
        .map(|face| face.cell_reynolds)
        .fold(0.0, f64::max);
    if problem.scheme.viscous != Viscous::None && coarsest > COARSE_WALL {
        results.warnings.push(format!(
            "the wall cell Reynolds number reaches {coarsest:.0}, \
             so heating and friction may be unresolved: \
             refine the grid at the wall"
        ));
    }
}

/// The peak temperature and, where the grid is not a body's, the integrals over it.
fn add_totals(domain: &Domain, results: &mut Results) {
    let (mut tally, mut peak) = (Tally::<3, 0>::default(), [0f64]);
    for part in &domain.parts {
        for cell in part.cells.indices() {
            let conserved = part.state.values(0, cell);
            let Primitive { density, velocity, energy } = Primitive::from_conserved(conserved);
            peak[0] = peak[0].max(domain.problem.gas.state(density, energy).temperature);
            let per_volume = [density, 0.5 * density * velocity.dot(velocity), conserved[4]];
            for (sum, value) in tally.sums.iter_mut().zip(per_volume) {
                sum.add(value * part.metrics.volumes.get(0, cell));
            }
        }
    }
    domain.comm.total(&mut tally);
    domain.comm.max(&mut peak);
    results.values.push(("peak_temperature", peak[0], "K"));
    if domain.problem.body.is_none() {
        let [mass, kinetic, total] =
            tally.sums.map(|sum| sum.value() * multiplicity(&domain.problem));
        let [kg, joule] =
            if domain.problem.grid.form == Form::Planar { ["kg/m", "J/m"] } else { ["kg", "J"] };
        results.values.extend([
            ("mass", mass, kg),
            ("kinetic_energy", kinetic, joule),
            ("total_energy", total, joule),
        ]);
    }
}

/// The share of the mass that leaves through the outflow more slowly than sound.
fn subsonic_outflow(domain: &Domain) -> f64 {
    let mut tally = Tally::<2, 0>::default();
    for part in &domain.parts {
        for boundary in
            part.boundaries.iter().filter(|boundary| boundary.condition == Condition::Outflow)
        {
            for cell in boundary.cells.indices() {
                let (faces, face) =
                    (&part.metrics.faces[boundary.side.axis], boundary.side.face_of(cell));
                let velocity = part.primitive.vector(VELOCITY, cell);
                let speed = velocity.dot(faces.vector(NORMAL, face)).abs();
                let subsonic = velocity.norm() < part.primitive.get(SOUND_SPEED, cell);
                tally.sums[usize::from(subsonic)]
                    .add(part.primitive.get(DENSITY, cell) * speed * faces.get(AREA, face));
            }
        }
    }
    domain.comm.total(&mut tally);
    let [fast, slow] = tally.sums.map(|sum| sum.value());
    slow / (fast + slow)
}
