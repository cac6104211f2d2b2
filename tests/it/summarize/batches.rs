//! Collections of several batches, of which most are replayed.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pspan::collection::Collection;
use pspan::net::Net;
use pspan::summarize::SummarizeOptions;
use pspan::{Control, Phase, Progress};

use super::{checked, sequence, summarize, with_uses};

/// Each is three of eight modules in a row, and a step of its own.
fn modular(count: usize) -> Vec<Net> {
    let module = |at: usize| format!("a{0} b{0} c{0}", at % 8);
    let net = |at: usize| {
        let labels = format!("{} {} own{at} {}", module(at), module(at / 8 + at * 3), module(at * 5 / 7));
        sequence(&format!("n{at}"), &labels)
    };
    (0..count).map(net).collect()
}

fn in_batches(words: u64) -> SummarizeOptions {
    let mut options = with_uses();
    options.batch_words = Some(words);
    options
}

/// Counts how often nets are added to a summary.
#[derive(Default)]
struct Additions(AtomicUsize);

impl Progress for Additions {
    fn begin(&self, _: Phase, _: Option<u64>) {}

    fn advance(&self, _: u64) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

/// The saving, and whether the nets came in more parts than `batches`, as they do in a replay.
fn saving(nets: &[Net], options: &SummarizeOptions, batches: usize) -> (u64, bool) {
    let additions = Arc::new(Additions::default());
    let coverage = checked(nets, options, &Control::default().with_progress(additions.clone())).1;
    (coverage.saving, additions.0.load(Ordering::Relaxed) > batches)
}

#[test]
fn a_replay_is_exact_and_finds_the_modules_of_the_nets_that_were_not_learnt_from() {
    let module = |at: usize| format!("a{0} b{0} c{0} d{0}", at % 8);
    let net = |at: usize| sequence(&format!("n{at}"), &format!("{} own{at} {}", module(at), module(at / 8)));
    let nets: Vec<_> = (0..600).map(net).collect();
    for (blocks, min_size) in [(false, 0), (true, 4)] {
        // Each net takes 64 words.
        let mut options = in_batches(10_000);
        options.blocks = blocks;
        options.min_size = min_size;
        assert_eq!(saving(&nets, &options, 4), (600 * 2 * 3 - 8 * 4, true));
    }
}

#[test]
fn copies_are_found_in_every_batch_though_no_batch_teaches_another_anything() {
    let copy = |at: usize| sequence(&format!("n{at}"), &format!("a{0} b{0} c{0} d{0} e{0} f{0}", at % 200));
    let nets: Vec<_> = (0..1000).map(copy).collect();
    // Five copies of six transitions save 19.
    let (saved, is_replayed) = saving(&nets, &in_batches(20_000), 3);
    assert!(!is_replayed && saved * 100 >= 200 * 19 * 97, "{saved}");
}

#[test]
fn shards_and_the_order_of_nets_change_no_use_though_nets_share_names() {
    let mut nets = modular(600);
    nets.iter_mut().enumerate().for_each(|(at, net)| net.name = format!("n{}", at % 3).into());
    // These differ in nothing but their ids, and are too many for one run.
    for at in 0..400 {
        let mut twin = nets[0].clone();
        twin.transitions[0].id = format!("first{at}").into();
        nets.push(twin);
    }
    let options = in_batches(9000);
    let expected = summarize(&nets, &options, &Control::default()).to_vec();
    nets.reverse();
    let shards = nets.chunks(37).map(|nets| Collection::from_nets(nets).unwrap());
    let collection = shards.reduce(Collection::followed_by).unwrap();
    let found = pspan::summarize::summarize(&collection, &options, &Control::default()).unwrap().to_vec();
    assert!(expected.len() >= 8 && found == expected);
}

#[test]
fn forgetting_the_uses_that_are_not_listed_changes_no_example() {
    let mut nets = modular(300);
    // Namesakes become `n (1)` and so on, which sort after `n !` and before `n (x`.
    let names = ["n", "n !", "n", "n (x", "n (2)", "m1", "o", "n"];
    let name = |at: usize| names.get(at % 23).map_or_else(|| format!("p{at}"), |&name| name.to_owned());
    nets.iter_mut().enumerate().for_each(|(at, net)| net.name = name(at).into());
    for (examples, top) in [(1, None), (3, Some(4)), (12, None)] {
        let mut options = in_batches(9000);
        options.examples = Some(examples);
        options.top = top;
        let expected = summarize(&nets, &options, &Control::default());
        options.only_examples = true;
        let found = summarize(&nets, &options, &Control::default());
        assert!(expected.to_vec()[0].uses > 12);
        assert_eq!((found.to_vec(), found.coverage()), (expected.to_vec(), expected.coverage()));
    }
}
