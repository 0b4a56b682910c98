use super::*;
use crate::gas::reacting::reactor::{Reactor, Sample, Settings};
use std::hint::black_box;
use std::time::Instant;

/// The best of many short trials, which leaves out the other work of the machine.
fn nanoseconds_a_cell(mut kernel: impl FnMut()) -> f64 {
    const CALLS: usize = 50;
    let mut trial = || {
        let start = Instant::now();
        (0..CALLS).for_each(|_| kernel());
        1e9 * start.elapsed().as_secs_f64() / (CALLS * LANES) as f64
    };
    (0..400).map(|_| trial()).fold(f64::INFINITY, f64::min)
}

#[test]
#[ignore = "prints timings"]
fn kernel_speed() {
    for name in ["westbrook1982", "jachimowski1988", "rogers_chinitz"] {
        let mechanism = built_in(name);
        let (mixture, mut scratch) = (&mechanism.mixture, Scratch::new(&mechanism));
        let fractions = normalised(&premixed(mixture, 1160.0, 2.5e5));
        let start = Sample { time: 0.0, temperature: 1160.0, pressure: 2.5e5, fractions };
        let settings = Settings { constant_pressure: true, end_time: 2e-4, tolerance: 1e-5 };
        let mut reactor = Reactor::new(&mechanism, start, settings);
        while !reactor.is_finished() {
            reactor.step().unwrap();
        }
        let Sample { temperature, pressure, fractions, .. } = reactor.sample;
        let (energy, state) = mixture.at(temperature, &fractions);
        let (energy, t, fractions) =
            ([energy; LANES], [temperature; LANES], everywhere(&fractions));
        let density = pressure / (state.gas_constant * temperature);
        let densities: Vec<Lanes> = fractions.iter().map(|y| y.map(|y| y * density)).collect();
        let (mut work, step) = (densities.clone(), [1e-7; LANES]);

        let [states, viscous] = [false, true].map(|viscous| {
            nanoseconds_a_cell(|| {
                black_box(mixture.states(energy, &fractions, &mut work, viscous, &mut scratch));
            })
        });
        let rates = nanoseconds_a_cell(|| mechanism.rates(t, &densities, &mut scratch));
        let implicit = nanoseconds_a_cell(|| {
            work.fill([0.0; LANES]);
            let used =
                mechanism.implicit_step(t, &densities, &mut work, [0.0; LANES], step, &mut scratch);
            assert_eq!(used, step);
        });
        let split = nanoseconds_a_cell(|| {
            work.copy_from_slice(&densities);
            assert_eq!(mechanism.advance(energy, &mut work, step[0], &mut scratch), 0);
        });
        println!(
            "{name}, ns a cell: state {states:.0}, with viscosity {viscous:.0}, rates {rates:.0}, \
             implicit step {implicit:.0}, split step {split:.0}"
        );
    }
}
