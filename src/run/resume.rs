//! Whether a checkpoint may be continued with a case.

use super::RunError;
use crate::case::schema::Case;
use crate::case::{Document, Source, differences};
use crate::flow::Progress;
use crate::output::{Folder, checkpoint};

/// Keys that steer a run without changing the problem that it solves.
const FREE_KEYS: [&str; 6] =
    ["run", "output", "flow.cfl", "flow.cfl_start", "flow.ramp_steps", "flow.time_step"];

/// How far the checkpoint's run had come, if `case` continues it.
pub fn progress(folder: &Folder, document: &Document, case: &Case) -> Result<Progress, RunError> {
    let (text, progress) = checkpoint::read_header(folder).map_err(RunError::input)?;
    let name = folder.file(checkpoint::NAME).display().to_string();
    let earlier = Document::new(&Source { name: name.clone(), text }, &[])?.case()?;
    let is_free = |key: &str| {
        FREE_KEYS.iter().any(|free| {
            key.strip_prefix(free).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        })
    };
    match differences(&earlier, case).into_iter().find(|(key, ..)| !is_free(key)) {
        None => Ok(progress),
        Some((key, was, now)) => {
            let problem = format!("this is {now}, but {name} was computed with {was}");
            Err(document
                .error(&key, problem, "restore it, or start a new run in another folder")
                .into())
        }
    }
}
