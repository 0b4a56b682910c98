//! Two-dimensional kinetics (TDK): the inviscid, finite-rate flow from the throat to the exit.
//!
//! The grid is uniform in `eta = r/r_wall`. A point takes its state from the throat series until it
//! is safely supersonic, and is marched from then on, so the march spreads from the wall inwards.

mod interior;
mod wall;

use super::Failure;
use super::fluid::{Breakdown, Point};
use super::odk::Expansion;
use super::relax::Reactor;
use super::throat::Throat;
use crate::geometry::nozzle::{Knot, Wall};
use interior::Interior;
use std::f64::consts::PI;

const COURANT: f64 = 0.8;
/// A point is marched once its axial, frozen Mach number exceeds that of the wall at the throat,
/// held within these bounds.
const STARTING_MACH: [f64; 2] = [1.02, 1.05];
/// The wall turns in one step by at most this many radians, times the spacing in `eta`.
const TURN: f64 = 1.5;
/// A step that breaks down is halved up to this many times.
const RETRIES: u32 = 4;
/// Planes are kept this far apart, in wall radii.
const PLANE_SPACING: f64 = 0.04;
/// The march gives up after this many steps for each radial point.
const STEPS_PER_POINT: usize = 500;

/// The points at one x, from the axis to the wall.
#[derive(Clone, Debug)]
pub struct Plane {
    pub wall: Knot,
    pub points: Vec<Point>,
}

impl Plane {
    fn spacing(&self) -> f64 {
        ((self.points.len() - 1) as f64).recip()
    }

    pub fn radius(&self, j: usize) -> f64 {
        self.wall.radius * j as f64 / (self.points.len() - 1) as f64
    }

    pub fn at_wall(&self) -> &Point {
        &self.points[self.points.len() - 1]
    }

    /// The integral of `flux` over the plane, by Gregory's rule, which is exact for cubics.
    pub fn integral(&self, flux: impl Fn(&Point) -> f64) -> f64 {
        let last = self.points.len() - 1;
        let weight =
            |j: usize| [3. / 8., 7. / 6., 23. / 24.].get(j.min(last - j)).map_or(1., |w| *w);
        let terms =
            self.points.iter().enumerate().map(|(j, p)| weight(j) * self.radius(j) * flux(p));
        2.0 * PI * self.radius(1) * terms.sum::<f64>()
    }

    /// The mass flow and the vacuum thrust.
    pub fn flows(&self) -> [f64; 2] {
        [0, 1].map(|n| self.integral(|point| point.fluxes()[n]))
    }
}

pub struct Core {
    /// A choice of the planes, from the throat to the exit.
    pub planes: Vec<Plane>,
    /// The x and the gas of every step on the wall.
    pub along_wall: Vec<(f64, Point)>,
    /// Through the throat.
    pub mass_flow: f64,
    /// The vacuum thrust over the mass flow, both through the exit, in m/s.
    pub impulse: f64,
    /// The mass flow through the exit over that through the throat, less 1.
    pub mass_drift: f64,
    /// The thrust from the throat and the wall's pressure over that from the exit, less 1.
    pub thrust_gap: f64,
    /// The first plane that is marched throughout, if there is one.
    pub start_plane: Option<Plane>,
    pub halved_steps: i64,
}

struct March<'a> {
    expansion: &'a Expansion<'a>,
    wall: &'a Wall,
    throat: Throat,
    reactor: Reactor<'a>,
    interior: Interior,
    /// The points from this one to the wall are marched.
    first: usize,
}

impl Core {
    pub fn new(expansion: &Expansion, wall: &Wall, points: usize) -> Result<Self, Failure> {
        let throat = Throat { exponent: expansion.throat_exponent(), arc: wall.upstream_arc };
        let reactor = Reactor::new(expansion.fluid, expansion.total_enthalpy);
        let mut march = March {
            expansion,
            wall,
            throat,
            reactor,
            interior: Interior::default(),
            first: points,
        };
        let mut old = Plane { wall: wall.throat, points: vec![Point::default(); points] };
        march.fill_from_series(&mut old);
        let starting_mach = old.at_wall().axial_mach().clamp(STARTING_MACH[0], STARTING_MACH[1]);

        let (mut new, mut planes) = (old.clone(), vec![old.clone()]);
        let mut along_wall = vec![(old.wall.x, old.at_wall().clone())];
        let [mass_flow, mut wall_thrust] = old.flows();
        let (mut start_plane, mut halved_steps, exit) = (None, 0, wall.exit().x);
        while old.wall.x < exit {
            // The series does not know the wall after the throat, so only the wall may start at it.
            let lowest = if along_wall.len() == 1 { points - 1 } else { 0 };
            while march.first > lowest && old.points[march.first - 1].axial_mach() >= starting_mach
            {
                march.first -= 1;
            }
            if march.first == 0 && start_plane.is_none() {
                start_plane = Some(old.clone());
            }
            if along_wall.len() > STEPS_PER_POINT * points {
                let j = (march.first..points).min_by(|&a, &b| {
                    old.points[a].axial_mach().total_cmp(&old.points[b].axial_mach())
                });
                return Err(march.failure(&old, j.unwrap_or(0), Breakdown::Stalled));
            }
            halved_steps += march.advance(&old, &mut new)?;

            let pressure = 0.5 * (old.at_wall().pressure + new.at_wall().pressure);
            wall_thrust += pressure * PI * (new.wall.radius.powi(2) - old.wall.radius.powi(2));
            std::mem::swap(&mut old, &mut new);
            along_wall.push((old.wall.x, old.at_wall().clone()));
            let gap = old.wall.x - planes[planes.len() - 1].wall.x;
            if gap > PLANE_SPACING * old.wall.radius || old.wall.x >= exit {
                planes.push(old.clone());
            }
        }
        let [exit_flow, thrust] = old.flows();
        Ok(Self {
            planes,
            along_wall,
            mass_flow,
            impulse: thrust / exit_flow,
            mass_drift: exit_flow / mass_flow - 1.0,
            thrust_gap: wall_thrust / thrust - 1.0,
            start_plane,
            halved_steps,
        })
    }

