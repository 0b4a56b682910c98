//! The headline numbers of a solution, and the doubts that go with them.

use super::balance::Flows;
use super::domain::Domain;
use super::knudsen::BREAKDOWN;
use super::part::{Boundary, DENSITY, SOUND_SPEED, VELOCITY};
use super::surface::{self, SurfaceFace};
use super::wall::WallFace;
use super::{Condition, Parcel, Problem, Solver, Turbulence, Viscous};
use crate::grid::Form;
use crate::grid::body::Sweep;
use crate::grid::metrics::{AREA, NORMAL};
use crate::math::{ExactSum, Vec3};
use crate::parallel::Tally;

/// Above this wall cell Reynolds number the heating is not to be trusted.
const COARSE_WALL: f64 = 60.0;
/// In turbulent flow that is so where more than a share of the first cells lie above this y+.
const SUBLAYER: f64 = 3.0;
const COARSE_SHARE: f64 = 0.1;
/// The share of a wall that may be rarefied, as a sharp edge always is.
const RAREFIED_SHARE: f64 = 0.25;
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
    /// The faces of kinetic walls whose stress had to be bounded.
    pub limited_faces: i64,
}

/// The direction of the drag, and the pressure that is taken to act behind the body.
fn wind(problem: &Problem) -> (Vec3, f64) {
    problem.freestream.as_ref().map_or((Vec3::X, 0.0), |stream| {
        let state = stream.state;
        let direction = if state.velocity == Vec3::ZERO { Vec3::X } else { state.velocity.unit() };
        (direction, stream.thermo(&problem.gas).pressure)
    })
}

