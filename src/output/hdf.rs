//! One HDF5 file that all ranks write, each its own boxes.

use super::FileError;
use super::folder::draft;
use crate::grid::Region;
use crate::parallel::Comm;
use hdf5::types::FixedAscii;
use hdf5::{Dataset, File, H5Type, Hyperslab, SliceOrIndex};
use ndarray::{ArrayViewD, IxDyn};
use std::path::{Path, PathBuf};

/// The type of the `format` and `tenku` attributes.
pub type Label = FixedAscii<32>;

/// Every rank must make the same calls in the same order, so an error does not end them: it is kept
/// until `finish`.
pub struct SharedFile<'c> {
    comm: &'c Comm,
    path: PathBuf,
    file: File,
    error: Option<hdf5::Error>,
}

/// The shape of an array over `region`: k, j, i and, if there are several, the components.
pub fn shape(region: Region, components: usize) -> Vec<usize> {
    [region.len(2), region.len(1), region.len(0)]
        .into_iter()
        .chain((components > 1).then_some(components))
        .collect()
}

pub fn selection(region: Region, components: usize) -> Hyperslab {
    let ranges = [2, 1, 0].map(|axis| region.start[axis] as usize..region.end[axis] as usize);
    let all = ranges.into_iter().chain((components > 1).then_some(0..components));
    all.map(SliceOrIndex::from).collect::<Vec<_>>().into()
}

impl<'c> SharedFile<'c> {
    /// Starts a file that says which `format` and `version` it has.
    pub fn create(
        comm: &'c Comm,
        path: &Path,
        format: &str,
        version: u32,
    ) -> Result<Self, FileError> {
        let mut options = File::with_options();
        if let Some(raw) = comm.raw() {
            options.with_fapl(|access| access.mpio(raw, None));
        }
        let file = comm
            .agree(options.create(draft(path)).map_err(|cause| FileError::writing(path, cause)))?;
        let mut shared = Self { comm, path: path.into(), file, error: None };
        shared.attribute("format_version", version);
        for (name, text) in [("format", format), ("tenku", env!("CARGO_PKG_VERSION"))] {
            shared.attribute(name, Label::from_ascii(text).unwrap_or_default());
        }
        Ok(shared)
    }

    fn keep<T>(&mut self, result: hdf5::Result<T>) -> Option<T> {
        result.map_err(|error| self.error.get_or_insert(error)).ok()
    }

    pub fn attribute<T: H5Type>(&mut self, name: &str, value: T) {
        let written = self
            .file
            .new_attr::<T>()
            .create(name)
            .and_then(|attribute| attribute.write_scalar(&value));
        self.keep(written);
    }

    fn dataset<T: H5Type>(&mut self, name: &str, shape: Vec<usize>) -> Option<Dataset> {
        let created = self.file.new_dataset::<T>().shape(shape).create(name);
        self.keep(created)
    }

    /// UTF-8 text, as an array of bytes.
    pub fn text(&mut self, name: &str, text: &str) {
        if let Some(dataset) =
            self.dataset::<u8>(name, vec![text.len()]).filter(|_| self.comm.is_root())
        {
            self.keep(dataset.write_raw(text.as_bytes()));
        }
    }

    /// An array over `whole`, of which this rank has the values in `boxes`.
    pub fn array(
        &mut self,
        name: &str,
        whole: Region,
        components: usize,
        boxes: impl Iterator<Item = (Region, Vec<f64>)>,
    ) {
        let Some(dataset) = self.dataset::<f64>(name, shape(whole, components)) else { return };
        for (region, values) in boxes {
            let view = ArrayViewD::from_shape(IxDyn(&shape(region, components)), &values);
            let written = view
                .map_err(hdf5::Error::from)
                .and_then(|view| dataset.write_slice(view, selection(region, components)));
            self.keep(written);
        }
    }

    /// Closes the file and renames it into place. After an error the earlier file is left as it
    /// was.
    pub fn finish(mut self) -> Result<(), FileError> {
        self.keep(self.file.flush());
        let Self { comm, path, file, error } = self;
        let closed = file.close();
        let written =
            comm.agree(error.map_or(closed, Err).map_err(|cause| FileError::writing(&path, cause)));
        comm.on_root(|| {
            let renamed = written.and_then(|()| {
                std::fs::rename(draft(&path), &path)
                    .map_err(|cause| FileError::writing(&path, cause))
            });
            renamed.inspect_err(|_| drop(std::fs::remove_file(draft(&path))))
        })
    }
}
