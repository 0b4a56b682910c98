//! What a propellant brings to the chamber: its elements and its enthalpy.

use std::collections::BTreeMap;

/// Moles of each element in a kilogram.
pub type Elements = BTreeMap<String, f64>;

/// An ingredient's share of the mass, its formula and its enthalpy in J/mol.
type Ingredient = (f64, &'static str, f64);

/// The enthalpies are those of NASA CEA: cryogens at their normal boiling points, and the others at
/// 298.15 K.
const BUILT_IN: [(&str, &[Ingredient]); 14] = [
    ("LH2", &[(1.0, "H2", -9012.0)]),
    ("GH2", &[(1.0, "H2", 0.0)]),
    ("CH4", &[(1.0, "CH4", -89_233.0)]),
    ("GCH4", &[(1.0, "CH4", -74_600.0)]),
    ("RP-1", &[(1.0, "CH1.95", -24_717.7)]),
    ("ethanol", &[(1.0, "C2H6O", -277_510.0)]),
    ("A-50", &[(0.5, "N2H4", 50_380.0), (0.5, "C2H8N2", 48_900.0)]),
    ("MMH", &[(1.0, "CH6N2", 54_200.0)]),
    ("UDMH", &[(1.0, "C2H8N2", 48_900.0)]),
    ("hydrazine", &[(1.0, "N2H4", 50_380.0)]),
    ("water", &[(1.0, "H2O", -285_830.0)]),
    ("LOX", &[(1.0, "O2", -12_979.0)]),
    ("GOX", &[(1.0, "O2", 0.0)]),
    ("NTO", &[(1.0, "N2O4", -17_549.0)]),
];

/// A chemical formula.
#[derive(Clone, Debug)]
pub struct Substance {
    elements: Elements,
    /// kg/mol.
    molar_mass: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Propellant {
    pub elements: Elements,
    /// J/kg, with the heats of formation.
    pub enthalpy: f64,
}

impl Substance {
    /// Reads symbols and counts, as in `C2H5OH` or `C H1.95`.
    pub fn parse(formula: &str) -> Result<Self, String> {
        let (mut elements, mut molar_mass) = (Elements::new(), 0.0);
        let mut rest = formula.trim();
        while let Some(first) = rest.chars().next() {
            let after =
                rest[first.len_utf8()..].trim_start_matches(|c: char| c.is_ascii_lowercase());
            let symbol = &rest[..rest.len() - after.len()];
            let atom = super::ATOMS.iter().find(|atom| atom.name == symbol).ok_or_else(|| {
                let known: Vec<_> = super::ATOMS.iter().map(|atom| atom.name.as_str()).collect();
                format!("`{symbol}` is not among the elements {}", known.join(", "))
            })?;
            let after = after.trim_start();
            rest = after.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
            let digits = &after[..after.len() - rest.len()];
            let count = if digits.is_empty() { Some(1.0) } else { digits.parse::<f64>().ok() };
            // A leading zero is usually the letter O, mistyped.
            let is_typo = digits.starts_with('0') && !digits.starts_with("0.");
            let count = (count.filter(|count| count.is_normal() && !is_typo))
                .ok_or_else(|| format!("`{digits}` is not a count of atoms"))?;
            *elements.entry(atom.name.clone()).or_default() += count;
            molar_mass += count * atom.molar_mass;
            rest = rest.trim_start();
        }
        if elements.is_empty() {
            return Err("the formula is empty".into());
        }
        elements.values_mut().for_each(|count| *count /= molar_mass);
        Ok(Self { elements, molar_mass })
    }

    /// This substance with an enthalpy in J/kg.
    pub fn with_enthalpy(self, enthalpy: f64) -> Propellant {
        Propellant { elements: self.elements, enthalpy }
    }

    /// This substance with an enthalpy in J/mol.
    pub fn with_molar_enthalpy(self, enthalpy: f64) -> Propellant {
        Propellant { enthalpy: enthalpy / self.molar_mass, elements: self.elements }
    }
}

impl Propellant {
    pub fn names() -> Vec<&'static str> {
        BUILT_IN.iter().map(|(name, _)| *name).collect()
    }

    /// The built-in propellant of that name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let (_, parts) = BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let parts = parts.iter().map(|&(share, formula, enthalpy)| {
            Some((share, Substance::parse(formula).ok()?.with_molar_enthalpy(enthalpy)))
        });
        Some(Self::blend(&parts.collect::<Option<Vec<_>>>()?))
    }

    /// The mixture of these masses of propellants.
    pub fn blend(parts: &[(f64, Self)]) -> Self {
        let total: f64 = parts.iter().map(|(mass, _)| mass).sum();
        let mut blend = Self::default();
        for (mass, part) in parts {
            blend.enthalpy += mass / total * part.enthalpy;
            for (name, moles) in &part.elements {
                *blend.elements.entry(name.clone()).or_default() += mass / total * moles;
            }
        }
        blend
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_read_in_any_spelling_and_typos_are_not() {
        for formula in ["C2H5OH", "C2 H6 O", "CH3CH2OH", "C 2.0 H 6 O 1"] {
            assert!((Substance::parse(formula).unwrap().molar_mass - 0.046_068_44).abs() < 1e-12);
        }
        for formula in ["", "C02", "CH4(L)", "Al2O3", "h2", "H1.2.3", "H₂", "2H"] {
            assert!(Substance::parse(formula).is_err(), "{formula}");
        }
        assert!(Propellant::names().into_iter().all(|name| Propellant::named(name).is_some()));
    }
}
