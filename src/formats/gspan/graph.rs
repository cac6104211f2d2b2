//! One graph, from its lines to its net.

use compact_str::format_compact;
use foldhash::HashMap;

use super::{directions, split_word};
use crate::Control;
use crate::formats::builder::{check_arcs, check_control, check_nodes};
use crate::formats::fault::{At, Parsed, Quoted};
use crate::net::{ArcKind, Net, PlaceId, Text, tidy_if_needed};

struct EdgeLine<'a> {
    ends: [&'a str; 2],
    label: &'a str,
    /// Whether it has no direction even among directed edges.
    is_undirected: bool,
    offset: usize,
}

/// The lines of one graph. Its buffers serve every graph of a passage.
#[derive(Default)]
pub(super) struct GraphLines<'a> {
    vertices: Vec<(&'a str, &'a str)>,
    /// Empty for as long as the vertices are numbered 0, 1, 2, …, which needs no table.
    positions: HashMap<&'a str, u32>,
    edges: Vec<EdgeLine<'a>>,
    /// The places at the ends of each edge, once the graph is complete.
    ends: Vec<[PlaceId; 2]>,
    /// `v0`, `v1`, … and `e0`, `e1`, …, as far as some graph has needed them.
    vertex_ids: Vec<Text>,
    edge_ids: Vec<Text>,
}

impl<'a> GraphLines<'a> {
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.edges.clear();
        if !self.positions.is_empty() {
            self.positions = HashMap::default();
        }
    }

    #[inline(always)]
    pub fn add_vertex(&mut self, fields: &'a str, ends_text: bool) -> Result<(), String> {
        let (id, label) = split_word(fields);
        // A vertex needs no label, but one that lacks it at the very end has probably lost it.
        if id.is_empty() || ends_text && label.trim_ascii().is_empty() {
            return Err("a vertex is cut off: expected `v ID LABEL`".into());
        }
        check_nodes(self.vertices.len() + self.edges.len())?;
        let (id, position) = (without_leading_zeros(id), self.vertices.len() as u32);
        if !self.positions.is_empty() || id.parse() != Ok(position) {
            if self.positions.is_empty() {
                self.positions.extend(self.vertices.iter().map(|&(id, _)| id).zip(0..));
            }
            if self.positions.insert(id, position).is_some() {
                return Err(format!("two vertices have the id {}", Quoted(id)));
            }
        }
        self.vertices.push((id, label.trim_ascii()));
        Ok(())
    }

    #[inline(always)]
    pub fn add_edge(&mut self, tag: &str, fields: &'a str, offset: usize, ends_text: bool) -> Result<(), String> {
        let (from, rest) = split_word(fields);
        let (to, label) = split_word(rest);
        // An edge needs no label, but one that lacks it at the very end, unlike the one before, has lost it.
        let had_label = || self.edges.last().is_some_and(|edge| !edge.label.is_empty());
        if to.is_empty() || ends_text && label.trim_ascii().is_empty() && had_label() {
            return Err("an edge is cut off: expected `e FROM TO LABEL`".into());
        }
        check_nodes(self.vertices.len() + self.edges.len())?;
        check_arcs(2 * self.edges.len())?;
        self.edges.push(EdgeLine { ends: [from, to], label: label.trim_ascii(), is_undirected: tag == "u", offset });
        Ok(())
    }

    #[inline(always)]
    fn place(&self, id: &str) -> Result<PlaceId, String> {
        let position = if self.positions.is_empty() {
            id.parse().ok().filter(|&position| (position as usize) < self.vertices.len())
        } else {
            self.positions.get(without_leading_zeros(id)).copied()
        };
        position.map(PlaceId).ok_or_else(|| format!("an edge names {}, which is not a vertex of the graph", Quoted(id)))
    }

    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty() && self.edges.is_empty()
    }

    /// Finds the ends of the edges, which may precede their vertices.
    pub fn connect(&mut self) -> Parsed<()> {
        self.ends.clear();
        for &EdgeLine { ends: [from, to], offset, .. } in &self.edges {
            self.ends.push([self.place(from).at(offset)?, self.place(to).at(offset)?]);
        }
        Ok(())
    }

    /// The offset of an edge that the graph has in both directions, if there is one. Where that holds for every
    /// edge, and with the same label, only one direction is kept.
    pub fn fold_directions(&mut self) -> Option<usize> {
        let offset = self.edges[directions::first_reversed(&self.ends)?].offset;
        if directions::is_symmetric(self.ends.iter().copied().zip(self.edges.iter().map(|edge| edge.label))) {
            let mut are_kept = self.ends.iter().map(|[from, to]| from <= to);
            self.edges.retain(|_| are_kept.next() == Some(true));
            self.ends.retain(|[from, to]| from <= to);
        }
        Some(offset)
    }

    pub fn build_net(&mut self, name: Text, directed: bool, control: &Control) -> Parsed<Net> {
        let mut net = Net::new(name);
        net.places.reserve_exact(self.vertices.len());
        net.transitions.reserve_exact(self.edges.len());
        net.arcs.reserve_exact(2 * self.edges.len());
        self.vertex_ids.extend((self.vertex_ids.len()..self.vertices.len()).map(|at| format_compact!("v{at}")));
        self.edge_ids.extend((self.edge_ids.len()..self.edges.len()).map(|at| format_compact!("e{at}")));
        for (&(id, label), usual) in self.vertices.iter().zip(&self.vertex_ids) {
            let is_usual = self.positions.is_empty() && id.len() + 1 == usual.len();
            let id = if is_usual { usual } else { &vertex_id(id) };
            net.add_place(id.as_str(), &*tidy_if_needed(label), None);
        }
        for ((edge, &[from, to]), id) in self.edges.iter().zip(&self.ends).zip(&self.edge_ids) {
            if control.is_stopped() {
                check_control(control).at(edge.offset)?;
            }
            let transition = net.add_transition(id.as_str(), &*tidy_if_needed(edge.label));
            if directed && !edge.is_undirected {
                net.add_arc(transition, from, ArcKind::Input, 1);
                net.add_arc(transition, to, ArcKind::Output, 1);
            } else if from == to {
                net.add_arc(transition, from, ArcKind::Input, 2);
            } else {
                net.add_arc(transition, from.min(to), ArcKind::Input, 1);
                net.add_arc(transition, from.max(to), ArcKind::Input, 1);
            }
        }
        if directed {
            // This puts the arcs in the order that all readers give.
            net.merge_parallel_arcs();
        }
        Ok(net)
    }
}

fn without_leading_zeros(id: &str) -> &str {
    let zeros = id.as_bytes().windows(2).take_while(|pair| pair[0] == b'0' && pair[1].is_ascii_digit()).count();
    &id[zeros..]
}

fn vertex_id(id: &str) -> Text {
    let mut text = Text::const_new("v");
    text.push_str(id);
    text
}
