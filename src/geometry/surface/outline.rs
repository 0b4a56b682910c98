//! The outlines of planar bodies and of bodies of revolution.

use super::Facet;
use super::hierarchy::{Bounds, first_crossing};
use crate::geometry::Contour;
use crate::math::Vec3;
use std::f64::consts::PI;

/// The turn of a curve, and the share of a body's longest extent, that one facet stands for.
const TURN: f64 = PI / 72.0;
const SHARE: f64 = 0.02;

/// A chain of points with the gas on its left. It closes on itself, or on y = 0 if it is a half.
#[derive(Clone, Debug)]
pub struct Outline(Vec<Vec3>);

/// What is wrong with an outline, at which of its points, and the cure.
#[derive(Debug)]
pub struct Flaw {
    pub point: usize,
    pub problem: String,
    pub cure: &'static str,
}

impl Outline {
    /// Checks a user's points, which may run either way round.
    pub fn new(points: &[[f64; 2]], axisymmetric: bool) -> Result<Self, Flaw> {
        let mut outline = Self(points.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect());
        outline.check(axisymmetric)?;
        if outline.0.windows(2).map(|pair| pair[0].cross(pair[1]).z).sum::<f64>() > 0.0 {
            outline.0.reverse();
        }
        Ok(outline)
    }

    fn check(&self, axisymmetric: bool) -> Result<(), Flaw> {
        let flaw = |point, problem: String, cure| Err(Flaw { point, problem, cure });
        let points = &self.0;
        if points.len() < 3 {
            return flaw(0, "so few points enclose nothing".into(), "give at least three");
        }
        let (last, tiny) = (points.len() - 1, 1e-9 * Bounds::of(points.clone()).size().norm());
        if let Some(n) = (1..=last).find(|&n| (points[n] - points[n - 1]).norm() <= tiny) {
            return flaw(n, "this point repeats the one before".into(), "remove it");
        }
        if self.is_half() && (points[0].y != 0.0 || points[last].y != 0.0) {
            let [a, b] = [points[last], points[0]].map(|p| format!("({}, {})", p.x, p.y));
            let cure = "end on the first point, or put both ends on y = 0 to give half a body";
            return flaw(last, format!("the outline is open between {a} and {b} m"), cure);
        }
        let is_low = |n: usize| match self.is_half() {
            true => points[n].y <= 0.0 && n != 0 && n != last,
            false => points[n].y < 0.0 && axisymmetric,
        };
        if let Some(n) = (0..=last).find(|&n| is_low(n)) {
            let cure = "keep half a body, or a body of revolution, above it between its ends";
            return flaw(n, "this point is not above y = 0".into(), cure);
        }
        let sides: Vec<_> =
            points.windows(2).map(|pair| Facet::segment(pair[0], pair[1])).collect();
        let meet = |one: usize, other: usize| {
            let (side, [start, end, _]) = (&sides[one], sides[other].corners);
            let (from, to) = (side.height(start), side.height(end));
            let crossing = (from * to < 0.0).then(|| start + (end - start) * (from / (from - to)));
            let touches =
                [(from, start), (to, end)].map(|(gap, at)| (gap.abs() <= tiny).then_some(at));
            let follows =
                |a: usize, b: usize| b == a + 1 || !self.is_half() && (a, b) == (last - 1, 0);
            // Two sides in a row share a point, and only two that fold back share more.
            let joint =
                if follows(one, other) { Some(start) } else { follows(other, one).then_some(end) };
            let mut shared =
                touches.into_iter().chain([crossing.filter(|_| joint.is_none())]).flatten();
            shared.find(|&at| Some(at) != joint && side.covers(at, tiny))
        };
        match first_crossing(&sides, meet) {
            None => Ok(()),
            Some((one, other, at)) => {
                let problem = format!(
                    "the outline crosses itself at ({:.6}, {:.6}) m, where the side from this \
                     point meets that from point {one} (counted from 0)",
                    at.x, at.y
                );
                flaw(other, problem, "give the points in their order round the body")
            }
        }
    }

    /// The upper half of a circle, with its nose at the origin.
    pub fn round(radius: f64) -> Self {
        let mut contour = Contour::round(radius);
        contour.segments[0].length *= 2.0;
        let mut outline = Self::along(&contour);
        outline.0.pop();
        outline.0.push(Vec3::new(2.0 * radius, 0.0, 0.0));
        outline
    }

    /// A forebody, closed by a flat base.
    pub fn with_base(contour: &Contour) -> Self {
        let mut outline = Self::along(contour);
        outline.0.push(Vec3::new(contour.at(contour.length()).x, 0.0, 0.0));
        outline
    }

    /// The upper side of a plate without thickness.
    pub fn plate(length: f64) -> Self {
        Self(vec![Vec3::ZERO, Vec3::X * length])
    }

    fn along(contour: &Contour) -> Self {
        let (mut points, mut start) = (vec![Vec3::ZERO], 0.0);
        for segment in &contour.segments {
            let count = pieces(segment.length * segment.curvature / TURN);
            for n in 1..=count {
                let point = contour.at(start + segment.length * n as f64 / count as f64);
                points.push(Vec3::new(point.x, point.y, 0.0));
            }
            start += segment.length;
        }
        Self(points)
    }

    pub fn is_half(&self) -> bool {
        self.0.first() != self.0.last()
    }

    /// A half and its mirror image.
    pub fn whole(&self) -> Self {
        let image = self.0.iter().rev().skip(1).map(|point| point.reflected(Vec3::Y));
        Self(self.0.iter().copied().chain(image).collect())
    }

    /// Long sides are divided, so that the loads along them show.
    pub fn facets(&self) -> Vec<Facet> {
        let size = Bounds::of(self.0.clone()).size();
        let longest = SHARE * size.x.max(size.y);
        let (mut facets, mut distance) = (Vec::new(), 0.0);
        for pair in self.0.windows(2) {
            let (side, length) = (pair[1] - pair[0], (pair[1] - pair[0]).norm());
            let count = pieces((length / longest).round());
            let at = |n: usize| {
                if n == count { pair[1] } else { pair[0] + side * (n as f64 / count as f64) }
            };
            let middle = |n: usize| distance + length * (n as f64 + 0.5) / count as f64;
            facets.extend(
                (0..count).map(|n| Facet::segment(at(n), at(n + 1)).at_distance(middle(n))),
            );
            distance += length;
        }
        facets
    }
}

/// The whole number of pieces that covers `count`, forgiving its rounding.
fn pieces(count: f64) -> usize {
    ((count - 1e-9).ceil() as usize).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normals_point_into_the_gas_whichever_way_the_points_run() {
        let mut points = [[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.5, 2.0], [1.0, 2.0], [1.0, 1.0]];
        for _ in 0..2 {
            for facet in Outline::new(&points, false).unwrap().facets() {
                assert!(facet.height(Vec3::new(1.5, 1.5, 0.0)) < 0.0);
            }
            points.reverse();
        }
    }

    #[test]
    fn outlines_that_cross_touch_or_fold_are_refused() {
        let bow = vec![[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]];
        let pinch = vec![[0.0, 0.0], [0.0, 2.0], [2.0, 2.0], [0.0, 1.0], [2.0, 0.0]];
        let fold = vec![[0.0, 0.0], [1.0, 1.0], [0.0, 0.0]];
        for points in [bow, pinch, fold] {
            let flaw = Outline::new(&points, false).unwrap_err();
            assert!(flaw.problem.contains("crosses itself"), "{points:?}");
        }
    }
}
