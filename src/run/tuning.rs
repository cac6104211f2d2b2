//! Every threshold and fitted constant by which the engine chooses a method. They change times, and never a result.

/// The engine's constants as one value, for tests to set. Not a stable interface.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Whether and how a predicted tree is counted.
    pub counting: CountingTuning,
    /// Whether small inputs are projected, compared and matched impatiently by chance, whatever that costs.
    pub(crate) chooses_by_chance: bool,
    pub(crate) growth: GrowthTuning,
    pub(crate) closed: ClosedTuning,
    /// The words of filtered nets that become one block of graphs.
    pub(crate) batch_words: usize,
    /// The steps that the matcher gets at first for one pattern in one net.
    pub(crate) first_matching_steps: u64,
}

/// For counting a predicted tree, chunk by chunk.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct CountingTuning {
    /// Smaller collections are grown depth first.
    pub fewest_nets: u64,
    /// So are those whose sample would be more than this share of them.
    pub greatest_sample_share: f64,
    /// Or whose threshold is less than this share of them.
    pub least_share: f64,
    /// Or whose filtered nets merge so well that less than this share of a sample stays alone.
    pub least_lone_share: f64,
    /// The least and the most nets that a sample should hold of a pattern that is just frequent.
    pub hits: [u64; 2],
    /// How far a support in the sample may fall short, in standard deviations.
    pub deviations: f64,
    /// A tree that is kept for later runs reaches down to this share of the threshold.
    pub kept_margin: f64,
    /// A larger tree is vast: where only closed, maximal or top patterns are wanted, and where all are.
    pub most_patterns: [usize; 2],
    /// Where growth would do as well, a tree is counted only up to so many patterns for each net of the threshold.
    pub patterns_a_net: f64,
    /// Where so many nets are grown, the patterns of the types that lie in this share of them are counted.
    pub fewest_for_both: u64,
    pub common_share: f64,
    /// The nets of a chunk.
    pub chunk_nets: usize,
    /// A chunk names what is in its border from this share of the threshold up.
    pub named_share: f64,
    /// It is large enough for that to be so many nets, or else it would name all that it meets.
    pub least_floor: f64,
    /// The embeddings that may be walked in one net, for each pattern of a branch, before the matcher takes over.
    pub steps_a_pattern: u64,
    /// Given patterns of more transitions are left to the matcher.
    pub longest_walk: usize,
    /// Counting is given up once the nets that go to the matcher in one branch are more than this share of the threshold.
    pub hard_share: f64,
    /// Or once they have cost more than so many embeddings for each net that is to be counted.
    pub hard_work_a_net: u64,
    /// It is also given up if so many trees in a row have missed something.
    pub most_rounds: usize,
    /// What all threads together may keep of residuals, and of steps.
    pub learnt_bytes: u64,
    /// Whether cutting residuals pays is judged after so many roots. If not, it is tried again after 32 times as many nets.
    pub roots_a_verdict: u32,
    /// In a net with fewer transitions of one type, twins cost more to find than they save. At least 1.
    pub fewest_alike: usize,
    /// Nets of more transitions take the wider masks, or the matcher after the last.
    pub mask_nodes: [usize; 4],
}

impl CountingTuning {
    /// The fewest nets to count together, for a threshold of this share.
    pub(crate) fn fewest_together(&self, share: f64) -> usize {
        (self.least_floor / (share * self.named_share)).ceil() as usize
    }

    pub(crate) fn nets_a_chunk(&self, share: f64) -> usize {
        self.chunk_nets.max(2 * self.fewest_together(share))
    }
}

/// For depth-first growth. Costs are counted in extensions of one embedding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GrowthTuning {
    /// The most work of one part, in candidates.
    pub part_work: usize,
    /// The work for which a thread stays at one branch.
    pub turn: u64,
    /// The work that must be done, for each step of a probe or a fruitless try, before the next.
    pub pause: f32,
    /// What cutting costs for each transition of a residual.
    pub cutting_cost: f32,
    /// The greatest share of the embeddings that a projection may leave.
    pub most_left: f32,
    /// Embeddings times descendants, from which projection may pay.
    pub least_projected_work: f32,
    /// Projection is tried again once the reach has fallen to this share.
    pub reach_fallen: f32,
    /// Siblings that took this many extensions for each of a pattern's embeddings overrule its forecast.
    pub surprise: f32,
    /// A trial gives no verdict on fewer embeddings, unless they are all.
    pub fewest_in_trial: usize,
    /// Building graphs, for each byte of residuals.
    pub building_cost: f32,
    /// A sample holds about this many nets of a path that is just frequent, and may fall short by so many deviations.
    pub path_hits: u64,
    pub path_deviations: f64,
    /// The most nets that are drawn for it, and the most embeddings of one group.
    pub most_drawn: u32,
    /// Longer paths are not told apart: all that lies beyond them is kept.
    pub longest_path: usize,
}

