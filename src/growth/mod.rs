//! Step 4: pattern growth by minimal DFS codes, work-stolen across threads.
//!
//! A pattern grows by one transition with all of its links. Each of its occurrences carries the
//! *candidates* that could come next, and candidates with equal units form a *leg*: a child
//! pattern, with its occurrences. A child inherits its parent's candidates instead of searching
//! the net again, less those that are infrequent or that a minimal code would have taken first.

mod block;
mod closure;
mod extend;
mod guide;
mod node;
mod outlook;
mod roots;
mod scene;
mod scheduler;
mod split;
mod states;
mod worker;

pub(crate) use guide::{Guide, GuideId};

use crate::code::{Code, Graph};
use crate::filter::Database;
use crate::net::TransitionId;
use crate::{Control, Phase, Result};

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
    /// Its minimal code.
    fn code(&self) -> &Code;

    fn support(&self) -> u64;

    /// Its place in the guide, if it has one.
    fn guide(&self) -> Option<GuideId>;

    /// Puts one occurrence in `nodes`, in the code's order, and returns the graph that it lies in.
    fn example(&self, nodes: &mut Vec<TransitionId>) -> &Graph;

    /// Appends, for each containing net, its shard, its position there, and the positions in it of
    /// one occurrence's transitions. `order` says which of the code's transitions comes when.
    fn origins(&self, order: &[usize], origins: &mut Vec<u32>);
}

/// Takes the results, and says what is still worth finding. Both bounds may rise during a run.
pub(crate) trait Sink: Sync {
    fn accept(&self, found: &dyn Found) -> Result<()>;

    fn min_support(&self) -> u64 {
        1
    }

    /// The least size at which a pattern of at most this support is wanted.
    fn min_size(&self, _support: u64) -> usize {
        1
    }
}

/// One run of growth.
pub(crate) struct Growth<'a> {
    pub database: &'a Database,
    pub max_size: usize,
    pub selection: Selection,
    /// Whether the sink asks for [`Found::origins`].
    pub witnesses: bool,
    /// Confines growth to given codes.
    pub guide: Option<&'a Guide>,
    pub sink: &'a dyn Sink,
    pub control: &'a Control,
}

impl Growth<'_> {
    /// Passes each selected pattern to the sink once, in no fixed order.
    pub fn run(&self) -> Result<()> {
        let tasks = worker::children(roots::roots(self), self.guide.map(|_| GuideId::ROOT), self);
        self.control.begin(Phase::Growing, None);
        scheduler::run(tasks, || worker::Worker::new(self), worker::Worker::run, self.control)
    }
}
