//! gSpan text: a vertex is a place, and an edge is a transition with an arc from each of its ends.

use foldhash::HashMap;

use super::builder::{check_arcs, check_control, check_nodes};
use super::fault::{At, Fault, Parsed, Quoted};
use super::outcome::PassageOutcome;
use super::passage::Passage;
use crate::net::{ArcKind, Net, PlaceId, Text, tidy};

/// The line that starts a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GraphHeader {
    /// `t # 0`, `t 0` or `t`.
    Plain,
    /// Also GraMi's `# t 0`, which is a comment in other files.
    Commented,
}

impl GraphHeader {
    /// The id of the graph that `line` starts, if it starts one.
    pub(super) fn id(self, line: &str) -> Option<&str> {
        let comment = line.trim_ascii_start().strip_prefix('#').filter(|_| self == Self::Commented);
        let (tag, rest) = split_word(comment.unwrap_or(line));
        let id = || split_word(rest.trim_ascii_start().trim_start_matches('#')).0;
        (tag == "t").then(id).filter(|id| comment.is_none() || id.parse::<i64>().is_ok())
    }
}

/// A file of one graph is never cut, because its net is named differently.
pub(super) fn last_boundary(bytes: &[u8], header: GraphHeader) -> Option<usize> {
    let mut end = memchr::memrchr(b'\n', bytes)?;
    let mut headers = memchr::memrchr_iter(b'\n', &bytes[..end]).map(|end| end + 1).chain([0]).filter(|&start| {
        let line = &bytes[start..std::mem::replace(&mut end, start)];
        header.id(&String::from_utf8_lossy(line)).is_some_and(|id| id != "-1")
    });
    headers.next().filter(|_| headers.next().is_some())
}

pub(super) fn read(passage: Passage, header: GraphHeader, outcome: &mut PassageOutcome) {
    let mut graph = GraphLines::default();
    let mut state = GraphState::Outside;
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', passage.text.as_bytes()).chain([passage.text.len()]) {
        let (offset, line) = (start, &passage.text[start..end]);
        start = end + 1;
        if outcome.is_hopeless() {
            return;
        }
        let (tag, rest) = split_word(line);
        let step = match (tag, state) {
            ("v", GraphState::Inside(_)) => graph.add_vertex(rest),
            // FSG writes `u` for an undirected edge.
            ("e" | "u", GraphState::Inside(_)) => graph.add_edge(rest, offset, end == passage.text.len()),
            _ if let Some(id) = header.id(line) => {
                if let GraphState::Inside(id) = state {
                    outcome.add(graph.finish(passage, id));
                }
                graph.clear();
                state = if id == "-1" { GraphState::Outside } else { GraphState::Inside(id) };
                Ok(())
            }
            ("", _) | (_, GraphState::Spoilt) => Ok(()),
            ("v" | "e" | "u", GraphState::Outside) => {
                Err("a vertex or edge lies outside any graph: expected `t # ID`".into())
            }
            (_, GraphState::Inside(_)) if is_miners_remark(tag) => Ok(()),
            _ if tag.starts_with(['#', '%']) => Ok(()),
            _ => Err(format!("expected a line that starts with t, v or e, found {}", Quoted(line.trim()))),
        };
        if let Err(cause) = step {
            outcome.faults.push(Fault::new(offset, cause));
            state = GraphState::Spoilt;
        }
    }
    if let GraphState::Inside(id) = state {
        outcome.add(graph.finish(passage, id));
    }
    if let ([net], [], true) = (&mut outcome.nets[..], &outcome.faults[..], passage.starts_file && passage.ends_file) {
        net.name = passage.file.into();
    }
}

/// Whether `tag` starts what miners add to a pattern: its parent, its support, its graphs, or a rule below it.
fn is_miners_remark(tag: &str) -> bool {
    matches!(tag.split(':').next(), Some("x" | "parent" | "Support" | "where")) || tag.bytes().all(|byte| byte == b'-')
}