/// For comparing, selecting, the matcher and growth's exceptions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClosedTuning {
    /// The steps that comparing gets for each embedding that growth extends, once the two race.
    pub racing_steps_an_embedding: f64,
    /// The steps of the first try at comparing one whole net.
    pub first_steps_a_net: u64,
    /// What comparing is taken to cost at least, in embeddings: for each transition of the collection, and for each
    /// set of nets that may have to be intersected. Growth must have spent that much on a root first.
    pub head_start: [f64; 2],
    /// The work that growth may do beyond that, on all roots together. Most runs end within it.
    pub patience: f64,
    /// The search for a conflict begins with this many transitions around its likely cause.
    pub near_cause: usize,
    /// The contenders that one task of selection looks at.
    pub contenders_a_task: usize,
    /// Exceptions do not die out if they are more than one net, or one embedding, in so many.
    pub one_exception_in: u64,
    /// The descendants that must be in sight to follow paths for that.
    pub fewest_for_paths: f32,
}

impl Tuning {
    /// What is shipped: fitted on process nets and molecules.
    pub const FITTED: Self = Self {
        counting: CountingTuning {
            fewest_nets: 10_000,
            greatest_sample_share: 0.26,
            least_share: 0.0005,
            least_lone_share: 0.2,
            hits: [200, 1000],
            deviations: 4.0,
            kept_margin: 0.96,
            most_patterns: [1 << 16, 1 << 19],
            patterns_a_net: 3.0,
            fewest_for_both: 250_000,
            common_share: 0.5,
            chunk_nets: 8192,
            named_share: 0.25,
            least_floor: 4.0,
            steps_a_pattern: 256,
            longest_walk: 32,
            hard_share: 1.0 / 3.0,
            hard_work_a_net: 512,
            most_rounds: 12,
            learnt_bytes: 512 << 20,
            roots_a_verdict: 1 << 10,
            fewest_alike: 16,
            mask_nodes: [64, 128, 256, 2048],
        },
        growth: GrowthTuning {
            part_work: 1 << 17,
            turn: 1 << 20,
            pause: 2.5,
            cutting_cost: 2.5,
            most_left: 0.5,
            least_projected_work: 128_000.0,
            reach_fallen: 0.7,
            surprise: 1500.0,
            fewest_in_trial: 512,
            building_cost: 0.15,
            path_hits: 64,
            path_deviations: 2.5,
            most_drawn: 1 << 13,
            longest_path: 32,
        },
        closed: ClosedTuning {
            racing_steps_an_embedding: 150.0,
            first_steps_a_net: 1 << 20,
            head_start: [1.0, 5e3],
            patience: 6e5,
            near_cause: 8,
            contenders_a_task: 256,
            one_exception_in: 30,
            fewest_for_paths: 1000.0,
        },
        chooses_by_chance: false,
        batch_words: 1 << 17,
        first_matching_steps: 1 << 20,
    };

    /// Makes even tiny inputs take every path of depth-first growth, on samples that are bad on purpose.
    pub const EAGER: Self = Self {
        counting: CountingTuning {
            steps_a_pattern: 4,
            longest_walk: 3,
            fewest_alike: 2,
            mask_nodes: [5, 6, 7, 100],
            ..Self::FITTED.counting
        },
        growth: GrowthTuning {
            part_work: 1 << 6,
            turn: 1 << 7,
            path_hits: 1,
            path_deviations: -1.0,
            longest_path: 3,
            ..Self::FITTED.growth
        },
        closed: ClosedTuning {
            first_steps_a_net: 1 << 9,
            near_cause: 1,
            contenders_a_task: 4,
            one_exception_in: 1,
            fewest_for_paths: 0.0,
            ..Self::FITTED.closed
        },
        chooses_by_chance: true,
        batch_words: 1 << 7,
        first_matching_steps: 1 << 8,
    };

    /// Counts even tiny inputs, in chunks of one net and on samples that miss patterns.
    pub const CHUNKED: Self = Self {
        counting: CountingTuning {
            fewest_nets: 0,
            greatest_sample_share: 1.0,
            least_share: 0.0,
            least_lone_share: 0.0,
            least_floor: 0.0,
            hits: [1, 1],
            deviations: -1.0,
            most_patterns: [2000, 20_000],
            patterns_a_net: 1e6,
            fewest_for_both: 0,
            chunk_nets: 1,
            roots_a_verdict: 3,
            steps_a_pattern: 16,
            fewest_alike: 2,
            mask_nodes: [5, 6, 7, 100],
            ..Self::FITTED.counting
        },
        ..Self::FITTED
    };
}
