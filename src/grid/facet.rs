//! The face of one cell on the side of a block, and whether two such faces meet.

use super::{Block, Form, Index, IndexMap, Motion, Region, Side, across, shifted};
use crate::math::Vec3;

#[derive(Clone, Copy)]
pub struct Facet<'a> {
    pub form: Form,
    pub block: &'a Block,
    pub side: Side,
    pub cell: Index,
}

impl Facet<'_> {
    fn nodes(&self) -> Region {
        self.form.nodes(Region::cell(self.cell)).layer(self.side)
    }

    pub fn centre(&self) -> Vec3 {
        let sum = self.nodes().indices().fold(Vec3::ZERO, |sum, at| sum + (self.block.node)(at));
        sum * (self.nodes().count() as f64).recip()
    }

    /// The length of the cell along `axis`.
    fn span(&self, axis: usize) -> f64 {
        let centre = |side| Self { side, ..*self }.centre();
        (centre(Side::high(axis)) - centre(Side::low(axis))).norm()
    }

    /// How far apart two copies of a node may lie: a thousandth of the cell behind it, or the
    /// rounding of six digits, but never near the size of the cell.
    pub fn tolerance(&self) -> f64 {
        let shortest = (0..self.form.axes()).map(|a| self.span(a)).fold(f64::INFINITY, f64::min);
        (1e-3 * self.span(self.side.axis)).max(1e-5 * self.centre().norm()).min(0.2 * shortest)
    }

    /// Whether it has shrunk to a line or a point.
    pub fn is_collapsed(&self) -> bool {
        let (start, node) = (self.nodes().start, &self.block.node);
        let rounding = 1e-13 * (self.span(self.side.axis) + node(start).norm());
        across(self.side.axis).into_iter().filter(|&axis| axis < self.form.axes()).any(|axis| {
            let mut starts = self.nodes().layer(Side::low(axis)).indices();
            starts.all(|at| (node(shifted(at, axis, 1)) - node(at)).norm() <= rounding)
        })
    }

    /// Whether it lies on the x axis, which the cell behind it leaves.
    pub fn is_on_axis(&self) -> bool {
        let radius = |at| {
            let point = (self.block.node)(at);
            point.y.hypot(point.z)
        };
        let inner = |at| self.side.beyond(at, -1);
        let behind = self.nodes().indices().map(|at| radius(inner(at))).fold(0.0, f64::max);
        self.form != Form::Planar && self.nodes().indices().all(|at| radius(at) < 1e-3 * behind)
    }

    /// The maps from the ghost beyond this facet to the cell of `other`: eight, or two in a plane.
    pub fn orientations(&self, other: &Self) -> impl Iterator<Item = IndexMap> {
        let (mine, theirs) = (across(self.side.axis), across(other.side.axis));
        (0..if self.form == Form::Spatial { 8 } else { 2 }).map(move |orientation: usize| {
            let (mut axis, mut sign) = ([0; 3], [0; 3]);
            axis[self.side.axis] = other.side.axis;
            sign[self.side.axis] = -self.side.outward() * other.side.outward();
            for n in 0..2 {
                axis[mine[n]] = theirs[n ^ (orientation >> 2)];
                sign[mine[n]] = if orientation >> n & 1 == 0 { 1 } else { -1 };
            }
            IndexMap::through(axis, sign, self.side.beyond(self.cell, 1), other.cell)
        })
    }

    /// Whether `motion` takes `other` on to this facet, node for node in the directions of `map`.
    pub fn meets(&self, other: &Self, map: IndexMap, motion: Motion) -> bool {
        let turned = IndexMap { offset: [0; 3], ..map }.image(&self.nodes());
        let offset = [0, 1, 2].map(|a| other.nodes().start[a] - turned.start[a]);
        let gap = |at| {
            let image = motion.apply((other.block.node)(IndexMap { offset, ..map }.apply(at)));
            (image - (self.block.node)(at)).norm()
        };
        let widest = self.nodes().indices().map(gap).fold(0.0, f64::max);
        widest == 0.0 || widest <= self.tolerance().min(other.tolerance())
    }
}
