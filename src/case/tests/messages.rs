use super::*;

#[track_caller]
fn assert_edit_refused(from: &str, to: &str, phrases: &[&str]) {
    assert_refused(load(&CAPSULE.replace(from, to), &[]), phrases);
}

#[test]
fn a_message_has_place_key_problem_line_and_cure() {
    let error = load(&CAPSULE.replace("1.35 m", "1.35 kPa"), &[]).unwrap_err();
    let expected = "\
case.yaml:5:16: geometry.nose_radius: `kPa` is the unit of a pressure, but this is a length
  5 |   nose_radius: 1.35 kPa
    |                ^
  cure: give a length, such as `1.35 m`";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn errors_are_located_inside_nested_variants_and_lists() {
    let edit = |from, to| load(&BLOCKS.replace(from, to), &[]);
    assert_refused(edit("18 µ", "-18 µ"), &[":2:69: gas.viscosity.value: ", "not above 0 Pa s"]);
    assert_refused(edit("1 m]]", "1 s]]"), &[":7:51: geometry.blocks.0.corners.3.1: "]);
    assert_refused(edit("jmin", "jmni"), &[":8:27: geometry.blocks.0.faces.jmni", "mean `jmin`"]);
    assert_refused(edit("1 + u", "1 + x"), &[":10:20: geometry.blocks.1.mapping.x", "u, v, w"]);
    assert_refused(edit("km/s, 0]", "km/s]"), &["found a list of 2", "a list of 3"]);
    assert_refused(edit("formula: -y", "formula: max(x, y)"), &["velocity.0.formula", "in quotes"]);
    assert_refused(edit("{formula: -y}", "2 * y"), &["velocity.0", "needs the key `formula`"]);
    assert_refused(edit("outflow", "outflow, p: 1"), &["boundaries.no.p: unknown key"]);
}

#[test]
fn misspellings_get_suggestions() {
    assert_edit_refused("nose_radius", "nose_raduis", &[":5:3: ", "mean `nose_radius`"]);
    assert_edit_refused("shape:", "shpae:", &[":6:3: ", "mean `shape`"]);
    assert_edit_refused("sphere-cone", "sphere_cone", &[":6:10: ", "mean `sphere-cone`"]);
    assert_edit_refused("roe", "reo", &["flow.flux: unknown flux `reo`", "mean `roe`"]);
    assert_edit_refused("17.26 Pa", "17 kPas", &["unknown unit `kPas`", "mean `kPa`"]);
    assert_edit_refused("1500 K", "adiabtic", &["mean `adiabatic`"]);
    assert_edit_refused("type: wall, temperature: ", "type: wall, temperature:", &["a space"]);
}

#[test]
fn an_unknown_solver_is_reported_first() {
    let text = "gas: {model: plasma}\nother: {}\nsolver: panel\n";
    assert_refused(load(text, &[]), &[":3:9: ", "unknown solver `panel`", "version has `flow`"]);
}

#[test]
fn missing_keys_say_what_to_add() {
    let radius = [":4:1: geometry: missing key `base_radius`", "add `base_radius:` with a length"];
    assert_edit_refused("  base_radius: 1.7 m\n", "", &radius);
    assert_edit_refused("  shape: sphere-cone\n", "", &["add `shape:` with one of `sphere-cone`"]);
    assert_edit_refused("gas: {model: equilibrium-air}\n", "", &["add `gas:` with `{model: ...}`"]);
    assert_edit_refused(" 1.7 m", "", &[":8:3: geometry.base_radius: found no value"]);
    assert_refused(load("# nothing\n", &[]), &["the case is empty"]);
    assert_refused(load("x,y\n1,2\n", &[]), &["this is not a case"]);
}

#[test]
fn plain_numbers_are_checked() {
    for value in [".nan", "NaN", "-.inf", "1e999"] {
        assert_refused(load(CAPSULE, &[&format!("flow.kappa={value}")]), &["not finite"]);
    }
    for value in ["1.5", "-1", "1e30", "many"] {
        assert_refused(load(CAPSULE, &[&format!("run.max_steps={value}")]), &["a whole number"]);
    }
}