#[derive(Clone, Copy)]
enum GraphState<'a> {
    Outside,
    /// In the graph of this id.
    Inside(&'a str),
    /// In a graph that has had its fault.
    Spoilt,
}

struct EdgeLine<'a> {
    ends: [&'a str; 2],
    label: &'a str,
    offset: usize,
}

/// The lines of one graph. Its buffers serve every graph of a passage.
#[derive(Default)]
struct GraphLines<'a> {
    vertices: Vec<(&'a str, &'a str)>,
    /// Empty for as long as the vertices are numbered 0, 1, 2, …, which needs no table.
    positions: HashMap<&'a str, u32>,
    edges: Vec<EdgeLine<'a>>,
}

impl<'a> GraphLines<'a> {
    fn clear(&mut self) {
        self.vertices.clear();
        self.edges.clear();
        if !self.positions.is_empty() {
            self.positions = HashMap::default();
        }
    }

    fn add_vertex(&mut self, fields: &'a str) -> Result<(), String> {
        let (id, label) = split_word(fields);
        if id.is_empty() || label.trim_ascii().is_empty() {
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

    fn add_edge(&mut self, fields: &'a str, offset: usize, ends_text: bool) -> Result<(), String> {
        let (from, rest) = split_word(fields);
        let (to, label) = split_word(rest);
        // An edge needs no label, but one that lacks it at the very end, unlike the one before, has lost it.
        let had_label = || self.edges.last().is_some_and(|edge| !edge.label.is_empty());
        if to.is_empty() || ends_text && label.trim_ascii().is_empty() && had_label() {
            return Err("an edge is cut off: expected `e FROM TO LABEL`".into());
        }
        check_nodes(self.vertices.len() + self.edges.len())?;
        check_arcs(2 * self.edges.len())?;
        self.edges.push(EdgeLine { ends: [from, to], label: label.trim_ascii(), offset });
        Ok(())
    }

    fn place(&self, id: &str) -> Result<PlaceId, String> {
        let position = if self.positions.is_empty() {
            id.parse().ok().filter(|&position| (position as usize) < self.vertices.len())
        } else {
            self.positions.get(without_leading_zeros(id)).copied()
        };
        position.map(PlaceId).ok_or_else(|| format!("an edge names {}, which is not a vertex of the graph", Quoted(id)))
    }

    fn finish(&self, Passage { file, control, .. }: Passage, id: &str) -> Parsed<Net> {
        let mut net = Net::new(if id.is_empty() { file.to_owned() } else { [file, id].join("#") });
        net.places.reserve_exact(self.vertices.len());
        net.transitions.reserve_exact(self.edges.len());
        net.arcs.reserve_exact(2 * self.edges.len());
        for &(id, label) in &self.vertices {
            net.add_place(prefixed("v", id), tidy(label), None);
        }
        let mut digits = itoa::Buffer::new();
        for (index, edge) in self.edges.iter().enumerate() {
            check_control(control).at(edge.offset)?;
            let (from, to) = (self.place(edge.ends[0]).at(edge.offset)?, self.place(edge.ends[1]).at(edge.offset)?);
            let transition = net.add_transition(prefixed("e", digits.format(index)), tidy(edge.label));
            if from == to {
                net.add_arc(transition, from, ArcKind::Input, 2);
            } else {
                net.add_arc(transition, from.min(to), ArcKind::Input, 1);
                net.add_arc(transition, from.max(to), ArcKind::Input, 1);
            }
        }
        Ok(net)
    }
}

/// The first word and what follows it.
#[inline]
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii_start();
    text.split_at(text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len()))
}

fn without_leading_zeros(id: &str) -> &str {
    let zeros = id.as_bytes().windows(2).take_while(|pair| pair[0] == b'0' && pair[1].is_ascii_digit()).count();
    &id[zeros..]
}

fn prefixed(prefix: &'static str, id: &str) -> Text {
    let mut text = Text::const_new(prefix);
    text.push_str(id);
    text
}
