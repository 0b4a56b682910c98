//! Progress on a terminal or in a log, and the signals that stop a run.

use super::fault;
use crate::parallel::Comm;
use crate::run::Monitor;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const BAR_LENGTH: u64 = 1000;
const BAR_INTERVAL: Duration = Duration::from_millis(100);
/// Log lines start this far apart, and thin out to a twentieth of the time so far.
const LINE_INTERVAL: Duration = Duration::from_secs(2);

/// Whether a signal has asked this rank to stop.
#[derive(Clone, Default)]
pub struct Signals {
    pub stop: Arc<AtomicBool>,
    failures: Vec<String>,
}

impl Signals {
    pub fn catch() -> Self {
        let mut signals = Self::default();
        // With SIGXFSZ caught, a limit on the size of files is an error of writing like any other.
        let stops = [SIGUSR1, SIGTERM, SIGINT].map(|signal| (signal, signals.stop.clone()));
        for (signal, flag) in stops.into_iter().chain([(SIGXFSZ, Arc::default())]) {
            if let Err(error) = signal_hook::flag::register(signal, flag) {
                let failure = format!("signal {signal} will end the run at once: {error}");
                signals.failures.push(failure);
            }
        }
        signals
    }
}

pub struct Progress {
    signals: Signals,
    rehearses_fault: bool,
    bar: Option<ProgressBar>,
    started: Instant,
    next: Instant,
}

/// Whether a person is watching the standard error. `mpirun` puts a pipe between them and its
/// ranks, so there it is the launcher's own standard error that counts.
fn on_terminal() -> bool {
    let launcher = format!("/proc/{}/fd/2", std::os::unix::process::parent_id());
    let is_terminal = |device: std::path::PathBuf| {
        device.starts_with("/dev/pts") || device.to_string_lossy().starts_with("/dev/tty")
    };
    std::io::stderr().is_terminal()
        || (std::env::var_os("OMPI_COMM_WORLD_SIZE").is_some()
            && std::fs::read_link(launcher).is_ok_and(is_terminal))
}

impl Progress {
    pub fn start(comm: &Comm, signals: Signals) -> Self {
        signals.failures.iter().for_each(|failure| log::warn!("{failure}"));
        let is_root = comm.is_root();
        let bar = (is_root && log::log_enabled!(log::Level::Info) && on_terminal()).then(|| {
            let target = ProgressDrawTarget::term_like(Box::new(console::Term::stderr()));
            let style = ProgressStyle::with_template("{bar:24} {percent:>3} %  {msg}  {elapsed}");
            ProgressBar::with_draw_target(Some(BAR_LENGTH), target)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        Self {
            signals,
            rehearses_fault: fault::is_rehearsed(comm.rank()),
            bar,
            started: Instant::now(),
            next: Instant::now(),
        }
    }
}

impl Monitor for Progress {
    fn step(&mut self, done: f64, describe: &dyn Fn() -> String) {
        assert!(!self.rehearses_fault, "{} is set", fault::REHEARSAL);
        let now = Instant::now();
        if now < self.next {
            return;
        }
        let state = describe();
        if let Some(bar) = &self.bar {
            bar.set_position((done * BAR_LENGTH as f64) as u64);
            bar.set_message(state);
            self.next = now + BAR_INTERVAL;
        } else {
            let elapsed = now - self.started;
            log::info!("{:8.1} s  {state}", elapsed.as_secs_f64());
            self.next = now + LINE_INTERVAL.max(elapsed / 20);
        }
    }

    fn finish(&mut self) {
        self.bar.take().inspect(|bar| bar.finish_and_clear());
    }

    fn stop_requested(&self) -> bool {
        self.signals.stop.load(Ordering::Relaxed)
    }
}
