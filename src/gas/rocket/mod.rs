//! Propellants and the species of their products.
