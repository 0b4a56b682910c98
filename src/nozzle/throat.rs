//! The transonic flow in a throat: Kliegel and Levine's rearrangement of Hall's series.
//!
//! Lengths are in throat radii, and velocities in the speed of sound at the sonic point.

#[derive(Clone, Copy, Debug)]
pub struct Throat {
    /// The isentropic exponent.
    pub exponent: f64,
    /// The wall's radius of curvature before the throat.
    pub arc: f64,
}

impl Throat {
    /// The axial and radial velocity, to third order in `1/(1 + arc)`.
    pub fn velocity(&self, x: f64, r: f64) -> [f64; 2] {
        let g = self.exponent;
        let (e, z, s) = ((1.0 + self.arc).recip(), x * (2.0 * self.arc / (g + 1.0)).sqrt(), r * r);
        let q = |a: f64, b: f64, c: f64| (a * g + b) * g + c;
        let (pa, pb, pc) = (q(556., 1737., 3069.), q(388., 1161., 1881.), q(304., 831., 1242.));
        let (pd, pe) = (q(52., 51., 327.), q(52., 75., 279.));
        // A polynomial in r^2, from its highest coefficient down.
        let even = |terms: &[f64]| terms.iter().fold(0.0, |sum, term| sum * s + term);

        let u1 = s / 2. - 0.25 + z;
        let v1 = s / 4. - 0.25 + z;
        let u2 = even(&[q(0., 2., 9.) / 24., -q(0., 4., 15.) / 24., q(0., 10., 57.) / 288.])
            + z * (s - 5. / 8.)
            - z * z * q(0., 2., -3.) / 6.;
        let v2 = even(&[q(0., 1., 3.) / 9., -q(0., 20., 63.) / 96., q(0., 28., 93.) / 288.])
            + z * even(&[q(0., 2., 9.) / 6., -q(0., 4., 15.) / 12.])
            + z * z;
        let u3 = even(&[pa / 10368., -pb / 2304., pc / 1728., -q(2708., 7839., 14211.) / 82944.])
            + z * even(&[pd / 384., -pe / 192., q(92., 180., 639.) / 1152.])
            + z * z * even(&[-q(0., 7., -3.) / 8., q(0., 13., -27.) / 48.])
            + z * z * z * q(4., -57., 27.) / 144.;
        let v3 = even(&[
            q(6836., 23031., 30627.) / 82944.,
            -q(3380., 11391., 15291.) / 13824.,
            q(3424., 11271., 15228.) / 13824.,
            -q(7100., 22311., 30249.) / 82944.,
        ]) + z * even(&[pa / 1728., -pb / 576., pc / 864.])
            + z * z * even(&[pd / 192., -pe / 192.])
            - z * z * z * q(0., 7., -3.) / 12.;

        let u = 1. + e * (u1 + e * (u1 + u2 + e * (u1 + 2. * u2 + u3)));
        let v = e * (v1 + e * (1.5 * v1 + v2 + e * (15. / 8. * v1 + 2.5 * v2 + v3)));
        [u, r * v * ((g + 1.) * e / 2.).sqrt()]
    }

    /// The pressure at a speed, over that at the sonic point.
    pub fn pressure(&self, speed: f64) -> f64 {
        let g = self.exponent;
        (0.5 * (g + 1.0 - (g - 1.0) * speed * speed)).powf(g / (g - 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_matches_its_symbolic_derivation() {
        let text = include_str!("../../tests/data/nozzle/throat_series.csv");
        let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(text.as_bytes());
        let rows: Vec<[f64; 7]> = reader.deserialize().map(Result::unwrap).collect();
        assert_eq!(rows.len(), 20);
        for [exponent, arc, x, r, u, v, _] in rows {
            let found = Throat { exponent, arc }.velocity(x, r);
            assert!((found[0] - u).abs() < 1e-8 && (found[1] - v).abs() < 1e-8, "{arc} {x} {r}");
        }
    }
}
