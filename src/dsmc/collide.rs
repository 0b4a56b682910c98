//! Koura's null-collision method (Physics of Fluids 29, 1986).
//!
//! Every pair of a bin is given one rate, from a bound on cross-section times relative speed. The
//! events are then a Poisson process, and each is a real collision with the chance that its own
//! pair's rate has of the bound.

use super::glide::Frame;
use super::internal;
use super::neighbours::Neighbours;
use super::particles::{Particles, ROTATION, VELOCITY, VIBRATION, first_lanes};
use super::problem::{Partners, Problem};
use crate::gas::molecules::{Molecule, Pair};
use crate::math::random::Random;
use crate::math::{LANES, Lane, Pack, Vec3};
use fearless_simd::{Simd, SimdBase};
use std::ops::Range;

/// A bin has come to equilibrium once it has had this many events for each particle in one step.
const MOST_EVENTS: usize = 32;
const EVENTS_AHEAD: usize = 12;

/// The squares of relative speeds are tabulated in eight rungs to each power of two, from 2^-16 to
/// 2^48 m2/s2, so that the leading bits of a square are the number of its rung.
const RUNGS: usize = 512;
const RUNG_SHIFT: u32 = 49;
const FIRST_RUNG: u64 = (1023 - 16) << 3;

#[inline(always)]
fn rung(speed_squared: f64) -> usize {
    ((speed_squared.to_bits() >> RUNG_SHIFT).saturating_sub(FIRST_RUNG) as usize).min(RUNGS - 1)
}

struct Law {
    pair: Pair,
    /// `Pair::swept` at the foot of each rung, which settles nearly every event without a power.
    swept: [f64; RUNGS + 1],
    /// The second mass over the sum of both.
    share: f64,
    has_modes: bool,
}

impl Law {
    fn new(one: &Molecule, other: &Molecule) -> Self {
        let pair = Pair::new(one, other);
        let foot = |rung: usize| f64::from_bits((FIRST_RUNG + rung as u64) << RUNG_SHIFT);
        let swept =
            std::array::from_fn(|rung| if rung == 0 { 0.0 } else { pair.swept(foot(rung)) });
        let has_modes =
            [one, other].iter().any(|m| m.rotational_degrees > 0 || m.vibration.is_some());
        Self { pair, swept, share: other.mass / (one.mass + other.mass), has_modes }
    }

    #[inline(always)]
    fn exceeds(&self, level: f64, speed_squared: f64) -> bool {
        let rung = rung(speed_squared);
        level < self.swept[rung + 1]
            && (level < self.swept[rung] || level < self.pair.swept(speed_squared))
    }
}

pub struct Collider {
    species: Vec<Molecule>,
    laws: Vec<Law>,
    /// The most that any pair sweeps on each rung.
    bounds: [f64; RUNGS],
    partners: Partners,
    neighbours: Neighbours,
}

/// The bins of one cell.
pub struct Chamber<'a> {
    pub bins: Range<usize>,
    pub volumes: &'a [f64],
    /// The weight of a particle times the time step.
    pub exposure: f64,
    pub frame: &'a Frame,
    /// The mean of its particles.
    pub velocity: Vec3,
}

#[derive(Clone, Copy, Default)]
struct Event {
    one: usize,
    other: usize,
    /// The mean events in the rest of the step.
    left: f64,
}

#[derive(Default)]
pub struct Outcome {
    pub events: usize,
    pub collisions: usize,
    /// The sum of the squares of the distances between partners, in bins.
    pub separation: f64,
    /// The bins that reached `MOST_EVENTS`.
    pub saturated: usize,
}

impl Collider {
    pub fn new(problem: &Problem) -> Option<Self> {
        let species = problem.species.clone();
        let laws: Vec<Law> = species
            .iter()
            .flat_map(|one| species.iter().map(|other| Law::new(one, other)))
            .collect();
        let bounds = std::array::from_fn(|rung| {
            laws.iter().map(|law| law.swept[rung + 1]).fold(0.0, f64::max)
        });
        Some(Self {
            species,
            laws,
            bounds,
            partners: problem.partners?,
            neighbours: Neighbours::default(),
        })
    }

