//! A k-d tree, which finds the points near a place however unevenly they are spread.

use crate::math::Vec3;

/// The middle entry of each stretch divides the rest of it along the axis that it holds.
pub struct Nearby<T>(Vec<(Vec3, T, u8)>);

impl<T: Copy> Nearby<T> {
    pub fn new(points: impl Iterator<Item = (Vec3, T)>) -> Self {
        let mut entries: Vec<_> = points.map(|(point, item)| (point, item, 0)).collect();
        divide(&mut entries);
        Self(entries)
    }

    /// The first answer that `test` gives for an item within `reach` of `place`.
    pub fn find<R>(&self, place: Vec3, reach: f64, test: &impl Fn(T) -> Option<R>) -> Option<R> {
        search(&self.0, place, reach, test)
    }
}

fn divide<T>(entries: &mut [(Vec3, T, u8)]) {
    if entries.len() < 2 {
        return;
    }
    let extents = [0, 1, 2].map(|axis| {
        let values = entries.iter().map(|entry| entry.0.to_array()[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    });
    let axis = (0..3).max_by(|&a, &b| extents[a].total_cmp(&extents[b])).unwrap_or(0);
    let (below, middle, above) = entries.select_nth_unstable_by(entries.len() / 2, |a, b| {
        a.0.to_array()[axis].total_cmp(&b.0.to_array()[axis])
    });
    middle.2 = axis as u8;
    divide(below);
    divide(above);
}

fn search<T: Copy, R>(
    entries: &[(Vec3, T, u8)],
    place: Vec3,
    reach: f64,
    test: &impl Fn(T) -> Option<R>,
) -> Option<R> {
    let (below, rest) = entries.split_at(entries.len() / 2);
    let (&(point, item, axis), above) = rest.split_first()?;
    let beyond = (place - point).to_array()[usize::from(axis)];
    let within = |half, is_near: bool| is_near.then(|| search(half, place, reach, test)).flatten();
    ((place - point).norm() <= reach)
        .then(|| test(item))
        .flatten()
        .or_else(|| within(below, beyond <= reach))
        .or_else(|| within(above, -beyond <= reach))
}
