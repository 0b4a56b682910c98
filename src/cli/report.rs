//! `tenku report`.

use crate::parallel::Comm;
use crate::run::RunError;

#[derive(clap::Subcommand)]
pub enum Command {}

/// Returns the text to print.
pub fn execute(_comm: &Comm, command: Command) -> Result<String, RunError> {
    match command {}
}
