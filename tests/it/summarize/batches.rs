//! Collections of several batches, of which most are replayed.

use pspan::Control;
use pspan::collection::Collection;
use pspan::net::Net;
use pspan::summarize::SummarizeOptions;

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

fn saving(nets: &[Net], options: &SummarizeOptions) -> u64 {
    checked(nets, options, &Control::default()).1.saving
}

#[test]
fn a_replay_is_exact_and_saves_nearly_what_learning_from_all_nets_does() {
    let nets = modular(1200);
    for (blocks, min_size) in [(false, 0), (true, 0), (false, 4)] {
        let [whole, batched] = [u64::MAX, 25_000].map(|words| {
            let mut options = in_batches(words);
            options.blocks = blocks;
            options.min_size = min_size;
            saving(&nets, &options)
        });
        assert!(whole > 5000 && batched * 100 >= whole * 97, "{batched} of {whole}");
    }
}

#[test]
fn copies_are_found_in_every_batch_though_no_batch_teaches_another_anything() {
    let copy = |at: usize| sequence(&format!("n{at}"), &format!("a{0} b{0} c{0} d{0} e{0} f{0}", at % 200));
    let nets: Vec<_> = (0..1000).map(copy).collect();
    // Five copies of six transitions save 19.
    let saved = saving(&nets, &in_batches(20_000));
    assert!(saved * 100 >= 200 * 19 * 97, "{saved}");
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
    let collection = shards.reduce(|before, shard| before.followed_by(&shard)).unwrap();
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
