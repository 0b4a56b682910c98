//! The keys of a case file. `docs/case.md` is the user's reference to them.
//!
//! A key that is `None` here gets a default derived from the rest of the case; the set-up writes
//! that default back, so that the saved `case.yaml` repeats the run.
//!
//! An enum with a lower-case serde name, as in `rename = "shape"`, is written as a mapping with its
//! variant under that key. Serde's `tag`, `untagged` and `flatten` do not belong here: they buffer
//! their input, which loses the types of numbers and the positions of errors.

pub mod duct;
pub mod nozzle;
pub mod rarefied;
pub mod reacting;

use super::formula::{Mapping, Profile};
use super::units::{
    Angle, Coordinate, Density, Fraction, Length, NumberDensity, Positive, Pressure, SpecificHeat,
    Speed, Temperature, Time, Velocity, Viscosity, WallTemperature,
};
use crate::gas;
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

impl ViscosityLaw {
    pub const AIR: Self = match gas::PerfectGas::AIR.viscosity {
        gas::ViscosityLaw::Sutherland { reference, reference_temperature, constant } => {
            Self::Sutherland {
                reference: Viscosity(reference),
                reference_temperature: Temperature(reference_temperature),
                constant: Temperature(constant),
            }
        }
        _ => panic!("air follows Sutherland's law"),
    };

    pub fn law(self) -> gas::ViscosityLaw {
        match self {
            Self::Constant { value } => gas::ViscosityLaw::Constant(value.0),
            Self::Sutherland { reference, reference_temperature, constant } => {
                gas::ViscosityLaw::Sutherland {
                    reference: reference.0,
                    reference_temperature: reference_temperature.0,
                    constant: constant.0,
                }
            }
        }
    }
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
    Duct(duct::Duct),
    Ramp(duct::Ramp),
    SlotPlate(duct::SlotPlate),
    StrutEngine(duct::StrutEngine),
    WallJet(duct::WallJet),
    SteppedCombustor(duct::SteppedCombustor),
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
    BackPressure { pressure: Pressure },
    Wall { temperature: WallTemperature, accommodation: Option<f64> },
    InviscidWall {},
    Symmetry {},
    Axis {},
    Periodic { translation: Option<[Coordinate; 3]>, rotation: Option<Angle> },
    Injector(duct::Injector),
    NozzleExit(nozzle::Exit),
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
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

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flux {
    Roe,
    Hllem,
    HartenYee,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Limiter {
    VanAlbada,
    Minmod,
    VanLeer,
    Mc,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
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

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Peak {
    First,
    Largest,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Slip {
    None,
    Kinetic,
    Maxwell,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Average {
    pub from_step: Option<u64>,
    pub from_time: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Integrator {
    LuAdi,
    DiagonalIaf,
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
    pub mass_fractions: Option<BTreeMap<String, Profile<Fraction>>>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub max_steps: Option<u64>,
    pub max_wall_time: Option<Time>,
    pub checkpoint_every: Option<u64>,
    pub end_time: Option<Time>,
    pub tolerance: Option<Positive>,
    /// The folder of another run, whose field this one starts from.
    pub start_from: Option<String>,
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
