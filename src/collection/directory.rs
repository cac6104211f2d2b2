//! The nets of a collection in order of name.

use rayon::prelude::*;

use super::Collection;
use crate::input::distinguish;
use crate::net::{Net, Text};
use crate::pattern::Occurrence;
use crate::shard::Shard;
use crate::{Control, Error, Limit, Result};

/// For the name, the rank and the position of a net, while they are sorted.
const BYTES_PER_NET: u64 = 72;

/// All shards, mapped. A net's *rank* is its position in order of name.
#[derive(Default)]
pub(crate) struct Directory {
    shards: Vec<Shard>,
    /// Where each shard's nets begin in `ranks`.
    firsts: Vec<usize>,
    ranks: Vec<usize>,
    /// For each rank, its position in `ranks`.
    order: Vec<usize>,
    /// Sorted, and no two alike.
    names: Vec<Text>,
}

impl Directory {
    pub fn new(collection: &Collection, control: &Control) -> Result<Self> {
        if collection.len() >= u32::MAX.into() {
            return Err(Error::Limit(Limit::Memory));
        }
        control.check_room(collection.len() * BYTES_PER_NET)?;
        let load = |index| control.check().and_then(|()| collection.shard(index));
        let shards: Vec<_> = (0..collection.shard_count()).into_par_iter().map(load).collect::<Result<_>>()?;
        let firsts: Vec<_> =
            shards.iter().scan(0, |next, shard| Some(std::mem::replace(next, *next + shard.len()))).collect();
        let names =
            shards.par_iter().flat_map_iter(|shard| (0..shard.len()).map(|net| Text::from(shard.names().net(net))));
        let mut names: Vec<_> = names.collect();
        control.check()?;
        let order = distinguish(&mut names, |index| {
            control.check()?;
            let (shard, net) = locate(&firsts, index);
            Ok(shards[shard].nets(net..net + 1).remove(0))
        })?;
        control.check()?;
        let mut ranks = vec![0; names.len()];
        order.iter().enumerate().for_each(|(rank, &index)| ranks[index] = rank);
        let names = order.iter().map(|&index| std::mem::take(&mut names[index])).collect();
        Ok(Self { shards, firsts, ranks, order, names })
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn shards(&self) -> &[Shard] {
        &self.shards
    }

    pub fn rank(&self, shard: usize, net: usize) -> usize {
        self.ranks[self.firsts[shard] + net]
    }

    /// A net's *number* is its position in the whole collection.
    pub fn rank_of_number(&self, number: u32) -> u32 {
        self.ranks[number as usize] as u32
    }

    pub fn number(&self, rank: u32) -> u64 {
        self.order[rank as usize] as u64
    }

    pub fn rank_of(&self, name: &Text) -> Option<usize> {
        self.names.binary_search(name).ok()
    }

    /// The shard, and the position in it.
    pub fn position(&self, rank: usize) -> (usize, usize) {
        locate(&self.firsts, self.order[rank])
    }

    pub fn name(&self, rank: usize) -> &Text {
        &self.names[rank]
    }

    pub fn net(&self, rank: usize) -> Net {
        let (shard, net) = self.position(rank);
        Net { name: self.names[rank].clone(), ..self.shards[shard].nets(net..net + 1).remove(0) }
    }

    /// Names a net and some of its transitions.
    pub fn occurrence(&self, rank: usize, transitions: &[u32]) -> Occurrence {
        let (shard, net) = self.position(rank);
        let ids = self.shards[shard].names();
        let transitions = transitions.iter().map(|&transition| ids.transition(net, transition as usize).into());
        Occurrence { name: self.names[rank].clone(), transitions: transitions.collect(), count: None }
    }
}

fn locate(firsts: &[usize], index: usize) -> (usize, usize) {
    let shard = firsts.partition_point(|&first| first <= index) - 1;
    (shard, index - firsts[shard])
}
