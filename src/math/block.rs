//! Small square matrices, one in each lane.

use super::{Lane, each};

/// By rows.
#[derive(Clone, Copy)]
pub struct Block<L, const N: usize>(pub [[L; N]; N]);

impl<L: Lane, const N: usize> Block<L, N> {
    /// `value` times the identity.
    #[inline(always)]
    pub fn scalar(value: L) -> Self {
        let mut block = Self([[value.splat(0.0); N]; N]);
        block.add_scalar(value);
        block
    }

    #[inline(always)]
    pub fn add_scalar(&mut self, value: L) {
        for n in 0..N {
            self.0[n][n] = self.0[n][n] + value;
        }
    }

    /// Adds `column` times `row`.
    #[inline(always)]
    pub fn add_outer(&mut self, column: &[L; N], row: &[L; N]) {
        for (own, &factor) in self.0.iter_mut().zip(column) {
            *own = each!(n in N => factor.fma(row[n], own[n]));
        }
    }

    /// `start + self * vector`.
    #[inline(always)]
    pub fn times(&self, vector: &[L; N], start: [L; N]) -> [L; N] {
        each!(row in N => {
            let mut sum = start[row];
            for (&entry, &value) in self.0[row].iter().zip(vector) {
                sum = entry.fma(value, sum);
            }
            sum
        })
    }

    /// `start + self * other`.
    #[inline(always)]
    pub fn product(&self, other: &Self, mut start: Self) -> Self {
        for (sum, own) in start.0.iter_mut().zip(&self.0) {
            for (&factor, row) in own.iter().zip(&other.0) {
                *sum = each!(n in N => factor.fma(row[n], sum[n]));
            }
        }
        start
    }

    /// By Gauss and Jordan's elimination, without exchanges: no leading minor may be near zero.
    #[inline(always)]
    pub fn inverse(mut self) -> Self {
        for pivot in 0..N {
            let scale = self.0[pivot][pivot].recip();
            self.0[pivot][pivot] = scale.splat(1.0);
            let top = each!(n in N => self.0[pivot][n] * scale);
            for row in &mut self.0 {
                let factor = -std::mem::replace(&mut row[pivot], scale.splat(0.0));
                *row = each!(n in N => factor.fma(top[n], row[n]));
            }
            self.0[pivot] = top;
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_times_its_inverse_is_the_identity() {
        let mut block = Block::<f64, 4>::scalar(3.0);
        block.add_outer(&[1.0, -2.0, 0.5, 4.0], &[0.3, 0.1, -7.0, 2.0]);
        block.add_outer(&[0.0, 1e3, 2.0, -1.0], &[1.0, 0.0, 1e-3, 0.2]);
        let identity = block.product(&block.inverse(), Block::scalar(-1.0));
        assert!(identity.0.as_flattened().iter().all(|entry| entry.abs() < 1e-10));
    }
}