    pub fn exit(&self) -> &Plane {
        &self.planes[self.planes.len() - 1]
    }

    pub fn thrust(&self) -> f64 {
        self.impulse * self.mass_flow
    }
}

impl March<'_> {
    /// Gives the points that are not marched their states.
    fn fill_from_series(&self, plane: &mut Plane) {
        let (origin, sonic) = (self.wall.throat, self.expansion.throat_pressure());
        for j in 0..self.first {
            let [x, r] = [plane.wall.x - origin.x, plane.radius(j)].map(|m| m / origin.radius);
            let [u, v] = self.throat.velocity(x, r);
            let mut point = self.expansion.at_pressure(sonic * self.throat.pressure(u.hypot(v)));
            point.velocity = [u, v].map(|part| point.speed() * part / u.hypot(v));
            plane.points[j] = point;
        }
    }

    /// Takes one step, and returns how often it had to be halved.
    fn advance(&mut self, old: &Plane, new: &mut Plane) -> Result<i64, Failure> {
        let (longest, exit) = (self.longest_step(old), self.wall.exit().x);
        let mut halvings = 0;
        loop {
            let (length, left) = (longest / f64::from(1 << halvings), exit - old.wall.x);
            // The last two steps share what is left, so that neither is a sliver.
            let x = if left <= length { exit } else { old.wall.x + length.min(0.5 * left) };
            new.wall = self.wall.at(x);
            match self.step(old, new, COURANT * (x - old.wall.x) / length) {
                Ok(()) => return Ok(halvings.into()),
                Err((j, why)) if halvings == RETRIES => return Err(self.failure(old, j, why)),
                Err(_) => halvings += 1,
            }
        }
    }

    fn step(
        &mut self,
        old: &Plane,
        new: &mut Plane,
        damping: f64,
    ) -> Result<(), (usize, Breakdown)> {
        self.fill_from_series(new);
        let last = old.points.len() - 1;
        if self.first < last {
            self.interior.step(&mut self.reactor, self.first, damping, old, new)?;
        }
        if self.first <= last {
            let point = wall::step(&mut self.reactor, old, new.wall);
            new.points[last] = point.map_err(|why| (last, why))?;
        }
        Ok(())
    }

    /// The step in which no characteristic crosses a cell, and the wall turns little.
    fn longest_step(&self, plane: &Plane) -> f64 {
        let spacing = plane.spacing();
        let slopes = plane.points.iter().enumerate().skip(self.first).map(|(j, point)| {
            let ([u, v], sound) = (point.velocity, point.sound_speed());
            let excess = u * u - sound * sound;
            let drift = u * v / excess - j as f64 * spacing * plane.wall.slope;
            drift.abs() + sound * (excess + v * v).sqrt() / excess
        });
        // Before any point is marched, the step is that of the slowest start.
        let steepest =
            slopes.reduce(f64::max).unwrap_or((STARTING_MACH[0].powi(2) - 1.0).powf(-0.5));
        let length = COURANT * spacing * plane.wall.radius / steepest;
        let turn = self.wall.at(plane.wall.x + length).slope.atan() - plane.wall.slope.atan();
        length * (TURN * spacing / turn.abs()).clamp(0.01, 1.0)
    }

    fn failure(&self, plane: &Plane, j: usize, why: Breakdown) -> Failure {
        let (x, radius) = (plane.wall.x, plane.radius(j));
        let place = format!(
            "at x = {x:.5} m from the throat (area ratio {:.3}), r = {radius:.5} m (point {j} \
             of {})",
            self.wall.area_ratio(x),
            plane.points.len()
        );
        let failure = why.failure(&place, &plane.points[j]);
        match why {
            Breakdown::Subsonic if self.first > 0 => Failure {
                cure: "the gas is barely supersonic here: make the arc before the throat sharper \
                       or the one after it gentler, and let the wall go on widening",
                ..failure
            },
            _ => failure,
        }
    }
}
