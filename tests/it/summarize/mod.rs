//! Summaries: their facts, what they find, and the command.

mod batches;
mod blocks;
mod command;
mod exact;
mod finds;

use std::collections::BTreeSet;

use pspan::Control;
use pspan::collection::Collection;
use pspan::net::Net;
use pspan::summarize::{Coverage, Fragment, SummarizeOptions, Summarized};

use crate::engine::brute::spell;

fn summarize(nets: &[Net], options: &SummarizeOptions, control: &Control) -> Summarized {
    pspan::summarize::summarize(&Collection::from_nets(nets).unwrap(), options, control).unwrap()
}

fn with_uses() -> SummarizeOptions {
    let mut options = SummarizeOptions::default();
    options.occurrences = true;
    options
}

/// The fragments and totals of a summary, after checking every fact in it.
fn checked(nets: &[Net], options: &SummarizeOptions, control: &Control) -> (Vec<Fragment>, Coverage) {
    let summary = summarize(nets, options, control);
    let (fragments, coverage) = (summary.to_vec(), summary.coverage().clone());
    let mut nets = nets.to_vec();
    nets.iter_mut().for_each(|net| options.labels.apply(net));
    let mut taken = BTreeSet::new();
    for fragment in &fragments {
        let (uses, size) = (fragment.occurrences.as_ref().unwrap(), fragment.size());
        assert!(uses.is_sorted() && size >= options.min_size && fragment.saving() >= 1);
        assert_eq!(fragment.uses as usize, uses.len());
        assert_eq!(fragment.used_in as usize, uses.chunk_by(|a, b| a.name == b.name).count());
        assert_eq!(fragment.saving() as usize, uses.len() * (size - 1) - size);
        let spelling = spell(&fragment.net, &Vec::from_iter(0..size));
        let mut block_uses = 0;
        for found in uses {
            let net = nets.iter().find(|net| net.name == found.name).unwrap();
            let position = |id| net.transitions.iter().position(|transition| transition.id == id).unwrap();
            let order: Vec<_> = found.transitions.iter().map(position).collect();
            assert_eq!(spell(net, &order), spelling, "a use is an occurrence");
            block_uses += u64::from(blocks::is_block(net, &order));
            assert!(order.into_iter().all(|at| taken.insert((&net.name, at))), "no two uses overlap");
        }
        assert_eq!(fragment.block_uses, Some(block_uses));
    }
    assert!(fragments.is_sorted_by(|a, b| (b.saving(), b.size(), a.id) < (a.saving(), a.size(), b.id)));
    assert_eq!(coverage.transitions as usize, nets.iter().map(|net| net.transitions.len()).sum::<usize>());
    assert_eq!((coverage.fragments as usize, coverage.covered as usize), (fragments.len(), taken.len()));
    assert_eq!(coverage.saving, fragments.iter().map(Fragment::saving).sum::<u64>());
    (fragments, coverage)
}

/// A sequence of transitions with these labels, and places without any.
fn sequence(name: &str, labels: &str) -> Net {
    let steps = labels.split(' ').enumerate().map(|(at, label)| format!("{label}(-#{at},+#{}) ", at + 1));
    let mut net: Net = steps.collect::<String>().parse().unwrap();
    net.name = name.into();
    net
}
