//! Near copies, where projection, the matcher and the rules for closedness all meet.

use pspan::mine::Selection::{All, Closed, Maximal};

use super::brute::{assert_exact, assert_occurrences};
use super::nets::{Dice, for_seeds};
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

/// A model whose reactions mostly have labels of their own, and meet at a few species. Some are there twice.
fn metabolism(dice: &mut Dice, reactions: &[[usize; 2]]) -> String {
    let mut text = String::new();
    for (label, &species) in reactions.iter().enumerate() {
        for copy in 0..dice.pick(&[0, 1, 1, 1, 1, 1, 1, 2, 2]) {
            let [from, to] = species.map(|usual| if dice.below(6) < 1 + 3 * copy { dice.below(5) } else { usual });
            text += &format!("r{label}(-#{from},+#{}) ", if from == to { 5 } else { to });
        }
    }
    text + "sink(-#5)"
}

#[test]
fn models_with_hubs_and_repeated_reactions_give_the_patterns_of_plain_enumeration() {
    for_seeds(60, |dice| {
        let reactions: Vec<_> = (0..6).map(|_| [dice.below(2), dice.below(5)]).collect();
        let models: Vec<_> = (0..2 + dice.below(3)).map(|_| metabolism(dice, &reactions)).collect();
        let nets = parse(&models.iter().map(String::as_str).collect::<Vec<_>>());
        let mut options = at_least(dice.pick(&[1, 2, 2, 2, 3]));
        options.selection = dice.pick(&[Closed, Closed, Maximal]);
        assert_exact(&nets, &options, &mine(&nets, &options));
    });
}

#[test]
fn reactions_that_one_model_has_in_two_compartments_do_not_cost_their_subsets() {
    let reactions = |name: &str, count: usize, water: &str| -> String {
        (0..count).map(|at| format!("{name}{at}(-#{water},+#{name}{water}{at}) ")).collect()
    };
    // Only in the first model do the reactions of the two compartments share their water.
    let model = |outside: &str| reactions("a", 30, "in") + &reactions("b", 20, outside) + &reactions("c", 16, "in");
    let (one, two) = (model("in"), model("out") + &reactions("c", 16, "out"));
    let mut options = at_least(2);
    options.selection = Closed;
    let sizes: Vec<_> = mine(&parse(&[&one, &two]), &options).iter().map(|pattern| pattern.size()).collect();
    assert_eq!(sizes, [30 + 16, 20 + 16]);
}
