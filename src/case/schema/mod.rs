//! The keys of a case file. `docs/case.md` is the user's reference to them.
//!
//! A key that is `None` here gets a default derived from the rest of the case; the set-up writes
//! that default back, so that the saved `case.yaml` repeats the run.
//!
//! An enum with a lower-case serde name, as in `rename = "shape"`, is written as a mapping with its
//! variant under that key. Serde's `tag`, `untagged` and `flatten` do not belong here: they buffer
//! their input, which loses the types of numbers and the positions of errors.

pub mod nozzle;
pub mod rarefied;
pub mod reacting;

use super::formula::{Mapping, Profile};
use super::units::{
    Angle, Coordinate, Density, Length, NumberDensity, Positive, Pressure, SpecificHeat, Speed,
    Temperature, Time, Velocity, Viscosity, WallTemperature,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Amounts of species, by name.
pub type Fractions = BTreeMap<String, f64>;

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub solver: Solver,
    pub gas: Gas,
    pub freestream: Option<Freestream>,
    pub geometry: Option<Geometry>,
    #[serde(default)]
    pub boundaries: BTreeMap<String, Boundary>,
    #[serde(default)]
    pub flow: Flow,
    pub reactor: Option<reacting::Reactor>,
    pub dsmc: Option<rarefied::Dsmc>,
    pub nozzle: Option<nozzle::Nozzle>,
    #[serde(default)]
    pub run: Run,
    #[serde(default)]
    pub output: Output,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Solver {
    Flow,
    Reactor,
    Dsmc,
    Nozzle,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename = "model", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Gas {
    Perfect {
        gamma: Option<f64>,
        gas_constant: Option<SpecificHeat>,
        prandtl: Option<Positive>,
        viscosity: Option<ViscosityLaw>,
    },
    EquilibriumAir {
        #[serde(default)]
        properties: AirProperties,
    },
    Reacting(reacting::Gas),
    HardSphere(rarefied::HardSphere),
    Vhs(rarefied::Vhs),
    Vss(rarefied::Vss),
    Air(rarefied::Air),
    Molecules(rarefied::Molecules),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum AirProperties {
    #[default]
    Table,
    CurveFits,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(rename = "law", rename_all = "kebab-case", deny_unknown_fields)]
pub enum ViscosityLaw {
    Sutherland { reference: Viscosity, reference_temperature: Temperature, constant: Temperature },
    Constant { value: Viscosity },
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Freestream {
    pub velocity: Option<Speed>,
    pub mach: Option<Positive>,
    pub pressure: Option<Pressure>,
    pub temperature: Option<Temperature>,
    pub density: Option<Density>,
    pub angle_of_attack: Option<Angle>,
    pub speed_ratio: Option<Positive>,
    pub number_density: Option<NumberDensity>,
    pub knudsen: Option<Positive>,
    pub reynolds: Option<Positive>,
    pub mass_fractions: Option<Fractions>,
    pub mole_fractions: Option<Fractions>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename = "shape", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Geometry {
    SphereCone {
        nose_radius: Length,
        cone_angle: Angle,
        base_radius: Length,
        shoulder_radius: Option<Coordinate>,
        afterbody_length: Option<Coordinate>,
    },
    Sphere {
        diameter: Option<Length>,
        radius: Option<Length>,
    },
    Cylinder {
        diameter: Option<Length>,
        radius: Option<Length>,
    },
    Plate {
        length: Length,
        height: Option<Length>,
    },
    Box {
        size: Vec<Length>,
        origin: Option<Vec<Coordinate>>,
        #[serde(default)]
        axisymmetric: bool,
    },
    Blocks {
        blocks: Vec<Block>,
        #[serde(default)]
        axisymmetric: bool,
    },
    Polyline(rarefied::Polyline),
    Stl(rarefied::Stl),
    ConeNozzle(nozzle::Cone),
    BellNozzle(nozzle::Bell),
    ContourNozzle(nozzle::Contour),
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Block {
    pub points: Vec<usize>,
    pub corners: Option<Vec<Vec<Coordinate>>>,
    pub mapping: Option<Mapping>,
    /// The name in `boundaries` of each face that is not joined to another block.
    #[serde(default)]
    pub faces: BTreeMap<Face, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Face {
    Imin,
    Imax,
    Jmin,
    Jmax,
    Kmin,
    Kmax,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename = "type", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Boundary {
    Freestream {},
    Outflow {},
    Wall { temperature: WallTemperature, accommodation: Option<f64> },
    InviscidWall {},
    Symmetry {},
    Axis {},
    Periodic { translation: Option<[Coordinate; 3]>, rotation: Option<Angle> },
    NozzleExit(nozzle::Exit),
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Flow {
    pub points: Option<Vec<usize>>,
    pub flux: Option<Flux>,
    pub integrator: Option<Integrator>,
    pub viscous: Option<Viscous>,
    pub order: Option<usize>,
    pub kappa: Option<f64>,
    pub cfl: Option<Positive>,
    pub cfl_start: Option<Positive>,
    pub ramp_steps: Option<u64>,
    pub stages: Option<usize>,
    pub time_step: Option<Time>,
    pub cell_reynolds: Option<Positive>,
    pub wall_spacing: Option<Length>,
    pub adapt: Option<bool>,
    pub initial: Option<Initial>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flux {
    Roe,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Integrator {
    LuAdi,
    RungeKutta,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Viscous {
    None,
    ThinLayer,
    Full,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Initial {
    pub pressure: Option<Profile<Pressure>>,
    pub temperature: Option<Profile<Temperature>>,
    pub density: Option<Profile<Density>>,
    pub velocity: Option<[Profile<Velocity>; 3]>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub max_steps: Option<u64>,
    pub max_wall_time: Option<Time>,
    pub checkpoint_every: Option<u64>,
    pub end_time: Option<Time>,
    pub tolerance: Option<Positive>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Output {
    #[serde(default)]
    pub lines: BTreeMap<String, Line>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Line {
    pub from: Vec<Coordinate>,
    pub to: Vec<Coordinate>,
    pub points: usize,
}
