//! Navier-Stokes with a slipping wall, against exact solutions and in a rarefied wake.

mod common;
use common::{Bench, assert_near, column};
use std::f64::consts::{PI, SQRT_2};

const MASS: f64 = 6.63e-26;
const DIAMETER: f64 = 3.66e-10;

#[test]
fn heat_crosses_a_gap_as_the_exact_solution_with_a_jump_says() {
    let table = include_str!("data/slip/gap_slip_ns.csv").lines();
    let table = table.filter(|row| !row.starts_with("couette")).collect::<Vec<_>>().join("\n");
    let [knudsens, heats, pressures] = ["Kn", "heat", "pressure"].map(|name| column(&table, name));
    let speed = (2.0 * 1.380649e-23 * 300.0 / MASS).sqrt();
    for ((knudsen, heat), pressure) in knudsens.into_iter().zip(heats).zip(pressures).skip(1) {
        let (bench, density) = (Bench::new(), MASS / (SQRT_2 * PI * DIAMETER * DIAMETER * knudsen));
        // A run in time keeps the mass between the walls.
        let case = format!(
            "solver: flow
gas: {{model: hard-sphere, molecular_mass: {MASS:e}, diameter: {DIAMETER:e}}}
geometry: {{shape: box, size: [1, 100]}}
boundaries:
  xmin: {{type: wall, temperature: 300}}
  xmax: {{type: wall, temperature: 600}}
  ymin: {{type: symmetry}}
  ymax: {{type: symmetry}}
flow:
  points: [41, 2]
  initial: {{density: {density:e}, temperature: 440}}
run: {{end_time: 0.04}}"
        );
        bench.write("gap.yaml", case);
        let run = bench.run(0, "gap.yaml", "out", &[]);
        let fluxes = run.column("surface.csv", "heat_flux");
        assert_near(fluxes[0], heat * density * speed.powi(3), 5e-3);
        assert_near(-fluxes[1], fluxes[0], 1e-3);
        let middle = run.array("solution/block_0/pressure")[20];
        assert_near(middle, pressure * density * speed * speed, 5e-3);
    }
}

/// The drags are those of Shimada, Wada and Koura.
#[test]
fn the_cylinder_has_the_published_drag_and_a_physical_wake() {
    let bench = Bench::new();
    for (wall, published) in [("kinetic", 1.540), ("maxwell", 1.540), ("none", 1.555)] {
        let slip = format!("flow.slip={wall}");
        let run = bench
            .run(0, "cylinder", wall, &["solver=flow", "flow.points=[41,49]", &slip])
            .converged();
        assert_near(run.result("drag_coefficient"), published, 0.05);
        for load in ["pressure", "heat_flux", "density"] {
            assert!(
                run.column("surface.csv", load).iter().all(|&value| value >= 0.0),
                "{wall} {load}"
            );
        }
        assert!(run.log().contains("Knudsen number is above"));
    }
}

#[test]
fn the_kinetic_wall_is_refused_for_a_gas_that_is_not_monatomic() {
    let run = Bench::new().attempt(0, "flat-plate", "out", &["flow.slip=kinetic"]);
    run.assert_status(2);
    assert!(run.log().contains("maxwell"), "{}", run.log());
}
