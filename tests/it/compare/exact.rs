//! The definition, in whole numbers.

use std::cmp::Reverse;

use pspan::collection::Collection;
use pspan::compare::{CompareOptions, Finding, Groups, Side, Verdict, compare};
use pspan::mine::{Options, Selection, mine};
use pspan::{Control, MinSupport};

use super::*;
use crate::engine::nets::{Dice, for_seeds};

fn choose(n: u64, k: u64) -> u128 {
    if k > n { 0 } else { (0..k).fold(1, |ways, at| ways * u128::from(n - at) / u128::from(at + 1)) }
}

/// p as a numerator and a denominator.
fn fisher([first, second]: [u64; 2], [a, b]: [u64; 2]) -> (u128, u128) {
    let ways = |table: u64| choose(first, table) * choose(second, a + b - table);
    let unlikely = (0..=a + b).map(ways).filter(|other| other * 10_000_000 <= ways(a) * 10_000_001);
    (unlikely.sum(), choose(first + second, a + b))
}

fn compared(nets: &[Net], sides: &[Option<Side>], options: &CompareOptions) -> (Verdict, Vec<Finding>) {
    let (collection, groups) = (Collection::from_nets(nets).unwrap(), Groups::new(["a", "b"], sides.to_vec()).unwrap());
    let comparison = compare(&collection, &groups, options, &Control::default()).unwrap();
    (comparison.verdict().clone(), comparison.to_vec().unwrap())
}

/// The one finding at alpha 1, for a transition of these supports among empty nets.
fn finding_of(sizes: [u64; 2], supports: [u64; 2]) -> Finding {
    let kinds = [0, 1].map(|side| [(supports[side] as usize, "a(+p)"), ((sizes[side] - supports[side]) as usize, "")]);
    let sides = [0, 1].map(|side| vec![Some(Side::BOTH[side]); sizes[side] as usize]);
    let mut options = CompareOptions::default();
    (options.alpha, options.min_support) = (1.0, MinSupport::nets(supports[0] + supports[1]));
    compared(&copies("n", kinds.as_flattened()), &sides.concat(), &options).1.remove(0)
}

#[test]
fn p_agrees_with_exact_fractions() {
    for_seeds(150, |dice| {
        let first = 1 + dice.below(50);
        let sizes = [first, if dice.below(3) == 0 { first } else { 1 + dice.below(50) }];
        let supports = [1 + dice.below(sizes[0]), dice.below(sizes[1] + 1)].map(|nets| nets as u64);
        let sizes = sizes.map(|nets| nets as u64);
        let ((part, whole), found) = (fisher(sizes, supports), finding_of(sizes, supports).contrast);
        let p = part as f64 / whole as f64;
        assert_eq!(found.supports, supports);
        assert!((found.log10_p - p.log10()).abs() < 1e-10, "{sizes:?}: {found:?}, not {p}");
        assert!((found.adjusted_p / p - 1.0).abs() < 1e-8, "{sizes:?}: {found:?}, not {p}");
    });
}

#[test]
fn p_may_be_far_below_what_a_float_holds() {
    let found = finding_of([1000, 1000], [0, 1000]).contrast;
    let log10_ways: f64 = (1..=1000).map(|at| (f64::from(1000 + at) / f64::from(at)).log10()).sum();
    assert!((found.log10_p - (2_f64.log10() - log10_ways)).abs() < 1e-9, "{found:?}");
    assert_eq!((found.adjusted_p, found.side), (0.0, Side::Second));
}

/// Nets of a few families, and the family of each.
fn families(dice: &mut Dice, nets: usize) -> (Vec<Net>, Vec<usize>) {
    let variants: Vec<_> = (0..3).map(|_| dice.collection(5)).collect();
    let net = |at| {
        let family = dice.below(3);
        (named(&format!("n{at:02}"), dice.pick(&variants[family])), family)
    };
    (0..nets).map(net).unzip()
}

