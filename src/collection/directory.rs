//! The nets of a collection in order of name.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Mutex;

use foldhash::HashSet;
use rayon::prelude::*;

use super::Collection;
use crate::input::distinguish;
use crate::net::{Net, Text};
use crate::pattern::Occurrence;
use crate::run::shares::Share;
use crate::shard::Shard;
use crate::util::per_thread::lock;
use crate::{Control, Error, Limit, Result};

/// For the name, the rank and the position of a net, while they are sorted.
const BYTES_PER_NET: u64 = 72;

/// All nets or some, with their shards mapped. A net's *rank* is its position among them in order of name,
/// and its *number* is its position in the whole collection.
#[derive(Default)]
pub(crate) struct Directory {
    shards: Vec<Shard>,
    /// The number of each shard's first net.
    firsts: Vec<usize>,
    /// The numbers of its nets, rising, unless it has all.
    subset: Option<Vec<u32>>,
    /// In order of number.
    ranks: Vec<u32>,
    /// In order of rank.
    numbers: Vec<u32>,
    /// Sorted, and no two alike.
    names: Vec<Text>,
    /// How many of its first ranks are known to be those among all nets.
    first_ranks: usize,
}

impl Directory {
    /// Of all nets.
    pub fn new(collection: &Collection, control: &Control) -> Result<Self> {
        Self::of(collection, None, control)
    }

    pub fn fits(nets: u64, control: &Control) -> bool {
        nets * BYTES_PER_NET < control.memory_share(Share::Names)
    }

    /// Of at least the nets with these rising numbers, under the names that they have among all.
    pub fn holding(collection: &Collection, numbers: &[u32], control: &Control) -> Result<Self> {
        if numbers.len() as u64 > collection.len() / 2 {
            return Self::new(collection, control);
        }
        control.check_room(numbers.len() as u64 * BYTES_PER_NET)?;
        let among = |nets: &Range<u32>| {
            &numbers[numbers.partition_point(|&net| net < nets.start)..numbers.partition_point(|&net| net < nets.end)]
        };
        let names = of_shards(
            collection,
            |nets| !among(nets).is_empty(),
            control,
            |shard, nets| {
                let names = shard.names();
                among(&nets).iter().map(|number| Text::from(names.net((number - nets.start) as usize))).collect()
            },
        )?;
        Self::of_names(collection, names.into_iter().collect(), control)
    }

    /// Of at least the first `count` nets by name.
    pub fn of_first(collection: &Collection, count: usize, control: &Control) -> Result<Self> {
        if count as u64 > collection.len() / 4 {
            return Self::new(collection, control);
        }
        let least = Mutex::new(BTreeSet::<Text>::new());
        of_shards(
            collection,
            |_| true,
            control,
            |shard, _| {
                let bound =
                    Some(lock(&least)).filter(|least| least.len() == count).and_then(|least| least.last().cloned());
                let names = shard.names();
                let names = (0..shard.len()).map(|net| names.net(net));
                let lesser: Vec<_> =
                    names.filter(|name| bound.as_ref().is_none_or(|bound| *name < bound.as_str())).collect();
                let mut least = lock(&least);
                for name in lesser {
                    if least.len() < count || least.last().is_some_and(|last| name < last.as_str()) {
                        least.insert(name.into());
                        if least.len() > count {
                            least.pop_last();
                        }
                    }
                }
                Vec::<()>::new()
            },
        )?;
        let least = std::mem::take(&mut *lock(&least));
        // A name only ever gains a suffix, so all that end up before the last of these are among them.
        let bound = least.last().cloned().filter(|_| least.len() == count);
        let mut directory = Self::of_names(collection, least.into_iter().collect(), control)?;
        directory.first_ranks =
            directory.names.partition_point(|name| bound.as_ref().is_none_or(|bound| name <= bound));
        Ok(directory)
    }

    /// Of the nets with these names, and of those that stand in the way of numbering them.
    fn of_names(collection: &Collection, wanted: HashSet<Text>, control: &Control) -> Result<Self> {
        let is_wanted = |name: &str| {
            let stem = name.strip_suffix(')').and_then(|name| name.rsplit_once(" ("));
            wanted.contains(name) || stem.is_some_and(|(stem, _)| wanted.contains(stem))
        };
        let subset = of_shards(
            collection,
            |_| !wanted.is_empty(),
            control,
            |shard, nets| {
                let names = shard.names();
                nets.enumerate().filter(|&(net, _)| is_wanted(names.net(net))).map(|(_, number)| number).collect()
            },
        )?;
        drop(wanted);
        Self::of(collection, Some(subset), control)
    }

