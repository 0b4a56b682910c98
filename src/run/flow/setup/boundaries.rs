//! The conditions on a grid's patches.

use super::Context;
use crate::case::CaseError;
use crate::case::schema::{Boundary, Geometry, Viscous};
use crate::case::units::WallTemperature;
use crate::flow::{Condition, Wall};
use crate::grid::body::{FREESTREAM, OUTFLOW, WALL};
use crate::grid::{Form, Grid};
use std::collections::BTreeMap;

impl Context<'_> {
    /// Checks that `boundaries` has exactly the `names` that the geometry uses.
    pub fn match_names(&self, names: &[&str]) -> Result<(), CaseError> {
        if let Some(unused) =
            self.case.boundaries.keys().find(|name| !names.contains(&name.as_str()))
        {
            let known: std::collections::BTreeSet<&str> = names.iter().copied().collect();
            let cure =
                format!("remove it, or name it one of: {}", Vec::from_iter(known).join(", "));
            return self.refuse(
                &format!("boundaries.{unused}"),
                "no face of the geometry has this name",
                cure,
            );
        }
        match names.iter().find(|name| !self.case.boundaries.contains_key(**name)) {
            Some(name) => self.refuse(
                "boundaries",
                format!("the face `{name}` has no boundary condition"),
                format!("add one, such as `{name}: {{type: outflow}}`"),
            ),
            None => Ok(()),
        }
    }

    pub fn conditions(&self, grid: &Grid) -> Result<BTreeMap<String, Condition>, CaseError> {
        if self.has_body() || matches!(self.case.geometry, Some(Geometry::Plate { .. })) {
            self.match_names(&[WALL])?;
        }
        let tilted = grid.form == Form::Axisymmetric && self.angle_of_attack() != 0.0;
        self.refuse_unused(
            &[("freestream.angle_of_attack", tilted)],
            "an axisymmetric flow has no incidence",
        )?;
        let inviscid = self.case.flow.viscous == Some(Viscous::None);
        let condition = |name: &str| {
            // A generator names the patches that the user does not after their conditions.
            Ok(match (self.case.boundaries.get(name), name) {
                (Some(Boundary::Freestream {}), _) | (None, FREESTREAM) => {
                    Condition::Fixed(self.stream_for(&format!("the boundary `{name}`"))?)
                }
                (Some(Boundary::Outflow {}), _) | (None, OUTFLOW) => Condition::Outflow,
                (Some(Boundary::Wall { temperature, .. }), _) if !inviscid => {
                    Condition::Wall(match temperature {
                        WallTemperature::Adiabatic => Wall::Adiabatic,
                        WallTemperature::Fixed(temperature) => Wall::Isothermal(temperature.0),
                    })
                }
                (Some(Boundary::Wall { .. } | Boundary::InviscidWall {}), _) => {
                    Condition::Wall(Wall::Inviscid)
                }
                _ => Condition::Symmetry,
            })
        };
        grid.patches.iter().map(|patch| Ok((patch.name.clone(), condition(&patch.name)?))).collect()
    }
}
