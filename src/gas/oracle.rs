//! Reference values and helpers for the tests of the gas models.

use super::embedded_rows;
use std::collections::BTreeMap;

pub type Row = BTreeMap<String, f64>;

/// What a padding lane or a diverging cell may hold, and a few sound values to pair with it.
pub const GARBAGE: [f64; 12] = [
    f64::NAN,
    -f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    5e-324,
    0.0,
    -0.0,
    -1.0,
    1e-3,
    1500.0,
    1e7,
];

pub fn equilibrium_air() -> Vec<Row> {
    embedded_rows(include_str!("../../tests/data/air/equilibrium_air.csv"))
}

/// The OREX stagnation line for `model`: `equilibrium` or `curve_fits`.
pub fn orex(model: &str) -> Row {
    let rows: Vec<BTreeMap<String, String>> =
        embedded_rows(include_str!("../../tests/data/air/orex_stagnation.csv"));
    rows.iter()
        .filter_map(|row| Some((row["quantity"].clone(), row[model].parse().ok()?)))
        .collect()
}

/// Points spread evenly over the logarithms of two ranges, on no regular grid.
pub fn scatter(xs: [f64; 2], ys: [f64; 2], count: u32) -> impl Iterator<Item = (f64, f64)> {
    let between = |[low, high]: [f64; 2], turns: f64| low * (high / low).powf(turns.fract());
    let turns = (1..=count).map(f64::from);
    turns.map(move |n| (between(xs, n * 0.754_877_666), between(ys, n * 0.569_840_291)))
}

/// The largest relative error of each quantity.
#[derive(Debug, Default)]
pub struct Worst(BTreeMap<&'static str, f64>);

impl Worst {
    pub fn note(&mut self, quantity: &'static str, found: f64, exact: f64) {
        let error = (found / exact - 1.0).abs();
        assert!(error.is_finite(), "{quantity} is {found}, not {exact}");
        let worst = self.0.entry(quantity).or_default();
        *worst = worst.max(error);
    }

    /// Also prints the errors, which `--nocapture` shows.
    #[track_caller]
    pub fn assert_within(&self, tolerance: f64) {
        let errors: Vec<_> =
            self.0.iter().map(|(name, error)| format!("{name} {error:.1e}")).collect();
        println!("worst errors: {}", errors.join(", "));
        assert!(
            !errors.is_empty() && self.0.values().all(|&error| error <= tolerance),
            "{errors:?}"
        );
    }
}
