//! MUSCL reconstruction with van Albada's limiter.
//!
//! Each function takes three cells in a line, `[far, near, across]`, and gives the value on the
//! face between `near` and `across`, as seen from `near`.

use crate::math::{Lane, Vec3};

/// Differences below this fraction of a variable's scale are not limited, so smooth extrema such as
/// a stagnation point keep their order, and the limiter does not chatter near a steady state.
pub const SMOOTH: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Muscl<L> {
    pub kappa: f64,
    /// 1 for second order, 0 for first.
    pub order: L,
}

impl<L: Lane> Muscl<L> {
    /// The weights of the differences behind and ahead, given their inner products.
    #[inline(always)]
    fn weights(self, mixed: L, squares: L, scale: L) -> (L, L) {
        let epsilon = scale * scale * (SMOOTH * SMOOTH);
        let s = ((mixed + mixed + epsilon) / (squares + epsilon)).max(scale.splat(0.0));
        let quarter = s * (self.order * 0.25);
        let bias = quarter * (s * self.kappa);
        (quarter - bias, quarter + bias)
    }

    /// A variable that is positive in the cells is positive on the face.
    #[inline(always)]
    pub fn positive(self, [far, near, across]: [L; 3]) -> L {
        let (behind, ahead) = (near - far, across - near);
        let (back, front) = self.weights(behind * ahead, behind.fma(behind, ahead * ahead), near);
        behind.fma(back, ahead.fma(front, near))
    }

    /// One limiter serves all three components, so the result does not depend on the frame.
    #[inline(always)]
    pub fn vector(self, [far, near, across]: [Vec3<L>; 3], scale: L) -> Vec3<L> {
        let (behind, ahead) = (near - far, across - near);
        let (back, front) =
            self.weights(behind.dot(ahead), behind.dot(behind) + ahead.dot(ahead), scale);
        behind.fma(back, ahead.fma(front, near))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{prelude::*, test_runner::RngSeed};

    #[test]
    fn a_third_recovers_a_parabola_from_its_cell_means() {
        let mean = |x: f64| 1e6 + 3.0 * x + x * x + 1.0 / 12.0;
        let face = Muscl { kappa: 1.0 / 3.0, order: 1.0 }.positive([-1.0, 0.0, 1.0].map(mean));
        assert!((face - (1e6 + 1.75)).abs() < 1e-6);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000, rng_seed: RngSeed::Fixed(2), failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn positive_cells_give_a_positive_face(
            logs in [-6.0..6f64, -6.0..6f64, -6.0..6f64],
            kappa in -1.0..=1f64,
        ) {
            let face = Muscl { kappa, order: 1.0 }.positive(logs.map(f64::exp));
            prop_assert!(face > 0.15 * logs[1].exp());
        }
    }
}
