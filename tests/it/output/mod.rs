//! The writers. The report's behaviour in a browser is tested in `tests/report`.

mod csv;
mod dot;
mod drawing;
mod graphs;
mod patterns;
mod round_trip;
mod text;
mod writer;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pspan::net::{ArcKind, Net, PlaceId, TransitionId};
use pspan::output::{Format, RunInfo, Writer};

/// Labels that some format would take for its own syntax.
const AWKWARD_LABELS: [&str; 12] = [
    "",
    "a",
    "</script><!-- <script>",
    "say \"hi\" it's",
    "back\\slash \\N \\",
    "a &lt; b & ]]>",
    "\u{1b}[31mred\u{7}\u{0}",
    "\u{9b}2J\u{7f}\u{ffff}",
    "\u{202e}desrever",
    "受注を確認する 🚲",
    "$invisible$",
    "a label that goes on and on for so long that no drawing could hold it all, however many lines it took up",
];

fn net(notation: &str) -> Net {
    notation.parse().unwrap()
}

fn written(format: Format, nets: &[Net]) -> String {
    let mut writer = Writer::new(Vec::new(), format, RunInfo::default()).unwrap();
    writer.nets(nets).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

/// A chain with every awkward label on a transition and on a place.
fn awkward_net() -> Net {
    let mut net = Net::new("<name> \"\u{1b}\n");
    let mut previous = net.add_place("start", "", None);
    for (index, label) in AWKWARD_LABELS.into_iter().enumerate() {
        let transition = net.add_transition(format!("t{index}{label}"), label);
        net.add_arc(transition, previous, ArcKind::Input, 1);
        previous = net.add_place(format!("p{index}{label}"), label, None);
        net.add_arc(transition, previous, ArcKind::Output, 1);
    }
    net.merge_parallel_arcs();
    net
}

fn seeded() -> ProptestConfig {
    ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

/// Small nets, connected or not, with loops, awkward labels and every kind of arc.
fn any_net() -> impl Strategy<Value = Net> {
    use ArcKind::{Inhibitor, Input, Output, Read, Reset};
    let label = || prop::sample::select(&AWKWARD_LABELS[..]);
    let kind = prop::sample::select(vec![Input, Input, Output, Output, Inhibitor, Reset, Read]);
    let places = prop::collection::vec((label(), prop::option::of(1..100_u64)), 1..12);
    let arcs = prop::collection::vec((0..100_u32, 0..100_u32, kind, prop_oneof![Just(1), 1..1000_u64]), 0..30);
    (prop::collection::vec(label(), 1..12), places, arcs).prop_map(|(transitions, places, arcs)| {
        let mut net = Net::new("random");
        for (index, &label) in transitions.iter().enumerate() {
            net.add_transition(format!("t{index}"), label);
        }
        for (index, &(label, capacity)) in places.iter().enumerate() {
            net.add_place(format!("p{index}"), label, capacity);
        }
        for (transition, place, kind, weight) in arcs {
            let ends = (TransitionId(transition % transitions.len() as u32), PlaceId(place % places.len() as u32));
            net.add_arc(ends.0, ends.1, kind, weight);
        }
        net.merge_parallel_arcs();
        net
    })
}
