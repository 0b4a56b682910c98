//! The cell-centred, multi-block finite-volume solver. `docs/methods.md` gives its equations.

mod adapt;
mod axis;
mod boundary;
mod domain;
mod eigen;
mod face_row;
mod fluxes;
mod gradients;

mod lu_adi;
mod muscl;
mod part;
mod problem;
mod quantity;
mod results;
mod roe;
mod runge_kutta;
mod sample;
mod solver;
mod state;
mod surface;
mod sweep;
mod time_step;
#[cfg(test)]
mod verification;
mod viscous;
mod wall;

pub use part::CONSERVED;
pub use problem::*;
pub use quantity::Quantity;
pub use solver::{Progress, Solver, Step};
pub use state::Primitive;
pub use surface::SurfaceFace;
