use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use pspan::Control;
use pspan::collection::Collection;
use pspan::labels::{LabelMap, LabelTable};
use pspan::net::{LabelMode, Labels, Net};

use super::{collection_of, csv, net_of, rewritten, similar};

#[test]
fn groups_stand_together_behind_their_commonest_spelling() {
    let labels = ["ship it", "Pack", "pack", "Ship it", "pack", "Zip", "Bill, then \"go\"", "", "ship-it"];
    let expected = "\u{feff}label,nets,same_as\npack,2,\nPack,1,pack\n\"Bill, then \"\"go\"\"\",1,\n\
        Ship it,1,\nship it,1,Ship it\nship-it,1,Ship it\nZip,1,\n";
    assert_eq!(csv(&similar(&collection_of(&labels))), expected);
}

#[test]
fn a_net_counts_once_for_a_label_that_the_options_leave() {
    let nets: [Net; 2] = ["go 1(-go,+stop) Go 2(-stop)".parse().unwrap(), "wait(-go)".parse().unwrap()];
    let table = |mode| {
        let labels = Labels::new(mode).relabel(r"\d", "").unwrap().ignore_case(true);
        csv(&LabelTable::similar(&Collection::from_nets(&nets).unwrap(), &labels, &[], &Control::default()).unwrap())
    };
    assert!(table(LabelMode::All).ends_with("same_as\ngo,2,\nstop,1,\nwait,1,\n"));
    assert!(table(LabelMode::Transitions).ends_with("same_as\ngo,1,\nwait,1,\n"));
    assert!(table(LabelMode::None).ends_with("same_as\n"));
}

#[test]
fn a_chain_of_slips_does_not_drift() {
    let labels = similar(&collection_of(&["warehouse", "warehouse", "warehuse", "warhuse"])).labels();
    assert_eq!(["warehuse", "warhuse"].map(|label| rewritten(&labels, label)), ["warehouse", "warhuse"]);
}

#[test]
fn the_labels_of_a_pattern_join_leaders_and_lead_nothing() {
    let collection = collection_of(&["warehouse", "warehouse", "warehuse"]);
    let pattern = net_of(&["WAREHOUSES", "warhuse", "Dock", "dock"]);
    let table = LabelTable::similar(&collection, &Labels::default(), &[pattern], &Control::default()).unwrap();
    let found = ["WAREHOUSES", "warhuse", "Dock", "dock"].map(|label| rewritten(&table.labels(), label));
    assert_eq!(found, ["warehouse", "warhuse", "Dock", "dock"]);
    assert_eq!(table.groups(), similar(&collection).groups());
}

#[test]
fn huge_labels_are_compared_by_their_letters() {
    let (word, words) = ("t".repeat(200_000), "to a ".repeat(20_000));
    let labels = [&word, &word.to_uppercase(), &words, &words.replace(' ', "_")].map(String::clone);
    assert_eq!(similar(&collection_of(&labels.each_ref().map(String::as_str))).merged(), 2);
}

#[test]
fn labels_keep_their_groups_when_serialised() {
    let json = serde_json::to_string(&similar(&collection_of(&["Pack", "pack"])).labels()).unwrap();
    assert_eq!(rewritten(&serde_json::from_str(&json).unwrap(), "pack"), "Pack");
}

fn label() -> impl Strategy<Value = String> {
    const PARTS: &str = "order Orders ordered receive recieve reciev the a A an to not 1 2 e mail email Prüfen pruefe \
        un s n't ß İ é = ' \" , ; - + _ . 订 \u{301}";
    let part = (prop::sample::select(PARTS.split(' ').collect::<Vec<_>>()), prop::bool::weighted(0.7));
    let joined = |(part, is_spaced): &(&str, bool)| format!("{part}{}", if *is_spaced { " " } else { "" });
    prop::collection::vec(part, 1..4).prop_map(move |parts| parts.iter().map(joined).collect())
}

fn seeded() -> Config {
    Config { cases: 24, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_label_is_grouped_as_it_would_be_beside_its_leader_alone(labels in prop::collection::vec(label(), 40)) {
        let table = similar(&collection_of(&labels.iter().map(String::as_str).collect::<Vec<_>>()));
        let are_similar = |first: &str, second: &str| similar(&collection_of(&[first, second])).merged() == 1;
        for (at, group) in table.groups().iter().enumerate() {
            prop_assert_eq!(&group.label, &group.spellings[0].label);
            prop_assert!(group.spellings[1..].iter().all(|member| are_similar(&group.label, &member.label)));
            prop_assert!(!table.groups()[..at].iter().any(|earlier| are_similar(&earlier.label, &group.label)));
        }
    }

    #[test]
    fn the_table_ignores_input_order_and_reads_back_as_a_map(labels in prop::collection::vec(label(), 300)) {
        let mut labels: Vec<_> = labels.iter().map(String::as_str).collect();
        let table = similar(&collection_of(&labels));
        labels.reverse();
        let collection = collection_of(&labels);
        prop_assert_eq!(csv(&table), csv(&similar(&collection)));

        let map = LabelMap::parse(csv(&table).as_bytes(), "map.csv").unwrap();
        let mapped = LabelTable::mapped(&collection, &Labels::default(), &map, &Control::default()).unwrap();
        prop_assert!(table.merged() > 0 && table.merged() == mapped.merged());
        let (direct, mapped) = (table.labels(), mapped.labels());
        prop_assert!(labels.iter().all(|label| rewritten(&direct, label) == rewritten(&mapped, label)));
    }
}
