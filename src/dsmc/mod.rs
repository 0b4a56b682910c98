//! Direct simulation Monte Carlo.
