//! Faster ways to a steady state reach the same one, with the same bits on any number of ranks.

mod common;
use common::{Bench, assert_near};

const LINES: &str = "flow.integrator=line-implicit";

fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}.yaml", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn line_relaxation_reaches_the_state_of_lu_adi_in_fewer_steps() {
    let bench = Bench::new();
    let cases: [(&str, &[&str], f64); 3] = [
        ("flat-plate", &["flow.points=[41,33]"], 1e-5),
        // Its grid is fitted to the shock within a small share of a cell, and not exactly.
        ("orex", &["flow.points=[30,31]"], 1e-3),
        (&case("bump-cut"), &["run.tolerance=1e-9"], 1e-6),
    ];
    for (case, options, tolerance) in cases {
        let [factored, relaxed] = ["flow.integrator=lu-adi", LINES].map(|integrator| {
            let options = [options, &[integrator, "--overwrite"]].concat();
            bench.run(0, case, &integrator[16..], &options).converged()
        });
        for load in ["drag", "heat_load"] {
            assert_near(relaxed.result(load), factored.result(load), tolerance);
        }
        assert!(relaxed.summary()["steps"].as_u64() < factored.summary()["steps"].as_u64());
        assert_eq!(relaxed.summary()["cells"], factored.summary()["cells"]);
    }
}

#[test]
fn a_sequence_of_grids_is_identical_on_any_rank_count_and_across_resumes() {
    // Its four blocks meet in different orientations. With more points across, they can be halved.
    let mut blocks = std::fs::read_to_string(case("bump-cut")).unwrap();
    for [from, to] in [
        ["9, 6, 9", "9, 6, 14"],
        ["9, 13, 6", "14, 13, 6"],
        ["8, 9, 9", "8, 9, 14"],
        ["8, 9, 13", "8, 14, 13"],
    ] {
        blocks = blocks.replace(from, to);
    }
    let cases: [(&str, &[&str]); 2] = [
        ("orex", &[LINES, "flow.points=[42,45]"]),
        ("blocks.yaml", &[LINES, "run.tolerance=1e-7", "flow.ramp_steps=50"]),
    ];
    for (case, options) in cases {
        let bench = Bench::new();
        bench.write("blocks.yaml", &blocks);
        let unbroken = bench.run(0, case, "unbroken", options).converged();
        assert!(unbroken.log().contains("refined to"), "{}", unbroken.log());
        let with = |more: &[&'static str]| [options, more].concat();
        let coarse = bench.run(5, case, "broken", &with(&["run.max_steps=60"]));
        assert!(coarse.log().contains("has not left its coarse grids"));
        let nearly =
            format!("run.max_steps={}", unbroken.summary()["steps"].as_u64().unwrap() - 30);
        bench.run(3, case, "broken", &[options, &[&nearly, "--resume"]].concat());
        unbroken.assert_identical(&bench.run(0, case, "broken", &with(&["--resume"])));
    }
}
