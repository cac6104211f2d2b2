//! Colour refinement: vertices keep one colour only while their surroundings look alike.
//!
//! A colour is a hash. Callers bring their own `mix`, as the paper's notation has its order from the values.

/// The next colour of a vertex, from its own and from those `around` it, each with the kind of its link.
#[inline]
pub(crate) fn refined_colour(own: u64, around: impl Iterator<Item = (u64, u32)>, mix: impl Fn(u64, u64) -> u64) -> u64 {
    mix(own, around.fold(0, |sum: u64, (colour, link)| sum.wrapping_add(mix(colour, link.into()))))
}

/// Repeats `round` until it splits none of the `classes`. It recolours the vertices, and counts their classes.
#[inline]
pub(crate) fn refine_until_stable(mut classes: usize, most_rounds: usize, mut round: impl FnMut() -> usize) {
    for _ in 0..most_rounds {
        let before = std::mem::replace(&mut classes, round());
        if classes <= before {
            return;
        }
    }
}
