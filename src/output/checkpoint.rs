//! `checkpoint.h5`: all that an exact continuation needs, on any number of ranks.

use super::hdf::{Label, SharedFile, selection, shape};
use super::{FileError, Folder};
use crate::flow::{Progress, Solver, Stored};
use hdf5::File;
use ndarray::Ix4;
use std::error::Error;
use std::path::Path;

pub const NAME: &str = "checkpoint.h5";
const FORMAT: &str = "tenku flow checkpoint";
const VERSION: u32 = 1;

fn dataset(block: usize, which: Stored) -> String {
    let name = match which {
        Stored::Conserved => "conserved",
        Stored::Earlier => "earlier",
        Stored::Sums => "sums",
    };
    format!("solution/block_{block}/{name}")
}

pub fn write(folder: &Folder, solver: &Solver, case: &str) -> Result<(), FileError> {
    let path = folder.file(NAME);
    let progress = serde_json::to_string(&solver.progress)
        .map_err(|cause| FileError::writing(&path, cause))?;
    let mut file = SharedFile::create(folder.comm, &path, FORMAT, VERSION)?;
    file.text("case", case);
    file.text("progress", &progress);
    let variables = solver.conserved_variables();
    for which in solver.stored() {
        for (number, block) in solver.problem().grid.blocks.iter().enumerate() {
            let boxes = solver.fields(which).filter(|(of, _)| *of == number).map(|(_, field)| {
                let mut values = vec![0.0; field.cells().count() * variables];
                let cells = field.cells().indices().zip(values.chunks_exact_mut(variables));
                cells.for_each(|(cell, values)| field.read_cell(cell, values));
                (field.cells(), values)
            });
            file.array(&dataset(number, which), block.cells, variables, boxes);
        }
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
        for which in solver.stored() {
            for (block, field) in solver.fields_mut(which) {
                let (dataset, variables) =
                    (file.dataset(&dataset(block, which))?, field.variables());
                if dataset.shape() != shape(blocks[block], variables) {
                    return Err(format!("block {block} has the wrong size").into());
                }
                let values =
                    dataset.read_slice::<f64, _, Ix4>(selection(field.cells(), variables))?;
                let values = values.as_slice().ok_or("its arrays are not contiguous")?;
                for (cell, values) in field.cells().indices().zip(values.chunks_exact(variables)) {
                    field.write_cell(cell, values);
                }
            }
        }
        Ok(())
    })
}
