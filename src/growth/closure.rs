//! Pruning: when no descendant of a pattern can be closed, or large enough.
//!
//! Let every row have a candidate *u* of one excluded leg. No descendant will take it, yet every
//! occurrence of a descendant could. That makes the descendant unclosed only if *u* attaches to
//! it in the same way everywhere: a later transition might share a place with *u* in one net and
//! not in another. The [`Outlook`] shows whether any can. `--max-size` must be out of reach too,
//! as a pattern of that size is closed whatever extends it.

use super::node::Node;
use super::outlook::Outlook;
use super::scene::{Prospects, Scene, Spot, Stride};
use super::{Growth, Selection};
use crate::Result;
use crate::code::{Class, PortId};
use crate::net::{PlaceId, TransitionId};

/// Scratch space for deciding whether to prune.
#[derive(Default)]
pub(super) struct Pruner {
    prospects: Prospects,
    outlook: Outlook,
    /// For each leg, the number of rows in a row that have it.
    streaks: Vec<u32>,
    strides: Vec<Stride>,
}

impl Pruner {
    /// Whether no descendant of `node` will be reported.
    pub fn is_futile(&mut self, node: &Node, growth: &Growth<'_>) -> Result<bool> {
        let live = node.legs.iter().filter(|leg| !leg.excluded);
        let Some(best_support) = live.map(|leg| leg.support).max() else { return Ok(true) };
        let missing = growth.sink.min_size(best_support).saturating_sub(node.code.len());
        let room = growth.max_size - node.code.len();
        if growth.selection != Selection::All && is_cornered(node, growth) {
            return Ok(true);
        }
        let universal =
            if growth.selection == Selection::All || room <= 1 { Vec::new() } else { self.universal_legs(node) };
        // The outlook costs several extensions, so it pays only where it can save a few levels.
        if universal.is_empty() && missing <= 3 {
            return Ok(false);
        }

        self.prospects.collect(node, growth.database);
        let min_support = growth.sink.min_support();
        let scene = Scene { node, database: growth.database, prospects: &self.prospects, min_support };
        let may_fill = scene.rows().any(|row| scene.graph(row).len() >= growth.max_size);
        let mut spares: Vec<_> = universal.into_iter().map(|leg| Spare::new(scene, leg)).collect();
        if !may_fill && spares.iter().any(Spare::is_out_of_the_way) {
            return Ok(true);
        }
        self.outlook.start(scene);
        let mut may_fall_short = missing > 1;
        let mut explored = 0usize;
        loop {
            // This goes through all rows, so it is done ever more seldom.
            if (explored + 1).is_power_of_two() || self.outlook.is_complete() {
                may_fall_short = may_fall_short && !self.outlook.can_add(scene, missing);
                if may_fill && self.outlook.can_add(scene, room) {
                    spares.clear();
                }
            }
            explored += 1;
            let has_hope = may_fall_short || !spares.is_empty();
            if !has_hope || self.outlook.is_complete() {
                return Ok(has_hope);
            }
            growth.control.check()?;
            let Some(set) = self.outlook.explore(scene, &mut self.strides) else { return Ok(false) };
            spares.retain(|spare| spare.attaches_alike(set, &self.strides));
        }
    }

    /// The excluded legs that every row with a future has.
    fn universal_legs(&mut self, node: &Node) -> Vec<u32> {
        self.streaks.clear();
        self.streaks.resize(node.legs.len(), 0);
        let mut rows = 0;
        for (_, candidates) in node.growing_rows() {
            let mut unbroken = false;
            for candidate in candidates.filter(|&candidate| node.is_excluded(candidate)) {
                let streak = &mut self.streaks[candidate.state as usize];
                unbroken |= *streak == rows;
                *streak += u32::from(*streak == rows);
            }
            if !unbroken {
                return Vec::new();
            }
            rows += 1;
        }
        (0..).zip(&self.streaks).filter(|&(_, &streak)| streak == rows).map(|(rank, _)| rank).collect()
    }
}

