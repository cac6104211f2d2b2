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
    /// Where each shard's nets begin in `ranks`.
    firsts: Vec<usize>,
    /// For each net, its position in `names`.
    ranks: Vec<usize>,
    /// Sorted, and no two alike.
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
        let order = distinguish(&mut names, |index| {
            control.check()?;
            let shard = firsts.partition_point(|&first| first <= index) - 1;
            let net = index - firsts[shard];
            Ok(shards[shard].nets(net..net + 1).remove(0))
        })?;
        let mut ranks = vec![0; names.len()];
        order.iter().enumerate().for_each(|(rank, &index)| ranks[index] = rank);
        let names = order.into_iter().map(|index| std::mem::take(&mut names[index])).collect();
        Ok(Self { shards, firsts, ranks, names })
    }

    /// The occurrences of a pattern of `size` transitions, in order of name.
    pub fn occurrences(&self, origins: &[u32], size: usize) -> Vec<Occurrence> {
        let ranked = |origin: &[u32]| self.ranks[self.firsts[origin[0] as usize] + origin[1] as usize];
        let origins = origins.par_chunks_exact(ORIGIN_HEAD + size).with_min_len(1 << 12);
        let mut origins: Vec<_> = origins.map(|origin| (ranked(origin), origin)).collect();
        origins.par_sort_unstable_by_key(|&(rank, _)| rank);
        // Nets that follow each other by name mostly lie in one shard.
        let in_one_shard = origins.par_chunk_by(|a, b| a.1[0] == b.1[0]).flat_map_iter(|run| {
            let ids = self.shards[run[0].1[0] as usize].names();
            run.iter().map(move |&(rank, origin)| {
                let id = |&node: &u32| ids.transition(origin[1] as usize, node as usize).into();
                Occurrence {
                    name: self.names[rank].clone(),
                    transitions: origin[ORIGIN_HEAD..].iter().map(id).collect(),
                    count: None,
                }
            })
        });
        in_one_shard.collect()
    }
}
