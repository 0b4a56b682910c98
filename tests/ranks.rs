//! The same bits on any number of ranks, and across a resume. These run the real `mpirun`.

mod common;
use common::Bench;

/// Long enough to be regridded several times.
const OREX: [&str; 3] = [
    "flow.points=[22,19,5]",
    "flow.ramp_steps=150",
    "output.lines.l={from: [-0.1, 0.01, 0], to: [0.2, 0.6, 0], points: 40}",
];

fn orex<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&OREX, more].concat()
}

#[test]
fn orex_is_identical_through_regridding_on_any_rank_count() {
    let bench = Bench::new();
    let options = orex(&["run.max_steps=420"]);
    let alone = bench.run(0, "orex", "alone", &options);
    assert!(alone.summary()["regrids"].as_u64() >= Some(3));
    for ranks in [1, 2, 3, 7, 64] {
        let run = bench.run(ranks, "orex", &ranks.to_string(), &options);
        assert_eq!(run.summary()["ranks"], ranks);
        alone.assert_identical(&run);
    }
}

#[test]
fn a_half_body_is_identical_when_cut_in_all_three_directions() {
    let bench = Bench::new();
    let options = orex(&[
        "flow.points=[33,17,9]",
        "freestream.angle_of_attack=10 deg",
        "flow.viscous=full",
        "run.max_steps=210",
    ]);
    let cut = bench.run(24, "orex", "cut", &options);
    let cuts = cut.log().lines().find(|line| line.starts_with("partition")).unwrap().to_string();
    assert!(!cuts.contains(" 1 "), "{cuts}");
    bench.run(0, "orex", "alone", &options).assert_identical(&cut);
}

#[test]
fn a_run_resumed_on_other_rank_counts_ends_as_the_unbroken_one() {
    let bench = Bench::new();
    let unbroken = bench.run(0, "orex", "unbroken", &OREX).converged();
    bench.run(3, "orex", "broken", &orex(&["run.max_steps=130"]));
    bench.run(0, "orex", "broken", &orex(&["run.max_steps=300", "--resume"]));
    bench.run(7, "orex", "broken", &orex(&["run.max_steps=455", "--resume"]));
    unbroken.assert_identical(&bench.run(2, "orex", "broken", &orex(&["--resume"])));
    // There is nothing left to do.
    unbroken.assert_identical(&bench.run(0, "orex", "broken", &orex(&["--resume"])));
}

#[test]
fn blocks_and_periodic_faces_are_identical_on_any_rank_count() {
    let blocks = format!("{}/tests/cases/bump-cut.yaml", env!("CARGO_MANIFEST_DIR"));
    let cases: [(&str, &[&str]); 4] = [
        (&blocks, &["run.max_steps=30", "flow.ramp_steps=10"]),
        (
            "vortex",
            &["flow.points=[19,8,7]", "run.max_steps=10", "flow.time_step=null", "flow.stages=3"],
        ),
        ("flat-plate", &["flow.points=[30,14]", "run.max_steps=30", "flow.ramp_steps=10"]),
        // Too small to give every rank a cell.
        ("sod", &["flow.points=[6,2]"]),
    ];
    for (case, options) in cases {
        let bench = Bench::new();
        let alone = bench.run(0, case, "alone", options);
        for ranks in [2, 3, 7] {
            alone.assert_identical(&bench.run(ranks, case, &ranks.to_string(), options));
        }
    }
}
