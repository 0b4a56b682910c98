//! The residual: a row of faces at a time, each face once, in tiles that stay in cache.

use super::muscl::Muscl;
use super::part::*;
use super::roe::{self, CellGas, Derivatives, EntropyFix, FaceState};
use super::viscous::{self, Transport};
use super::{axis, gradients};
use crate::grid::metrics::{AREA, NORMAL};
use crate::grid::{Field, Index, Region, padded, shifted};
use crate::math::{Lane, MAX_LANES, Pack, Vec3, each, vectorised};
use fearless_simd::Simd;

/// The cells of a tile in one k plane. The stencil of a tile spans four planes.
const TILE_CELLS: usize = 640;

#[derive(Clone, Copy)]
pub struct Reconstruction {
    pub kappa: f64,
    /// 1 for second order, 0 for first.
    pub order: f64,
    /// `gamma - 1`, if the gas is perfect.
    pub perfect: Option<f64>,
}

/// The fluxes of the faces round the row in hand.
pub struct Scratch {
    tile: usize,
    /// Row 0 holds i faces. Rows 1 and 2 hold j faces and the rest k faces, by parity.
    fluxes: Field,
}

impl Scratch {
    pub fn new(parts: &[Part]) -> Self {
        let longest = parts.iter().map(|part| part.cells.len(0)).max().unwrap_or(1);
        let tile = (TILE_CELLS / longest).clamp(8, 64);
        let rows = Region::of_size([longest + MAX_LANES, 3 + 2 * tile, 1]);
        Self { tile, fluxes: Field::new(rows, CONSERVED, 0, 3) }
    }
}

/// Sets `part.residual`, but for the flux through walls.
pub fn assemble(part: &mut Part, scheme: Reconstruction, scratch: &mut Scratch) {
    let (axes, cells) = (part.form.axes(), part.cells.len(0));
    let tiles = if axes == 3 { part.cells.len(1).div_ceil(scratch.tile) } else { 1 };
    for number in 0..tiles {
        let tile = part.cells.part(1, number, tiles, 1);
        for row in tile.rows() {
            let slot = |axis: usize, up: isize| match axis {
                1 => [0, 1 + ((row[1] + up) & 1), 0],
                _ => [0, 3 + 2 * (row[1] - tile.start[1]) + ((row[2] + up) & 1), 0],
            };
            let mut pairs = [[[0, 0, 0], [1, 0, 0]]; 3];
            face_row(part, scheme, 0, row, cells + 1, &mut scratch.fluxes, [0; 3]);
            for axis in 1..axes {
                pairs[axis] = [slot(axis, 0), slot(axis, 1)];
                for up in isize::from(row[axis] > tile.start[axis])..2 {
                    let faces = shifted(row, axis, up);
                    face_row(part, scheme, axis, faces, cells, &mut scratch.fluxes, slot(axis, up));
                }
            }
            vectorised!(simd => balance(simd, part, row, &scratch.fluxes, &pairs[..axes]));
            axis::add_forces(part, row, Muscl { kappa: scheme.kappa, order: scheme.order });
        }
    }
}

/// The whole flux through `count` faces from `faces` on, into `out` at `slot`.
fn face_row(
    part: &Part,
    scheme: Reconstruction,
    axis: usize,
    faces: Index,
    count: usize,
    out: &mut Field,
    slot: Index,
) {
    let row = FaceRow { part, axis, faces, count };
    match scheme.perfect {
        Some(_) => vectorised!(simd => row.inviscid::<_, 6>(simd, scheme, out, slot)),
        None => vectorised!(simd => row.inviscid::<_, { KAPPA + 1 }>(simd, scheme, out, slot)),
    }
    match (part.directions.viscous[axis], part.derived.variables() > GRADIENTS) {
        (false, _) => {}
        (true, false) => vectorised!(simd => row.viscous::<_, 0>(simd, out, slot)),
        (true, true) => vectorised!(simd => row.viscous::<_, 12>(simd, out, slot)),
    }
}

