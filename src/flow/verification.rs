//! The order of accuracy, by manufactured solutions of the full Navier-Stokes equations.
//!
//! The source that makes each solution exact is the divergence of its Cartesian flux, found by
//! differencing here. It shares no code with the solver, and knows nothing of axisymmetric forms.

use super::domain::Domain;
use super::part::CONSERVED;
use super::*;
use crate::gas::{Gas, Medium, PerfectGas, ViscosityLaw};
use crate::grid::builder::{self, Assignment};
use crate::grid::{Block, Form, Motion, Region};
use crate::math::{Mat3, Vec3};
use crate::parallel::Comm;
use std::f64::consts::TAU;
use std::rc::Rc;

const GAMMA: f64 = 1.4;
const PRANDTL: f64 = 0.7;
/// The Reynolds number is about 20, so both the viscous and the inviscid terms matter.
const VISCOSITY: f64 = 0.02;
const END_TIME: f64 = 0.2;

/// Pressure, temperature and velocity, with a gas constant of 1.
type Exact = fn(Vec3) -> (f64, f64, Vec3);

fn state(exact: Exact, at: Vec3) -> Primitive {
    let (pressure, temperature, velocity) = exact(at);
    Primitive { density: pressure / temperature, velocity, energy: temperature / (GAMMA - 1.0) }
}

fn derivative<const N: usize>(of: impl Fn(Vec3) -> [f64; N], at: Vec3, axis: usize) -> [f64; N] {
    let step = Mat3::IDENTITY.0[axis] * 1e-4;
    let (above, below) = (of(at + step), of(at - step));
    std::array::from_fn(|n| (above[n] - below[n]) / 2e-4)
}

fn flux(exact: Exact, at: Vec3, axis: usize) -> [f64; CONSERVED] {
    let (pressure, _, velocity) = exact(at);
    let (u, conserved) = (velocity.to_array(), state(exact, at).conserved());
    let slopes = [0, 1, 2].map(|along| derivative(|at| exact(at).2.to_array(), at, along));
    let divergence = slopes[0][0] + slopes[1][1] + slopes[2][2];
    let [heat] = derivative(|at| [exact(at).1], at, axis);
    let mut flux = conserved.map(|value| value * u[axis]);
    for n in 0..3 {
        let isotropic = if n == axis { pressure + VISCOSITY * divergence * 2.0 / 3.0 } else { 0.0 };
        let traction = isotropic - VISCOSITY * (slopes[axis][n] + slopes[n][axis]);
        flux[1 + n] += traction;
        flux[4] += traction * u[n];
    }
    flux[4] -= VISCOSITY * GAMMA / (GAMMA - 1.0) / PRANDTL * heat;
    flux
}

struct Manufactured {
    form: Form,
    exact: Exact,
    /// From coordinates that run from 0 to 1 along each index.
    mapping: fn([f64; 3]) -> Vec3,
    assignment: fn(usize, bool) -> Assignment,
    cells: fn(usize) -> [usize; 3],
}

impl Manufactured {
    fn problem(&self, resolution: usize) -> Problem {
        let (cells, mapping, exact) = ((self.cells)(resolution), self.mapping, self.exact);
        let node = move |at: [isize; 3]| mapping([0, 1, 2].map(|a| at[a] as f64 / cells[a] as f64));
        let block = Block { cells: Region::of_size(cells), node: Rc::new(node) };
        let viscosity = ViscosityLaw::Constant(VISCOSITY);
        Problem {
            copies: 1.0,
            injectors: Vec::new(),
            averaging: None,
            chemistry_starts: Onset::default(),
            gas: Medium::Simple(Gas::Perfect(PerfectGas {
                gamma: GAMMA,
                gas_constant: 1.0,
                prandtl: PRANDTL,
                viscosity,
            })),
            grid: builder::assemble(self.form, vec![block], |_, side| {
                Some((self.assignment)(side.axis, side.high))
            })
            .unwrap(),
            body: None,
            adapt: false,
            conditions: [(
                "wall".to_string(),
                Condition::Wall(Wall::Viscous { temperature: Some(1.0), slip: None }),
            )]
            .into(),
            freestream: None,
            initial: Rc::new(move |at| Parcel { state: state(exact, at), fractions: Vec::new() }),
            scheme: Scheme {
                viscous: Viscous::Full,
                second_order: true,
                flux: Flux::Roe,
                turbulence: Turbulence::None,
                oblique: true,
                kappa: 1.0 / 3.0,
            },
            integrator: Integrator::RungeKutta { stages: 2 },
            stepping: Stepping::Unsteady { cfl: 0.8, fixed: None, end_time: None, inner: None },
        }
    }

