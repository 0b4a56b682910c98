//! Mixtures in the flow solver: exact solutions, bounds, orders in time, injectors and ranks.

mod common;
use common::{Bench, Run, assert_near, column, interpolate};

const SPECIES: [&str; 9] = ["N2", "H2", "O2", "OH", "H2O", "H", "O", "H2O2", "HO2"];
const COARSE_COMBUSTOR: &str = "flow.points=[28,5,20]";

fn field(run: &Run, name: &str) -> Vec<f64> {
    run.array(&format!("solution/block_0/{name}"))
}

#[track_caller]
fn assert_fractions_are_bounded(run: &Run, species: &[&str]) {
    let fractions: Vec<_> = species.iter().map(|name| field(run, &format!("Y_{name}"))).collect();
    assert!(fractions.iter().flatten().all(|fraction| (0.0..=1.0).contains(fraction)));
    for cell in 0..fractions[0].len() {
        assert_near(fractions.iter().map(|values| values[cell]).sum(), 1.0, 1e-13);
    }
}

/// Compares the place where the exact duct's table is nearest to a rise of 400 K.
fn assert_ignites_as_the_exact_duct(run: &Run, mechanism: &str, tolerance: f64) {
    let rows = include_str!("data/reacting/duct_profile.csv").lines();
    let own = rows.filter(|row| row.starts_with(mechanism) || row.starts_with("mechanism"));
    let table = own.collect::<Vec<_>>().join("\n");
    let exact = column(&table, "x_m").into_iter().zip(column(&table, "T_K"));
    let (place, level) =
        exact.min_by(|a, b| (a.1 - 1560.5).abs().total_cmp(&(b.1 - 1560.5).abs())).unwrap();
    let [x, temperature] = ["x", "temperature"].map(|name| run.column("line_centre.csv", name));
    let after = temperature.iter().position(|&value| value > level).unwrap();
    let pair = after - 1..=after;
    assert_near(interpolate(&temperature[pair.clone()], &x[pair], level), place, tolerance);
    assert!(run.result("element_imbalance") < 1e-6);
}

#[test]
fn the_duct_ignites_where_the_exact_one_does_with_every_mechanism() {
    for (mechanism, tolerance) in [
        ("rogers_chinitz", 0.02),
        ("evans_schexnayder", 0.01),
        ("westbrook1982", 0.01),
        ("oran1982_unverified", 0.01),
        ("jachimowski1988", 0.01),
    ] {
        let bench = Bench::new();
        let run = bench.run(0, "duct", "out", &[&format!("gas.mechanism={mechanism}")]).converged();
        assert_ignites_as_the_exact_duct(&run, mechanism, tolerance);
    }
}

/// The gas is too cold to react, but its steps are shortened like those of one that does.
#[test]
fn a_large_courant_number_does_not_hide_the_residual() {
    let bench = Bench::new();
    let first_residual = |cfl: &str| {
        let (start, end) = (format!("flow.cfl_start={cfl}"), format!("flow.cfl={cfl}"));
        let cold =
            ["freestream.temperature=250", "flow.initial={temperature: 280 K, pressure: 250 kPa}"];
        let options = [cold[0], cold[1], &start, &end, "run.max_steps=1"];
        bench.run(0, "duct", cfl, &options).column("history.csv", "residual")[0]
    };
    assert_near(first_residual("1000"), first_residual("1"), 1e-9);
}

#[test]
fn the_duct_ignites_there_with_roe_and_lu_adi_too() {
    let bench = Bench::new();
    let run = bench.run(0, "duct", "out", &["flow.flux=roe", "flow.integrator=lu-adi"]).converged();
    assert_ignites_as_the_exact_duct(&run, "westbrook1982", 0.01);
    assert_fractions_are_bounded(&run, &SPECIES);
}

