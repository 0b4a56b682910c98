//! Rocket propellants, and their products in the NASA Glenn database.

mod propellant;

pub use propellant::{Elements, Propellant, Substance};

use super::equilibrium::Mixture;
use super::species::Species;
use super::transport::has_fit;
use std::sync::LazyLock;

/// The condensed phases, each with the highest temperature at which it exists.
const CONDENSED: [(&str, f64); 2] = [("C(gr)", f64::INFINITY), ("H2O(condensed)", 600.0)];

static PRODUCTS: LazyLock<Vec<Species>> =
    LazyLock::new(|| Species::embedded(include_str!("glenn_products.yaml")));

/// Whether these elements can make the species. Ions never count.
pub fn can_form(species: &Species, elements: &Elements) -> bool {
    species.composition.iter().all(|(name, &count)| count == 0.0 || elements.contains_key(name))
}

/// One bit for each of the [`ATOMS`] that is present.
fn mask(is_present: impl Fn(&str) -> bool) -> u8 {
    ATOMS.iter().fold(0, |mask, atom| 2 * mask + u8::from(is_present(&atom.name)))
}

/// All that the elements can form: the gases, graphite, and water as ice or liquid.
pub fn products(elements: &Elements) -> Mixture {
    static NEEDS: LazyLock<Vec<u8>> = LazyLock::new(|| {
        PRODUCTS.iter().map(|species| mask(|name| species.atoms(name) != 0.0)).collect()
    });
    let absent = !mask(|name| elements.contains_key(name));
    let (mut gases, mut condensed) = (Vec::new(), Vec::new());
    for (species, _) in PRODUCTS.iter().zip(&*NEEDS).filter(|(_, needs)| *needs & absent == 0) {
        match CONDENSED.iter().find(|(name, _)| *name == species.name) {
            Some(&(_, hottest)) => condensed.push((species.clone(), hottest)),
            None => gases.push(species.clone()),
        }
    }
    Mixture::of_elements(gases, condensed, elements)
}

/// The free atoms, whose names are the elements that a propellant may hold.
static ATOMS: LazyLock<Vec<&Species>> = LazyLock::new(|| {
    PRODUCTS.iter().filter(|species| species.atoms(&species.name) == 1.0).collect()
});

/// The product with the atoms of `species`, whatever its name, if it has transport data.
pub fn with_transport(species: &Species) -> Option<Species> {
    let counts = |of: &Species| of.composition.values().sum::<f64>();
    let is_same = |product: &Species| {
        counts(product) == counts(species)
            && product.composition.iter().all(|(name, &count)| species.atoms(name) == count)
    };
    PRODUCTS.iter().find(|product| is_same(product) && has_fit(&product.name)).cloned()
}
