//! The number type of every kernel: one `f64`, or a pack of them in a vector register.
//!
//! A kernel is written once over [`Lane`] and entered through [`vectorised!`], which picks the
//! instruction set at run time. Everything that it calls must be `#[inline(always)]`, and it must
//! not pass packs through closures: code that is not inlined is compiled for the baseline set.

use fearless_simd::{Level, prelude::*};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The widest pack, in `f64`s. Rows are padded to a multiple of it.
pub const MAX_LANES: usize = 8;

/// Arithmetic in which no lane's result depends on another lane.
pub trait Lane:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// One truth value for each lane.
    type Mask: Copy;

    /// `value` in every lane. `self` only proves that the instruction set is present.
    fn splat(self, value: f64) -> Self;
    /// `self * factor + term`, fused where the processor can.
    fn fma(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    /// The larger value; unspecified if either is NaN.
    fn max(self, other: Self) -> Self;
    /// The smaller value; unspecified if either is NaN.
    fn min(self, other: Self) -> Self;
    /// False where either side is NaN.
    fn less(self, other: Self) -> Self::Mask;

    #[inline(always)]
    fn recip(self) -> Self {
        self.splat(1.0) / self
    }

    #[inline(always)]
    fn clamp(self, low: f64, high: f64) -> Self {
        self.max(self.splat(low)).min(self.splat(high))
    }
}

impl Lane for f64 {
    type Mask = bool;

    #[inline(always)]
    fn splat(self, value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn fma(self, factor: f64, term: f64) -> f64 {
        self * factor + term
    }
    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn abs(self) -> f64 {
        f64::abs(self)
    }
    #[inline(always)]
    fn max(self, other: f64) -> f64 {
        f64::max(self, other)
    }
    #[inline(always)]
    fn min(self, other: f64) -> f64 {
        f64::min(self, other)
    }
    #[inline(always)]
    fn less(self, other: f64) -> bool {
        self < other
    }
}

/// As many `f64`s as a register of the instruction set `S` holds.
#[derive(Clone, Copy)]
pub struct Pack<S: Simd>(pub S::f64s);

impl<S: Simd> Pack<S> {
    pub const LEN: usize = S::f64s::LEN;

    #[inline(always)]
    pub fn new(simd: S, value: f64) -> Self {
        Self(S::f64s::splat(simd, value))
    }

    /// The values from `row[at]` on.
    #[inline(always)]
    pub fn load(simd: S, row: &[f64], at: usize) -> Self {
        Self(S::f64s::from_slice(simd, &row[at..at + Self::LEN]))
    }

    #[inline(always)]
    pub fn store(self, row: &mut [f64], at: usize) {
        self.0.store_slice(&mut row[at..at + Self::LEN]);
    }

    #[inline(always)]
    pub fn lanes(&self) -> &[f64] {
        self.0.as_slice()
    }

    /// Bit `n` is lane `n`.
    #[inline(always)]
    pub fn bits(mask: S::mask64s) -> u64 {
        mask.to_bitmask()
    }

    /// Transposes the square of the first `LEN` packs, by perfect shuffles.
    #[inline(always)]
    pub fn transpose(mut rows: [Self; MAX_LANES]) -> [Self; MAX_LANES] {
        let half = Self::LEN / 2;
        for _ in 0..Self::LEN.ilog2() {
            let before = rows;
            for n in 0..half {
                let (low, high) = before[n].0.interleave(before[n + half].0);
                rows[2 * n] = Self(low);
                rows[2 * n + 1] = Self(high);
            }
        }
        rows
    }
}

macro_rules! pack_operator {
    ($trait:ident, $method:ident) => {
        impl<S: Simd> $trait for Pack<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
        impl<S: Simd> $trait<f64> for Pack<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(other))
            }
        }
    };
}
pack_operator!(Add, add);
pack_operator!(Sub, sub);
pack_operator!(Mul, mul);
pack_operator!(Div, div);

impl<S: Simd> Neg for Pack<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Lane for Pack<S> {
    type Mask = S::mask64s;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self::new(self.0.token(), value)
    }
    #[inline(always)]
    fn fma(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }
}

/// The name of the instruction set that the kernels run on.
pub fn instruction_set() -> &'static str {
    match Level::new() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(_) => "avx512",
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(_) => "avx2",
        #[cfg(target_arch = "x86_64")]
        Level::Sse4_2(_) => "sse4.2",
        #[cfg(target_arch = "x86_64")]
        Level::Sse2(_) => "sse2",
        #[cfg(target_arch = "aarch64")]
        Level::Neon(_) => "neon",
        _ => "scalar",
    }
}

/// `vectorised!(simd => kernel(simd, ..))` runs a kernel on the best instruction set present.
macro_rules! vectorised {
    ($simd:ident => $kernel:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $kernel)
    };
}
pub(crate) use vectorised;

/// `each!(n in LEN => value)` is `std::array::from_fn` without a closure, so it always inlines.
macro_rules! each {
    ($index:ident in $len:expr => $value:expr) => {{
        let mut array = [{
            let $index: usize = 0;
            $value
        }; $len];
        #[allow(clippy::needless_range_loop)]
        for $index in 1..$len {
            array[$index] = $value;
        }
        array
    }};
}
pub(crate) use each;

#[cfg(test)]
mod tests {
    use super::*;

    #[inline(always)]
    fn transposed<S: Simd>(simd: S, square: &[f64]) -> (usize, Vec<f64>) {
        let len = Pack::<S>::LEN;
        let rows = each!(n in MAX_LANES => Pack::load(simd, square, n % len * len));
        let columns = Pack::transpose(rows);
        (len, columns[..len].iter().flat_map(|c| c.lanes().to_vec()).collect())
    }

    #[test]
    fn transpose_swaps_rows_and_columns() {
        let square: Vec<f64> = (0..64).map(f64::from).collect();
        let (len, result) = vectorised!(simd => transposed(simd, &square));
        for (at, value) in result.iter().enumerate() {
            assert_eq!(*value, square[at % len * len + at / len]);
        }
    }
}
