//! `exit_plane.csv`: the stream that leaves a nozzle, which `flow` and `dsmc` take as an inflow.

use std::f64::consts::PI;

pub const NAME: &str = "exit_plane.csv";
const FORMAT: &str = "# tenku exit plane, version";
const VERSION: &str = "1";
const COLUMNS: [&str; 6] =
    ["radius", "axial_velocity", "radial_velocity", "pressure", "temperature", "density"];
/// How far the integrals of a file's rows may lie from the totals that it states.
const TOLERANCE: f64 = 5e-3;

/// An axisymmetric profile, in SI.
#[derive(Clone, Debug, PartialEq)]
pub struct ExitPlane {
    /// Empty for a perfect gas.
    pub species: Vec<String>,
    /// From the axis outwards.
    pub points: Vec<ExitPoint>,
    /// What the profile integrates to.
    pub mass_flow: f64,
    /// What the profile integrates to, in vacuum.
    pub thrust: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExitPoint {
    pub radius: f64,
    pub axial_velocity: f64,
    pub radial_velocity: f64,
    pub pressure: f64,
    pub temperature: f64,
    pub density: f64,
    /// In the order of [`ExitPlane::species`].
    pub mass_fractions: Vec<f64>,
}

impl ExitPoint {
    /// The values in the order of the file's columns.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let Self { radius, pressure, temperature, density, .. } = *self;
        [radius, self.axial_velocity, self.radial_velocity, pressure, temperature, density]
            .into_iter()
            .chain(self.mass_fractions.iter().copied())
    }

    fn from_values(mut values: impl Iterator<Item = f64>) -> Self {
        let [radius, axial_velocity, radial_velocity, pressure, temperature, density] =
            COLUMNS.map(|_| values.next().unwrap_or(f64::NAN));
        let mass_fractions = values.collect();
        Self {
            radius,
            axial_velocity,
            radial_velocity,
            pressure,
            temperature,
            density,
            mass_fractions,
        }
    }
}

impl ExitPlane {
    /// The profile through `points`, with its own integrals as its totals.
    pub fn new(species: Vec<String>, points: Vec<ExitPoint>) -> Self {
        let mut plane = Self { species, points, mass_flow: 0.0, thrust: 0.0 };
        [plane.mass_flow, plane.thrust] = plane.integrals();
        plane
    }

    /// The state at a radius, interpolated linearly. There is none outside the last point.
    pub fn at(&self, radius: f64) -> Option<ExitPoint> {
        let above = self.points.partition_point(|point| point.radius < radius).max(1);
        let (inner, outer) = (self.points.get(above - 1)?, self.points.get(above)?);
        let share = (radius - inner.radius) / (outer.radius - inner.radius);
        let values = inner.values().zip(outer.values()).map(|(a, b)| a + share * (b - a));
        (share >= 0.0).then(|| ExitPoint::from_values(values))
    }

    /// The mass flow and the vacuum thrust of [`at`](Self::at), by two Gauss points an interval.
    fn integrals(&self) -> [f64; 2] {
        let mut totals = [0.0; 2];
        for pair in self.points.windows(2) {
            let width = pair[1].radius - pair[0].radius;
            let radii =
                [-1.0, 1.0].map(|side| pair[0].radius + width * (0.5 + side / 12f64.sqrt()));
            for point in radii.into_iter().filter_map(|radius| self.at(radius)) {
                let (area, flux) =
                    (PI * point.radius * width, point.density * point.axial_velocity);
                totals[0] += area * flux;
                totals[1] += area * (point.pressure + flux * point.axial_velocity);
            }
        }
        totals
    }

    /// The names of [`ExitPoint::values`].
    pub fn columns(species: &[String]) -> Vec<String> {
        let fractions = species.iter().map(|name| format!("Y_{name}"));
        COLUMNS.map(String::from).into_iter().chain(fractions).collect()
    }

