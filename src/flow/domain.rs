//! This rank's share of the grid, and the stages that turn its state into a residual.

use super::fluxes::{self, Method, Scratch};
use super::part::*;
use super::state::{self, Health};
use super::turbulence::Eddies;
use super::{Problem, boundary, gradients, injector, wall};
use crate::grid::metrics::{Metrics, Nodes};
use crate::grid::{Contents, Field, Region};
use crate::parallel::{Comm, Halo, Partition, Phase, fetch};

pub struct Domain<'c> {
    pub comm: &'c Comm,
    pub problem: Problem,
    pub partition: Partition,
    pub parts: Vec<Part>,
    /// The share of its rates at which the gas reacts in this step.
    pub reactivity: f64,
    /// Whether this explicit step has failed once, and so gives up its order wherever the gas jumps.
    pub is_cautious: bool,
    deep_halo: Halo,
    shallow_halo: Halo,
    eddies: Option<Eddies>,
    pub scratch: Scratch,
}

impl<'c> Domain<'c> {
    /// A domain that holds the initial state, not yet decoded.
    pub fn new(comm: &'c Comm, problem: Problem) -> Self {
        let grid = &problem.grid;
        let partition = Partition::new(grid, comm.size());
        let directions = Directions::of_blocks(&problem);
        let parts: Vec<Part> = (partition.of_rank(comm.rank()))
            .map(|(_, piece)| {
                let nodes = Nodes::new(grid.form, &grid.blocks[piece.block], piece.cells);
                let metrics = Metrics::new(&nodes, piece.cells);
                let mut part =
                    Part::new(&problem, piece.block, piece.cells, metrics, directions[piece.block]);
                place_boundaries(&mut part, &problem, &nodes);
                for cell in part.cells.indices() {
                    let state = (problem.initial)(part.metrics.centres.vector(0, cell));
                    part.state.write_cell(cell, &state.conserved());
                }
                part
            })
            .collect();
        let halo = |depth| Halo::new(grid, &partition, comm.rank(), depth);
        let (deep_halo, shallow_halo, scratch) = (halo(2), halo(1), Scratch::new(&parts));
        let eddies = Eddies::new(&problem, &partition, comm.rank());
        let mut domain = Self {
            comm,
            problem,
            partition,
            parts,
            reactivity: 0.0,
            is_cautious: false,
            deep_halo,
            shallow_halo,
            eddies,
            scratch,
        };
        domain.share_centres();

        domain
    }

    /// Recomputes the metrics after the nodes of `problem.grid` have moved.
    pub fn remesh(&mut self) {
        let grid = &self.problem.grid;
        for part in &mut self.parts {
            let nodes = Nodes::new(grid.form, &grid.blocks[part.block], part.cells);
            part.metrics = Metrics::new(&nodes, part.cells);
            place_boundaries(part, &self.problem, &nodes);
        }
        self.share_centres();
    }

    fn share_centres(&mut self) {
        let contents = Contents { point: Some(0), ..Contents::default() };
        self.shallow_halo.exchange(
            self.comm,
            &mut self.parts,
            |part| &mut part.metrics.centres,
            contents,
            |_| (),
        );
    }

    /// For each of this rank's pieces of `takers`, the state in the `wanted` cells of its block.
    pub fn fetch_state(&mut self, takers: &Partition, wanted: &[Region]) -> Vec<Field> {
        let states = self.parts.iter_mut().map(|part| &mut part.state).collect();
        let variables = Layout::of(&self.problem).conserved();
        fetch(self.comm, [&self.partition, takers], states, variables, wanted)
    }

    /// Sets the primitive variables from the state.
    pub fn decode(&mut self) -> Health {
        let mut health = Health::default();
        self.parts.iter_mut().for_each(|part| state::decode(part, &self.problem, &mut health));
        health
    }

    /// Sets the injectors and the chemistry as they are at `step`.
    pub fn schedule(&mut self, step: u64) {
        self.reactivity =
            if self.problem.gas.reacts() { self.problem.chemistry_starts.at(step) } else { 0.0 };
        self.parts.iter_mut().for_each(|part| injector::open(part, &self.problem.injectors, step));
    }

    /// Fills the ghosts of the primitive variables.
    pub fn fill_ghosts(&mut self) {
        let (gas, contents) =
            (&self.problem.gas, Contents { vectors: Some((VELOCITY, 1)), ..Contents::default() });
        self.deep_halo.exchange(
            self.comm,
            &mut self.parts,
            |part| &mut part.primitive,
            contents,
            |parts| {
                for part in parts {
                    boundary::fill_primitive(part);
                    wall::find_states(part, gas);
                    injector::fill_ghosts(part);
                }
            },
        );
    }

    /// Sets all that faces and time steps need, from the primitive variables.
    pub fn derive(&mut self) {
        self.fill_ghosts();
        Phase::Viscous.time(|| {
            self.parts.iter_mut().for_each(gradients::derive);
            if self.is_cautious {
                self.parts.iter_mut().for_each(gradients::heed_velocity);
            }
            if let Some(eddies) = &mut self.eddies {
                eddies.update(self.comm, &mut self.parts);
            }
        });
        let contents = boundary::derived_contents(&Layout::of(&self.problem));
        self.shallow_halo.exchange(
            self.comm,
            &mut self.parts,
            |part| &mut part.derived,
            contents,
            |parts| {
                parts.iter_mut().for_each(boundary::fill_derived);
            },
        );
    }

    /// Sets the residual and the wall loads from the primitive variables. `order` runs from 0,
    /// first order, to 1, the scheme's own.
    pub fn find_residual(&mut self, order: f64) {
        self.derive();
        self.add_up_fluxes(order);
    }

    /// The part of `find_residual` that follows `derive`.
    pub fn add_up_fluxes(&mut self, order: f64) {
        let method = Method::new(&self.problem, order, self.is_cautious);
        Phase::Flux.time(|| {
            for part in &mut self.parts {
                fluxes::assemble(part, &method, &mut self.scratch);
                wall::add_fluxes(part, &self.problem.gas, method.muscl());
                injector::add_fluxes(part);
            }
        });
    }
}

fn place_boundaries(part: &mut Part, problem: &Problem, nodes: &Nodes) {
    boundary::place_ghosts(part, &problem.gas, nodes);
    wall::find_faces(part, nodes);
    injector::find_inlets(part, problem, nodes);
}
