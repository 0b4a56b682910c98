//! Face normals, areas, volumes and centres of a box of cells.
//!
//! A face vector is half the cross product of the face's diagonals and a volume follows from the
//! divergence theorem, so every cell is closed and uniform flow is kept to rounding.

use super::{Block, Field, Form, Index, Region, shifted};
use crate::math::Vec3;

/// The variables of a face field: the unit normal towards higher indices, then the area.
pub const NORMAL: usize = 0;
pub const AREA: usize = 3;

pub struct Metrics {
    /// One field for each axis that carries a flux.
    pub faces: Vec<Field>,
    pub volumes: Field,
    /// With one layer of ghosts, which the caller fills.
    pub centres: Field,
}

pub struct Face {
    pub centre: Vec3,
    pub normal: Vec3,
    pub area: f64,
}

/// The nodes of a box of cells, evaluated once.
pub struct Nodes {
    form: Form,
    points: Field,
    /// -1 in a left-handed block, which turns its normals towards higher indices.
    handedness: f64,
}

/// The cells whose volumes decide the handedness of a block.
pub fn probes(cells: Region) -> impl Iterator<Item = Index> {
    [1, 3, 5, 7, 9].into_iter().map(move |tenths| cells.end.map(|n| n * tenths / 10))
}

/// -1 for a left-handed block, and else 1. It is a vote, so that a folded cell cannot decide it.
pub fn handedness(form: Form, block: &Block) -> f64 {
    let vote = |cell| Nodes::right_handed(form, block, Region::cell(cell)).volume(cell).signum();
    probes(block.cells).map(vote).sum::<f64>().signum()
}

impl Nodes {
    pub fn new(form: Form, block: &Block, cells: Region) -> Self {
        Self { handedness: handedness(form, block), ..Self::right_handed(form, block, cells) }
    }

    fn right_handed(form: Form, block: &Block, cells: Region) -> Self {
        let mut points = Field::new(form.nodes(cells), 3, 0, 3);
        for at in form.nodes(cells).indices() {
            points.set_vector(0, at, (block.node)(at));
        }
        Self { form, points, handedness: 1.0 }
    }

    pub fn point(&self, at: Index) -> Vec3 {
        self.points.vector(0, at)
    }

    /// The face between `at` and the cell before it along `axis`.
    pub fn face(&self, axis: usize, at: Index) -> Face {
        let (centre, vector, weight) = if self.form == Form::Spatial {
            let (first, second) = ((axis + 1) % 3, (axis + 2) % 3);
            let opposite = shifted(shifted(at, first, 1), second, 1);
            let [a, b, c, d] = [
                self.point(at),
                self.point(shifted(at, first, 1)),
                self.point(opposite),
                self.point(shifted(at, second, 1)),
            ];
            (Vec3::mean(&[a, b, c, d]), (c - a).cross(d - b), 0.5)
        } else {
            let (a, b) = (self.point(at), self.point(shifted(at, 1 - axis, 1)));
            let centre = Vec3::mean(&[a, b]);
            let along = if axis == 0 { b - a } else { a - b };
            let radius = if self.form == Form::Axisymmetric { centre.y.max(0.0) } else { 1.0 };
            (centre, along.cross(Vec3::Z), radius)
        };
        Face { centre, normal: vector.unit() * self.handedness, area: vector.norm() * weight }
    }

    /// The mean of the cell's corners.
    pub fn centre(&self, cell: Index) -> Vec3 {
        let corners = self.form.nodes(Region::cell(cell));
        let sum = corners.indices().fold(Vec3::ZERO, |sum, at| sum + self.point(at));
        sum * (corners.count() as f64).recip()
    }

    /// Negative in a folded cell.
    pub fn volume(&self, cell: Index) -> f64 {
        let centre = self.centre(cell);
        let moment = |axis, at| {
            let face = self.face(axis, at);
            (face.centre - centre).dot(face.normal) * face.area
        };
        let axes = self.form.axes();
        let sum: f64 = (0..axes).map(|a| moment(a, shifted(cell, a, 1)) - moment(a, cell)).sum();
        sum / axes as f64
    }
}

impl Metrics {
    pub fn new(nodes: &Nodes, cells: Region) -> Self {
        let axes = nodes.form.axes();
        let (mut volumes, mut centres) =
            (Field::new(cells, 1, 0, 3), Field::new(cells, 3, 1, axes));
        for cell in cells.indices() {
            volumes.set(0, cell, nodes.volume(cell));
            centres.set_vector(0, cell, nodes.centre(cell));
        }
        let faces_along = |axis: usize| {
            let all = cells.spanning(axis, cells.start[axis], cells.end[axis] + 1);
            let mut field = Field::new(all, 4, 0, 3);
            for at in all.indices() {
                let face = nodes.face(axis, at);
                // A collapsed face carries nothing, but the kernels still need a direction.
                let normal = if face.normal == Vec3::ZERO {
                    let (cell, sign) =
                        if at[axis] < cells.end[axis] { (0, 1.0) } else { (-1, -1.0) };
                    (nodes.centre(shifted(at, axis, cell)) - face.centre).unit() * sign
                } else {
                    face.normal
                };
                field.set_vector(NORMAL, at, normal);
                field.set(AREA, at, face.area);
            }
            field
        };
        Self { faces: (0..axes).map(faces_along).collect(), volumes, centres }
    }
}

/// The worst cells of a grid.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quality {
    /// The largest ratio of neighbouring cells' lengths along a grid line.
    pub stretching: f64,
    pub aspect_ratio: f64,
    /// The largest angle between a face's normal and the grid line through it, in radians.
    pub skewness: f64,
    /// The same for the line between the centres on either side of a face.
    pub obliquity: f64,
    /// The first cell without a positive volume, and its centre.
    pub folded: Option<(Index, Vec3)>,
}

impl Quality {
    /// Takes the cells `cells` of a block into account.
    pub fn include(&mut self, form: Form, block: &Block, cells: Region) {
        let reach = Region { start: cells.start.map(|n| (n - 1).max(0)), end: cells.end };
        let nodes = Nodes::new(form, block, reach);
        for cell in cells.indices() {
            let volume = nodes.volume(cell);
            if !(volume > 0.0 && volume.is_finite()) {
                self.folded.get_or_insert((cell, nodes.centre(cell)));
                continue;
            }
            let (mut shortest, mut longest) = (f64::INFINITY, 0f64);
            for axis in 0..form.axes() {
                let (low, high) =
                    (nodes.face(axis, cell), nodes.face(axis, shifted(cell, axis, 1)));
                let span = high.centre - low.centre;
                (shortest, longest) = (shortest.min(span.norm()), longest.max(span.norm()));
                for face in [&low, &high].into_iter().filter(|face| face.area > 0.0) {
                    self.skewness = self.skewness.max(span.unit().dot(face.normal).min(1.0).acos());
                }
                if cell[axis] > 0 {
                    let before = low.centre - nodes.face(axis, shifted(cell, axis, -1)).centre;
                    let ratio = span.norm() / before.norm();
                    self.stretching = self.stretching.max(ratio).max(ratio.recip());
                    let between = nodes.centre(cell) - nodes.centre(shifted(cell, axis, -1));
                    self.obliquity =
                        self.obliquity.max(between.unit().dot(low.normal).min(1.0).acos());
                }
            }
            self.aspect_ratio = self.aspect_ratio.max(longest / shortest);
        }
    }
}
