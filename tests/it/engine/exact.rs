use super::brute::{assert_exact, assert_occurrences};
use super::nets::for_seeds;
use super::{at_least, mine};

#[test]
fn every_frequent_pattern_comes_once_with_its_exact_support() {
    for_seeds(120, |dice| {
        let nets = dice.collection(7);
        let mut options = at_least(dice.pick(&[1, 2, 2, 3]));
        options.labels = dice.labels();
        options.min_size = dice.pick(&[1, 1, 2, 6]);
        options.max_size = dice.pick(&[None, None, Some(options.min_size), Some(options.min_size + 3)]);
        assert_exact(&nets, &options, &mine(&nets, &options));
    });
}

#[test]
fn each_containing_net_is_named_with_a_true_occurrence() {
    for_seeds(60, |dice| {
        let nets = dice.collection(7);
        let mut options = at_least(2);
        options.labels = dice.labels();
        options.max_size = dice.pick(&[None, Some(3)]);
        options.occurrences = true;
        mine(&nets, &options).iter().for_each(|pattern| assert_occurrences(&nets, &options, pattern));
    });
}
