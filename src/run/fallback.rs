//! The ways beside the engine's usual one, by name, so that tests can show that they reach each.

/// A way in which the engine gives up one method for another. None changes a result. Not a stable interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumIter)]
pub enum Fallback {
    /// A sample has shown growth to be cheaper than counting.
    CountingIsNeedless,
    /// The predicted tree is too large to count.
    TreeIsVast,
    /// Growth has left the patterns of the commonest types to counting.
    CommonestAreCounted,
    /// The predicted tree has missed something, and is revised.
    TreeIsRevised,
    /// So many nets went to the matcher that the border cannot be bounded.
    TooManyHardNets,
    /// Every revision of the tree has missed something again.
    TooManyRounds,
    /// A net is too large for masks, and goes to the matcher.
    NetIsTooLarge,
    /// A walk has run out of steps, and the matcher finishes it.
    WalkIsGivenUp,
    /// A given pattern is longer than walks go, and the matcher decides it.
    PatternIsTooLong,
    /// The matcher has put off a pair of pattern and net until the easy ones are done.
    MatchIsPutOff,
    /// The steps, the residuals or the border that counting has learnt took too much memory, and are forgotten.
    LearntIsForgotten,
    /// A pattern has so many embeddings that they are extended in parts.
    PatternIsSplit,
    /// A projection does not pay, or does not fit.
    ProjectionIsDeclined,
    /// A projection has dropped a frequent path, and starts again.
    ProjectionStartsAgain,
    /// Comparing groups has found a subtree's closed patterns in place of growth.
    GroupsAreCompared,
    /// Comparing groups has run out of steps, and growth goes on.
    ComparingIsGivenUp,
}
