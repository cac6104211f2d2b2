//! Whether the nets of a collection are to be written as graphs.

use rayon::prelude::*;

use super::Collection;
use crate::net::GraphKind;
use crate::{Control, Result};

impl Collection {
    /// The kind of graph that all nets are, if they can be taken to be meant as graphs.
    ///
    /// That holds for gSpan text, and for undirected graphs in reservoirs. Any sequence of steps looks like a directed
    /// graph, so other nets count only if the caller says that they are `directed`.
    pub fn graph_kind(&self, directed: bool, control: &Control) -> Result<Option<GraphKind>> {
        let widest = if directed { GraphKind::Directed } else { GraphKind::Undirected };
        if self.report.graphs == self.report.nets {
            return Ok(Some(widest));
        }
        if self.report.has_other_nets && !directed {
            return Ok(None);
        }
        // A partial result is still to be written, so only cancelling stops this.
        let control = control.without_limits();
        // The search ends with the first net that is no such graph, or with an error.
        let of_shard = |index| {
            control.check()?;
            let shard = self.shard(index)?;
            let kind_of = |position| {
                let kinds = shard.net(position).edges()?.into_iter().map(|edge| edge.kind);
                Some(kinds.max().unwrap_or(GraphKind::Undirected)).filter(|&kind| kind <= widest)
            };
            Ok((0..shard.len()).try_fold(GraphKind::Undirected, |kind, position| Some(kind.max(kind_of(position)?))))
        };
        let kinds: Result<Option<Vec<_>>> = (0..self.shard_count()).into_par_iter().map(of_shard).collect();
        Ok(kinds?.and_then(|kinds| kinds.into_iter().max()))
    }
}
