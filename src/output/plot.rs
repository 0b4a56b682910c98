//! Line plots, drawn as SVG for embedding in a page.

pub mod map;

use std::io;
use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

/// Curve colours, in order. They repeat after the last.
const COLOURS: [RGBColor; 9] = [
    RGBColor(0, 94, 168),
    RGBColor(213, 94, 0),
    RGBColor(0, 148, 108),
    RGBColor(190, 95, 155),
    RGBColor(222, 165, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 70, 30),
    RGBColor(135, 135, 135),
    RGBColor(20, 20, 20),
];
/// The most curves that one plot can tell apart.
pub const MOST_CURVES: usize = COLOURS.len();

const WIDTH: u32 = 520;
const HEIGHT: u32 = 330;
const LEGEND_COLUMNS: usize = 3;
const LEGEND_ROW_HEIGHT: usize = 18;
const FONT: (&str, u32) = ("sans-serif", 15);
/// Longer curves are thinned to about this many points.
const MOST_POINTS: usize = 1000;
/// Larger values are left out like infinities, so that the span of an axis stays finite.
const LARGEST: f64 = 1e300;

/// How values map to the vertical axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Evenly.
    Linear,
    /// By decades. Values that are not positive are left out.
    Log,
}

/// One line of a plot.
#[derive(Clone, Debug)]
pub struct Curve {
    /// Its name in the legend, which is drawn when there are several curves.
    pub label: String,
    /// Its `(x, y)` points, in order. Those that are not finite are left out.
    pub points: Vec<(f64, f64)>,
}

/// Curves on common axes.
#[derive(Clone, Debug)]
pub struct Plot {
    /// The title of the horizontal axis.
    pub x_label: String,
    /// The title of the vertical axis.
    pub y_label: String,
    /// The scale of the vertical axis.
    pub scale: Scale,
    /// The curves.
    pub curves: Vec<Curve>,
}

impl Plot {
    /// The plot as an `<svg>` element, or `None` if no point can be drawn.
    pub fn svg(&self) -> io::Result<Option<String>> {
        let curves: Vec<_> = self.curves.iter().map(|curve| self.drawable(curve)).collect();
        let points = || curves.iter().flatten();
        let x = Axis::covering(points().map(|point| point.0), Scale::Linear, 0.0);
        let y = Axis::covering(points().map(|point| point.1), self.scale, 0.04);
        let (Some(x), Some(y)) = (x, y) else { return Ok(None) };
        let mut svg = String::new();
        self.draw(&mut svg, x, y, &curves).map_err(io::Error::other)?;
        Ok(Some(svg))
    }

    /// The points of `curve` in axis coordinates.
    fn drawable(&self, curve: &Curve) -> Vec<(f64, f64)> {
        let scaled = |y: f64| if self.scale == Scale::Log { y.log10() } else { y };
        let points = curve.points.iter().map(|&(x, y)| (x, scaled(y)));
        thin(points.filter(|(x, y)| x.abs() < LARGEST && y.abs() < LARGEST).collect())
    }

    fn draw(
        &self,
        svg: &mut String,
        x: Axis,
        y: Axis,
        curves: &[Vec<(f64, f64)>],
    ) -> Result<(), DrawingAreaErrorKind<io::Error>> {
        let rows = if curves.len() > 1 { curves.len().div_ceil(LEGEND_COLUMNS) } else { 0 };
        let size = (WIDTH, HEIGHT + (rows * LEGEND_ROW_HEIGHT) as u32);
        let page = SVGBackend::with_string(svg, size).into_drawing_area();
        let (top, legend) = page.split_vertically(HEIGHT);
        let mut chart = ChartBuilder::on(&top)
            .margin(8)
            .margin_right(24)
            .x_label_area_size(42)
            .y_label_area_size(76)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_labels(8)
            .y_labels(9)
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(226, 229, 233))
            .axis_style(RGBColor(110, 116, 124))
            .label_style(FONT)
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .draw()?;
        for (n, (points, curve)) in curves.iter().zip(&self.curves).enumerate() {
            let colour = COLOURS[n % COLOURS.len()];
            let line = colour.stroke_width(2);
            chart.draw_series(LineSeries::new(points.iter().copied(), line))?;
            if let [point] = points[..] {
                chart.draw_series([Circle::new(point, 3, colour.filled())])?;
            }
            if rows > 0 {
                let left = 84 + 140 * (n % LEGEND_COLUMNS) as i32;
                let top = (n / LEGEND_COLUMNS * LEGEND_ROW_HEIGHT) as i32;
                legend.draw(&PathElement::new([(left, top + 6), (left + 18, top + 6)], line))?;
                legend.draw(&Text::new(curve.label.as_str(), (left + 24, top + 1), FONT))?;
            }
        }
        page.present()
    }
}

