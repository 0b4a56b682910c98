//! The command line as a user meets it: files, exit statuses and messages.

mod common;
use common::{Bench, Run, assert_near, assert_refused, tenku};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

const OREX: &str = include_str!("../inputs/orex.yaml");
const SMALL: &str = "flow.points=[16,15]";

#[test]
fn every_example_is_a_file_of_inputs_and_passes_check() {
    let listing = String::from_utf8(tenku(0).arg("examples").output().unwrap().stdout).unwrap();
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("inputs");
    assert_eq!(listing.lines().count(), folder.read_dir().unwrap().count());
    for name in listing.lines().filter_map(|line| line.split(' ').next()) {
        let printed = tenku(0).args(["examples", name]).output().unwrap().stdout;
        assert_eq!(printed, std::fs::read(folder.join(format!("{name}.yaml"))).unwrap());
        let check = tenku(0).args(["check", name, "--ranks", "8"]).output().unwrap();
        let description = String::from_utf8_lossy(&check.stdout);
        let is_spread =
            description.contains("on 8 of 8 rank") || !description.contains("solver: flow");
        assert!(check.status.success() && is_spread, "{check:?}");
    }
}

#[test]
fn a_slip_of_the_pen_names_its_line_and_cure_and_writes_nothing() {
    let bench = Bench::new();
    for (ranks, right, wrong, words) in [
        (0, "nose_radius", "nose_raduis", &["case.yaml:7", "nose_raduis", "`nose_radius`"][..]),
        (3, "17.26 Pa", "17.26 K", &["case.yaml:4", "freestream.pressure", "Pa"]),
        (0, "17.26 Pa", "-17.26 Pa", &["case.yaml:4", "freestream.pressure"]),
        (0, "50 deg", "50", &["case.yaml:8", "geometry.cone_angle", "50 deg"]),
        (0, "1.7 m", "0.7 m", &["case.yaml:9", "geometry.base_radius"]),
        (0, "6374 m/s", "63.74 m/s", &["case.yaml:4", "Mach number is 0.20"]),
        (0, "6374 m/s", "6374 km/s", &["case.yaml:4", "freestream.velocity", "gas model"]),
        (0, "1500 K", "1.5 K", &["case.yaml:12", "boundaries.wall.temperature"]),
        (0, "  wall: {", "  walls: {", &["boundaries.wall"]),
        (0, "[60, 51, 8]", "[60, 3, 8]", &["case.yaml:14", "at least 12"]),
        (0, "[60, 51, 8]", "[600000, 510000, 80]", &["case.yaml:14", "GB"]),
    ] {
        bench.write("case.yaml", OREX.replace(right, wrong));
        assert_refused(&bench.attempt(ranks, "case.yaml", "out", &[]), words);
        assert!(!bench.path("out").exists());
    }
    assert_refused(&bench.attempt(2, "missing.yaml", "out", &[]), &["missing.yaml", "orex"]);
    assert_refused(&bench.attempt(0, "orex", "out", &["flow.cfll=2"]), &["--set", "`cfl`"]);
}

#[test]
fn a_grid_that_cannot_be_solved_on_is_refused() {
    let bench = Bench::new();
    for (case, option, words) in [
        ("sod", "boundaries.ymax=null", &["`ymax` has no boundary"][..]),
        ("sod", "boundaries.xmin={type: periodic}", &["imin", "periodic"]),
        ("sod", "boundaries.ymax={type: axis}", &["jmax", "x axis"]),
        ("sod", "flow.initial.pressure={formula: 0.7 - x}", &["flow.initial", "cell (280, 0, 0)"]),
        ("wedge", "geometry.blocks.1.faces.jmax=null", &["face jmax of block 1", "no boundary"]),
        (
            "wedge",
            "geometry.blocks.1.points=[81,60]",
            &["face imax of block 0", "meets no other face"],
        ),
        ("wedge", "geometry.blocks.1.corners.1=[1, 1.2]", &["block 1", "no positive volume"]),
    ] {
        assert_refused(&bench.attempt(0, case, "out", &[option]), words);
    }
}

#[test]
fn a_diverging_run_names_the_cell_on_every_rank_and_keeps_the_last_good_state() {
    let bench = Bench::new();
    let alone = bench.attempt(0, "sod", "alone", &["flow.cfl=2.2"]);
    // A shell round each rank records that rank's own status.
    let mut launcher = Command::new("mpirun");
    let direct = bench.command(3, "sod", "ranks", &["flow.cfl=2.2"]);
    let arguments: Vec<_> = direct.get_args().collect();
    let program =
        arguments.iter().position(|&argument| argument == env!("CARGO_BIN_EXE_tenku")).unwrap();
    launcher
        .args(&arguments[..program])
        .args(["sh", "-c", "\"$@\"; echo status $?", "sh"])
        .args(&arguments[program..]);
    launcher
        .envs(direct.get_envs().filter_map(|(name, value)| Some((name, value?))))
        .current_dir(bench.path(""));
    let ranks = Run {
        folder: bench.path("ranks"),
        output: launcher.stdin(Stdio::null()).output().unwrap(),
    };
    assert_eq!(String::from_utf8_lossy(&ranks.output.stdout), "status 3\n".repeat(3));

    alone.assert_status(3);
    let summary = alone.summary();
    assert_eq!(
        (&summary["status"], &summary["error"]),
        (&"failed".into(), &ranks.summary()["error"])
    );
    assert_eq!(ranks.log().matches("block 0, cell (").count(), 1, "{}", ranks.log());
    let steps = format!("run.max_steps={}", summary["steps"]);
    assert_eq!(bench.run(0, "sod", "before", &["flow.cfl=2.2", &steps]).bits(), ranks.bits());
}