struct FaceRow<'a> {
    part: &'a Part,
    axis: usize,
    faces: Index,
    count: usize,
}

impl FaceRow<'_> {
    /// `N` is the number of primitive variables read: only a real gas needs those past the sound speed.
    #[inline(always)]
    fn inviscid<S: Simd, const N: usize>(
        &self,
        simd: S,
        scheme: Reconstruction,
        out: &mut Field,
        slot: Index,
    ) {
        let Self { part, axis, faces, count } = *self;
        let len = padded(count, Pack::<S>::LEN);
        let line =
            each!(n in 4 => part.primitive.rows::<N>(0, shifted(faces, axis, n as isize - 2), len));
        let sensors =
            each!(n in 2 => part.derived.row(SENSOR, shifted(faces, axis, n as isize - 1), len));
        let geometry = part.metrics.faces[axis].rows::<4>(0, faces, len);
        let mut out = out.rows_mut::<CONSERVED>(0, slot, len);
        let (kappa, fix) =
            (scheme.perfect.unwrap_or(1.0), EntropyFix::new(part.directions.follows_wall(axis)));
        for at in packs::<S>(len) {
            let [low, high] = load(simd, &sensors, at);
            let shock = low.max(high);
            // Where the sensor is zero the branches on this change no bit, so lanes stay independent.
            let near_shock = Pack::<S>::bits(shock.splat(0.0).less(shock)) != 0;
            let [left, right] = each!(side in 2 => {
                let stencil: [&[&[f64]]; 3] = [&line[3 * side], &line[1 + side], &line[2 - side]];
                // First order in a shock, which damps ripples on it. The velocity keeps its order along
                // a shock that meets an axis, where the dissipation would swamp its gradient.
                let mut sensors = [[low, high][side]; 2];
                if near_shock && part.directions.radial[axis] {
                    let [far, across] = each!(n in 2 => Pack::load(simd, stencil[2 * n][PRESSURE], at));
                    sensors[1] = gradients::shock_sensor(gradients::pressure_jump(far, across));
                }
                let muscl = each!(n in 2 => Muscl { kappa: scheme.kappa, order: (-sensors[n] + 1.0) * scheme.order });
                reconstruct(simd, muscl, stencil, kappa.recip(), at)
            });
            let gas = match N > KAPPA {
                true => Derivatives::between(
                    &cell_gas(simd, &line[1], at),
                    &cell_gas(simd, &line[2], at),
                ),
                false => Derivatives::perfect(Pack::new(simd, kappa)),
            };
            let normal = load_vector(simd, &geometry, NORMAL, at);
            let area = Pack::load(simd, geometry[AREA], at).max(Pack::new(simd, 0.0));
            let flux = roe::flux(&left, &right, &gas, normal, fix, near_shock.then_some(shock));
            store(each!(n in CONSERVED => flux[n] * area), &mut out, at);
        }
    }

    /// `N` is the number of gradient components, none for the thin-layer terms.
    #[inline(always)]
    fn viscous<S: Simd, const N: usize>(&self, simd: S, out: &mut Field, slot: Index) {
        let Self { part, axis, faces, count } = *self;
        let len = padded(count, Pack::<S>::LEN);
        let cells = [shifted(faces, axis, -1), faces];
        let primitive = each!(n in 2 => part.primitive.rows::<ENERGY_RATIO>(0, cells[n], len));
        let centres = each!(n in 2 => part.metrics.centres.rows::<3>(0, cells[n], len));
        let gradients = each!(n in 2 => part.derived.rows::<N>(GRADIENTS, cells[n], len));
        let geometry = part.metrics.faces[axis].rows::<4>(0, faces, len);
        let mut out = out.rows_mut::<4>(1, slot, len);
        for at in packs::<S>(len) {
            let [left, right] = each!(n in 2 => Transport {
                velocity: load_vector(simd, &primitive[n], VELOCITY, at),
                enthalpy: Pack::load(simd, primitive[n][ENTHALPY], at),
                viscosity: Pack::load(simd, primitive[n][VISCOSITY], at),
                conduction: Pack::load(simd, primitive[n][CONDUCTION], at),
            });
            let span =
                load_vector(simd, &centres[1], 0, at) - load_vector(simd, &centres[0], 0, at);
            let normal = load_vector(simd, &geometry, NORMAL, at);
            let traction = if N == 0 {
                viscous::thin_layer(&left, &right, normal, normal.dot(span))
            } else {
                let mean = each!(n in 4 => {
                    let sum = load_vector(simd, &gradients[0], 3 * n, at) + load_vector(simd, &gradients[1], 3 * n, at);
                    sum * Pack::new(simd, 0.5)
                });
                viscous::full(&left, &right, mean, normal, span)
            };
            let Vec3 { x, y, z } = traction.stress;
            let flux = [
                x,
                y,
                z,
                (left.velocity + right.velocity).dot(traction.stress) * 0.5 + traction.heat,
            ];
            let area = Pack::load(simd, geometry[AREA], at).max(Pack::new(simd, 0.0));
            let inviscid = load(simd, &out, at);
            store(each!(n in 4 => inviscid[n] - flux[n] * area), &mut out, at);
        }
    }
}

