//! Assembles a grid from blocks: gives their faces to boundaries, and finds which of them meet.
//!
//! It works facet by facet, so that a face may be divided in any way.

use super::facet::Facet;
use super::metrics::handedness;
use super::nearby::Nearby;
use super::{
    Block, Form, Grid, Index, IndexMap, Link, Motion, Patch, Region, Side, across, shifted,
};
use crate::math::{Mat3, Vec3};
use std::rc::Rc;

/// The name of the patches that have no area.
pub const COLLAPSED: &str = "(collapsed)";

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

/// An assignment, and where it holds.
pub struct Claim {
    pub block: usize,
    pub side: Side,
    /// The cells that touch it. Without them it takes what is left of the side: what has an area,
    /// meets no other face and is in no other claim.
    pub cells: Option<Region>,
    pub assignment: Assignment,
}

/// Part of a side that cannot be used as it is.
#[derive(Debug)]
pub struct FaceError {
    pub block: usize,
    pub side: Side,
    pub cells: Region,
    /// The lowest and the highest of its coordinates.
    pub bounds: [Vec3; 2],
    /// The number of the claim on it.
    pub claim: Option<usize>,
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
    /// With the number of the earlier claim.
    #[error("is given two boundaries")]
    ClaimedTwice(usize),
}

/// Gives whole faces their assignments, and joins the others to the faces that they meet.
pub fn assemble(
    form: Form,
    blocks: Vec<Block>,
    assignment: impl Fn(usize, Side) -> Option<Assignment>,
) -> Result<Grid, Vec<FaceError>> {
    let mut claims = Vec::new();
    for (block, Block { cells, .. }) in blocks.iter().enumerate() {
        claims.extend(Side::all(form.axes()).filter_map(|side| {
            let cells = Some(cells.layer(side));
            Some(Claim { block, side, cells, assignment: assignment(block, side)? })
        }));
    }
    join(form, &blocks, &claims, form == Form::Axisymmetric)
}

/// The grid with these claims. An unclaimed face on the x axis is an axis if the flow `is_symmetric`
/// about it, and else a collapsed face like any other.
pub fn join(
    form: Form,
    blocks: &[Block],
    claims: &[Claim],
    is_symmetric: bool,
) -> Result<Grid, Vec<FaceError>> {
    let mut builder = Builder::new(form, blocks);
    builder.take_ranges(claims)?;
    builder.find_collapsed(is_symmetric);
    let free = builder.tree(|owner| owner == Owner::Free);
    for face in 0..builder.faces.len() {
        builder.link(face, Owner::Free, &free, &[Motion::NONE]);
    }
    builder.take_rests(claims);
    builder.assign(claims);
    for face in 0..builder.faces.len() {
        builder.report(face, Owner::Free, FaceFault::Unassigned);
    }
    let Builder { patches, links, errors, on_axis, .. } = builder;
    let blocks = blocks.iter().zip(on_axis).map(|(block, nodes)| snapped(block, nodes)).collect();
    if errors.is_empty() { Ok(Grid { form, blocks, patches, links }) } else { Err(errors) }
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

/// The block with these nodes exactly on the x axis: rounding would give their faces any normal.
fn snapped(block: &Block, on_axis: Vec<Region>) -> Block {
    if on_axis.is_empty() {
        return block.clone();
    }
    let node = block.node.clone();
    let node = move |at| match on_axis.iter().any(|nodes| nodes.contains(at)) {
        true => Vec3::new(node(at).x, 0.0, 0.0),
        false => node(at),
    };
    Block { cells: block.cells, node: Rc::new(node) }
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Free,
    Claim(u32),
    Done,
}

/// A side of a block, with the owner of each facet.
struct Face {
    block: usize,
    side: Side,
    cells: Region,
    owners: Vec<Owner>,
}

impl Face {
    fn owner(&self, cell: Index) -> Owner {
        self.owners[self.cells.position(cell)]
    }

    fn give(&mut self, cells: Region, owner: Owner) {
        cells.indices().for_each(|cell| self.owners[self.cells.position(cell)] = owner);
    }

    /// A rectangle from `seed` upwards, of facets that have its owner and pass the `test`.
    fn grow(&self, seed: Index, test: impl Fn(Index) -> bool) -> Region {
        let mut cells = Region::cell(seed);
        let fits = |cell| self.owner(cell) == self.owner(seed) && test(cell);
        for axis in across(self.side.axis) {
            while cells.end[axis] < self.cells.end[axis]
                && cells.beyond(Side::high(axis), 1, 1).indices().all(fits)
            {
                cells.end[axis] += 1;
            }
        }
        cells
    }

    /// Takes from `owner` the facets that pass the `test`, as rectangles.
    fn take(&mut self, owner: Owner, test: impl Fn(Index) -> bool) -> Vec<Region> {
        let mut taken = Vec::new();
        for seed in self.cells.indices() {
            if self.owner(seed) == owner && test(seed) {
                let cells = self.grow(seed, &test);
                self.give(cells, Owner::Done);
                taken.push(cells);
            }
        }
        taken
    }
}

/// The facets that may be joined: the number of a face, and a position in it.
type Tree = Nearby<[u32; 2]>;

struct Builder<'a> {
    form: Form,
    blocks: &'a [Block],
    handedness: Vec<f64>,
    faces: Vec<Face>,
    /// The facets in the last [`Tree`], face by face.
    joinable: Vec<Vec<bool>>,
    patches: Vec<Patch>,
    links: Vec<Link>,
    errors: Vec<FaceError>,
    /// The nodes of each block that lie on the x axis.
    on_axis: Vec<Vec<Region>>,
}

