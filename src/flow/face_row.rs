//! The kernels that find the flux through a row of faces.

use super::fluxes::{Method, Scratch};
use super::gradients::{pressure_jump, shock_sensor};
use super::harten_yee::Jumps;
use super::muscl::Muscl;
use super::part::*;
use super::roe::{Average, CellGas, Derivatives, EntropyFix, FaceState};
use super::species_flux::{Diffusion, Frame, Stencil};
use super::viscous::{self, Traction, Transport};
use super::{Flux, Limiter};
use crate::grid::{Index, Row, packs};
use crate::math::{Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// The kinds of gas, by how many of the primitive variables their fluxes read.
const PERFECT: usize = SOUND_SPEED + 1;
const REAL: usize = KAPPA + 1;
const MIXTURE: usize = TEMPERATURE + 1;

/// `count` faces normal to `axis`, from `faces` on along i.
#[derive(Clone, Copy)]
pub struct FaceRow<'a> {
    pub part: &'a Part,
    pub axis: usize,
    pub faces: Index,
    pub count: usize,
}

impl FaceRow<'_> {
    /// Puts the whole flux into the row `slot` of `out.fluxes`.
    pub fn fluxes(self, method: &Method, out: &mut Scratch, slot: Index) {
        match (method.perfect, self.part.layout.species) {
            (Some(_), _) => self.dispatch::<PERFECT>(method, out, slot),
            (None, 0) => self.dispatch::<REAL>(method, out, slot),
            (None, _) => self.dispatch::<MIXTURE>(method, out, slot),
        }
    }

    /// Along i a cell's neighbours lie in other lanes, so that case has kernels of its own.
    fn dispatch<const N: usize>(self, method: &Method, out: &mut Scratch, slot: Index) {
        match self.axis {
            0 => vectorised!(simd => self.kernel::<_, true, N>(simd, method, out, slot)),
            _ => vectorised!(simd => self.kernel::<_, false, N>(simd, method, out, slot)),
        }
    }

    #[inline(always)]
    fn kernel<S: Simd, const ALONG: bool, const N: usize>(
        self,
        simd: S,
        method: &Method,
        scratch: &mut Scratch,
        slot: Index,
    ) {
        let Self { part, faces, count, .. } = self;
        let axis = if ALONG { 0 } else { self.axis.max(1) };
        let line = each!(n in 4 => part.primitive.row_beside(simd, faces, axis, n as isize - 2));
        let derived = each!(n in 2 => part.derived.row_beside(simd, faces, axis, n as isize - 1));
        let centres =
            each!(n in 2 => part.metrics.centres.row_beside(simd, faces, axis, n as isize - 1));
        let geometry = part.metrics.faces[axis].row(simd, faces);
        let (mut out, densities) = (scratch.fluxes.row_mut(simd, slot), &mut scratch.densities);
        let (kappa, fix) =
            (method.perfect.unwrap_or(1.0), EntropyFix::new(part.directions.follows_wall(axis)));
        let (viscous, full) = (part.directions.viscous[axis], part.layout.full);
        let kind = if N == PERFECT { Flux::Roe } else { method.flux };
        for at in 0..packs(count) {
            geometry.prefetch(4, at);
            if !ALONG {
                line[3].prefetch(ENERGY_RATIO, at);
                if full {
                    derived[1].prefetch(GRADIENTS + 12, at);
                }
            }
            let shocks = each!(n in 2 => derived[n].get(SENSOR, at));
            let shock = shocks[0].max(shocks[1]);
            // Where the sensor is zero the branches on this change no bit, so lanes stay
            // independent.
            let near_shock = shock.splat(0.0).less(shock) != 0;
            // First order in a shock, which damps ripples on it. The velocity keeps its order along
            // a shock that meets an axis, where the dissipation would swamp its gradient.
            let mut crossings = shocks;
            if near_shock && part.directions.radial[axis] {
                let pressures = each!(n in 4 => line[n].get(PRESSURE, at));
                let jumps = each!(n in 2 => pressure_jump(pressures[n], pressures[n + 2]));
                crossings = each!(n in 2 => shock_sensor(jumps[n]).min(shocks[n]));
            }
            let orders = each!(side in 2 => {
                each!(n in 2 => (-[shocks[side], crossings[side]][n] + 1.0) * method.order)
            });
            let cells = each!(n in 4 => line[n].load::<N>(0, at));
            let (normal, area) = open_face(geometry.load(0, at));
            let Method { gas_constants, leniency, .. } = *method;
            let species = Stencil { simd, line: &line, at, gas_constants, leniency };
            let frame = if N == MIXTURE {
                Some(Frame::between(&species, [&cells[1], &cells[2]]))
            } else {
                None
            };
            let gas = match &frame {
                Some(frame) => Derivatives::perfect(frame.kappa),
                None if N == REAL => {
                    Derivatives::between(&cell_gas(&cells[1]), &cell_gas(&cells[2]))
                }
                None => Derivatives::perfect(Pack::new(simd, kappa)),
            };
            let mut sides = each!(side in 2 => match kind {
                Flux::HartenYee(_) => cell_state(&cells[1 + side]),
                _ => {
                    let muscl = each!(n in 2 => Muscl { kappa: method.kappa, order: orders[side][n] });
                    let [far, near, across] = [3 * side, 1 + side, 2 - side];
                    reconstruct(muscl, [&cells[far], &cells[near], &cells[across]], kappa.recip())
                }
            });
            let (mut carried, scalar_orders) = (None, [orders[0][0], orders[1][0]]);
            if let Some(frame) = &frame {
                frame.rebase(&mut sides);
                if !matches!(kind, Flux::HartenYee(_)) {
                    let found = frame.reconstruct(
                        &species,
                        Limiter::VanAlbada,
                        None,
                        scalar_orders,
                        densities,
                    );
                    [sides[0].density, sides[1].density] = found.densities;
                    carried = Some(found);
                }
            }
            let [left, right] = &sides;
            // The average is a long chain of roots and divisions. The viscous terms run while it
            // waits.
            let average = Average::new(left, right, &gas);
            let (mut diffusion, mut mixing) = ([Pack::new(simd, 0.0); CONSERVED], None);
            if viscous {
                let sides = each!(n in 2 => {
                    let [viscosity, conduction] = part.layout.transport(&line[n + 1], &derived[n], at);
                    let (velocity, enthalpy) = (velocity_of(&cells[n + 1]), line[n + 1].get(ENTHALPY, at));
                    Transport { velocity, enthalpy, viscosity, conduction }
                });
                let span = centres[1].vector(0, at) - centres[0].vector(0, at);
                diffusion = viscous_flux(sides, full.then_some(derived), normal, span, at);
                if N == MIXTURE {
                    let gradients = (part.layout.graded_species > 0).then_some(derived);
                    mixing = Some(Diffusion::new(&sides, gradients, normal, span));
                }
            }
            let mut moduli = average.moduli(left, right, normal, fix, near_shock.then_some(shock));
            if kind == Flux::Hllem {
                let hllem = average.hllem_moduli(left, right, normal);
                moduli = each!(n in 3 => moduli[n].max(hllem[n]));
            }
            let mut flux = average.flux(left, right, normal, moduli);
            if let Flux::HartenYee(limiter) = kind {
                let jumps = Jumps::new(each!(n in 4 => &cells[n][..]), &average, normal, limiter);
                let entropy = match &frame {
                    None => jumps.entropy_slopes(scalar_orders),
                    Some(frame) => {
                        let found = frame.reconstruct(
                            &species,
                            limiter,
                            Some(jumps.compressions()),
                            scalar_orders,
                            densities,
                        );
                        carried = Some(found);
                        [
                            (found.densities[0] - left.density) * 2.0,
                            (right.density - found.densities[1]) * 2.0,
                        ]
                    }
                };
                let added =
                    jumps.antidiffusion(entropy, [orders[0][1], orders[1][1]], moduli, gas.kappa);
                flux = each!(n in CONSERVED => flux[n] + added[n]);
            }
            if let Some(carried) = carried {
                let exchange = (moduli[0] - average.velocity.dot(normal).abs()) * 0.5;
                let rates = carried.rates(flux[0], exchange);
                flux[4] = flux[4] + carried.energy_flux(rates);
                species.store_fluxes(densities, rates, mixing, area, &mut out);
            }
            out.store(0, at, each!(n in CONSERVED => (flux[n] - diffusion[n]) * area));
        }
    }
}

