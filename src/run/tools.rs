//! Work on a case that is not a run.

pub use crate::case::json_schema;
