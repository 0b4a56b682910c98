//! Linear interpolation.

/// The value at `x` of the broken line through `count` nodes `[x, value]` of rising x, continued
/// beyond its ends. There must be two nodes or more.
pub fn interpolate(count: usize, node: impl Fn(usize) -> [f64; 2], x: f64) -> f64 {
    let (mut low, mut high) = (0, count - 1);
    while high - low > 1 {
        let middle = (low + high) / 2;
        *(if node(middle)[0] > x { &mut high } else { &mut low }) = middle;
    }
    let ([x0, y0], [x1, y1]) = (node(low), node(high));
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}

/// The same, but level beyond the ends. One node is enough.
pub fn look_up(nodes: &[[f64; 2]], x: f64) -> f64 {
    match nodes {
        [[first, value], ..] if x <= *first => *value,
        [.., [last, value]] if x >= *last => *value,
        _ => interpolate(nodes.len(), |n| nodes[n], x),
    }
}
