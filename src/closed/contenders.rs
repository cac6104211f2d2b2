//! Patterns that may be closed or maximal, stored compactly until that is decided.

use std::cmp::Reverse;
use std::sync::Arc;

use dashmap::DashSet;
use foldhash::fast::RandomState;
use rayon::prelude::*;

use crate::code::Code;
use crate::database::keep_least;
use crate::growth::Found;
use crate::util::per_thread::PerThread;

pub(super) struct Contender {
    pub support: u64,
    pub fingerprint: u64,
    pub size: u32,
    /// Whether another may be isomorphic to it.
    pub may_repeat: bool,
    packed: Box<[u8]>,
    nets: Option<Arc<[u32]>>,
}

impl Contender {
    pub fn unpack(&self, code: &mut Code) {
        code.unpack(&mut &*self.packed);
    }

    /// With its unpacked code.
    pub fn found<'a>(&'a self, code: &'a Code) -> impl Found {
        Unpacked { contender: self, code }
    }
}

struct Unpacked<'a> {
    contender: &'a Contender,
    code: &'a Code,
}

impl Found for Unpacked<'_> {
    fn code(&self) -> &Code {
        self.code
    }

    fn support(&self) -> u64 {
        self.contender.support
    }

    fn fingerprint(&self) -> u64 {
        self.contender.fingerprint
    }

    fn nets(&self, nets: &mut Vec<u32>) {
        nets.extend_from_slice(self.contender.nets.as_deref().unwrap_or_default());
    }
}

/// Takes contenders from all threads.
pub(super) struct Contenders {
    lists: PerThread<(Vec<Contender>, Vec<u8>)>,
    listed_nets: usize,
    /// Most contenders are in the same nets as others.
    net_lists: DashSet<Arc<[u32]>, RandomState>,
    /// The supports at which fingerprints do not tell the nets.
    blind_supports: DashSet<u64, RandomState>,
}

impl Contenders {
    pub fn new(listed_nets: usize) -> Self {
        Self { lists: PerThread::new(), listed_nets, net_lists: DashSet::default(), blind_supports: DashSet::default() }
    }

    pub fn add(&self, found: &dyn Found, fingerprint: u64, may_repeat: bool) {
        let nets = (self.listed_nets > 0).then(|| self.net_list(found));
        self.lists.with(|(list, bytes)| {
            bytes.clear();
            found.code().pack(bytes);
            let support = found.support();
            let size = found.code().len() as u32;
            let packed = bytes.as_slice().into();
            list.push(Contender { support, fingerprint, size, may_repeat, packed, nets });
        });
    }

    /// All contenders of this support may be in the same nets.
    pub fn ignore_nets_at(&self, support: u64) {
        self.blind_supports.insert(support);
    }

    fn net_list(&self, found: &dyn Found) -> Arc<[u32]> {
        let mut nets = Vec::new();
        found.nets(&mut nets);
        let kept = keep_least(&mut nets, self.listed_nets);
        nets.truncate(kept);
        nets.sort_unstable();
        let known = self.net_lists.get(nets.as_slice()).map(|known| Arc::clone(&known));
        known.unwrap_or_else(|| {
            let nets = Arc::from(nets);
            self.net_lists.insert(Arc::clone(&nets));
            nets
        })
    }

    /// By falling support, with those that may be in the same nets together, and the largest of them first.
    /// Among equals, those that may repeat another come last.
    pub fn into_sorted(self) -> Vec<Contender> {
        let mut lists = self.lists.into_values().into_iter().map(|(list, _)| list);
        let mut all = lists.next().unwrap_or_default();
        lists.for_each(|list| all.extend(list));
        let blind_supports = self.blind_supports.into_iter().collect::<foldhash::HashSet<_>>();
        for one in all.iter_mut().filter(|one| blind_supports.contains(&one.support)) {
            one.fingerprint &= u64::from(u32::MAX);
        }
        all.par_sort_unstable_by_key(|one| (Reverse(one.support), one.fingerprint, Reverse(one.size), one.may_repeat));
        all
    }
}
