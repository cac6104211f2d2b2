//! Mining and searching, against plain enumeration and against themselves.

mod awkward;
pub mod brute;
mod command;
mod condensed;
mod copies;
mod counting;
mod exact;
mod fallbacks;
mod invariance;
mod known;
mod limits;
mod narrowed;
pub mod nets;
mod nights;
mod search;
mod shipped;
mod state;
mod stops;
mod workflows;

use pspan::collection::Collection;
use pspan::mine::{Options, Tuning};
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};
use pspan::pattern::Pattern;
use pspan::{Control, MinSupport};

use nets::Dice;
use workflows::{Ballast, near_copies};

fn at_least(nets: u64) -> Options {
    Options::new(MinSupport::nets(nets))
}

/// One for each way in which the engine can go about its work.
fn controls() -> impl Iterator<Item = Control> {
    [&Tuning::FITTED, &Tuning::EAGER, &Tuning::CHUNKED].into_iter().map(|tuning| Control::default().with_tuning(tuning))
}

/// The patterns, on which all tunings must agree.
fn mine(nets: &[Net], options: &Options) -> Vec<Pattern> {
    let collection = Collection::from_nets(nets).unwrap();
    let mut lists =
        controls().map(|control| pspan::mine::mine(&collection, options, &control).unwrap().to_vec().unwrap());
    let first = lists.next().unwrap();
    lists.enumerate().for_each(|(at, other)| assert!(first == other, "tuning {} finds other patterns", at + 1));
    first
}

/// Counts in any collection, on samples from bad to good and in chunks from one net up.
fn counting_tuning(dice: &mut Dice) -> &'static Tuning {
    let mut tuning = Tuning::CHUNKED;
    tuning.counting.hits = [dice.pick(&[1, 1, 2, 4]); 2];
    tuning.counting.deviations = dice.pick(&[-2.0, -1.0, 0.0, 4.0]);
    tuning.counting.chunk_nets = dice.pick(&[1, 1, 3, 100]);
    tuning.counting.steps_a_pattern = dice.pick(&[1, 16, 256, 256]);
    tuning.counting.longest_walk = dice.pick(&[1, 3, 64, 64]);
    tuning.counting.roots_a_verdict = dice.pick(&[1, 3, 1000]);
    tuning.counting.mask_nodes = dice.pick(&[[64, 128, 256, 2048], [3, 4, 6, 2048], [3, 4, 5, 7]]);
    Box::leak(Box::new(tuning))
}

/// Several families of nets, one after the other, so that no part is like the whole.
fn drifting(dice: &mut Dice, size: usize) -> Vec<Net> {
    let family = |_| if dice.below(2) == 0 { dice.collection(size) } else { near_copies(dice, size, Ballast::None) };
    let mut nets: Vec<_> = (0..3).flat_map(family).collect();
    for _ in 0..dice.below(8) {
        let at = dice.below(nets.len());
        nets.insert(at, dice.shuffled(&nets[at]));
    }
    nets.iter_mut().enumerate().for_each(|(index, net)| net.name = format!("n{}", index * 7 % 19).into());
    nets
}

fn in_small_shards(nets: &[Net]) -> Collection {
    let shards = nets.chunks(nets.len().div_ceil(12)).map(|nets| Collection::from_nets(nets).unwrap());
    shards.reduce(Collection::followed_by).unwrap()
}

/// Nets in the one-line notation, named `n0`, `n1`, ….
fn parse(nets: &[&str]) -> Vec<Net> {
    let named = |(index, text): (usize, &&str)| {
        let mut net: Net = text.parse().unwrap();
        net.name = format!("n{index}").into();
        net
    };
    nets.iter().enumerate().map(named).collect()
}

fn jsonl(nets: &[Net]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), Format::Jsonl, RunInfo::default()).unwrap();
    writer.nets(nets).unwrap();
    writer.finish().unwrap()
}
