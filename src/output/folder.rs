//! The output folder. Rank 0 alone touches it, and tells the others how that went.

use super::{FileError, Summary, report};
use crate::parallel::Comm;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

const RESULT_FILES: [&str; 8] = [
    "summary.json",
    "case.yaml",
    "fields.h5",
    "fields.xdmf",
    "checkpoint.h5",
    "history.csv",
    "surface.csv",
    "report.html",
];

pub struct Folder<'c> {
    pub comm: &'c Comm,
    pub path: PathBuf,
}

/// Where a file is written before it is renamed into place, so that no reader meets half of one.
pub(super) fn draft(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".part");
    name.into()
}

impl Folder<'_> {
    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Makes the folder ready for a new run. Earlier results are removed only with `overwrite`.
    pub fn prepare(&self, overwrite: bool) -> Result<(), FileError> {
        self.prepare_with(overwrite, &[])
    }

    /// The same for a solver that writes the files `more` too. To another solver they may be input.
    pub fn prepare_with(&self, overwrite: bool, more: &[&str]) -> Result<(), FileError> {
        self.comm.on_root(|| {
            let fail = |cause: io::Error| FileError::writing(&self.path, cause);
            fs::create_dir_all(&self.path).map_err(fail)?;
            let mut names: Vec<String> = (fs::read_dir(&self.path).map_err(fail)?.flatten())
                .filter_map(|entry| entry.file_name().into_string().ok())
                .filter(|name| {
                    RESULT_FILES.iter().chain(more).any(|known| known == name)
                        || (name.starts_with("line_") && name.ends_with(".csv"))
                })
                .collect();
            names.sort();
            if !names.is_empty() && !overwrite {
                return Err(FileError::new(
                    &self.path,
                    format!(
                        "already holds results ({})\n  cure: add --resume to continue that \
                         run or --overwrite to replace it, or choose another --out",
                        names.join(", ")
                    ),
                ));
            }
            names.iter().try_for_each(|name| fs::remove_file(self.file(name))).map_err(fail)
        })
    }

    /// Replaces the file `name` by what `contents` returns on rank 0.
    pub fn write(
        &self,
        name: &str,
        contents: impl FnOnce() -> io::Result<Vec<u8>>,
    ) -> Result<(), FileError> {
        let path = self.file(name);
        self.comm.on_root(|| {
            let written = contents().and_then(|bytes| fs::write(draft(&path), bytes));
            written
                .and_then(|()| fs::rename(draft(&path), &path))
                .map_err(|cause| FileError::writing(&path, cause))
        })
    }

    /// Writes `summary.json`, and the report that is drawn from it and from the tables.
    pub fn write_summary(&self, summary: &Summary) -> Result<(), FileError> {
        self.write("summary.json", || Ok((serde_json::to_string_pretty(summary)? + "\n").into()))?;
        self.write("report.html", || Ok(report::render(&self.path)?.into()))
    }
}
