//! Whether two whole nets are isomorphic, by individualisation and refinement.
//!
//! A pattern's canonical form will not do: a net may be disconnected, and so large and regular that finding its
//! minimal code takes exponential time, though one isomorphism is found at once.

use foldhash::HashMap;

use super::structure::Structure;
use crate::matcher::{Budget, Exhausted};
use crate::net::Net;
use crate::util::hash::pair;

pub(super) fn are_isomorphic(
    first: &Structure,
    second: &Structure,
    budget: &mut Budget<'_>,
) -> Result<bool, Exhausted> {
    let len = first.len();
    if (len, first.net.transitions.len()) != (second.len(), second.net.transitions.len()) {
        return Ok(false);
    }
    // Most copies keep the order of their nodes.
    if is_isomorphism(&first.net, &second.net, |vertex| vertex) {
        return Ok(true);
    }
    let [(order, first_colours), (_, second_colours)] = [first, second].map(by_component);
    let mut partition = Partition::new([first, second]);
    if !partition.split([first_colours, second_colours].concat().into_iter().zip(0..).collect(), budget)? {
        return Ok(false);
    }

    let mut choices: Vec<ImageChoice> = Vec::new();
    loop {
        let open = (choices.last().map_or(0, |choice| choice.at)..len).find(|&at| !partition.is_matched(order[at]));
        match open {
            Some(at) => choices.push(ImageChoice { at, tried: 0, checkpoint: partition.moves.len() }),
            None if partition.is_isomorphism() => return Ok(true),
            None => {}
        }
        loop {
            let Some(choice) = choices.last_mut() else { return Ok(false) };
            if choice.try_next(order[choice.at], &mut partition, budget)? {
                break;
            }
            choices.pop();
        }
    }
}

/// The choice of an image for one vertex of the first net.
struct ImageChoice {
    /// The vertex's position in the order of the search.
    at: usize,
    /// The vertices of the second net that were considered.
    tried: usize,
    /// The moves that were made before it.
    checkpoint: usize,
}

