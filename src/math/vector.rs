//! Three-component vectors over any lane type, and 3 x 3 matrices.

use super::Lane;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec3<L = f64> {
    pub x: L,
    pub y: L,
    pub z: L,
}

impl Vec3 {
    pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);
    pub const X: Self = Self::new(1.0, 0.0, 0.0);
    pub const Y: Self = Self::new(0.0, 1.0, 0.0);
    pub const Z: Self = Self::new(0.0, 0.0, 1.0);

    /// The unit vector along this one, or zero if it has no length.
    pub fn unit(self) -> Self {
        let length = self.norm();
        if length > 0.0 { self * length.recip() } else { Self::ZERO }
    }

    pub fn mean(points: &[Self]) -> Self {
        points.iter().fold(Self::ZERO, |sum, &point| sum + point) * (points.len() as f64).recip()
    }
}

impl<L: Lane> Vec3<L> {
    #[inline(always)]
    pub const fn new(x: L, y: L, z: L) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub fn from_array([x, y, z]: [L; 3]) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub fn to_array(self) -> [L; 3] {
        [self.x, self.y, self.z]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> L {
        self.x.fma(other.x, self.y.fma(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    #[inline(always)]
    pub fn norm(self) -> L {
        self.dot(self).sqrt()
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn fma(self, factor: L, term: Self) -> Self {
        Self::new(
            self.x.fma(factor, term.x),
            self.y.fma(factor, term.y),
            self.z.fma(factor, term.z),
        )
    }

    /// The mirror image in a plane with unit normal `normal`.
    #[inline(always)]
    pub fn reflected(self, normal: Self) -> Self {
        normal.fma(self.dot(normal) * -2.0, self)
    }
}

impl<L: Lane> Add for Vec3<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<L: Lane> Sub for Vec3<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<L: Lane> Mul<L> for Vec3<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: L) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}

impl<L: Lane> Neg for Vec3<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y, -self.z)
    }
}

/// A matrix, by rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mat3(pub [Vec3; 3]);

impl Mat3 {
    pub const IDENTITY: Self = Self([Vec3::X, Vec3::Y, Vec3::Z]);

    /// The right-handed rotation by `angle` about the x axis.
    pub fn rotation_about_x(angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self([Vec3::X, Vec3::new(0.0, cos, -sin), Vec3::new(0.0, sin, cos)])
    }

    /// The reflection in the plane with unit normal `normal`.
    pub fn reflection(normal: Vec3) -> Self {
        Self(Self::IDENTITY.0.map(|axis| axis.reflected(normal)))
    }

    /// The `x` for which `self * x = rhs`, by Cramer's rule.
    pub fn solve(self, rhs: Vec3) -> Vec3 {
        let [a, b, c] = self.0;
        (b.cross(c) * rhs.x + c.cross(a) * rhs.y + a.cross(b) * rhs.z) * a.dot(b.cross(c)).recip()
    }

    pub fn transposed(self) -> Self {
        Self(Self::IDENTITY.0.map(|axis| self * axis))
    }
}

impl Mul<Vec3> for Mat3 {
    type Output = Vec3;
    #[inline(always)]
    fn mul(self, vector: Vec3) -> Vec3 {
        Vec3::new(self.0[0].dot(vector), self.0[1].dot(vector), self.0[2].dot(vector))
    }
}
