//! When two nets are the same one, to a reservoir.

use xxhash_rust::xxh3::xxh3_128;

use crate::input::plain_name;
use crate::net::Net;

/// A hash of the name and the content.
pub(super) fn digest(net: &mut Net) -> u128 {
    mix(&[xxh3_128(plain_name(net.name.as_bytes())), content_digest(net)])
}

/// A hash of the nodes and the merged arcs, whatever their order.
pub(super) fn content_digest(net: &mut Net) -> u128 {
    net.merge_parallel_arcs();
    let text = |text: &str| xxh3_128(text.as_bytes());
    let places =
        net.places.iter().map(|place| mix(&[text(&place.id), text(&place.label), place.capacity.unwrap_or(0).into()]));
    let transitions = net.transitions.iter().map(|transition| mix(&[text(&transition.id), text(&transition.label)]));
    let (places, transitions): (Vec<_>, Vec<_>) = (places.collect(), transitions.collect());
    let arcs = net.arcs.iter().map(|arc| {
        mix(&[transitions[arc.transition.index()], places[arc.place.index()], arc.kind as u128, arc.weight.into()])
    });
    arcs.chain(places.iter().chain(&transitions).copied()).fold(0, u128::wrapping_add)
}

fn mix(parts: &[u128]) -> u128 {
    xxh3_128(bytemuck::cast_slice(parts))
}
