//! The stream in the exit plane: the core, inside the boundary layer's profile.

use super::fluid::Point;
use super::layer::Layer;
use super::tdk::Plane;
use std::f64::consts::PI;

/// Radii from the axis outwards, each with its gas.
#[derive(Clone, Debug, Default)]
pub struct Exit(pub Vec<(f64, Point)>);

impl Exit {
    pub fn inviscid(core: &Plane) -> Self {
        Self(
            core.points
                .iter()
                .enumerate()
                .map(|(j, point)| (core.radius(j), point.clone()))
                .collect(),
        )
    }

    /// The core, continued to the real wall and multiplied by the layer's profile.
    pub fn viscous(core: &Plane, layer: &Layer) -> Self {
        let core_at = |radius: f64| {
            let place = (radius / core.radius(1)).min((core.points.len() - 1) as f64);
            let below = (place as usize).min(core.points.len() - 2);
            core.points[below].towards(&core.points[below + 1], place - below as f64)
        };
        // A height stands for an area, as it does in the displacement.
        let wall = layer.exit().wall;
        let radius = |height: f64| {
            (wall.radius * (wall.radius - 2.0 * height * wall.slope.hypot(1.0))).sqrt()
        };
        let heights =
            layer.exit_profile.iter().rev().map(|height| (radius(height.distance), height));
        let in_layer = heights.filter(|(radius, _)| *radius > 0.0).map(|(radius, height)| {
            let mut point = core_at(radius);
            point.velocity = point.velocity.map(|part| part * height.velocity);
            point.temperature *= height.temperature;
            point.density /= height.temperature;
            (radius, point)
        });
        let in_layer: Vec<_> = in_layer.collect();
        let mut points = Self::inviscid(core).0;
        points.retain(|(radius, _)| *radius < in_layer[0].0);
        points.extend(in_layer);
        points.dedup_by(|outer, inner| outer.0 <= inner.0);
        Self(points)
    }

    /// The integral of `flux` over the profile, interpolated linearly, by Simpson's rule.
    fn integral(&self, flux: impl Fn(&Point) -> f64) -> f64 {
        let ring = |pair: &[(f64, Point)]| {
            let ((inner, a), (outer, b)) = (&pair[0], &pair[1]);
            let sum = inner * flux(a)
                + 2.0 * (inner + outer) * flux(&a.towards(b, 0.5))
                + outer * flux(b);
            PI * (outer - inner) * sum / 3.0
        };
        self.0.windows(2).map(ring).sum()
    }

    /// Scales the velocity and the density, at a fixed pressure, so that the profile carries this
    /// mass flow and vacuum thrust. Returns the factor on the velocity, and that on the density.
    pub fn match_to(&mut self, mass_flow: f64, thrust: f64) -> [f64; 2] {
        let mass = mass_flow / self.integral(|point| point.fluxes()[0]);
        let momentum = (thrust - self.integral(|point| point.pressure))
            / self.integral(|point| point.fluxes()[1] - point.pressure);
        let (faster, denser) = (momentum / mass, mass * mass / momentum);
        for (_, point) in &mut self.0 {
            point.velocity = point.velocity.map(|part| part * faster);
            point.density *= denser;
            point.temperature /= denser;
        }
        [faster, denser]
    }
}
