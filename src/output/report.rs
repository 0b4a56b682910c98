//! A run's report: one self-contained HTML page, made from the files in its folder.

mod nozzle;

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::Path;

use serde_json::Value;

use super::plot::{Curve, MOST_CURVES, Plot, Scale};

const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: #fff;
  max-width: 1080px; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #d8dce1; }
.facts, dt { color: #57606a; }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(230px, 1fr)); gap: 1rem; }
dd { margin: 0; font-size: 1.3rem; }
.warning, .error { padding: .5rem 1rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.warning { border-left: 4px solid #bf8700; background: #fff8e1; }
.error { border-left: 4px solid #cf222e; background: #ffebe9; }
.plots { display: flex; flex-wrap: wrap; gap: 1rem; }
td { text-align: right; padding-left: 2rem; }
th { text-align: left; font-weight: normal; }
svg { max-width: 100%; height: auto; }
";

/// Columns that say where or when a row is, and are not plotted as quantities.
const COORDINATES: [&str; 11] =
    ["step", "time", "block", "i", "j", "k", "s", "x", "y", "z", "area"];

/// The report of the run in `folder`. Only `summary.json` must be there.
pub fn render(folder: &Path) -> io::Result<String> {
    let summary = read_summary(&folder.join("summary.json"))?;
    let case = escape(summary["case"].as_str().unwrap_or("Tenku run"));
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{case}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{case}</h1>\n"
    );
    page += &paragraph("facts", &facts(&summary));
    if let Some(error) = summary["error"].as_str() {
        page += &paragraph("error", error);
    }
    let is_nozzle = summary["results"].get("isp_ode").is_some();
    if is_nozzle {
        page += &nozzle::losses(folder)?;
    }
    page += &section("Results", &results(&summary));
    page += &section("Warnings", &warnings(&summary));
    page += &section("Repairs", &repairs(&summary));
    if is_nozzle {
        page += &nozzle::pictures(folder, &summary)?;
    }

    let history = Table::read(&folder.join("history.csv"))?;
    let along = if history.column("step").is_some() { "step" } else { "time" };
    page += &section("History", &plots(&history, along, &[history.all_rows()], &summary)?);
    let surface = Table::read(&folder.join("surface.csv"))?;
    page += &section("Surface", &plots(&surface, "s", &meridians(&surface), &summary)?);
    for name in line_names(folder)? {
        let line = Table::read(&folder.join(format!("line_{name}.csv")))?;
        page +=
            &section(&format!("Line: {name}"), &plots(&line, "s", &[line.all_rows()], &summary)?);
    }
    Ok(page + "</body>\n</html>\n")
}

fn read_summary(path: &Path) -> io::Result<Value> {
    let read = || -> io::Result<Value> { Ok(serde_json::from_slice(&fs::read(path)?)?) };
    read().map_err(|error| naming(path, &error))
}

fn naming(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// The NAME of each `line_NAME.csv`, sorted.
fn line_names(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name();
        let name = file.to_str().and_then(|file| file.strip_prefix("line_")?.strip_suffix(".csv"));
        names.extend(name.map(str::to_owned));
    }
    names.sort();
    Ok(names)
}

/// How the run ended, how large it was and what it cost, on one line.
fn facts(summary: &Value) -> String {
    let count = |key: &str| {
        let n = summary[key].as_u64()?;
        Some(format!("{n} {}", if n == 1 { key.trim_end_matches('s') } else { key }))
    };
    let seconds = |key: &str| Some(format!("{:.1} s {key}", summary["seconds"][key].as_f64()?));
    let facts = [
        summary["status"].as_str().map(words),
        count("steps"),
        count("cells"),
        count("ranks"),
        summary["simd"].as_str().map(str::to_owned),
        seconds("total"),
        seconds("stepping"),
        seconds("communication"),
        summary["version"].as_str().map(|version| format!("Tenku {version}")),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn results(summary: &Value) -> String {
    let item = |(key, value): (&String, &Value)| {
        let text = match value.as_f64() {
            Some(value) => format!("{} {}", number(value), unit(key, summary)),
            None => "not available".to_owned(),
        };
        format!("<div><dt>{}</dt><dd>{}</dd></div>\n", escape(&words(key)), escape(text.trim_end()))
    };
    let items: String = summary["results"].as_object().into_iter().flatten().map(item).collect();
    wrap("<dl>\n", &items, "</dl>\n")
}

fn warnings(summary: &Value) -> String {
    let warnings = summary["warnings"].as_array().into_iter().flatten();
    warnings.filter_map(Value::as_str).map(|text| paragraph("warning", text)).collect()
}

fn repairs(summary: &Value) -> String {
    let repairs = summary["repairs"].as_object().into_iter().flatten();
    let made = repairs.filter(|(_, count)| count.as_u64() != Some(0));
    made.map(|(what, count)| paragraph("warning", &format!("{what}: {count}"))).collect()
}

/// The numbers of a CSV file. What is absent or not a number reads as NaN.
#[derive(Default)]
struct Table {
    names: Vec<String>,
    rows: Vec<Vec<f64>>,
    /// The leading cells of each row as they were written, which may be labels.
    texts: Vec<Vec<String>>,
}

/// The rows of a table that make one curve.
struct Group<'a> {
    label: String,
    rows: Vec<&'a [f64]>,
}

impl Table {
    /// Reads `path`. A missing file is an empty table.
    fn read(path: &Path) -> io::Result<Self> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            other => other.map_err(|error| naming(path, &error))?,
        };
        let text = String::from_utf8_lossy(&bytes);
        let mut reader = csv::ReaderBuilder::new()
            .flexible(true)
            .comment(Some(b'#'))
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let names: Vec<_> = reader.headers()?.iter().map(str::to_owned).collect();
        let labels = names.iter().take_while(|name| name.contains('.') || *name == "stage").count();
        let (mut rows, mut texts) = (Vec::new(), Vec::new());
        for record in reader.records() {
            let record = record?;
            let value = |n| record.get(n).and_then(|text| text.parse().ok()).unwrap_or(f64::NAN);
            rows.push((0..names.len()).map(value).collect());
            texts.push(record.iter().take(labels).map(str::to_owned).collect());
        }
        Ok(Self { names, rows, texts })
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|candidate| candidate == name)
    }

    fn all_rows(&self) -> Group<'_> {
        Group { label: String::new(), rows: self.rows.iter().map(Vec::as_slice).collect() }
    }
}