#[test]
fn a_decimal_comma_is_named_wherever_it_is() {
    for (from, to) in [("1.35", "1,35"), ("17.26", "17,26"), ("[60,", "[1,5 mm,")] {
        assert_edit_refused(from, to, &["decimal comma", "use a decimal point"]);
    }
}

#[test]
fn yaml_mistakes_are_explained() {
    assert_edit_refused("roe\n", "roe\n  Flux: roe\n", &[":14:3: flow.Flux: duplicate", "line 13"]);
    assert_edit_refused("  flux", "\tflux", &[":13:1: ", "a tab", "→flux"]);
    assert_edit_refused("  nose_radius", "\tnose_radius", &[":5:1: ", "a tab"]);
    assert_edit_refused("  cone_angle", "\tcone_angle", &[":7:1: ", "a tab"]);
    assert_edit_refused("  cone_angle", "   cone_angle", &[":7:", "indent"]);
    assert_edit_refused("251 K}", "251 K", &["`{`"]);
    assert_edit_refused("roe", "\"roe", &["close the quotes"]);
    assert_edit_refused("roe", "*roe", &["`&name`"]);
    assert_edit_refused("roe", "!roe x", &["no YAML tags"]);
    assert_edit_refused("flow:\n", "---\nflow:\n", &["second YAML document"]);
    assert_edit_refused("flow:\n", "\0flow:\n", &[":11:1: ", "control character"]);
}

#[test]
fn limits_refuse_runaway_documents() {
    let level = |n: usize| format!("a{}: &a{} [{}]\n", n + 1, n + 1, format!("*a{n}, ").repeat(10));
    let aliases = format!("a0: &a0 1\n{}", (0..12).map(level).collect::<String>());
    assert_refused(load(&aliases, &[]), &["aliases expanded", "limit"]);
    assert_refused(load("a: &a [*a]", &[]), &["refers to itself"]);
    assert_refused(load(&"[".repeat(100_000), &[]), &["limit of 32 levels"]);
    assert_refused(load(&"- ".repeat(100_000), &[]), &["limit of 32 levels"]);
    assert_refused(load(&" ".repeat(5 << 20), &[]), &["4 MiB"]);
}

#[test]
fn a_bad_argument_is_reported_as_that_argument() {
    let expected = "\
--set freestream.pressure=-5 Pa: freestream.pressure: `-5 Pa` is not above 0 Pa
   | --set freestream.pressure=-5 Pa
   |                           ^
  cure: give a pressure above zero, such as `56 kPa`";
    assert_eq!(load(CAPSULE, &["freestream.pressure=-5 Pa"]).unwrap_err().to_string(), expected);
    for (argument, phrase) in [
        ("flwo.cfl=1", "mean `flow`"),
        ("flow.points=[1, x]", "flow.points.1: found `x`"),
        ("flow.points=[1, 2", "not valid YAML"),
        ("flow.points.7=1", "a list of 3"),
        ("flow.points[0]=1", "flow.points.0"),
        ("solver.name=x", "a single value"),
        ("geometry={shape: plate}", "missing key `length`"),
        ("flow.cfl", "KEY=VALUE"),
        ("flow.cfl=", "no value"),
    ] {
        assert_refused(load(CAPSULE, &[argument]), &[&format!("--set {argument}: "), phrase]);
    }
}

#[test]
fn a_check_across_keys_is_located_at_the_nearest_key() {
    let document = document(CAPSULE, &["flow.points=[2, 2]"]).unwrap();
    for (key, place) in [
        ("geometry.cone_angle", "case.yaml:7:15"),
        ("freestream.mach", "case.yaml:3:1"),
        ("run.end_time", "case.yaml:1:1"),
        ("flow.points", "--set flow.points=[2, 2]"),
    ] {
        let message = document.error(key, "wrong", "fix it").to_string();
        assert!(message.starts_with(&format!("{place}: {key}: wrong")), "{message}");
    }
}
