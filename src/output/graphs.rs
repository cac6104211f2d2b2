//! Nets that are graphs, as gSpan text that reads back as the same nets.

use super::jsonl::number;
use super::{Figures, Item, RunInfo};
use crate::net::{GraphKind, Net};
use crate::pattern::Occurrence;
use crate::{Error, Result};

/// Fails unless [`write`] can write `net` faithfully.
pub(super) fn check(net: &Net) -> Result<()> {
    let mut labels = net.places.iter().map(|place| &place.label).chain(net.transitions.iter().map(|edge| &edge.label));
    let cause = match labels.find(|label| label.starts_with("//") || label.contains(" //") || label.contains('\0')) {
        Some(label) => format!("gSpan text cannot hold the label {label:?}"),
        None if net.edges().is_none() => "it is no graph, unlike the nets of the input".into(),
        None => return Ok(()),
    };
    Err(Error::Invalid { file: net.name.to_string(), line: None, cause: format!("{cause}: choose another format") })
}

pub(super) fn write(item: Item<'_>, info: &RunInfo, out: &mut Vec<u8>) {
    number(b"t # ", item.number - 1, out);
    match item.figures {
        Some((_, Figures::Fragment { used_in, .. })) => number(b" * ", used_in, out),
        Some((_, figures)) => number(b" * ", figures.frequency(), out),
        None => {}
    }
    out.push(b'\n');
    for (vertex, place) in (0..).zip(&item.net.places) {
        number(b"v ", vertex, out);
        end_line(&place.label, out);
    }
    for (edge, transition) in item.net.edges().expect("the net was checked").iter().zip(&item.net.transitions) {
        // Among directed edges, only FSG's `u` says that one has no direction.
        let is_exception = edge.kind == GraphKind::Undirected && info.graphs == Some(GraphKind::Directed);
        number(if is_exception { b"u " } else { b"e " }, edge.ends[0].0.into(), out);
        number(b" ", edge.ends[1].0.into(), out);
        end_line(&transition.label, out);
    }
    if let Some(occurrences) = item.occurrences {
        out.extend_from_slice(b"x:");
        end_line(&graph_ids(&occurrences.to_vec()).join(" "), out);
    }
}

fn end_line(text: &str, out: &mut Vec<u8>) {
    if !text.is_empty() {
        out.push(b' ');
        out.extend_from_slice(text.as_bytes());
    }
    out.push(b'\n');
}

/// What follows the `#` in the name of each net, or else all of it, as one word. Numbers come in rising order.
fn graph_ids(occurrences: &[Occurrence]) -> Vec<String> {
    let nets = occurrences.chunk_by(|a, b| a.name == b.name).map(|uses| uses[0].name.as_str());
    let ids = nets.map(|name| name.rsplit_once('#').map_or(name, |(_, id)| id));
    let mut ids: Vec<_> = ids.map(|id| id.replace(|c: char| c.is_whitespace() || c.is_control(), "_")).collect();
    ids.sort_by_key(|id| id.parse::<u64>().ok());
    ids
}
