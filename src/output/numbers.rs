//! Counts and shares as people read them.

/// `1,386`.
pub(super) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 net`, `1,386 nets`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// A percentage to one decimal that says 0% and 100% only when they are exact.
pub(super) fn share(part: u64, whole: u64) -> String {
    match (u128::from(part) * 2000 / u128::from(whole.max(1))).div_ceil(2) {
        0 if part > 0 => "<0.1%".into(),
        1000 if part < whole => ">99.9%".into(),
        tenths if tenths % 10 == 0 => format!("{}%", tenths / 10),
        tenths => format!("{}.{}%", tenths / 10, tenths % 10),
    }
}

/// The same without a decimal, except next to 0% and 100%.
pub(super) fn whole_share(part: u64, whole: u64) -> String {
    match (u128::from(part) * 200 / u128::from(whole.max(1))).div_ceil(2) {
        0 | 100 => share(part, whole),
        percent => format!("{percent}%"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_rounded_but_never_to_none_or_all() {
        let shares = [(0, 7), (1, 5000), (1, 3), (2, 3), (1, 2), (4999, 5000), (7, 7)].map(|(a, b)| share(a, b));
        assert_eq!(shares, ["0%", "<0.1%", "33.3%", "66.7%", "50%", ">99.9%", "100%"]);
    }

    #[test]
    fn a_whole_share_has_a_decimal_only_near_none_or_all() {
        let shares = [(0, 7), (1, 500), (11, 590), (397, 796), (499, 500), (7, 7)].map(|(a, b)| whole_share(a, b));
        assert_eq!(shares, ["0%", "0.2%", "2%", "50%", "99.8%", "100%"]);
    }

    #[test]
    fn digits_come_in_threes() {
        assert_eq!([0, 999, 1000, 10_002_030].map(grouped), ["0", "999", "1,000", "10,002,030"]);
    }
}
