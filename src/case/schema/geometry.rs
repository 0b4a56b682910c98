//! The shapes, and the blocks of a grid that the user describes.

use super::{duct, nozzle, rarefied};
use crate::case::formula::Mapping;
use crate::case::units::{Angle, Coordinate, Length};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename = "shape", rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(rename = "Geometry", tag = "shape")]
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

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Block {
    pub points: Vec<usize>,
    pub corners: Option<Vec<Vec<Coordinate>>>,
    pub mapping: Option<Mapping>,
    /// The name in `boundaries` of each face that is not joined to another block.
    #[serde(default)]
    pub faces: BTreeMap<Face, String>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Face {
    Imin,
    Imax,
    Jmin,
    Jmax,
    Kmin,
    Kmax,
}
