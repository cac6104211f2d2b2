//! Nets as plain labelled graphs. A net's transitions are its graph's first vertices.

use std::hash::Hash;

use foldhash::HashMap;

use super::gspan::{PlainEdge, PlainGraph};
use crate::net::{Net, Role};
use crate::paper::tagged::{TaggedPlace, Taggings};
use crate::{Control, Phase, Result};

/// The graphs that gSpan is run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Baseline {
    /// Net graphs, with each tagging as a plain label.
    PSpan2,
    /// The nets as directed graphs of places and transitions.
    DSpan,
}

/// What is needed to read embeddings as subnets again.
pub(super) struct PlainEncoding<'a> {
    which: Baseline,
    pub nets: &'a [Net],
    pub taggings: Vec<Taggings>,
    /// For each vertex label, whether it is a transition's.
    transition_labels: Vec<bool>,
}

impl<'a> PlainEncoding<'a> {
    pub fn new(which: Baseline, nets: &'a [Net], control: &Control) -> Result<(Self, Vec<PlainGraph>)> {
        control.begin(Phase::Filtering, Some(nets.len() as u64));
        let mut labels = LabelNumbers::default();
        let (mut taggings, mut graphs) = (Vec::with_capacity(nets.len()), Vec::with_capacity(nets.len()));
        for net in nets {
            control.check()?;
            let tagged = Taggings::of(net);
            graphs.push(match which {
                Baseline::PSpan2 => labels.net_graph(net, &tagged, control)?,
                Baseline::DSpan => labels.raw_graph(net, &tagged),
            });
            taggings.push(tagged);
            control.advance(1);
        }
        let mut transition_labels = vec![false; labels.vertices.0.len()];
        for (vertex, label) in labels.vertices.0 {
            transition_labels[label as usize] = matches!(vertex, VertexLabel::Transition(..));
        }
        Ok((Self { which, nets, taggings, transition_labels }, graphs))
    }

    pub fn is_transition(&self, label: u32) -> bool {
        self.transition_labels[label as usize]
    }

    /// The number of edges that the complete subnet of `transitions` has in the graph of `net`.
    pub fn edges_of_subnet(&self, net: usize, transitions: &[usize]) -> usize {
        let taggings = &self.taggings[net];
        match self.which {
            Baseline::DSpan => transitions.iter().map(|&transition| taggings.node(transition).len()).sum(),
            Baseline::PSpan2 => (0..transitions.len())
                .map(|last| {
                    transitions[..last]
                        .iter()
                        .filter(|&&other| taggings.share_a_place(other, transitions[last]))
                        .count()
                })
                .sum(),
        }
    }
}

/// Numbers values in order of first appearance.
struct Numbers<T>(HashMap<T, u32>);

impl<T> Default for Numbers<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T: Hash + Eq> Numbers<T> {
    fn of(&mut self, value: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(value).or_insert(next)
    }
}

/// Places go by label and capacity alone, never by id, so a label is the same in isomorphic nets.
type PlaceLabel<'a> = (&'a str, Option<u64>);

#[derive(PartialEq, Eq, Hash)]
enum VertexLabel<'a> {
    /// With its tagging, in a net graph.
    Transition(&'a str, Vec<(u32, u32)>),
    Place(PlaceLabel<'a>),
}

#[derive(Default)]
struct LabelNumbers<'a> {
    colours: Numbers<PlaceLabel<'a>>,
    roles: Numbers<Role>,
    vertices: Numbers<VertexLabel<'a>>,
    edges: Numbers<Vec<(u32, u32, u32)>>,
}

impl<'a> LabelNumbers<'a> {
    fn net_graph(&mut self, net: &'a Net, taggings: &Taggings, control: &Control) -> Result<PlainGraph> {
        let colours: Vec<_> = net.places.iter().map(|place| self.colours.of((&place.label, place.capacity))).collect();
        let colour = |link: &TaggedPlace| colours[link.place.index()];
        // Two vertices with equal edges may still differ in which of their places are one place.
        let mut graph = PlainGraph { labels: Vec::new(), edges: Vec::new(), twins_are_alike: false };
        for (from, transition) in net.transitions.iter().enumerate() {
            control.check()?;
            control.check_growth::<PlainEdge>(graph.edges.len() + net.transitions.len(), graph.edges.capacity())?;
            let tagging = sorted(taggings.node(from).iter().map(|link| (self.roles.of(link.role), colour(link))));
            graph.labels.push(self.vertices.of(VertexLabel::Transition(&transition.label, tagging)));
            taggings.edges(from, |to, triples| {
                if from < to {
                    let triples = triples
                        .iter()
                        .map(|t| (self.roles.of(t.front.role), colour(t.front), self.roles.of(t.rear.role)));
                    let forward = sorted(triples);
                    let backward = sorted(forward.iter().map(|&(front, place, rear)| (rear, place, front)));
                    let labels = [self.edges.of(forward), self.edges.of(backward)];
                    graph.edges.push(PlainEdge { ends: [from as u32, to as u32], labels });
                }
            });
        }
        Ok(graph)
    }

    /// The arcs between one transition and one place make one edge, whose label holds their directions.
    fn raw_graph(&mut self, net: &'a Net, taggings: &Taggings) -> PlainGraph {
        let transitions =
            net.transitions.iter().map(|transition| VertexLabel::Transition(&transition.label, Vec::new()));
        let places = net.places.iter().map(|place| VertexLabel::Place((&place.label, place.capacity)));
        let labels = transitions.chain(places).map(|vertex| self.vertices.of(vertex)).collect();
        let first_place = net.transitions.len();
        let edges = (0..first_place).flat_map(|transition| taggings.node(transition)).map(|link| PlainEdge {
            ends: [link.transition.0, first_place as u32 + link.place.0],
            labels: [self.roles.of(link.role); 2],
        });
        PlainGraph { labels, edges: edges.collect(), twins_are_alike: true }
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items
}
