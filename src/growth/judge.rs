//! Whether a leg is a pattern to grow, or only another code of one that is grown elsewhere.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::code::{Code, Minimality, MinimalityTest, Ties, Unit};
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
    minimality: MinimalityTest,
    code: Code,
}

impl Judge {
    pub fn judge(&mut self, stem: Stem<'_>, unit: Unit<'_>, control: &Control) -> Result<Verdict> {
        let Self { minimality, code } = self;
        code.assign(stem.code, unit);
        Ok(match minimality.run(code, stem.ties, control)? {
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
