//! The names of boundaries match in any letter case, as keys do.

use super::{Case, Geometry};
use std::collections::BTreeMap;

/// The names that the built-in shapes give their faces.
const BUILT_IN: [&str; 11] = [
    "wall", "inflow", "outflow", "top", "injector", "xmin", "xmax", "ymin", "ymax", "zmin", "zmax",
];

impl Case {
    /// Spells each name in one way: as the shape has it, or else as `boundaries` does.
    pub(in crate::case) fn settle_names(&mut self) {
        let known = spellings(self.boundaries.keys().map(String::as_str));
        match &mut self.geometry {
            Some(Geometry::Blocks { blocks, .. }) => {
                for name in blocks.iter_mut().flat_map(|block| block.faces.values_mut()) {
                    *name = spelt(name, &known);
                }
            }
            Some(Geometry::Plot3d(grid)) => respell_keys(&mut grid.faces, &known),
            _ => respell_keys(&mut self.boundaries, &spellings(BUILT_IN.into_iter())),
        }
    }
}

/// Names, by their lower case.
type Spellings = BTreeMap<String, String>;

fn spellings<'a>(names: impl Iterator<Item = &'a str>) -> Spellings {
    names.map(|name| (name.to_ascii_lowercase(), name.to_owned())).collect()
}

fn spelt(name: &str, known: &Spellings) -> String {
    known.get(&name.to_ascii_lowercase()).map_or(name, String::as_str).to_owned()
}

/// No two keys fall together, since the parser refuses those that differ only in case.
fn respell_keys<T>(map: &mut BTreeMap<String, T>, known: &Spellings) {
    *map = std::mem::take(map).into_iter().map(|(name, it)| (spelt(&name, known), it)).collect();
}