/// A tube of hydrogen on the left and nitrogen on the right, with these states.
fn tube(bench: &Bench, flux: &str, [pressure, temperature, speed]: [&str; 3]) -> Run {
    let case = format!(
        "solver: flow
gas: {{model: reacting, mechanism: rogers_chinitz, chemistry: frozen}}
geometry: {{shape: box, size: [1, 0.01]}}
boundaries:
  xmin: {{type: outflow}}
  xmax: {{type: outflow}}
  ymin: {{type: symmetry}}
  ymax: {{type: symmetry}}
flow:
  points: [201, 2]
  flux: {flux}
  viscous: none
  initial:
    pressure: {{formula: '{pressure}'}}
    temperature: {{formula: '{temperature}'}}
    velocity: [{{formula: '{speed}'}}, 0, 0]
    mass_fractions: {{H2: {{formula: 'x < 0.5'}}, N2: {{formula: 'x >= 0.5'}}}}
run: {{end_time: 2e-4}}"
    );
    bench.write("tube.yaml", case);
    bench.run(0, "tube.yaml", "out", &["--overwrite"])
}

#[test]
fn a_contact_keeps_its_pressure_and_a_shock_tube_keeps_its_species_bounded() {
    let bench = Bench::new();
    for flux in ["harten-yee", "roe", "hllem"] {
        let contact = tube(&bench, flux, ["1e5", "300", "500"]);
        for (name, given) in [("pressure", 1e5), ("temperature", 300.0)] {
            field(&contact, name).into_iter().for_each(|value| assert_near(value, given, 1e-8));
        }
        let passed = field(&contact, "Y_H2")
            .iter()
            .zip(field(&contact, "density"))
            .map(|(fraction, density)| fraction * density / 200.0)
            .sum::<f64>();
        assert_near(passed, 0.6 * field(&contact, "density")[0], 1e-9);
        for states in [
            ["if(x < 0.5, 1e6, 1e4)", "if(x < 0.5, 240, 1054)", "0"],
            ["1e5", "600", "if(x < 0.5, -600, 600)"],
        ] {
            assert_fractions_are_bounded(&tube(&bench, flux, states), &SPECIES[..5]);
        }
    }
}

/// A wave of temperature in a mixture that is about to ignite.
const WAVE: &str = "solver: flow
gas: {model: reacting, mechanism: westbrook1982}
geometry: {shape: box, size: [40 mm, 40 mm]}
boundaries:
  xmin: {type: periodic}
  xmax: {type: periodic}
  ymin: {type: symmetry}
  ymax: {type: symmetry}
flow:
  points: [17, 2]
  initial:
    pressure: 1e5
    temperature: {formula: 1600 + 20 * sin(50 * pi * x)}
    velocity: [300, 0, 0]
    mass_fractions: {H2: 0.02, O2: 0.2, H: 0.0002, N2: 0.7798}
run: {end_time: 4e-6}";

#[test]
fn split_runge_kutta_and_dual_time_are_of_second_order_and_agree() {
    let bench = Bench::new();
    bench.write("wave.yaml", WAVE);
    let water = |steps: u32, options: &[&str]| {
        let step = format!("flow.time_step={}", 4e-6 / f64::from(steps));
        field(
            &bench.run(0, "wave.yaml", "out", &[options, &[&step, "--overwrite"]].concat()),
            "Y_H2O",
        )
    };
    let finest = water(640, &[]);
    let error = |values: Vec<f64>| {
        values.iter().zip(&finest).map(|(a, b)| (a / b - 1.0).abs()).sum::<f64>() / 16.0
    };
    let dual = ["flow.integrator=diagonal-iaf", "flow.inner_tolerance=1e-6"];
    for options in [&[][..], &dual] {
        let [coarse, fine] = [40, 80].map(|steps| error(water(steps, options)));
        assert!(coarse / fine > 3.4 && fine < 1e-2, "{options:?}: {coarse:e}, {fine:e}");
    }
}