/// The wall's rows for each block and `k`, or an even choice of those if there are too many.
fn meridians(surface: &Table) -> Vec<Group<'_>> {
    let columns = [surface.column("block"), surface.column("k")];
    let mut groups = BTreeMap::<[i64; 2], Vec<&[f64]>>::new();
    for row in &surface.rows {
        let key = columns.map(|column| column.map_or(0, |n| row[n] as i64));
        groups.entry(key).or_default().push(row);
    }
    let one_block =
        groups.keys().next().map(|key| key[0]) == groups.keys().last().map(|key| key[0]);
    let last = groups.len().saturating_sub(1);
    let chosen = |n| (0..MOST_CURVES).any(|pick| pick * last / (MOST_CURVES - 1) == n);
    let group = |([block, k], rows): ([i64; 2], _)| {
        let label = if one_block { format!("k = {k}") } else { format!("block {block}, k = {k}") };
        Group { label, rows }
    };
    groups
        .into_iter()
        .enumerate()
        .filter(|(n, _)| chosen(*n))
        .map(|(_, rows)| group(rows))
        .collect()
}

/// A plot against the column `along` of each quantity in `table` that is not zero throughout.
fn plots(table: &Table, along: &str, groups: &[Group], summary: &Value) -> io::Result<String> {
    let Some(x) = table.column(along) else { return Ok(String::new()) };
    let mut svgs = String::new();
    for (y, name) in table.names.iter().enumerate() {
        let informative = table.rows.iter().any(|row| row[y].is_finite() && row[y] != 0.0);
        if !informative || y == x || COORDINATES.contains(&name.as_str()) {
            continue;
        }
        let curve = |group: &Group| {
            let mut points: Vec<_> = group.rows.iter().map(|row| (row[x], row[y])).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Curve { label: group.label.clone(), points }
        };
        // Along a nozzle these fall by decades.
        let falls = along == "x" && ["pressure", "density"].contains(&name.as_str());
        let plot = Plot {
            x_label: axis_label(along, summary),
            y_label: axis_label(name, summary),
            scale: if name == "residual" || falls { Scale::Log } else { Scale::Linear },
            curves: groups.iter().map(curve).collect(),
        };
        svgs.extend(plot.svg()?);
    }
    Ok(wrap("<div class=\"plots\">\n", &svgs, "</div>\n"))
}

fn axis_label(key: &str, summary: &Value) -> String {
    match unit(key, summary) {
        "" => words(key),
        unit => format!("{} ({unit})", words(key)),
    }
}