impl<'a> Builder<'a> {
    fn new(form: Form, blocks: &'a [Block]) -> Self {
        let faces = blocks.iter().enumerate().flat_map(|(block, Block { cells, .. })| {
            Side::all(form.axes()).map(move |side| {
                let cells = cells.layer(side);
                Face { block, side, cells, owners: vec![Owner::Free; cells.count()] }
            })
        });
        Self {
            form,
            blocks,
            handedness: blocks.iter().map(|block| handedness(form, block)).collect(),
            faces: faces.collect(),
            joinable: Vec::new(),
            patches: Vec::new(),
            links: Vec::new(),
            errors: Vec::new(),
            on_axis: vec![Vec::new(); blocks.len()],
        }
    }

    fn face_of(&self, claim: &Claim) -> usize {
        2 * self.form.axes() * claim.block + claim.side.number()
    }

    fn facets(&self, face: usize) -> impl Fn(Index) -> Facet<'a> + use<'a> {
        let Face { block, side, .. } = self.faces[face];
        let (form, block) = (self.form, &self.blocks[block]);
        move |cell| Facet { form, block, side, cell }
    }

    fn error(&self, face: usize, cells: Region, owner: Owner, fault: FaceFault) -> FaceError {
        let Face { block, side, .. } = self.faces[face];
        let bounds = self.blocks[block].bounds(self.form.nodes(cells).layer(side));
        let claim = if let Owner::Claim(number) = owner { Some(number as usize) } else { None };
        FaceError { block, side, cells, bounds, claim, fault }
    }

    /// Makes an error of whatever `owner` still has of a face.
    fn report(&mut self, face: usize, owner: Owner, fault: FaceFault) {
        for cells in self.faces[face].take(owner, |_| true) {
            self.errors.push(self.error(face, cells, owner, fault));
        }
    }

    fn take_ranges(&mut self, claims: &[Claim]) -> Result<(), Vec<FaceError>> {
        for (number, claim) in (0..).zip(claims) {
            let (Some(cells), face) = (claim.cells, self.face_of(claim)) else { continue };
            for cell in cells.indices() {
                if let Owner::Claim(earlier) = self.faces[face].owner(cell) {
                    let shared = self.faces[face].grow(cell, |cell| cells.contains(cell));
                    let fault = FaceFault::ClaimedTwice(earlier as usize);
                    return Err(vec![self.error(face, shared, Owner::Claim(number), fault)]);
                }
            }
            self.faces[face].give(cells, Owner::Claim(number));
        }
        Ok(())
    }

    fn take_rests(&mut self, claims: &[Claim]) {
        for (number, claim) in (0..).zip(claims).filter(|(_, claim)| claim.cells.is_none()) {
            let face = self.face_of(claim);
            let free = self.faces[face].owners.iter_mut().filter(|owner| **owner == Owner::Free);
            free.for_each(|owner| *owner = Owner::Claim(number));
        }
    }

    fn find_collapsed(&mut self, is_symmetric: bool) {
        for face in 0..self.faces.len() {
            let (&Face { block, side, .. }, facet) = (&self.faces[face], self.facets(face));
            self.take_axis(face, Owner::Free, is_symmetric);
            let collapsed = self.faces[face].take(Owner::Free, |cell| facet(cell).is_collapsed());
            self.patches.extend(collapsed.iter().map(|&at| Patch::new(block, side, at, COLLAPSED)));
        }
    }

    fn take_axis(&mut self, face: usize, owner: Owner, is_symmetric: bool) {
        let (&Face { block, side, .. }, facet) = (&self.faces[face], self.facets(face));
        for cells in self.faces[face].take(owner, |cell| facet(cell).is_on_axis()) {
            self.on_axis[block].push(self.form.nodes(cells).layer(side));
            match is_symmetric {
                true => self.links.push(axis_link(block, cells, side)),
                false => self.patches.push(Patch::new(block, side, cells, COLLAPSED)),
            }
        }
    }

