//! A net as written, and its flattening: references are followed, and subprocesses replace their transitions.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::Control;
use crate::formats::builder::{Builder, check_arcs, check_nodes, repeated_id};
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::values::SpecialKind;
use crate::labels::LabelOptions;

pub(super) struct WrittenNode<'a> {
    pub id: &'a str,
    pub label: Option<&'a str>,
    pub has_name: bool,
    pub is_place: bool,
    pub capacity: Option<u64>,
    /// 0 in the net itself, else the number of the subprocess.
    pub scope: usize,
    pub offset: usize,
}

pub(super) struct WrittenArc<'a> {
    pub source: &'a str,
    pub target: &'a str,
    pub special: SpecialKind,
    pub weight: u64,
    pub offset: usize,
}

pub(super) struct Reference<'a> {
    pub id: &'a str,
    pub target: &'a str,
    pub is_place: bool,
    pub offset: usize,
}

#[derive(Default)]
pub(super) struct WrittenNet<'a> {
    pub label_options: Option<Arc<LabelOptions>>,
    nodes: Vec<WrittenNode<'a>>,
    arcs: Vec<WrittenArc<'a>>,
    references: Vec<Reference<'a>>,
    /// For each subprocess, the id of its page, which is that of the transition that it refines.
    subprocesses: Vec<&'a str>,
    /// The one class of token that the arcs have named so far.
    pub token_class: Option<String>,
}

impl<'a> WrittenNet<'a> {
    pub fn new() -> Self {
        /// The nodes, and the arcs, that a usual net has at most.
        const USUAL: usize = 128;
        Self { nodes: Vec::with_capacity(USUAL), arcs: Vec::with_capacity(USUAL), ..Self::default() }
    }

    #[inline(always)]
    pub fn add_node(&mut self, node: WrittenNode<'a>) -> Parsed<()> {
        check_nodes(self.nodes.len() + self.references.len()).at(node.offset)?;
        self.nodes.push(node);
        Ok(())
    }

    pub fn add_reference(&mut self, reference: Reference<'a>) -> Parsed<()> {
        check_nodes(self.nodes.len() + self.references.len()).at(reference.offset)?;
        self.references.push(reference);
        Ok(())
    }

    #[inline(always)]
    pub fn add_arc(&mut self, arc: WrittenArc<'a>) -> Parsed<()> {
        check_arcs(self.arcs.len()).at(arc.offset)?;
        self.arcs.push(arc);
        Ok(())
    }

    /// Returns its scope.
    pub fn add_subprocess(&mut self, page: &'a str) -> usize {
        self.subprocesses.push(page);
        self.subprocesses.len()
    }

    pub fn assemble<'c>(&self, control: &'c Control) -> Parsed<Builder<'c>> {
        let places = self.nodes.iter().filter(|node| node.is_place).count();
        let mut builder = Builder::with_capacity(control, [places, self.nodes.len() - places, self.arcs.len()]);
        let replaced = self.replaced_transitions();
        let mut borders = self.borders();
        let ids_are_labels = !self.nodes.iter().any(|node| node.has_name);
        for node in &self.nodes {
            let (id, page) = (node.id, self.page_of(node));
            let label = node.label.unwrap_or(if ids_are_labels { id } else { "" });
            if !node.is_place && !replaced.contains(id) {
                builder.add_transition(id, label).at(node.offset)?;
            } else if node.is_place && !page.is_some_and(|page| borders.remove(&(page, id))) {
                builder.add_place(id, label, node.capacity).at(node.offset)?;
            }
        }
        let referents = self.referents(&builder)?;
        for arc in &self.arcs {
            let [source, target] = [arc.source, arc.target].map(|id| referents.get(id).copied().unwrap_or(id));
            if !replaced.contains(source) && !replaced.contains(target) {
                builder.connect(source, target, arc.special, arc.weight).at(arc.offset)?;
            }
        }
        Ok(builder)
    }

    fn page_of(&self, node: &WrittenNode) -> Option<&str> {
        node.scope.checked_sub(1).map(|index| self.subprocesses[index])
    }

    /// A subprocess that was never drawn leaves its transition in place.
    fn replaced_transitions(&self) -> HashSet<&str> {
        let transitions = || self.nodes.iter().filter(|node| !node.is_place);
        let drawn: HashSet<&str> = transitions().filter_map(|node| self.page_of(node)).collect();
        transitions().map(|node| node.id).filter(|id| drawn.contains(id)).collect()
    }

    /// Pairs of a subprocess and a place next to its transition. The subprocess repeats that place.
    fn borders(&self) -> HashSet<(&str, &str)> {
        let pages: HashSet<&str> = self.subprocesses.iter().copied().collect();
        let arcs = if pages.is_empty() { &[] } else { &self.arcs[..] };
        let ends = arcs.iter().flat_map(|arc| [(arc.source, arc.target), (arc.target, arc.source)]);
        ends.filter(|(end, _)| pages.contains(end)).collect()
    }

    /// For the id of each reference, the id of the node at the end of its chain.
    fn referents(&self, builder: &Builder) -> Parsed<HashMap<&str, &str>> {
        let mut targets = HashMap::default();
        for &Reference { id, target, offset, .. } in &self.references {
            if targets.insert(id, target).is_some() || builder.node(id).is_some() {
                return Err(Fault::new(offset, repeated_id(id)));
            }
        }
        for reference in &self.references {
            let fault =
                |cause| Err(Fault::new(reference.offset, format!("the reference {} {cause}", Quoted(reference.id))));
            let (mut chain, mut end) = (Vec::new(), reference.id);
            while let Some(&next) = targets.get(end) {
                if chain.len() > targets.len() {
                    return fault("leads in a circle".into());
                }
                chain.push(std::mem::replace(&mut end, next));
            }
            if builder.node(end).is_none_or(|node| node.is_place() != reference.is_place) {
                let wanted = if reference.is_place { "place" } else { "transition" };
                return fault(format!("leads to {}, which is not a {wanted} of the net", Quoted(end)));
            }
            targets.extend(chain.into_iter().map(|id| (id, end)));
        }
        Ok(targets)
    }
}
