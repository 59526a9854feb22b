//! Benchmarks of the prover, the kernel and the emitted code.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use pfns_certify::generate::{Family, family};
use pfns_certify::{Certified, Options, certify};
use pfns_check::spec::{Format, Spec, read_file, read_str};
use pfns_check::{Int, eval::Evaluator};
use std::hint::black_box;

include!(concat!(env!("OUT_DIR"), "/emitted.rs"));

fn read(text: &str) -> Spec {
    read_str("bench.pa", text, Format::Pa, &Default::default()).expect("the spec is good")
}

fn certified(spec: &Spec) -> Certified {
    certify(spec, &Options::default()).expect("the spec is within reach")
}

/// n + 1 different values from 1 to n: all Boolean search and simplex.
fn pigeons(n: u32) -> String {
    let declare = (0..=n).map(|i| format!("input p{i} in 1..{n}\n"));
    let clashes: Vec<String> = (0..=n).flat_map(|i| (0..i).map(move |j| format!("p{i} = p{j}"))).collect();
    format!("{}require {}", declare.collect::<String>(), clashes.join(" or "))
}

/// The greatest of n readings.
fn greatest(n: u32) -> String {
    let readings = (0..n).map(|i| format!("input x{i} require y >= x{i}\n"));
    let among: Vec<String> = (0..n).map(|i| format!("y = x{i}")).collect();
    format!("output y\n{}require {}", readings.collect::<String>(), among.join(" or "))
}

fn generated(kind: Family, n: u32) -> String {
    family(kind, n, Format::Pa).expect("the size is allowed")
}

fn prover(criterion: &mut Criterion) {
    // Aardal and Lenstra's knapsack cuww1, which has no solution and defeats branching on its own unknowns.
    let lattice = "input a, b, c, d, e assume min(a, b, c, d, e) >= 0
                   require 12223a + 12224b + 36674c + 61119d + 85569e != 89643481";
    let specs = [("pigeons", pigeons(6)), ("lattice", lattice.into()), ("schedule", generated(Family::Schedule, 3))];
    let mut group = criterion.benchmark_group("prover");
    for (name, text) in specs {
        let spec = read(&text);
        group.bench_function(name, |bencher| bencher.iter(|| certified(&spec)));
    }
}

/// Each pair of certificates differs about tenfold in size, so equal throughput means linear time.
fn kernel(criterion: &mut Criterion) {
    let networks = [140, 1000].map(|n| ("network", generated(Family::Holes, n)));
    let mut group = criterion.benchmark_group("kernel");
    for (name, text) in networks.into_iter().chain([120, 1000].map(|n| ("resolution", greatest(n)))) {
        let bytes = certified(&read(&text)).bytes;
        group.throughput(Throughput::Bytes(bytes.len() as u64));
        group.bench_function(BenchmarkId::new(name, bytes.len()), |bencher| {
            bencher.iter(|| pfns_check::verify(&bytes, &Default::default()).expect("it verifies"));
        });
    }
}

fn emitted(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("next_slot");
    let inputs = next_slot::Inputs { now: 700, break_from: 720, break_to: 781 };
    group.bench_function("emitted", |bencher| bencher.iter(|| next_slot::eval(black_box(&inputs))));

    let spec = read_file("../../examples/next_slot.pa", None, &Default::default()).expect("the example is good");
    let mut evaluator = Evaluator::new(&certified(&spec).theorem, &Default::default());
    let inputs = [inputs.now, inputs.break_from, inputs.break_to].map(Int::new);
    group.bench_function("eval", |bencher| bencher.iter(|| evaluator.evaluate(black_box(&inputs))));
}

criterion_group!(benches, prover, kernel, emitted);
criterion_main!(benches);