/// The viscous flux per area: full if the cells' `derived` rows are given, else thin-layer.
#[inline(always)]
fn viscous_flux<S: Simd>(
    [left, right]: [Transport<Pack<S>>; 2],
    derived: Option<[Row<S>; 2]>,
    normal: Vec3<Pack<S>>,
    span: Vec3<Pack<S>>,
    at: usize,
) -> [Pack<S>; CONSERVED] {
    let Traction { stress, heat } = match derived {
        None => viscous::thin_layer(&left, &right, normal, normal.dot(span)),
        Some(derived) => {
            let [low, high] = each!(n in 2 => derived[n].load::<12>(GRADIENTS, at));
            let sums = each!(n in 12 => low[n] + high[n]);
            let sums = each!(n in 4 => Vec3::new(sums[3 * n], sums[3 * n + 1], sums[3 * n + 2]));
            viscous::full(&left, &right, sums, normal, span)
        }
    };
    [
        heat.splat(0.0),
        stress.x,
        stress.y,
        stress.z,
        (left.velocity + right.velocity).dot(stress) * 0.5 + heat,
    ]
}

/// The normal of a face, and its area unless it is a wall.
#[inline(always)]
fn open_face<L: Lane>([x, y, z, area]: [L; 4]) -> (Vec3<L>, L) {
    (Vec3::new(x, y, z), area.max(area.splat(0.0)))
}

