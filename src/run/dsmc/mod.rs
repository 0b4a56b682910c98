//! `solver: dsmc`, from its case to its folder.

#[allow(dead_code)] // Until the solvers use it.
pub mod shared;

use super::{Job, RunError};
use crate::case::Document;
use crate::output::Summary;
use crate::parallel::Comm;

pub const EXAMPLES: &[(&str, &str)] = &super::examples::embedded!();

fn absent(document: &Document) -> RunError {
    document.error("solver", "this version has no such solver", "use `flow`").into()
}

pub fn check(_: &Comm, document: &Document, _: usize) -> Result<(String, Vec<String>), RunError> {
    Err(absent(document))
}

pub fn run(job: &Job, _: &mut dyn super::Monitor) -> Result<Summary, RunError> {
    Err(absent(&job.document))
}