    /// The root-mean-square and the largest drift from the solution, of density, momentum and
    /// energy. Cells count alike, so that the small ones at an axis cannot hide.
    fn errors(&self, resolution: usize) -> [[f64; 3]; 2] {
        let comm = Comm::default();
        let mut domain = Domain::new(&comm, self.problem(resolution));
        domain.decode();
        let part = &mut domain.parts[0];
        let cells: Vec<_> =
            part.cells.indices().map(|cell| (cell, part.metrics.centres.vector(0, cell))).collect();
        let source = |at| {
            let [x, y, z] =
                [0, 1, 2].map(|axis| derivative(|at| flux(self.exact, at, axis), at, axis));
            std::array::from_fn(|n| x[n] + y[n] + z[n])
        };
        let sources: Vec<[f64; CONSERVED]> = cells.iter().map(|&(_, at)| source(at)).collect();
        let steps = (END_TIME / time_step::longest(&mut domain, 0.8)).ceil();
        let part = &mut domain.parts[0];
        part.cells.rows().for_each(|row| time_step::uniform(part, row, END_TIME / steps));
        for &weight in runge_kutta::weights(2).iter().cycle().take(2 * steps as usize) {
            domain.find_residual(1.0);
            let part = &mut domain.parts[0];
            for (&(cell, _), source) in cells.iter().zip(&sources) {
                let (residual, volume) =
                    (part.residual.values::<CONSERVED>(0, cell), part.metrics.volumes.get(0, cell));
                part.residual.set_values::<CONSERVED>(
                    0,
                    cell,
                    std::array::from_fn(|n| residual[n] - volume * source[n]),
                );
            }
            let mut ledger = stepper::Ledger::default();
            runge_kutta::stage(&mut domain, weight, Default::default(), &mut ledger);
            assert!(ledger.health.broken.is_none());
        }
        let (mut squares, mut largest) = ([0.0; 3], [0f64; 3]);
        for &(cell, at) in &cells {
            let (found, exact) = (
                domain.parts[0].state.values::<CONSERVED>(0, cell),
                state(self.exact, at).conserved(),
            );
            let [mass, x, y, z, energy] = std::array::from_fn(|n| found[n] - exact[n]);
            for (n, error) in
                [mass.abs(), Vec3::new(x, y, z).norm(), energy.abs()].into_iter().enumerate()
            {
                (squares[n], largest[n]) = (squares[n] + error * error, largest[n].max(error));
            }
        }
        [squares.map(|sum| (sum / cells.len() as f64).sqrt()), largest]
    }

    /// `scripts/validate` reads the line that this prints.
    fn assert_second_order(&self, name: &str, coarse: usize) {
        let (coarse, fine) = (self.errors(coarse), self.errors(2 * coarse));
        let [mean, worst] =
            [0, 1].map(|norm| [0, 1, 2].map(|n| (coarse[norm][n] / fine[norm][n]).log2()));
        let [mean, worst] =
            [mean, worst].map(|orders| orders.into_iter().fold(f64::INFINITY, f64::min));
        println!("order {name} {mean:.3} {worst:.3}");
        assert!(mean > 1.85 && worst > 1.7, "errors {coarse:?} and then {fine:?}");
    }
}

#[test]
fn second_order_on_a_wavy_periodic_grid() {
    let case = Manufactured {
        form: Form::Spatial,
        exact: |at| {
            let [x, y, z] = at.to_array().map(|c| TAU * c);
            let velocity = Vec3::new(
                0.3 + 0.1 * (x + y).sin(),
                0.1 * (y - z).cos() - 0.2,
                0.1 * (z + x).sin() + 0.1,
            );
            (1.0 + 0.1 * (x - z).cos(), 1.0 + 0.1 * x.sin() * y.cos() + 0.05 * z.sin(), velocity)
        },
        mapping: |[u, v, w]| {
            let wave = |phase: f64| 0.04 * (TAU * phase).sin();
            Vec3::new(u + wave(v + w), v + wave(w - u), w + wave(u + v))
        },
        assignment: |_, _| Assignment::Periodic(None),
        cells: |n| [n; 3],
    };
    case.assert_second_order("3-D", 24);
}

/// Flow in a pipe of unit radius that meets a no-slip wall at a temperature of 1.
fn pipe_flow(at: Vec3) -> (f64, f64, Vec3) {
    let (phase, core) = (TAU * at.x, 1.0 - at.y * at.y - at.z * at.z);
    let spread = 0.3 * core * core * phase.sin();
    let velocity = Vec3::new(core * (0.4 + 0.1 * phase.cos()), spread * at.y, spread * at.z);
    (1.0 + 0.1 * core * core * phase.cos(), 1.0 + core * (0.2 + 0.1 * phase.sin()), velocity)
}

const SECTOR: f64 = 0.4;

fn pipe(form: Form, mapping: fn([f64; 3]) -> Vec3, cells: fn(usize) -> [usize; 3]) -> Manufactured {
    let assignment = |axis, high| match (axis, high) {
        (0, _) => Assignment::Periodic(None),
        (1, false) => Assignment::Axis,
        (1, true) => Assignment::Patch("wall".into()),
        _ => Assignment::Periodic(Some(Motion::turn(Mat3::rotation_about_x(SECTOR)))),
    };
    Manufactured { form, exact: pipe_flow, mapping, assignment, cells }
}

fn meridian([u, v, _]: [f64; 3]) -> Vec3 {
    Vec3::new(
        u + 0.03 * (TAU * u).sin() * (0.5 * TAU * v).cos(),
        v + 0.03 * (TAU * v).sin() * (TAU * u).cos(),
        0.0,
    )
}

#[test]
fn second_order_on_the_axis() {
    pipe(Form::Axisymmetric, meridian, |n| [n, n, 1]).assert_second_order("axis", 32);
}

#[test]
fn second_order_in_a_periodic_sector_with_an_axis() {
    let revolved = |at: [f64; 3]| Mat3::rotation_about_x(SECTOR * at[2]) * meridian(at);
    pipe(Form::Spatial, revolved, |n| [n, n, n / 8]).assert_second_order("sector", 16);
}
