//! Near copies, where projection, the matcher and the rules for closedness all meet.

use pspan::mine::Selection::{All, Closed, Maximal};

use super::brute::{assert_exact, assert_occurrences};
use super::nets::for_seeds;
use super::workflows::{Ballast, near_copies};
use super::{at_least, mine, parse};

#[test]
fn near_copies_give_the_patterns_of_plain_enumeration() {
    for_seeds(80, |dice| {
        let nets = near_copies(dice, 9, Ballast::None);
        let mut options = at_least(dice.pick(&[1, 2, 2, 2, 3]));
        options.selection = dice.pick(&[All, Closed, Closed, Closed, Maximal, Maximal]);
        options.min_size = dice.pick(&[1, 1, 1, 6]);
        options.occurrences = true;
        let patterns = mine(&nets, &options);
        assert_exact(&nets, &options, &patterns);
        patterns.iter().for_each(|pattern| assert_occurrences(&nets, &options, pattern));
    });
}

#[test]
fn nets_of_more_than_64_shared_places_give_the_patterns_of_plain_enumeration() {
    for_seeds(24, |dice| {
        let (ballast, max_size) =
            dice.pick(&[(Ballast::Pairs, None), (Ballast::Pairs, None), (Ballast::Chain, Some(5))]);
        let nets = near_copies(dice, 8, ballast);
        let mut options = at_least(2);
        (options.selection, options.max_size) = (dice.pick(&[All, Closed, Maximal]), max_size);
        assert_exact(&nets, &options, &mine(&nets, &options));
    });
}

#[test]
fn examples_are_the_first_nets_of_the_full_list() {
    for_seeds(30, |dice| {
        let nets = near_copies(dice, 8, Ballast::None);
        let mut options = at_least(2);
        (options.selection, options.occurrences) = (dice.pick(&[All, Closed, Maximal]), true);
        let (mut expected, examples) = (mine(&nets, &options), dice.pick(&[1, 2, 3]));
        expected.iter_mut().flat_map(|pattern| &mut pattern.occurrences).for_each(|nets| nets.truncate(examples));
        (options.occurrences, options.examples) = (false, Some(examples));
        assert_eq!(mine(&nets, &options), expected);
    });
}

#[test]
fn one_net_of_many_silent_twins_in_two_orders_is_one_closed_pattern() {
    let skippable = |step: usize| format!("s{step}(-#{step},+#{0}) (-#{step},+#{0}) (-#{0},+#{step}) ", step + 1);
    let net = parse(&[&(0..25).map(skippable).collect::<String>()]).remove(0);
    for_seeds(2, |dice| {
        let mut options = at_least(2);
        options.selection = Closed;
        let patterns = mine(&[dice.shuffled(&net), dice.shuffled(&net)], &options);
        assert_eq!(patterns.iter().map(|pattern| pattern.size()).collect::<Vec<_>>(), [75]);
    });
}

#[test]
fn equal_branches_with_different_ends_cost_neither_their_orders_nor_their_subsets() {
    let net = |end: &str| {
        let branches: String = (0..24).map(|at| format!("work(-#0,+#b{at}) {end}{at}(-#b{at}) ")).collect();
        format!("split(+#0) {branches}")
    };
    let (nets, mut options) = (parse(&[&net("x"), &net("y")]), at_least(2));
    assert_eq!(mine(&nets, &options).len(), 1 + 2 * 24);
    options.selection = Closed;
    assert_eq!(mine(&nets, &options).iter().map(|pattern| pattern.size()).collect::<Vec<_>>(), [25]);
}
