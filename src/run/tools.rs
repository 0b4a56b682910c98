//! Work on a case that is not a run.