/// The state on one side of a face, from the rows `[far, near, across]`.
#[inline(always)]
fn reconstruct<S: Simd>(
    simd: S,
    [scalars, vectors]: [Muscl<Pack<S>>; 2],
    stencil: [&[&[f64]]; 3],
    perfect_ratio: f64,
    at: usize,
) -> FaceState<Pack<S>> {
    let density = scalars.positive(each!(n in 3 => Pack::load(simd, stencil[n][DENSITY], at)));
    let pressure = scalars.positive(each!(n in 3 => Pack::load(simd, stencil[n][PRESSURE], at)));
    let velocities = each!(n in 3 => load_vector(simd, stencil[n], VELOCITY, at));
    let sound_speed = Pack::load(simd, stencil[1][SOUND_SPEED], at);
    let velocity = vectors.vector(velocities, sound_speed);
    let ratio = match stencil[1].len() > ENERGY_RATIO {
        true => scalars.positive(each!(n in 3 => Pack::load(simd, stencil[n][ENERGY_RATIO], at))),
        false => Pack::new(simd, perfect_ratio),
    };
    FaceState { density, velocity, pressure, energy: ratio * pressure, sound_speed }
}

#[inline(always)]
fn cell_gas<S: Simd>(simd: S, rows: &[&[f64]], at: usize) -> CellGas<Pack<S>> {
    CellGas {
        density: Pack::load(simd, rows[DENSITY], at),
        pressure: Pack::load(simd, rows[PRESSURE], at),
        energy_ratio: Pack::load(simd, rows[ENERGY_RATIO], at),
        enthalpy: Pack::load(simd, rows[ENTHALPY], at),
        sound_speed: Pack::load(simd, rows[SOUND_SPEED], at),
        kappa: Pack::load(simd, rows[KAPPA], at),
    }
}

/// Sums the fluxes out of a row of cells, in the order i, j, k.
#[inline(always)]
fn balance<S: Simd>(simd: S, part: &mut Part, row: Index, fluxes: &Field, pairs: &[[Index; 2]]) {
    let len = padded(part.cells.len(0), Pack::<S>::LEN);
    let mut residual = part.residual.rows_mut::<CONSERVED>(0, row, len);
    for (axis, &[low, high]) in pairs.iter().enumerate() {
        let (low, high) =
            (fluxes.rows::<CONSERVED>(0, low, len), fluxes.rows::<CONSERVED>(0, high, len));
        for at in packs::<S>(len) {
            let (entering, leaving) = (load(simd, &low, at), load(simd, &high, at));
            let sum = if axis == 0 {
                [Pack::new(simd, 0.0); CONSERVED]
            } else {
                load(simd, &residual, at)
            };
            store(each!(n in CONSERVED => sum[n] + (leaving[n] - entering[n])), &mut residual, at);
        }
    }
}
