//! Chemical equilibrium of a mixture of ideal gases, by element potentials.
//!
//! At the minimum of the Gibbs energy, species `i` has the concentration
//! `c_i = exp(S_i/R - H_i/RT + sum_k A_ik L_k)/RT`, where `A_ik` counts its atoms of element `k`.
//! Newton's method finds the potentials `L_k`. Each element's balance is written as
//! `ln(supply) = ln(demand)`, which is nearly linear in them and keeps trace species, such as the
//! ions of cool air, to full relative precision.

use super::linear::LinearSystem;
use super::species::{MOLAR_GAS_CONSTANT, Reduced, Species};
use std::collections::BTreeSet;

const MAX_ITERATIONS: usize = 100;
/// The largest change of a potential in one iteration.
const MAX_POTENTIAL_STEP: f64 = 100.0;
/// A Newton step of this size leaves an error of about its square.
const LAST_POTENTIAL_STEP: f64 = 1e-6;
/// The largest change of `ln T` in one iteration.
const MAX_TEMPERATURE_STEP: f64 = 0.7;
const TEMPERATURE_TOLERANCE: f64 = 1e-7;

/// The right-hand sides of the linearised balances.
const NEWTON_STEP: usize = 0;
const BY_TEMPERATURE: usize = 1;
const BY_DENSITY: usize = 2;

/// A set of species, and the amount of each element that they share.
#[derive(Clone, Debug)]
pub struct Mixture {
    pub species: Vec<Species>,
    /// `atoms[i][k]` is `A_ik`.
    pub atoms: Vec<Vec<f64>>,
    /// Moles of each element in a kilogram.
    totals: Vec<f64>,
}

/// A mixture in equilibrium. Its derivatives let the composition shift.
#[derive(Clone, Debug)]
pub struct Equilibrium {
    pub density: f64,
    pub temperature: f64,
    pub pressure: f64,
    /// J/kg, from the zero of the species' polynomials.
    pub energy: f64,
    pub mole_fractions: Vec<f64>,
    /// Each species at this temperature.
    pub species: Vec<Reduced>,
    /// `de/dT` at fixed density.
    cv: f64,
    /// `d(ln p)/d(ln T)` at fixed density.
    pressure_by_temperature: f64,
    /// `d(ln p)/d(ln rho)` at fixed temperature.
    pressure_by_density: f64,
    potentials: Vec<f64>,
    /// `dL/d(ln T)` at fixed density.
    potential_slopes: Vec<f64>,
}

impl Mixture {
    /// The mixture made from `moles` of each species. Every element but the electron must be present.
    pub fn new(species: Vec<Species>, moles: &[f64]) -> Self {
        let elements: BTreeSet<_> = species.iter().flat_map(|s| s.composition.keys()).collect();
        let atoms: Vec<Vec<f64>> =
            species.iter().map(|s| elements.iter().map(|name| s.atoms(name)).collect()).collect();
        let mass = dot(moles, species.iter().map(|s| s.molar_mass));
        let totals = (0..elements.len()).map(|k| dot(moles, atoms.iter().map(|a| a[k])) / mass);
        Self { totals: totals.collect(), species, atoms }
    }

    /// The equilibrium at a density and a temperature, unless the iteration fails.
    pub fn at_temperature(&self, density: f64, temperature: f64) -> Option<Equilibrium> {
        self.solve(density, temperature, vec![0.0; self.totals.len()])
    }

    /// The equilibrium at this energy and the density of `start`, unless the iteration fails.
    pub fn at_energy(&self, energy: f64, start: Equilibrium) -> Option<Equilibrium> {
        let mut state = start;
        // Energy climbs in steps, one for each reaction, on which Newton's method alone can cycle.
        let (mut largest, mut previous) = (MAX_TEMPERATURE_STEP, 0.0);
        for _ in 0..MAX_ITERATIONS {
            let newton = (energy - state.energy) / (state.cv * state.temperature);
            if newton * previous < 0.0 {
                largest = 0.5 * f64::abs(previous);
            }
            if newton.abs() < TEMPERATURE_TOLERANCE || largest < 0.01 * TEMPERATURE_TOLERANCE {
                return Some(state);
            }
            let step = newton.max(-largest).min(largest);
            let mut potentials = state.potentials;
            potentials.iter_mut().zip(&state.potential_slopes).for_each(|(l, by)| *l += by * step);
            state = self.solve(state.density, state.temperature * step.exp(), potentials)?;
            previous = step;
        }
        None
    }

