//! A sum whose result does not depend on the order of its terms.

/// Limbs of 32 bits that span every finite `f64`, and a last one that counts the other values.
pub const LIMBS: usize = 67;

/// A fixed-point accumulator over the whole range of `f64`, exact for up to 2^31 terms.
#[derive(Clone, Debug)]
pub struct ExactSum {
    /// Adding two sums limb by limb merges them.
    pub limbs: [i64; LIMBS],
}

impl Default for ExactSum {
    fn default() -> Self {
        Self { limbs: [0; LIMBS] }
    }
}

impl ExactSum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let bits = term.to_bits();
        let exponent = (bits >> 52 & 0x7ff) as usize;
        if exponent == 0x7ff {
            self.limbs[LIMBS - 1] += 1;
            return;
        }
        let mantissa = bits & ((1 << 52) - 1) | u64::from(exponent > 0) << 52;
        let position = exponent.max(1) - 1;
        let shifted = u128::from(mantissa) << (position % 32);
        let sign = if term.is_sign_negative() { -1 } else { 1 };
        for part in 0..3 {
            self.limbs[position / 32 + part] += sign * i64::from((shifted >> (32 * part)) as u32);
        }
    }

    /// The sum, or NaN if a term was not finite.
    pub fn value(&self) -> f64 {
        if self.limbs[LIMBS - 1] != 0 {
            return f64::NAN;
        }
        match self.magnitude(1) {
            Some(positive) => positive,
            None => -self.magnitude(-1).unwrap_or(0.0),
        }
    }

    /// The sum times `sign`, unless that is negative.
    fn magnitude(&self, sign: i64) -> Option<f64> {
        let (mut total, mut carry) = (0.0, 0);
        for (n, limb) in self.limbs[..LIMBS - 1].iter().enumerate() {
            let whole = sign * limb + carry;
            carry = whole >> 32;
            // Two factors, because the weight of the lowest limb, 2^-1074, is subnormal.
            let half_weight = 2f64.powi(16 * n as i32 - 537);
            total += f64::from(whole as u32) * half_weight * half_weight;
        }
        match carry {
            0 => Some(total),
            1.. => Some(f64::INFINITY),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{prelude::*, test_runner::RngSeed};

    fn sum<'a>(terms: impl IntoIterator<Item = &'a f64>) -> f64 {
        let mut sum = ExactSum::default();
        terms.into_iter().for_each(|&term| sum.add(term));
        sum.value()
    }

    #[test]
    fn cancellation_loses_nothing() {
        assert_eq!(sum(&[1e300, -3.25, -1e300]), -3.25);
        assert_eq!(sum(&[f64::MAX, 5e-324, -f64::MAX]), 5e-324);
        assert!(sum(&[1.0, f64::INFINITY]).is_nan());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn order_does_not_matter(terms in prop::collection::vec(-1e9..1e9f64, 1..200)) {
            prop_assert_eq!(sum(&terms).to_bits(), sum(terms.iter().rev()).to_bits());
            prop_assert!((sum(&terms) - terms.iter().sum::<f64>()).abs() < 1e-3);
        }
    }
}
