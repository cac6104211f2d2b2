//! Lowering a threshold, pass by pass.
//!
//! A pass far below the threshold that is needed may never end, and one above it is cheap. So whoever does not know
//! the threshold comes from above: `--top`, Tarone's rule, and the passes that follow a stop at a limit.

use std::ops::RangeInclusive;

use crate::Result;

/// Between a threshold that was completed and one that was not, a gap of less than this factor is not worth a pass.
const NARROWEST_GAP: f64 = 1.05;

/// What a pass has shown.
pub(crate) enum Descent {
    /// No further pass is needed.
    Ends,
    /// It was completed, and this threshold would be a good next one.
    GoesOnTo(u64),
    /// It could not be completed, and so neither could a lower one.
    WentTooFar,
}

/// Makes passes among `thresholds`, starting near `first`. Each is below all that were completed and above all that
/// were not, so none comes twice.
pub(crate) fn descend(
    thresholds: RangeInclusive<u64>,
    first: u64,
    mut pass: impl FnMut(u64) -> Result<Descent>,
) -> Result<()> {
    let (floor, mut highest) = thresholds.into_inner();
    let mut lowest = floor.max(1);
    let mut has_failed = false;
    let mut aim = first;
    while lowest <= highest {
        if has_failed {
            if ((highest + 1) as f64) < (lowest - 1) as f64 * NARROWEST_GAP {
                break;
            }
            aim = aim.max((lowest as f64 * highest as f64).sqrt() as u64);
        }
        let threshold = aim.clamp(lowest, highest);
        match pass(threshold)? {
            Descent::Ends => break,
            Descent::GoesOnTo(next) => {
                highest = threshold - 1;
                aim = next;
            }
            Descent::WentTooFar => {
                lowest = threshold + 1;
                has_failed = true;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn halving(thresholds: RangeInclusive<u64>, first: u64, cliff: u64) -> Vec<u64> {
        let mut passes = Vec::new();
        let pass = |threshold| {
            passes.push(threshold);
            Ok(if threshold < cliff { Descent::WentTooFar } else { Descent::GoesOnTo(threshold / 2) })
        };
        descend(thresholds, first, pass).unwrap();
        passes
    }

    #[test]
    fn it_stays_among_the_thresholds_and_ends_at_the_lowest() {
        assert_eq!(halving(3..=20, 50, 0), [20, 10, 5, 3]);
    }

    #[test]
    fn it_closes_in_on_a_cliff() {
        assert_eq!(halving(1..=100, 48, 15), [48, 24, 12, 17, 14, 15]);
    }
}
