//! Writing one file from all ranks, and its checksum, without locks.
//!
//! The ranks first pass their scattered values on, so that each holds one long run of whole pages.
//! No two ranks then write to the same page, which is what network file systems need locks for.

use crate::parallel::{Comm, deliver};
use crc32fast::Hasher;
use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

/// A multiple of the page size of any machine.
const PAGE: u64 = 1 << 16;
/// How many values are turned into bytes at a time, and how many bytes are read at a time.
const CHUNK: usize = 1 << 16;

/// A number that is stored as it lies in memory.
pub trait Word: hdf5::H5Type + Copy {
    fn append_to(self, bytes: &mut Vec<u8>);
}

macro_rules! words {
    ($($kind:ty),*) => {$(
        impl Word for $kind {
            fn append_to(self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_ne_bytes());
            }
        }
    )*};
}
words!(u8, u32, u64, i64, f64);

/// One array on its way into the file.
pub struct Extent<'c> {
    comm: &'c Comm,
    /// Where each segment begins in the file, and the last one ends. There is one for each rank, and
    /// one more for rank 0, which thus has both of the pages that the array shares with other data.
    cuts: Vec<u64>,
    /// This rank's segments, by their numbers.
    own: BTreeMap<usize, Vec<u8>>,
    /// For each other rank, runs of bytes, each behind its place and its length.
    outbox: BTreeMap<usize, Vec<u8>>,
    scratch: Vec<u8>,
}

impl<'c> Extent<'c> {
    /// The array that lies at these `bytes` of the file.
    pub fn new(comm: &'c Comm, Range { start, end }: Range<u64>) -> Self {
        let (ranks, first) = (comm.size() as u64, start.div_ceil(PAGE));
        let pages = (end / PAGE).saturating_sub(first);
        let inner = (1..=ranks).map(|rank| ((first + pages * rank / ranks) * PAGE).min(end));
        let cuts: Vec<u64> = [start].into_iter().chain(inner).chain([end]).collect();
        let room = |segment: usize| vec![0; (cuts[segment + 1] - cuts[segment]) as usize];
        let own = (comm.rank()..=comm.size()).step_by(comm.size()).map(|n| (n, room(n))).collect();
        Self { comm, cuts, own, outbox: BTreeMap::new(), scratch: Vec::new() }
    }

    /// Takes the values that follow one another from the array's value number `first` on.
    pub fn put<T: Word>(&mut self, first: usize, values: &[T]) {
        let mut place = self.cuts[0] + (first * size_of::<T>()) as u64;
        let mut bytes = std::mem::take(&mut self.scratch);
        for chunk in values.chunks(CHUNK) {
            bytes.clear();
            chunk.iter().for_each(|value| value.append_to(&mut bytes));
            self.route(place, &bytes);
            place += bytes.len() as u64;
        }
        self.scratch = bytes;
    }

    fn route(&mut self, mut place: u64, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let segment = self.cuts.partition_point(|&cut| cut <= place) - 1;
            let length = (self.cuts[segment + 1] - place).min(bytes.len() as u64);
            let run;
            (run, bytes) = bytes.split_at(length as usize);
            if let Some(own) = self.own.get_mut(&segment) {
                own[(place - self.cuts[segment]) as usize..][..run.len()].copy_from_slice(run);
            } else {
                let message = self.outbox.entry(segment % self.comm.size()).or_default();
                [place, length].into_iter().for_each(|word| word.append_to(message));
                message.extend_from_slice(run);
            }
            place += length;
        }
    }

    /// Every rank calls this. It returns the bytes that this rank is to write, with their places.
    pub fn collect(mut self) -> impl Iterator<Item = (u64, Vec<u8>)> {
        for message in deliver(self.comm, std::mem::take(&mut self.outbox)).into_values() {
            let mut rest = &message[..];
            while let [place, length, ..] = rest.as_chunks().0 {
                let run;
                (run, rest) = rest[16..].split_at(u64::from_ne_bytes(*length) as usize);
                self.route(u64::from_ne_bytes(*place), run);
            }
        }
        let Self { cuts, own, .. } = self;
        let filled = own.into_iter().filter(|(_, bytes)| !bytes.is_empty());
        filled.map(move |(segment, bytes)| (cuts[segment], bytes))
    }
}

/// The CRC-32 of some `bytes` of a file, of which each rank reads a share.
pub fn checksum(comm: &Comm, path: &Path, bytes: Range<u64>) -> Result<u32, String> {
    let share = (bytes.end - bytes.start).div_ceil(comm.size() as u64).next_multiple_of(PAGE);
    let cut = |rank: usize| (bytes.start + share * rank as u64).min(bytes.end);
    let own = cut(comm.rank())..cut(comm.rank() + 1);
    let read = || -> io::Result<u32> {
        let (file, mut hasher, mut buffer) = (File::open(path)?, Hasher::new(), vec![0; CHUNK]);
        for place in own.clone().step_by(CHUNK) {
            let chunk = &mut buffer[..(own.end - place).min(CHUNK as u64) as usize];
            file.read_exact_at(chunk, place)?;
            hasher.update(chunk);
        }
        Ok(hasher.finalize())
    };
    let mine = comm.agree(read().map_err(|cause| cause.to_string()))?;
    let mut whole = Hasher::new();
    for (rank, part) in comm.gather(vec![mine]).into_iter().enumerate() {
        whole.combine(&Hasher::new_with_initial_len(part, cut(rank + 1) - cut(rank)));
    }
    Ok(whole.finalize())
}
