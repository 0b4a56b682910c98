//! The bidiagonal sweeps of LU-ADI, vectorised across grid lines.
//!
//! Both sweeps are the recurrence `x += weight * carry; carry = speed * x`, for each amplitude.

use super::eigen::{FAMILY, WAVES};
use super::part::{load, packs, store};
use crate::grid::{Field, Region, across, padded, shifted};
use crate::math::{Lane, MAX_LANES, Pack, each, vectorised};
use fearless_simd::Simd;

/// The variables of the work field: the amplitudes, then for each family of waves the weight
/// `h/D`, the speed `lambda+` and the speed `-lambda-`.
pub const WEIGHTS: usize = WAVES;
pub const WORK: usize = WEIGHTS + 9;

#[derive(Clone, Copy)]
pub struct Sweep {
    pub axis: usize,
    pub bundle: Region,
    pub backward: bool,
}

#[inline(always)]
fn advance<L: Lane>(
    amplitudes: [L; WAVES],
    weights: [L; 3],
    speeds: [L; 3],
    carry: &mut [L; WAVES],
) -> [L; WAVES] {
    let solved = each!(n in WAVES => weights[FAMILY[n]].fma(carry[n], amplitudes[n]));
    *carry = each!(n in WAVES => speeds[FAMILY[n]] * solved[n]);
    solved
}

impl Sweep {
    pub fn run(self, work: &mut Field, carry: &mut [f64]) {
        let [inner, outer] = across(self.axis);
        let width = padded(self.bundle.len(inner), MAX_LANES);
        for (n, carry) in carry.chunks_exact_mut(WAVES * width).enumerate() {
            let bundle = self.bundle.part(outer, n, self.bundle.len(outer), 1);
            let sheet = Self { bundle, ..self };
            match self.axis {
                0 => vectorised!(simd => sheet.along_rows(simd, work, carry)),
                _ => vectorised!(simd => sheet.across_rows(simd, work, carry)),
            }
        }
    }

    #[inline(always)]
    fn speeds(&self) -> usize {
        WEIGHTS + if self.backward { 6 } else { 3 }
    }

    /// The `n`th of `count` places in the order of the sweep.
    #[inline(always)]
    fn nth(&self, n: usize, count: usize) -> usize {
        if self.backward { count - 1 - n } else { n }
    }

    /// Lines along j or k: the lanes of a pack are neighbours in a row.
    #[inline(always)]
    fn across_rows<S: Simd>(&self, simd: S, work: &mut Field, carry: &mut [f64]) {
        let (len, count) = (padded(self.bundle.len(0), Pack::<S>::LEN), self.bundle.len(self.axis));
        for n in 0..count {
            let row = shifted(self.bundle.start, self.axis, self.nth(n, count) as isize);
            let [a, b, c, d, e, f, coefficients @ ..] = work.rows_mut::<WORK>(0, row, len);
            let mut amplitudes = [a, b, c, d, e, f];
            let weights = each!(n in 3 => &*coefficients[n]);
            let speeds = each!(n in 3 => &coefficients[self.speeds() - WEIGHTS + n][..len]);
            for at in packs::<S>(len) {
                let mut running = load_carry(simd, carry, at);
                let values = load(simd, &amplitudes, at);
                let solved = advance(
                    values,
                    load(simd, &weights, at),
                    load(simd, &speeds, at),
                    &mut running,
                );
                store(solved, &mut amplitudes, at);
                store_carry(running, carry, at);
            }
        }
    }

    /// Lines along i: squares of cells are transposed, so that the lanes are neighbouring rows.
    /// Lanes past the last row repeat it.
    #[inline(always)]
    fn along_rows<S: Simd>(&self, simd: S, work: &mut Field, carry: &mut [f64]) {
        let (lanes, cells, lines) = (Pack::<S>::LEN, self.bundle.len(0), self.bundle.len(1));
        let squares = cells.div_ceil(lanes);
        let zero = [Pack::new(simd, 0.0); MAX_LANES];
        for first in packs::<S>(padded(lines, lanes)) {
            let mut running = load_carry(simd, carry, first);
            for square in 0..squares {
                let at = self.nth(square, squares) * lanes;
                let corner = shifted(self.bundle.start, 0, at as isize);
                let rows = each!(lane in MAX_LANES => shifted(corner, 1, (first + lane).min(lines - 1) as isize));
                let mut columns = [zero; WEIGHTS + 6];
                for (n, column) in columns.iter_mut().enumerate() {
                    let variable =
                        if n < WEIGHTS + 3 { n } else { n - WEIGHTS - 3 + self.speeds() };
                    let mut square = zero;
                    for lane in 0..lanes {
                        square[lane] = Pack::load(simd, work.row(variable, rows[lane], lanes), 0);
                    }
                    column[..lanes].copy_from_slice(&Pack::transpose(square)[..lanes]);
                }
                let count = lanes.min(cells - at);
                for step in 0..count {
                    let i = self.nth(step, count);
                    let weights = each!(n in 3 => columns[WEIGHTS + n][i]);
                    let speeds = each!(n in 3 => columns[WEIGHTS + 3 + n][i]);
                    let solved =
                        advance(each!(n in WAVES => columns[n][i]), weights, speeds, &mut running);
                    for n in 0..WAVES {
                        columns[n][i] = solved[n];
                    }
                }
                for (variable, &column) in columns[..WAVES].iter().enumerate() {
                    let square = Pack::transpose(column);
                    for lane in (0..lanes).rev() {
                        square[lane].store(work.row_mut(variable, rows[lane], lanes), 0);
                    }
                }
            }
            store_carry(running, carry, first);
        }
    }
}

/// The carry of a sheet holds one padded row for each amplitude.
#[inline(always)]
fn load_carry<S: Simd>(simd: S, carry: &[f64], at: usize) -> [Pack<S>; WAVES] {
    each!(n in WAVES => Pack::load(simd, carry, n * (carry.len() / WAVES) + at))
}

#[inline(always)]
fn store_carry<S: Simd>(running: [Pack<S>; WAVES], carry: &mut [f64], at: usize) {
    let width = carry.len() / WAVES;
    for (n, value) in running.into_iter().enumerate() {
        value.store(carry, n * width + at);
    }
}
