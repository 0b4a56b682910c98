//! The built-in cases: the files of `inputs/`. Each solver lists its own.

use super::{dsmc, flow, nozzle, reactor};

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/inputs/", $name, ".yaml")))),*]
    };
}
pub(super) use embedded;

/// Names and texts. The first line of each text is a comment that describes it.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    [flow::EXAMPLES, reactor::EXAMPLES, dsmc::EXAMPLES, nozzle::EXAMPLES]
        .into_iter()
        .flatten()
        .copied()
}

pub fn find(name: &str) -> Option<&'static str> {
    all().find(|(known, _)| *known == name).map(|(_, text)| text)
}

pub fn names() -> String {
    all().map(|(name, _)| name).collect::<Vec<_>>().join(", ")
}
