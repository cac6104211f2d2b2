//! A projection in the making: distinct residuals, and the groups that have the same set of them.

use crate::code::Anchor;
use crate::database::{Address, Database, Member, NetList, Page, keep_least};
use crate::util::slice_set::SliceSet;

/// The nets of one group.
#[derive(Clone, Copy)]
pub(crate) struct Nets<'a> {
    pub weight: u64,
    pub fingerprint: u64,
    pub listed: &'a [u32],
}

struct MergedGroup {
    weight: u64,
    fingerprint: u64,
    /// Where the exceptions of its residuals begin.
    first: usize,
}

#[derive(Default)]
pub(crate) struct Projection {
    residuals: SliceSet<u8>,
    /// For each group, the numbers of its residuals, rising.
    keys: SliceSet<u32>,
    groups: Vec<MergedGroup>,
    exceptions: Vec<u32>,
    nets: Vec<NetList>,
    /// The residuals of the group in hand, each with its exceptions.
    pending: Vec<(u32, u32)>,
    key: Vec<u32>,
}

impl Projection {
    /// The embeddings that are left.
    pub fn embedding_count(&self) -> usize {
        self.keys.item_count()
    }

    pub fn nets(&self) -> u64 {
        self.groups.iter().map(|group| group.weight).sum()
    }

    pub fn residuals(&self) -> &SliceSet<u8> {
        &self.residuals
    }

    pub fn residual_bytes(&self) -> usize {
        self.residuals.item_count()
    }

    /// Adds an embedding to the group in hand.
    #[inline]
    pub fn add_residual(&mut self, bytes: &[u8], exceptions: u32) {
        // The empty residual has no descendants, so that only a group without any other needs it.
        if !bytes.is_empty() {
            self.pending.push((self.residuals.insert(bytes).0, exceptions));
        }
    }

    /// Ends the group in hand. Of its nets, the `listed_nets` least are remembered.
    #[inline]
    pub fn end_group(&mut self, nets: Nets<'_>, listed_nets: usize) {
        if self.pending.is_empty() {
            self.pending.push((self.residuals.insert(&[]).0, u32::MAX));
        }
        // Within one net, a regular embedding makes up for an equal one that is an exception.
        self.pending.sort_unstable();
        self.pending.dedup_by(|next, kept| {
            kept.1 &= if next.0 == kept.0 { next.1 } else { u32::MAX };
            next.0 == kept.0
        });
        self.key.clear();
        self.key.extend(self.pending.iter().map(|&(residual, _)| residual));
        let (number, is_new) = self.keys.insert(&self.key);
        if is_new {
            self.groups.push(MergedGroup { weight: 0, fingerprint: 0, first: self.exceptions.len() });
            self.exceptions.resize(self.exceptions.len() + self.key.len(), 0);
            self.nets.extend((listed_nets > 0).then(NetList::new));
        }
        let group = &mut self.groups[number as usize];
        group.weight += nets.weight;
        group.fingerprint = group.fingerprint.wrapping_add(nets.fingerprint);
        // Across nets, one exception is enough.
        self.exceptions[group.first..].iter_mut().zip(self.pending.drain(..)).for_each(|(all, (_, own))| *all |= own);
        if let Some(list) = self.nets.get_mut(number as usize) {
            list.extend_from_slice(nets.listed);
            let kept = keep_least(list, listed_nets);
            list.truncate(kept);
        }
    }

    /// Adds the groups of another part.
    pub fn absorb(&mut self, part: Self, listed_nets: usize) {
        if self.groups.is_empty() {
            *self = part;
            return;
        }
        let numbers: Vec<_> = part.residuals.iter().map(|bytes| self.residuals.insert(bytes).0).collect();
        for (index, (key, group)) in part.keys.iter().zip(&part.groups).enumerate() {
            let residuals = key.iter().map(|&residual| numbers[residual as usize]);
            self.pending.extend(residuals.zip(part.exceptions[group.first..].iter().copied()));
            let listed = part.nets.get(index).map_or(&[][..], |nets| nets);
            self.end_group(Nets { weight: group.weight, fingerprint: group.fingerprint, listed }, listed_nets);
        }
    }

    /// With the graph of each residual at its address in `pages`.
    pub fn into_database(self, anchor: Anchor, pages: Vec<Page>, addresses: &[Address]) -> Database {
        let mut database = Database { pages, ..Database::default() };
        database.members.reserve_exact(self.exceptions.len());
        for (group, (key, &MergedGroup { weight, .. })) in (0..).zip(self.keys.iter().zip(&self.groups)) {
            let member = |&residual: &u32| Member { address: addresses[residual as usize], group, weight };
            database.members.extend(key.iter().map(member));
        }
        database.exceptions = self.exceptions;
        database.fingerprints = self.groups.iter().map(|group| group.fingerprint).collect();
        database.anchor = Some(anchor);
        database.nets = self.nets;
        database
    }
}