#[test]
fn the_mean_of_a_wave_over_its_period_is_uniform() {
    let bench = Bench::new();
    bench.write("wave.yaml", WAVE);
    let frozen = ["gas.chemistry=frozen", "flow.points=[65,2]", "flow.viscous=none"];
    let period = format!("run.end_time={}", 1e-5 + 0.04 / 300.0);
    let options = [&frozen[..], &["flow.average={from_time: 1e-5}", &period]].concat();
    let mut run = bench.run(0, "wave.yaml", "out", &options);
    let spread = |run: &Run| {
        let density = field(run, "density");
        density.iter().copied().fold(0.0, f64::max) / density.iter().copied().fold(1.0, f64::min)
            - 1.0
    };
    let (last, mass) = (spread(&run), field(&run, "density").iter().sum());
    run.folder.push("mean");
    assert!(last > 0.02 && spread(&run) < 1e-2 * last);
    assert_near(field(&run, "density").iter().sum(), mass, 1e-12);
}

#[test]
fn round_holes_give_their_exact_flow_on_any_grid() {
    let bench = Bench::new();
    for points in [COARSE_COMBUSTOR, "flow.points=[45,10,24]", "flow.points=[33,3,22]"] {
        let run = bench.run(0, "combustor", "out", &[points, "run.max_steps=0", "--overwrite"]);
        assert_near(run.result("fuel_mass_flow"), 13.38e-3, 1e-3);
    }
}

#[test]
fn a_cold_jet_burns_in_hot_air_and_the_elements_balance() {
    let bench = Bench::new();
    let run = bench.run(0, "combustor", "out", &[COARSE_COMBUSTOR, "run.max_steps=1200"]);
    assert!(run.result("mass_imbalance").max(run.result("element_imbalance")) < 5e-3);
    assert!((0.1..run.result("mixing_efficiency")).contains(&run.result("combustion_efficiency")));
    assert_fractions_are_bounded(&run, &SPECIES);
}

#[test]
fn the_combustor_and_a_turbulent_engine_are_identical_on_any_rank_count() {
    let short = ["run.max_steps=40", "flow.ramp_steps=20"];
    let engine = ["flow.points=[61,25]", "boundaries.injector.opens=[5,15]"];
    for (case, options) in [("combustor", &[COARSE_COMBUSTOR][..]), ("strut-engine", &engine)] {
        let (bench, options) = (Bench::new(), [options, &short].concat());
        let alone = bench.run(0, case, "alone", &options);
        for ranks in [2, 5, 64] {
            alone.assert_identical(&bench.run(ranks, case, &ranks.to_string(), &options));
        }
    }
}

#[test]
fn leaving_the_range_of_the_fits_warns_once_on_any_rank_count() {
    let bench = Bench::new();
    bench.write("wave.yaml", WAVE);
    let hot = [
        "flow.initial.temperature={formula: 6000 + 500 * sin(50 * pi * x)}",
        "gas.chemistry=frozen",
        "flow.points=[97,2]",
    ];
    let runs = [0, 3].map(|ranks| bench.run(ranks, "wave.yaml", &ranks.to_string(), &hot));
    for run in &runs {
        assert_eq!(
            run.log().matches("range of the thermodynamic fits").count(),
            1,
            "{}",
            run.log()
        );
    }
    assert_eq!(runs[0].summary()["warnings"], runs[1].summary()["warnings"]);
}

#[test]
fn bad_mixtures_and_injectors_are_refused_by_key() {
    let bench = Bench::new();
    for (case, setting, words) in [
        ("duct", "freestream.mole_fractions={H2: 2, O3: 1}", "O3"),
        ("duct", "gas.mechanism=westbrok1982", "westbrook1982"),
        ("duct", "flow.turbulence=baldwin-lomax", "flow.turbulence"),
        ("combustor", "boundaries.injector.mach=0.5", "boundaries.injector"),
        ("combustor", "geometry.injectors.position=2 m", "geometry.injectors"),
        ("combustor", "geometry.sectors=19", "geometry.sectors"),
        ("strut-engine", "boundaries.injector.opens=[9, 3]", "opens"),
    ] {
        let run = bench.attempt(0, case, "out", &[setting, "run.max_steps=1"]);
        run.assert_status(2);
        assert!(run.log().contains(words) && run.log().contains("cure"), "{}", run.log());
        assert!(!run.folder.exists());
    }
}
