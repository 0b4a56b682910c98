//! Rigid motions, and how they carry the contents of a cell into a ghost.

use super::{Field, Index};
use crate::math::{Mat3, Vec3};

/// `x -> matrix x + shift`, with an orthogonal matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub matrix: Mat3,
    pub shift: Vec3,
}

/// Where a field's variables are not scalars: the first variable of each such quantity.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    pub point: Option<usize>,
    /// The first variable, and how many vectors follow one another.
    pub vectors: Option<(usize, usize)>,
    /// Nine variables, by rows.
    pub tensor: Option<usize>,
}

impl Motion {
    pub const NONE: Self = Self { matrix: Mat3::IDENTITY, shift: Vec3::ZERO };

    pub fn turn(matrix: Mat3) -> Self {
        Self { matrix, shift: Vec3::ZERO }
    }

    pub fn apply(&self, point: Vec3) -> Vec3 {
        self.matrix * point + self.shift
    }

    pub fn inverse(&self) -> Self {
        let matrix = self.matrix.transposed();
        Self { matrix, shift: -(matrix * self.shift) }
    }

    /// Whether `carry` would change anything.
    pub fn changes(&self, contents: Contents) -> bool {
        let turns = self.matrix != Mat3::IDENTITY;
        (contents.point.is_some() && *self != Self::NONE)
            || (turns && (contents.vectors.is_some() || contents.tensor.is_some()))
    }

    /// Moves the contents of one cell.
    #[inline]
    pub fn carry(&self, contents: Contents, field: &mut Field, at: Index) {
        if let Some(first) = contents.point {
            field.set_vector(first, at, self.apply(field.vector(first, at)));
        }
        if let Some((first, count)) = contents.vectors {
            for first in (first..).step_by(3).take(count) {
                field.set_vector(first, at, self.matrix * field.vector(first, at));
            }
        }
        if let Some(first) = contents.tensor {
            let [x, y, z] = [0, 3, 6].map(|row| self.matrix * field.vector(first + row, at));
            for (n, weights) in self.matrix.0.iter().enumerate() {
                field.set_vector(first + 3 * n, at, x * weights.x + y * weights.y + z * weights.z);
            }
        }
    }
}