    /// Turns the facets of each claim into patches and links.
    fn assign(&mut self, claims: &[Claim]) {
        let periodic = self.tree(|owner| {
            matches!(owner, Owner::Claim(number)
                if matches!(claims[number as usize].assignment, Assignment::Periodic(_)))
        });
        for (number, claim) in (0..).zip(claims) {
            let (face, owner) = (self.face_of(claim), Owner::Claim(number));
            match &claim.assignment {
                Assignment::Patch(name) => {
                    let taken = self.faces[face].take(owner, |_| true).into_iter();
                    self.patches
                        .extend(taken.map(|at| Patch::new(claim.block, claim.side, at, name)));
                }
                Assignment::Axis => {
                    self.take_axis(face, owner, true);
                    self.report(face, owner, FaceFault::OffAxis);
                }
                Assignment::Periodic(given) => {
                    let motion = given.unwrap_or_else(|| self.translation(claim));
                    self.link(face, owner, &periodic, &[motion, motion.inverse()]);
                    self.report(face, owner, FaceFault::NoPeriodicImage);
                }
            }
        }
    }

    /// From the opposite side of the block to the middle of a claim.
    fn translation(&self, claim: &Claim) -> Motion {
        let block = &self.blocks[claim.block];
        let (cells, axis) = (claim.cells.unwrap_or(block.cells), claim.side.axis);
        let nodes = self.form.nodes(cells.spanning(axis, 0, block.cells.end[axis]));
        let middle = |high| {
            let Region { start, end } = nodes.layer(Side { axis, high });
            let node = |up| (block.node)([0, 1, 2].map(|a| (start[a] + end[a] - 1 + up) / 2));
            Vec3::mean(&[0, 1].map(node))
        };
        Motion { shift: middle(claim.side.high) - middle(!claim.side.high), ..Motion::NONE }
    }

    fn tree(&mut self, is_wanted: impl Fn(Owner) -> bool) -> Tree {
        let wanted = |face: &Face| face.owners.iter().map(|&owner| is_wanted(owner)).collect();
        self.joinable = self.faces.iter().map(wanted).collect();
        Nearby::new(self.faces.iter().zip(&self.joinable).zip(0..).flat_map(
            |((face, flags), n)| {
                let facet = self.facets(n as usize);
                let cells = face.cells.indices().zip(0..).filter(|&(_, at)| flags[at as usize]);
                cells.map(move |(cell, at)| (facet(cell).centre(), [n, at]))
            },
        ))
    }

    /// Joins the facets that `owner` has of a face to those that one of the `motions` takes on to
    /// them. Each link is found from one facet, and then grown.
    fn link(&mut self, face: usize, owner: Owner, tree: &Tree, motions: &[Motion]) {
        let (&Face { block, side, cells, .. }, facet) = (&self.faces[face], self.facets(face));
        for seed in cells.indices() {
            if self.faces[face].owner(seed) != owner {
                continue;
            }
            let found = motions.iter().find_map(|&motion| {
                let place = motion.inverse().apply(facet(seed).centre());
                tree.find(place, facet(seed).tolerance(), &|[other, at]| {
                    let other = other as usize;
                    let donor = self.facets(other)(self.faces[other].cells.at(at as usize));
                    let fits = |&map: &IndexMap| self.joins(face, seed, other, map, motion);
                    facet(seed).orientations(&donor).find(fits).map(|map| (other, map, motion))
                })
            });
            let Some((other, map, motion)) = found else { continue };
            // A face that folds on to itself gives two links, or it would look like an axis.
            let is_before = |cell| other == face && cell < map.apply(side.beyond(cell, 1));
            let cells = self.faces[face].grow(seed, |cell| {
                is_before(cell) == is_before(seed) && self.joins(face, cell, other, map, motion)
            });
            self.faces[face].give(cells, Owner::Done);
            let donor = self.faces[other].block;
            self.links.push(Link { block, side, cells, donor, map, motion });
        }
    }

    /// Whether `map` leads from the facet of `cell` into a facet of `other` that it meets.
    fn joins(&self, face: usize, cell: Index, other: usize, map: IndexMap, motion: Motion) -> bool {
        let (mine, theirs) = (&self.faces[face], &self.faces[other]);
        let donor = map.apply(mine.side.beyond(cell, 1));
        // Otherwise the two cells lie on one side of the face, and overlap.
        let is_beyond = motion != Motion::NONE
            || self.handedness[mine.block] * self.handedness[theirs.block] * map.parity() > 0.0;
        is_beyond
            && (face, cell) != (other, donor)
            && theirs.cells.contains(donor)
            && self.joinable[other][theirs.cells.position(donor)]
            && self.facets(face)(cell).meets(&self.facets(other)(donor), map, motion)
    }
}
