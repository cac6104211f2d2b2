use pspan::Control;
use pspan::collection::Collection;
use pspan::labels::explain_misses;
use pspan::mine::{SearchOptions, search};
use pspan::net::{LabelMode, Labels, Net};

const NET: &str = "Pack parcel(-goods,+box) Ship(-box)";

/// The warning for a pattern that has the labels of `made_with`, in a search with those of `mode`.
fn warning(pattern: &str, made_with: LabelMode, mode: LabelMode) -> Option<String> {
    let (collection, control) = (Collection::from_nets(&[NET.parse().unwrap()]).unwrap(), Control::default());
    let mut pattern: Net = pattern.parse().unwrap();
    Labels::new(made_with).apply(&mut pattern);
    let mut options = SearchOptions::default();
    options.labels = Labels::new(mode);
    let results = search(&collection, &[pattern], &options, &control).unwrap();
    explain_misses(&results, &collection, &options.labels, true, &control).unwrap()
}

#[test]
fn patterns_that_lack_labels_are_told_the_mode_that_finds_them() {
    for mode in [LabelMode::Transitions, LabelMode::Places, LabelMode::None] {
        let said = warning(NET, mode, LabelMode::All).unwrap();
        assert!(said.contains(&format!("--labels {mode} ")), "{said}");
        assert_eq!(warning(NET, mode, mode), None);
    }
    assert!(warning(NET, LabelMode::None, LabelMode::Transitions).unwrap().contains("--labels none"));
}

#[test]
fn a_pattern_that_matches_only_as_similar_labels_is_told_both_spellings() {
    let said = warning("pack the parcels(-goods,+box)", LabelMode::All, LabelMode::All).unwrap();
    assert!(said.contains(r#""pack the parcels", which nets spell "Pack parcel"; --similar-labels"#), "{said}");
}

#[test]
fn a_pattern_that_is_just_absent_gets_no_warning() {
    assert_eq!(warning("Weigh(-box)", LabelMode::All, LabelMode::All), None);
    assert_eq!(warning("Ship(+box)", LabelMode::All, LabelMode::All), None);
    assert_eq!(warning("Ship(+box)", LabelMode::Transitions, LabelMode::Transitions), None);
}
