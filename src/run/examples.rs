//! The built-in cases: the files of `inputs/`.

macro_rules! embedded {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../inputs/", $name, ".yaml")))),*]
    };
}

/// Names and texts. The first line of each text is a comment that describes it.
pub const EXAMPLES: &[(&str, &str)] =
    &embedded!("orex", "sawada-sphere", "mach8-cylinder", "flat-plate", "wedge", "sod", "vortex");

pub fn find(name: &str) -> Option<&'static str> {
    EXAMPLES.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

pub fn names() -> String {
    EXAMPLES.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
}
