//! What becomes of a run when one of its ranks panics.

use super::FAILED;
use super::progress::Signals;
use crate::parallel::Comm;
use std::io::Write;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// The variable that names a rank which is to panic after its first step. It shows how a launcher
/// or a job script takes the loss of a rank.
pub const REHEARSAL: &str = "TENKU_FAULT";

/// How long the other ranks leave it to rank 0 to report a fault that they may all share.
const DEFERENCE: Duration = Duration::from_millis(2500);

pub fn is_rehearsed(rank: usize) -> bool {
    std::env::var(REHEARSAL).is_ok_and(|ranks| ranks.split(',').any(|one| one.parse() == Ok(rank)))
}

/// A panic is a defect of the program. The other ranks would wait for this one for ever.
pub fn end_all_ranks_on_panic(rank: usize, signals: Signals) {
    std::panic::set_hook(Box::new(move |panic| {
        // The launcher sends SIGTERM once another rank has reported and aborted.
        signals.stop.store(false, Ordering::Relaxed);
        if rank > 0 {
            std::thread::sleep(DEFERENCE);
        }
        if !signals.stop.load(Ordering::Relaxed) {
            let text = format!("error: internal fault on rank {rank}, please report it: {panic}\n");
            let _ = std::io::stderr().write_all(text.as_bytes());
        }
        Comm::abort(FAILED);
    }));
}
