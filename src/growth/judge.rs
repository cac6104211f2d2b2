//! Whether a leg is a pattern to grow, or only another code of one that is grown elsewhere.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::code::{Code, Decoder, Graph, Minimality, MinimalityTest, Ties, Unit};
use crate::net::TransitionId;
use crate::{Control, Result};

/// What a minimal code passes on to its descendants.
#[derive(Clone)]
pub(crate) struct Minimal {
    pub ties: Arc<Ties>,
    /// Pairs of positions, beyond its parent's, that only embeddings in rising order are needed of.
    pub interchangeable: SmallVec<[(u32, u32); 2]>,
}

#[derive(Clone)]
pub(crate) enum Verdict {
    Minimal(Minimal),
    /// It may still be a leg of a sibling's descendants.
    NotMinimal,
    /// No descendant of its parent can take its candidates.
    NeverMinimal,
}

/// A pattern whose legs are judged.
#[derive(Clone, Copy)]
pub(crate) struct Stem<'a> {
    pub code: &'a Code,
    pub ties: &'a Arc<Ties>,
    /// See [`Database::anchor_size`](crate::database::Database::anchor_size).
    pub anchor_size: usize,
}

/// Scratch space of one thread.
#[derive(Default)]
pub(crate) struct Judge {
    decoder: Decoder,
    minimality: MinimalityTest,
    code: Code,
    nodes: Vec<TransitionId>,
}

impl Judge {
    /// `embedding` may give a graph and transitions that spell the leg, which is quicker than building them.
    pub fn judge<'a>(
        &mut self,
        stem: Stem<'_>,
        unit: Unit<'_>,
        embedding: impl FnOnce(&mut Vec<TransitionId>) -> Option<&'a Graph>,
        control: &Control,
    ) -> Result<Verdict> {
        let Self { decoder, minimality, code, nodes } = self;
        code.assign(stem.code, unit);
        let code = &*code;
        let embedding = move || {
            // Moving the borrows makes this a closure that runs once, and so may return them.
            let decoder = decoder;
            let nodes = nodes;
            let graph = match embedding(nodes) {
                Some(graph) => graph,
                None => decoder.embedding(code, nodes),
            };
            (graph, nodes.as_slice())
        };
        Ok(match minimality.run(code, stem.ties, embedding, control)? {
            Minimality::Holds(ties) => {
                let interchangeable = minimality.interchangeable_from(stem.anchor_size).collect();
                Verdict::Minimal(Minimal { ties, interchangeable })
            }
            // The lesser order beats the stem's own units, and so every code that begins with them.
            Minimality::FailsAt(position) if position < stem.code.len() => Verdict::NeverMinimal,
            Minimality::FailsAt(_) => Verdict::NotMinimal,
        })
    }
}
