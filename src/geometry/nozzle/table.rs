//! One side of a nozzle from a table of points: an arc at the throat, then a smooth curve.
//!
//! Tables are sparsest, against the curvature, just where the flow is most sensitive to it.

use super::{Knot, Side, curve};

/// Points nearer the throat than this radius say too little about its curvature.
const CLEAR_OF_THROAT: f64 = 1.01;

/// The points `[distance from the throat, radius]` of one side, in throat radii. The distances are
/// positive and rise.
pub struct Survey(pub Vec<[f64; 2]>);

impl Survey {
    /// The radius of curvature at the throat, if the points show it. It is that of the circle
    /// through the first point or, if that would overshoot the next, of the one that touches the
    /// line through both.
    pub fn arc(&self) -> Option<f64> {
        let first = self.0.iter().position(|point| point[1] >= CLEAR_OF_THROAT)?;
        let [x, radius] = self.0[first];
        let through = 0.5 * (x * x / (radius - 1.0) + radius - 1.0);
        let angle = chord(self.0[first], *self.0.get(first + 1)?).atan();
        if x <= through * angle.sin() {
            return Some(through);
        }
        let touching = (1.0 - radius + x * angle.tan()) / (angle.cos().recip() - 1.0);
        (touching > 0.0 && touching.is_finite()).then_some(touching)
    }

    /// The side that leaves the throat on an arc, along its tangent to the first point clear of it.
    /// There is none if that tangent would double back.
    pub fn side(&self, arc: f64) -> Option<Side> {
        let squared_tangent =
            |&[x, radius]: &[f64; 2]| x * x + (radius - 1.0) * (radius - 1.0 - 2.0 * arc);
        let first = self.0.iter().position(|point| squared_tangent(point) > 0.01 * arc)?;
        let points = &self.0[first..];
        let [x, radius] = points[0];
        let angle = (radius - 1.0 - arc).atan2(x) + arc.atan2(squared_tangent(&points[0]).sqrt());
        if angle > 85f64.to_radians() {
            return None;
        }
        let mut side = Side::arc(arc, angle.max(0.0));
        let start = side.end();
        let points: Vec<_> = [[start.x, start.radius]].iter().chain(points).copied().collect();
        side.knots.extend((1..points.len()).map(|n| {
            let [x, radius] = points[n];
            Knot { x, radius, slope: slope(&points, n) }
        }));
        Some(side)
    }

    /// The number of the point that `side` misses by most, and by how much.
    pub fn worst_miss(&self, side: &Side) -> (usize, f64) {
        let misses =
            self.0.iter().map(|&[x, radius]| (curve(&side.knots, x).radius - radius).abs());
        misses.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }
}

fn chord(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[1] - from[1]) / (to[0] - from[0])
}

/// The slope at a point after the first: that of the parabola through its neighbours, limited so
/// that the curve has no extremes between points (Steffen, Astron. Astrophys. 239, 1990).
fn slope(points: &[[f64; 2]], n: usize) -> f64 {
    let before = chord(points[n - 1], points[n]);
    let (after, third) = match points.get(n + 1) {
        Some(&next) => (chord(points[n], next), next),
        None if n > 1 => (before, points[n - 2]),
        None => return before,
    };
    let parabola = before + chord(points[n], third) - chord(points[n - 1], third);
    match before * after > 0.0 && before * parabola > 0.0 {
        true => parabola.abs().min(2.0 * before.abs().min(after.abs())).copysign(before),
        false => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survey(side: &Side, xs: impl Iterator<Item = f64>) -> Survey {
        Survey(xs.map(|x| [x, curve(&side.knots, x).radius]).collect())
    }

    #[test]
    fn two_points_on_a_cone_give_its_arc() {
        let cone = Side::cone(0.7, 0.3, 30.0);
        assert!((survey(&cone, [2.0, 9.0].into_iter()).arc().unwrap() - 0.7).abs() < 1e-9);
    }

    #[test]
    fn a_bell_is_recovered_from_its_points() {
        let bell = Side::bell(0.5, [0.55, 0.15], 18.0, 50.0).unwrap();
        let survey = survey(&bell, (1..=40).map(|n| 18.0 * (f64::from(n) / 40.0).powi(2)));
        let side = survey.side(survey.arc().unwrap()).unwrap();
        assert!((side.arc - 0.5).abs() < 1e-5 && survey.worst_miss(&side).1 < 2e-4);
        for x in (0..1800).map(|n| 0.01 * f64::from(n)) {
            let (found, exact) = (curve(&side.knots, x), curve(&bell.knots, x));
            assert!((found.radius - exact.radius).abs() < 2e-4, "{x}");
            assert!((found.slope - exact.slope).abs() < 4e-3, "{x}");
        }
    }
}
