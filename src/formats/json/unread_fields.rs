//! Fields that are not read are ignored, unless a part of the net would be lost with them.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use crate::formats::fault::Quoted;
use crate::formats::ids::NodeId;
use crate::net::{ArcKind, Net, PlaceId, TransitionId};

const LISTS: [&str; 3] = ["places", "transitions", "arcs"];

/// The length of each of [`LISTS`] that an object has.
pub(super) type ListLengths = [Option<usize>; 3];

/// Fails if the JSON `object`, which was read as `net`, has more arcs or nodes than that.
pub(super) fn check(object: &str, lengths: &ListLengths, net: &Net) -> Result<(), String> {
    // Most objects nest nothing but their lists, and need no second look.
    let read = 1 + lengths.iter().flatten().map(|length| 1 + length).sum::<usize>();
    if (net.arcs.is_empty() || memchr::memchr2_iter(b'{', b'[', object.as_bytes()).count() > read)
        && let Some(field) = field_with_arcs(object, net)
    {
        let advice = "list them under `arcs`, each with a `source` and a `target`";
        return Err(format!("arcs lie in the field {}, which is not read: {advice}", Quoted(&field)));
    }
    check_lists(object, lengths)
}

/// A list may be left out, unless a field that is not known may be that list, misspelt.
pub(super) fn check_lists(object: &str, lengths: &ListLengths) -> Result<(), String> {
    let Some((missing, _)) = LISTS.iter().zip(lengths).find(|(_, length)| length.is_none()) else { return Ok(()) };
    let fields: BTreeMap<String, IgnoredAny> = serde_json::from_str(object).unwrap_or_default();
    let unknown = fields.keys().filter(|field| !is_known(field));
    match unknown.max_by_key(|field| is_named_like_arcs(field)) {
        Some(field) => Err(format!("not a net: missing field `{missing}`; the field {} is not read", Quoted(field))),
        None if lengths.iter().all(Option::is_none) => Err(format!("not a net: missing field `{missing}`")),
        None => Ok(()),
    }
}

fn is_known(field: &str) -> bool {
    matches!(field, "name" | "id" | "label_options") || LISTS.contains(&field)
}

/// The first field of the object, or of one of its nodes, with an arc that `net` lacks.
fn field_with_arcs(object: &str, net: &Net) -> Option<String> {
    let object: Map<String, Value> = serde_json::from_str(object).ok()?;
    let known = KnownArcs::of(net);
    let nodes = |list| object.get(list).and_then(Value::as_array).into_iter().flatten().zip(0..);
    let places = nodes("places").map(|(fields, index)| (fields, NodeId::Place(PlaceId(index))));
    let transitions = nodes("transitions").map(|(fields, index)| (fields, NodeId::Transition(TransitionId(index))));
    let of_nodes = transitions.chain(places).filter_map(|(fields, node)| Some((fields.as_object()?, node)));
    let of_nodes = of_nodes.flat_map(|(fields, node)| fields.iter().map(move |field| (field, Some(node))));
    let mut fields = object.iter().filter(|(name, _)| !is_known(name)).map(|field| (field, None)).chain(of_nodes);
    fields.find(|((name, value), owner)| known.lack_any_in(name, value, *owner)).map(|((name, _), _)| name.clone())
}

/// The arcs that were read. A field may repeat them.
struct KnownArcs<'a> {
    nodes: HashMap<&'a str, NodeId>,
    /// Each arc with its kind, and once more without.
    arcs: HashSet<(TransitionId, PlaceId, Option<ArcKind>)>,
}

impl<'a> KnownArcs<'a> {
    fn of(net: &'a Net) -> Self {
        let places = (0..net.places.len() as u32).map(|index| NodeId::Place(PlaceId(index)));
        let transitions = (0..net.transitions.len() as u32).map(|index| NodeId::Transition(TransitionId(index)));
        let arcs = net.arcs.iter().flat_map(|arc| [Some(arc.kind), None].map(|kind| (arc.transition, arc.place, kind)));
        Self { nodes: places.chain(transitions).map(|node| (node.id_in(net), node)).collect(), arcs: arcs.collect() }
    }