    /// The contents of the file.
    pub fn to_csv(&self) -> std::io::Result<Vec<u8>> {
        let Self { mass_flow, thrust, .. } = self;
        let head = format!("{FORMAT} {VERSION}\n# mass_flow: {mass_flow}\n# thrust: {thrust}\n");
        let mut writer = csv::Writer::from_writer(head.into_bytes());
        writer.write_record(Self::columns(&self.species))?;
        for point in &self.points {
            writer.serialize(point.values().collect::<Vec<_>>())?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }

    /// Reads the `text` of the file that messages call `name`.
    #[allow(dead_code)] // Until a solver takes the plane as its inflow.
    pub fn parse(name: &str, text: &str) -> Result<Self, String> {
        let fault = |line: usize, problem: &str| {
            format!(
                "{name}:{line}: {problem}\n  cure: give the {NAME} of a `solver: nozzle` run, \
                 as it was written"
            )
        };
        // A spreadsheet adds quotes and empty cells to the comments.
        let plain = |line: &str| line.replace('"', "").trim_matches(['\u{feff}', ',', ' ']).into();
        let lines: Vec<String> = text.lines().map(plain).collect();
        match lines.first().and_then(|line| line.strip_prefix(FORMAT)).map(str::trim) {
            Some(VERSION) => {}
            Some(other) => {
                return Err(fault(1, &format!("this is version {other}; Tenku reads {VERSION}")));
            }
            None => return Err(fault(1, &format!("the first line is not `{FORMAT} {VERSION}`"))),
        }
        let total = |line: usize, key: &str| {
            let value =
                lines.get(line - 1).and_then(|text| text.strip_prefix(&format!("# {key}:")));
            (value.and_then(|value| value.trim().parse::<f64>().ok()))
                .ok_or_else(|| fault(line, &format!("expected `# {key}:` and a number")))
        };
        let (mass_flow, thrust) = (total(2, "mass_flow")?, total(3, "thrust")?);

        let header = text.lines().nth(3).unwrap_or_default();
        let mut reader = csv::Reader::from_reader(header.as_bytes());
        let columns = reader.headers().map_err(|error| fault(4, &error.to_string()))?;
        let species = columns.iter().filter_map(|column| column.trim().strip_prefix("Y_"));
        let species: Vec<String> = species.map(String::from).collect();
        if !columns.iter().map(str::trim).eq(Self::columns(&species)) {
            let expected = COLUMNS.join(",");
            return Err(fault(4, &format!("expected the columns {expected}, then Y_SPECIES")));
        }
        let mut points: Vec<ExitPoint> = Vec::new();
        for (line, row) in (1..).zip(&lines).skip(4).filter(|(_, row)| !row.is_empty()) {
            let point = read_point(row, species.len(), points.last());
            points.push(point.map_err(|problem| fault(line, &problem))?);
        }

        let plane = Self { species, points, mass_flow, thrust };
        let stated = [(2, "mass flow", mass_flow), (3, "thrust", thrust)];
        for ((line, what, stated), found) in stated.into_iter().zip(plane.integrals()) {
            let agrees = (found / stated - 1.0).abs() <= TOLERANCE;
            if !agrees {
                let problem = format!("the rows carry a {what} of {found:.5e}, not {stated:.5e}");
                return Err(fault(line, &problem));
            }
        }
        Ok(plane)
    }
}

fn read_point(row: &str, species: usize, inner: Option<&ExitPoint>) -> Result<ExitPoint, String> {
    let number = |cell: &str| {
        let value = cell.trim().parse::<f64>().ok().filter(|value| value.is_finite());
        value.ok_or_else(|| format!("`{cell}` is not a number"))
    };
    let values = row.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    if values.len() != COLUMNS.len() + species {
        return Err(format!(
            "found {} values for {} columns",
            values.len(),
            COLUMNS.len() + species
        ));
    }
    let point = ExitPoint::from_values(values.into_iter());
    let fractions = &point.mass_fractions;
    if inner.map_or(point.radius != 0.0, |inner| point.radius <= inner.radius) {
        Err("the radius must start at 0 and rise".into())
    } else if point.pressure.min(point.temperature).min(point.density) <= 0.0 {
        Err("the pressure, temperature and density must be above zero".into())
    } else if fractions.iter().any(|&fraction| fraction < 0.0)
        || species > 0 && (fractions.iter().sum::<f64>() - 1.0).abs() > 1e-4
    {
        Err("the mass fractions must sum to 1, and none may be negative".into())
    } else {
        Ok(point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn uniform() -> ExitPlane {
        let point =
            |r| ExitPoint::from_values([r, 3e3, 10.0 * r, 1e3, 900.0, 2e-3, 1.0].into_iter());
        ExitPlane::new(vec!["C2H2,acetylene".into()], [0.0, 0.3, 1.0].map(point).into())
    }

    #[test]
    fn a_uniform_stream_is_integrated_interpolated_and_read_back() {
        let plane = uniform();
        assert!((plane.mass_flow / (6.0 * PI) - 1.0).abs() < 1e-14);
        assert!((plane.thrust / (19e3 * PI) - 1.0).abs() < 1e-14);
        assert!((plane.at(0.5).unwrap().radial_velocity - 5.0).abs() < 1e-14);
        assert!(plane.at(0.0).is_some() && plane.at(1.0).is_some());
        assert!([-0.1, 1.01, f64::NAN].iter().all(|&radius| plane.at(radius).is_none()));
        let text = String::from_utf8(plane.to_csv().unwrap()).unwrap();
        assert_eq!(ExitPlane::parse("a", &text.replace('\n', "\r\n")), Ok(plane));
    }

    #[test]
    fn a_file_of_version_1_still_opens() {
        let text = include_str!("../../tests/data/nozzle/exit_plane_1.csv");
        let plane = ExitPlane::parse("sample", text).unwrap();
        assert_eq!(plane.species, ["H", "H2", "H2O", "O", "O2", "OH"]);
        // A 4 kN engine of about 440 s, with a throat of 14 mm and an area ratio of 140.
        assert!(
            (plane.thrust / 4e3 - 1.0).abs() < 0.02
                && (plane.thrust / plane.mass_flow - 4310.0).abs() < 20.0
        );
        let lip = plane.points.last().unwrap();
        assert!((lip.radius - 0.014 * 140f64.sqrt()).abs() < 1e-12 && lip.axial_velocity == 0.0);
    }

    #[test]
    fn a_damaged_file_is_refused_at_its_line() {
        let text = String::from_utf8(uniform().to_csv().unwrap()).unwrap();
        for (old, new, expected) in [
            ("version 1", "version 2", "a:1: this is version 2"),
            ("density", "rho", "a:4: expected the columns"),
            ("0.3,", "0.3x,", "a:6: `0.3x` is not"),
            ("0.3,", "1.3,", "a:7: the radius"),
            ("\n1.0,", "\n0.9,", "a:2: the rows carry"),
        ] {
            let error = ExitPlane::parse("a", &text.replace(old, new)).unwrap_err();
            assert!(error.starts_with(expected), "{error}");
        }
    }
}
