//! The keys of `solver: flow`. A comment on a key is what an editor shows for it.

use crate::case::formula::Profile;
use crate::case::units::{
    Density, Fraction, Length, Positive, Pressure, Temperature, Time, Velocity,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Flow {
    pub points: Option<Vec<usize>>,
    pub flux: Option<Flux>,
    pub integrator: Option<Integrator>,
    pub viscous: Option<Viscous>,
    #[serde(default, skip_serializing_if = "Turbulence::is_none")]
    pub turbulence: Turbulence,
    pub vorticity_peak: Option<Peak>,
    pub layer_height: Option<Length>,
    pub smagorinsky_constant: Option<Positive>,
    pub slip: Option<Slip>,
    pub order: Option<usize>,
    pub limiter: Option<Limiter>,
    pub kappa: Option<f64>,
    pub cfl: Option<Positive>,
    pub cfl_start: Option<Positive>,
    pub ramp_steps: Option<u64>,
    pub chemistry_starts: Option<[u64; 2]>,
    pub stages: Option<usize>,
    pub time_step: Option<Time>,
    pub inner_steps: Option<u64>,
    pub inner_tolerance: Option<Positive>,
    pub average: Option<Average>,
    pub cell_reynolds: Option<Positive>,
    pub wall_spacing: Option<Length>,
    pub adapt: Option<bool>,
    pub wake: Option<bool>,
    pub initial: Option<Initial>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Flux {
    Roe,
    Hllem,
    HartenYee,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Limiter {
    VanAlbada,
    Minmod,
    VanLeer,
    Mc,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Turbulence {
    #[default]
    None,
    BaldwinLomax,
    Smagorinsky,
}

impl Turbulence {
    fn is_none(&self) -> bool {
        *self == Self::None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Peak {
    First,
    Largest,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Slip {
    None,
    Kinetic,
    Maxwell,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Average {
    pub from_step: Option<u64>,
    pub from_time: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Integrator {
    LuAdi,
    DiagonalIaf,
    RungeKutta,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Viscous {
    None,
    ThinLayer,
    Full,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Initial {
    pub pressure: Option<Profile<Pressure>>,
    pub temperature: Option<Profile<Temperature>>,
    pub density: Option<Profile<Density>>,
    pub velocity: Option<[Profile<Velocity>; 3]>,
    pub mass_fractions: Option<BTreeMap<String, Profile<Fraction>>>,
}
