//! A step along a streamline to a given pressure: the one-dimensional flow, and the wall.

use super::fluid::{Breakdown, Point};
use super::relax::{Balance, Goal, Reactor};

impl Reactor<'_> {
    /// The gas that `from` becomes over `length`, as it reaches `pressure` and turns to `angle`.
    pub fn follow(
        &mut self,
        from: &Point,
        pressure: f64,
        length: f64,
        angle: f64,
    ) -> Result<Point, Breakdown> {
        // dh = R T d(ln p), by the trapezoidal rule.
        let weight = 0.5 * (pressure / from.pressure).ln();
        let enthalpy = self.total_enthalpy - 0.5 * from.speed().powi(2)
            + weight * from.pressure / from.density;
        let balance = Balance::Pressure { pressure, weight, enthalpy, angle };
        let mut goal = [Goal { balance, length, base: from.fractions.clone() }];
        let mut to = [from.clone()];
        self.relax(&mut to, &goal).map_err(|(_, breakdown)| breakdown)?;
        if length > 0.0 && !from.fractions.is_empty() {
            goal[0].correct([from, &to[0]]);
            self.relax(&mut to, &goal).map_err(|(_, breakdown)| breakdown)?;
        }
        let [to] = to;
        Ok(to)
    }
}
