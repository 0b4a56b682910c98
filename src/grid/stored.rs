//! The nodes that one rank keeps of a block that comes from a file.

use super::metrics::probes;
use super::{Block, Form, Index, Region, Side};
use crate::math::Vec3;
use std::rc::Rc;

/// Boxes of nodes, each with its points.
pub struct Stored {
    nodes: Region,
    boxes: Vec<(Region, Vec<[f64; 3]>)>,
}

impl Stored {
    pub fn whole(size: [usize; 3]) -> Self {
        let nodes = Region::of_size(size);
        Self::of_boxes(nodes, vec![nodes])
    }

    /// Room for the `own` boxes of a spatial block with these `cells`, and for all else that a rank
    /// looks at: one layer of cells round them, the cells on the block's sides, and its [`probes`].
    pub fn share(cells: Region, own: &[Region]) -> Self {
        let nodes = Form::Spatial.nodes(cells);
        let widen = |own: &Region| {
            Region { start: own.start.map(|n| n - 1), end: own.end.map(|n| n + 1) }
                .intersection(&cells)
        };
        let boxes = (own.iter().filter_map(widen))
            .chain(Side::all(3).map(|side| cells.layer(side)))
            .chain(probes(cells).map(Region::cell));
        let boxes: Vec<_> = boxes.map(|cells| Form::Spatial.nodes(cells)).collect();
        let is_less = boxes.iter().map(Region::count).sum::<usize>() < nodes.count();
        Self::of_boxes(nodes, if is_less { boxes } else { vec![nodes] })
    }

    fn of_boxes(nodes: Region, boxes: Vec<Region>) -> Self {
        let with_room = |nodes: Region| (nodes, vec![[0.0; 3]; nodes.count()]);
        Self { nodes, boxes: boxes.into_iter().map(with_room).collect() }
    }

    pub fn size(&self) -> [usize; 3] {
        self.nodes.size()
    }

    /// Offers one coordinate of consecutive nodes, from the one numbered `first`.
    pub fn fill(&mut self, coordinate: usize, mut first: usize, mut values: &[f64]) {
        while !values.is_empty() {
            let start = self.nodes.at(first);
            let length = values.len().min((self.nodes.end[0] - start[0]) as usize);
            let row = Region::cell(start).spanning(0, start[0], start[0] + length as isize);
            for (nodes, points) in &mut self.boxes {
                let Some(kept) = row.intersection(nodes) else { continue };
                let values = &values[(kept.start[0] - start[0]) as usize..][..kept.len(0)];
                let points = points[nodes.position(kept.start)..].iter_mut();
                points.zip(values).for_each(|(point, &value)| point[coordinate] = value);
            }
            (first, values) = (first + length, &values[length..]);
        }
    }

    pub fn node(&self, at: Index) -> Vec3 {
        let found = self.boxes.iter().find(|(nodes, _)| nodes.contains(at));
        let (nodes, points) = found.expect("a rank asks only for the nodes that it keeps");
        Vec3::from_array(points[nodes.position(at)])
    }

    /// The spatial block of these nodes.
    pub fn into_block(self) -> Block {
        let cells = Region::of_size(self.size().map(|points| points - 1));
        Block { cells, node: Rc::new(move |at| self.node(at)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rank_keeps_little_more_than_its_own_nodes() {
        let cells = Region::of_size([96; 3]);
        let own = Region { start: [24, 48, 24], end: [48, 72, 48] };
        let (mut stored, nodes) = (Stored::share(cells, &[own]), Form::Spatial.nodes(cells));
        let kept: usize = stored.boxes.iter().map(|(_, points)| points.len()).sum();
        assert!(kept * 6 < nodes.count(), "{kept}");
        let numbers: Vec<f64> = (0..nodes.count()).map(|n| n as f64).collect();
        numbers.chunks(1000).for_each(|run| stored.fill(1, run[0] as usize, run));
        for at in Form::Spatial.nodes(own).indices().chain(nodes.layer(Side::high(0)).indices()) {
            assert_eq!(stored.node(at).y, nodes.position(at) as f64);
        }
    }
}
