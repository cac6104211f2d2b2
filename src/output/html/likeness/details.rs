//! What two diagrams can differ in although they give equal nets.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::structure::Structure;
use crate::formats::layout::Element;
use crate::net::{Labels, Text};
use crate::util::hash::{mix, pair};

/// The markers that change only how an element is drawn.
const LOOKS: [&str; 2] = ["expanded", "cross"];

/// A hash for each aspect of a diagram. Each fact in it is tied to its place in the net, and not to an id.
#[derive(Clone, Copy)]
pub(super) struct Details {
    flow_names: u64,
    lanes: u64,
    task_types: u64,
}

impl Details {
    /// `model` holds the elements of the diagram that `net` was made of.
    pub fn of(model: &[Element], net: &Structure, labels: &Labels) -> Self {
        let ids = net.net.transitions.iter().map(|transition| &transition.id);
        let mut colours: HashMap<_, _> = ids.zip(net.stable_colours()).collect();
        let flows: Vec<_> = model.iter().filter(|element| element.kind == "sequenceFlow").collect();
        flows.iter().for_each(|flow| _ = colours.remove(&flow.id));
        let hash = |text: &str| xxh3_64(labels.in_case(text).as_bytes());

        let mut details = Self { flow_names: 0, lanes: 0, task_types: 0 };
        let mut questions = HashMap::default();
        for element in model {
            if element.kind.ends_with("Gateway") {
                questions.insert(&element.id, element.name.as_str());
            } else if let Some(&colour) = colours.get(&element.id) {
                let lanes = element.lanes.iter().filter(|name| !name.trim().is_empty()).map(|name| hash(name));
                add(&mut details.lanes, pair(colour, sum(lanes)));
                add(&mut details.task_types, pair(pair(colour, hash(&element.kind)), markers(element)));
            }
        }

        let upstream = SequenceFlows::of(flows.iter().map(|flow| (&flow.target, &flow.source)), &colours);
        let downstream = SequenceFlows::of(flows.iter().map(|flow| (&flow.source, &flow.target)), &colours);
        for flow in flows {
            // What "yes" means depends on the name of the gateway that the flow leaves.
            let texts = [questions.get(&flow.source).copied().unwrap_or_default(), &flow.name, &flow.condition];
            if texts.iter().any(|text| !text.trim().is_empty()) || !flow.markers.is_empty() {
                let ends = pair(upstream.nearest(&flow.source), downstream.nearest(&flow.target));
                add(&mut details.flow_names, texts.into_iter().map(hash).fold(pair(ends, markers(flow)), pair));
            }
        }
        details
    }

    /// The names of the aspects in which the two differ.
    pub fn differences(self, other: Self) -> impl Iterator<Item = &'static str> {
        let aspects = [
            ("flow names", self.flow_names != other.flow_names),
            ("lanes", self.lanes != other.lanes),
            ("task types", self.task_types != other.task_types),
        ];
        aspects.into_iter().filter_map(|(name, differs)| differs.then_some(name))
    }
}

/// The sequence flows in one direction.
struct SequenceFlows<'a> {
    next: HashMap<&'a Text, Vec<&'a Text>>,
    /// Of the nodes that are transitions.
    colours: &'a HashMap<&'a Text, u64>,
}

impl<'a> SequenceFlows<'a> {
    fn of(flows: impl Iterator<Item = (&'a Text, &'a Text)>, colours: &'a HashMap<&'a Text, u64>) -> Self {
        let mut next = HashMap::<_, Vec<_>>::default();
        flows.for_each(|(from, to)| next.entry(from).or_default().push(to));
        Self { next, colours }
    }

    /// A hash of the first transitions from `node` on. An exclusive gateway is none, and is passed through.
    fn nearest(&self, node: &'a Text) -> u64 {
        let mut hash = 0;
        let mut seen = HashSet::from_iter([node]);
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            match self.colours.get(node) {
                Some(&colour) => add(&mut hash, colour),
                None => pending.extend(self.next.get(node).into_iter().flatten().filter(|&&next| seen.insert(next))),
            }
        }
        hash
    }
}

fn markers(element: &Element) -> u64 {
    let meaningful = element.markers.iter().filter(|marker| !LOOKS.contains(&marker.as_str()));
    sum(meaningful.map(|marker| xxh3_64(marker.as_bytes())))
}

/// A hash of `hashes`, whatever their order.
fn sum(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.map(mix).fold(0, u64::wrapping_add)
}

fn add(sum: &mut u64, hash: u64) {
    *sum = sum.wrapping_add(mix(hash));
}
