//! The normal shock and the stagnation state behind it, for any gas model.

use super::{Gas, bisect};

/// The state behind a standing normal shock, and that gas brought isentropically to rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shock {
    pub density: f64,
    pub energy: f64,
    pub pressure: f64,
    pub speed: f64,
    pub stagnation_pressure: f64,
    pub stagnation_temperature: f64,
}

impl Gas {
    /// Solves the Rankine-Hugoniot relations for a stream, or gives `None` if it is not supersonic.
    pub fn normal_shock(&self, density: f64, energy: f64, speed: f64) -> Option<Shock> {
        let ahead = self.state(density, energy);
        let total_enthalpy = energy + ahead.pressure / density + 0.5 * speed * speed;
        if !(speed > ahead.sound_speed && density > 0.0 && total_enthalpy.is_finite()) {
            return None;
        }

        // Mass, momentum and energy fix the state behind for each ratio of speeds.
        let behind = |ratio: f64| {
            let pressure = ahead.pressure + density * speed * speed * (1.0 - ratio);
            let enthalpy = total_enthalpy - 0.5 * (speed * ratio).powi(2);
            (density / ratio, enthalpy - pressure * ratio / density, pressure)
        };
        let ratio = bisect(0.0, 1.0, |ratio| {
            let (density, energy, pressure) = behind(ratio);
            self.state(density, energy).pressure < pressure
        });
        let (density, energy, pressure) = behind(ratio);

        // Stopping a subsonic stream raises ln(density) by less than 1/2.
        let compression = bisect(0.0, 1.0, |compression| {
            let (density, energy) = self.compress(density, energy, compression);
            energy + self.state(density, energy).pressure / density > total_enthalpy
        });
        let (rest_density, rest_energy) = self.compress(density, energy, compression);
        let rest = self.state(rest_density, rest_energy);
        Some(Shock {
            density,
            energy,
            pressure,
            speed: speed * ratio,
            stagnation_pressure: rest.pressure,
            stagnation_temperature: rest.temperature,
        })
    }

    /// The density and energy after `ln(density)` rises by `compression` at constant entropy.
    /// Integrates `de/d(ln rho) = p/rho` by the classical Runge-Kutta method.
    fn compress(&self, mut density: f64, mut energy: f64, compression: f64) -> (f64, f64) {
        const STEPS: u32 = 16;
        let step = compression / f64::from(STEPS);
        let half_step_factor = (0.5 * step).exp();
        let work = |density, energy| step * self.state(density, energy).pressure / density;
        for _ in 0..STEPS {
            let middle = density * half_step_factor;
            let k1 = work(density, energy);
            let k2 = work(middle, energy + 0.5 * k1);
            let k3 = work(middle, energy + 0.5 * k2);
            density = middle * half_step_factor;
            energy += (k1 + 2.0 * (k2 + k3) + work(density, energy + k3)) / 6.0;
        }
        (density, energy)
    }
}
