//! From positions in shards to the names of nets and the ids of their transitions.

use rayon::prelude::*;

use crate::collection::Collection;
use crate::filter::ORIGIN_HEAD;
use crate::input::distinguish;
use crate::net::Text;
use crate::pattern::Occurrence;
use crate::shard::Shard;
use crate::{Control, Result};

pub(super) struct Directory {
    shards: Vec<Shard>,
    /// Where each shard's nets begin in `names`.
    firsts: Vec<usize>,
    /// No two alike.
    names: Vec<Text>,
}

impl Directory {
    pub fn new(collection: &Collection, control: &Control) -> Result<Self> {
        let load = |index| control.check().and_then(|()| collection.shard(index));
        let shards: Vec<_> = (0..collection.shard_count()).into_par_iter().map(load).collect::<Result<_>>()?;
        let firsts: Vec<_> =
            shards.iter().scan(0, |next, shard| Some(std::mem::replace(next, *next + shard.len()))).collect();
        let names =
            shards.par_iter().flat_map_iter(|shard| (0..shard.len()).map(|net| Text::from(shard.names().net(net))));
        let mut names: Vec<_> = names.collect();
        distinguish(&mut names, |index| {
            control.check()?;
            let shard = firsts.partition_point(|&first| first <= index) - 1;
            let net = index - firsts[shard];
            Ok(shards[shard].nets(net..net + 1).remove(0))
        })?;
        Ok(Self { shards, firsts, names })
    }

    /// The occurrences of a pattern of `size` transitions, in order of name.
    pub fn occurrences(&self, origins: &[u32], size: usize) -> Vec<Occurrence> {
        let occurrence = |origin: &[u32]| {
            let (shard, net) = (origin[0] as usize, origin[1] as usize);
            let ids = self.shards[shard].names();
            Occurrence {
                name: self.names[self.firsts[shard] + net].clone(),
                transitions: origin[ORIGIN_HEAD..]
                    .iter()
                    .map(|&node| ids.transition(net, node as usize).into())
                    .collect(),
            }
        };
        let mut occurrences: Vec<_> =
            origins.par_chunks_exact(ORIGIN_HEAD + size).with_min_len(1 << 12).map(occurrence).collect();
        occurrences.par_sort_unstable();
        occurrences
    }
}
