//! How the memory limit is shared out. The shares add up to more than the whole, as no phase needs all of them.

/// Something that takes as much memory as it is allowed.
#[derive(Clone, Copy)]
pub(crate) enum Share {
    /// All that growth holds.
    Growth,
    /// The patterns that are searched for at one time.
    SoughtPatterns,
    /// The names of all nets.
    Names,
    /// With less free, memory is short. The chunks that are under way may add so much to a border.
    Headroom,
    /// A predicted tree.
    Tree,
    /// Sketches, and then graphs, before they go to a temporary file.
    Spool,
    /// The candidates that all threads have in hand.
    Parts,
    /// The border of a tree; the steps of all threads; their residuals.
    Learnt,
    /// What parked tasks keep alive.
    Parked,
    /// Found patterns, before they go to a temporary file.
    Results,
    /// The counters of hashed types.
    Buckets,
    /// The residuals of one projection.
    Residuals,
    /// The patterns that are listed, located or written at one time.
    Wave,
    /// The sketches that all threads merge among.
    Merging,
}

impl Share {
    /// Without a limit, any number.
    pub fn bytes(self, limit: Option<u64>) -> u64 {
        let parts = match self {
            Self::Growth => 1,
            Self::SoughtPatterns => 2,
            Self::Names | Self::Headroom => 3,
            Self::Tree => 4,
            Self::Spool => 8,
            Self::Parts => 12,
            Self::Learnt | Self::Parked | Self::Results => 16,
            Self::Buckets | Self::Residuals | Self::Wave => 32,
            Self::Merging => 128,
        };
        limit.map_or(u64::MAX, |limit| limit / parts)
    }
}
