//! Contours, tables and propellants as users give them, good and bad.

use super::{last, nozzle};
use crate::common::{Bench, assert_near};

const CONTOUR: &str = "geometry={shape: contour-nozzle, file: wall.csv}";

#[test]
fn a_spreadsheet_of_a_bell_gives_the_result_of_that_bell() {
    let bench = Bench::new();
    let bell = bench.run(0, "nozzle-bell-140", "a", &["nozzle.radial_points=31"]);
    let [x, radius] = ["x", "radius"].map(|name| bell.column("wall_contour.csv", name));
    let rows = x
        .iter()
        .zip(&radius)
        .map(|(x, r)| format!("{:.4};{:.4};326,85\r\n", 1e3 * x + 250.0, 2e3 * r));
    let text = format!(
        "\u{feff}Nozzle 7\r\n\r\nX (mm);Diameter [mm];T (°C)\r\n{}",
        rows.collect::<String>()
    );
    bench.write(
        "wall.csv",
        text.replace('.', ",").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let table =
        nozzle(&bench, "b", &[CONTOUR, "boundaries=null", "nozzle.wall_temperature_file=wall.csv"]);
    for key in ["isp_odk", "isp_tdk", "isp_delivered", "mass_flow"] {
        assert_near(table.result(key), bell.result(key), 1e-4);
    }
    assert_near(last(table.column("surface.csv", "wall_temperature")), 600.0, 1e-9);
}

#[test]
fn a_blend_by_formula_is_the_built_in_blend() {
    let bench = Bench::new();
    let blend = "nozzle.fuel=[{name: hydrazine, mass_fraction: 0.5}, \
                 {formula: C2H8N2, enthalpy: 48.9 kJ/mol, mass_fraction: 0.5}]";
    let oxygen = "nozzle.oxidizer={formula: O, specific_enthalpy: -405.60896 kJ/kg}";
    let named = nozzle(&bench, "a", &["nozzle.last_stage=ode", "nozzle.fuel=A-50"]);
    let spelt = nozzle(&bench, "b", &["nozzle.last_stage=ode", blend, oxygen]);
    assert_near(spelt.result("isp_ode"), named.result("isp_ode"), 1e-8);
    assert_eq!(
        bench.run(0, "b/case.yaml", "c", &[]).summary()["results"],
        spelt.summary()["results"]
    );
}

#[test]
fn a_bad_contour_is_refused_at_its_row() {
    let bench = Bench::new();
    for (rows, expected) in [
        ("0,10\n10,12\n9,14\n50,30", "wall.csv:4:1: the wall doubles back"),
        ("0,30\n10,20\n20,10", "wall.csv:4:1: the contour has no throat"),
        ("0,10\n10,10\n20,14\n50,30", "wall.csv:2:1: the throat is a cylinder"),
        ("0,10\n10,\n20,14", "wall.csv:3:1: a value is missing"),
        ("0,10\n10,-4", "wall.csv:3:1: r (mm): `-4 mm` is not above"),
        ("0,10\n10,13\n20,16", "geometry.downstream_arc: the rows from"),
        ("", "wall.csv:1:1: the table has no rows"),
    ] {
        bench.write("wall.csv", format!("x (mm),r (mm)\n{rows}"));
        let run = bench.attempt(0, "nozzle", "a", &[CONTOUR]);
        run.assert_status(2);
        assert!(run.log().contains(expected) && !run.folder.exists(), "{}", run.log());
    }
}

#[test]
fn a_wall_that_turns_the_flow_subsonic_fails_at_its_station_and_keeps_the_earlier_stages() {
    let bench = Bench::new();
    bench.write("wall.csv", "x (mm),r (mm)\n0,10\n10,12\n20,14.5\n25,14.5\n30,10.5\n40,11\n80,20");
    let run = bench.attempt(0, "nozzle", "a", &[CONTOUR, "nozzle.radial_points=31"]);
    run.assert_status(3);
    assert!(run.log().contains("turns subsonic at x = 0.02"), "{}", run.log());
    assert_eq!(run.summary()["status"], "failed");
    assert!(run.result("isp_odk") > 300.0 && run.summary()["results"].get("isp_tdk").is_none());
}

#[test]
fn bad_keys_are_refused_with_their_names() {
    let bench = Bench::new();
    for (setting, expected) in [
        ("nozzle.fuel=kerosine", "choose from LH2"),
        ("nozzle.fuel=CH4", "has no species for the C"),
        ("nozzle.fuel={formula: AlH3, enthalpy: 0}", "nozzle.fuel.formula: `Al` is not"),
        ("nozzle.fuel=[{name: LH2, mass_fraction: 0.7}]", "sum to 0.7"),
        ("nozzle.mixture_ratio=null", "nozzle.mixture_ratio: this key is missing"),
        ("nozzle.chamber_pressure=34.3", "a bare number is SI"),
        ("nozzle.cstar_efficiency=98", "give 0.5 to 1"),
        ("nozzle.chamber_temperature=3000", "the propellants set"),
        ("nozzle.transition_reynolds=400", "only `boundary_layer: transitional`"),
        ("nozzle.turbine_exhaust={specific_impulse: 200}", "exactly one flow"),
        ("nozzle.sweep={mixture_ratio: [5]}", "is not a key that can be swept"),
        ("nozzle.sweep={geometry.area_ratio: [5, 0.5]}", "0.5 is out of range"),
        ("geometry.cone_angle=15", "a bare angle is in radians"),
        ("boundaries=null", "needs a wall with a temperature"),
        (CONTOUR, "there is no file"),
    ] {
        let run = bench.attempt(0, "nozzle", "a", &[setting]);
        run.assert_status(2);
        assert!(run.log().contains(expected) && !run.folder.exists(), "{}", run.log());
    }
}

#[test]
fn a_point_of_a_sweep_that_fails_gives_its_reason_and_no_number() {
    let bench = Bench::new();
    let run = nozzle(
        &bench,
        "a",
        &["nozzle.last_stage=ode", "nozzle.sweep={nozzle.added_enthalpy: [0, 500 MJ/kg]}"],
    );
    let rows = super::records(&run.text("sweep.csv"));
    assert!(
        rows[1]["isp_ode"].is_empty() && rows[1]["error"].contains("outside the data"),
        "{rows:?}"
    );
    assert!(!rows[0]["isp_ode"].is_empty() && run.log().contains("1 of the 2 rows"));
}
