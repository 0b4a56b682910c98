//! MacCormack's step for the points between the axis and the wall.
//!
//! With `U = (rho u, p + rho u^2, rho u v)`, the equations are `dU/dx + dF/d(eta) + Z = 0`. The
//! species are carried by the same two stages, and react implicitly in each.
//!
//! What is marched is `r_wall^2 U`. It changes far less than `U`, so less mass is lost.

use super::Plane;
use crate::nozzle::fluid::{Breakdown, Point};
use crate::nozzle::relax::{Balance, Goal, Reactor};

/// The weight of the fourth difference in the damping.
const SMOOTH_DAMPING: f64 = 0.05;
/// The weight of the second difference, which the curvature of the pressure switches on.
const SHOCK_DAMPING: f64 = 1.0;

/// The work space of a step.
#[derive(Default)]
pub struct Interior {
    goals: Vec<Goal>,
}

/// `U` and the radial flux `(rho v, rho u v, p + rho v^2)`.
fn fluxes(point: &Point) -> [[f64; 3]; 2] {
    let (axial, radial) = (point.fluxes(), point.density * point.velocity[1]);
    [axial, [radial, axial[2], point.pressure + radial * point.velocity[1]]]
}

/// `d(r_wall^2 U)/dx` over `r_wall^2` at point `j`, with the difference taken between the points
/// `from` and `from + 1`.
fn slope(plane: &Plane, j: usize, from: usize) -> [f64; 3] {
    let (spacing, wall) = (plane.spacing(), plane.wall);
    if j == 0 {
        let ([_, radial], axial) = (fluxes(&plane.points[1]), plane.points[0].fluxes());
        let slope = |n: usize| 2.0 * (wall.slope * axial[n] - radial[n] / spacing) / wall.radius;
        return [slope(0), slope(1), 0.0];
    }
    let across = |j: usize| {
        let [axial, radial] = fluxes(&plane.points[j]);
        [0, 1, 2].map(|n| radial[n] - wall.slope * j as f64 * spacing * axial[n])
    };
    let ([axial, mut radial], inner, outer) =
        (fluxes(&plane.points[j]), across(from), across(from + 1));
    radial[2] -= plane.points[j].pressure;
    [0, 1, 2].map(|n| {
        let source = radial[n] / (j as f64 * spacing) - wall.slope * axial[n];
        -((outer[n] - inner[n]) / spacing + source) / wall.radius
    })
}

/// Adds to `fractions` what the stream carries to point `j` over `length`.
fn carry(fractions: &mut [f64], plane: &Plane, j: usize, from: usize, length: f64) {
    let ([u, v], eta) = (plane.points[j].velocity, j as f64 * plane.spacing());
    let cells = length * (plane.wall.slope * eta - v / u) / plane.radius(1);
    let (inner, outer) = (&plane.points[from].fractions, &plane.points[from + 1].fractions);
    for (fraction, (inner, outer)) in fractions.iter_mut().zip(inner.iter().zip(outer)) {
        *fraction += cells * (outer - inner);
    }
}

/// The damping at `j`, as weights of the points from `j - 2` to `j + 2`.
fn damping_weights(points: &[Point], j: usize) -> [f64; 5] {
    let last = points.len() - 1;
    let sensor = |j: usize| {
        if j == last {
            return 0.0;
        }
        let [inner, own, outer] = [j.abs_diff(1), j, j + 1].map(|j| points[j].pressure);
        (inner - 2.0 * own + outer).abs() / (inner + 2.0 * own + outer)
    };
    let [inner, outer] =
        [j.abs_diff(1), j + 1].map(|other| SHOCK_DAMPING * sensor(j).max(sensor(other)));
    let fourth = if j + 1 < last { SMOOTH_DAMPING } else { 0.0 };
    [-fourth, 4.0 * fourth + inner, -6.0 * fourth - inner - outer, 4.0 * fourth + outer, -fourth]
}

impl Interior {
    /// Advances the points from `first` to the one before the wall. Those under `first` must
    /// already be in `new`. An error gives the point at which the step broke down.
    pub fn step(
        &mut self,
        reactor: &mut Reactor,
        first: usize,
        damping: f64,
        old: &Plane,
        new: &mut Plane,
    ) -> Result<(), (usize, Breakdown)> {
        let (last, length) = (old.points.len() - 1, new.wall.x - old.wall.x);
        let thinning = (old.wall.radius / new.wall.radius).powi(2);
        self.goals.resize_with(last - first, Goal::default);
        let mut relax = |plane: &mut Plane, goals: &[Goal]| {
            reactor
                .relax(&mut plane.points[first..last], goals)
                .map_err(|(n, why)| (first + n, why))
        };

        for (j, goal) in (first..).zip(&mut self.goals) {
            let (point, slope) = (&old.points[j], slope(old, j, j));
            goal.balance = Balance::Fluxes(
                [0, 1, 2].map(|n| thinning * (point.fluxes()[n] + length * slope[n])),
            );
            goal.length = length;
            goal.base.clone_from(&point.fractions);
            carry(&mut goal.base, old, j, j, length);
            goal.guess(point, &mut new.points[j]);
        }
        relax(new, &self.goals)?;

        for (j, goal) in (first..).zip(&mut self.goals) {
            let (point, inner) = (&old.points[j], j.saturating_sub(1));
            let (predicted, slope) = (new.points[j].fluxes(), slope(new, j, inner));
            let mut sum = [0, 1, 2].map(|n| predicted[n] + length * slope[n]);
            carry(&mut goal.base, new, j, inner, length);
            let mut weights = damping_weights(&old.points, j).map(|weight| damping * weight);
            weights[2] += 1.0;
            for (place, weight) in (j..).zip(weights) {
                // Across the axis the flow is mirrored.
                let other = &old.points[place.abs_diff(2).min(last)];
                let signs = [1.0, 1.0, if place < 2 { -1.0 } else { 1.0 }];
                sum = [0, 1, 2].map(|n| sum[n] + thinning * weight * signs[n] * other.fluxes()[n]);
                goal.base.iter_mut().zip(&other.fractions).for_each(|(sum, y)| *sum += weight * y);
            }
            goal.balance = Balance::Fluxes(sum.map(|sum| 0.5 * sum));
            goal.base.iter_mut().for_each(|sum| *sum *= 0.5);
            goal.correct([point, &new.points[j]]);
        }
        relax(new, &self.goals)
    }
}
