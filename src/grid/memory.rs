//! The memory of a field. A large one asks for huge pages, since its kernels follow many streams.

use crate::math::Lanes;
use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut};

const HUGE_PAGE: usize = 2 << 20;

/// One variable of one pack.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Slot(pub Lanes);

pub enum Memory {
    Small(Vec<Slot>),
    Mapped(MmapMut),
}

impl Memory {
    pub fn zeros(slots: usize) -> Self {
        let bytes = slots.saturating_mul(size_of::<Slot>());
        match (bytes >= HUGE_PAGE).then(|| MmapMut::map_anon(bytes)) {
            Some(Ok(pages)) => {
                // A system without huge pages declines, and gives small ones.
                #[cfg(target_os = "linux")]
                let _ = pages.advise(memmap2::Advice::HugePage);
                Self::Mapped(pages)
            }
            _ => Self::Small(vec![Slot::zeroed(); slots]),
        }
    }
}

impl Clone for Memory {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Memory {
    type Target = [Slot];

    #[inline(always)]
    fn deref(&self) -> &[Slot] {
        match self {
            Self::Small(slots) => slots,
            Self::Mapped(pages) => bytemuck::cast_slice(pages),
        }
    }
}

impl DerefMut for Memory {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Slot] {
        match self {
            Self::Small(slots) => slots,
            Self::Mapped(pages) => bytemuck::cast_slice_mut(pages),
        }
    }
}