impl ImageChoice {
    /// Returns false if no image is left.
    fn try_next(
        &mut self,
        vertex: usize,
        partition: &mut Partition,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Exhausted> {
        let len = partition.nets[0].len();
        while self.tried < len {
            partition.undo(self.checkpoint);
            let image = len + (vertex + self.tried) % len;
            self.tried += 1;
            budget.spend(1)?;
            if partition.classes[image] == partition.classes[vertex]
                && partition.split(vec![(0, vertex), (0, image)], budget)?
            {
                // If nothing else moved, the class consists of twins, and any other image would fare the same.
                if partition.moves.len() == self.checkpoint + 2 {
                    self.tried = len;
                }
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Classes of the vertices of both nets, those of the second after those of the first. An isomorphism keeps them.
struct Partition<'a> {
    nets: [&'a Structure; 2],
    classes: Vec<usize>,
    sizes: Vec<usize>,
    /// Each vertex that went to a new class, with the class that it left.
    moves: Vec<(usize, usize)>,
}

impl<'a> Partition<'a> {
    fn new(nets: [&'a Structure; 2]) -> Self {
        let vertices = 2 * nets[0].len();
        Self { nets, classes: vec![0; vertices], sizes: vec![vertices], moves: Vec::new() }
    }

    fn is_matched(&self, vertex: usize) -> bool {
        self.sizes[self.classes[vertex]] == 2
    }

    /// Splits classes by the keys of some vertices, then by the links to those that moved, and so on.
    /// Returns false as soon as a class would have more vertices of one net than of the other.
    fn split(&mut self, mut keys: Vec<(u64, usize)>, budget: &mut Budget<'_>) -> Result<bool, Exhausted> {
        let len = self.nets[0].len();
        while !keys.is_empty() {
            budget.spend(16 * keys.len())?;
            let mut sums = HashMap::<usize, u64>::default();
            for (key, vertex) in keys.drain(..) {
                sums.entry(vertex).and_modify(|sum| *sum = sum.wrapping_add(key)).or_insert(key);
            }
            let mut touched: Vec<_> =
                sums.into_iter().map(|(vertex, sum)| (self.classes[vertex], sum, vertex)).collect();
            touched.sort_unstable();
            for class in touched.chunk_by(|a, b| a.0 == b.0) {
                let mut parts: Vec<_> = class.chunk_by(|a, b| a.1 == b.1).collect();
                if parts.iter().any(|part| 2 * part.partition_point(|&(.., vertex)| vertex < len) != part.len()) {
                    return Ok(false);
                }
                if class.len() == self.sizes[class[0].0] {
                    // One part keeps the class. If it is the largest, the fewest links are followed.
                    parts.sort_by_key(|part| part.len());
                    parts.pop();
                }
                for part in parts {
                    self.add_class(part.iter().map(|&(.., vertex)| vertex), &mut keys);
                }
            }
        }
        Ok(true)
    }

    /// Adds a key for each link of the new class.
    fn add_class(&mut self, vertices: impl ExactSizeIterator<Item = usize>, keys: &mut Vec<(u64, usize)>) {
        let (class, len) = (self.sizes.len(), self.nets[0].len());
        self.sizes.push(vertices.len());
        for vertex in vertices {
            let left = std::mem::replace(&mut self.classes[vertex], class);
            self.sizes[left] -= 1;
            self.moves.push((vertex, left));
            let links = self.nets[vertex / len].links(vertex % len).iter();
            keys.extend(links.map(|&(other, role)| (pair(class as u64, role), vertex / len * len + other)));
        }
    }

    fn undo(&mut self, checkpoint: usize) {
        for (vertex, left) in self.moves.drain(checkpoint..).rev() {
            self.sizes.truncate(std::mem::replace(&mut self.classes[vertex], left));
            self.sizes[left] += 1;
        }
    }

    /// Once all vertices are matched. So far only hashes have spoken for it.
    fn is_isomorphism(&self) -> bool {
        let (first, second) = self.classes.split_at(self.nets[0].len());
        let images: HashMap<_, _> = second.iter().zip(0..).collect();
        is_isomorphism(&self.nets[0].net, &self.nets[1].net, |vertex| images[&first[vertex]])
    }
}

/// The vertices in an order that keeps neighbours close, so that a wrong choice shows soon, and their colours with
/// the sizes of their components, which refinement cannot see.
fn by_component(structure: &Structure) -> (Vec<usize>, Vec<u64>) {
    let (mut order, mut colours) = (Vec::new(), structure.colours.clone());
    let mut is_seen = vec![false; structure.len()];
    for root in 0..structure.len() {
        let (start, mut stack) = (order.len(), vec![root]);
        while let Some(vertex) = stack.pop() {
            if !std::mem::replace(&mut is_seen[vertex], true) {
                order.push(vertex);
                stack.extend(structure.links(vertex).iter().map(|&(other, _)| other));
            }
        }
        for &vertex in &order[start..] {
            // Links to the class that keeps its number are never followed, so they are counted here.
            let roles = structure.links(vertex).iter().fold(0, |sum: u64, &(_, role)| sum.wrapping_add(role));
            colours[vertex] = pair(pair(colours[vertex], roles), (order.len() - start) as u64);
        }
    }
    (order, colours)
}

/// `image` is a bijection of the vertices.
fn is_isomorphism(first: &Net, second: &Net, image: impl Fn(usize) -> usize) -> bool {
    let first_place = first.transitions.len();
    let keeps_transitions =
        first.transitions.iter().enumerate().all(|(at, transition)| {
            second.transitions.get(image(at)).is_some_and(|other| other.label == transition.label)
        });
    let keeps_places = || {
        first.places.iter().enumerate().all(|(at, place)| {
            let other = &second.places[image(first_place + at) - first_place];
            (&other.label, other.capacity) == (&place.label, place.capacity)
        })
    };
    let links = |net: &Net, image: &dyn Fn(usize) -> usize| {
        let roles = net.roles().into_iter();
        let links = roles
            .map(|(transition, place, role)| (image(transition.index()), image(first_place + place.index()), role));
        let mut links: Vec<_> = links.collect();
        links.sort_unstable();
        links
    };
    keeps_transitions && keeps_places() && links(first, &image) == links(second, &|vertex| vertex)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Control;
    use crate::net::{ArcKind, PlaceId, TransitionId};
    use crate::pattern::Canonical;

    /// A transition from one place to another for each edge, with all nodes renumbered by `stride`.
    fn net(edges: &[(usize, usize)], stride: usize) -> Net {
        let mut net = Net::default();
        let places = edges.iter().map(|&(from, to)| from.max(to) + 1).max().unwrap_or(0);
        (0..places).for_each(|place| _ = net.add_place(format!("p{place}"), "", None));
        (0..edges.len()).for_each(|edge| _ = net.add_transition(format!("t{edge}"), ""));
        for (edge, &(from, to)) in edges.iter().enumerate() {
            for (place, kind) in [(from, ArcKind::Input), (to, ArcKind::Output)] {
                let (transition, place) = ((edge + 1) * stride % edges.len(), (place + 1) * stride % places);
                net.add_arc(TransitionId(transition as u32), PlaceId(place as u32), kind, 1);
            }
        }
        net
    }

    /// A prime above all sizes here.
    const SHUFFLE: usize = 100_003;

    fn decide(first: Net, second: Net) -> bool {
        let ([first, second], control) = ([first, second].map(Structure::of), Control::default());
        let verdict = are_isomorphic(&first, &second, &mut Budget::new(1 << 24, &control)).unwrap();
        assert!(!verdict || (first.fingerprint(), first.traits()) == (second.fingerprint(), second.traits()));
        verdict
    }

    /// A ring with a chord out of each place and one into it: refinement alone tells none of its places apart.
    fn ring_with_chords(chords: &[usize]) -> Vec<(usize, usize)> {
        chords.iter().enumerate().flat_map(|(place, &to)| [(place, (place + 1) % chords.len()), (place, to)]).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 500, ..ProptestConfig::default() })]
        #[test]
        fn the_verdict_is_that_of_the_canonical_form(
            chords in (3..8usize).prop_flat_map(|len| [(); 2].map(|()| Just(Vec::from_iter(0..len)).prop_shuffle())),
        ) {
            let [first, second] = chords.map(|chords| ring_with_chords(&chords));
            let canonical = |net| Canonical::of(&net, &crate::Control::default()).unwrap();
            let expected = canonical(net(&first, 1)) == canonical(net(&second, 1));
            prop_assert_eq!(decide(net(&first, 1), net(&second, SHUFFLE)), expected);
            prop_assert!(decide(net(&first, 1), net(&first, SHUFFLE)));
        }
    }

    #[test]
    fn large_regular_nets_are_recognised() {
        let torus = (0..900).flat_map(|at| [(at, at / 30 * 30 + (at + 1) % 30), (at, (at + 30) % 900)]).collect();
        let chain = (0..3000).map(|at| (at, at + 1)).collect();
        let star = (1..1000).flat_map(|at| [(0, at), (at, 0)]).collect();
        for edges in [torus, chain, star, vec![(0, 1); 3000]] {
            assert!(decide(net(&edges, 1), net(&edges, SHUFFLE)));
        }
    }

    #[test]
    fn twins_and_loose_parts_do_not_hide_a_difference() {
        let with_rings = |length: usize| {
            let rings = (0..12).map(|at| (2 + at, 2 + at / length * length + (at + 1) % length));
            std::iter::repeat_n((0, 1), 40).chain(rings).collect::<Vec<_>>()
        };
        assert!(decide(net(&with_rings(4), 1), net(&with_rings(4), SHUFFLE)));
        assert!(!decide(net(&with_rings(4), 1), net(&with_rings(6), SHUFFLE)));
    }

    #[test]
    fn labels_weights_and_directions_count() {
        let decide = |first: &str, second: &str| decide(first.parse().unwrap(), second.parse().unwrap());
        assert!(decide("a(-p,+q) b(-q)", "b(-q) a(+q,-p)"));
        for other in ["c(-p,+q) b(-q)", "a(-r,+q) b(-q)", "a(-2*p,+q) b(-q)", "a(-p,+q) b(+q)"] {
            assert!(!decide("a(-p,+q) b(-q)", other), "{other}");
        }
    }
}