#[test]
fn threshold_and_findings_are_those_of_the_definition() {
    let with_findings = std::cell::Cell::new(0);
    for_seeds(60, |dice| {
        let count = dice.pick(&[4, 7, 12, 25, 50, 50]);
        let (nets, families) = families(dice, count);
        let likely =
            |&family: &usize| Side::BOTH.get(if dice.below(5) == 0 { dice.below(3) } else { family % 2 }).copied();
        let mut sides: Vec<_> = families.iter().map(likely).collect();
        sides[..2].copy_from_slice(&Side::BOTH.map(Some));
        let (percent, floor) = (dice.pick(&[1, 5, 5, 50]), dice.pick(&[1, 1, 3, 9, 60]));
        let mut options = CompareOptions::default();
        (options.alpha, options.min_support) = (percent as f64 / 100.0, MinSupport::nets(floor));
        (options.labels, options.max_size, options.occurrences) = (dice.labels(), dice.pick(&[None, Some(2)]), true);
        let (verdict, findings) = compared(&nets, &sides, &options);

        let members: Vec<_> =
            nets.iter().zip(&sides).filter(|(_, side)| side.is_some()).map(|(net, _)| net.clone()).collect();
        let mut mining = Options::new(MinSupport::nets(1));
        (mining.selection, mining.occurrences) = (Selection::Closed, true);
        (mining.labels, mining.max_size) = (options.labels.clone(), options.max_size);
        let closed =
            mine(&Collection::from_nets(&members).unwrap(), &mining, &Control::default()).unwrap().to_vec().unwrap();
        let sizes = Side::BOTH.map(|side| sides.iter().filter(|&&other| other == Some(side)).count() as u64);
        let (all, smaller) = (sizes[0] + sizes[1], sizes[0].min(sizes[1]));
        let from = |support: u64| closed.iter().filter(move |pattern| pattern.support >= support);
        let meets_rule = |&support: &u64| {
            let k = support.min(smaller);
            from(support).count() as u128 * choose(smaller, k) * 100 <= percent * choose(all, k)
        };
        let threshold = (floor..).find(meets_rule).unwrap();
        let tested = from(threshold).count() as u64;
        assert_eq!((verdict.min_support, verdict.tested), (Some(threshold), tested));

        let mut expected = Vec::new();
        for pattern in from(threshold) {
            let names = pattern.occurrences.iter().flatten().map(|found| &found.name);
            let holders: Vec<_> = names.map(|name| sides[name[1..].parse::<usize>().unwrap()].unwrap()).collect();
            let supports = Side::BOTH.map(|side| holders.iter().filter(|&&other| other == side).count() as u64);
            let (part, whole) = fisher(sizes, supports);
            if part * u128::from(tested) * 100 <= percent * whole {
                expected.push(((part, whole), (pattern, supports, holders)));
            }
        }
        expected.sort_by_key(|(_, (pattern, ..))| (Reverse(pattern.size()), pattern.id));
        expected.sort_by(|(a, _), (b, _)| (a.0 * b.1).cmp(&(b.0 * a.1)));
        let found = findings.iter().map(|finding| (&finding.pattern, finding.contrast.supports, finding.sides.clone()));
        assert_eq!(found.collect::<Vec<_>>(), expected.into_iter().map(|(_, facts)| facts).collect::<Vec<_>>());
        with_findings.set(with_findings.get() + u32::from(findings.len() > 1));
    });
    assert!(with_findings.get() >= 10, "only {} cases had findings to order", with_findings.get());
}

#[test]
fn shuffled_groups_give_a_finding_in_no_more_than_alpha_of_the_runs() {
    const SHUFFLES: usize = 300;
    for_seeds(1, |dice| {
        let mut chain = || (0..3).map(|at| format!("{}(-#{at},+#{})", dice.below(3), at + 1)).collect::<String>();
        let nets: Vec<Net> = (0..80).map(|_| chain().parse().unwrap()).collect();
        let mut sides: Vec<_> = (0..80).map(|net| Some(Side::BOTH[usize::from(net < 30)])).collect();
        let mut options = CompareOptions::default();
        options.alpha = 0.2;
        let (mut alarms, mut tested) = (0, 0);
        for _ in 0..SHUFFLES {
            (1..sides.len()).for_each(|last| sides.swap(last, dice.below(last + 1)));
            let (verdict, findings) = compared(&nets, &sides, &options);
            (alarms, tested) = (alarms + usize::from(!findings.is_empty()), verdict.tested);
        }
        // Uncorrected, a dozen tests would raise an alarm in most runs. With none at all, this would prove nothing.
        assert!(tested >= 12 && (5..=SHUFFLES / 5).contains(&alarms), "{alarms} alarms from {tested} tests");
    });
}

#[test]
fn groups_must_fit_the_collection_and_hold_a_net_each() {
    assert!(Groups::new(["a", "b"], [Some(Side::First), None]).unwrap_err().to_string().contains("\"b\" is empty"));
    let collection = Collection::from_nets(&copies("n", &[(3, PAY)])).unwrap();
    let groups = Groups::new(["a", "b"], Side::BOTH.map(Some)).unwrap();
    let outcome = compare(&collection, &groups, &CompareOptions::default(), &Control::default());
    assert!(outcome.is_err_and(|error| error.to_string().contains("of 2 nets, and this has 3")));
}
