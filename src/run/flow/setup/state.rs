//! The gas, the free stream and the initial state.

use super::Context;
use crate::case::schema;
use crate::case::units::{Positive, SpecificHeat, Temperature, Viscosity};
use crate::case::{CaseError, Document};
use crate::flow::{InitialState, Primitive};
use crate::gas::{AirProperties, Gas, PerfectGas, ViscosityLaw};
use crate::math::Vec3;

pub fn gas(document: &Document, given: &mut schema::Gas) -> Result<Gas, CaseError> {
    let (gamma, gas_constant, prandtl, viscosity) = match given {
        schema::Gas::EquilibriumAir { properties } => {
            return Ok(Gas::equilibrium_air(match properties {
                schema::AirProperties::Table => AirProperties::Table,
                schema::AirProperties::CurveFits => AirProperties::CurveFits,
            }));
        }
        schema::Gas::Perfect { gamma, gas_constant, prandtl, viscosity } => {
            (gamma, gas_constant, prandtl, viscosity)
        }
        _ => {
            return Err(document.error(
                "gas.model",
                "`solver: flow` cannot use this gas",
                "use `perfect` or `equilibrium-air`",
            ));
        }
    };
    let air = PerfectGas::AIR;
    let gamma = *gamma.get_or_insert(air.gamma);
    if !(gamma > 1.0 && gamma <= 3.0) {
        return Err(document.error(
            "gas.gamma",
            format!("no gas has a ratio of specific heats of {gamma}"),
            "give a value above 1 and up to 3, such as 1.4",
        ));
    }
    let law = viscosity.get_or_insert(match air.viscosity {
        ViscosityLaw::Constant(value) => schema::ViscosityLaw::Constant { value: Viscosity(value) },
        ViscosityLaw::Sutherland { reference, reference_temperature, constant } => {
            schema::ViscosityLaw::Sutherland {
                reference: Viscosity(reference),
                reference_temperature: Temperature(reference_temperature),
                constant: Temperature(constant),
            }
        }
    });
    Ok(Gas::Perfect(PerfectGas {
        gamma,
        gas_constant: gas_constant.get_or_insert(SpecificHeat(air.gas_constant)).0,
        prandtl: prandtl.get_or_insert(Positive(air.prandtl)).0,
        viscosity: match *law {
            schema::ViscosityLaw::Constant { value } => ViscosityLaw::Constant(value.0),
            schema::ViscosityLaw::Sutherland { reference, reference_temperature, constant } => {
                ViscosityLaw::Sutherland {
                    reference: reference.0,
                    reference_temperature: reference_temperature.0,
                    constant: constant.0,
                }
            }
        },
    }))
}

/// Density and energy from two of pressure, temperature and density; NaN unless they are positive.
fn density_energy(gas: &Gas, given: [Option<f64>; 3]) -> (f64, f64) {
    match given.map(|value| value.filter(|value| *value > 0.0 && value.is_finite())) {
        [Some(pressure), Some(temperature), _] => gas.density_energy(pressure, temperature),
        [Some(pressure), _, Some(density)] => (density, gas.energy(density, pressure)),
        [_, Some(temperature), Some(density)] => {
            // At a fixed temperature the density is nearly proportional to the pressure.
            let (mut pressure, mut state) = (1e5, gas.density_energy(1e5, temperature));
            for _ in 0..50 {
                if (state.0 / density - 1.0).abs() < 1e-14 {
                    break;
                }
                pressure *= density / state.0;
                state = gas.density_energy(pressure, temperature);
            }
            (density, state.1)
        }
        _ => (f64::NAN, f64::NAN),
    }
}

impl Context<'_> {
    fn require_two_of_three(&self, key: &str, given: [bool; 3]) -> Result<(), CaseError> {
        match given.into_iter().filter(|&given| given).count() {
            2 => Ok(()),
            count => self.refuse(
                key,
                format!("{count} of pressure, temperature and density are given"),
                "give exactly two of them",
            ),
        }
    }

    pub fn require_in_range(
        &self,
        key: &str,
        what: &str,
        density: f64,
        energy: f64,
    ) -> Result<(), CaseError> {
        let limits = self.gas.limits();
        let values = [
            ("density", density, limits.density, "kg/m3"),
            ("energy", energy, limits.energy, "J/kg"),
        ];
        for (name, value, [low, high], unit) in values {
            if !(low < value && value < high) {
                let problem = format!(
                    "the {name} of {what} is {value:.3e} {unit}, and the gas model holds \
                     from {low:.1e} to {high:.1e}"
                );
                return self.refuse(key, problem, "check the values and their units");
            }
        }
        Ok(())
    }

    pub fn angle_of_attack(&self) -> f64 {
        self.case
            .freestream
            .as_ref()
            .and_then(|stream| stream.angle_of_attack)
            .map_or(0.0, |angle| angle.0)
    }

    pub fn freestream(&self) -> Result<Option<Primitive>, CaseError> {
        let Some(stream) = &self.case.freestream else { return Ok(None) };
        let given = [
            stream.pressure.map(|p| p.0),
            stream.temperature.map(|t| t.0),
            stream.density.map(|d| d.0),
        ];
        self.require_two_of_three("freestream", given.map(|value| value.is_some()))?;
        let (density, energy) = density_energy(&self.gas, given);
        self.require_in_range("freestream", "the stream", density, energy)?;
        let speed = match (stream.velocity, stream.mach) {
            (Some(speed), None) => speed.0,
            (None, Some(mach)) => mach.0 * self.gas.state(density, energy).sound_speed,
            _ => {
                return self.refuse(
                    "freestream",
                    "the speed must be given once",
                    "give either `velocity` or `mach`",
                );
            }
        };
        let key = if stream.mach.is_some() { "freestream.mach" } else { "freestream.velocity" };
        self.require_in_range(key, "the stream at rest", density, energy + 0.5 * speed * speed)?;
        let (sin, cos) = self.angle_of_attack().sin_cos();
        Ok(Some(Primitive { density, velocity: Vec3::new(speed * cos, speed * sin, 0.0), energy }))
    }

    /// The free stream, which `needer` cannot do without.
    pub fn stream_for(&self, needer: &str) -> Result<Primitive, CaseError> {
        let cure = "add one, such as `freestream: {mach: 6, pressure: 1 kPa, temperature: 220 K}`";
        self.freestream.map_or_else(
            || self.refuse("freestream", format!("{needer} needs a free stream"), cure),
            Ok,
        )
    }

    pub fn initial(&self) -> Result<InitialState, CaseError> {
        let Some(initial) = self.case.flow.initial.clone() else {
            let stream = self.stream_for("a case without `flow.initial`")?;
            return Ok(Box::new(move |_| stream));
        };
        let given =
            [initial.pressure.is_some(), initial.temperature.is_some(), initial.density.is_some()];
        self.require_two_of_three("flow.initial", given)?;
        let (gas, stream) =
            (self.gas.clone(), self.freestream.map_or(Vec3::ZERO, |stream| stream.velocity));
        Ok(Box::new(move |point| {
            let at = point.to_array();
            let (density, energy) = density_energy(
                &gas,
                [
                    initial.pressure.as_ref().map(|profile| profile.at(at)),
                    initial.temperature.as_ref().map(|profile| profile.at(at)),
                    initial.density.as_ref().map(|profile| profile.at(at)),
                ],
            );
            let velocity = initial
                .velocity
                .as_ref()
                .map_or(stream, |parts| Vec3::from_array(parts.each_ref().map(|part| part.at(at))));
            Primitive { density, velocity, energy }
        }))
    }
}
