//! The species whose changes fix those of all the others.
//!
//! Reactions conserve elements, so only some species change freely: six of the nine of hydrogen
//! and air. Solving for those alone makes the systems smaller, and conserves mass and elements to
//! rounding however stiff they are.

use super::rate::weighted;
use super::reaction::{Reaction, Terms};
use super::scratch::{Slot, Stored};
use crate::gas::species::Species;
use crate::math::Pack;
use fearless_simd::Simd;

/// Smaller remainders of stoichiometric coefficients are rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Basis {
    /// The independent species, rising. Vectors over them are indexed by "row".
    pub independent: Vec<usize>,
    /// Each other species, with its gain in moles for a mole gained in each row. An inert species
    /// has no terms.
    pub dependent: Vec<(usize, Terms)>,
    /// For each row, all the species that a mole of it changes, itself included.
    pub columns: Vec<Terms>,
}

impl Basis {
    /// Brings the stoichiometric matrix to reduced row echelon form.
    pub fn new(species: &[Species], reactions: &[Reaction]) -> Self {
        let order = least_stable_first(species);
        let mut echelon: Vec<Option<Vec<f64>>> = vec![None; species.len()];
        let subtract = |row: &mut [f64], pivot: usize, other: &[f64]| {
            let factor = row[pivot];
            if factor != 0.0 {
                for (entry, other) in row.iter_mut().zip(other) {
                    let rest = *entry - factor * other;
                    *entry = if rest.abs() < ROUNDING { 0.0 } else { rest };
                }
            }
        };
        for changes in reactions.iter().map(Reaction::changes) {
            let mut row = vec![0.0; species.len()];
            changes.iter().for_each(|&(one, gain)| row[one] = gain);
            for &(one, _) in &changes {
                echelon[one].iter().for_each(|other| subtract(&mut row, one, other));
            }
            if let Some(&pivot) = order.iter().find(|&&one| row[one] != 0.0) {
                let leading = row[pivot];
                row.iter_mut().for_each(|entry| *entry /= leading);
                echelon.iter_mut().flatten().for_each(|other| subtract(other, pivot, &row));
                echelon[pivot] = Some(row);
            }
        }

        let nonzero = |values: &mut dyn Iterator<Item = f64>| -> Terms {
            values.enumerate().filter(|&(_, value)| value != 0.0).collect()
        };
        let rows = || echelon.iter().flatten();
        let (independent, others): (Vec<_>, Vec<_>) =
            (0..species.len()).partition(|&one| echelon[one].is_some());
        let gains = |one: usize| (one, nonzero(&mut rows().map(|row| row[one])));
        Self {
            independent,
            dependent: others.into_iter().map(gains).collect(),
            columns: rows().map(|row| nonzero(&mut row.iter().copied())).collect(),
        }
    }

    #[inline(always)]
    pub fn rank(&self) -> usize {
        self.independent.len()
    }

    /// The changes of all the species, from those of the independent ones.
    #[inline(always)]
    pub fn expand<S: Simd>(&self, simd: S, rows: &[Slot], all: &mut [Slot]) {
        for (&species, row) in self.independent.iter().zip(rows) {
            all[species] = *row;
        }
        for (species, gains) in &self.dependent {
            all[*species].store(weighted(simd, Pack::new(simd, 0.0), gains, rows));
        }
    }
}

/// A dependent species takes the rounding errors of the others, so it should be a plentiful one.
/// Those that come last here are chosen: pure elements, then the most stable compounds.
fn least_stable_first(species: &[Species]) -> Vec<usize> {
    let instability = |one: &Species| {
        let formation = one.at(298.15).enthalpy;
        let atoms: f64 = one.composition.values().map(|count| count.abs()).sum();
        let is_element = one.composition.len() == 1 && formation.abs() < 0.5;
        if is_element { f64::NEG_INFINITY } else { formation / atoms }
    };
    let mut order: Vec<usize> = (0..species.len()).collect();
    order.sort_by(|&a, &b| instability(&species[b]).total_cmp(&instability(&species[a])));
    order
}
