//! One HDF5 file that all ranks write, each its own boxes.
//!
//! Rank 0 alone lays the file out with the HDF5 library. The ranks fill in its arrays together.

use super::FileError;
use super::collective::{Extent, Word};
use super::folder::Draft;
use crate::grid::Region;
use crate::parallel::Comm;
use hdf5::dataset::{AllocTime, FillTime};
use hdf5::types::FixedAscii;
use hdf5::{Dataset, File, FileBuilder, H5Type, Hyperslab, SliceOrIndex};
use ndarray::IxDyn;
use std::fmt::Display;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

/// The type of the `format` and `tenku` attributes.
pub type Label = FixedAscii<32>;

/// The name of a format, and its latest version.
#[derive(Clone, Copy)]
pub struct Format(pub &'static str, pub u32);

/// The shape of an array over `region`: k, j, i and, if there are several, the components.
pub fn shape(region: Region, components: usize) -> Vec<usize> {
    [region.len(2), region.len(1), region.len(0)]
        .into_iter()
        .chain((components > 1).then_some(components))
        .collect()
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

/// Call this before MPI starts. HDF5 would otherwise shut down with MPI, and crash then on a file
/// that a full disk had kept it from closing.
pub fn start_hdf5() {
    hdf5::library_version();
}

fn without_locks() -> FileBuilder {
    let mut options = File::with_options();
    options.with_fapl(|access| access.file_locking(false));
    options
}

/// Opens a file to read it. That takes no lock, and heeds none.
pub fn open(path: &Path) -> hdf5::Result<File> {
    without_locks().open(path)
}

pub fn read_label(file: &File, name: &str) -> hdf5::Result<String> {
    Ok(file.attr(name)?.read_scalar::<Label>()?.as_str().into())
}

/// What [`SharedFile::text`] wrote.
pub fn read_text(file: &File, name: &str) -> hdf5::Result<String> {
    String::from_utf8(file.dataset(name)?.read_raw()?).map_err(|cause| cause.to_string().into())
}

/// The values in these ranges of the first axes.
fn read_ranges<T: H5Type>(dataset: &Dataset, ranges: &[Range<usize>]) -> hdf5::Result<Vec<T>> {
    let across = dataset.shape().into_iter().skip(ranges.len()).map(|width| 0..width);
    let all: Vec<_> = ranges.iter().cloned().chain(across).map(SliceOrIndex::from).collect();
    Ok(dataset.read_slice::<T, _, IxDyn>(Hyperslab::from(all))?.into_raw_vec_and_offset().0)
}

/// Some rows of what [`SharedFile::rows`] wrote.
pub fn read_rows<T: H5Type>(dataset: &Dataset, rows: &Range<usize>) -> hdf5::Result<Vec<T>> {
    if rows.is_empty() { Ok(Vec::new()) } else { read_ranges(dataset, std::slice::from_ref(rows)) }
}

/// A box of what [`SharedFile::array`] wrote.
pub fn read_box(dataset: &Dataset, Region { start, end }: Region) -> hdf5::Result<Vec<f64>> {
    read_ranges(dataset, &[2, 1, 0].map(|axis| start[axis] as usize..end[axis] as usize))
}

/// The cause of a failure. HDF5 buries the system's own words in a long message.
fn cause_of(error: impl Display) -> String {
    let text = error.to_string();
    let inner = text.split_once("error message = '").and_then(|(_, rest)| rest.split_once('\''));
    inner.map_or(&text[..], |(cause, _)| cause).into()
}

/// Every rank must make the same calls in the same order, so an error does not end them: it is kept
/// until `finish`.
pub struct SharedFile<'c> {
    comm: &'c Comm,
    draft: Draft<'c>,
    /// On rank 0.
    layout: Option<File>,
    /// It is opened when this rank first has something to write.
    bytes: Option<std::fs::File>,
    error: Option<String>,
}

impl<'c> SharedFile<'c> {
    /// Starts a file that says which `format` it has.
    pub fn create(comm: &'c Comm, path: &Path, format: Format) -> Result<Self, FileError> {
        Self::with_header(comm, path, format, 0)
    }

    /// The same, with `header` bytes at its start that HDF5 leaves alone.
    pub(super) fn with_header(
        comm: &'c Comm,
        path: &Path,
        Format(name, version): Format,
        header: u64,
    ) -> Result<Self, FileError> {
        let draft = Draft::shared(comm, path);
        let create = || without_locks().with_fcpl(|it| it.userblock(header)).create(&draft.path);
        let layout = comm.is_root().then(create).transpose();
        let layout =
            comm.agree(layout.map_err(|cause| FileError::writing(path, cause_of(cause))))?;
        let mut shared = Self { comm, draft, layout, bytes: None, error: None };
        shared.attribute("format_version", version);
        shared.label("format", name);
        shared.label("tenku", env!("CARGO_PKG_VERSION"));
        Ok(shared)
    }

    fn keep<T>(&mut self, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|error| self.error.get_or_insert_with(|| cause_of(error))).ok()
    }

    /// Runs `task` on rank 0, unless something has failed there.
    fn lay_out<T>(&mut self, task: impl FnOnce(&File) -> hdf5::Result<T>) -> Option<T> {
        let outcome = task(self.layout.as_ref().filter(|_| self.error.is_none())?);
        self.keep(outcome)
    }

    pub fn attribute<T: H5Type>(&mut self, name: &str, value: T) {
        self.lay_out(|file| file.new_attr::<T>().create(name)?.write_scalar(&value));
    }

    pub fn label(&mut self, name: &str, text: &'static str) {
        self.attribute(name, Label::from_ascii(text).unwrap_or_default());
    }

    /// UTF-8 text, as an array of bytes.
    pub fn text(&mut self, name: &str, text: &str) {
        self.list(name, text.as_bytes());
    }

    /// Values that every rank holds.
    pub fn list<T: Word>(&mut self, name: &str, values: &[T]) {
        let total = values.len();
        let own = 0..if self.comm.is_root() { total } else { 0 };
        self.rows(name, &Stretch { own: own.clone(), total }, 1, &values[own]);
    }

    /// Rows of `width` values, of which each rank has a stretch. A width of 1 makes a list.
    pub fn rows<T: Word>(&mut self, name: &str, stretch: &Stretch, width: usize, mine: &[T]) {
        assert_eq!(mine.len(), stretch.own.len() * width, "the size of {name}");
        let shape = [stretch.total].into_iter().chain((width > 1).then_some(width)).collect();
        self.dataset::<T>(name, shape, |extent| extent.put(stretch.own.start * width, mine));
    }

    /// An array over `whole`, of which this rank has the values in `boxes`.
    pub fn array(
        &mut self,
        name: &str,
        whole: Region,
        components: usize,
        boxes: impl Iterator<Item = (Region, Vec<f64>)>,
    ) {
        self.dataset::<f64>(name, shape(whole, components), |extent| {
            for (region, values) in boxes {
                assert_eq!(values.len(), region.count() * components, "the size of {name}");
                let rows = region.rows().zip(values.chunks(region.len(0) * components));
                for ([i, j, k], row) in rows {
                    let first = (k * whole.end[1] + j) * whole.end[0] + i;
                    extent.put(first as usize * components, row);
                }
            }
        });
    }

    fn dataset<T: Word>(&mut self, name: &str, shape: Vec<usize>, fill: impl FnOnce(&mut Extent)) {
        let length = (shape.iter().product::<usize>() * size_of::<T>()) as u64;
        let place = self.lay_out(|file| {
            let unfilled = file.new_dataset::<T>().fill_time(FillTime::Never);
            let placed = unfilled.alloc_time(Some(AllocTime::Early)).shape(shape).create(name)?;
            match placed.offset() {
                None if length > 0 => Err(format!("HDF5 gave `{name}` no place").into()),
                offset => Ok(offset.unwrap_or(0)),
            }
        });
        let mut start = [place.unwrap_or(0) as i64];
        self.comm.sum(&mut start);
        let start = start[0] as u64;
        if start > 0 {
            let mut extent = Extent::new(self.comm, start..start + length);
            fill(&mut extent);
            for (place, bytes) in extent.collect() {
                let written = self.write_at(place, &bytes);
                self.keep(written);
            }
        }
    }

    fn write_at(&mut self, place: u64, bytes: &[u8]) -> std::io::Result<()> {
        let file = match &mut self.bytes {
            Some(file) => file,
            none => none.insert(std::fs::File::options().write(true).open(&self.draft.path)?),
        };
        file.write_all_at(bytes, place)
    }

    /// Closes the file and renames it into place. After an error the earlier file is left as it
    /// was.
    pub fn finish(self) -> Result<(), FileError> {
        self.close()?.publish(|_| Ok(()))
    }

    /// Returns once the whole file is on the disk, under the name of its draft.
    pub(super) fn close(mut self) -> Result<Draft<'c>, FileError> {
        if let Some(layout) = self.layout.take() {
            self.keep(layout.flush());
            self.keep(layout.close());
        }
        // A network file system may report a full disk no sooner than this.
        if let Some(bytes) = self.bytes.take() {
            self.keep(bytes.sync_all());
        }
        self.comm.agree(self.error.map_or(Ok(()), |cause| Err(self.draft.failure(cause))))?;
        Ok(self.draft)
    }
}
