//! Case files: from the bytes on disk to a typed [`schema::Case`] in SI, and back.
//!
//! [`Source`] decodes the file, [`Document`] parses it and applies `--set`, and
//! [`Document::case`] reads the typed case. Every failure is a [`CaseError`] that shows the place,
//! the key and a cure.

pub mod formula;
pub mod mechanism;
pub mod plot3d;
pub mod schema;
pub mod stl;
pub mod table;
pub mod units;

mod deserialize;
mod document;
mod error;
mod fault;
mod json_schema;
mod number;
mod parse;
mod serialize;
mod source;
mod tree;
mod write;

#[cfg(test)]
mod tests;

pub use document::Document;
pub use error::CaseError;
pub use fault::{Complaint, closest};
pub use json_schema::json_schema;
pub use source::{Limit, Source};
pub use write::{differences, to_yaml};