/// Shortens a long curve, keeping its ends and the extremes of each stretch, so that spikes and
/// oscillations still show.
fn thin(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    if points.len() <= MOST_POINTS {
        return points;
    }
    let stretch = points.len().div_ceil(MOST_POINTS / 2);
    let by_height = |a: &usize, b: &usize| points[*a].1.total_cmp(&points[*b].1);
    let mut kept = vec![0, points.len() - 1];
    for start in (0..points.len()).step_by(stretch) {
        let range = start..points.len().min(start + stretch);
        kept.extend(range.clone().min_by(by_height));
        kept.extend(range.max_by(by_height));
    }
    kept.sort_unstable();
    kept.dedup();
    kept.into_iter().map(|n| points[n]).collect()
}

/// An axis with round ticks. On a log scale its coordinate is the decimal exponent.
struct Axis {
    low: f64,
    high: f64,
    scale: Scale,
}

impl Axis {
    /// An axis over `values`, if there are any, widened at each end by `margin` of its span.
    fn covering(values: impl Iterator<Item = f64>, scale: Scale, margin: f64) -> Option<Self> {
        let (low, high) = values.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        if scale == Scale::Log {
            return Some(Self { low: low.floor(), high: high.floor() + 1.0, scale });
        }
        let size = low.abs().max(high.abs());
        let pad = if size < 1.0 / LARGEST {
            1.0
        } else if high - low < 1e-4 * size {
            // Ticks any closer would need more digits than a label has room for.
            1e-3 * size
        } else {
            margin * (high - low)
        };
        Some(Self { low: low - pad, high: high + pad, scale })
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        let least = (self.high - self.low) / hint.max_num_points().max(1) as f64;
        let least = if self.scale == Scale::Log { least.max(1.0) } else { least };
        let decade = 10_f64.powf(least.log10().floor());
        let round = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= least);
        let step = round.unwrap_or(10.0) * decade;
        let (first, last) = ((self.low / step).ceil(), (self.high / step).floor());
        (first as i64..=last as i64).map(|n| n as f64 * step).collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        if self.scale == Scale::Log {
            return format!("1e{value:.0}");
        }
        // Rounding through text drops the noise in a multiple of the tick step.
        let rounded: f64 = format!("{value:.7e}").parse().unwrap_or(*value);
        let plain = (1e-3..1e6).contains(&self.low.abs().max(self.high.abs()));
        if plain || rounded == 0.0 { format!("{rounded}") } else { format!("{rounded:e}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(scale: Scale, values: &[f64]) -> Option<String> {
        let points = values.iter().map(|&value| (value, value)).collect();
        let curves = vec![Curve { label: String::new(), points }];
        Plot { x_label: "x".into(), y_label: "y".into(), scale, curves }.svg().unwrap()
    }

    #[test]
    fn degenerate_ranges_are_drawn() {
        let cases: [&[f64]; 5] =
            [&[1.0], &[1.0, 1.0 + 1e-15], &[5e-324, 1e-320], &[-9e299, 9e299], &[f64::MAX, 2.0]];
        for values in cases {
            for scale in [Scale::Linear, Scale::Log] {
                assert!(svg(scale, values).is_some_and(|svg| !svg.contains("NaN")), "{values:?}");
            }
        }
    }

    #[test]
    fn nothing_is_drawn_without_a_usable_point() {
        assert_eq!(svg(Scale::Linear, &[f64::NAN, f64::INFINITY]), None);
        assert_eq!(svg(Scale::Log, &[0.0, -1.0]), None);
    }

    #[test]
    fn thinning_keeps_the_ends_and_a_spike() {
        let height = |n| if n == 12_345 { 7.0 } else { 1.0 };
        let kept = thin((0..100_000).map(|n| (f64::from(n), height(n))).collect());
        assert!(kept.len() <= MOST_POINTS + 2);
        for point in [(0.0, 1.0), (12_345.0, 7.0), (99_999.0, 1.0)] {
            assert!(kept.contains(&point));
        }
    }
}
