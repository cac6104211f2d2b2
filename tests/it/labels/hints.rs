use pspan::collection::Collection;
use pspan::labels::{has_generated_places, has_similar_labels};
use pspan::net::{Labels, Net};

use super::collection_of;

fn look_generated(labels: &[&str]) -> bool {
    let mut net = Net::default();
    for (number, label) in labels.iter().enumerate() {
        net.add_place(format!("p{number}"), *label, None);
    }
    has_generated_places(&Collection::from_nets(&[net]).unwrap()).unwrap()
}

#[test]
fn place_labels_from_editors_and_miners_look_generated() {
    assert!(look_generated(&["source", "p_3", "sink"]));
    assert!(look_generated(&["start", "({'pack'}, {'ship', 'store'})", "end"]));
    assert!(look_generated(&["source0", "pre_pack", "intplace_ship", "sink0"]));
    assert!(look_generated(&["sid-0A1B2C3D-0000-4000-8000-0123456789AB"]));
    assert!(!look_generated(&["start", "end", ""]));
    assert!(!look_generated(&["order", "parcel (packed, sealed)", "p53"]));
    assert!(!look_generated(&["6", "8"]));
}

#[test]
fn many_spellings_are_noticed_unless_the_options_already_merge_them() {
    let collection = collection_of(&["pack", "Pack", "ship", "Ship", "bill", "Bill"]);
    assert!(has_similar_labels(&collection, &Labels::default()).unwrap());
    assert!(!has_similar_labels(&collection, &Labels::default().ignore_case(true)).unwrap());
    assert!(!has_similar_labels(&collection_of(&["pack", "Pack", "ship"]), &Labels::default()).unwrap());
}

#[test]
fn places_named_after_their_transitions_are_no_further_spellings() {
    let net = "Pack(+packed) Ship(-packed,+shipped) Bill(-shipped,+billed)".parse().unwrap();
    assert!(!has_similar_labels(&Collection::from_nets(&[net]).unwrap(), &Labels::default()).unwrap());
}