/// Whether only one graph can hold descendants, and every occurrence there has left a transition behind.
/// However that transition attaches, the larger pattern is then in the same nets.
fn is_cornered(node: &Node, growth: &Growth<'_>) -> bool {
    let mut only = None;
    node.growing_rows().all(|(row, mut candidates)| {
        *only.get_or_insert(row.graph) == row.graph
            && growth.database.get(row.graph).graph.len() <= growth.max_size
            && candidates.any(|candidate| node.is_excluded(candidate))
    })
}

/// One candidate of an excluded leg in each row.
struct Spare<'a> {
    scene: Scene<'a>,
    nodes: Vec<TransitionId>,
}

impl<'a> Spare<'a> {
    fn new(scene: Scene<'a>, leg: u32) -> Self {
        let of_leg = |row| scene.prospects.candidates(row).iter().find(|candidate| candidate.state == leg);
        Self { scene, nodes: scene.rows().filter_map(of_leg).map(|candidate| candidate.node).collect() }
    }

    /// The port at which the row's spare transition uses `place`.
    fn port(&self, row: u32, place: PlaceId) -> Option<PortId> {
        self.scene.graph(row).links(self.nodes[row as usize]).find(|link| link.place == place).map(|link| link.port)
    }

    fn neighbours(&self) -> impl Iterator<Item = Spot> {
        self.scene.rows().flat_map(|row| {
            let graph = self.scene.graph(row);
            let touches = graph.links(self.nodes[row as usize]).flat_map(|link| graph.touches(link.place));
            touches.map(move |touch| Spot { row, node: touch.node })
        })
    }

    /// Whether no descendant can touch its places at all.
    fn is_out_of_the_way(&self) -> bool {
        !self.neighbours().any(|spot| self.scene.is_free(spot))
    }

    /// Whether the shape of any descendant settles which places the spare transition shares with one of `set`.
    ///
    /// A place of two transitions is settled by `joins_alike` or `strides_alike`. The places of
    /// one transition alone then follow from the totals, which `shares_alike` compares.
    fn attaches_alike(&self, set: &[Spot], strides: &[Stride]) -> bool {
        let may_touch = |spot: &Spot| {
            let graph = self.scene.graph(spot.row);
            graph.mask(spot.node) & graph.mask(self.nodes[spot.row as usize]) != 0
        };
        !set.iter().any(may_touch) || self.shares_alike(set) && self.joins_alike(set) && self.strides_alike(strides)
    }

    /// For each link of a member: the class of its place, its port, and the spare transition's port there.
    fn uses(&self, spot: Spot) -> impl Iterator<Item = (Class, PortId, Option<PortId>)> {
        let links = self.scene.graph(spot.row).links(spot.node);
        links.map(move |link| (self.scene.class(spot.row, link.place), link.port, self.port(spot.row, link.place)))
    }

    fn shares_alike(&self, set: &[Spot]) -> bool {
        let shares = |spot: Spot| {
            let mut shares: smallvec::SmallVec<[_; 4]> =
                self.uses(spot).filter(|&(class, _, spare)| class == Class::NONE && spare.is_some()).collect();
            shares.sort_unstable();
            shares
        };
        let first = shares(set[0]);
        set[1..].iter().all(|&spot| shares(spot) == first)
    }

    fn joins_alike(&self, set: &[Spot]) -> bool {
        let mut joins: Vec<_> =
            set.iter().flat_map(|&spot| self.uses(spot)).filter(|join| join.0 != Class::NONE).collect();
        joins.sort_unstable();
        joins.windows(2).all(|pair| (pair[0].0, pair[0].1) != (pair[1].0, pair[1].1) || pair[0].2 == pair[1].2)
    }

    fn strides_alike(&self, strides: &[Stride]) -> bool {
        let port = |stride: &Stride| self.port(stride.to.row, stride.through);
        self.scene.frequent_groups(strides).all(|group| group.iter().all(|stride| port(stride) == port(&group[0])))
    }
}
