//! The support threshold, as a count or as an exact percentage.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// Percentages are held as whole multiples of 10^-DECIMALS, so no float ever rounds.
const DECIMALS: usize = 15;
const ONE_PERCENT: u64 = 10u64.pow(DECIMALS as u32);

/// The least number of nets that must contain a pattern.
///
/// ```
/// let share: pspan::MinSupport = "7%".parse()?;
/// assert_eq!(share.of(100), 7);
/// assert_eq!(share.of(101), 8);
/// # Ok::<(), pspan::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MinSupport(Amount);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Amount {
    Nets(u64),
    Share(u64),
    /// One percent, unless that would be more than a tenth of a comparison's smaller group.
    FittedToGroups,
}

impl MinSupport {
    /// The default of a comparison. What only a small group has may be rare among all nets.
    pub(crate) const FITTED_TO_GROUPS: Self = Self(Amount::FittedToGroups);

    /// A fixed number of nets.
    pub const fn nets(count: u64) -> Self {
        Self(Amount::Nets(count))
    }

    /// The threshold for a collection of `nets` nets: rounded up, and at least 1.
    pub fn of(self, nets: u64) -> u64 {
        let count = match self.0 {
            Amount::Nets(count) => count,
            Amount::Share(share) => {
                (u128::from(nets) * u128::from(share)).div_ceil(u128::from(100 * ONE_PERCENT)) as u64
            }
            Amount::FittedToGroups => nets.div_ceil(100),
        };
        count.max(1)
    }

    /// The threshold for two groups of these sizes together.
    pub(crate) fn of_groups(self, [first, second]: [u64; 2]) -> u64 {
        let of_both = self.of(first + second);
        if self == Self::FITTED_TO_GROUPS { of_both.min(first.min(second).div_ceil(10).max(1)) } else { of_both }
    }
}

impl FromStr for MinSupport {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let amount = match text.trim().strip_suffix('%') {
            Some(percent) => share(percent.trim_end()).map(Amount::Share),
            None => text.trim().parse().ok().filter(|&count| count > 0).map(Amount::Nets),
        };
        amount.map(Self).ok_or_else(|| {
            Error::Settings(
                "give a whole number of nets from 1 up, or a percentage above 0 and up to 100, such as 2.5%".into(),
            )
        })
    }
}

fn share(percent: &str) -> Option<u64> {
    let (whole, fraction) = percent.split_once('.').unwrap_or((percent, ""));
    let fraction = fraction.trim_end_matches('0');
    let share = format!("{whole}{fraction:0<DECIMALS$}").parse().ok()?;
    (fraction.len() <= DECIMALS && (1..=100 * ONE_PERCENT).contains(&share)).then_some(share)
}

impl fmt::Display for MinSupport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Amount::Nets(count) => write!(f, "{count}"),
            Amount::FittedToGroups => f.write_str("1%"),
            Amount::Share(share) => {
                let digits = format!("{}.{:0DECIMALS$}", share / ONE_PERCENT, share % ONE_PERCENT);
                write!(f, "{}%", digits.trim_end_matches('0').trim_end_matches('.'))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentages_round_up_in_exact_arithmetic() {
        for (text, nets, expected) in
            [("10%", 1386, 139), ("7%", 100, 7), ("0.1%", 1000, 1), ("100%", 9, 9), ("25", 3, 25)]
        {
            let threshold: MinSupport = text.parse().unwrap();
            assert_eq!(threshold.of(nets), expected, "{text} of {nets}");
            assert_eq!(threshold.to_string(), text);
        }
    }

    #[test]
    fn thresholds_without_meaning_are_refused() {
        for text in ["0", "0%", "-1", "0.5", "100.1%", "%", "ten", "1e2%", "1.2.3%"] {
            assert!(text.parse::<MinSupport>().is_err(), "{text}");
        }
    }
}
