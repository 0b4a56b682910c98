//! The fields of one box of cells.

use super::wall::WallFace;
use super::{Condition, Integrator, Problem, Viscous};
use crate::gas::Gas;
use crate::grid::metrics::Metrics;
use crate::grid::{Field, Form, Region, Side};
use crate::math::{LANES, Lane, Vec3};

/// The conserved variables: density, three momenta and total energy, each per volume.
pub const CONSERVED: usize = 5;

/// The variables of `Part::primitive`.
pub const DENSITY: usize = 0;
pub const VELOCITY: usize = 1;
pub const PRESSURE: usize = 4;
pub const SOUND_SPEED: usize = 5;
pub const ENTHALPY: usize = 6;
pub const VISCOSITY: usize = 7;
pub const CONDUCTION: usize = 8;
/// `rho e / p`, which is `1/(gamma - 1)` for the equivalent gamma. This and `KAPPA` are left out
/// where a perfect gas is stepped explicitly.
pub const ENERGY_RATIO: usize = 9;
pub const KAPPA: usize = 10;

/// The variables of `Part::derived`: the shock sensor and, for full viscous terms, the gradients
/// of the three velocities and of the enthalpy.
pub const SENSOR: usize = 0;
pub const GRADIENTS: usize = 1;

pub struct Part {
    pub block: usize,
    pub cells: Region,
    pub form: Form,
    /// The area of a wall face is negated there: the flux kernels give it nothing, and
    /// `wall::add_fluxes` gives it the wall's flux.
    pub metrics: Metrics,
    pub directions: Directions,
    pub boundaries: Vec<Boundary>,
    pub walls: Vec<WallFace>,
    pub state: Field,
    /// The state at the start of the step: the last good one, should the step fail.
    pub previous: Field,
    pub primitive: Field,
    pub derived: Field,
    /// The net flux out of each cell.
    pub residual: Field,
    /// The time step over the volume.
    pub step: Field,
}

/// What each index direction of a block is.
#[derive(Clone, Copy)]
pub struct Directions {
    /// Whether it carries a viscous flux.
    pub viscous: [bool; 3],
    /// Whether it leads away from a wall.
    pub wall_normal: [bool; 3],
    /// Whether it leads away from an axis.
    pub radial: [bool; 3],
}

impl Directions {
    pub fn of_blocks(problem: &Problem) -> Vec<Self> {
        let grid = &problem.grid;
        let leaving = |chosen: fn(Condition) -> bool| {
            let patches =
                grid.patches.iter().filter(|patch| chosen(problem.conditions[&patch.name]));
            grid.axes_leaving(patches.map(|patch| (patch.block, patch.side)))
        };
        let viscous = match problem.scheme.viscous {
            Viscous::ThinLayer => leaving(Condition::is_no_slip),
            other => vec![[other == Viscous::Full; 3]; grid.blocks.len()],
        };
        let normal = leaving(|condition| matches!(condition, Condition::Wall(_)));
        let axes = grid.links.iter().filter(|link| link.is_axis());
        let radial = grid.axes_leaving(axes.map(|link| (link.block, link.side)));
        let of_block =
            |n: usize| Self { viscous: viscous[n], wall_normal: normal[n], radial: radial[n] };
        (0..grid.blocks.len()).map(of_block).collect()
    }

    /// Whether the block has a wall, and `axis` runs along it.
    pub fn follows_wall(&self, axis: usize) -> bool {
        self.wall_normal.contains(&true) && !self.wall_normal[axis]
    }
}

/// The share of a patch that touches a part.
pub struct Boundary {
    pub side: Side,
    pub cells: Region,
    pub condition: Condition,
}

/// The variables of `primitive` and of `derived`.
fn variables(problem: &Problem) -> [usize; 2] {
    let constant_gamma =
        matches!(problem.gas, Gas::Perfect(_)) && problem.integrator != Integrator::LuAdi;
    let gradients = if problem.scheme.viscous == Viscous::Full { 12 } else { 0 };
    [if constant_gamma { ENERGY_RATIO } else { KAPPA + 1 }, GRADIENTS + gradients]
}

impl Part {
    pub fn new(
        problem: &Problem,
        block: usize,
        cells: Region,
        metrics: Metrics,
        directions: Directions,
    ) -> Self {
        let form = problem.grid.form;
        let patches = problem.grid.patches.iter().filter(|patch| patch.block == block);
        let boundaries = patches.filter_map(|patch| {
            let cells = patch.cells.intersection(&cells)?;
            Some(Boundary { side: patch.side, cells, condition: problem.conditions[&patch.name] })
        });
        let [primitive, derived] = variables(problem);
        let plain = |variables| Field::new(cells, variables, 0, 3);
        Self {
            block,
            cells,
            form,
            metrics,
            directions,
            boundaries: boundaries.collect(),
            walls: Vec::new(),
            state: plain(CONSERVED),
            previous: plain(CONSERVED),
            primitive: Field::new(cells, primitive, 2, form.axes()),
            derived: Field::new(cells, derived, 1, form.axes()),
            residual: plain(CONSERVED),
            step: plain(1),
        }
    }

    /// The memory of a part's fields, its metrics and the integrator's work included.
    pub fn bytes(problem: &Problem, cells: Region) -> usize {
        let axes = problem.grid.form.axes();
        let [primitive, derived] = variables(problem);
        let work = if problem.integrator == Integrator::LuAdi { super::sweep::WORK } else { 0 };
        Field::bytes(cells, 3 * CONSERVED + 2 + 4 * axes + work, 0, axes)
            + Field::bytes(cells, primitive, 2, axes)
            + Field::bytes(cells, derived + 3, 1, axes)
    }
}

/// The velocity among a cell's primitive variables.
#[inline(always)]
pub fn velocity_of<L: Lane>(cell: &[L]) -> Vec3<L> {
    Vec3::new(cell[VELOCITY], cell[VELOCITY + 1], cell[VELOCITY + 2])
}

/// The lanes of pack `at` that hold one of a row's `cells`, as bits.
#[inline(always)]
pub fn live_lanes(cells: usize, at: usize) -> u64 {
    (1 << (cells - at * LANES).min(LANES)) - 1
}