/// The unit of a result or a column; empty if it has none, or none is known.
fn unit<'a>(key: &str, summary: &'a Value) -> &'a str {
    summary["units"][key].as_str().unwrap_or(match key {
        "s" | "x" | "shock_distance" => "m",
        _ if key.ends_with("radius") || key.ends_with("thickness") => "m",
        "pressure" | "shear_stress" | "nozzle.chamber_pressure" => "Pa",
        "temperature" | "wall_temperature" | "recovery_temperature" => "K",
        "speed" | "axial_velocity" | "radial_velocity" => "m/s",
        "density" => "kg/m3",
        "electron_density" => "1/m3",
        "velocity_x" | "velocity_y" | "velocity_z" => "m/s",
        "heat_flux" => "W/m2",
        // Planar loads are per unit span.
        "heat_load" if summary["units"]["drag"] == "N/m" => "W/m",
        "heat_load" => "W",
        _ => "",
    })
}

/// A key as a reader would write it. Names with capitals, such as `Y_H2O`, stay as they are.
fn words(key: &str) -> String {
    match key {
        "s" => "Distance s".to_owned(),
        "cfl" => "CFL number".to_owned(),
        _ if key == "x" || key.contains('.') || key.contains(char::is_uppercase) => key.to_owned(),
        _ => {
            let mut letters = key.chars().map(|letter| if letter == '_' { ' ' } else { letter });
            letters
                .next()
                .map(|first| first.to_ascii_uppercase())
                .into_iter()
                .chain(letters)
                .collect()
        }
    }
}

/// `value` to five significant figures.
fn number(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-3..1e5).contains(&value.abs()) {
        let decimals = (4.0 - value.abs().log10().floor()) as usize;
        format!("{value:.decimals$}")
    } else {
        format!("{value:.4e}")
    }
}

fn section(title: &str, body: &str) -> String {
    wrap(&format!("<h2>{}</h2>\n", escape(title)), body, "")
}

fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>\n", escape(text))
}

/// `body` between `before` and `after`, or nothing if it is empty.
fn wrap(before: &str, body: &str, after: &str) -> String {
    if body.is_empty() { String::new() } else { [before, body, after].concat() }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(files: &[(&str, &str)]) -> io::Result<String> {
        let folder = tempfile::tempdir()?;
        for (name, text) in files {
            fs::write(folder.path().join(name), text)?;
        }
        render(folder.path())
    }

    #[test]
    fn shows_results_with_units_and_escapes_text() {
        let summary = r#"{"case": "<b>", "status": "failed", "error": "p < 0 in <b>",
            "results": {"stagnation_pressure": 9434.04, "drag": null},
            "units": {"stagnation_pressure": "Pa"}, "warnings": ["<b>"], "repairs": {"<b>": 3}}"#;
        let page = report(&[("summary.json", summary), ("line_a&b.csv", "s,<b>\n0,1\n1,2\n")]);
        let page = page.unwrap();
        for text in ["9434.0 Pa", "not available", "p &lt; 0", "&lt;b&gt;: 3", "a&amp;b", "<svg"] {
            assert!(page.contains(text), "{text}");
        }
        assert!(!page.contains("<b>"));
    }

    #[test]
    fn plots_only_columns_that_hold_something() {
        let history = "step,time,cfl,residual,drag,heat_load\n1,1,2,1,0,NaN\n2,2,NaN,1e-6,0,\n3,3";
        let files = [("summary.json", "{}"), ("history.csv", history), ("surface.csv", "")];
        let page = report(&files).unwrap();
        assert_eq!(page.matches("<svg").count(), 2);
        assert!(page.contains("1e-6") && !page.contains("NaN") && !page.contains("Surface"));
    }

    #[test]
    fn draws_a_choice_of_meridians_with_the_first_and_last() {
        let rows: String = (0..40).map(|k| format!("0,{k},0,1\n0,{k},1,{k}\n")).collect();
        let surface = format!("block,k,s,pressure\n{rows}");
        let page = report(&[("summary.json", "{}"), ("surface.csv", &surface)]).unwrap();
        assert_eq!(page.matches("k = ").count(), MOST_CURVES);
        assert!(page.contains("k = 0") && page.contains("k = 39"));
    }

    #[test]
    fn a_missing_summary_is_named() {
        assert!(report(&[]).unwrap_err().to_string().contains("summary.json"));
    }
}
