//! From conserved to primitive variables, and the check that they are physical.

use super::part::*;
use crate::gas::{Gas, Thermo};
use crate::grid::{Index, padded, shifted};
use crate::math::{Lane, Pack, Vec3, vectorised};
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
    /// The first cell whose density or energy is not positive and finite, with its block.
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

pub fn decode(part: &mut Part, gas: &Gas, health: &mut Health) {
    part.cells.rows().for_each(|row| decode_row(part, gas, row, health));
}

/// Sets one row of `part.primitive` from `part.state`.
pub fn decode_row(part: &mut Part, gas: &Gas, row: Index, health: &mut Health) {
    vectorised!(simd => kernel(simd, part, gas, row, health));
}

#[inline(always)]
fn kernel<S: Simd>(simd: S, part: &mut Part, gas: &Gas, row: Index, health: &mut Health) {
    let cells = part.cells.len(0);
    let len = padded(cells, Pack::<S>::LEN);
    let conserved = part.state.rows::<CONSERVED>(0, row, len);
    let (limits, general) = (gas.limits(), part.primitive.variables() > KAPPA);
    for at in packs::<S>(len) {
        let state = Primitive::from_conserved(load(simd, &conserved, at));
        let (common, others) = state.slots(&gas.states(simd, state.density, state.energy));
        store(common, &mut part.primitive.rows_mut(0, row, len), at);
        if general {
            store(others, &mut part.primitive.rows_mut(ENERGY_RATIO, row, len), at);
        }
        let live = live_lanes::<S>(cells, at);
        let outside =
            live & !(within(state.density, limits.density) & within(state.energy, limits.energy));
        if outside != 0 {
            health.out_of_range += i64::from(outside.count_ones());
            let physical = [0.0, f64::INFINITY];
            let broken = live & !(within(state.density, physical) & within(state.energy, physical));
            if broken != 0 {
                let cell = shifted(row, 0, at as isize + broken.trailing_zeros() as isize);
                health.record(part.block, cell, part.state.values(0, cell));
            }
        }
    }
}

#[inline(always)]
fn within<S: Simd>(value: Pack<S>, [low, high]: [f64; 2]) -> u64 {
    Pack::<S>::bits(value.splat(low).less(value)) & Pack::<S>::bits(value.less(value.splat(high)))
}
