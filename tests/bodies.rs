//! Blunt bodies, from a case on its defaults to the converged loads.

mod common;
use common::{Bench, assert_near, column, interpolate};

const AXISYMMETRIC: &str = "flow.points=[60,51,2]";

#[test]
fn orex_on_two_ranks_meets_the_reference_with_smooth_heating() {
    let bench = Bench::new();
    let line = "output.lines.stagnation={from: [-60 mm, 0, 0], to: [-20 mm, 0, 0], points: 5}";
    let run = bench.run(2, "orex", "out", &[line]).converged();
    assert_near(run.result("stagnation_pressure"), 9434.0, 0.01);
    assert_near(run.result("peak_temperature"), 5891.0, 0.01);
    assert_near(run.result("shock_standoff"), 0.0717, 0.04);
    assert_near(run.result("stagnation_heat_flux"), 0.71e6, 0.05);
    assert_near(run.result("drag_coefficient"), 1.222, 0.01);
    assert_eq!(run.summary()["warnings"], serde_json::json!([]));

    let reference = include_str!("data/orex/surface.csv");
    let (stations, reference) = (column(reference, "s"), column(reference, "q"));
    let (s, heating) = (run.column("surface.csv", "s"), run.column("surface.csv", "heat_flux"));
    for n in 0..s.len() {
        assert_near(heating[n], interpolate(&stations, &reference, s[n]), 0.07);
        assert_near(heating[n], heating[n % 59], 1e-3);
        assert!(
            s[n] > 1.2 || n % 59 == 0 || heating[n] < heating[n - 1],
            "heating rises at s = {}",
            s[n]
        );
    }
    // Exact equilibrium at the stagnation state, which the shock layer is within 15 K of.
    for (name, exact) in
        [("X_N", 0.37384), ("X_O", 0.27973), ("X_N2", 0.33739), ("electron_density", 3.4356e19)]
    {
        assert_near(run.column("line_stagnation.csv", name)[4], exact, 0.02);
    }
}

#[test]
fn the_published_curve_fits_give_their_own_lower_heating() {
    let bench = Bench::new();
    let run = bench.run(0, "orex", "out", &[AXISYMMETRIC, "gas.properties=curve-fits"]).converged();
    assert_near(run.result("peak_temperature"), 5847.0, 0.005);
    assert_near(run.result("stagnation_heat_flux"), 0.629e6, 0.05);
}

/// A carbuncle is a steady state too: it shows as heating that does not fall from the axis.
#[test]
fn the_corners_of_the_envelope_converge_without_a_carbuncle() {
    let bench = Bench::new();
    for (speed, pressure, wall) in
        [(3000, 2, 2000), (3000, 200, 300), (7500, 2, 300), (7500, 200, 2000)]
    {
        let keys = [
            format!("freestream.velocity={speed}"),
            format!("freestream.pressure={pressure}"),
            format!("boundaries.wall.temperature={wall}"),
        ];
        let run = bench
            .run(0, "orex", "out", &["--overwrite", AXISYMMETRIC, &keys[0], &keys[1], &keys[2]])
            .converged();
        let heating = run.column("surface.csv", "heat_flux");
        assert!(
            heating[..15].windows(2).all(|pair| pair[1] < pair[0] && pair[1] > 0.94 * pair[0]),
            "{keys:?}: {heating:?}"
        );
        assert_near(heating[1], heating[0], 0.01);
    }
}

/// The shock is as thick as the layer behind it. Heating cannot exceed the stream's energy flux.
#[test]
fn a_merged_shock_layer_stays_inside_the_grid() {
    let bench = Bench::new();
    let stream = "freestream={velocity: 7400, density: 1.8e-6, temperature: 190}";
    let run = bench.run(0, "orex", "out", &[AXISYMMETRIC, stream, "flow.viscous=full"]).converged();
    assert!(run.result("stagnation_heat_flux") < 0.5 * 1.8e-6 * 7400f64.powi(3));
    assert_near(run.result("stagnation_pressure"), 1.8e-6 * 7400.0 * 7400.0, 0.1);
    let density = run.array("solution/block_0/density");
    density[49 * 59..].iter().for_each(|&outermost| assert_near(outermost, 1.8e-6, 0.02));
}

#[test]
fn sawadas_sphere_has_the_measured_standoff() {
    assert_near(
        Bench::new().run(0, "sawada-sphere", "out", &[]).converged().result("shock_standoff"),
        2.59e-3,
        0.04,
    );
}

#[test]
fn a_cylinder_has_the_pitot_pressure_and_the_standoff_of_billig() {
    let bench = Bench::new();
    let run = bench.run(0, "mach8-cylinder", "out", &["flow.viscous=none"]).converged();
    let square = 1793f64.powi(2) / (1.4 * 287.06 * 125.0);
    let pitot = 855.0 * (1.2 * square).powf(3.5) * (6.0 / (7.0 * square - 1.0)).powf(2.5);
    assert_near(run.result("stagnation_pressure"), pitot, 0.01);
    assert_near(run.result("shock_standoff"), 0.0381 * 0.386 * (4.67 / square).exp(), 0.04);
    let span = bench
        .run(0, "mach8-cylinder", "span", &["flow.viscous=none", "flow.points=[60,51,3]"])
        .converged();
    assert_near(span.result("drag"), run.result("drag"), 1e-5);
}

/// A sphere at incidence is the same flow turned, and every force on it passes through its centre.
#[test]
fn incidence_turns_the_flow_round_a_sphere() {
    let bench = Bench::new();
    let sphere = ["geometry={shape: sphere, radius: 1}", "freestream.velocity=4000"];
    let head_on =
        bench.run(0, "orex", "head-on", &[sphere[0], sphere[1], "flow.points=[25,31]"]).converged();
    let turned =
        [sphere[0], sphere[1], "flow.points=[25,31,17]", "freestream.angle_of_attack=10 deg"];
    let turned = bench.run(0, "orex", "turned", &turned).converged();
    for (name, tolerance) in [
        ("stagnation_pressure", 0.005),
        ("stagnation_heat_flux", 0.03),
        ("shock_standoff", 0.02),
        ("drag", 0.02),
    ] {
        assert_near(turned.result(name), head_on.result(name), tolerance);
    }
    let (sin, cos) = 10f64.to_radians().sin_cos();
    let side_force = turned.result("drag") * sin + turned.result("lift") * cos;
    assert_near(turned.result("pitching_moment"), -side_force, 0.03);
}
