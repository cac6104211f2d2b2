//! How to write a reservoir.

use crate::input::ReadOptions;

/// What to do when the destination is a reservoir already. Any other folder that holds files is always refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum IfExists {
    /// Fail, and change nothing.
    #[default]
    Refuse,
    /// Add shards after those that it has.
    Append,
    /// Replace its nets, once the new ones are complete.
    Replace,
    /// Make it hold exactly the nets of the inputs. [`pack`](super::pack) opens only the files that may
    /// have changed since the last sync; a [`ReservoirWriter`](super::ReservoirWriter) by itself replaces all.
    Sync,
}

/// How to write a reservoir.
#[derive(Clone)]
#[non_exhaustive]
pub struct PackOptions {
    /// How [`pack`](super::pack) reads its inputs.
    pub read: ReadOptions,
    /// What to do with a reservoir that is there.
    pub if_exists: IfExists,
    /// Whether [`pack`](super::pack), when it appends, leaves out each net that is stored with the same name and content.
    /// A folder with nothing in it is then no error.
    pub skip_stored: bool,
    /// Whether [`pack`](super::pack) goes on with what looks like a mistake: an append whose nets are mostly stored
    /// already, or a sync that removes more than half of the stored names.
    pub force: bool,
    /// The most nets in a shard. Shards of large nets hold fewer.
    pub shard_size: usize,
}

impl Default for PackOptions {
    fn default() -> Self {
        Self {
            read: ReadOptions::default(),
            if_exists: IfExists::default(),
            skip_stored: false,
            force: false,
            shard_size: 8192,
        }
    }
}
