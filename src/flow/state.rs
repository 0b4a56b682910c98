//! From conserved to primitive variables, and the check that they are physical.

use super::part::*;
use super::{Integrator, Problem};
use crate::gas::{Limits, Thermo};
use crate::grid::{Index, packs, shifted};
use crate::math::{LANES, Lane, Pack, Vec3, vectorised};
use fearless_simd::Simd;

/// A state of the gas. `energy` is internal, per mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primitive<L = f64> {
    pub density: L,
    pub velocity: Vec3<L>,
    pub energy: L,
}

impl<L: Lane> Primitive<L> {
    #[inline(always)]
    pub fn from_conserved([density, x, y, z, total]: [L; CONSERVED]) -> Self {
        let volume = density.recip();
        let velocity = Vec3::new(x, y, z) * volume;
        Self { density, velocity, energy: total * volume - velocity.dot(velocity) * 0.5 }
    }

    pub fn conserved(&self) -> [L; CONSERVED] {
        let Vec3 { x, y, z } = self.velocity * self.density;
        [
            self.density,
            x,
            y,
            z,
            self.density * (self.energy + self.velocity.dot(self.velocity) * 0.5),
        ]
    }

    /// The variables of `Part::primitive` that every run has, and the two others.
    #[inline(always)]
    pub(super) fn slots(&self, gas: &Thermo<L>) -> ([L; ENERGY_RATIO], [L; 2]) {
        let Self { density, velocity: Vec3 { x, y, z }, energy } = *self;
        let work = gas.pressure / density;
        let common = [
            density,
            x,
            y,
            z,
            gas.pressure,
            gas.sound_speed,
            energy + work,
            gas.viscosity,
            gas.conduction,
        ];
        (common, [energy / work, gas.kappa])
    }
}

/// What decoding found.
#[derive(Default)]
pub struct Health {
    /// The first cell whose density or energy is impossible, with its block.
    pub broken: Option<(usize, Index, Primitive)>,
    /// Cells outside the range of the gas model.
    pub out_of_range: i64,
}

impl Health {
    #[cold]
    fn record(&mut self, block: usize, cell: Index, state: [f64; CONSERVED]) {
        let order = |block: usize, [i, j, k]: Index| (block, k, j, i);
        if self.broken.is_none_or(|(b, c, _)| order(block, cell) < order(b, c)) {
            self.broken = Some((block, cell, Primitive::from_conserved(state)));
        }
    }
}

pub fn decode(part: &mut Part, problem: &Problem, health: &mut Health) {
    part.cells.rows().for_each(|row| decode_row(part, problem, row, health));
}

/// Sets one row of `part.primitive` from `part.state`.
pub fn decode_row(part: &mut Part, problem: &Problem, row: Index, health: &mut Health) {
    vectorised!(simd => kernel(simd, part, problem, row, health));
}

#[inline(always)]
fn kernel<S: Simd>(simd: S, part: &mut Part, problem: &Problem, row: Index, health: &mut Health) {
    let (gas, possible) = (&problem.gas, possible(problem));
    let (cells, limits, general) =
        (part.cells.len(0), gas.limits(), part.primitive.variables() > KAPPA);
    let (conserved, mut out) = (part.state.row(simd, row), part.primitive.row_mut(simd, row));
    for at in 0..packs(cells) {
        let state = Primitive::from_conserved(conserved.load(0, at));
        let (common, others) = state.slots(&gas.states(simd, state.density, state.energy));
        out.store(0, at, common);
        if general {
            out.store(ENERGY_RATIO, at, others);
        }
        let live = live_lanes(cells, at);
        health.out_of_range += i64::from((live & !within(&state, limits)).count_ones());
        let broken = live & !within(&state, possible);
        if broken != 0 {
            let cell = shifted(row, 0, (at * LANES) as isize + broken.trailing_zeros() as isize);
            health.record(part.block, cell, part.state.values(0, cell));
        }
    }
}

/// The states outside which a run has failed. Shortened updates keep an implicit run positive
/// however far it strays, so it is held to generous multiples of the free stream instead.
#[inline(always)]
fn possible(problem: &Problem) -> Limits {
    match problem.freestream.filter(|_| problem.integrator == Integrator::LuAdi) {
        Some(Primitive { density, velocity, energy }) => Limits {
            density: [1e-10 * density, 1e6 * density],
            energy: [1e-6 * energy, 1e3 * (energy + velocity.dot(velocity))],
        },
        None => Limits { density: [0.0, f64::INFINITY], energy: [0.0, f64::INFINITY] },
    }
}

#[inline(always)]
fn within<S: Simd>(state: &Primitive<Pack<S>>, limits: Limits) -> u64 {
    between(state.density, limits.density) & between(state.energy, limits.energy)
}

#[inline(always)]
fn between<S: Simd>(value: Pack<S>, [low, high]: [f64; 2]) -> u64 {
    value.splat(low).less(value) & value.less(value.splat(high))
}
