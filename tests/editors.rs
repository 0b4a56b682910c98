//! What editors and shells are told about Tenku.

mod common;

use common::tenku;
use serde_json::{Value, json};

fn print(arguments: &[&str]) -> String {
    let output = tenku(0).args(arguments).output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

/// JSON Schema, as far as ours uses it. Patterns are not tried.
fn is_valid(root: &Value, schema: &Value, value: &Value) -> bool {
    let Some(keywords) = schema.as_object() else { return schema == true };
    let fits = |schema: &Value, value: &Value| is_valid(root, schema, value);
    let (number, items) = (value.as_f64(), value.as_array());
    let entries = || value.as_object().into_iter().flatten();
    keywords.iter().all(|(keyword, rule)| {
        let (list, bound) =
            (rule.as_array().map_or(std::slice::from_ref(rule), Vec::as_slice), rule.as_f64());
        let fitting = || list.iter().filter(|schema| fits(schema, value)).count();
        let length = items.map(|items| items.len() as f64);
        match keyword.as_str() {
            "$ref" => fits(root.pointer(&rule.as_str().unwrap()[1..]).unwrap(), value),
            "allOf" => fitting() == list.len(),
            "anyOf" => fitting() > 0,
            "oneOf" => fitting() == 1,
            "const" | "enum" => list.contains(value),
            "type" => list.iter().any(|kind| match value {
                Value::Null => kind == "null",
                Value::Bool(_) => kind == "boolean",
                Value::Number(_) => {
                    kind == "number" || kind == "integer" && number.unwrap().fract() == 0.0
                }
                Value::String(_) => kind == "string",
                Value::Array(_) => kind == "array",
                Value::Object(_) => kind == "object",
            }),
            "minimum" => number.is_none() || number >= bound,
            "exclusiveMinimum" => number.is_none() || number > bound,
            "minItems" => length.is_none() || length >= bound,
            "maxItems" => length <= bound,
            "items" => items.into_iter().flatten().all(|item| fits(rule, item)),
            "required" => {
                !value.is_object()
                    || list.iter().all(|key| value.get(key.as_str().unwrap()).is_some())
            }
            "properties" => {
                entries().all(|(key, item)| rule.get(key).is_none_or(|s| fits(s, item)))
            }
            "additionalProperties" => entries()
                .all(|(key, item)| schema["properties"].get(key).is_some() || fits(rule, item)),
            "$schema" | "definitions" | "title" | "description" | "default" | "pattern" => true,
            other => panic!("this test does not know the keyword {other}"),
        }
    })
}

#[test]
fn the_schema_takes_every_case_and_refuses_mistakes() {
    let schema: Value = serde_json::from_str(&print(&["schema"])).unwrap();
    let folders =
        ["inputs", "tests/cases"].map(|name| format!("{}/{name}", env!("CARGO_MANIFEST_DIR")));
    for file in folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap()) {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "yaml") {
            let mut case: serde_yaml::Value =
                serde_yaml::from_slice(&std::fs::read(&path).unwrap()).unwrap();
            case.apply_merge().unwrap();
            assert!(is_valid(&schema, &schema, &json!(case)), "{}", path.display());
        }
    }
    let orex: Value = serde_yaml::from_str(&print(&["examples", "orex"])).unwrap();
    for (section, key, wrong) in [
        ("geometry", "shape", json!("cone")),
        ("geometry", "length", json!("1 m")),
        ("geometry", "nose_radius", json!(-1)),
        ("freestream", "velocty", json!(5000)),
        ("flow", "points", json!([60.5, 51])),
        ("flow", "flux", json!("rho")),
        ("boundaries", "wall", json!({"type": "wall"})),
    ] {
        let mut case = orex.clone();
        case[section][key] = wrong;
        assert!(!is_valid(&schema, &schema, &case), "{section}.{key}");
    }
}

#[test]
fn bash_completes_commands_and_their_options() {
    let script = print(&["completions", "bash"]);
    for (words, expected) in [("tenku che", "check"), ("tenku run --resu", "--resume")] {
        let trial = format!(
            "{script}\nCOMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))\n\
             _tenku tenku \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        let output = std::process::Command::new("bash").args(["-c", &trial]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), expected);
    }
}
