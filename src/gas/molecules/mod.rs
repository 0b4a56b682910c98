//! Molecular models of kinetic theory.
