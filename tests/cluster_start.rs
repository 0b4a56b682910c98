//! `run.start_from`: other grids, other gases, and what it refuses.

mod common;
use common::{Bench, Run, assert_near};

const NO_STEP: &str = "run.max_steps=0";
const FROM_OLD: &str = "run.start_from=old";

/// A smooth field on a skewed grid that no flow needs to solve.
fn skewed(bench: &Bench, out: &str, points: &str, more: &[&str]) -> Run {
    let text = "solver: flow\ngas: {model: perfect}\n\
        geometry:\n  shape: blocks\n  blocks:\n  - points: POINTS\n    \
        corners: [[0, 0], [1, 0.2], [0.1, 1], [1.3, 0.9]]\n    \
        faces: {imin: side, imax: side, jmin: side, jmax: side}\n\
        boundaries: {side: {type: outflow}}\n\
        flow:\n  initial: {pressure: 1e5, temperature: 300, velocity: [0, 0, 0]}\n";
    bench.write("case.yaml", text.replace("POINTS", points));
    bench.run(0, "case.yaml", out, &[&[NO_STEP], more].concat())
}

/// The largest difference of two arrays, over the largest value.
fn difference(one: &Run, other: &Run, name: &str) -> f64 {
    let [one, other] = [one, other].map(|run| run.array(&format!("solution/{name}")));
    assert_eq!(one.len(), other.len());
    let largest = |values: &mut dyn Iterator<Item = f64>| values.map(f64::abs).fold(0.0, f64::max);
    largest(&mut one.iter().zip(&other).map(|(a, b)| a - b)) / largest(&mut one.iter().copied())
}

#[test]
fn interpolation_is_of_second_order() {
    // It is level at the sides, where the last half cell has no slope.
    let hill =
        "flow.initial.pressure={formula: 1e5 * (1 + exp(-60 * ((x - 0.6)^2 + (y - 0.5)^2)))}";
    let [coarse, fine] = ["[41,37]", "[81,73]"].map(|points| {
        let bench = Bench::new();
        skewed(&bench, "old", points, &[hill]);
        let exact = skewed(&bench, "exact", "[150,131]", &[hill]);
        difference(&exact, &skewed(&bench, "new", "[150,131]", &[FROM_OLD]), "block_0/pressure")
    });
    assert!(fine < 3e-3 && (3.5..4.5).contains(&(coarse / fine)), "{coarse} and {fine}");
}

#[test]
fn a_body_starts_on_the_fitted_grid_and_comes_to_the_same_answer() {
    let (bench, small, larger) = (Bench::new(), "flow.points=[16,15]", "flow.points=[22,19]");
    let old = bench.run(0, "orex", "old", &[small]).converged();
    let same = bench.run(0, "orex", "same", &[small, FROM_OLD]).converged();
    assert!(same.summary()["regrids"] == 0 && same.summary()["steps"].as_u64() <= Some(200));
    assert_near(same.result("heat_load"), old.result("heat_load"), 1e-5);

    let direct = bench.run(0, "orex", "direct", &[larger]).converged();
    let options = [larger, FROM_OLD, "run.max_steps=150"];
    bench
        .run(3, "orex", "refined", &options)
        .assert_identical(&bench.run(0, "orex", "alone", &options));
    let revolved = bench.run(
        0,
        "orex",
        "half",
        &["flow.points=[16,15,9]", "freestream.angle_of_attack=1 deg", FROM_OLD, NO_STEP],
    );
    assert_near(revolved.result("drag"), old.result("drag"), 0.03);
    assert!(!revolved.log().contains("lie outside"), "{}", revolved.log());

    // It resumes without the field that it began with.
    let unbroken = bench.run(0, "orex", "unbroken", &[larger, FROM_OLD]).converged();
    std::fs::remove_dir_all(bench.path("old")).unwrap();
    unbroken.assert_identical(&bench.run(0, "orex", "refined", &[larger, "--resume"]));
    assert_near(unbroken.result("drag"), direct.result("drag"), 1e-3);
}

