//! Runs the real program, alone or under `mpirun`, and reads what it wrote.
#![allow(dead_code)] // Each test file uses a part of this.

use serde_json::Value;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

/// A scratch folder to run cases in.
pub struct Bench(TempDir);

/// The command that starts Tenku on `ranks` ranks; 0 is without a launcher.
pub fn tenku(ranks: usize) -> Command {
    let program = env!("CARGO_BIN_EXE_tenku");
    let mut command = Command::new(if ranks == 0 { program } else { "mpirun" });
    if ranks > 0 {
        // The time limit turns a hang into a failure. The permissions matter only to root.
        command.args([
            "--oversubscribe",
            "--bind-to",
            "none",
            "--timeout",
            "400",
            "-n",
            &ranks.to_string(),
            program,
        ]);
        command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
        // Tests run side by side, so a waiting rank must give up its core.
        command.env("OMPI_MCA_mpi_yield_when_idle", "1");
    }
    command.stdin(Stdio::null());
    command
}

impl Bench {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// `tenku run CASE --out OUT`. Each option is a flag or a `KEY=VALUE` to set.
    pub fn command(&self, ranks: usize, case: &str, out: &str, options: &[&str]) -> Command {
        let mut command = tenku(ranks);
        command.current_dir(self.0.path()).args(["run", case, "--out", out]);
        for option in options {
            if !option.starts_with("--") {
                command.arg("--set");
            }
            command.arg(option);
        }
        // Two launchers that start at once would race to make one session folder.
        command.env("OMPI_MCA_orte_tmpdir_base", self.0.path());
        command
    }

    pub fn attempt(&self, ranks: usize, case: &str, out: &str, options: &[&str]) -> Run {
        Run {
            folder: self.path(out),
            output: self.command(ranks, case, out, options).output().unwrap(),
        }
    }

    /// A run that must succeed.
    pub fn run(&self, ranks: usize, case: &str, out: &str, options: &[&str]) -> Run {
        let run = self.attempt(ranks, case, out, options);
        run.assert_status(0);
        run
    }
}

pub struct Run {
    pub folder: PathBuf,
    pub output: Output,
}

impl Run {
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&self.output.stderr).into()
    }

    #[track_caller]
    pub fn assert_status(&self, status: i32) {
        assert_eq!(self.output.status.code(), Some(status), "{}", self.log());
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.join(name)).unwrap()
    }

    pub fn summary(&self) -> Value {
        serde_json::from_str(&self.text("summary.json")).unwrap()
    }

    #[track_caller]
    pub fn converged(self) -> Self {
        assert_eq!(self.summary()["status"], "converged", "{}", self.log());
        self
    }

    pub fn result(&self, name: &str) -> f64 {
        self.summary()["results"][name].as_f64().unwrap()
    }

    pub fn column(&self, file: &str, name: &str) -> Vec<f64> {
        column(&self.text(file), name)
    }

    /// A dataset of `fields.h5`.
    pub fn array(&self, path: &str) -> Vec<f64> {
        hdf5::File::open(self.folder.join("fields.h5"))
            .unwrap()
            .dataset(path)
            .unwrap()
            .read_raw()
            .unwrap()
    }

    /// The bits of every array of `fields.h5`.
    pub fn bits(&self) -> BTreeMap<String, Vec<u64>> {
        let file = hdf5::File::open(self.folder.join("fields.h5")).unwrap();
        let blocks =
            ["solution", "grid"].map(|name| file.group(name).unwrap().groups().unwrap()).concat();
        let datasets = blocks.iter().flat_map(|block| block.datasets().unwrap());
        datasets
            .map(|data| {
                (data.name(), data.read_raw::<f64>().unwrap().iter().map(|v| v.to_bits()).collect())
            })
            .collect()
    }

    /// Fields, tables and results must be the same to the bit.
    #[track_caller]
    pub fn assert_identical(&self, other: &Run) {
        let (mine, theirs) = (self.bits(), other.bits());
        assert!(mine.len() >= 6 && mine.keys().eq(theirs.keys()));
        for (name, values) in &mine {
            assert!(*values == theirs[name], "{name} differs in {}", other.folder.display());
        }
        for entry in std::fs::read_dir(&self.folder).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            assert!(
                !name.ends_with(".csv") || self.text(&name) == other.text(&name),
                "{name} differs"
            );
        }
        for key in ["results", "repairs", "steps", "regrids", "status"] {
            assert_eq!(self.summary()[key], other.summary()[key]);
        }
    }
}

pub fn column(table: &str, name: &str) -> Vec<f64> {
    let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(table.as_bytes());
    let index = reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    reader.records().map(|record| record.unwrap()[index].parse().unwrap()).collect()
}

pub fn interpolate(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let above = xs.partition_point(|&value| value < x).clamp(1, xs.len() - 1);
    ys[above - 1] + (ys[above] - ys[above - 1]) * (x - xs[above - 1]) / (xs[above] - xs[above - 1])
}

#[track_caller]
pub fn assert_near(value: f64, reference: f64, tolerance: f64) {
    assert!(
        (value / reference - 1.0).abs() <= tolerance,
        "{value} is not within {tolerance} of {reference}"
    );
}

#[track_caller]
pub fn assert_refused(run: &Run, words: &[&str]) {
    run.assert_status(2);
    let log = run.log();
    assert_eq!(log.matches("error:").count(), 1, "{log}");
    words
        .iter()
        .chain(&["cure"])
        .for_each(|word| assert!(log.contains(word), "no `{word}` in: {log}"));
}