    /// Collides the particles of a cell for one step.
    #[inline(always)]
    pub fn collide<S: Simd>(
        &mut self,
        simd: S,
        particles: &mut Particles,
        chamber: &Chamber,
        random: &mut Random,
    ) -> Outcome {
        let (everyone, centre) = (particles.in_bins(chamber.bins.clone()), chamber.velocity);
        let (seeks_nearest, mut reach) = (self.partners == Partners::Nearest, 0.0);
        match seeks_nearest {
            true => self.neighbours.copy(particles, everyone, chamber.frame),
            false => reach = reach_squared(simd, particles, everyone, centre),
        }
        let (mut outcome, mut events) = (Outcome::default(), [Event::default(); EVENTS_AHEAD]);
        // Time is counted in mean events. The process has no memory, so a wait carries on from bin
        // to bin.
        let mut wait = random.exponential();
        for (bin, &volume) in chamber.bins.clone().zip(chamber.volumes) {
            let members = particles.in_bins(bin..bin + 1);
            if seeks_nearest {
                // A null event then costs a search, which makes a closer bound worth finding.
                reach = reach_squared(simd, particles, members.clone(), centre);
            }
            let (count, mut bound) =
                (f64::from(members.len() as u32), self.bounds[rung(4.0 * reach)]);
            let pairs = if volume > 0.0 { 0.5 * count * (count - 1.0) / volume } else { 0.0 };
            let mut left = pairs * chamber.exposure * bound;
            let last_event = outcome.events + MOST_EVENTS * members.len();
            while wait < left {
                if outcome.events >= last_event {
                    outcome.saturated += 1;
                    (left, wait) = (0.0, random.exponential());
                    break;
                }
                // Events are drawn ahead, so that their searches overlap in the processor.
                let mut drawn = 0;
                while wait < left && drawn < EVENTS_AHEAD {
                    (left, wait) = (left - wait, random.exponential());
                    let [one, other] = random.two_of(members.len());
                    let (one, mut other) = (members.start + one, members.start + other);
                    if seeks_nearest {
                        other = self.neighbours.nearest(simd, &members, one, other);
                    }
                    events[drawn] = Event { one, other, left };
                    drawn += 1;
                }
                outcome.events += drawn;
                for &Event { one, mut other, left: then_left } in &events[..drawn] {
                    if seeks_nearest && self.neighbours.have_just_met(one, other) {
                        other = self.neighbours.nearest(simd, &members, one, other);
                    }
                    let Some(after) = self.attempt(particles, one, other, bound, random) else {
                        continue;
                    };
                    outcome.collisions += 1;
                    outcome.separation += chamber.frame.distance_squared(particles, one, other);
                    for velocity in after {
                        reach = reach.max((velocity - centre).dot(velocity - centre));
                    }
                    let raised = self.bounds[rung(4.0 * reach)];
                    if raised > bound {
                        // The later events were drawn at too low a rate.
                        (left, bound, wait) =
                            (then_left * (raised / bound), raised, random.exponential());
                        break;
                    }
                }
            }
            wait -= left;
        }
        outcome
    }

    /// Carries out an event. Returns the new velocities, unless it is null.
    #[inline(always)]
    fn attempt(
        &mut self,
        particles: &mut Particles,
        one: usize,
        other: usize,
        bound: f64,
        random: &mut Random,
    ) -> Option<[Vec3; 2]> {
        let law =
            &self.laws[particles.species(one) * self.species.len() + particles.species(other)];
        let before = [particles.vector(VELOCITY, one), particles.vector(VELOCITY, other)];
        let relative = before[0] - before[1];
        if !law.exceeds(bound * random.uniform(), relative.dot(relative)) {
            return None;
        }
        let after = self.scatter(particles, law, [one, other], before, random);
        particles.set_vector(VELOCITY, one, after[0]);
        particles.set_vector(VELOCITY, other, after[1]);
        if self.partners == Partners::Nearest {
            let tag = random.uniform();
            self.neighbours.retag(particles, one, tag);
            self.neighbours.retag(particles, other, tag);
        }
        Some(after)
    }

    /// The velocities of a pair after its collision, which also exchanges its internal energies.
    #[inline(always)]
    fn scatter(
        &self,
        particles: &mut Particles,
        law: &Law,
        pair: [usize; 2],
        [first, second]: [Vec3; 2],
        random: &mut Random,
    ) -> [Vec3; 2] {
        let (relative, Pair { reduced_mass, omega, alpha, .. }) = (first - second, law.pair);
        let (centre, before) = (first - relative * law.share, relative.norm());
        let mut speed = before;
        if law.has_modes {
            let mut energy = 0.5 * reduced_mass * before * before;
            for index in pair {
                let mut modes =
                    [particles.value(ROTATION, index), particles.value(VIBRATION, index)];
                energy = internal::exchange(
                    &self.species[particles.species(index)],
                    &mut modes,
                    omega,
                    energy,
                    random,
                );
                particles.set_value(ROTATION, index, modes[0]);
                particles.set_value(VIBRATION, index, modes[1]);
            }
            speed = (2.0 * energy / reduced_mass).sqrt();
        }
        let direction = if alpha == 1.0 || before == 0.0 {
            random.direction()
        } else {
            let cos = 2.0 * random.uniform().powf(alpha.recip()) - 1.0;
            random.on_cone(relative * before.recip(), cos)
        };
        [centre + direction * (speed * law.share), centre - direction * (speed * (1.0 - law.share))]
    }
}

/// The square of the radius of a ball about `centre` that holds the velocities of `members`.
#[inline(always)]
fn reach_squared<S: Simd>(
    simd: S,
    particles: &Particles,
    members: Range<usize>,
    centre: Vec3,
) -> f64 {
    let mut reach = Pack::new(simd, 0.0);
    for first in members.clone().step_by(LANES) {
        let Vec3 { x, y, z } = particles.load_vector(simd, VELOCITY, first);
        let peculiar = Vec3::new(x - centre.x, y - centre.y, z - centre.z);
        reach = reach.max(peculiar.dot(peculiar) * first_lanes(simd, members.end - first));
    }
    reach.0.reduce_max()
}
