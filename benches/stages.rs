//! Packing, filtering and growth, each on the input where it does nearly all the work.
#![allow(missing_docs, reason = "criterion's macros make public items")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use pspan::collection::Collection;
use pspan::generate::{Generator, Planting, Shape};
use pspan::mine::{Options, Selection, count, mine};
use pspan::net::{LabelMode, Labels, Net};
use pspan::{Control, MinSupport};

const NETS: u64 = 20_000;

/// Random nets of 20 transitions, with 10 patterns of up to `size` transitions planted in more than a tenth.
fn planted(nets: u64, size: u32) -> Vec<Net> {
    let mut hosts = Shape::new(20, 8);
    hosts.fixed_transitions = true;
    let generator = Generator::new(hosts, 1).unwrap();
    let planting =
        Planting::new(10, &Shape::new(size, 8), MinSupport::nets(nets / 10), nets, 2, &Control::default()).unwrap();
    let net = |index| {
        let mut net = generator.net(index);
        planting.apply(index, &mut net);
        net
    };
    (0..nets).map(net).collect()
}

fn packing_and_filtering(criterion: &mut Criterion) {
    let nets = planted(NETS, 5);
    let collection = Collection::from_nets(&nets).unwrap();
    let mut options = Options::new(MinSupport::nets(NETS / 10));
    options.max_size = Some(1);

    let mut group = criterion.benchmark_group("nets");
    group.throughput(Throughput::Elements(NETS)).sample_size(20);
    group.bench_function("packing", |bench| bench.iter(|| Collection::from_nets(&nets).unwrap()));
    for mode in [LabelMode::All, LabelMode::None] {
        options.labels = Labels::new(mode);
        let filter = || count(&collection, &options, &Control::default()).unwrap();
        group.bench_function(format!("filtering, labels {mode}"), |bench| bench.iter(filter));
    }
}

fn growth(criterion: &mut Criterion) {
    let collection = Collection::from_nets(&planted(300, 14)).unwrap();
    let (mut options, control) = (Options::new(MinSupport::nets(30)), Control::default());

    let mut group = criterion.benchmark_group("growth");
    group.sample_size(20);
    group.bench_function("counted", |bench| bench.iter(|| count(&collection, &options, &control).unwrap()));
    group.bench_function("as nets", |bench| {
        bench.iter(|| mine(&collection, &options, &control).unwrap().to_vec().unwrap())
    });
    options.selection = Selection::Closed;
    group.bench_function("closed", |bench| bench.iter(|| count(&collection, &options, &control).unwrap()));
}

criterion_group!(stages, packing_and_filtering, growth);
criterion_main!(stages);
