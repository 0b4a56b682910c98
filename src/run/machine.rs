//! What the run can learn of the machine that it is on.

/// A floor for the memory of a cell, in bytes.
const BYTES_PER_CELL: f64 = 350.0;
/// More cells than any machine holds.
const MOST_CELLS: f64 = 1e12;

/// Why `cells` cells over `ranks` ranks cannot fit, if they cannot.
pub fn lack_of_memory(cells: f64, ranks: usize) -> Option<String> {
    let needed = cells * BYTES_PER_CELL * ranks_on_this_node() / ranks as f64;
    let installed = installed_memory().unwrap_or(f64::INFINITY);
    (needed > installed || cells > MOST_CELLS).then(|| {
        format!(
            "{cells:.3e} cells need over {:.1} GB on this node, which has {:.1} GB",
            needed / 1e9,
            installed / 1e9
        )
    })
}

/// One rank's share of this node's memory, in bytes.
pub fn memory_of_a_rank() -> f64 {
    installed_memory().unwrap_or(f64::INFINITY) / ranks_on_this_node()
}

fn ranks_on_this_node() -> f64 {
    let count = std::env::var("OMPI_COMM_WORLD_LOCAL_SIZE").ok();
    count.and_then(|count| count.parse().ok()).unwrap_or(1.0)
}

fn installed_memory() -> Option<f64> {
    let report = std::fs::read_to_string("/proc/meminfo").ok()?;
    let line = report.lines().find_map(|line| line.strip_prefix("MemTotal:"))?;
    line.trim().strip_suffix("kB")?.trim().parse::<f64>().ok().map(|kilobytes| 1024.0 * kilobytes)
}
