//! Grid sequencing: a steady run starts on coarser grids, where its shocks cross fewer cells.

mod coarsen;

use super::Problem;
use super::domain::Domain;
use crate::grid::{Field, Index, Region, stretch};
use crate::parallel::{Partition, fetch};
use coarsen::{Places, coarsen, corners};

/// No coarser grid is made with fewer cells.
const FEWEST_CELLS: usize = 400;

/// The problem on the grid `level` halvings from its own, and the places of that grid's nodes in
/// the next finer. `None` if the grid would be too coarse.
pub fn coarsened(problem: &Problem, level: u32) -> Option<(Problem, Vec<Places>)> {
    let (mut problem, mut places) = (problem.clone(), Vec::new());
    for _ in 0..level {
        let cells = problem.grid.cell_count();
        match &mut problem.body {
            None => (problem.grid, places) = coarsen(&problem.grid),
            Some(body) => {
                let coarse = body.halved()?;
                let (heights, counts) = (body.heights(), coarse.cells.size());
                let even = |axis: usize| {
                    let size = body.cells.len(axis) as f64 / counts[axis] as f64;
                    (0..=counts[axis]).map(|n| n as f64 * size).collect()
                };
                let normal = coarse.heights().into_iter().map(|at| stretch::locate(&heights, at));
                places = vec![[even(0), normal.collect(), even(2)]];
                (problem.grid, *body) = (coarse.grid(), coarse);
            }
        }
        if problem.grid.cell_count() < FEWEST_CELLS || problem.grid.cell_count() == cells {
            return None;
        }
    }
    Some((problem, places))
}

/// A domain of the problem `finer`, with the state of `coarse`, whose nodes lie at `places` in it.
pub fn refine<'c>(coarse: &mut Domain<'c>, mut finer: Problem, places: &[Places]) -> Domain<'c> {
    if let (Some(body), Some(fitted)) = (&mut finer.body, &coarse.problem.body) {
        body.take_distances(fitted);
        finer.grid = body.grid();
    }
    let mut fine = Domain::new(coarse.comm, finer);
    let source = |block: usize, cell: Index| {
        [0, 1, 2].map(|axis| {
            let nodes = &places[block][axis];
            let index = stretch::locate(nodes, cell[axis] as f64 + 0.5) - 0.5;
            index.clamp(0.0, nodes.len() as f64 - 2.0)
        })
    };
    let wanted = fine.parts.iter().map(|part| Region {
        start: source(part.block, part.cells.start).map(|x| x.floor() as isize),
        end: source(part.block, part.cells.end.map(|n| n - 1)).map(|x| x.ceil() as isize + 1),
    });
    let copies = gather(coarse, &fine.partition, wanted.collect());
    for (part, copy) in fine.parts.iter_mut().zip(copies) {
        for cell in part.cells.indices() {
            let around: Vec<_> = corners(source(part.block, cell)).collect();
            for variable in 0..copy.variables() {
                let terms = around.iter().map(|&(at, weight)| weight * copy.get(variable, at));
                part.state.set(variable, cell, terms.sum());
            }
        }
    }
    fine
}

/// The `wanted` cells of the coarse state, for each of this rank's pieces of another partition.
/// Those pieces join the coarse ones as pieces that hold no cell.
fn gather(coarse: &mut Domain, takers: &Partition, wanted: Vec<Region>) -> Vec<Field> {
    let mut pieces = coarse.partition.pieces.clone();
    let givers = pieces.len();
    pieces.extend(takers.pieces.iter().cloned());
    pieces[givers..].iter_mut().for_each(|piece| piece.cells = Region::of_size([0; 3]));
    let joined = Partition { pieces, cuts: Vec::new() };
    let variables = super::part::Layout::of(&coarse.problem).conserved();
    let mut empty = vec![Field::new(Region::cell([0; 3]), variables, 0, 3); wanted.len()];
    let own = coarse.parts.iter().map(|part| Region::cell(part.cells.start));
    let asked: Vec<Region> = own.chain(wanted).collect();
    let skipped = coarse.parts.len();
    let fields = coarse.parts.iter_mut().map(|part| &mut part.state).chain(&mut empty).collect();
    fetch(coarse.comm, &joined, fields, &asked).split_off(skipped)
}
