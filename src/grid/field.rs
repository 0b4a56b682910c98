//! Storage for several variables over a box of cells.
//!
//! Each variable has unit stride along i, and the rows of all variables at one (j, k) lie together,
//! so a kernel streams through a few long runs of memory. Rows start on a cache line and are padded:
//! a kernel runs its last pack past the end of the row. That may overwrite the row's ghosts, so
//! ghosts are filled after the interior.

use super::{Index, Region};
use crate::math::{MAX_LANES, Vec3};

pub struct Field {
    data: Vec<f64>,
    cells: Region,
    variables: usize,
    /// The distance between two variables of a cell.
    stride: usize,
    /// The distances between neighbours along each axis.
    steps: [isize; 3],
    /// Where index (0, 0, 0) would lie in `data`.
    origin: isize,
}

/// `cells` rounded up to whole packs of `lanes`.
#[inline(always)]
pub fn padded(cells: usize, lanes: usize) -> usize {
    cells.div_ceil(lanes) * lanes
}

impl Field {
    /// Zeros over `cells` and over `ghosts` layers along each of the first `axes` axes.
    pub fn new(cells: Region, variables: usize, ghosts: usize, axes: usize) -> Self {
        let (stride, [_, rows, _], len) = Self::shape(cells, variables, ghosts, axes);
        let data = vec![0.0; len];
        let aligned = data.as_ptr().align_offset(8 * MAX_LANES).min(MAX_LANES);
        let row = (stride * variables) as isize;
        let steps = [1, row, row * rows as isize];
        let first = |axis: usize| cells.start[axis] - if axis < axes { ghosts as isize } else { 0 };
        let origin = (aligned + MAX_LANES) as isize
            - (cells.start[0] + first(1) * steps[1] + first(2) * steps[2]);
        Self { data, cells, variables, stride, steps, origin }
    }

    /// The bytes that `new` takes.
    pub fn bytes(cells: Region, variables: usize, ghosts: usize, axes: usize) -> usize {
        8 * Self::shape(cells, variables, ghosts, axes).2
    }

    fn shape(
        cells: Region,
        variables: usize,
        ghosts: usize,
        axes: usize,
    ) -> (usize, [usize; 3], usize) {
        let size = [0, 1, 2].map(|a| cells.len(a) + if a < axes { 2 * ghosts } else { 0 });
        let stride = padded(size[0], MAX_LANES);
        (stride, size, stride * (variables * size[1] * size[2] + 1) + 4 * MAX_LANES)
    }

    #[inline(always)]
    pub fn cells(&self) -> Region {
        self.cells
    }

    #[inline(always)]
    pub fn variables(&self) -> usize {
        self.variables
    }

    #[inline(always)]
    fn offset(&self, variable: usize, [i, j, k]: Index) -> usize {
        (self.origin + i + j * self.steps[1] + k * self.steps[2]) as usize + variable * self.stride
    }

    #[inline(always)]
    pub fn get(&self, variable: usize, at: Index) -> f64 {
        self.data[self.offset(variable, at)]
    }

    #[inline(always)]
    pub fn set(&mut self, variable: usize, at: Index, value: f64) {
        let offset = self.offset(variable, at);
        self.data[offset] = value;
    }

    /// `N` variables of one cell, from `first` on.
    #[inline(always)]
    pub fn values<const N: usize>(&self, first: usize, at: Index) -> [f64; N] {
        let offset = self.offset(first, at);
        std::array::from_fn(|n| self.data[offset + n * self.stride])
    }

    #[inline(always)]
    pub fn set_values<const N: usize>(&mut self, first: usize, at: Index, values: [f64; N]) {
        let offset = self.offset(first, at);
        for (n, value) in values.into_iter().enumerate() {
            self.data[offset + n * self.stride] = value;
        }
    }

    #[inline(always)]
    pub fn vector(&self, first: usize, at: Index) -> Vec3 {
        Vec3::from_array(self.values(first, at))
    }

    #[inline(always)]
    pub fn set_vector(&mut self, first: usize, at: Index, vector: Vec3) {
        self.set_values(first, at, vector.to_array());
    }

    /// Everything from the first variable of a cell on. Its other variables follow at `stride`.
    #[inline(always)]
    pub fn from(&self, at: Index) -> &[f64] {
        &self.data[self.offset(0, at)..]
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// `len` values along i from `at`.
    #[inline(always)]
    pub fn row(&self, variable: usize, at: Index, len: usize) -> &[f64] {
        &self.data[self.offset(variable, at)..][..len]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, variable: usize, at: Index, len: usize) -> &mut [f64] {
        let offset = self.offset(variable, at);
        &mut self.data[offset..][..len]
    }

    /// The rows of `N` variables from `first` on. Equal lengths let one bounds check serve all.
    #[inline(always)]
    pub fn rows<const N: usize>(&self, first: usize, at: Index, len: usize) -> [&[f64]; N] {
        let all = &self.data[self.offset(first, at)..];
        let mut rows = [&all[..0]; N];
        for (n, row) in rows.iter_mut().enumerate() {
            *row = &all[n * self.stride..][..len];
        }
        rows
    }

    #[inline(always)]
    pub fn rows_mut<const N: usize>(
        &mut self,
        first: usize,
        at: Index,
        len: usize,
    ) -> [&mut [f64]; N] {
        let offset = self.offset(first, at);
        let mut rest = &mut self.data[offset..];
        let mut rows: [&mut [f64]; N] = std::array::from_fn(|_| Default::default());
        for row in &mut rows {
            let (head, tail) = rest.split_at_mut(self.stride);
            (*row, rest) = (&mut head[..len], tail);
        }
        rows
    }

    /// Copies every variable of `len` cells along i.
    pub fn copy_cells(&mut self, from: Index, to: Index, len: usize) {
        let (from, to) = (self.offset(0, from), self.offset(0, to));
        for variable in (0..self.variables).map(|n| n * self.stride) {
            match len {
                1 => self.data[to + variable] = self.data[from + variable],
                _ => self.data.copy_within(from + variable..from + variable + len, to + variable),
            }
        }
    }

    /// Fills `buffer`, one variable after another, with `len` cells from `at` in steps of `step`.
    pub fn read_run(&self, at: Index, step: Index, len: usize, buffer: &mut [f64]) {
        let step = step[0] + step[1] * self.steps[1] + step[2] * self.steps[2];
        for (variable, values) in buffer.chunks_exact_mut(len).enumerate() {
            let first = self.offset(variable, at);
            if step == 1 && len >= MAX_LANES {
                values.copy_from_slice(&self.data[first..first + len]);
            } else {
                for (n, value) in values.iter_mut().enumerate() {
                    *value = self.data[first.wrapping_add_signed(n as isize * step)];
                }
            }
        }
    }

    /// Stores what `read_run` read as `len` cells along i.
    pub fn write_run(&mut self, at: Index, len: usize, buffer: &[f64]) {
        for (variable, values) in buffer.chunks_exact(len).enumerate() {
            match (self.row_mut(variable, at, len), values) {
                ([one], [value]) => *one = *value,
                ([one, two], [first, second]) => (*one, *two) = (*first, *second),
                (row, _) => row.copy_from_slice(values),
            }
        }
    }
}
