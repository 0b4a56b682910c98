//! The grid over a flat plate, whose leading edge is the origin.

use super::body::{FREESTREAM, OUTFLOW, SYMMETRY, WALL};
use super::{Block, Form, Grid, Patch, Region, Side, stretch};
use crate::math::Vec3;
use std::rc::Rc;

/// The cells at the leading edge and at the trailing edge, over the mean cell of the plate.
const EDGE_CELLS: [f64; 2] = [0.2, 1.8];
/// The largest wall cell and the top cell, over the mean cell of the height.
const NORMAL_CELLS: [f64; 2] = [0.1, 4.0];

/// A tenth of the cells along x lie ahead of the plate, on a plane of symmetry.
pub fn grid(length: f64, height: f64, cells: [usize; 2], wall_spacing: f64) -> Grid {
    let ahead = (cells[0] / 10).max(2);
    let (along, up) = ((cells[0] - ahead) as f64, cells[1] as f64);
    let plate = stretch::two_sided(cells[0] - ahead, EDGE_CELLS[0] / along, EDGE_CELLS[1] / along);
    let xs: Vec<f64> =
        plate[1..=ahead].iter().rev().map(|x| -x).chain(plate.iter().copied()).collect();
    let ys = stretch::two_sided(
        cells[1],
        (wall_spacing / height).min(NORMAL_CELLS[0] / up),
        NORMAL_CELLS[1] / up,
    );
    let node = move |[i, j, _]: [isize; 3]| {
        Vec3::new(length * xs[i as usize], height * ys[j as usize], 0.0)
    };

    let (cells, edge) = (Region::of_size([cells[0], cells[1], 1]), ahead as isize);
    let patch = |side, cells: Region, name: &str| Patch {
        block: 0,
        side,
        cells: cells.layer(side),
        name: name.into(),
    };
    let patches = vec![
        patch(Side::low(0), cells, FREESTREAM),
        patch(Side::high(0), cells, OUTFLOW),
        patch(Side::low(1), cells.spanning(0, 0, edge), SYMMETRY),
        patch(Side::low(1), cells.spanning(0, edge, cells.end[0]), WALL),
        patch(Side::high(1), cells, FREESTREAM),
    ];
    Grid {
        form: Form::Planar,
        blocks: vec![Block { cells, node: Rc::new(node) }],
        patches,
        links: vec![],
    }
}
