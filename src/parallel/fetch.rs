//! Brings any cells of a block to the rank that wants them.

use super::transfer::{Plan, Request, transfers};
use super::{Comm, Partition};
use crate::grid::{Contents, Field, IndexMap, Motion, Region};

/// For each of this rank's pieces of `takers`, a copy of the cells `wanted` of its block. `fields`, of
/// this many `variables`, are those of its pieces of `holders`, which may be cut from another grid.
pub fn fetch(
    comm: &Comm,
    [holders, takers]: [&Partition; 2],
    fields: Vec<&mut Field>,
    variables: usize,
    wanted: &[Region],
) -> Vec<Field> {
    let mine = takers.of_rank(comm.rank()).zip(wanted);
    let asked =
        comm.gather_records(mine.map(|((n, _), cells)| (n, cells.start, cells.end)).collect());
    let request = |(piece, start, end): (usize, [isize; 3], _)| Request {
        piece,
        row_start: start[0],
        cells: Region { start, end },
        donor: takers.pieces[piece].block,
        map: IndexMap::IDENTITY,
        motion: Motion::NONE,
    };
    let requests: Vec<Request> = asked.into_iter().map(request).collect();
    let mut plan =
        Plan::new([holders, takers], comm.rank(), fields.len(), transfers(holders, &requests));
    let mut copies: Vec<Field> =
        wanted.iter().map(|&cells| Field::new(cells, variables, 0, 3)).collect();
    let mut pieces: Vec<&mut Field> = fields.into_iter().chain(&mut copies).collect();
    plan.run(comm, &mut pieces, |field| field, Contents::default(), |_| ());
    copies
}
