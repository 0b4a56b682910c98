//! What the solver is asked to solve, and how. Everything is in SI units.

use super::Primitive;
use crate::gas::Gas;
use crate::grid::{Grid, body::BodyGrid};
use crate::math::Vec3;
use std::collections::BTreeMap;

pub type InitialState = Box<dyn Fn(Vec3) -> Primitive>;

pub struct Problem {
    pub gas: Gas,
    pub grid: Grid,
    /// The generator of `grid`, if it is a blunt body's.
    pub body: Option<BodyGrid>,
    /// Whether the body's grid follows the bow shock.
    pub adapt: bool,
    /// By the name of a patch.
    pub conditions: BTreeMap<String, Condition>,
    pub freestream: Option<Primitive>,
    pub initial: InitialState,
    pub scheme: Scheme,
    pub integrator: Integrator,
    pub stepping: Stepping,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Fixed(Primitive),
    Outflow,
    Symmetry,
    Wall(Wall),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wall {
    Inviscid,
    Adiabatic,
    Isothermal(f64),
}

impl Condition {
    pub fn is_no_slip(self) -> bool {
        matches!(self, Self::Wall(wall) if wall != Wall::Inviscid)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub viscous: Viscous,
    pub second_order: bool,
    /// MUSCL's parameter: -1 is fully upwind, 1/3 is third-order in one dimension.
    pub kappa: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Viscous {
    None,
    ThinLayer,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Integrator {
    LuAdi,
    RungeKutta { stages: usize },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stepping {
    /// Local time steps, until the residual is below `tolerance` and the wall loads have settled.
    /// The first `ramp_steps` raise the Courant number from `cfl_start` and the order from one.
    Steady { cfl_start: f64, cfl: f64, ramp_steps: u64, tolerance: f64 },
    /// One time step for all cells: `fixed`, or else the largest that keeps to `cfl`.
    Unsteady { cfl: f64, fixed: Option<f64>, end_time: Option<f64> },
}
