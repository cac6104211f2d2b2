//! Mining and searching, against plain enumeration and against themselves.

pub mod brute;
mod command;
mod condensed;
mod copies;
mod exact;
mod invariance;
mod known;
mod limits;
pub mod nets;
mod search;
mod workflows;

use pspan::collection::Collection;
use pspan::mine::{Options, Tuning};
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};
use pspan::pattern::Pattern;
use pspan::{Control, MinSupport};

fn at_least(nets: u64) -> Options {
    Options::new(MinSupport::nets(nets))
}

/// One for each way in which the engine can go about its work.
fn controls() -> impl Iterator<Item = Control> {
    [&Tuning::FITTED, &Tuning::EAGER].into_iter().map(|tuning| Control::default().with_tuning(tuning))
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
