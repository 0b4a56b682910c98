//! Assembles a grid from blocks, and finds which of their faces meet.

use super::{
    Block, Form, Grid, Index, IndexMap, Link, Motion, Patch, Region, Side, across, shifted,
};
use crate::math::{Mat3, Vec3};

/// What the user put on a face.
#[derive(Clone, Debug)]
pub enum Assignment {
    Patch(String),
    /// The face has collapsed on to the x axis.
    Axis,
    /// The face is the image of another under this motion or its inverse; by default, of the
    /// opposite face under a translation.
    Periodic(Option<Motion>),
}

#[derive(Debug, thiserror::Error)]
#[error("face {side} of block {block}, centred at \
    ({:.6}, {:.6}, {:.6}) m, {fault}", at.x, at.y, at.z)]
pub struct FaceError {
    pub block: usize,
    pub side: Side,
    pub at: Vec3,
    pub fault: FaceFault,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum FaceFault {
    #[error("has no boundary and meets no other face")]
    Unassigned,
    #[error("is periodic, but no other periodic face matches it point for point")]
    NoPeriodicImage,
    #[error("is an axis, but does not lie on the x axis")]
    OffAxis,
}

/// Gives every face its assignment, and joins the faces without one to the face that they meet.
pub fn assemble(
    form: Form,
    blocks: Vec<Block>,
    assignment: impl Fn(usize, Side) -> Option<Assignment>,
) -> Result<Grid, FaceError> {
    let faces: Vec<_> = (blocks.iter().enumerate())
        .flat_map(|(number, block)| {
            Side::all(form.axes()).map(move |side| BlockFace { form, number, block, side })
        })
        .map(|face| (face, assignment(face.number, face.side)))
        .collect();
    let (mut patches, mut links) = (Vec::new(), Vec::new());
    for (face, assigned) in &faces {
        let error =
            |fault| FaceError { block: face.number, side: face.side, at: face.centre(), fault };
        let mut others = faces.iter().filter(|(other, _)| !other.is(face));
        match assigned {
            Some(Assignment::Patch(name)) => patches.push(Patch {
                block: face.number,
                side: face.side,
                cells: face.cells(),
                name: name.clone(),
            }),
            Some(Assignment::Axis) if face.is_on_axis() => {
                links.push(axis_link(face.number, face.block.cells, face.side));
            }
            Some(Assignment::Axis) => return Err(error(FaceFault::OffAxis)),
            Some(Assignment::Periodic(given)) => {
                let motion = given.unwrap_or_else(|| face.translation());
                let link = others
                    .filter(|(_, assigned)| matches!(assigned, Some(Assignment::Periodic(_))))
                    .find_map(|(other, _)| {
                        face.link_to(other, motion)
                            .or_else(|| face.link_to(other, motion.inverse()))
                    });
                links.push(link.ok_or_else(|| error(FaceFault::NoPeriodicImage))?);
            }
            None => {
                let link = others.find_map(|(other, assigned)| {
                    assigned.is_none().then(|| face.link_to(other, Motion::NONE)).flatten()
                });
                links.push(link.ok_or_else(|| error(FaceFault::Unassigned))?);
            }
        }
    }
    Ok(Grid { form, blocks, patches, links })
}

/// The links of a block's two sides along `axis`, which `motion` takes the low to the high.
pub fn periodic_links(block: usize, cells: Region, axis: usize, motion: Motion) -> Vec<Link> {
    let link = |side: Side, motion| {
        let map = IndexMap {
            offset: shifted([0; 3], axis, -side.outward() * cells.end[axis]),
            ..IndexMap::IDENTITY
        };
        Link { block, side, cells: cells.layer(side), donor: block, map, motion }
    };
    vec![link(Side::low(axis), motion.inverse()), link(Side::high(axis), motion)]
}

/// The ghosts beyond an axis are the cells beside it, turned by half a revolution.
pub fn axis_link(block: usize, cells: Region, side: Side) -> Link {
    let cells = cells.layer(side);
    let mut sign = [1; 3];
    sign[side.axis] = -1;
    let map = IndexMap::through([0, 1, 2], sign, side.beyond(cells.start, 1), cells.start);
    let half_turn = [Vec3::X, -Vec3::Y, -Vec3::Z];
    Link { block, side, cells, donor: block, map, motion: Motion::turn(Mat3(half_turn)) }
}

#[derive(Clone, Copy)]
struct BlockFace<'a> {
    form: Form,
    number: usize,
    block: &'a Block,
    side: Side,
}

impl BlockFace<'_> {
    fn is(&self, other: &Self) -> bool {
        (self.number, self.side) == (other.number, other.side)
    }

    fn cells(&self) -> Region {
        self.block.cells.layer(self.side)
    }

    fn nodes(&self) -> Region {
        self.form.nodes(self.block.cells).layer(self.side)
    }

    fn centre(&self) -> Vec3 {
        let Region { start, end } = self.nodes();
        let ends =
            [0, 1].map(|up| (self.block.node)([0, 1, 2].map(|a| (start[a] + end[a] - 1 + up) / 2)));
        Vec3::mean(&ends)
    }

    /// How far apart two copies of a node may lie: a thousandth of the cell behind it.
    fn tolerance(&self, node: Index) -> f64 {
        let inner = shifted(node, self.side.axis, -self.side.outward());
        1e-3 * ((self.block.node)(node) - (self.block.node)(inner)).norm()
    }

    fn is_on_axis(&self) -> bool {
        self.form != Form::Planar
            && self.nodes().indices().all(|node| {
                let point = (self.block.node)(node);
                point.y.hypot(point.z) <= self.tolerance(node)
            })
    }

    fn translation(&self) -> Motion {
        let opposite = Self { side: Side { high: !self.side.high, ..self.side }, ..*self };
        Motion { shift: self.centre() - opposite.centre(), ..Motion::NONE }
    }

    /// The link to `other`, if `motion` takes it on to this face in one of the eight orientations.
    fn link_to(&self, other: &Self, motion: Motion) -> Option<Link> {
        let (mine, theirs) = (across(self.side.axis), across(other.side.axis));
        (0..8).find_map(|orientation: usize| {
            let (mut axis, mut sign) = ([0; 3], [0; 3]);
            axis[self.side.axis] = other.side.axis;
            sign[self.side.axis] = -self.side.outward() * other.side.outward();
            for n in 0..2 {
                axis[mine[n]] = theirs[n ^ (orientation >> 2)];
                sign[mine[n]] = if orientation >> n & 1 == 0 { 1 } else { -1 };
            }
            let onto = |from: Region, to: Region| {
                let turned = IndexMap { axis, sign, offset: [0; 3] }.image(&from);
                let offset = [0, 1, 2].map(|a| to.start[a] - turned.start[a]);
                (turned.size() == to.size()).then_some(IndexMap { axis, sign, offset })
            };
            let nodes = onto(self.nodes(), other.nodes())?;
            let map = onto(self.cells().beyond(self.side, 1, 1), other.cells())?;
            let coincide = |node: Index| {
                let image = motion.apply((other.block.node)(nodes.apply(node)));
                (image - (self.block.node)(node)).norm() <= self.tolerance(node)
            };
            self.nodes().indices().all(coincide).then_some(Link {
                block: self.number,
                side: self.side,
                cells: self.cells(),
                donor: other.number,
                map,
                motion,
            })
        })
    }
}
