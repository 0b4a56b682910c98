//! A nozzle's exit plane as the inflow of a box.

use super::Context;
use super::gas::normalised;
use crate::case::CaseError;
use crate::case::schema::{Boundary, Gas};
use crate::dsmc::{Ring, Stream};
use crate::gas::molecules::{BOLTZMANN, Blend, Molecule};
use crate::geometry::surface::Bounds;
use crate::grid::Form;
use crate::math::Vec3;
use crate::output::exit_plane::ExitPlane;
use std::collections::BTreeMap;

const KEY: &str = "boundaries.xmin.file";
/// The file name of the built-in plane, that of the thruster in `inputs/plume.yaml`.
const SAMPLE: &str = "sample";
/// A species that is nowhere this share of the mass is left out.
const TRACE: f64 = 1e-4;
/// The fewest rings of uniform gas.
const RINGS: usize = 100;
/// A larger change of the temperature, to keep the pressure and the density, is worth a warning.
const MISMATCH: f64 = 0.02;

/// The species that matter, each with the key that brings it.
pub fn species_of(plane: &ExitPlane) -> BTreeMap<String, String> {
    let matters = |n: usize| plane.points.iter().any(|point| point.mass_fractions[n] >= TRACE);
    let names = plane.species.iter().enumerate().filter(|(n, _)| matters(*n));
    names.map(|(_, name)| (name.clone(), KEY.into())).collect()
}

impl Context<'_> {
    pub fn exit_plane(
        &mut self,
        form: Form,
        domain: Bounds,
    ) -> Result<Option<ExitPlane>, CaseError> {
        let is_exit = |boundary: &Boundary| matches!(boundary, Boundary::NozzleExit(_));
        let mut exits = self.case.boundaries.iter().filter(|(_, boundary)| is_exit(boundary));
        if let Some((name, _)) = exits.find(|(name, _)| *name != "xmin" || form == Form::Planar) {
            let cure = "put it on `xmin` of an axisymmetric or a three-dimensional box";
            return self.refuse(
                &format!("boundaries.{name}"),
                "a nozzle is round, and fires along +x",
                cure,
            );
        }
        let Some(Boundary::NozzleExit(exit)) = self.case.boundaries.get_mut("xmin") else {
            return Ok(None);
        };
        if exit.file != SAMPLE {
            exit.file = self.document.path(KEY, &exit.file).display().to_string();
        }
        let name = exit.file.clone();
        let text = self.comm.on_root(|| match name.as_str() {
            SAMPLE => Ok(include_str!("sample_exit_plane.csv").into()),
            _ => std::fs::read_to_string(&name).map_err(|error| error.to_string()),
        });
        let text = text.or_else(|error| {
            self.refuse(
                KEY,
                format!("cannot read {name}: {error}"),
                "run the nozzle first, and give the path of its exit_plane.csv",
            )
        })?;
        let plane = ExitPlane::parse(&name, &text).or_else(|error| {
            let (problem, cure) =
                error.split_once("\n  cure: ").unwrap_or((&error, "run the nozzle again"));
            self.refuse(KEY, problem, cure)
        })?;

        let radius = plane.points.last().map_or(0.0, |point| point.radius);
        let spans = |low: f64, high: f64| {
            (low == 0.0 || low <= -radius && form == Form::Spatial) && high >= radius
        };
        if !spans(domain.low.y, domain.high.y)
            || form == Form::Spatial && !spans(domain.low.z, domain.high.z)
        {
            let problem = format!(
                "the exit has a radius of {radius:.6} m about the x axis, and does not fit the box"
            );
            return self.refuse(
                "geometry",
                problem,
                "make the box reach past it, or start at the axis",
            );
        }
        if matches!(self.case.gas, Gas::Air(_) | Gas::Molecules(_)) && plane.species.is_empty() {
            return self.refuse(
                "gas.model",
                format!("{name} names no species"),
                "describe its gas with `model: vhs`",
            );
        }
        Ok(Some(plane))
    }

    /// Rings with the plane's density, velocity and pressure, and so its mass flow and thrust.
    pub fn rings(&mut self, plane: &ExitPlane, species: &[Molecule]) -> Vec<Ring> {
        let (parts, mut rings, mut mismatch) =
            (RINGS.div_ceil(plane.points.len()), Vec::new(), 0f64);
        for pair in plane.points.windows(2) {
            let at = |part: usize| {
                pair[0].radius + (pair[1].radius - pair[0].radius) * part as f64 / parts as f64
            };
            for radii in (0..parts).map(|part| [at(part), at(part + 1)]) {
                let [inner, outer] = radii;
                let centroid = 2.0 / 3.0 * (inner + outer * outer / (inner + outer));
                let Some(point) = plane.at(centroid) else { continue };
                let moles = |molecule: &Molecule| match plane
                    .species
                    .iter()
                    .position(|name| *name == molecule.name)
                {
                    _ if species.len() == 1 => 1.0,
                    Some(n) => point.mass_fractions[n] / molecule.mass,
                    None => 0.0,
                };
                let fractions = normalised(species.iter().map(moles).collect());
                let number_density =
                    point.density / Blend { species, fractions: &fractions }.mass();
                let temperature = point.pressure / (number_density * BOLTZMANN);
                mismatch = mismatch.max((temperature / point.temperature - 1.0).abs());
                let velocity = Vec3::new(point.axial_velocity, point.radial_velocity, 0.0);
                rings.push(Ring {
                    radii,
                    stream: Stream::new(number_density, fractions, velocity, temperature),
                });
            }
        }
        if mismatch > MISMATCH {
            self.warnings.push(format!(
                "the gas has another molecular mass than the nozzle's: its pressure and density \
                 are kept, and its temperature is up to {:.0} % off",
                100.0 * mismatch
            ));
        }
        rings
    }
}
