//! Point distributions along a line.

/// `cells + 1` points from 0 to 1 whose first and last cells are near `first` and `last` long.
///
/// The two-sided tanh function of Vinokur (J. Comput. Phys. 50, 1983). Where the ends ask for
/// more than a uniform spacing can give, only their ratio is kept.
pub fn two_sided(cells: usize, first: f64, last: f64) -> Vec<f64> {
    let skew = (last / first).sqrt();
    let target = (cells as f64 * (first * last).sqrt()).recip();
    let (mut low, mut high) = (1e-6, 60f64);
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if middle.sinh() / middle < target { low = middle } else { high = middle }
    }
    let point = |n: usize| {
        let u = 0.5 + 0.5 * (low * (n as f64 / cells as f64 - 0.5)).tanh() / (0.5 * low).tanh();
        u / (skew + (1.0 - skew) * u)
    };
    (0..=cells).map(point).collect()
}

/// `cells + 1` points from 0 to `length`, spaced in proportion to `size` at their position.
pub fn following(cells: usize, length: f64, size: impl Fn(f64) -> f64) -> Vec<f64> {
    let samples = 200 * cells;
    let step = length / samples as f64;
    let mut counts = vec![0.0];
    for n in 0..samples {
        counts.push(counts[n] + size((n as f64 + 0.5) * step).recip());
    }
    (0..=cells).map(|n| step * locate(&counts, counts[samples] * n as f64 / cells as f64)).collect()
}

/// The fractional index at which the increasing `values` pass `value`, held to their range.
pub fn locate(values: &[f64], value: f64) -> f64 {
    let above = values.partition_point(|&v| v < value).clamp(1, values.len() - 1);
    let fraction = (value - values[above - 1]) / (values[above] - values[above - 1]);
    (above - 1) as f64 + fraction.clamp(0.0, 1.0)
}

/// `values` at a fractional index.
pub fn interpolate(values: &[f64], index: f64) -> f64 {
    let below = (index as usize).min(values.len() - 2);
    values[below] + (index - below as f64) * (values[below + 1] - values[below])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_sided_meets_its_ends() {
        let points = two_sided(400, 1e-4, 3e-3);
        assert!(points[0].abs() < 1e-15 && (points[400] - 1.0).abs() < 1e-14);
        assert!((points[1] / 1e-4 - 1.0).abs() < 0.02);
        assert!(((1.0 - points[399]) / 3e-3 - 1.0).abs() < 0.02);
    }

    #[test]
    fn a_linear_size_gives_geometric_points() {
        for (n, point) in following(10, 1.0, |x| 1.0 + x).into_iter().enumerate() {
            assert!((point + 1.0 - 2f64.powf(0.1 * n as f64)).abs() < 1e-6);
        }
    }
}
