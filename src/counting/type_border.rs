//! Bounds on the supports of the types that an alphabet lacks. Most of them occur once or twice.

use foldhash::HashMap;

use super::counts::Border;
use crate::code::NodeType;
use crate::database::support::{Group, Tally};
use crate::filter::{Relabelled, SelectedNet, Slice};

const MOST_BUCKETS: usize = 1 << 21;

/// For one run of nets. Hashes count in buckets until those reach a floor, and only from then on one by one.
#[derive(Default)]
pub(super) struct TypeBorder {
    floor: u32,
    nets: u32,
    /// The nets so far, and the last of them.
    buckets: Vec<(u32, u32)>,
    above_floor: HashMap<u64, (Tally, NodeType)>,
}

impl TypeBorder {
    pub fn start(&mut self, run: &[(&Relabelled, Slice)], floor: u32) {
        let transitions: usize = run.iter().map(|(of, nets)| of.shard.transition_count(nets.positions())).sum();
        // They fill to at most a quarter of the floor.
        let buckets = (4 * transitions / (floor as usize).max(1)).min(MOST_BUCKETS);
        self.buckets.clear();
        self.buckets.resize(buckets.next_power_of_two(), (0, 0));
        self.floor = floor;
        self.nets = 0;
        self.above_floor.clear();
    }

    #[inline]
    pub fn add(&mut self, shard: &Relabelled, net: &SelectedNet) {
        self.nets += 1;
        let mask = self.buckets.len() - 1;
        for &(hash, transition) in &net.left_out {
            let (count, last) = &mut self.buckets[hash as usize & mask];
            *count += u32::from(std::mem::replace(last, self.nets) != self.nets);
            if *count > self.floor {
                let spell = || (Tally::default(), shard.type_of(net.position, transition as usize));
                self.above_floor.entry(hash).or_insert_with(spell).0.add(Group { id: self.nets, weight: 1 });
            }
        }
    }

    /// What has only shared a full bucket, and has come a few times since, goes into the floor.
    pub fn finish(&mut self, spellings: &mut HashMap<Box<[u8]>, NodeType>) -> Border {
        let slack = u64::from(self.floor / 4);
        let mut border = Border { floor: u64::from(self.floor) + slack, ..Border::default() };
        for (hash, (tally, ty)) in self.above_floor.drain().filter(|(_, (tally, _))| tally.support() > slack) {
            border.named.insert(hash.to_le_bytes().into(), tally.support() - slack);
            spellings.insert(hash.to_le_bytes().into(), ty);
        }
        border
    }
}
