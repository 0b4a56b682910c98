//! From a case to a finished folder.

mod check;
pub mod examples;
mod machine;
mod march;
mod resume;
mod setup;

pub use march::{Monitor, Request, run};

use crate::case::{CaseError, Document, Source};
use crate::output::FileError;
use crate::parallel::Comm;
use setup::Setup;
use std::path::Path;

/// Every rank returns the same error.
#[derive(Debug, thiserror::Error)]
pub enum RunError {
    /// Nothing was computed or overwritten.
    #[error("{0}")]
    Input(String),
    /// The run began, but its files could not be written.
    #[error(transparent)]
    Output(#[from] FileError),
}

impl From<CaseError> for RunError {
    fn from(error: CaseError) -> Self {
        Self::Input(error.to_string())
    }
}

impl RunError {
    fn input(error: impl ToString) -> Self {
        Self::Input(error.to_string())
    }
}

/// Reads a case file, or else the built-in case of that name. Only rank 0 opens the file.
fn load(comm: &Comm, case: &Path, sets: &[String]) -> Result<Document, RunError> {
    let read = comm.on_root(|| {
        let name = case.to_string_lossy();
        match examples::find(&name).filter(|_| !case.is_file()) {
            Some(text) => Ok((format!("built-in case {name}"), text.to_string())),
            None => Source::read(case).map(|source| (source.name, source.text)).map_err(|error| {
                match case.exists() {
                    true => error.to_string(),
                    false => format!("{error}\nthe built-in cases are: {}", examples::names()),
                }
            }),
        }
    });
    let (name, text) = read.map_err(RunError::Input)?;
    Ok(Document::new(&Source { name, text }, sets)?)
}

/// Validates a case, and describes how it would run on `ranks` ranks. Returns its warnings too.
pub fn check(
    comm: &Comm,
    case: &Path,
    sets: &[String],
    ranks: usize,
) -> Result<(String, Vec<String>), RunError> {
    let document = load(comm, case, sets)?;
    let setup = Setup::new(&document, ranks)?;
    let quality = check::inspect(comm, &document, &setup.problem)?;
    Ok((check::describe(&setup, &quality, ranks), setup.warnings))
}
