//! One HDF5 file that all ranks write, each its own boxes.

use super::folder::draft;
use super::{FileError, Folder};
use crate::grid::Region;
use crate::parallel::Comm;
use hdf5::types::FixedAscii;
use hdf5::{Dataset, File, H5Type, Hyperslab, SliceOrIndex};
use ndarray::{ArrayViewD, IxDyn};
use std::error::Error;
use std::ops::Range;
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

/// The rows of a table that one rank has, and the number on all ranks.
pub struct Stretch {
    pub own: Range<usize>,
    pub total: usize,
}

impl Stretch {
    pub fn new(comm: &Comm, rows: usize) -> Self {
        let counts = comm.gather(vec![rows]);
        let first = counts[..comm.rank()].iter().sum();
        Self { own: first..first + rows, total: counts.iter().sum() }
    }
}

fn row_selection(dataset: &Dataset, rows: &Range<usize>) -> Hyperslab {
    let across = dataset.shape().into_iter().skip(1).map(|width| 0..width);
    [rows.clone()].into_iter().chain(across).map(SliceOrIndex::from).collect::<Vec<_>>().into()
}

/// Some rows of what [`SharedFile::rows`] wrote.
pub fn read_rows<T: H5Type>(dataset: &Dataset, rows: &Range<usize>) -> hdf5::Result<Vec<T>> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let values = dataset.read_slice::<T, _, IxDyn>(row_selection(dataset, rows))?;
    Ok(values.into_raw_vec_and_offset().0)
}

/// Opens the checkpoint `name` on every rank, and agrees on whether `read` succeeded.
pub fn resuming<T>(
    folder: &Folder,
    name: &str,
    (format, version): (&str, u32),
    read: impl FnOnce(&File) -> Result<T, Box<dyn Error>>,
) -> Result<T, FileError> {
    let path = folder.file(name);
    let attempt = || -> Result<T, Box<dyn Error>> {
        std::fs::metadata(&path)?;
        let file = File::open(&path)?;
        if file.attr("format")?.read_scalar::<Label>()?.as_str() != format {
            return Err(format!("it is not a {format}").into());
        }
        match file.attr("format_version")?.read_scalar::<u32>()? {
            found if found == version => read(&file),
            other => {
                Err(format!("it has format version {other}, which needs a later Tenku").into())
            }
        }
    };
    let cure = "give the --out of the run to continue, or start a new run without --resume";
    let refusal =
        |cause| FileError::new(&path, format!("cannot be resumed from: {cause}\n  cure: {cure}"));
    folder.comm.agree(attempt().map_err(refusal))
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
        self.list(name, text.as_bytes());
    }

    /// Values that every rank holds.
    pub fn list<T: H5Type>(&mut self, name: &str, values: &[T]) {
        if let Some(dataset) =
            self.dataset::<T>(name, vec![values.len()]).filter(|_| self.comm.is_root())
        {
            self.keep(dataset.write_raw(values));
        }
    }

    /// Rows of `width` values, of which each rank has a stretch. A width of 1 makes a list.
    pub fn rows<T: H5Type>(&mut self, name: &str, stretch: &Stretch, width: usize, mine: &[T]) {
        let shape =
            |rows| [rows].into_iter().chain((width > 1).then_some(width)).collect::<Vec<_>>();
        let dataset = self.dataset::<T>(name, shape(stretch.total));
        if let Some(dataset) = dataset.filter(|_| !stretch.own.is_empty()) {
            let written = ArrayViewD::from_shape(IxDyn(&shape(stretch.own.len())), mine)
                .map_err(hdf5::Error::from)
                .and_then(|view| dataset.write_slice(view, row_selection(&dataset, &stretch.own)));
            self.keep(written);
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
