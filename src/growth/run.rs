//! The settings of one run of growth, and where its patterns go.

use crate::code::{Alphabet, Code, Graph, TypeId};
use crate::database::{Database, GraphId};
use crate::net::TransitionId;
use crate::{Control, Result};

/// Which of the frequent patterns are reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Every one.
    #[default]
    All,
    /// Those that no larger pattern of the same support contains.
    Closed,
    /// Those that no larger frequent pattern contains.
    Maximal,
}

/// A pattern, as a sink sees it.
pub(crate) trait Found {
    /// One of its codes. From growth it is the minimal one.
    fn code(&self) -> &Code;

    fn support(&self) -> u64;

    /// A graph in which `nodes` spell the code, if one is at hand.
    fn embedding(&self, _nodes: &mut Vec<TransitionId>) -> Option<&Graph> {
        None
    }

    /// The same for any two patterns that are in the same nets. Its low half is the support in the second group.
    fn fingerprint(&self) -> u64 {
        self.support() << 32
    }

    /// Appends the nets that hold it: all, or at least the [`Growth::listed_nets`] least.
    fn nets(&self, nets: &mut Vec<u32>);
}

/// A pattern with the graphs that its descendants are to be found in: its projection, or the nets that have its one transition.
#[derive(Clone, Copy)]
pub(crate) struct Subtree<'a> {
    pub code: &'a Code,
    pub database: &'a Database,
    pub graphs: &'a [GraphId],
    /// A guess at the extensions that growing them all would take.
    pub cost: f32,
}

/// Takes the results, and says what is still worth finding. Both bounds may rise during a run.
pub(crate) trait PatternSink: Sync {
    fn accept(&self, found: &dyn Found) -> Result<()>;

    /// Whether a pattern is wanted, as far as its types go. All that contains it must then be wanted too.
    fn shows(&self, _code: &Code) -> bool {
        true
    }

    fn min_support(&self) -> u64 {
        1
    }

    /// The least size at which a pattern of at most this support is wanted.
    fn min_size(&self, _support: u64) -> usize {
        1
    }

    /// May find what it wants of a pattern and its descendants by itself, and then returns true.
    fn take_over(&self, _subtree: Subtree<'_>) -> Result<bool> {
        Ok(false)
    }

    /// Whether it has found by itself all that it wants of the patterns that grow from this one.
    fn has_settled(&self, _code: &Code) -> bool {
        false
    }

    /// Growth has done more work, counted in extensions of one embedding, lately on patterns that begin with `root`.
    fn worked(&self, _embeddings: u64, _root: TypeId) {}

    /// The run was stopped. No pattern of more than this support is missing.
    fn stopped(&self, _support: u64) {}
}

/// One run of growth.
#[derive(Clone, Copy)]
pub(crate) struct Growth<'a> {
    pub alphabet: &'a Alphabet,
    /// Only patterns that begin with one of the first so many types are grown.
    pub roots: usize,
    pub max_size: usize,
    /// Unless it is [`Selection::All`], growth leaves out some patterns that are not selected, and the sink the rest.
    pub selection: Selection,
    /// How many of a pattern's nets the sink asks for.
    pub listed_nets: usize,
    pub sink: &'a dyn PatternSink,
    pub control: &'a Control,
}