#[test]
fn a_sector_fills_the_whole_pipe_on_any_number_of_ranks() {
    let (bench, points) = (Bench::new(), "flow.points=[41,5,21]");
    let sector = bench.run(0, "combustor", "old", &[points, "run.max_steps=30"]);
    let options = [points, "geometry.sectors=18", FROM_OLD, NO_STEP];
    let pipe = bench.run(0, "combustor", "pipe", &options);
    for name in ["mass", "kinetic_energy", "total_energy", "drag"] {
        assert_near(pipe.result(name), sector.result(name), 1e-6);
    }
    pipe.assert_identical(&bench.run(3, "combustor", "ranks", &options));
}

#[test]
fn species_go_by_name_and_a_frozen_flow_ignites() {
    let (bench, points) = (Bench::new(), "flow.points=[25,17]");
    let frozen =
        bench.run(0, "ramp", "old", &[points, "gas.chemistry=frozen", "run.max_steps=500"]);
    let burnt = bench.run(0, "ramp", "burnt", &[points, FROM_OLD, "run.max_steps=400"]);
    assert!(burnt.result("peak_temperature") > frozen.result("peak_temperature") + 100.0);

    let from_burnt = [points, "run.start_from=burnt", NO_STEP];
    let start =
        |out, mechanism| bench.run(0, "ramp", out, &[&from_burnt[..], &[mechanism]].concat());
    let [more, fewer] = [
        start("more", "gas.mechanism=jachimowski1988"),
        start("fewer", "gas.mechanism=rogers_chinitz"),
    ];
    for name in ["pressure", "temperature", "velocity", "Y_H2O", "Y_OH", "Y_HO2"] {
        assert!(difference(&burnt, &more, &format!("block_0/{name}")) < 1e-9, "{name}");
    }
    assert!(fewer.log().contains("this mechanism lacks H (up to") && !more.log().contains("lacks"));
    assert!(difference(&burnt, &fewer, "block_0/temperature") < 1e-9);
}

#[test]
fn cells_beyond_the_earlier_grid_keep_their_initial_state() {
    let bench = Bench::new();
    skewed(&bench, "old", "[11,11]", &["flow.initial.pressure=2e5"]);
    let longer = "geometry.blocks.0.corners=[[0, 0], [2, 0.2], [0.1, 1], [2, 0.9]]";
    let new = skewed(&bench, "new", "[21,11]", &[FROM_OLD, longer]);
    let pressures = new.array("solution/block_0/pressure");
    assert_near(pressures[100], 2e5, 1e-12);
    assert_near(pressures[119], 1e5, 1e-12);
    assert!(new.log().contains("of the 200 cells lie outside"), "{}", new.log());
}

#[test]
fn what_cannot_be_started_from_is_refused() {
    let bench = Bench::new();
    bench.run(0, "sod", "old", &[NO_STEP]);
    bench.run(0, "argon-cylinder", "particles", &["dsmc.particles=1000", NO_STEP]);
    let whole = std::fs::read(bench.path("old/fields.h5")).unwrap();
    std::fs::create_dir(bench.path("cut")).unwrap();
    bench.write("cut/fields.h5", &whole[..whole.len() / 2]);
    for (case, out, options, words) in [
        ("sod", "new", &["run.start_from=missing"][..], "No such file"),
        ("sod", "new", &["run.start_from=particles"], "dsmc fields"),
        ("sod", "new", &["run.start_from=cut"], "truncated"),
        ("sod", "new", &[FROM_OLD, "geometry.origin=[0, 50]"], "nowhere near"),
        ("sod", "old", &[FROM_OLD, "--overwrite"], "would replace"),
        ("argon-cylinder", "new", &[FROM_OLD], "no particles"),
        ("orex", "new", &[FROM_OLD, "flow.coarse_grids=1"], "coarser grids"),
        ("reactor", "new", &[FROM_OLD], "a reactor starts"),
    ] {
        let run = bench.attempt(0, case, out, options);
        run.assert_status(2);
        assert!(run.log().contains("run.start_from") && run.log().contains(words), "{}", run.log());
    }
    assert!(
        !bench.path("new").exists() && std::fs::read(bench.path("old/fields.h5")).unwrap() == whole
    );
}
