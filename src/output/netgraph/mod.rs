//! Net graphs and their minimal DFS codes in the paper's notation.

use crate::net::Net;

/// Appends the taggings of `net` and its minimal DFS code, a line for each node and unit.
pub(crate) fn write_net(_: &Net, _: &mut String) {
    unimplemented!()
}
