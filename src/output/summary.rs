//! The contents of `summary.json`.

use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Converged,
    #[default]
    Finished,
    Interrupted,
    Failed,
}

/// Wall times of this invocation on rank 0; a resumed run starts them again.
#[derive(Default, Serialize)]
pub struct Seconds {
    pub total: f64,
    /// In steps and regrids.
    pub stepping: f64,
    /// The part of `stepping` that was spent waiting for other ranks.
    pub communication: f64,
}

#[derive(Default, Serialize)]
pub struct Summary {
    pub version: &'static str,
    pub case: String,
    pub status: Status,
    pub steps: u64,
    pub ranks: usize,
    pub simd: &'static str,
    pub cells: usize,
    pub particles: u64,
    pub particle_steps: u64,
    pub seconds: Seconds,
    pub results: BTreeMap<&'static str, f64>,
    pub units: BTreeMap<&'static str, &'static str>,
    /// The last step's.
    pub residual: f64,
    pub regrids: u32,
    pub warnings: Vec<String>,
    pub repairs: BTreeMap<&'static str, i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}
