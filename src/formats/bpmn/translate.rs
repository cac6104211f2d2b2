//! From a diagram to a net. Every rule is local, so that equal pieces of diagrams give equal subnets.

use foldhash::{HashMap, HashSet};

use super::diagram::{Diagram, NodeKind, SequenceFlow};
use crate::formats::builder::Builder;
use crate::formats::caveat::Caveat;
use crate::formats::fault::{At, Fault, Parsed};
use crate::formats::outcome::{NoNet, PassageOutcome};
use crate::formats::passage::Passage;
use crate::net::{ArcKind, Net};

/// The places before any are joined. Place `n` belongs to node `n`: it is its input, or the choice itself.
struct FlowPlaces {
    flows_in: Vec<usize>,
    flows_out: Vec<usize>,
    /// A union-find forest.
    joined_to: Vec<usize>,
}

impl FlowPlaces {
    fn new(count: usize) -> Self {
        Self { flows_in: vec![0; count], flows_out: vec![0; count], joined_to: (0..count).collect() }
    }

    fn add(&mut self) -> usize {
        let place = self.joined_to.len();
        self.flows_in.push(0);
        self.flows_out.push(0);
        self.joined_to.push(place);
        place
    }

    fn representative(&mut self, mut place: usize) -> usize {
        while self.joined_to[place] != place {
            self.joined_to[place] = self.joined_to[self.joined_to[place]];
            place = self.joined_to[place];
        }
        place
    }

    fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.representative(first), self.representative(second));
        self.joined_to[second] = first;
    }
}

/// The arcs of one transition, each with its place.
type Arcs = Vec<(ArcKind, usize)>;

pub(in crate::formats) fn to_net(
    mut diagram: Diagram,
    passage: Passage,
    outcome: &mut PassageOutcome,
) -> Result<Net, NoNet> {
    diagram.add_missing_ids();
    diagram.drop_repeated_flows();
    diagram.make_conditions_explicit()?;
    let net = translate(&diagram, passage)?;
    if net.transitions.is_empty() {
        let case = match diagram.choreography {
            Some(offset) => Fault::new(offset, "the BPMN diagram is a choreography, and only processes are read"),
            None => Fault::new(diagram.offset, "the BPMN diagram has no process with an activity or event"),
        };
        return Err(NoNet::PassedOver(Caveat::NoTransition, case));
    }
    if let Some(offset) = diagram.choreography {
        outcome.note(Caveat::Choreography, || Fault::new(offset, "only processes are read"));
    }
    Ok(net)
}

fn translate(diagram: &Diagram, passage: Passage) -> Parsed<Net> {
    let nodes = &diagram.nodes;
    let mut places = FlowPlaces::new(nodes.len());
    let mut arcs = vec![Arcs::new(); nodes.len()];
    let mut own_place = |node: usize, kind, places: &mut FlowPlaces| {
        let place = places.add();
        arcs[node].push((kind, place));
        place
    };
    let mut between_places = Vec::new();
    for (flow, target) in without_idle_choices(diagram) {
        let from = match nodes[flow.source].kind {
            NodeKind::Choice => flow.source,
            _ => own_place(flow.source, ArcKind::Output, &mut places),
        };
        let to = match nodes[target].kind {
            NodeKind::Synchronising(_) => own_place(target, ArcKind::Input, &mut places),
            _ => nodes[target].attached_to.unwrap_or(target),
        };
        places.flows_out[from] += 1;
        places.flows_in[to] += 1;
        between_places.push((flow, from, to));
    }

    let mut builder = Builder::new(passage.control);
    let mut transitions = Vec::new();
    for (position, (node, mut arcs)) in nodes.iter().zip(arcs).enumerate() {
        let label = match node.kind {
            NodeKind::Choice => continue,
            NodeKind::Synchronising(label) => label,
            NodeKind::Activity | NodeKind::Event => &node.name,
        };
        let lacks = |arcs: &Arcs, wanted| arcs.iter().all(|&(kind, _)| kind != wanted);
        if lacks(&arcs, ArcKind::Input) {
            let activity = node.attached_to;
            let kind = if activity.is_some() && !node.cancels_activity { ArcKind::Read } else { ArcKind::Input };
            arcs.insert(0, (kind, activity.unwrap_or(position)));
        }
        if lacks(&arcs, ArcKind::Output) {
            arcs.push((ArcKind::Output, places.add()));
        }
        transitions.push((builder.add_transition(&node.id, label).at(node.offset)?, arcs, node.offset));
    }

    // Joined to a choice, such a place would make its boundary event one more branch.
    let with_boundary_event: HashSet<usize> = nodes.iter().filter_map(|node| node.attached_to).collect();
    let mut ids = FreeIds { diagram, last_numbers: HashMap::default() };
    for (flow, from, to) in between_places {
        if places.flows_out[from] == 1 || places.flows_in[to] == 1 && !with_boundary_event.contains(&to) {
            places.join(from, to);
        } else {
            let id = if flow.id.is_empty() { "flow" } else { &flow.id };
            let silent = builder.add_transition(&ids.like(id, &builder), "").at(flow.offset)?;
            transitions.push((silent, vec![(ArcKind::Input, from), (ArcKind::Output, to)], flow.offset));
        }
    }

    let mut added = HashMap::default();
    for (transition, arcs, offset) in transitions {
        for (kind, place) in arcs {
            let place = places.representative(place);
            if !added.contains_key(&place) {
                let id = ids.like(&format!("p{}", added.len()), &builder);
                added.insert(place, builder.add_place(&id, "", None).at(offset)?);
            }
            builder.add_arc(transition, added[&place], kind, 1).at(offset)?;
        }
    }
    builder.finish(passage.file).at(diagram.offset)
}

/// The flows, each with the node that it leads to once the choices with one flow in and one out are gone.
fn without_idle_choices<'d>(diagram: &'d Diagram) -> impl Iterator<Item = (&'d SequenceFlow<'d>, usize)> {
    let count = diagram.nodes.len();
    let (mut degrees, mut successors) = (vec![(0usize, 0usize); count], vec![0; count]);
    for flow in &diagram.flows {
        degrees[flow.target].0 += 1;
        degrees[flow.source].1 += 1;
        successors[flow.source] = flow.target;
    }
    diagram.flows.iter().filter_map(move |flow| {
        let is_idle = |node: usize| diagram.nodes[node].kind == NodeKind::Choice && degrees[node] == (1, 1);
        if is_idle(flow.source) {
            return None;
        }
        // No flow enters a circle of idle choices from outside, so this ends.
        let mut onward = std::iter::successors(Some(flow.target), |&node| Some(successors[node]));
        Some((flow, onward.find(|&node| !is_idle(node))?))
    })
}

/// Makes ids that no node of the diagram or the net has.
struct FreeIds<'d> {
    diagram: &'d Diagram<'d>,
    /// Counting on from the last keeps the search linear where all flows have one id.
    last_numbers: HashMap<String, u64>,
}

impl FreeIds<'_> {
    /// `wanted`, or else the first free one of `wanted#2`, `wanted#3`, ….
    fn like(&mut self, wanted: &str, builder: &Builder) -> String {
        let mut id = wanted.to_owned();
        while self.diagram.position(&id).is_some() || builder.node(&id).is_some() {
            let number = self.last_numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            id = format!("{wanted}#{number}");
        }
        id
    }
}
