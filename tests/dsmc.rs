//! DSMC against what kinetic theory gives exactly.

mod common;

use common::{Bench, Run, assert_near};
use std::f64::consts::PI;

const BOLTZMANN: f64 = 1.380_649e-23;
const MASS: f64 = 6.63e-26;
const HARD_SPHERES: &str = "gas={model: hard-sphere, molecular_mass: 6.63e-26, diameter: 3.66e-10}";
const FREE_MOLECULES: &str = "dsmc.collisions=none";

/// 1000 collision cells of 0.3 mean free paths, and a step of 0.23 collision times.
const SMALL_BOX: [&str; 5] = [
    HARD_SPHERES,
    "freestream.number_density=1e21",
    "geometry.size=[5 mm, 5 mm, 5 mm]",
    "dsmc={cells: [5, 5, 5], time_step: 1e-6, particles: 10000}",
    "run.max_steps=300",
];

fn run(case: &str, options: &[&[&str]]) -> (Bench, Run) {
    let bench = Bench::new();
    let run = bench.run(0, case, "out", &options.concat());
    let repairs = &run.summary()["repairs"];
    assert!(
        repairs.as_object().unwrap().keys().all(|key| key.contains("equilibrium")),
        "{repairs}"
    );
    (bench, run)
}

#[track_caller]
fn assert_within_errors(run: &Run, name: &str, exact: f64) {
    let (value, error) = (run.result(name), run.result(&format!("{name}_standard_error")));
    assert!((value - exact).abs() < 3.0 * error, "{name}: {value} +- {error} is not {exact}");
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn the_collision_rate_is_exact_even_with_two_particles_a_cell() {
    let two_a_cell = ["dsmc.particles=2000", "dsmc.average_from=100", "run.max_steps=8000"];
    let soft = "gas={model: vss, molecular_mass: 6.63e-26, diameter: 3.66e-10, \
                reference_temperature: 500, omega: 0.81, alpha: 1.4}";
    let ring = [
        "geometry={shape: box, size: [5 mm, 5 mm], axisymmetric: true}",
        "boundaries={xmin: {type: periodic}, xmax: {type: periodic}, ymin: {type: axis}, \
         ymax: {type: inviscid-wall}}",
        "dsmc.cells=[16, 16]",
        "dsmc.time_step=5e-7",
    ];
    for (options, omega) in [(&[][..], 0.5), (&[soft], 0.81), (&ring, 0.5)] {
        let (_bench, run) = run("box", &[&SMALL_BOX, &two_a_cell, options]);
        // So few particles start a little off the temperature and the density that they are given.
        let (temperature, volume) = (run.result("temperature"), run.array("grid/block_0/volume"));
        let density = run.result("mass") / MASS / volume.iter().sum::<f64>();
        let exact = 4.0
            * density
            * 3.66e-10f64.powi(2)
            * (PI * BOLTZMANN * 500.0 / MASS).sqrt()
            * (temperature / 500.0).powf(1.0 - omega);
        assert_near(run.result("collision_frequency"), exact, 0.003);
    }
}

#[test]
fn a_closed_box_keeps_its_mass_and_energy() {
    let air = [
        "gas={model: air}",
        "freestream.temperature=12000",
        "freestream.mole_fractions={N2: 0.5, O2: 0.2, O: 0.3}",
        "boundaries.xmin={type: wall, temperature: adiabatic}",
        "boundaries.ymax={type: inviscid-wall}",
        "dsmc.time_step=3e-7",
        "dsmc.collisions=nearest",
    ];
    let (_bench, start) = run("box", &[&SMALL_BOX, &air, &["run.max_steps=0"]]);
    let (_bench, end) = run("box", &[&SMALL_BOX, &air]);
    assert_eq!(start.summary()["particles"], end.summary()["particles"]);
    assert_near(end.result("mass"), start.result("mass"), 1e-13);
    assert_near(end.result("total_energy"), start.result("total_energy"), 1e-13);
    // Air that starts in equilibrium stays there, and presses on the walls as it should.
    for mode in ["temperature", "rotational_temperature", "vibrational_temperature"] {
        assert_near(end.result(mode), 12000.0, 0.03);
    }
    assert_near(
        mean(&end.column("surface.csv", "pressure")),
        1e21 * BOLTZMANN * end.result("temperature"),
        0.01,
    );
}

#[test]
fn a_mixture_relaxes_to_equipartition() {
    let mixture = [
        "gas={model: molecules, species: {N2: {vibrational_collision_number: 3, alpha: 1.36}}}",
        "freestream.temperature=8000",
        "freestream.mole_fractions={N2: 0.5, H2O: 0.3, He: 0.2}",
        "dsmc.initial={rotational_temperature: 100, vibrational_temperature: 100}",
        "dsmc.time_step=1e-6",
        "dsmc.average_from=100",
    ];
    let (_bench, run) = run("box", &[&SMALL_BOX, &mixture]);
    // The energy of a molecule over Boltzmann's constant, with rotation and vibration at `inner`.
    let energy = |outer: f64, inner: f64| {
        1.5 * outer + (0.5 + 0.3 * 1.5) * inner + 0.5 * 3371.0 / (3371.0 / inner).exp_m1()
    };
    let temperature = run.result("temperature");
    assert_near(energy(temperature, temperature), energy(8000.0, 100.0), 0.02);
    assert_near(run.result("rotational_temperature"), temperature, 0.01);
    assert_near(run.result("vibrational_temperature"), temperature, 0.01);
}

/// Pressure and shear over the dynamic pressure, and heat flux over that times the speed, on a
/// diffuse wall at `hotter` times the stream's temperature whose inward normal is at `angle` to it.
fn free_molecular(ratio: f64, hotter: f64, angle: f64) -> [f64; 3] {
    let s = ratio * angle.cos();
    let (e, f) = ((-s * s).exp(), PI.sqrt() * libm::erfc(-s));
    let x = e + s * f;
    [
        ((s * e + (0.5 + s * s) * f) / PI.sqrt() + 0.5 * hotter.sqrt() * x) / ratio.powi(2),
        x * angle.sin() / (PI.sqrt() * ratio),
        ((ratio * ratio + 2.5 - 2.0 * hotter) * x - 0.5 * e) / (2.0 * PI.sqrt() * ratio.powi(3)),
    ]
}

/// A speed ratio of 2, a density of 1e-6 kg/m3 and a wall at four times the stream's temperature.
const THIN_STREAM: [&str; 5] = [
    FREE_MOLECULES,
    "freestream={speed_ratio: 2, density: 1e-6, temperature: 300}",
    "boundaries.wall.temperature=1200",
    "dsmc.particles=20000",
    "run.tolerance=0.004",
];
const DYNAMIC_PRESSURE: f64 = 1e-6 * 4.0 * BOLTZMANN * 300.0 / MASS;

#[test]
fn free_molecular_loads_on_a_cylinder_and_their_errors_are_right() {
    let (_bench, run) = run("cylinder", &[&THIN_STREAM]);
    assert_within_errors(&run, "drag", 3.754_327 * DYNAMIC_PRESSURE);
    let speed = 2.0 * (2.0 * BOLTZMANN * 300.0 / MASS).sqrt();
    assert_within_errors(&run, "heat_load", -0.416_491_5 * DYNAMIC_PRESSURE * speed);
    assert_within_errors(&run, "stagnation_pressure", 4.022_792 * DYNAMIC_PRESSURE);
    for (n, (name, scale)) in
        [("pressure", 1.0), ("shear_stress", 1.0), ("heat_flux", speed)].into_iter().enumerate()
    {
        let [s, values, errors] = ["s", name, &format!("{name}_standard_error")]
            .map(|name| run.column("surface.csv", name));
        let exact =
            |facet: usize| free_molecular(2.0, 4.0, 2.0 * s[facet])[n] * DYNAMIC_PRESSURE * scale;
        let squares: Vec<f64> =
            (0..50).map(|facet| ((values[facet] - exact(facet)) / errors[facet]).powi(2)).collect();
        assert!((0.5..1.8).contains(&mean(&squares)), "{name}: {}", mean(&squares));
    }
}

/// A binary STL file of a sphere 1000 across, from a divided octahedron.
fn stl_sphere() -> Vec<u8> {
    let unit =
        |axis: usize, sign: usize| [0, 1, 2].map(|n| f32::from(n == axis) * [1.0, -1.0][sign & 1]);
    let mut faces: Vec<[[f32; 3]; 3]> =
        (0..8).map(|n| [0, 1, 2].map(|axis| unit(axis, n >> axis))).collect();
    let between = |a: [f32; 3], b: [f32; 3]| {
        let sum = [0, 1, 2].map(|n| a[n] + b[n]);
        sum.map(|part| part / sum.iter().map(|part| part * part).sum::<f32>().sqrt())
    };
    for _ in 0..4 {
        let divided = faces.iter().flat_map(|&[a, b, c]| {
            let [ab, bc, ca] = [between(a, b), between(b, c), between(c, a)];
            [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
        });
        faces = divided.collect();
    }
    let mut bytes = [&[0; 80][..], &(faces.len() as u32).to_le_bytes()].concat();
    for face in faces {
        bytes.extend([0; 12]);
        bytes.extend(face.as_flattened().iter().flat_map(|part| (500.0 * part).to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

#[test]
fn free_molecular_spheres_have_the_exact_drag_however_they_are_given() {
    let ratio = 2f64;
    let specular = (2.0 * ratio.powi(2) + 1.0) * (-ratio * ratio).exp()
        / (PI.sqrt() * ratio.powi(3))
        + (4.0 * ratio.powi(4) + 4.0 * ratio.powi(2) - 1.0) * libm::erf(ratio)
            / (2.0 * ratio.powi(4));
    let emitted = 2.0 * (PI * 4.0).sqrt() / (3.0 * ratio);
    let files = Bench::new();
    files.write("sphere.stl", stl_sphere());
    let stl = format!(
        "geometry={{shape: stl, file: '{}', unit: 1 mm}}",
        files.path("sphere.stl").display()
    );
    for (option, diffuse) in [
        ("dsmc.three_dimensional=false", 1.0),
        ("boundaries.wall.accommodation=0.4", 0.4),
        ("boundaries.wall={type: inviscid-wall}", 0.0),
        ("freestream.angle_of_attack=30 deg", 1.0),
        (&stl, 1.0),
    ] {
        let (_bench, run) = run("cylinder", &[&THIN_STREAM, &["geometry.shape=sphere", option]]);
        let force = run.result("drag") / run.result("drag_coefficient");
        assert_near(force, 0.25 * PI * DYNAMIC_PRESSURE, 0.003);
        assert_within_errors(&run, "drag", (specular + diffuse * emitted) * force);
        if option.contains("angle") {
            // The force is along the stream, through the centre.
            assert_within_errors(&run, "lift", 0.0);
            assert_within_errors(&run, "pitching_moment", -0.25 * run.result("drag"));
        }
    }
}

#[test]
fn free_molecular_loads_on_a_plate_and_on_an_inclined_wedge_are_exact() {
    let (_bench, plate) = run("cylinder", &[&THIN_STREAM, &["geometry={shape: plate, length: 1}"]]);
    assert_within_errors(&plate, "drag", 0.282_094_8 * DYNAMIC_PRESSURE);

    let wedge = [
        "geometry={shape: polyline, points: [[1, 0], [1, 0.5], [0, 0]]}",
        "freestream.angle_of_attack=0.3",
    ];
    let (_bench, run) = run("cylinder", &[&THIN_STREAM, &wedge]);
    let (mut drag, mut lift) = (0.0, 0.0);
    for (inward, length) in
        [(-(2f64.atan()), 1.25f64.sqrt()), (2f64.atan(), 1.25f64.sqrt()), (PI, 1.0)]
    {
        let ([push, shear, _], (sin, cos)) =
            (free_molecular(2.0, 4.0, inward - 0.3), (inward - 0.3).sin_cos());
        drag += length * (push * cos + shear * sin);
        lift += length * (push * sin - shear * cos);
    }
    assert_within_errors(&run, "drag", drag * DYNAMIC_PRESSURE);
    assert_within_errors(&run, "lift", lift * DYNAMIC_PRESSURE);
}

/// This fails if a cut volume, a local time step or a radial weight is wrong.
#[test]
fn a_gas_at_rest_stays_uniform_round_a_body_at_its_temperature() {
    let still = [
        "freestream={velocity: 0, number_density: 1e19, temperature: 300}",
        "dsmc={particles: 20000, domain: {from: [-0.3, 0], to: [1.3, 0.8]}}",
        "run.tolerance=0.007",
    ];
    for shape in ["geometry.shape=cylinder", "geometry.shape=sphere"] {
        let (_bench, run) = run("cylinder", &[&still, &[shape]]);
        let [volumes, nodes, densities, steps] = [
            "grid/block_0/volume",
            "grid/block_0/nodes",
            "solution/block_0/number_density",
            "solution/block_0/time_step",
        ]
        .map(|name| run.array(name));
        assert!(steps.iter().any(|step| *step > 3.0 * steps.iter().copied().fold(1.0, f64::min)));
        let is_cut = |cell: &usize| {
            nodes[12 * cell..][..12].chunks(3).any(|at| (at[0] - 0.5).hypot(at[1]) < 0.5)
        };
        let (cut, whole): (Vec<usize>, Vec<usize>) = (0..volumes.len()).partition(is_cut);
        for cells in [cut, whole] {
            let molecules: f64 = cells.iter().map(|&cell| densities[cell] * volumes[cell]).sum();
            assert_near(
                molecules / cells.iter().map(|&cell| volumes[cell]).sum::<f64>(),
                1e19,
                0.02,
            );
        }
        assert_near(mean(&run.column("surface.csv", "pressure")), 1e19 * BOLTZMANN * 300.0, 0.02);
    }
}

#[test]
fn a_plume_takes_in_the_mass_flow_and_the_thrust_of_its_nozzle() {
    let short = [
        "geometry.size=[4 mm, 14 mm]",
        "dsmc={time_step: 3e-8, cells: [2, 7], particles: 60000}",
        "run={max_steps: 400}",
    ];
    let quarter = [
        "geometry={shape: box, size: [4 mm, 14 mm, 14 mm]}",
        "boundaries.ymin={type: symmetry}",
        "boundaries.zmin={type: symmetry}",
        "boundaries.zmax={type: outflow}",
        "dsmc.cells=[2, 3, 3]",
    ];
    for (options, share) in [(&[][..], 1.0), (&quarter, 0.25)] {
        let (_bench, run) = run("plume", &[&short, options, &[FREE_MOLECULES, "output=null"]]);
        assert_near(run.result("exit_mass_flow"), share * 7.326_1e-4, 0.005);
        assert_near(run.result("exit_thrust"), share * 2.735_49, 0.005);
    }
}

#[test]
fn no_particle_of_a_run_is_inside_a_stepped_body() {
    let points = "points: [[0, 0], [0, 0.25], [0.5, 0.25], [0.5, 0.5], [1, 0.5], [1, 0]]";
    for axisymmetric in [false, true] {
        let shape = format!("geometry={{shape: polyline, {points}, axisymmetric: {axisymmetric}}}");
        let (_bench, run) =
            run("cylinder", &[&[&shape, "dsmc.particles=20000", "run.max_steps=600"]]);
        let file = hdf5::File::open(run.folder.join("checkpoint.h5")).unwrap();
        let [xs, ys] = ["particles/x", "particles/y"]
            .map(|name| file.dataset(name).unwrap().read_raw::<f64>().unwrap());
        let count = |margin: f64| {
            let is_in = |(x, y): &(&f64, &f64)| {
                [(0.0, 0.25), (0.5, 0.5)].iter().any(|(front, top)| {
                    (front - margin..1.0 + margin).contains(x) && **y < top + margin
                })
            };
            xs.iter().zip(&ys).filter(is_in).count()
        };
        assert!(count(0.0) == 0 && count(0.01) > 100, "{} {}", count(0.0), count(0.01));
    }
}

#[test]
fn a_line_through_coarse_cells_finds_gas_everywhere_and_no_mach_number_is_of_rounding() {
    let line = "output.lines={stagnation: {from: [-2, 0], to: [-0.005, 0], points: 400}}";
    let (_bench, run) = run("orex-105km", &[&["dsmc.particles=3000", "run.max_steps=150", line]]);
    let stream = 5e18;
    let densities = run.column("line_stagnation.csv", "number_density");
    assert!(densities.iter().all(|density| *density > 0.2 * stream), "{densities:?}");
    assert!(run.array("solution/block_0/mach").iter().all(|mach| *mach < 1e5));
}
