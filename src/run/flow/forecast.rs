//! What `tenku check` says of the time of a step, by the scaling model.

use crate::flow::{Problem, Stepping};
use crate::parallel::model::{self, Use};
use crate::parallel::{Partition, Traffic};
use crate::run::Cluster;

pub fn describe(
    problem: &Problem,
    partition: &Partition,
    ranks: usize,
    cluster: &Cluster,
) -> String {
    /// The copying of halos keeps its time, so a measured time is met by iteration.
    const FITS: usize = 4;
    let (links, cells, mut step) =
        (&problem.grid.links, problem.grid.cell_count() as f64, problem.workload());
    for time in cluster.cell_time.into_iter().flat_map(|time| [time; FITS]) {
        let factor = time * cells / model::alone(partition, links, &step);
        step.iter_mut().for_each(|stage| stage.slow_down(factor));
    }
    let alone = model::alone(partition, links, &step);
    let predicted = model::simulate(partition, links, &step, ranks, cluster.network);
    let is_dual = matches!(problem.stepping, Stepping::Unsteady { inner: Some(_), .. });
    let unit = if is_dual { "an iteration" } else { "a step" };
    let source = if cluster.cell_time.is_some() { "given" } else { "estimated" };
    let mut lines = vec![format!(
        "model      {:.3} ms {unit} on {ranks} rank(s), at {:.0} ns a cell on one ({source})",
        1e3 * predicted.seconds,
        1e9 * alone / cells
    )];
    if ranks > 1 {
        let share = |of| 100.0 * predicted.share(of);
        lines.push(format!(
            "           {:.1} % efficiency at {:.2} microseconds and {:.1} GB/s",
            100.0 * alone / (ranks as f64 * predicted.seconds),
            1e6 * cluster.network.latency,
            cluster.network.bandwidth / 1e9
        ));
        lines.push(format!(
            "           work {:.1} %, halos {:.1} %, pipeline fill {:.1} %, sums and imbalance {:.1} %",
            share(Use::Work),
            share(Use::Halos),
            share(Use::Pipelines),
            share(Use::Sums)
        ));
        let [total, most] = Traffic::total_and_most(&predicted.traffic);
        for (head, whose, sent) in [("messages", "all ranks", total), ("", "busiest rank", most)] {
            lines.push(format!(
                "{head:<11}{whose}: {} of halos with {} bytes, {} of pipelines with {} bytes",
                sent.halo_messages, sent.halo_bytes, sent.pipeline_messages, sent.pipeline_bytes
            ));
        }
    }
    lines.join("\n")
}
