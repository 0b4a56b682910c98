//! What the solvers' checkpoints share: their checksum, and the keeping of the one before.
//!
//! The checksum stands ahead of the HDF5 data and covers all of it, so the library never meets a
//! damaged file. Version 1 of each format has none.

pub mod flow;

use super::collective::checksum;
use super::hdf::{self, Format, SharedFile};
use super::{FileError, Folder};
use crate::parallel::Comm;
use serde::Serialize;
use std::error::Error;
use std::fs;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

pub const NAME: &str = "checkpoint.h5";
pub const PREVIOUS: &str = "checkpoint.previous.h5";
/// Where a checkpoint that could not be used is put aside.
pub const DAMAGED: &str = "checkpoint.damaged.h5";

const HEADER: u64 = 512;
const HDF5_SIGNATURE: &[u8] = b"\x89HDF";
const CURE: &str = "give the --out of the run to continue, or start a new run without --resume";

/// The header that belongs to a file of this `length`.
fn header(comm: &Comm, path: &Path, length: u64) -> Result<Vec<u8>, String> {
    let crc = checksum(comm, path, HEADER..length.max(HEADER))?;
    let text = format!("tenku checkpoint of {length} bytes, CRC-32 {crc:08x} from byte {HEADER}\n");
    let mut header = text.into_bytes();
    header.resize(HEADER as usize, 0);
    Ok(header)
}

/// The length of a file and its first bytes, as rank 0 sees them.
fn peek(comm: &Comm, path: &Path) -> Result<(u64, Vec<u8>), String> {
    let read = || -> io::Result<_> {
        let (file, mut first) = (fs::File::open(path)?, Vec::new());
        (&file).take(HEADER).read_to_end(&mut first)?;
        Ok((file.metadata()?.len(), first))
    };
    comm.on_root(|| read().map_err(|cause| cause.to_string()))
}

pub(super) fn begin<'c>(
    folder: &Folder<'c>,
    format: Format,
    case: &str,
    progress: &impl Serialize,
) -> Result<SharedFile<'c>, FileError> {
    let path = folder.file(NAME);
    let progress =
        serde_json::to_string(progress).map_err(|cause| FileError::writing(&path, cause))?;
    let mut file = SharedFile::with_header(folder.comm, &path, format, HEADER)?;
    file.text("case", case);
    file.text("progress", &progress);
    Ok(file)
}

/// Makes `file` the newest checkpoint. At every moment the folder holds a whole one, if it held one.
pub(super) fn finish(folder: &Folder, file: SharedFile) -> Result<(), FileError> {
    let (comm, draft) = (folder.comm, file.close()?);
    let header = peek(comm, &draft.path).and_then(|(length, _)| header(comm, &draft.path, length));
    let header = header.map_err(|cause| draft.failure(cause))?;
    draft.publish(|file| {
        file.write_all_at(&header, 0)?;
        file.sync_all()?;
        rename_if_present(folder, NAME, PREVIOUS)
    })?;
    // Not every file system can do this, and all commit a rename soon by themselves.
    let _ = comm.is_root().then(|| fs::File::open(&folder.path)?.sync_all());
    Ok(())
}

fn rename_if_present(folder: &Folder, from: &str, to: &str) -> io::Result<()> {
    match fs::rename(folder.file(from), folder.file(to)) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome,
    }
}

/// A checkpoint that is whole, as far as can be told.
pub struct Checkpoint<'c> {
    pub(super) comm: &'c Comm,
    pub path: PathBuf,
    /// The case that wrote it.
    pub case: String,
}

impl<'c> Checkpoint<'c> {
    /// The newest one in `folder` that is whole, and a warning if that is not the newest.
    pub fn newest(folder: &Folder<'c>) -> Result<(Self, Option<String>), FileError> {
        let [newest, previous] = [NAME, PREVIOUS].map(|name| folder.file(name));
        let fault = match Self::open(folder.comm, &newest) {
            Ok(checkpoint) => return Ok((checkpoint, None)),
            Err(fault) => fault,
        };
        match Self::open(folder.comm, &previous) {
            Ok(checkpoint) => {
                let warning = format!(
                    "{} cannot be used: {fault}. The run resumes from {PREVIOUS}",
                    newest.display()
                );
                Ok((checkpoint, Some(warning)))
            }
            Err(second) if folder.has(PREVIOUS) => {
                Err(refusal(&newest, format!("{fault}. Nor can {PREVIOUS}: {second}")))
            }
            Err(_) => Err(refusal(&newest, fault)),
        }
    }

    fn open(comm: &'c Comm, path: &Path) -> Result<Self, String> {
        let (length, first) = peek(comm, path)?;
        let has_checksum = !first.starts_with(HDF5_SIGNATURE);
        if has_checksum && first != header(comm, path, length)? {
            return Err("it is cut short or damaged (its checksum does not match)".into());
        }
        let read = || -> hdf5::Result<String> {
            let file = hdf::open(path)?;
            if !has_checksum && file.attr("format_version")?.read_scalar::<u32>()? == 2 {
                return Err("its checksum has been removed".into());
            }
            hdf::read_text(&file, "case")
        };
        let case = comm.on_root(|| read().map_err(|cause| cause.to_string()))?;
        Ok(Self { comm, path: path.into(), case })
    }

    /// Puts a damaged newer checkpoint aside, so that it never takes the place of this one.
    pub fn adopt(&self, folder: &Folder) -> Result<(), FileError> {
        if self.path == folder.file(NAME) {
            return Ok(());
        }
        let fail = |cause| FileError::writing(&folder.path, cause);
        self.comm.on_root(|| rename_if_present(folder, NAME, DAMAGED).map_err(fail))
    }

    /// Opens it on every rank, and agrees on whether `read` succeeded.
    pub(super) fn read<T>(
        &self,
        Format(format, latest): Format,
        read: impl FnOnce(&hdf5::File) -> Result<T, Box<dyn Error>>,
    ) -> Result<T, FileError> {
        let attempt = || -> Result<T, Box<dyn Error>> {
            let file = hdf::open(&self.path)?;
            if hdf::read_label(&file, "format")? != format {
                return Err(format!("it is not a {format}").into());
            }
            match file.attr("format_version")?.read_scalar::<u32>()? {
                version if version <= latest => read(&file),
                later => {
                    Err(format!("it has format version {later}, which needs a later Tenku").into())
                }
            }
        };
        self.comm.agree(attempt().map_err(|cause| refusal(&self.path, cause.to_string())))
    }
}

fn refusal(path: &Path, cause: String) -> FileError {
    FileError::new(path, format!("cannot be resumed from: {cause}\n  cure: {CURE}"))
}
