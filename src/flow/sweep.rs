//! The bidiagonal sweeps of LU-ADI, vectorised across grid lines.
//!
//! Both are the recurrence `x += weight * T^-1 carry; carry = T (speed * x)` on the amplitudes `x`.

use super::eigen::{Eigensystem, FAMILY, WAVES};
use super::part::CONSERVED;
use crate::grid::{Field, Region, across, packs, shifted};
use crate::math::{LANES, Lane, Pack, each, vectorised};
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

/// The running fluxes of one pack of lines.
type Carry = [[f64; LANES]];

impl Sweep {
    pub fn run(self, work: &mut Field, carry: &mut [f64]) {
        let [inner, outer] = across(self.axis);
        let sheets =
            carry.as_chunks_mut().0.chunks_exact_mut(CONSERVED * packs(self.bundle.len(inner)));
        for (n, carry) in sheets.enumerate() {
            let sheet =
                Self { bundle: self.bundle.part(outer, n, self.bundle.len(outer), 1), ..self };
            match self.axis {
                0 => vectorised!(simd => sheet.along_rows(simd, work, carry)),
                _ => vectorised!(simd => sheet.across_rows(simd, work, carry)),
            }
        }
    }

    /// The first of this sweep's speeds.
    #[inline(always)]
    fn speeds(&self) -> usize {
        if self.backward { SPEEDS + 3 } else { SPEEDS }
    }

    /// The `n`th of `count` places in the order of the sweep.
    #[inline(always)]
    fn nth(&self, n: usize, count: usize) -> usize {
        if self.backward { count - 1 - n } else { n }
    }

    /// Lines along j or k: the lanes of a pack are neighbours in a row.
    #[inline(always)]
    fn across_rows<S: Simd>(&self, simd: S, work: &mut Field, carry: &mut Carry) {
        let count = self.bundle.len(self.axis);
        for n in 0..count {
            let mut row = work
                .row_mut(simd, shifted(self.bundle.start, self.axis, self.nth(n, count) as isize));
            for (at, carry) in carry.chunks_exact_mut(CONSERVED).enumerate() {
                let (shared, speeds) =
                    (row.load::<SPEEDS>(0, at), row.load::<3>(self.speeds(), at));
                let cell =
                    each!(n in READ => if n < SPEEDS { shared[n] } else { speeds[n - SPEEDS] });
                let mut running = each!(n in CONSERVED => Pack::from_array(simd, carry[n]));
                row.store(0, at, advance(cell, &mut running));
                carry.copy_from_slice(&each!(n in CONSERVED => running[n].to_array()));
            }
        }
    }

    /// Lines along i: squares of cells are transposed, so that the lanes are neighbouring rows.
    /// Lanes past the last row repeat it.
    #[inline(always)]
    fn along_rows<S: Simd>(&self, simd: S, work: &mut Field, carry: &mut Carry) {
        let (cells, lines) = (self.bundle.len(0), self.bundle.len(1));
        let mut columns = [[Pack::new(simd, 0.0); READ]; LANES];
        for (pack, carry) in carry.chunks_exact_mut(CONSERVED).enumerate() {
            let line = |lane: usize| (pack * LANES + lane).min(lines - 1) as isize;
            let rows = each!(lane in LANES => shifted(self.bundle.start, 1, line(lane)));
            let mut running = each!(n in CONSERVED => Pack::from_array(simd, carry[n]));
            for square in 0..packs(cells) {
                let at = self.nth(square, packs(cells));
                let sources = each!(lane in LANES => work.row(simd, rows[lane]));
                for n in 0..READ {
                    let variable = if n < SPEEDS { n } else { n - SPEEDS + self.speeds() };
                    let square =
                        Pack::transpose(each!(lane in LANES => sources[lane].get(variable, at)));
                    for (column, values) in columns.iter_mut().zip(square) {
                        column[n] = values;
                    }
                }
                let count = LANES.min(cells - at * LANES);
                for step in 0..count {
                    let column = &mut columns[self.nth(step, count)];
                    let solved = advance(*column, &mut running);
                    column[..WAVES].copy_from_slice(&solved);
                }
                let solved =
                    each!(n in WAVES => Pack::transpose(each!(i in LANES => columns[i][n])));
                for (lane, &row) in rows.iter().enumerate().take(lines - pack * LANES) {
                    work.row_mut(simd, row).store(0, at, each!(n in WAVES => solved[n][lane]));
                }
            }
            carry.copy_from_slice(&each!(n in CONSERVED => running[n].to_array()));
        }
    }
}
