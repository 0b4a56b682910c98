//! The rocket-nozzle performance chain.
