//! Reads reaction mechanisms.
