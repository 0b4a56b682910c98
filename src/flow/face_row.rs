//! The kernels that find the flux through a row of faces.

use super::fluxes::Reconstruction;
use super::gradients::{pressure_jump, shock_sensor};
use super::muscl::Muscl;
use super::part::*;
use super::roe::{Average, CellGas, Derivatives, EntropyFix, FaceState};
use super::viscous::{self, Traction, Transport};
use crate::grid::{Field, Index, Row, packs};
use crate::math::{Lane, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// A perfect gas needs no primitive variable past these.
const PERFECT: usize = SOUND_SPEED + 1;
const REAL: usize = KAPPA + 1;

/// `count` faces normal to `axis`, from `faces` on along i.
#[derive(Clone, Copy)]
pub struct FaceRow<'a> {
    pub part: &'a Part,
    pub axis: usize,
    pub faces: Index,
    pub count: usize,
}

impl FaceRow<'_> {
    /// Puts the whole flux into the row `slot` of `out`.
    pub fn fluxes(self, scheme: Reconstruction, out: &mut Field, slot: Index) {
        // Along i a cell's neighbours lie in other lanes, so that case has kernels of its own.
        match (self.axis, scheme.perfect) {
            (0, Some(_)) => {
                vectorised!(simd => self.kernel::<_, true, PERFECT>(simd, scheme, out, slot))
            }
            (0, None) => vectorised!(simd => self.kernel::<_, true, REAL>(simd, scheme, out, slot)),
            (_, Some(_)) => {
                vectorised!(simd => self.kernel::<_, false, PERFECT>(simd, scheme, out, slot))
            }
            (_, None) => {
                vectorised!(simd => self.kernel::<_, false, REAL>(simd, scheme, out, slot))
            }
        }
    }

    /// `N` is the number of primitive variables that the inviscid flux reads.
    #[inline(always)]
    fn kernel<S: Simd, const ALONG: bool, const N: usize>(
        self,
        simd: S,
        scheme: Reconstruction,
        out: &mut Field,
        slot: Index,
    ) {
        let Self { part, faces, count, .. } = self;
        let axis = if ALONG { 0 } else { self.axis.max(1) };
        let line = each!(n in 4 => part.primitive.row_beside(simd, faces, axis, n as isize - 2));
        let derived = each!(n in 2 => part.derived.row_beside(simd, faces, axis, n as isize - 1));
        let centres =
            each!(n in 2 => part.metrics.centres.row_beside(simd, faces, axis, n as isize - 1));
        let (geometry, mut out) =
            (part.metrics.faces[axis].row(simd, faces), out.row_mut(simd, slot));
        let (kappa, fix) =
            (scheme.perfect.unwrap_or(1.0), EntropyFix::new(part.directions.follows_wall(axis)));
        let (viscous, full) = (part.directions.viscous[axis], part.derived.variables() > GRADIENTS);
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
            let cells = each!(n in 4 => line[n].load::<N>(0, at));
            let [left, right] = each!(side in 2 => {
                let muscl = each!(n in 2 => {
                    let sensor = [shocks[side], crossings[side]][n];
                    Muscl { kappa: scheme.kappa, order: (-sensor + 1.0) * scheme.order }
                });
                let [far, near, across] = [3 * side, 1 + side, 2 - side];
                reconstruct(muscl, [&cells[far], &cells[near], &cells[across]], kappa.recip())
            });
            let gas = match N {
                REAL => Derivatives::between(&cell_gas(&cells[1]), &cell_gas(&cells[2])),
                _ => Derivatives::perfect(Pack::new(simd, kappa)),
            };
            let (normal, area) = open_face(geometry.load(0, at));
            // The average is a long chain of roots and divisions. The viscous terms run while it
            // waits.
            let average = Average::new(&left, &right, &gas);
            let mut diffusion = [Pack::new(simd, 0.0); CONSERVED];
            if viscous {
                let sides = each!(n in 2 => {
                    let [enthalpy, viscosity, conduction] = line[n + 1].load(ENTHALPY, at);
                    let velocity = velocity_of(&cells[n + 1]);
                    Transport { velocity, enthalpy, viscosity, conduction }
                });
                let span = centres[1].vector(0, at) - centres[0].vector(0, at);
                diffusion = viscous_flux(sides, full.then_some(derived), normal, span, at);
            }
            let flux = average.flux(&left, &right, normal, fix, near_shock.then_some(shock));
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
