//! Storage for several variables over a box of cells.
//!
//! Cells are grouped along i in packs, and the variables of a pack follow one another, a cache line
//! each. A kernel thus reads a few long runs of memory, at fixed offsets. Rows are padded, and a
//! kernel runs its last pack past the end of the row. That may overwrite ghosts, so they are filled
//! afterwards.

use super::memory::{Memory, Slot};
use super::{Index, Region};
use crate::math::processor::prefetch_far;
use crate::math::{LANES, Pack, Vec3, each};
use fearless_simd::Simd;
use std::ops::Range;

/// How many packs ahead a loop asks for memory.
pub const AHEAD: usize = 12;

#[derive(Clone)]
pub struct Field {
    data: Memory,
    cells: Region,
    variables: usize,
    /// The distances between neighbours along each axis, in cells.
    steps: [isize; 3],
    /// The number that the cell (0, 0, 0) would have.
    origin: isize,
}

/// The packs that hold `cells` cells.
#[inline(always)]
pub fn packs(cells: usize) -> usize {
    cells.div_ceil(LANES)
}

impl Field {
    /// Zeros over `cells` and over `ghosts` layers along each of the first `axes` axes. The ghosts
    /// before a row lie in the padding of the row before.
    pub fn new(cells: Region, variables: usize, ghosts: usize, axes: usize) -> Self {
        let ([row, rows, _], slots) = Self::shape(cells, variables, ghosts, axes);
        let steps = [1, row as isize, (row * rows) as isize];
        let first = |axis: usize| cells.start[axis] - if axis < axes { ghosts as isize } else { 0 };
        let origin = LANES as isize - (cells.start[0] + first(1) * steps[1] + first(2) * steps[2]);
        Self { data: Memory::zeros(slots), cells, variables, steps, origin }
    }

    /// The bytes that `new` takes.
    pub fn bytes(cells: Region, variables: usize, ghosts: usize, axes: usize) -> usize {
        size_of::<Slot>() * Self::shape(cells, variables, ghosts, axes).1
    }

    /// The padded size, and the slots that it takes with a spare pack at each end.
    fn shape(cells: Region, variables: usize, ghosts: usize, axes: usize) -> ([usize; 3], usize) {
        let [i, j, k] = [0, 1, 2].map(|a| cells.len(a) + if a < axes { 2 * ghosts } else { 0 });
        ([packs(i) * LANES, j, k], (packs(i) * j * k + 2) * variables)
    }

    #[inline(always)]
    pub fn cells(&self) -> Region {
        self.cells
    }

    #[inline(always)]
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The slot of a cell's first variable, and its lane.
    #[inline(always)]
    fn place(&self, [i, j, k]: Index) -> (usize, usize) {
        let number = (self.origin + i + j * self.steps[1] + k * self.steps[2]) as usize;
        (number / LANES * self.variables, number % LANES)
    }

    #[inline(always)]
    pub fn get(&self, variable: usize, at: Index) -> f64 {
        self.values::<1>(variable, at)[0]
    }

    #[inline(always)]
    pub fn set(&mut self, variable: usize, at: Index, value: f64) {
        self.set_values(variable, at, [value]);
    }

    /// `N` variables of one cell, from `first` on.
    #[inline(always)]
    pub fn values<const N: usize>(&self, first: usize, at: Index) -> [f64; N] {
        let (slot, lane) = self.place(at);
        let slots = &self.data[slot + first..][..N];
        each!(n in N => slots[n].0[lane])
    }

    #[inline(always)]
    pub fn set_values<const N: usize>(&mut self, first: usize, at: Index, values: [f64; N]) {
        let (slot, lane) = self.place(at);
        self.data[slot + first..][..N]
            .iter_mut()
            .zip(values)
            .for_each(|(slot, value)| slot.0[lane] = value);
    }

    #[inline(always)]
    pub fn vector(&self, first: usize, at: Index) -> Vec3 {
        Vec3::from_array(self.values(first, at))
    }

    #[inline(always)]
    pub fn set_vector(&mut self, first: usize, at: Index, vector: Vec3) {
        self.set_values(first, at, vector.to_array());
    }

    /// Copies every variable of a cell into `values`.
    #[inline(always)]
    pub fn read_cell(&self, at: Index, values: &mut [f64]) {
        let (slot, lane) = self.place(at);
        self.data[slot..][..self.variables]
            .iter()
            .zip(values)
            .for_each(|(slot, value)| *value = slot.0[lane]);
    }

    /// Sets every variable of a cell from the first of `values`.
    #[inline(always)]
    pub fn write_cell(&mut self, at: Index, values: &[f64]) {
        let (slot, lane) = self.place(at);
        self.data[slot..][..self.variables]
            .iter_mut()
            .zip(values)
            .for_each(|(slot, value)| slot.0[lane] = *value);
    }

    #[inline(always)]
    pub fn copy_cell(&mut self, from: Index, to: Index) {
        let ((from, from_lane), (to, to_lane)) = (self.place(from), self.place(to));
        let data = &mut *self.data;
        for variable in 0..self.variables {
            data[to + variable].0[to_lane] = data[from + variable].0[from_lane];
        }
    }

    /// Asks for every variable of a cell, which may lie beyond the end of the field.
    #[inline(always)]
    pub fn prefetch_cell(&self, at: Index) {
        let (data, (slot, _)) = (&*self.data, self.place(at));
        (slot..slot + self.variables).for_each(|slot| prefetch_far(data, slot));
    }

    /// What takes the place of `AHEAD` in a loop over the rows of a `bundle`, which are not whole.
    #[inline(always)]
    pub fn lead(&self, bundle: Region) -> usize {
        let step = self.steps[if bundle.len(1) > 1 { 1 } else { 2 }];
        AHEAD.div_ceil(packs(bundle.len(0))) * step as usize / LANES
    }

