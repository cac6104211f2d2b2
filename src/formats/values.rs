//! Weights, capacities and arc kinds, as the tools spell them.

use super::fault::Quoted;
use super::limits;
use crate::net::ArcKind;

/// How ProM and pm4py mark a silent transition.
pub(super) const INVISIBLE: &str = "$invisible$";

/// The refusal of a net that `sign` shows to be coloured.
pub(super) fn coloured(sign: &str) -> String {
    format!("this is a coloured (high-level) net: {sign}; unfold it to a place/transition net first")
}

/// An arc's kind apart from its direction: `None` is a normal arc.
pub(super) type SpecialKind = Option<ArcKind>;

/// The kind that a tool means by `name`.
pub(super) fn arc_kind(name: &str) -> Result<SpecialKind, String> {
    if name == "normal" {
        return Ok(None);
    }
    match name.trim().to_ascii_lowercase().as_str() {
        // Time is ignored, so TAPAAL's timed arcs and the two halves of its transport arcs are normal.
        "" | "normal" | "regular" | "ordinary" | "timed" | "transport" => Ok(None),
        "inhibitor" | "inhibit" | "inhibition" | "tapninhibitor" => Ok(Some(ArcKind::Inhibitor)),
        "reset" | "clear" => Ok(Some(ArcKind::Reset)),
        "read" | "test" => Ok(Some(ArcKind::Read)),
        _ => Err(format!("unknown arc kind {}: the kinds are normal, inhibitor, reset and read", Quoted(name))),
    }
}

/// A weight: a whole number. What 0 means depends on the arc's kind.
pub(super) fn weight(text: &str) -> Result<u64, String> {
    amount("weight", text)
}

/// A capacity. Editors write 0 for a place that has none.
pub(super) fn capacity(text: &str) -> Result<Option<u64>, String> {
    amount("capacity", text).map(|capacity| Some(capacity).filter(|&capacity| capacity > 0))
}

fn amount(what: &str, text: &str) -> Result<u64, String> {
    let text = text.trim();
    // `2.0` is how a float prints 2. `2.000` may be two thousand, so it is refused.
    let digits = text.strip_suffix(".0").or_else(|| text.strip_suffix(".00")).unwrap_or(text);
    let digits = digits.strip_prefix('+').unwrap_or(digits);
    if !is_number(digits) {
        return Err(format!("the {what} {} is not a positive whole number", Quoted(text)));
    }
    let amount = digits.parse().ok().filter(|&amount| amount <= limits::AMOUNT);
    amount.ok_or_else(|| format!("the {what} {} is above the limit of {}", Quoted(text), limits::AMOUNT))
}

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
