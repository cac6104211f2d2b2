//! Notices archives that repeat files which were read elsewhere. The first net of a file stands for all of them.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::net::{Arc, Net};
use crate::shard::NetHeading;
use crate::util::hash::{pair, short_key};

const MOST_ARCHIVES_NAMED: usize = 10;

/// Equal for nets with the same file name and content. It only leads to a warning, so it is quick rather than safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NetHash {
    pub heading: u64,
    content: u64,
}

impl NetHash {
    pub fn of(net: &Net) -> Self {
        let text = |text: &str| short_key(text).unwrap_or_else(|| FixedState::default().hash_one(text));
        let node = |id, label| pair(text(id), text(label));
        let places = net.places.iter().map(|place| pair(node(&place.id, &place.label), place.capacity.unwrap_or(0)));
        let transitions = net.transitions.iter().map(|transition| node(&transition.id, &transition.label));
        let ends = |arc: &Arc| u64::from(arc.transition.0) << 32 | u64::from(arc.place.0);
        let arcs = net.arcs.iter().map(|arc| pair(ends(arc), arc.weight << 3 | arc.kind as u64));
        let content = places.chain(transitions).chain(arcs).fold(0, u64::wrapping_add);
        Self { heading: Self::of_heading(&NetHeading::of(net)), content }
    }

    /// The part that a reservoir knows without decoding the net.
    pub fn of_heading(heading: &NetHeading) -> u64 {
        FixedState::default().hash_one((file_name(heading.name), heading.places, heading.transitions))
    }
}

/// What follows the last `/` in the name of a net.
pub(crate) fn file_name(name: &[u8]) -> &[u8] {
    memchr::memrchr(b'/', name).map_or(name, |slash| &name[slash + 1..])
}

/// The first net of each file, with the number of the archive that holds the file.
#[derive(Default)]
pub(super) struct FirstNets {
    nets: Vec<(NetHash, Option<u32>)>,
    archives: Vec<String>,
}

impl FirstNets {
    /// Returns its number.
    pub fn add_archive(&mut self, name: &str) -> u32 {
        self.archives.push(name.into());
        self.archives.len() as u32 - 1
    }

    pub fn add(&mut self, net: NetHash, archive: Option<u32>) {
        self.nets.push((net, archive));
    }

    /// The original is the loose file, or else the one in the first archive. Copies beside the original go unnamed.
    pub fn warning(&mut self) -> Option<String> {
        if self.archives.is_empty() {
            return None;
        }
        self.nets.sort_unstable();
        let mut repeats = vec![0u64; self.archives.len()];
        for copies in self.nets.chunk_by(|a, b| a.0 == b.0) {
            let elsewhere = copies.iter().map(|&(_, archive)| archive).filter(|&archive| archive != copies[0].1);
            elsewhere.flatten().for_each(|archive| repeats[archive as usize] += 1);
        }
        let repeating = self.archives.iter().zip(&repeats).filter(|&(_, &count)| count > 0);
        let names: Vec<_> = repeating.map(|(name, _)| name.as_str()).collect();
        let names = match names.len() {
            0 => return None,
            1..=MOST_ARCHIVES_NAMED => names.join(", "),
            all => format!("{} and {} more", names[..MOST_ARCHIVES_NAMED].join(", "), all - MOST_ARCHIVES_NAMED),
        };
        let files: u64 = repeats.iter().sum();
        Some(format!("{names}: {files} of the files in there repeat others, by name and content, and so count twice"))
    }

    pub fn into_hashes(self) -> Vec<NetHash> {
        self.nets.into_iter().map(|(net, _)| net).collect()
    }
}
