//! The strong-stability-preserving Runge-Kutta schemes of Shu and Osher, of one to three stages.

use super::domain::Domain;
use super::part::*;
use super::state::{self, Health};
use crate::grid::{Index, padded};
use crate::math::{Pack, each, vectorised};
use fearless_simd::Simd;

/// The weight of the step's first state in each stage.
pub fn weights(stages: usize) -> &'static [f64] {
    match stages {
        1 => &[0.0],
        2 => &[0.0, 0.5],
        _ => &[0.0, 0.75, 1.0 / 3.0],
    }
}

/// Sets the state to `weight * previous + (1 - weight) * (state - step * residual)`. The first
/// stage, whose weight is zero, also keeps the state as `previous`.
pub fn stage(domain: &mut Domain, weight: f64) -> Health {
    let mut health = Health::default();
    for part in &mut domain.parts {
        if weight == 0.0 {
            std::mem::swap(&mut part.state, &mut part.previous);
        }
        for row in part.cells.rows() {
            vectorised!(simd => update(simd, part, row, weight));
            state::decode_row(part, &domain.problem.gas, row, &mut health);
        }
    }
    health
}

#[inline(always)]
fn update<S: Simd>(simd: S, part: &mut Part, row: Index, weight: f64) {
    let len = padded(part.cells.len(0), Pack::<S>::LEN);
    let previous = part.previous.rows::<CONSERVED>(0, row, len);
    let residual = part.residual.rows::<CONSERVED>(0, row, len);
    let steps = part.step.row(0, row, len);
    let mut state = part.state.rows_mut::<CONSERVED>(0, row, len);
    for at in packs::<S>(len) {
        let (first, flux, step) =
            (load(simd, &previous, at), load(simd, &residual, at), Pack::load(simd, steps, at));
        let now = if weight == 0.0 { first } else { load(simd, &state, at) };
        let next = each!(n in CONSERVED => first[n] + (now[n] - first[n] - step * flux[n]) * (1.0 - weight));
        store(next, &mut state, at);
    }
}