#[test]
fn an_absurd_courant_number_is_not_taken_for_convergence() {
    let bench = Bench::new();
    let options =
        ["flow.points=[30,26]", "flow.cfl=1e9", "flow.ramp_steps=0", "run.max_steps=1000"];
    let summary = bench.run(0, "orex", "out", &options).summary();
    assert!(
        summary["status"] == "finished" && summary["residual"].as_f64() > Some(1e-6),
        "{summary}"
    );
}

#[test]
fn an_implicit_run_far_outside_the_free_stream_has_failed() {
    let bench = Bench::new();
    let run = bench.attempt(
        0,
        "flat-plate",
        "out",
        &["boundaries.wall.temperature=1e9", "flow.wall_spacing=1 mm"],
    );
    run.assert_status(3);
    assert!(
        run.array("solution/block_0/temperature").iter().all(|&value| value > 0.0 && value < 1e6)
    );
}

#[test]
fn the_saved_case_repeats_the_run() {
    let bench = Bench::new();
    let first = bench.run(0, "orex", "first", &[SMALL, "run.max_steps=450"]);
    assert!(
        first.text("case.yaml").contains("cfl:") && first.log().contains("warning: not converged")
    );
    assert_eq!(first.summary()["status"], "finished");
    assert!(
        first.text("report.html").contains("<svg") && first.text("fields.xdmf").contains("X_e-")
    );
    assert_eq!(first.column("history.csv", "step"), (1..=450).map(f64::from).collect::<Vec<_>>());
    first.assert_identical(&bench.run(0, "first/case.yaml", "second", &[]));
}

/// VTK cannot read a two-dimensional grid whose arrays are declared with three axes.
#[test]
fn the_xdmf_declares_as_many_axes_as_the_grid_has() {
    let bench = Bench::new();
    for (points, mesh, cells) in [
        ("[16,15]", r#"2DSMesh" Dimensions="15 16""#, "14 15"),
        ("[16,15,4]", r#"3DSMesh" Dimensions="4 15 16""#, "3 14 15"),
    ] {
        let options = ["--overwrite", "run.max_steps=0", &format!("flow.points={points}")];
        let xdmf = bench.run(0, "orex", "out", &options).text("fields.xdmf");
        assert!(
            xdmf.contains(mesh) && xdmf.contains(&format!("Dimensions=\"{cells} 3\"")),
            "{xdmf}"
        );
    }
}

#[test]
fn results_are_not_overwritten_or_continued_with_other_physics() {
    let bench = Bench::new();
    let first = bench.run(0, "orex", "out", &[SMALL, "run.max_steps=20"]);
    let before = first.text("summary.json");
    assert_refused(&bench.attempt(2, "orex", "out", &[SMALL]), &["--resume", "--overwrite"]);
    assert_refused(
        &bench.attempt(2, "orex", "out", &[SMALL, "--resume", "freestream.pressure=20"]),
        &["freestream.pressure", "17.26"],
    );
    assert_refused(&bench.attempt(0, "orex", "elsewhere", &["--resume"]), &["checkpoint.h5"]);
    let whole = std::fs::read(bench.path("out/checkpoint.h5")).unwrap();
    bench.write("out/checkpoint.h5", &whole[..whole.len() / 2]);
    assert_refused(&bench.attempt(2, "orex", "out", &[SMALL, "--resume"]), &["checkpoint.h5"]);
    assert_eq!(first.text("summary.json"), before);
}

#[test]
fn a_signal_or_the_clock_leaves_a_checkpoint_that_resumes_exactly() {
    let bench = Bench::new();
    let options = ["flow.points=[40,41]", "run.max_steps=2500", "run.tolerance=1e-30"];
    let unbroken = bench.run(0, "orex", "unbroken", &options);
    bench
        .attempt(2, "orex", "out", &[&options[..], &["run.max_wall_time=1 ms"]].concat())
        .assert_status(75);
    let resumed = [&options[..], &["--resume"]].concat();
    for (ranks, signal) in [(0, "-TERM"), (0, "-INT"), (2, "-USR1")] {
        let mut child = bench
            .command(ranks, "orex", "out", &resumed)
            .stderr(Stdio::piped())
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        assert!(lines.any(|line| line.contains("residual")));
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        lines.for_each(drop);
        assert_eq!(child.wait().unwrap().code(), Some(75), "{signal}");
    }
    unbroken.assert_identical(&bench.run(0, "orex", "out", &resumed));
}

/// `tests/data/formats` holds what each format version wrote. Every later release must open it.
#[test]
fn a_checkpoint_of_format_1_resumes() {
    let bench = Bench::new();
    std::fs::create_dir(bench.path("out")).unwrap();
    bench.write("out/checkpoint.h5", include_bytes!("data/formats/flow-checkpoint-1.h5"));
    let stored = bench.run(0, "orex", "out", &[SMALL, "--resume", "run.max_steps=600"]);
    assert_eq!(stored.summary()["steps"], 600);
    assert!(stored.summary()["regrids"].as_u64() > Some(0));
    assert_near(stored.result("stagnation_pressure"), 9434.0, 0.03);
    let resumed = bench.run(0, "orex", "out", &[SMALL, "--resume"]).converged();
    assert_near(
        resumed.result("drag"),
        bench.run(0, "orex", "fresh", &[SMALL]).result("drag"),
        1e-4,
    );
}
