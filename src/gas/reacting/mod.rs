//! Thermally perfect mixtures and their kinetics.
