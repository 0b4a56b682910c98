//! The loader as a user meets it: text in, values or messages out.

use super::schema::Case;
use super::{CaseError, Document, Source, differences, to_yaml};

const OREX: &str = include_str!("../../../inputs/orex.yaml");
const VORTEX: &str = include_str!("../../../inputs/vortex.yaml");

fn document(text: &str, sets: &[&str]) -> Result<Document, CaseError> {
    let sets: Vec<_> = sets.iter().map(|set| set.to_string()).collect();
    Document::new(&Source { name: "case.yaml".into(), text: text.into() }, &sets)
}

fn load(text: &str, sets: &[&str]) -> Result<Case, CaseError> {
    document(text, sets)?.case()
}

#[test]
fn built_in_cases_read_back() {
    for text in [OREX, VORTEX] {
        let case = load(text, &[]).unwrap();
        let again = load(&to_yaml(&case), &[]).unwrap();
        assert_eq!(format!("{case:?}"), format!("{again:?}"));
        assert_eq!(differences(&case, &again), []);
    }
}
