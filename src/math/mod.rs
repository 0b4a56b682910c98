//! SIMD lanes, small vectors, dense solves and exact sums.

mod block;
pub mod lanes;

pub mod sum;
pub mod vector;

pub use block::Block;
pub use lanes::{LANES, Lane, Lanes, Pack};
pub(crate) use lanes::{each, vectorised};
pub use sum::ExactSum;
pub use vector::{Mat3, Vec3};
