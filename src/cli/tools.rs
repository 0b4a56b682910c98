//! Commands that help to write a case.

use super::{Arguments, CaseArguments};
use crate::parallel::Comm;
use crate::run::{RunError, tools};
use clap::CommandFactory;
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Write the grid of a flow case as a Plot3D file, and print a case that runs on that file
    Export {
        #[command(flatten)]
        case: CaseArguments,
        /// The file to write; one whose name ends in .gz is gzipped
        file: PathBuf,
        #[arg(long, value_enum, default_value = "text")]
        form: tools::Style,
        /// Replace the file if it exists
        #[arg(long)]
        overwrite: bool,
    },
    /// Print the JSON Schema of a case file, for editors
    Schema,
    /// Print a script that completes tenku's commands in a shell
    Completions { shell: clap_complete::Shell },
}

/// Returns the text to print.
pub(super) fn execute(comm: &Comm, command: Command) -> Result<String, RunError> {
    match command {
        Command::Export { case: CaseArguments { case, sets }, file, form, overwrite } => {
            tools::export(comm, &case, &sets, &tools::Target { file, form, overwrite })
        }
        Command::Schema => Ok(tools::json_schema()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tenku", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned())
        }
    }
}