/// Each wall face of this rank, with its force and heat load, scaled to the whole body.
fn wall_loads<'a>(domain: &'a Domain) -> impl Iterator<Item = (&'a WallFace, Vec3, f64)> {
    let (scale, (_, base_pressure)) = (domain.problem.copies, wind(&domain.problem));
    domain.parts.iter().flat_map(|part| &part.walls).map(move |face| {
        let force = face.load.stress - face.normal * (face.load.pressure - base_pressure);
        (face, force * (face.solid_area * scale), face.load.heat_flux * face.solid_area * scale)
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
        let order = self.order();
        self.domain.schedule(self.progress.step);
        self.domain.find_residual(order);
        let shock = self.shock();
        let flows = self.problem().is_duct().then(|| match self.progress.stalled_means() {
            Some([mean, _]) if !self.has_converged() => mean,
            _ => Flows::measure(&mut self.domain, order),
        });
        let domain = &self.domain;
        let mut results =
            Results { surface: surface::gather(domain, shock.as_ref()), ..Results::default() };
        if !results.surface.is_empty() {
            add_loads(domain, &mut results);
        }
        add_totals(domain, &mut results);
        if self.progress.coarseness > 0 {
            results.warnings.push(format!("the run is still on a coarse grid of `flow.coarse_grids`, so these results are for {} \
        cells, not {}", domain.problem.grid.cell_count(), self.finest.grid.cell_count()));
        }
        if flows.is_some() {
            results.warnings.extend(doubts_about_ends(domain));
        }
        results.values.extend(flows.iter().flat_map(|flows| flows.results(domain)));
        if domain.problem.gas.species() > 0 {
            let unit = if domain.problem.grid.form == Form::Planar { "kg/m" } else { "kg" };
            results.values.push((
                "clipped_mass",
                self.progress.clipped_mass * domain.problem.copies,
                unit,
            ));
        }
        if let (Some(body), Some(shock)) =
            (domain.problem.body.as_ref().filter(|body| !body.has_wake), &shock)
        {
            if shock.is_crowded(body) {
                results.warnings.push(
                    "the bow shock is within three cells of the \
                     outer boundary, which may hold it in: \
                     let a steady run with `flow.adapt: true` converge; if a detonation has run ahead, \
 widen `flow.chemistry_starts`"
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
    let mut tally = Tally::<4, 1>::default();
    let [drag, heat, lift, moment] = &mut tally.sums;
    add_drag_and_heat(domain, drag, heat);
    let up = Vec3::Z.cross(wind(problem).0);
    for (face, force, _) in wall_loads(domain) {
        lift.add(force.dot(up));
        tally.counts[0] += i64::from(face.load.limited);
        moment.add(-face.centre.cross(force).z);
    }
    domain.comm.total(&mut tally);
    let ([drag, heat, lift, moment], [limited]) = (tally.sums.map(|sum| sum.value()), tally.counts);

    let per_metre = problem.grid.form == Form::Planar
        || problem.body.as_ref().is_some_and(|body| body.sweep == Sweep::Span);
    let values = &mut results.values;
    values.push(("drag", drag, if per_metre { "N/m" } else { "N" }));
    let mut peak =
        results.surface.iter().map(|face| face.heat_flux).fold(f64::NEG_INFINITY, f64::max);
    if let (Some(body), Some(stream)) = (&problem.body, &problem.freestream) {
        let stream = stream.state;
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
                ("pitching_moment_coefficient", moment / (force * 2.0 * body.radius()), ""),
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

    if problem.scheme.viscous != Viscous::None {
        let area = |least: f64| {
            results
                .surface
                .iter()
                .filter(|face| face.knudsen >= least)
                .map(|face| face.area)
                .sum::<f64>()
        };
        let share = area(BREAKDOWN) / area(0.0);
        if share > RAREFIED_SHARE {
            results.warnings.push(format!("the gradient-length Knudsen number is above {BREAKDOWN} on {:.0} % of the wall, where the \
         Navier-Stokes equations do not hold: check the loads with `solver: dsmc`", 100.0 * share));
        }
    }
    results.limited_faces = limited;
    let coarsest = results
        .surface
        .iter()
        .filter(|face| face.shear_stress != 0.0)
        .map(|face| face.cell_reynolds)
        .fold(0.0, f64::max);
    if problem.scheme.turbulence != Turbulence::None {
        let area = |least: f64| {
            results
                .surface
                .iter()
                .filter(|face| face.y_plus > least)
                .map(|face| face.area)
                .sum::<f64>()
        };
        let share = area(SUBLAYER) / area(0.0);
        if share > COARSE_SHARE {
            results.warnings.push(format!(
                "the first cell's y+ is above {SUBLAYER} on {:.0} % of the wall, so heating \
         and friction are unresolved there: refine the grid at the wall",
                100.0 * share
            ));
        }
    } else if problem.scheme.viscous != Viscous::None && coarsest > COARSE_WALL {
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
            let parcel = Parcel::in_cell(&part.state, cell);
            let (density, velocity) = (parcel.state.density, parcel.state.velocity);
            peak[0] = peak[0].max(parcel.thermo(&domain.problem.gas).temperature);
            let per_volume =
                [density, 0.5 * density * velocity.dot(velocity), part.state.get(4, cell)];
            for (sum, value) in tally.sums.iter_mut().zip(per_volume) {
                sum.add(value * part.metrics.volumes.get(0, cell));
            }
        }
    }
    domain.comm.total(&mut tally);
    domain.comm.max(&mut peak);
    results.values.push(("peak_temperature", peak[0], "K"));
    if domain.problem.body.is_none() {
        let [mass, kinetic, total] = tally.sums.map(|sum| sum.value() * domain.problem.copies);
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
        for boundary in part.boundaries.iter().filter(|boundary| boundary.condition.is_outflow()) {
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

/// Whether a duct's flow has reached back to its inflow, or comes back in through its outflow.
fn doubts_about_ends(domain: &Domain) -> impl Iterator<Item = String> {
    let mut tally = Tally::<4, 0>::default();
    for part in &domain.parts {
        for Boundary { side, cells, condition, .. } in &part.boundaries {
            for cell in cells.indices() {
                let (faces, face) = (&part.metrics.faces[side.axis], side.face_of(cell));
                let [(inner, inner_mach), (outer, outer_mach)] =
                    [cell, side.beyond(cell, 1)].map(|at| {
                        let [density, u, v, w, _, sound] = part.primitive.values(0, at);
                        let speed = Vec3::new(u, v, w).dot(faces.vector(NORMAL, face))
                            * side.outward() as f64;
                        (density * speed * faces.get(AREA, face), speed / sound)
                    });
                match condition {
                    Condition::Inflow(_) if outer_mach < -1.0 => {
                        tally.sums[usize::from(inner_mach > -1.0)].add(-outer)
                    }
                    Condition::Outflow { .. } => {
                        tally.sums[2 + usize::from(inner < 0.0)].add(inner.abs())
                    }
                    _ => {}
                }
            }
        }
    }
    domain.comm.total(&mut tally);
    let [free, choked, leaving, returning] = tally.sums.map(|sum| sum.value());
    let unstarted = "a shock stands at the inflow: the duct has unstarted, and the results do not hold. Widen \
        it, add less heat or mass, or let the injectors open later";
    let backflow = "gas comes back in through the outflow, so the solution depends on where the grid ends: \
        lengthen it";
    [(choked > 0.25 * free, unstarted), (returning > 0.02 * leaving, backflow)]
        .into_iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, text)| text.into())
}
