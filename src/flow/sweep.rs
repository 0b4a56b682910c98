//! The bidiagonal sweeps of LU-ADI, vectorised across grid lines.
//!
//! Both are the recurrence `x += weight * T^-1 carry; carry = T (speed * x)` on the amplitudes `x`.

use super::eigen::{Eigensystem, FAMILY, WAVES};
use super::part::{CONSERVED, load, packs, store};
use crate::grid::{Field, Region, across, padded, shifted};
use crate::math::{Lane, MAX_LANES, Pack, each, vectorised};
use fearless_simd::Simd;

/// The variables of the work field: the amplitudes, the eigensystem, and for each family of waves
/// the weight `h/D`, the speed `lambda+` and the speed `-lambda-`.
pub const SYSTEM: usize = WAVES;
pub const WEIGHTS: usize = SYSTEM + 9;
pub const SPEEDS: usize = WEIGHTS + 3;
pub const WORK: usize = SPEEDS + 6;
/// One sweep reads only one of the two sets of speeds.
const READ: usize = SPEEDS + 3;

#[derive(Clone, Copy)]
pub struct Sweep {
    pub axis: usize,
    pub bundle: Region,
    pub backward: bool,
}

/// Solves one cell for its amplitudes, and passes its flux on.
#[inline(always)]
fn advance<L: Lane>(cell: [L; READ], carry: &mut [L; CONSERVED]) -> [L; WAVES] {
    let system = Eigensystem::from_array(each!(n in 9 => cell[SYSTEM + n]));
    let entering = system.split(*carry);
    let solved = each!(n in WAVES => cell[WEIGHTS + FAMILY[n]].fma(entering[n], cell[n]));
    *carry = system.join(each!(n in WAVES => cell[SPEEDS + FAMILY[n]] * solved[n]));
    solved
}

impl Sweep {
    pub fn run(self, work: &mut Field, carry: &mut [f64]) {
        let [inner, outer] = across(self.axis);
        let width = padded(self.bundle.len(inner), MAX_LANES);
        for (n, carry) in carry.chunks_exact_mut(CONSERVED * width).enumerate() {
            let bundle = self.bundle.part(outer, n, self.bundle.len(outer), 1);
            let sheet = Self { bundle, ..self };
            match self.axis {
                0 => vectorised!(simd => sheet.along_rows(simd, work, carry)),
                _ => vectorised!(simd => sheet.across_rows(simd, work, carry)),
            }
        }
    }

    /// The work variable that is the `n`th of those read.
    #[inline(always)]
    fn variable(&self, n: usize) -> usize {
        if n >= SPEEDS && self.backward { n + 3 } else { n }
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
            let [a, b, c, d, e, f, rest @ ..] = work.rows_mut::<WORK>(0, row, len);
            let mut amplitudes = [a, b, c, d, e, f];
            let rest = each!(n in READ - WAVES => &rest[self.variable(WAVES + n) - WAVES][..len]);
            for at in packs::<S>(len) {
                let (values, others) = (load(simd, &amplitudes, at), load(simd, &rest, at));
                let cell =
                    each!(n in READ => if n < WAVES { values[n] } else { others[n - WAVES] });
                let mut running = load_carry(simd, carry, at);
                store(advance(cell, &mut running), &mut amplitudes, at);
                store_carry(running, carry, at);
            }
        }
    }

    /// Lines along i: squares of cells are transposed, so that the lanes are neighbouring rows.
    /// Lanes past the last row repeat it.
    #[inline(always)]
    fn along_rows<S: Simd>(&self, simd: S, work: &mut Field, carry: &mut [f64]) {
        let (lanes, cells, lines) = (Pack::<S>::LEN, self.bundle.len(0), self.bundle.len(1));
        let (len, zero) = (padded(cells, lanes), Pack::new(simd, 0.0));
        let mut columns = [[zero; READ]; MAX_LANES];
        for first in packs::<S>(padded(lines, lanes)) {
            let rows = each!(lane in MAX_LANES => shifted(self.bundle.start, 1, (first + lane).min(lines - 1) as isize));
            let mut running = load_carry(simd, carry, first);
            for square in 0..len / lanes {
                let at = self.nth(square, len / lanes) * lanes;
                let starts = each!(lane in MAX_LANES => work.from(shifted(rows[lane % lanes], 0, at as isize)));
                for n in 0..READ {
                    let offset = self.variable(n) * work.stride();
                    let square = Pack::transpose(
                        each!(lane in MAX_LANES => Pack::load(simd, starts[lane % lanes], offset)),
                    );
                    for (column, &values) in columns.iter_mut().zip(&square).take(lanes) {
                        column[n] = values;
                    }
                }
                let count = lanes.min(cells - at);
                for step in 0..count {
                    let column = &mut columns[self.nth(step, count)];
                    let solved = advance(*column, &mut running);
                    column[..WAVES].copy_from_slice(&solved);
                }
                for n in 0..WAVES {
                    let square = Pack::transpose(each!(i in MAX_LANES => columns[i % lanes][n]));
                    for lane in (0..lanes).rev() {
                        square[lane].store(work.row_mut(n, rows[lane], len), at);
                    }
                }
            }
            store_carry(running, carry, first);
        }
    }
}

/// The carry of a sheet holds one padded row for each conserved variable.
#[inline(always)]
fn load_carry<S: Simd>(simd: S, carry: &[f64], at: usize) -> [Pack<S>; CONSERVED] {
    each!(n in CONSERVED => Pack::load(simd, carry, n * (carry.len() / CONSERVED) + at))
}

#[inline(always)]
fn store_carry<S: Simd>(running: [Pack<S>; CONSERVED], carry: &mut [f64], at: usize) {
    let width = carry.len() / CONSERVED;
    for (n, value) in running.into_iter().enumerate() {
        value.store(carry, n * width + at);
    }
}
