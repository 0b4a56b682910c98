use super::*;
use crate::case::schema::Geometry;

/// The value of a formula at x = 3, y = 4, z = 0.5.
pub fn evaluate(formula: &str) -> Result<f64, CaseError> {
    let case = load(CAPSULE, &[&format!("flow.initial.density.formula='{formula}'")])?;
    Ok(case.flow.initial.unwrap().density.unwrap().at([3.0, 4.0, 0.5]))
}

#[test]
fn arithmetic_is_conventional() {
    for (formula, expected) in [
        ("1/2", 0.5),
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1 * y", 2.0),
        ("x / y * 2", 1.5),
        ("x - y - 1", -2.0),
        ("1 + x * -(y + 1.e0)", -14.0),
        ("sqrt(X^2 + y^2)", 5.0),
        ("SIN(pi * z) + cos(0) + tan(atan(2))", 4.0),
        ("atan2(0, -x) / pi + asin(1) / acos(0)", 2.0),
        ("ln(exp(x)) + sinh(z) / cosh(z) - tanh(z)", 3.0),
        ("min(x, y) * max(x, y) * abs(-z)", 6.0),
        ("if(x < y - 2, ln(-1), 7)", 7.0),
        ("(x <= 3) + (x >= 4) + (x == 3) + (x != 3) + (y > x)", 3.0),
    ] {
        assert!((evaluate(formula).unwrap() - expected).abs() < 1e-13, "{formula}");
    }
}

#[test]
fn bad_formulas_are_explained() {
    for (formula, phrase) in [
        ("2 * r", "unknown variable `r`"),
        ("sqr(x)", "mean `sqrt`"),
        ("2x", "an operator at `x`"),
        ("0,5 * x", "decimal comma"),
        ("(x + 1", "`)` at its end"),
        ("x +", "missing value"),
        ("0 < x < 1", "two values at a time"),
        ("min(x)", "`min(a, b)`"),
        (&"(".repeat(1000), "limit of 32 levels"),
        (&"if(x, y, z + x * ".repeat(20), "64 pending values"),
        (&"x+".repeat(6000), "limit of 10000"),
    ] {
        assert_refused(evaluate(formula), &["flow.initial.density.formula: ", phrase]);
    }
}

#[test]
fn profiles_and_mappings_are_evaluated() {
    let case = load(BLOCKS, &[]).unwrap();
    let velocity = case.flow.initial.unwrap().velocity.unwrap();
    assert_eq!(velocity.map(|component| component.at([1.0, 2.0, 3.0])), [-2.0, 1000.0, 0.0]);
    let Geometry::Blocks { blocks, .. } = case.geometry.unwrap() else { panic!() };
    assert_eq!(blocks[1].mapping.as_ref().unwrap().at([0.5, 0.25, 1.0]), [1.5, 0.25, 0.0]);
}
