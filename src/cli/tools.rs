//! Commands that help to write a case.

use super::Arguments;
use crate::parallel::Comm;
use crate::run::{RunError, tools};
use clap::CommandFactory;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the JSON Schema of a case file, for editors
    Schema,
    /// Print a script that completes tenku's commands in a shell
    Completions { shell: clap_complete::Shell },
}

/// Returns the text to print.
pub fn execute(_comm: &Comm, command: Command) -> Result<String, RunError> {
    match command {
        Command::Schema => Ok(tools::json_schema()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tenku", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned())
        }
    }
}
