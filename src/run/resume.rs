//! Whether a checkpoint may be continued with a case.

use super::{Job, RunError};
use crate::case::schema::Case;
use crate::case::{Document, Source, differences};
use crate::output::checkpoint;

/// Refuses a `case` that differs from the `earlier` one of the checkpoint, except under `run`,
/// `output` and the `free` keys, which steer a run without changing the problem that it solves.
pub fn require_same(
    job: &Job,
    earlier: String,
    case: &Case,
    free: &[&str],
) -> Result<(), RunError> {
    let name = job.folder.file(checkpoint::NAME).display().to_string();
    let earlier = Document::new(&Source { name: name.clone(), text: earlier }, &[])?.case()?;
    let is_free = |key: &str| {
        ["run", "output"].iter().chain(free).any(|free| {
            key.strip_prefix(free).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        })
    };
    match differences(&earlier, case).into_iter().find(|(key, ..)| !is_free(key)) {
        None => Ok(()),
        Some((key, was, now)) => {
            let problem = format!("this is {now}, but {name} was computed with {was}");
            Err(job
                .document
                .error(&key, problem, "restore it, or start a new run in another folder")
                .into())
        }
    }
}
