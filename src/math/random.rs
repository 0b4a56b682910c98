//! Random streams that depend only on their key, and so not on the ranks.

use super::Vec3;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

pub struct Random(Xoshiro256PlusPlus);

/// Folds `word` into `hash`, so that every bit of either reaches every bit of the result.
#[inline]
pub fn mix(hash: u64, word: u64) -> u64 {
    SplitMix64::seed_from_u64(hash ^ word).next_u64()
}

impl Random {
    #[inline]
    pub fn new(key: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(key))
    }

    /// From 0 to just under 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// With a mean of 1.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        -(1.0 - self.uniform()).ln()
    }

    /// One of the two whole numbers beside `mean`, with that mean.
    #[inline]
    pub fn rounded(&mut self, mean: f64) -> usize {
        (mean + self.uniform()) as usize
    }

    /// Two different numbers below `count`.
    #[inline]
    pub fn two_of(&mut self, count: usize) -> [usize; 2] {
        let (bits, count) = (self.0.next_u64(), count as u64);
        let first = ((bits >> 32) * count) >> 32;
        let second = ((bits & 0xffff_ffff) * (count - 1)) >> 32;
        [first as usize, (second + u64::from(second >= first)) as usize]
    }

    /// A point of the unit disc other than its centre, and the square of its radius.
    #[inline]
    fn in_disc(&mut self) -> [f64; 3] {
        loop {
            let bits = self.0.next_u64();
            let [x, y] =
                [bits >> 32, bits].map(|half| (f64::from(half as i32) + 0.5) / 2f64.powi(31));
            if x * x + y * y < 1.0 {
                return [x, y, x * x + y * y];
            }
        }
    }

    /// Two independent normal numbers of unit variance, by Marsaglia's polar method.
    #[inline]
    pub fn normals(&mut self) -> [f64; 2] {
        let [x, y, square] = self.in_disc();
        let scale = (-2.0 * square.ln() / square).sqrt();
        [x * scale, y * scale]
    }

    /// A unit vector.
    #[inline]
    pub fn direction(&mut self) -> Vec3 {
        let [x, y, square] = self.in_disc();
        let scale = 2.0 * (1.0 - square).sqrt();
        Vec3::new(x * scale, y * scale, 1.0 - 2.0 * square)
    }

    /// A unit vector whose angle to the unit vector `axis` has the cosine `cos`.
    #[inline]
    pub fn on_cone(&mut self, axis: Vec3, cos: f64) -> Vec3 {
        // The frame of Duff and others, J. Computer Graphics Techniques 6 (2017).
        let sign = 1f64.copysign(axis.z);
        let a = -(sign + axis.z).recip();
        let b = axis.x * axis.y * a;
        let first = Vec3::new(1.0 + sign * axis.x * axis.x * a, sign * b, -sign * axis.x);
        let second = Vec3::new(b, sign + axis.y * axis.y * a, -axis.y);
        let [x, y, square] = self.in_disc();
        let scale = ((1.0 - cos * cos).max(0.0) / square).sqrt();
        axis * cos + first * (x * scale) + second * (y * scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each of the first draws of streams with neighbouring keys, as the cells of a step have.
    fn assert_mean(exact: f64, draw: impl Fn(&mut Random) -> f64) {
        let values: Vec<f64> =
            (0..200_000).map(|key| draw(&mut Random::new(mix(1, key)))).collect();
        let mean = values.iter().sum::<f64>() / 2e5;
        let error = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() / 2e5;
        assert!((mean - exact).abs() < 4.0 * error + 1e-10, "{mean} is not {exact}");
    }

    #[test]
    fn draws_have_their_moments() {
        let axis = Vec3::new(2.0, -1.0, -2.0).unit();
        assert_mean(2.0, |random| random.exponential().powi(2));
        assert_mean(3.0, |random| random.normals()[1].powi(4));
        assert_mean(2.3, |random| random.rounded(2.3) as f64);
        assert_mean(35.0 / 10.0, |random| random.two_of(5).iter().product::<usize>() as f64);
        assert_mean(0.2, |random| random.direction().dot(axis).powi(4));
        assert_mean(1.0, |random| random.on_cone(axis, 0.3).norm());
        assert_mean(0.3 * axis.x, |random| random.on_cone(axis, 0.3).x);
    }
}
