//! The sections of a nozzle's report.

use super::{Group, Table, axis_label, escape, plots, section, wrap};
use crate::output::exit_plane;
use crate::output::plot::{Curve, MOST_CURVES, Plot, Scale};
use crate::output::tables::mesh::Mesh;
use serde_json::Value;
use std::io;
use std::path::Path;

/// Mass fractions are drawn down to this.
const TRACE: f64 = 1e-7;
/// The specific impulse after each stage, in order.
const STAGES: [&str; 5] = ["isp_ode", "isp_odk", "isp_tdk", "isp_boundary_layer", "isp_delivered"];
const SWEPT: [&str; 4] = ["isp_ambient", "chamber_temperature", "cstar_ode", "thrust"];

/// The loss table.
pub fn losses(folder: &Path) -> io::Result<String> {
    let table = Table::read(&folder.join("losses.csv"))?;
    let row = |(texts, numbers): (&Vec<String>, &Vec<f64>)| match (&texts[..], &numbers[..]) {
        ([stage, ..], [_, impulse, loss]) => {
            format!("<tr><th>{}</th><td>{impulse:.2}</td><td>{loss:.2}</td></tr>\n", escape(stage))
        }
        _ => String::new(),
    };
    let rows: String = table.texts.iter().zip(&table.rows).map(row).collect();
    let head = "<table>\n<tr><th>Stage</th><td>Vacuum Isp (s)</td><td>Loss (s)</td></tr>\n";
    Ok(section("Losses", &wrap(head, &rows, "</table>\n")))
}

/// The pictures.
pub fn pictures(folder: &Path, summary: &Value) -> io::Result<String> {
    let mut page = section("Sweep", &sweep(&Table::read(&folder.join("sweep.csv"))?, summary)?);
    page +=
        &section("Field", &std::fs::read_to_string(folder.join(Mesh::PICTURE)).unwrap_or_default());
    for (title, file, along) in [
        ("Wall", "surface.csv", "x"),
        ("Exit plane", exit_plane::NAME, "radius"),
        ("One-dimensional flow", "one_dimensional.csv", "x"),
    ] {
        let table = Table::read(&folder.join(file))?;
        let states = table
            .select(|name| !name.starts_with("Y_") && !["area_ratio", "turbulent"].contains(&name));
        let mut species: Vec<_> =
            table.names.iter().filter(|name| name.starts_with("Y_")).collect();
        let most = |name: &str| {
            table.curve(along, name).points.iter().map(|point| point.1).fold(0.0, f64::max)
        };
        species.sort_by(|a, b| most(b).total_cmp(&most(a)));
        let curves = species.into_iter().take(MOST_CURVES).map(|name| {
            let mut curve = table.curve(along, name);
            curve.points.retain(|point| point.1 > TRACE);
            curve
        });
        let (x_label, y_label) = (axis_label(along, summary), "Mass fraction".to_owned());
        let fractions = Plot { x_label, y_label, scale: Scale::Log, curves: curves.collect() };
        let body = plots(&states, along, &[states.all_rows()], summary)?
            + &fractions.svg()?.unwrap_or_default();
        page += &section(title, &body);
    }
    Ok(page)
}

/// Results against the first swept key, with a curve for each combination of the others.
fn sweep(table: &Table, summary: &Value) -> io::Result<String> {
    let Some(along) = table.names.first() else { return Ok(String::new()) };
    let keys = table.names.iter().take_while(|name| name.contains('.')).count();
    let stages: Vec<_> = STAGES.into_iter().filter(|name| table.column(name).is_some()).collect();
    let shown =
        table.select(|name| name == along || SWEPT.contains(&name) || Some(&name) == stages.last());
    let mut groups: Vec<Group> = Vec::new();
    for (texts, row) in table.texts.iter().zip(&shown.rows) {
        let label = texts.get(1..keys).unwrap_or_default().join(", ");
        match groups.last_mut() {
            Some(group) if group.label == label => group.rows.push(row),
            _ => groups.push(Group { label, rows: vec![row] }),
        }
    }
    let stride = groups.len().div_ceil(MOST_CURVES).max(1);
    let groups: Vec<_> = groups.into_iter().step_by(stride).collect();
    let chain = Plot {
        x_label: axis_label(along, summary),
        y_label: "Vacuum Isp (s)".to_owned(),
        scale: Scale::Linear,
        curves: stages.iter().map(|name| table.curve(along, name)).collect(),
    };
    let note = match keys {
        0 | 1 if stages.len() > 1 => chain.svg()?.unwrap_or_default(),
        0 | 1 => String::new(),
        _ => {
            format!("<p class=\"facts\">Curves: {}</p>\n", escape(&table.names[1..keys].join(", ")))
        }
    };
    Ok(note + &plots(&shown, along, &groups, summary)?)
}

impl Table {
    /// The numbers of the columns whose names pass `keep`.
    fn select(&self, keep: impl Fn(&str) -> bool) -> Self {
        let kept: Vec<usize> = (0..self.names.len()).filter(|&n| keep(&self.names[n])).collect();
        Self {
            names: kept.iter().map(|&n| self.names[n].clone()).collect(),
            rows: self.rows.iter().map(|row| kept.iter().map(|&n| row[n]).collect()).collect(),
            texts: Vec::new(),
        }
    }

    fn curve(&self, along: &str, name: &str) -> Curve {
        let columns = self.column(along).zip(self.column(name));
        let points = self.rows.iter().filter_map(|row| columns.map(|(x, y)| (row[x], row[y])));
        Curve { label: name.to_owned(), points: points.collect() }
    }
}
