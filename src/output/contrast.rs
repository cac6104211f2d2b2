//! A comparison's figures, for programs and in words.

use super::escape::visible;
use super::numbers::{counted, grouped, share, whole_share};
use crate::compare::{Contrast, Side, Verdict};

/// What CSV and PNML call the [`values`].
pub(super) const NAMES: [&str; 4] = ["support_first", "support_second", "log10_p", "adjusted_p"];

/// As JSON writes numbers.
pub(super) fn values(contrast: &Contrast) -> [String; 4] {
    let Contrast { supports: [first, second], log10_p, adjusted_p, .. } = contrast;
    [first.to_string(), second.to_string(), format!("{log10_p:?}"), format!("{adjusted_p:?}")]
}

/// `“not live”`.
pub(super) fn group_name(side: Side, verdict: &Verdict) -> String {
    format!("“{}”", visible(&verdict.groups[side.index()].name))
}

/// `in 397 of 796 (50%) against 11 of 590 (2%)`, beginning with the group in which the pattern is more common.
pub(super) fn shares(contrast: &Contrast, verdict: &Verdict) -> String {
    let own = contrast.side.index();
    let sides = [own, 1 - own].map(|side| (contrast.supports[side], verdict.groups[side].nets));
    let [more, less] = sides.map(|(part, whole)| whole_share(part, whole));
    let percent = if more == less { share } else { whole_share };
    let [more, less] =
        sides.map(|(part, whole)| format!("{} of {} ({})", grouped(part), grouped(whole), percent(part, whole)));
    format!("in {more} against {less}")
}

/// `0.012` or `3.1e-95`. It is made from the logarithm, as a float may be too narrow.
pub(super) fn adjusted_p(contrast: &Contrast, verdict: &Verdict) -> String {
    two_digits(contrast.log10_p + (verdict.tested as f64).log10())
}

fn two_digits(log10: f64) -> String {
    let (exponent, digits) = match (log10.floor() as i64, 10_f64.powf(log10 - log10.floor() + 1.0).round()) {
        (exponent, 100.0..) => (exponent + 1, 10.0),
        split => split,
    };
    match exponent {
        ..-3 => format!("{:.1}e{exponent}", digits / 10.0),
        _ => format!("{:.*}", (1 - exponent) as usize, digits * 10_f64.powi(exponent as i32 - 1)),
    }
}

/// The groups, what was tested and what came of it, a sentence each.
pub(super) fn totals(verdict: &Verdict) -> Vec<String> {
    let Verdict { alpha, tested, significant, .. } = *verdict;
    let [first, second] = Side::BOTH
        .map(|side| format!("{} ({})", group_name(side, verdict), counted(verdict.groups[side.index()].nets, "net")));
    let mut sentences = vec![format!("Compared {first} with {second}.")];
    let Some(min_support) = verdict.min_support else { return sentences };

    let (patterns, nets) = (counted(tested, "pattern"), counted(min_support, "net"));
    sentences.push(format!("Tested {patterns}: the closed ones that lie in {nets} or more."));
    sentences.push(match significant {
        0 => format!("No pattern is significant at alpha {alpha}."),
        1 => format!("1 is significant at alpha {alpha}."),
        _ => format!("{} are significant at alpha {alpha}.", grouped(significant)),
    });
    if verdict.is_too_small {
        sentences.push("The groups are too small for any finding, however they differ.".into());
    } else {
        sentences.push(blind_spots(verdict));
    }
    if significant > 0 {
        sentences
            .push("The test takes nets as independent, so copies inflate it. It shows association, not cause.".into());
    }
    sentences
}

/// What the test could not have found, even where just one group has it.
fn blind_spots(verdict: &Verdict) -> String {
    let [first, second] = Side::BOTH.map(|side| {
        let name = group_name(side, verdict);
        match verdict.least_detectable[side.index()] {
            Some(nets) => format!("only in {name} and in fewer than {}", counted(nets, "net")),
            None => format!("only in {name}, even in all of its nets"),
        }
    });
    let larger = verdict.max_size.map(|size| format!(", or has more than {}", counted(size as u64, "transition")));
    format!("It would miss a pattern that lies {first}, or {second}{}.", larger.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn p_has_two_digits_at_any_magnitude() {
        let logarithms = [1.0, 0.05, 0.0123, 0.000_999, 0.000_94, 9.97e-8].map(f64::log10);
        assert_eq!(logarithms.map(two_digits), ["1.0", "0.050", "0.012", "0.0010", "9.4e-4", "1.0e-7"]);
        assert_eq!(two_digits(-30_000.5), "3.2e-30001");
    }
}
