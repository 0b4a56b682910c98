//! A field on a planar mesh, drawn in colour.

use super::{Axis, FONT, Scale};
use plotters::prelude::*;
use std::io;

const WIDTH: u32 = 1040;
/// The mesh is thinned to about this many cells each way.
const MOST_CELLS: [usize; 2] = [120, 40];
/// From the lowest value to the highest.
const RAMP: [[f64; 3]; 5] =
    [[40., 20., 100.], [30., 110., 170.], [40., 175., 130.], [235., 210., 50.], [215., 60., 30.]];
const KEY_STEPS: i32 = 8;

pub struct Map<'a> {
    pub title: &'a str,
    /// The number of nodes in a row.
    pub along: usize,
    /// In metres.
    pub nodes: &'a [[f64; 2]],
    pub values: &'a [f64],
}

fn colour(share: f64) -> RGBColor {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    let [red, green, blue] = [0, 1, 2].map(|n| {
        (RAMP[below][n] + (place - below as f64) * (RAMP[below + 1][n] - RAMP[below][n])) as u8
    });
    RGBColor(red, green, blue)
}

impl Map<'_> {
    /// The picture as an `<svg>` element.
    pub fn svg(&self) -> io::Result<String> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(io::Error::other)?;
        Ok(svg.replacen("<svg ", "<svg shape-rendering=\"crispEdges\" ", 1))
    }

    fn draw(&self, svg: &mut String) -> Result<(), DrawingAreaErrorKind<io::Error>> {
        let [x, y] = [0, 1]
            .map(|n| Axis::covering(self.nodes.iter().map(|node| node[n]), Scale::Linear, 0.0));
        let range = Axis::covering(self.values.iter().copied(), Scale::Linear, 0.0);
        let (Some(x), Some(y), Some(Axis { low, high, .. })) = (x, y, range) else { return Ok(()) };
        let height = (f64::from(WIDTH - 110) * (y.high - y.low) / (x.high - x.low))
            .clamp(120.0, 600.0) as u32;
        let page = SVGBackend::with_string(svg, (WIDTH, height + 90)).into_drawing_area();
        let mut chart = ChartBuilder::on(&page)
            .margin_top(40)
            .margin_right(24)
            .x_label_area_size(50)
            .y_label_area_size(86)
            .build_cartesian_2d(x, y)?;
        let mut frame = chart.configure_mesh();
        frame
            .disable_mesh()
            .y_labels(5)
            .label_style(FONT)
            .x_desc("x (m)")
            .y_desc("Radius (m)")
            .draw()?;

        let [columns, rows] =
            [(self.along, MOST_CELLS[0]), (self.nodes.len() / self.along, MOST_CELLS[1])].map(
                |(count, most)| {
                    (0..count - 1)
                        .step_by((count - 1).div_ceil(most))
                        .chain([count - 1])
                        .collect::<Vec<_>>()
                },
            );
        let cells = rows.windows(2).flat_map(|j| columns.windows(2).map(move |i| (i, j)));
        chart.draw_series(cells.map(|(i, j)| {
            let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(a, b)| j[b] * self.along + i[a]);
            let mean = corners.iter().map(|&n| self.values[n]).sum::<f64>() / 4.0;
            Polygon::new(corners.map(|n| self.nodes[n].into()), colour((mean - low) / (high - low)))
        }))?;

        page.draw(&Text::new(self.title, (86, 12), FONT))?;
        for n in 0..=KEY_STEPS {
            let (share, left) = (f64::from(n) / f64::from(KEY_STEPS), 220 + 75 * n);
            page.draw(&Rectangle::new([(left, 10), (left + 18, 26)], colour(share).filled()))?;
            page.draw(&Text::new(
                format!("{:.2}", low + share * (high - low)),
                (left + 23, 12),
                FONT,
            ))?;
        }
        page.present()
    }
}