    /// Whether the field `name` of the node `owner`, or of the net, holds an arc that is not among these.
    fn lack_any_in(&self, name: &str, value: &Value, owner: Option<NodeId>) -> bool {
        let is_named = is_named_like_arcs(name);
        let elements: Vec<(Option<&String>, &Value)> = match value {
            Value::Array(elements) => elements.iter().map(|element| (None, element)).collect(),
            Value::Object(fields) => fields.iter().map(|(key, element)| (Some(key), element)).collect(),
            _ if is_named => vec![(None, value)],
            _ => return false,
        };
        // Where no arc was read, the name is reason enough, and so is the mention of a node under any name.
        if !self.arcs.is_empty() && !is_named || name == "nets" {
            return false;
        }
        if self.arcs.is_empty() && is_named && (value.is_array() || value.is_object()) {
            return !elements.is_empty();
        }
        let kind = special_kind(name);
        elements.into_iter().any(|(key, element)| {
            let mut ends: Vec<NodeId> = owner.into_iter().chain(key.and_then(|key| self.node(key))).collect();
            // A number beside a key is a weight, and under an ordinary name a position.
            self.mentions(element, is_named && key.is_none() && element.is_number(), &mut ends);
            self.lack_any_between(&ends, kind)
        })
    }

    /// Looks at the arcs from the first of `ends` to those of the other sort.
    fn lack_any_between(&self, ends: &[NodeId], kind: Option<ArcKind>) -> bool {
        ends.iter().skip(1).any(|&other| match (ends[0], other) {
            (NodeId::Transition(transition), NodeId::Place(place))
            | (NodeId::Place(place), NodeId::Transition(transition)) => !self.arcs.contains(&(transition, place, kind)),
            _ => false,
        })
    }

    fn node(&self, id: &str) -> Option<NodeId> {
        self.nodes.get(id).copied()
    }

    /// Adds the nodes that `value` names, at any depth.
    fn mentions(&self, value: &Value, numbers_are_ids: bool, nodes: &mut Vec<NodeId>) {
        match value {
            Value::String(text) => nodes.extend(self.node(text)),
            Value::Number(number) if numbers_are_ids => nodes.extend(self.node(&number.to_string())),
            Value::Array(elements) => elements.iter().for_each(|element| self.mentions(element, false, nodes)),
            Value::Object(fields) => {
                for (key, element) in fields {
                    nodes.extend(self.node(key));
                    let names_node = has_word(key, &["source", "target", "from", "to", "place", "transition"]);
                    self.mentions(element, names_node, nodes);
                }
            }
            _ => {}
        }
    }
}

fn is_named_like_arcs(field: &str) -> bool {
    const WORDS: &str = "arc edge link flow connection incidence in out input output incoming outgoing \
                         pre post preset postset consume produce from to source target";
    special_kind(field).is_some() || has_word(field, &WORDS.split(' ').collect::<Vec<_>>())
}

fn special_kind(field: &str) -> Option<ArcKind> {
    let kinds: [(&[&str], _); 3] = [
        (&["inhibitor", "inhibit", "inhibition", "inhib"], ArcKind::Inhibitor),
        (&["reset"], ArcKind::Reset),
        (&["read", "test"], ArcKind::Read),
    ];
    kinds.into_iter().find(|(words, _)| has_word(field, words)).map(|(_, kind)| kind)
}

/// Whether a name such as `inputArcs` or `input_arcs` has one of `wanted`, or its plural.
fn has_word(field: &str, wanted: &[&str]) -> bool {
    let mut spaced = String::new();
    for (before, letter) in " ".chars().chain(field.chars()).zip(field.chars()) {
        if before.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(letter.to_ascii_lowercase());
    }
    spaced.split(|c: char| !c.is_alphabetic()).any(|word| wanted.contains(&word.strip_suffix('s').unwrap_or(word)))
}
