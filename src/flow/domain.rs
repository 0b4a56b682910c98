//! This rank's share of the grid, and the stages that turn its state into a residual.

use super::fluxes::{self, Reconstruction, Scratch};
use super::muscl::Muscl;
use super::part::*;
use super::state::{self, Health};
use super::{Problem, boundary, gradients, wall};
use crate::gas::Gas;
use crate::grid::Contents;
use crate::grid::metrics::{Metrics, Nodes};
use crate::parallel::{Comm, Halo, Partition};

pub struct Domain<'c> {
    pub comm: &'c Comm,
    pub problem: Problem,
    pub partition: Partition,
    pub parts: Vec<Part>,
    deep_halo: Halo,
    shallow_halo: Halo,
    scratch: Scratch,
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
                place_boundaries(&mut part, &nodes);
                for cell in part.cells.indices() {
                    let state = (problem.initial)(part.metrics.centres.vector(0, cell));
                    part.state.set_values(0, cell, state.conserved());
                }
                part
            })
            .collect();
        let halo = |depth| Halo::new(grid, &partition, comm.rank(), depth);
        let (deep_halo, shallow_halo, scratch) = (halo(2), halo(1), Scratch::new(&parts));
        let mut domain = Self { comm, problem, partition, parts, deep_halo, shallow_halo, scratch };
        domain.share_centres();

        domain
    }

    /// Recomputes the metrics after the nodes of `problem.grid` have moved.
    pub fn remesh(&mut self) {
        let grid = &self.problem.grid;
        for part in &mut self.parts {
            let nodes = Nodes::new(grid.form, &grid.blocks[part.block], part.cells);
            part.metrics = Metrics::new(&nodes, part.cells);
            place_boundaries(part, &nodes);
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

    /// Sets the primitive variables from the state.
    pub fn decode(&mut self) -> Health {
        let mut health = Health::default();
        self.parts.iter_mut().for_each(|part| state::decode(part, &self.problem, &mut health));
        health
    }

    /// Sets the residual and the wall loads from the primitive variables. `order` runs from 0,
    /// first order, to 1, the scheme's own.
    pub fn find_residual(&mut self, order: f64) {
        let Problem { gas, scheme, .. } = &self.problem;
        let order = if scheme.second_order { order } else { 0.0 };
        let perfect = if let Gas::Perfect(gas) = gas { Some(gas.gamma - 1.0) } else { None };

        let contents = Contents { vector: Some(VELOCITY), ..Contents::default() };
        self.deep_halo.exchange(
            self.comm,
            &mut self.parts,
            |part| &mut part.primitive,
            contents,
            |parts| {
                for part in parts {
                    boundary::fill_primitive(part, gas);
                    wall::find_states(part, gas);
                }
            },
        );
        self.parts.iter_mut().for_each(gradients::derive);
        let contents = self.parts.first().map(|part| boundary::derived_contents(&part.derived));
        self.shallow_halo.exchange(
            self.comm,
            &mut self.parts,
            |part| &mut part.derived,
            contents.unwrap_or_default(),
            |parts| {
                parts.iter_mut().for_each(boundary::fill_derived);
            },
        );
        for part in &mut self.parts {
            fluxes::assemble(
                part,
                Reconstruction { kappa: scheme.kappa, order, perfect },
                &mut self.scratch,
            );
            wall::add_fluxes(part, Muscl { kappa: scheme.kappa, order });
        }
    }
}

fn place_boundaries(part: &mut Part, nodes: &Nodes) {
    boundary::place_ghosts(part, nodes);
    wall::find_faces(part, nodes);
}
