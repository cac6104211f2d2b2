//! Similar labels, the table of labels, maps and hints.

mod carried;
mod commands;
mod groups;
mod hints;
mod maps;
mod misses;
mod rules;

use pspan::Control;
use pspan::collection::Collection;
use pspan::labels::LabelTable;
use pspan::net::{ArcKind, Labels, Net};

/// A net with one transition for each label, all on one place.
fn net_of(labels: &[&str]) -> Net {
    let mut net = Net::new("net");
    let place = net.add_place("p", "", None);
    for (number, label) in labels.iter().enumerate() {
        let transition = net.add_transition(format!("t{number}"), *label);
        net.add_arc(transition, place, ArcKind::Input, 1);
    }
    net
}

/// One net for each label.
fn collection_of(labels: &[&str]) -> Collection {
    Collection::from_nets(&labels.iter().map(|label| net_of(&[label])).collect::<Vec<_>>()).unwrap()
}

fn similar(collection: &Collection) -> LabelTable {
    LabelTable::similar(collection, &Labels::default(), &[], &Control::default()).unwrap()
}

fn csv(table: &LabelTable) -> String {
    let mut bytes = Vec::new();
    table.write_csv(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn rewritten(labels: &Labels, label: &str) -> String {
    let mut net = net_of(&[label]);
    labels.apply(&mut net);
    net.transitions[0].label.to_string()
}
