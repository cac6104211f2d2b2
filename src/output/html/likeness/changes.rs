//! The steps in which two near copies differ.

use foldhash::{HashMap, HashSet};

use super::structure::Structure;

/// How far the surroundings of namesakes are compared, to tell which of them is the odd one.
const DEPTHS: [usize; 4] = [4, 2, 1, 0];

/// The transitions of one net that set it apart from another.
#[derive(Default)]
pub(in crate::output::html) struct Changes {
    /// Those whose label the other lacks, or has less often.
    pub extra: Vec<usize>,
    /// Those that have other neighbours there, though no extra transition of either net is among them.
    pub rejoined: Vec<usize>,
}

/// For each of the `nets`, against the other.
pub(super) fn changes(nets: [&Structure; 2]) -> [Changes; 2] {
    let mut unpaired = nets.map(|net| Vec::from_iter(0..net.net.transitions.len()));
    let mut with_other_neighbours = unpaired.clone();
    for depth in DEPTHS {
        with_other_neighbours.clone_from(&unpaired);
        let colours = nets.map(|net| net.surroundings(depth));
        unpaired = [0, 1].map(|side| {
            let others = unpaired[1 - side].iter().map(|&other| colours[1 - side][other]);
            without_counterpart(&unpaired[side], &colours[side], others)
        });
    }

    let mut labels_beside_extra = HashSet::default();
    for (net, extra) in nets.iter().zip(&unpaired) {
        let places: HashSet<_> = extra.iter().flat_map(|&one| net.links(one)).map(|&(place, _)| place).collect();
        let neighbours = places.into_iter().flat_map(|place| net.links(place));
        labels_beside_extra.extend(neighbours.map(|&(neighbour, _)| net.colours[neighbour]));
    }
    [0, 1].map(|side| {
        let extra = std::mem::take(&mut unpaired[side]);
        let mut rejoined = std::mem::take(&mut with_other_neighbours[side]);
        rejoined.retain(|one| {
            extra.binary_search(one).is_err() && !labels_beside_extra.contains(&nets[side].colours[*one])
        });
        Changes { extra, rejoined }
    })
}

/// The `transitions` that are left when each of the `others` has taken one of its colour.
fn without_counterpart(transitions: &[usize], colours: &[u64], others: impl Iterator<Item = u64>) -> Vec<usize> {
    let mut free = HashMap::<u64, i64>::default();
    others.for_each(|colour| *free.entry(colour).or_default() += 1);
    let is_left = |&transition: &usize| {
        let free = free.entry(colours[transition]).or_default();
        *free -= 1;
        *free < 0
    };
    transitions.iter().copied().filter(is_left).collect()
}
