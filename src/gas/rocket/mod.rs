//! Rocket propellants, and their products in the NASA Glenn database.

mod propellant;

pub use propellant::{Elements, Propellant, Substance};

use super::equilibrium::Mixture;
use super::species::Species;
use super::transport::has_fit;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::LazyLock;

/// The condensed phases, each with the highest temperature at which it exists.
const CONDENSED: [(&str, f64); 2] = [("C(gr)", f64::INFINITY), ("H2O(condensed)", 600.0)];

static PRODUCTS: LazyLock<Vec<Species>> =
    LazyLock::new(|| Species::embedded(include_str!("glenn_products.yaml")));

/// Whether these elements can make the species. Ions never count.
pub fn can_form(species: &Species, elements: &Elements) -> bool {
    species.composition.iter().all(|(name, &count)| count == 0.0 || elements.contains_key(name))
}

/// All that the elements can form: the gases, graphite, and water as ice or liquid.
pub fn products(elements: &Elements) -> Rc<Mixture> {
    thread_local! {
        /// One for each set of elements, so that a sweep does not copy the species for every point.
        static KNOWN: RefCell<BTreeMap<Vec<String>, Rc<Mixture>>> = RefCell::default();
    }
    let select = || {
        let (mut gases, mut condensed) = (Vec::new(), Vec::new());
        for species in PRODUCTS.iter().filter(|species| can_form(species, elements)) {
            match CONDENSED.iter().find(|(name, _)| *name == species.name) {
                Some(&(_, hottest)) => condensed.push((species.clone(), hottest)),
                None => gases.push(species.clone()),
            }
        }
        Rc::new(Mixture::of_elements(gases, condensed, elements))
    };
    KNOWN.with_borrow_mut(|known| {
        let mixture = known.entry(elements.keys().cloned().collect()).or_insert_with(select);
        Rc::make_mut(mixture).set_totals(elements);
        mixture.clone()
    })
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
