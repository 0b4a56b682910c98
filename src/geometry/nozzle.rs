//! Nozzle walls.