/// The state on one side of a face, from the cells `[far, near, across]`.
#[inline(always)]
fn reconstruct<L: Lane>(
    [scalars, vectors]: [Muscl<L>; 2],
    stencil: [&[L]; 3],
    perfect_ratio: f64,
) -> FaceState<L> {
    let density = scalars.positive(each!(n in 3 => stencil[n][DENSITY]));
    let pressure = scalars.positive(each!(n in 3 => stencil[n][PRESSURE]));
    let sound_speed = stencil[1][SOUND_SPEED];
    let velocity = vectors.vector(each!(n in 3 => velocity_of(stencil[n])), sound_speed);
    let ratio = match stencil[1].len() {
        REAL => scalars.positive(each!(n in 3 => stencil[n][ENERGY_RATIO])),
        _ => density.splat(perfect_ratio),
    };
    FaceState { density, velocity, pressure, energy: ratio * pressure, sound_speed }
}

#[inline(always)]
fn cell_state<L: Lane>(cell: &[L]) -> FaceState<L> {
    FaceState {
        density: cell[DENSITY],
        velocity: velocity_of(cell),
        pressure: cell[PRESSURE],
        energy: cell[ENERGY_RATIO] * cell[PRESSURE],
        sound_speed: cell[SOUND_SPEED],
    }
}

#[inline(always)]
fn cell_gas<L: Lane>(cell: &[L]) -> CellGas<L> {
    CellGas {
        density: cell[DENSITY],
        pressure: cell[PRESSURE],
        energy_ratio: cell[ENERGY_RATIO],
        enthalpy: cell[ENTHALPY],
        sound_speed: cell[SOUND_SPEED],
        kappa: cell[KAPPA],
    }
}
