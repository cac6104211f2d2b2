//! Takes the nets that went out of the kept counts, and follows those that a compaction has moved.

use rayon::prelude::*;

use super::holdings::{Holdings, Whereabouts};
use super::{KeptChunk, MOST_COARSE, State};
use crate::counting::{Chunk, Counts, Tree};
use crate::filter::Cover;
use crate::shard::Excerpt;

/// A kept chunk that has lost nets.
pub(in crate::mine) struct Departure {
    name: String,
    staying: Vec<Excerpt>,
    /// The nets that it has lost, in the shards where they are now.
    gone: Cover,
}

impl State {
    /// The kept chunks that have lost nets, each with the chunk to count for [`Self::subtract`].
    /// One that has lost too many for a threshold of this `share` is left for [`Self::recall`] to forget.
    pub fn departures(&self, tree: &Tree, holdings: &Holdings<'_>, share: f64) -> (Vec<Departure>, Vec<Chunk>) {
        if !holdings.may_have_changed() {
            return Default::default();
        }
        let look_into = |name: String| {
            let kept: KeptChunk = self.folder.read(&name)?;
            if kept.nets.iter().all(|nets| holdings.has(nets)) {
                return None;
            }
            let Whereabouts { staying, gone } = holdings.follow(&kept.nets)?;
            let wanted: Vec<_> = tree.digests().iter().map(|&digest| kept.counts.has(digest)).collect();
            if kept.share_among(&staying) > MOST_COARSE * share || !wanted.contains(&true) {
                return None;
            }
            let departure = Departure { name, staying, gone: holdings.stored.with_slices(gone.clone()).cover() };
            if gone.is_empty() {
                self.settle(kept, &departure);
                return None;
            }
            Some((departure, Chunk { slices: gone, wanted: wanted.into() }))
        };
        self.folder.counts_names().into_par_iter().filter_map(look_into).unzip()
    }

    /// Replaces the kept chunk by one that lacks the `counts` of the nets that went.
    pub fn subtract(&self, departure: &Departure, counts: &Counts) {
        let Some(mut kept) = self.folder.read::<KeptChunk>(&departure.name) else { return };
        kept.counts.retain(|digest| counts.has(digest));
        kept.counts.subtract(counts);
        kept.has_lost_nets = true;
        self.settle(kept, departure);
    }

    /// The covers only trade old positions for new, so the ledger still notices a net that was not counted out.
    fn settle(&self, mut kept: KeptChunk, departure: &Departure) {
        let cover = |nets: &[Excerpt]| nets.iter().map(Cover::of_excerpt).sum::<Cover>();
        let mut moved = cover(&departure.staying);
        moved += departure.gone;
        kept.counts.relocate(cover(&kept.nets), moved);
        kept.share = kept.share_among(&departure.staying);
        kept.nets.clone_from(&departure.staying);
        if self.write(&mut kept).is_some() {
            self.folder.remove(&departure.name);
        }
    }
}
