use pspan::mine::Selection;

use super::brute::assert_exact;
use super::nets::for_seeds;
use super::{at_least, mine, parse};

#[test]
fn closed_and_maximal_patterns_are_those_of_plain_enumeration() {
    for_seeds(120, |dice| {
        let nets = dice.collection(8);
        let mut options = at_least(dice.pick(&[1, 2, 2, 3]));
        options.labels = dice.labels();
        options.selection = dice.pick(&[Selection::Closed, Selection::Closed, Selection::Maximal]);
        options.min_size = dice.pick(&[1, 1, 1, 5]);
        options.max_size = dice.pick(&[None, None, None, Some(5), Some(6)]);
        assert_exact(&nets, &options, &mine(&nets, &options));
    });
}

#[test]
fn the_top_patterns_are_the_first_of_the_full_list() {
    for_seeds(80, |dice| {
        let nets = dice.collection(8);
        let mut options = at_least(dice.pick(&[1, 1, 2]));
        options.labels = dice.labels();
        options.selection = dice.pick(&[Selection::All, Selection::All, Selection::Closed, Selection::Maximal]);
        options.min_size = dice.pick(&[1, 3, 6]);
        let mut expected = mine(&nets, &options);
        let top = dice.pick(&[1, 2, 5, 20, 1000]);
        expected.truncate(top);
        options.top = Some(top as u64);
        assert_eq!(mine(&nets, &options), expected);
    });
}

#[test]
fn a_pattern_is_closed_without_a_constant_neighbour_that_attaches_in_two_ways() {
    // x follows a in both nets, but shares a place with y in the first alone.
    let nets = parse(&["a(+p,+q) x(-q,+#1) y(-p,+#1)", "a(+p,+q) x(-q,+#1) y(-p,+#2)"]);
    let mut options = at_least(2);
    options.selection = Selection::Closed;
    let patterns = mine(&nets, &options);
    assert_eq!(patterns.iter().map(|pattern| pattern.size()).collect::<Vec<_>>(), [2, 2]);
    assert_exact(&nets, &options, &patterns);
}

/// A binary tree of 63 distinct transitions, which has some 10^11 subnets.
fn tree(extra: &str) -> String {
    (1..64).map(|t| format!("s{t}(-#{t},+#{},+#{}) ", 2 * t, 2 * t + 1)).collect::<String>() + extra
}

#[test]
fn a_large_shared_fragment_is_found_without_listing_its_subnets() {
    let nets = parse(&[&tree("x(+#1)"), &tree("y(-#64)"), "x(+#1) y(-#2)"]);
    for (selection, top, sizes) in [
        (Selection::Closed, None, &[63, 1, 1][..]),
        (Selection::Maximal, None, &[63, 1, 1]),
        (Selection::All, Some(3), &[63, 62, 62]),
    ] {
        let mut options = at_least(2);
        (options.selection, options.top) = (selection, top);
        assert_eq!(mine(&nets, &options).iter().map(|pattern| pattern.size()).collect::<Vec<_>>(), sizes);
    }
}