    fn solve(
        &self,
        density: f64,
        temperature: f64,
        mut potentials: Vec<f64>,
    ) -> Option<Equilibrium> {
        let species: Vec<Reduced> = self.species.iter().map(|s| s.at(temperature)).collect();
        let ln_scale = (density * MOLAR_GAS_CONSTANT * temperature).ln();
        // The logarithm of each species' moles in a kilogram.
        let ln_moles_at = |potentials: &[f64]| -> Vec<f64> {
            let ln_moles = species.iter().zip(&self.atoms).map(|(s, atoms)| {
                s.entropy - s.enthalpy - ln_scale + dot(atoms, potentials.iter().copied())
            });
            ln_moles.collect()
        };
        for _ in 0..MAX_ITERATIONS {
            let mut system = self.balances(&species, &ln_moles_at(&potentials));
            system.solve();
            let size: f64 = system.solution(NEWTON_STEP).map(f64::abs).sum();
            let damping = (MAX_POTENTIAL_STEP / size).min(1.0);
            for (potential, step) in potentials.iter_mut().zip(system.solution(NEWTON_STEP)) {
                *potential += damping * step;
            }
            if size < LAST_POTENTIAL_STEP {
                let moles = ln_moles_at(&potentials).into_iter().map(f64::exp).collect();
                return Some(self.describe(
                    density,
                    temperature,
                    species,
                    moles,
                    potentials,
                    &system,
                ));
            }
        }
        None
    }

    /// The element balances, linearised in the potentials, in `ln T` and in `ln rho`.
    fn balances(&self, species: &[Reduced], ln_moles: &[f64]) -> LinearSystem {
        let elements = self.totals.len();
        let mut system = LinearSystem::zeros(elements, 3);
        let mut sums = vec![0.0; elements];
        for (k, &total) in self.totals.iter().enumerate() {
            let (coefficients, sides) = system[k].split_at_mut(elements);
            // Species supply an element. Its total demands it or, for electrons, positive ions do.
            for sign in [1.0, -1.0] {
                if sign < 0.0 && total > 0.0 {
                    sides[NEWTON_STEP] += total.ln();
                    sides[BY_DENSITY] += 1.0;
                    continue;
                }
                let members = (0..species.len()).filter(|&i| sign * self.atoms[i][k] > 0.0);
                let largest = members.clone().map(|i| ln_moles[i]).fold(f64::MIN, f64::max);
                let (mut amount, mut energy) = (0.0, 0.0);
                sums.fill(0.0);
                for i in members {
                    let share = sign * self.atoms[i][k] * (ln_moles[i] - largest).exp();
                    amount += share;
                    energy += share * (species[i].enthalpy - 1.0);
                    sums.iter_mut().zip(&self.atoms[i]).for_each(|(sum, n)| *sum += share * n);
                }
                let weight = sign / amount;
                coefficients.iter_mut().zip(&sums).for_each(|(entry, sum)| *entry += weight * sum);
                sides[NEWTON_STEP] -= sign * (largest + amount.ln());
                sides[BY_TEMPERATURE] -= weight * energy;
            }
        }
        system
    }

    /// Sums over the species, given the solved balances.
    fn describe(
        &self,
        density: f64,
        temperature: f64,
        species: Vec<Reduced>,
        moles: Vec<f64>,
        potentials: Vec<f64>,
        solved: &LinearSystem,
    ) -> Equilibrium {
        let total: f64 = moles.iter().sum();
        let gas_constant = total * MOLAR_GAS_CONSTANT;
        let mole_fractions: Vec<f64> = moles.into_iter().map(|moles| moles / total).collect();
        let (mut energy, mut cv, mut by_temperature, mut by_density) = (0.0, 0.0, 1.0, 0.0);
        for ((fraction, reduced), atoms) in mole_fractions.iter().zip(&species).zip(&self.atoms) {
            let internal = reduced.enthalpy - 1.0;
            let growth = internal + dot(atoms, solved.solution(BY_TEMPERATURE));
            energy += fraction * internal;
            cv += fraction * (reduced.heat_capacity - 1.0 + internal * growth);
            by_temperature += fraction * growth;
            by_density += fraction * dot(atoms, solved.solution(BY_DENSITY));
        }
        Equilibrium {
            density,
            temperature,
            pressure: density * gas_constant * temperature,
            energy: energy * gas_constant * temperature,
            mole_fractions,
            species,
            cv: cv * gas_constant,
            pressure_by_temperature: by_temperature,
            pressure_by_density: by_density,
            potentials,
            potential_slopes: solved.solution(BY_TEMPERATURE).collect(),
        }
    }
}

impl Equilibrium {
    /// `dp/d(rho e)` at fixed density.
    pub fn kappa(&self) -> f64 {
        self.pressure * self.pressure_by_temperature / (self.density * self.cv * self.temperature)
    }

    /// `d(ln p)/d(ln rho)` at fixed entropy.
    fn isentropic_exponent(&self) -> f64 {
        self.pressure_by_density + self.kappa() * self.pressure_by_temperature
    }

    pub fn sound_speed(&self) -> f64 {
        (self.isentropic_exponent() * self.pressure / self.density).sqrt()
    }

    /// `dh/dT` at fixed pressure.
    pub fn cp(&self) -> f64 {
        self.cv * self.isentropic_exponent() / self.pressure_by_density
    }
}

fn dot(left: &[f64], right: impl Iterator<Item = f64>) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
