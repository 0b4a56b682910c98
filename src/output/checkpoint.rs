//! `checkpoint.h5`: all that an exact continuation needs, on any number of ranks.

use super::hdf::{Label, SharedFile, selection, shape};
use super::{FileError, Folder};
use crate::flow::{CONSERVED, Progress, Solver};
use hdf5::File;
use ndarray::Ix4;
use std::error::Error;
use std::path::Path;

pub const NAME: &str = "checkpoint.h5";
const FORMAT: &str = "tenku flow checkpoint";
const VERSION: u32 = 1;

fn dataset(block: usize) -> String {
    format!("solution/block_{block}/conserved")
}

pub fn write(folder: &Folder, solver: &Solver, case: &str) -> Result<(), FileError> {
    let path = folder.file(NAME);
    let progress = serde_json::to_string(&solver.progress)
        .map_err(|cause| FileError::writing(&path, cause))?;
    let mut file = SharedFile::create(folder.comm, &path, FORMAT, VERSION)?;
    file.text("case", case);
    file.text("progress", &progress);
    for (number, block) in solver.problem().grid.blocks.iter().enumerate() {
        let boxes = solver.states().filter(|(of, _)| *of == number).map(|(_, state)| {
            (
                state.cells(),
                state
                    .cells()
                    .indices()
                    .flat_map(|cell| state.values::<CONSERVED>(0, cell))
                    .collect(),
            )
        });
        file.array(&dataset(number), block.cells, CONSERVED, boxes);
    }
    file.finish()
}

/// Opens the checkpoint on every rank, and agrees on whether `read` succeeded.
fn reading<T>(
    folder: &Folder,
    read: impl FnOnce(&File) -> Result<T, Box<dyn Error>>,
) -> Result<T, FileError> {
    let path = folder.file(NAME);
    let outcome = open(&path).and_then(|file| read(&file)).map_err(|cause| {
        FileError::new(
            &path,
            format!(
                "cannot be resumed from: {cause}\n  cure: give the --out of the \
                 run to continue, or start a new run without --resume"
            ),
        )
    });
    folder.comm.agree(outcome)
}

fn open(path: &Path) -> Result<File, Box<dyn Error>> {
    std::fs::metadata(path)?;
    let file = File::open(path)?;
    if file.attr("format")?.read_scalar::<Label>()?.as_str() != FORMAT {
        return Err("it is not a flow checkpoint".into());
    }
    match file.attr("format_version")?.read_scalar::<u32>()? {
        VERSION => Ok(file),
        other => Err(format!("it has format version {other}, which needs a later Tenku").into()),
    }
}

/// The case that wrote the checkpoint, and how far it had come.
pub fn read_header(folder: &Folder) -> Result<(String, Progress), FileError> {
    reading(folder, |file| {
        let case = String::from_utf8(file.dataset("case")?.read_raw()?)?;
        Ok((case, serde_json::from_slice(&file.dataset("progress")?.read_raw()?)?))
    })
}

pub fn read_state(folder: &Folder, solver: &mut Solver) -> Result<(), FileError> {
    let blocks: Vec<_> = solver.problem().grid.blocks.iter().map(|block| block.cells).collect();
    reading(folder, |file| {
        for (block, state) in solver.states_mut() {
            let dataset = file.dataset(&dataset(block))?;
            if dataset.shape() != shape(blocks[block], CONSERVED) {
                return Err(format!("block {block} has the wrong size").into());
            }
            let values = dataset.read_slice::<f64, _, Ix4>(selection(state.cells(), CONSERVED))?;
            for (cell, conserved) in state.cells().indices().zip(values.rows()) {
                state.set_values::<CONSERVED>(0, cell, std::array::from_fn(|n| conserved[n]));
            }
        }
        Ok(())
    })
}
