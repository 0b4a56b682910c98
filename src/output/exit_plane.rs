//! The exit plane of a nozzle.