    fn of(collection: &Collection, subset: Option<Vec<u32>>, control: &Control) -> Result<Self> {
        let count = subset.as_ref().map_or(collection.len() as usize, Vec::len);
        control.check_room(count as u64 * BYTES_PER_NET)?;
        let number = |index: usize| subset.as_ref().map_or(index, |subset| subset[index] as usize);
        let is_needed = |nets: &Range<u32>| {
            let before = |subset: &[u32], end: u32| subset.partition_point(|&net| net < end);
            subset.as_ref().is_none_or(|subset| before(subset, nets.start) < before(subset, nets.end))
        };
        let held = of_shards(collection, is_needed, control, |shard, nets| vec![(nets.start as usize, shard)])?;
        let (firsts, shards): (Vec<_>, Vec<_>) = held.into_iter().unzip();
        let arrays: Vec<_> = shards.iter().map(Shard::names).collect();
        let name = |index| {
            let (shard, net) = locate(&firsts, number(index));
            Text::from(arrays[shard].net(net))
        };
        let mut names: Vec<_> = (0..count).into_par_iter().map(name).collect();
        control.check()?;
        let order = distinguish(&mut names, |index| {
            control.check()?;
            let (shard, net) = locate(&firsts, number(index));
            Ok(shards[shard].nets(net..net + 1).remove(0))
        })?;
        control.check()?;
        let mut ranks = vec![0; names.len()];
        (0..).zip(&order).for_each(|(rank, &index)| ranks[index] = rank);
        let numbers = order.iter().map(|&index| number(index) as u32).collect();
        let names = order.iter().map(|&index| std::mem::take(&mut names[index])).collect();
        Ok(Self {
            first_ranks: if subset.is_none() { count } else { 0 },
            shards,
            firsts,
            subset,
            ranks,
            numbers,
            names,
        })
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn shards(&self) -> &[Shard] {
        &self.shards
    }

    pub fn rank(&self, shard: usize, net: usize) -> usize {
        self.rank_of_number((self.firsts[shard] + net) as u32) as usize
    }

    /// The numbers of the nets that it knows to be the first of all by name.
    pub fn first_numbers(&self) -> &[u32] {
        &self.numbers[..self.first_ranks]
    }

    pub fn is_among_first(&self, number: u32) -> bool {
        self.subset.as_ref().is_none_or(|subset| subset.binary_search(&number).is_ok())
            && (self.rank_of_number(number) as usize) < self.first_ranks
    }

    /// Of a net that it has.
    pub fn rank_of_number(&self, number: u32) -> u32 {
        self.ranks[self.subset.as_ref().map_or(number as usize, |subset| subset.partition_point(|&net| net < number))]
    }

    pub fn number(&self, rank: u32) -> u64 {
        self.numbers[rank as usize].into()
    }

    pub fn rank_of(&self, name: &Text) -> Option<usize> {
        self.names.binary_search(name).ok()
    }

    /// The shard, and the position in it.
    pub fn position(&self, rank: usize) -> (usize, usize) {
        locate(&self.firsts, self.numbers[rank] as usize)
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
        let names = self.shards[shard].names();
        let ids = names.transitions_of(net);
        let transitions = transitions.iter().map(|&transition| ids.get(transition as usize).into());
        Occurrence { name: self.names[rank].clone(), transitions: transitions.collect(), count: None }
    }
}

/// What `work` makes of each shard, in order, if it `is_needed` by the numbers of its nets.
fn of_shards<T: Send>(
    collection: &Collection,
    is_needed: impl Fn(&Range<u32>) -> bool + Sync,
    control: &Control,
    work: impl Fn(Shard, Range<u32>) -> Vec<T> + Sync,
) -> Result<Vec<T>> {
    if collection.len() >= u32::MAX.into() {
        return Err(Error::Limit(Limit::Memory));
    }
    let nets_of = |(index, first)| (index, first as u32..first as u32 + collection.shard_len(index) as u32);
    let needed = collection.first_nets().into_par_iter().enumerate().map(nets_of).filter(|(_, nets)| is_needed(nets));
    let made = needed.map(|(index, nets)| control.check().and_then(|()| Ok(work(collection.shard(index)?, nets))));
    Ok(made.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn locate(firsts: &[usize], index: usize) -> (usize, usize) {
    let shard = firsts.partition_point(|&first| first <= index) - 1;
    (shard, index - firsts[shard])
}
