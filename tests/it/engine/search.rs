use pspan::collection::Collection;
use pspan::mine::{SearchOptions, search, search_for_writing};
use pspan::output::{Format, Writer};
use pspan::{Control, Error};

use super::brute::{assert_occurrences, count_occurrences};
use super::nets::for_seeds;
use super::workflows::{Ballast, near_copies};
use super::{at_least, mine, parse};

#[test]
fn search_gives_the_supports_that_mining_finds_and_zero_for_the_rest() {
    for_seeds(60, |dice| {
        let nets = dice.collection(7);
        let (source, target) = nets.split_at(2);
        let mut options = at_least(1);
        options.labels = dice.labels();
        let mut wanted = mine(source, &options);
        wanted.retain(|_| dice.below(3) == 0);
        let given: Vec<_> = wanted.iter().map(|pattern| dice.shuffled(&pattern.net)).collect();

        let mut settings = SearchOptions::default();
        (settings.labels, settings.occurrences) = (options.labels.clone(), true);
        let found = search(&Collection::from_nets(target).unwrap(), &given, &settings, &Control::default()).unwrap();

        let mined = mine(target, &options);
        let support = |id| mined.iter().find(|pattern| pattern.id == id).map_or(0, |pattern| pattern.support);
        let expected: Vec<_> = wanted.iter().map(|pattern| (pattern.id, support(pattern.id))).collect();
        assert_eq!(found.iter().map(|pattern| (pattern.id, pattern.support)).collect::<Vec<_>>(), expected);
        found.iter().for_each(|pattern| assert_occurrences(target, &options, pattern));

        let collection = Collection::from_nets(target).unwrap();
        let unnamed = search_for_writing(&collection, &given, &settings, &Control::default()).unwrap();
        let [mut of_named, mut of_unnamed] =
            [(); 2].map(|()| Writer::new(Vec::new(), Format::Jsonl, Default::default()).unwrap());
        of_named.patterns(&found).unwrap();
        of_unnamed.found(&unnamed).unwrap();
        assert_eq!(of_unnamed.finish().unwrap(), of_named.finish().unwrap());
    });
}

#[test]
fn a_pattern_that_is_not_connected_is_refused_by_name() {
    let collection = Collection::from_nets(&parse(&["a(+p) b(-p)"])).unwrap();
    let mut stray_place = parse(&["a(+p)", "a(+p)"]);
    stray_place[1].add_place("stray", "", None);
    for patterns in [parse(&["a(+p)", "a(+p) b(-q)"]), parse(&["a(+p)", ""]), stray_place] {
        let error = search(&collection, &patterns, &SearchOptions::default(), &Control::default()).unwrap_err();
        assert!(matches!(&error, Error::Invalid { file, .. } if file == "n1"), "{error}");
    }
}

#[test]
fn occurrences_are_counted_as_sets_of_transitions() {
    for_seeds(40, |dice| {
        let nets = if dice.below(2) == 0 { dice.collection(7) } else { near_copies(dice, 8, Ballast::None) };
        let wanted = mine(&nets[..1], &at_least(1));
        let given: Vec<_> = (0..4).map(|_| dice.pick(&wanted).net).collect();
        let mut settings = SearchOptions::default();
        settings.count_occurrences = true;
        for pattern in search(&Collection::from_nets(&nets).unwrap(), &given, &settings, &Control::default()).unwrap() {
            let counts = nets.iter().map(|net| (net.name.clone(), count_occurrences(net, &pattern.net)));
            let listed =
                pattern.occurrences.iter().flatten().map(|one| (one.name.clone(), one.count.unwrap().occurrences));
            assert_eq!(listed.collect::<Vec<_>>(), counts.filter(|&(_, count)| count > 0).collect::<Vec<_>>());
        }
    });
}

#[test]
fn one_long_branch_is_found_among_many_equal_ones() {
    let branches = |count| (0..count).map(|at| format!("a(-#0,+#b{at}) b(-#b{at},+#c{at}) ")).collect::<String>();
    let nets = parse(&[&(branches(40) + "c(-#c17)"), &(branches(19) + "c(-#c3)"), &(branches(40) + "c(-#b3)")]);
    let (collection, needle) = (Collection::from_nets(&nets).unwrap(), parse(&[&(branches(20) + "c(-#c19)")]));
    assert_eq!(search(&collection, &needle, &SearchOptions::default(), &Control::default()).unwrap()[0].support, 1);
}
