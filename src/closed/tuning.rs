//! The choices that change how long closed and maximal patterns take, and never which they are.

/// For comparing, selecting, the matcher and growth's exceptions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Whether comparing succeeds, is not tried or runs out of steps by chance, and whether it races growth from the start.
    pub compares_by_chance: bool,
    /// The steps that comparing earns for each embedding that growth extends.
    pub steps_an_embedding: u64,
    /// The steps that comparing gets for each embedding that growth extends, once the two race.
    pub racing_steps_an_embedding: f64,
    /// The steps of the first try at comparing one whole net.
    pub first_steps_a_net: u64,
    /// What comparing is taken to cost at least, in embeddings: in any case, for each transition of the collection, and for
    /// each set of nets that may have to be intersected. Growth must have spent that much on a root first.
    pub head_start: [f64; 3],
    /// The work that growth may do beyond that, on all roots together. Most runs end within it.
    pub patience: f64,
    /// The search for a conflict begins with this many transitions around its likely cause.
    pub near_cause: usize,
    /// The contenders that one task of selection looks at.
    pub contenders_a_task: usize,
    /// Whether plain backtracking gives up at once in some graphs.
    pub matches_impatiently: bool,
    /// A leg that is missing from more than one net in so many leaves exceptions that do not die out.
    pub nets_an_exception: u64,
    /// Nor do they if they are more than one embedding in so many.
    pub embeddings_an_exception: usize,
    /// The descendants that must be in sight to look for exceptions at all.
    pub fewest_for_exceptions: f32,
    /// And to follow paths for that: in a projection, and in whole nets, which have far more.
    pub fewest_for_paths: [f32; 2],
}

impl Tuning {
    /// Fitted on process nets, molecules and the public collections.
    pub const FITTED: Self = Self {
        compares_by_chance: false,
        steps_an_embedding: 1,
        racing_steps_an_embedding: 150.0,
        first_steps_a_net: 1 << 20,
        head_start: [5e4, 1.0, 5e3],
        patience: 1.25e6,
        near_cause: 8,
        contenders_a_task: 256,
        matches_impatiently: false,
        nets_an_exception: 100,
        embeddings_an_exception: 10,
        fewest_for_exceptions: 10.0,
        fewest_for_paths: [24.0, 1000.0],
    };

    /// Makes even tiny inputs take every path.
    pub const EAGER: Self = Self {
        compares_by_chance: true,
        first_steps_a_net: 1 << 9,
        near_cause: 1,
        contenders_a_task: 4,
        matches_impatiently: true,
        nets_an_exception: 2,
        embeddings_an_exception: 1,
        fewest_for_exceptions: 0.0,
        fewest_for_paths: [0.0; 2],
        ..Self::FITTED
    };
}
