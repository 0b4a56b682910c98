//! Reading the `fields.h5` of an earlier flow, a box at a time.

use super::fields::FORMAT;
use super::hdf::{self, read_box, read_label, read_text, shape};
use crate::flow::{Symmetry, Tile};
use crate::grid::{Field, Form, Region};
use hdf5::{File, Result};
use std::path::Path;

/// The values of a tile begin with these; those of the species follow.
const STATE: [(&str, usize); 3] = [("pressure", 1), ("temperature", 1), ("velocity", 3)];
pub const STATE_VALUES: usize = 5;

pub struct Earlier {
    file: File,
    /// The case that wrote it.
    pub case: String,
    /// With the whole of the flow over the part that the grid covers. The first release wrote
    /// neither.
    pub symmetry: Option<(Symmetry, f64)>,
    /// An axisymmetric grid counts as planar here.
    pub form: Form,
    pub blocks: Vec<Region>,
    /// The names of the arrays of mass fractions (`Y_`) or of mole fractions (`X_`).
    pub species: Vec<String>,
}

impl Earlier {
    pub fn open(path: &Path) -> Result<Self> {
        std::fs::metadata(path).map_err(|cause| cause.to_string())?;
        let file = hdf::open(path)?;
        let version = file.attr("format_version")?.read_scalar::<u32>()?;
        match read_label(&file, "format")? {
            format if format != FORMAT.0 => return Err(format!("it holds {format}").into()),
            _ if version > FORMAT.1 => {
                return Err(format!("its format version, {version}, needs a later Tenku").into());
            }
            _ => {}
        }
        let named = |name: String| Symmetry::ALL.into_iter().find(|it| it.name() == name);
        let symmetry = match read_label(&file, "symmetry").ok().and_then(named) {
            Some(symmetry) => Some((symmetry, file.attr("copies")?.read_scalar()?)),
            None => None,
        };
        let is_flat = file.dataset("grid/block_0/nodes")?.shape().first() == Some(&1);
        let block = |number| match file.dataset(&array(number, "pressure"))?.shape()[..] {
            [k, j, i] if i.min(j).min(k) > 0 => Ok(Region::of_size([i, j, k])),
            _ => Err(format!("block {number} has no cells").into()),
        };
        let count = file.group("solution")?.len() as usize;
        let blocks = (0..count.max(1)).map(block).collect::<Result<_>>()?;
        let mut species = file.group("solution/block_0")?.member_names()?;
        species.retain(|name| name.starts_with("Y_") || name.starts_with("X_"));
        let form = if is_flat { Form::Planar } else { Form::Spatial };
        Ok(Self { case: read_text(&file, "case")?, file, symmetry, form, blocks, species })
    }

    /// The nodes in a box of a block's nodes.
    pub fn nodes(&self, block: usize, nodes: Region) -> Result<Field> {
        let (mut field, name) = (Field::new(nodes, 3, 0, 3), format!("grid/block_{block}/nodes"));
        self.fill(&mut field, 0, (&name, 3), self.form.nodes(self.blocks[block]))?;
        Ok(field)
    }

    pub fn tile(&self, block: usize, cells: Region) -> Result<Tile> {
        let whole = self.blocks[block];
        let around = Region { start: cells.start.map(|n| n - 1), end: cells.end.map(|n| n + 1) };
        let around = around.intersection(&whole).unwrap_or(cells);
        let mut values = Field::new(around, STATE_VALUES + self.species.len(), 0, 3);
        let mut first = 0;
        for (name, width) in STATE.into_iter().chain(self.species.iter().map(|it| (&it[..], 1))) {
            self.fill(&mut values, first, (&array(block, name), width), whole)?;
            first += width;
        }
        if around.indices().any(|cell| values.get(0, cell).min(values.get(1, cell)) <= 0.0) {
            return Err(
                format!("a pressure or temperature of block {block} is not positive").into()
            );
        }
        let nodes = self.nodes(block, self.form.nodes(cells))?;
        Ok(Tile { form: self.form, cells, nodes, values })
    }

    /// Reads an array over `whole`, with `width` components, into a field's variables from `first`.
    fn fill(
        &self,
        field: &mut Field,
        first: usize,
        (name, width): (&str, usize),
        whole: Region,
    ) -> Result<()> {
        let dataset = self.file.dataset(name)?;
        if dataset.shape() != shape(whole, width) {
            return Err(format!("`{name}` has the wrong size").into());
        }
        let values = read_box(&dataset, field.cells())?;
        if !values.iter().all(|value| value.is_finite()) {
            return Err(format!("`{name}` is not finite everywhere").into());
        }
        for (cell, values) in field.cells().indices().zip(values.chunks(width)) {
            (first..).zip(values).for_each(|(variable, &value)| field.set(variable, cell, value));
        }
        Ok(())
    }
}

fn array(block: usize, name: &str) -> String {
    format!("solution/block_{block}/{name}")
}