    /// Takes the values of a field of the same shape.
    pub fn copy_from(&mut self, other: &Self) {
        self.data.copy_from_slice(&other.data);
    }

    /// The packs from `at` on, which must be the first cell of one.
    #[inline(always)]
    pub fn row<S: Simd>(&self, simd: S, at: Index) -> Row<'_, S> {
        self.row_beside(simd, at, 1, 0)
    }

    /// The neighbours of those packs' cells, `steps` (from -2 to 1) along `axis`.
    #[inline(always)]
    pub fn row_beside<S: Simd>(&self, simd: S, at: Index, axis: usize, steps: isize) -> Row<'_, S> {
        let (packs, slide) = match (axis, steps) {
            (0, ..0) => (-1, steps + LANES as isize),
            (0, _) => (0, steps),
            _ => (steps * (self.steps[axis] >> LANES.ilog2()), 0),
        };
        let first = self.place(at).0.wrapping_add_signed(packs * self.variables as isize);
        Row { simd, data: &self.data[first..], variables: self.variables, slide }
    }

    #[inline(always)]
    pub fn row_mut<S: Simd>(&mut self, simd: S, at: Index) -> RowMut<'_, S> {
        let (slot, _) = self.place(at);
        RowMut { simd, data: &mut self.data[slot..], variables: self.variables }
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a, S> {
    simd: S,
    data: &'a [Slot],
    variables: usize,
    /// The lane of a stored pack at which the row's packs begin.
    slide: isize,
}

/// `N` variables of a pack, whose bounds have been checked. A kernel that takes all of these first has
/// no branch among its arithmetic, and spills less.
#[derive(Clone, Copy)]
pub struct View<'a, S, const N: usize> {
    simd: S,
    /// The stored packs that it lies across.
    stored: [&'a [Slot; N]; 2],
    slide: isize,
}

impl<S: Simd, const N: usize> View<'_, S, N> {
    #[inline(always)]
    pub fn get(&self, variable: usize) -> Pack<S> {
        let [low, high] = each!(n in 2 => Pack::from_array(self.simd, self.stored[n][variable].0));
        match self.slide {
            0 => low,
            1 => low.slide::<1>(high),
            6 => low.slide::<6>(high),
            _ => low.slide::<7>(high),
        }
    }

    #[inline(always)]
    pub fn load<const M: usize>(&self, first: usize) -> [Pack<S>; M] {
        each!(n in M => self.get(first + n))
    }

    #[inline(always)]
    pub fn vector(&self, first: usize) -> Vec3<Pack<S>> {
        Vec3::from_array(self.load(first))
    }
}

/// The slots of `N` variables of a pack. As narrow numbers the factors cannot overflow, which leaves
/// one check. No memory holds the Jacobian of a mechanism with 2^16 variables.
#[inline(always)]
fn span<const N: usize>(variables: usize, first: usize, pack: usize) -> Range<usize> {
    let start = pack as u32 as usize * variables as u16 as usize + first as u32 as usize;
    start..start + N
}

impl<'a, S: Simd> Row<'a, S> {
    /// `N` variables of a pack, from `first` on.
    #[inline(always)]
    pub fn view<const N: usize>(&self, first: usize, pack: usize) -> View<'a, S, N> {
        let stored =
            |pack| self.data[span::<N>(self.variables, first, pack)].try_into().expect("N slots");
        let (high, low) = (stored(pack + usize::from(self.slide != 0)), stored(pack));
        View { simd: self.simd, stored: [low, high], slide: self.slide }
    }

    #[inline(always)]
    pub fn load<const N: usize>(&self, first: usize, pack: usize) -> [Pack<S>; N] {
        self.view::<N>(first, pack).load(0)
    }

    /// Asks for some `variables` of a pack, which may lie in any other row or beyond the field.
    #[inline(always)]
    pub fn prefetch_some(&self, variables: Range<usize>, pack: usize) {
        for variable in variables {
            prefetch_far(self.data, pack.wrapping_mul(self.variables).wrapping_add(variable));
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, pack: usize) {
        self.prefetch_some(0..self.variables, pack);
    }

    #[inline(always)]
    pub fn get(&self, variable: usize, pack: usize) -> Pack<S> {
        self.load::<1>(variable, pack)[0]
    }

    #[inline(always)]
    pub fn vector(&self, first: usize, pack: usize) -> Vec3<Pack<S>> {
        Vec3::from_array(self.load(first, pack))
    }
}

pub struct RowMut<'a, S> {
    simd: S,
    data: &'a mut [Slot],
    variables: usize,
}

impl<S: Simd> RowMut<'_, S> {
    #[inline(always)]
    pub fn row(&self) -> Row<'_, S> {
        Row { simd: self.simd, data: self.data, variables: self.variables, slide: 0 }
    }

    #[inline(always)]
    pub fn load<const N: usize>(&self, first: usize, pack: usize) -> [Pack<S>; N] {
        self.row().load(first, pack)
    }

    #[inline(always)]
    pub fn get(&self, variable: usize, pack: usize) -> Pack<S> {
        self.row().get(variable, pack)
    }

    #[inline(always)]
    pub fn set(&mut self, variable: usize, pack: usize, value: Pack<S>) {
        self.store(variable, pack, [value]);
    }

    #[inline(always)]
    pub fn store<const N: usize>(&mut self, first: usize, pack: usize, values: [Pack<S>; N]) {
        let slots = &mut self.data[span::<N>(self.variables, first, pack)];
        for n in 0..N {
            slots[n].0 = values[n].to_array();
        }
    }
}
