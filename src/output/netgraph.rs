//! The `netgraph` format: the paper's notation, with labels quoted where they need it.

use super::escape::is_hidden;
use super::jsonl;
use crate::net::Net;
use crate::paper::notation;

pub(super) fn write_net(net: &Net, out: &mut String) {
    notation::write_net(net, quoted, out);
}

/// A label that could be taken for notation becomes a JSON string.
fn quoted(label: &str) -> String {
    let ambiguous = label.starts_with('-') || label.contains(|c: char| "(),#*/\"".contains(c) || is_hidden(c));
    if ambiguous { jsonl::quoted(label) } else { label.into() }
}
