//! gSpan text: a vertex is a place, and an edge is a transition with an arc from each of its ends.
//! A directed edge has an arc from its first end, and one to its second.

mod directions;
mod graph;
mod header;

use self::graph::GraphLines;
pub(crate) use self::header::GraphHeader;
use super::caveat::Caveat;
use super::fault::{Fault, Parsed, Quoted};
use super::outcome::PassageOutcome;
use super::passage::{Lines, Passage};

pub(super) fn read(passage: Passage, header: GraphHeader, directed: bool, outcome: &mut PassageOutcome) {
    let graph = GraphLines::default();
    let mut reader = GraphReader { passage, header, directed, lines: Lines::of(passage), graph, outcome };
    reader.read_lines();
    if let ([net], [], true) = (&mut outcome.nets[..], &outcome.faults[..], passage.starts_file && passage.ends_file) {
        net.name = passage.file.into();
    }
}

struct GraphReader<'a, 'o> {
    passage: Passage<'a>,
    header: GraphHeader,
    directed: bool,
    lines: Lines<'a>,
    graph: GraphLines<'a>,
    outcome: &'o mut PassageOutcome,
}

impl GraphReader<'_, '_> {
    fn read_lines(&mut self) {
        let text = self.passage.text;
        let has_slashes = memchr::memchr(b'/', text.as_bytes()).is_some();
        let mut state = GraphState::Outside;
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
            if self.outcome.is_hopeless() {
                return;
            }
            let offset = std::mem::replace(&mut start, end + 1);
            let line = if has_slashes { without_comment(&text[offset..end]) } else { &text[offset..end] };
            let (tag, rest) = split_word(line);
            let step = match (tag, state) {
                ("v", GraphState::Inside { .. }) => self.graph.add_vertex(rest, end == text.len()),
                // FSG writes `u` for an undirected edge.
                ("e" | "u", GraphState::Inside { .. }) => self.graph.add_edge(tag, rest, offset, end == text.len()),
                _ if let Some(id) = self.header.id(line) => {
                    self.leave(state);
                    state = if id == "-1" { GraphState::Outside } else { GraphState::Inside { id, offset } };
                    Ok(())
                }
                ("", _) | (_, GraphState::Spoilt) => Ok(()),
                ("v" | "e" | "u", GraphState::Outside) => {
                    Err("a vertex or edge lies outside any graph: expected `t # ID`".into())
                }
                (_, GraphState::Inside { .. }) if is_miners_remark(tag) => Ok(()),
                _ if tag.starts_with(['#', '%']) => Ok(()),
                _ => Err(format!("expected a line that starts with t, v or e, found {}", Quoted(line.trim()))),
            };
            if let Err(cause) = step {
                self.outcome.faults.push(Fault::new(offset, cause));
                state = GraphState::Spoilt;
            }
        }
        self.leave(state);
    }

    fn leave(&mut self, state: GraphState) {
        if let GraphState::Inside { id, offset } = state
            && !(self.header == GraphHeader::Bare && self.graph.is_empty())
            && let Err(fault) = self.add_net(id, offset)
        {
            self.outcome.faults.push(fault);
        }
        self.graph.clear();
    }

    fn add_net(&mut self, id: &str, offset: usize) -> Parsed<()> {
        let Passage { file, control, .. } = self.passage;
        self.graph.connect()?;
        if !self.directed
            && let Some(edge) = self.graph.fold_directions()
        {
            self.outcome.note(Caveat::BothDirections, || Fault::new(edge, "this edge reverses an earlier one"));
        }
        let name = match id {
            "" if self.header == GraphHeader::Bare => format!("{file}:{}", self.lines.at(offset)),
            "" => file.to_owned(),
            _ => [file, id].join("#"),
        };
        self.outcome.nets.push(self.graph.build_net(name.into(), self.directed, control)?);
        Ok(())
    }
}

/// `//` starts a comment only where a word could start, since a label may be an address.
fn without_comment(line: &str) -> &str {
    let starts_word = |&start: &usize| line[..start].bytes().next_back().is_none_or(|byte| byte.is_ascii_whitespace());
    &line[..line.match_indices("//").map(|(start, _)| start).find(starts_word).unwrap_or(line.len())]
}

/// Whether `tag` starts what miners add to a pattern: its parent, its support, its graphs, or a rule below it.
fn is_miners_remark(tag: &str) -> bool {
    matches!(tag.split(':').next(), Some("x" | "parent" | "Support" | "where")) || tag.bytes().all(|byte| byte == b'-')
}

#[derive(Clone, Copy)]
enum GraphState<'a> {
    Outside,
    /// In the graph of this id, whose header lies at the offset.
    Inside {
        id: &'a str,
        offset: usize,
    },
    /// In a graph that has had its fault.
    Spoilt,
}

/// The first word and what follows it.
#[inline]
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii_start();
    text.split_at(text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len()))
}
