//! The quantities that are written for a cell or a point.

use super::Primitive;
use crate::gas::{AirComposition, Gas};

/// Quantities that are computed together.
pub enum Quantity {
    Density,
    Pressure,
    Temperature,
    Mach,
    Velocity,
    /// Mole fractions and the electron number density of equilibrium air.
    Composition(AirComposition),
}

impl Quantity {
    pub fn all(gas: &Gas) -> Vec<Self> {
        let mut all =
            vec![Self::Pressure, Self::Temperature, Self::Density, Self::Velocity, Self::Mach];
        if matches!(gas, Gas::EquilibriumAir(_)) {
            all.push(Self::Composition(AirComposition::new()));
        }
        all
    }

    /// The names of its values, each with its number of components.
    pub fn names(&self) -> Vec<(String, usize)> {
        let (name, components) = match self {
            Self::Density => ("density", 1),
            Self::Pressure => ("pressure", 1),
            Self::Temperature => ("temperature", 1),
            Self::Mach => ("mach", 1),
            Self::Velocity => ("velocity", 3),
            Self::Composition(_) => {
                let species = AirComposition::SPECIES.iter().map(|name| (format!("X_{name}"), 1));
                return species.chain([("electron_density".into(), 1)]).collect();
            }
        };
        vec![(name.into(), components)]
    }

    /// Appends its values for one state.
    pub fn evaluate(&self, gas: &Gas, state: &Primitive, values: &mut Vec<f64>) {
        let thermo = || gas.state(state.density, state.energy);
        match self {
            Self::Density => values.push(state.density),
            Self::Pressure => values.push(thermo().pressure),
            Self::Temperature => values.push(thermo().temperature),
            Self::Mach => values.push(state.velocity.norm() / thermo().sound_speed),
            Self::Velocity => values.extend(state.velocity.to_array()),
            Self::Composition(air) => {
                let composition = air.at(state.density, state.energy);
                values.extend(composition.mole_fractions);
                values.push(composition.electron_density);
            }
        }
    }
}
