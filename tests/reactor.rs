//! `solver: reactor` against Cantera, and as a user meets it.

mod common;

use common::{Bench, assert_near, column, interpolate};
use std::collections::HashMap;

const IGNITION: &str = include_str!("data/reacting/ignition_constant_volume.csv");
const RAMP: &str = include_str!("data/reacting/ramp_induction.csv");
const SHOCK: &str = include_str!("data/reacting/ramp_frozen_shock.csv");
const SAMPLE: &str = include_str!("data/reacting/sample.inp");

type Row = HashMap<String, String>;

fn rows(table: &str) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(table.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, name: &str) -> f64 {
    row[name].parse().unwrap()
}

/// Runs the mechanism and the mixture of an oracle's row.
fn run(bench: &Bench, row: &Row, keys: &str) -> common::Run {
    let (name, phi) = (row["mechanism"].trim_end_matches("_phi1"), number(row, "phi"));
    let ratio = if name == "rogers_chinitz" { format!("{phi}") } else { "null".into() };
    let options = [
        &format!("gas.mechanism={name}"),
        &format!("gas.equivalence_ratio={ratio}"),
        &format!("reactor={{{keys}, mole_fractions: {{H2: {}, O2: 1, N2: 3.76}}}}", 2.0 * phi),
        "--overwrite",
    ];
    bench.run(0, "reactor", "out", &options)
}

#[test]
fn ignition_at_constant_volume_matches_cantera() {
    let (bench, rows) = (Bench::new(), rows(IGNITION));
    assert_eq!(rows.len(), 40);
    for row in &rows {
        let keys =
            format!("temperature: {}, pressure: {}, end_time: 0.1", row["T0_K"], row["p0_Pa"]);
        let run = run(&bench, row, &keys);
        assert_near(run.result("ignition_delay"), number(row, "t_plus400K_s"), 5e-3);
        assert!((run.result("end_temperature") - number(row, "T_end_K")).abs() < 0.5, "{row:?}");
        assert_near(run.result("end_pressure"), number(row, "p_end_Pa"), 2e-4);
        assert_near(
            *run.column("history.csv", "Y_H2O").last().unwrap(),
            number(row, "Y_H2O"),
            1e-3,
        );
        assert_eq!(run.log().contains("are unverified"), row["mechanism"].contains("unverified"));
    }
}

#[test]
fn induction_at_constant_pressure_matches_cantera() {
    let bench = Bench::new();
    let [t, p, speed] = ["T2_K", "p2_Pa", "u2_m_s"].map(|name| column(SHOCK, name)[0]);
    for row in &rows(RAMP) {
        let keys = format!("temperature: {t}, pressure: {p}, end_time: 10 ms, constant: pressure");
        let run = run(&bench, row, &keys);
        assert_near(speed * run.result("ignition_delay"), number(row, "L_plus400K_m"), 0.01);
        let [times, heating] = ["time", "temperature"].map(|name| run.column("history.csv", name));
        let late = t + 0.95 * (run.result("end_temperature") - t);
        for (level, name) in [(t + 50.0, "L_plus50K_m"), (late, "L_95pct_m")] {
            assert_near(speed * interpolate(&heating, &times, level), number(row, name), 0.01);
        }
        assert!((run.result("end_temperature") - number(row, "T_end_K")).abs() < 0.5);
        assert_near(run.result("end_pressure"), p, 1e-12);
    }
}

#[test]
fn the_saved_case_repeats_the_run_on_any_ranks() {
    let bench = Bench::new();
    let utf16: Vec<u8> =
        format!("\u{feff}{SAMPLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    bench.write("air.txt", utf16);
    let options = [
        "gas.mechanism=air.txt",
        "reactor.temperature=7000",
        "reactor.mole_fractions={no: 1, Y: 9, He: 0}",
    ];
    let first = bench.run(0, "reactor", "first", &options);
    assert_eq!(first.log().matches("outside the thermodynamic fits").count(), 1);
    assert!(
        first.log().contains("no ignition")
            && first.summary()["results"]["ignition_delay"].is_null()
    );
    assert!(first.text("history.csv").starts_with("time,temperature,pressure,Y_N2,Y_O2,Y_NO,Y_N,"));
    assert!(first.result("end_temperature") < 6000.0 && first.text("report.html").contains("<svg"));

    let second = bench.run(3, "first/case.yaml", "second", &[]);
    for file in ["history.csv", "case.yaml"] {
        assert_eq!(first.text(file), second.text(file));
    }
    assert_eq!(first.summary()["warnings"], second.summary()["warnings"]);
    bench.attempt(2, "reactor", "third", &["gas.mechanism=absent.inp"]).assert_status(2);
}

#[test]
fn frozen_and_cold_gas_stay_as_they_are() {
    let bench = Bench::new();
    for (option, temperature) in
        [("gas.chemistry=frozen", 1200.0), ("reactor.temperature=300", 300.0)]
    {
        let run = bench.run(0, "reactor", "out", &[option, "--overwrite"]);
        assert_near(run.result("end_temperature"), temperature, 1e-12);
        assert!(run.log().contains("no ignition"));
    }
}

#[test]
fn bad_input_exits_2_with_its_cause() {
    let bench = Bench::new();
    bench.write("bad.inp", SAMPLE.replace("N2+O<=>NO+N", "N2+O<=>NO+O"));
    for (option, cause) in [
        ("gas.mechanism=westbrok1982", "did you mean `westbrook1982`"),
        ("gas.mechanism=bad.inp", "bad.inp:49:1: reaction `N2+O<=>NO+O`: unbalanced in N"),
        ("gas.thermo=bad.inp", "only a CHEMKIN mechanism"),
        ("gas.equivalence_ratio=0.5", "only the mechanism `rogers_chinitz`"),
        ("gas={model: reacting, mechanism: rogers_chinitz, equivalence_ratio: 3}", "not positive"),
        ("gas={model: perfect}", "needs a reacting gas"),
        ("reactor=null", "missing key `reactor`"),
        ("reactor.mole_fractions={H20: 1}", "did you mean `H2O`"),
        ("reactor.mole_fractions={H2: -1}", "zero or more"),
        ("reactor.mole_fractions={H2: 0}", "above zero"),
        ("reactor.mole_fractions=null", "composition is missing"),
        ("reactor.mass_fractions={H2: 1}", "given twice"),
        (
            "reactor={pressure: 1 bar, temperature: 900, end_time: 1, mass_fractions: {H2: 0.9}}",
            "sum to 0.9",
        ),
        ("reactor.tolerance=0.5", "out of range"),
        ("--resume", "no checkpoint"),
    ] {
        let run = bench.attempt(0, "reactor", "out", &[option]);
        run.assert_status(2);
        assert!(run.log().contains(cause) && !run.folder.exists(), "{}", run.log());
    }
}
