//! Chooses among all pieces that formed: which shapes become fragments, and which pieces their uses.
//!
//! A use of n transitions gains n − 1, and its fragment costs n, once. The pieces of a net nest, so for
//! given prices one walk finds its best choice. Prices come from max-sum message passing: each piece
//! bids what its net would gain by it, and is charged the part of the cost that the other bids leave open.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::HashSet;
use rayon::prelude::*;

use super::fragment::saving;
use super::numbering::Numbering;
use super::pieces::{Piece, Use};
use crate::util::per_thread::PerThread;

const BIDDING_ROUNDS: usize = 5;
/// Gains are whole numbers of this part of a transition, so that sums do not depend on their order.
const UNIT: i32 = 256;
/// More than any piece gains.
const UNAFFORDABLE: i32 = i32::MAX / 2;

/// A piece that might become a use.
#[derive(Clone, Copy)]
struct Bidder {
    /// The number of its shape, or `None` if the shape cannot be a fragment.
    shape: Option<u32>,
    /// What storing its shape costs.
    cost: i32,
    bid: i32,
    price: i32,
}

struct BiddingNet<'a> {
    pieces: &'a [Piece],
    /// The pieces before this are single transitions.
    singles: usize,
    /// For the other pieces.
    bidders: Vec<Bidder>,
}

/// A piece under the current prices.
#[derive(Clone, Copy, Default)]
struct PieceValue {
    /// The most that can be gained within its parts.
    parts: i32,
    /// The same, or its own gain if that is more.
    best: i32,
    /// What it must yield so that nothing is lost by using no piece around it.
    rival: i32,
    is_covered: bool,
}

/// The uses of each net. `stored` shapes cost nothing, as they are fragments already.
pub(super) fn choose(forests: &[Vec<Piece>], stored: &HashSet<u64>, min_size: usize) -> Vec<Vec<Use>> {
    let mut numbering = Numbering::default();
    numbering.reserve(forests.par_iter().map(|pieces| pieces.len() - pieces.partition_point(Piece::is_single)).sum());
    let mut nets: Vec<_> =
        forests.par_iter().map(|pieces| BiddingNet::new(pieces, &numbering, stored, min_size)).collect();
    let scratch = PerThread::<Vec<PieceValue>>::new();
    // Adds up one figure for each shape, over all nets.
    let sum = |nets: &mut [BiddingNet<'_>],
               add: &(dyn Fn(&mut BiddingNet<'_>, &mut Vec<PieceValue>, &SumsByShape) + Sync)| {
        let sums = SumsByShape((0..numbering.len()).map(|_| AtomicU64::new(0)).collect());
        nets.par_iter_mut().for_each(|net| scratch.with(|values| add(net, values, &sums)));
        sums
    };

    let copies = sum(&mut nets, &|net, _, sums| net.bidders.iter().for_each(|bidder| sums.add(bidder.shape, 1)));
    let mut bids = sum(&mut nets, &|net, values, sums| {
        net.share_costs(&copies);
        net.bid(values, sums);
    });
    for _ in 1..BIDDING_ROUNDS {
        bids = sum(&mut nets, &|net, values, sums| {
            net.charge(&bids);
            net.bid(values, sums);
        });
    }

    // The shapes that are used at these prices are stored, and free from here on. Then those go that do not pay.
    let count = |net: &mut BiddingNet<'_>, values: &mut Vec<PieceValue>, sums: &SumsByShape| {
        net.for_each_use(values, |at| sums.add(net.bidders[at].shape, 1));
    };
    let mut uses = sum(&mut nets, &count);
    loop {
        let has_changed = nets.par_iter_mut().map(|net| net.keep_paying(&uses)).reduce(|| false, |a, b| a | b);
        if !has_changed {
            break;
        }
        uses = sum(&mut nets, &count);
    }
    let uses_of = |net: &BiddingNet<'_>| {
        let mut uses = Vec::new();
        scratch.with(|values| net.for_each_use(values, |at| uses.push(Use::of(net.pieces, (net.singles + at) as u32))));
        uses
    };
    nets.par_iter().map(uses_of).collect()
}

struct SumsByShape(Vec<AtomicU64>);

impl SumsByShape {
    fn add(&self, shape: Option<u32>, amount: u64) {
        if let Some(shape) = shape.filter(|_| amount > 0) {
            self.0[shape as usize].fetch_add(amount, Relaxed);
        }
    }

    fn of(&self, shape: Option<u32>) -> u64 {
        shape.map_or(0, |shape| self.0[shape as usize].load(Relaxed))
    }
}

impl<'a> BiddingNet<'a> {
    fn new(pieces: &'a [Piece], numbering: &Numbering, stored: &HashSet<u64>, min_size: usize) -> Self {
        let singles = pieces.partition_point(Piece::is_single);
        pieces[singles..].iter().for_each(|piece| numbering.prefetch(piece.shape));
        let bidder =
            |piece: &Piece| match (piece.is_usable && piece.size as usize >= min_size, stored.contains(&piece.shape)) {
                (false, _) => Bidder { shape: None, cost: 0, bid: 0, price: UNAFFORDABLE },
                (true, true) => Bidder { shape: None, cost: 0, bid: 0, price: 0 },
                (true, false) => {
                    let shape = Some(numbering.number(piece.shape));
                    Bidder { shape, cost: piece.size as i32 * UNIT, bid: 0, price: 0 }
                }
            };
        Self { pieces, singles, bidders: pieces[singles..].iter().map(bidder).collect() }
    }

    fn merged(&self) -> &'a [Piece] {
        &self.pieces[self.singles..]
    }

    /// The positions of a piece's parts among the merged pieces.
    fn parts(&self, piece: &Piece) -> impl Iterator<Item = usize> + use<> {
        let singles = self.singles;
        piece.parts.into_iter().filter_map(move |part| (part as usize).checked_sub(singles))
    }

    fn share_costs(&mut self, copies: &SumsByShape) {
        for bidder in self.bidders.iter_mut().filter(|bidder| bidder.shape.is_some()) {
            bidder.price = (bidder.cost as u64 / copies.of(bidder.shape)) as i32;
        }
    }

    fn charge(&mut self, bids: &SumsByShape) {
        for bidder in self.bidders.iter_mut().filter(|bidder| bidder.shape.is_some()) {
            let others = bids.of(bidder.shape) - bidder.bid as u64;
            bidder.price = (bidder.price + (bidder.cost as u64).saturating_sub(others) as i32) / 2;
        }
    }

    fn bid(&mut self, values: &mut Vec<PieceValue>, bids: &SumsByShape) {
        self.appraise(values);
        for (at, piece) in self.merged().iter().enumerate().rev() {
            let PieceValue { parts, rival, .. } = values[at];
            let whole = (gain(piece) - self.bidders[at].price).max(rival);
            self.parts(piece).for_each(|part| values[part].rival = whole - (parts - values[part].best));
            let bidder = &mut self.bidders[at];
            bidder.bid = (gain(piece) - parts.max(rival)).max(0);
            bids.add(bidder.shape, bidder.bid as u64);
        }
    }

    fn appraise(&self, values: &mut Vec<PieceValue>) {
        values.clear();
        for (piece, bidder) in self.merged().iter().zip(&self.bidders) {
            let parts = self.parts(piece).map(|part| values[part].best).sum();
            values.push(PieceValue { parts, best: (gain(piece) - bidder.price).max(parts), ..PieceValue::default() });
        }
    }

    /// The best choice under the current prices.
    fn for_each_use(&self, values: &mut Vec<PieceValue>, mut found: impl FnMut(usize)) {
        self.appraise(values);
        for (at, piece) in self.merged().iter().enumerate().rev() {
            let PieceValue { parts, best, is_covered, .. } = values[at];
            let is_used = !is_covered && best > parts;
            if is_used {
                found(at);
            }
            self.parts(piece).for_each(|part| values[part].is_covered = is_covered || is_used);
        }
    }

    /// Makes the shapes that pay with these `uses` free, and rules the others out. Returns whether a price changed.
    fn keep_paying(&mut self, uses: &SumsByShape) -> bool {
        let mut has_changed = false;
        let merged = self.merged();
        for (piece, bidder) in merged.iter().zip(&mut self.bidders).filter(|(_, bidder)| bidder.shape.is_some()) {
            let price = if saving(uses.of(bidder.shape), piece.size as usize) > 0 { 0 } else { UNAFFORDABLE };
            has_changed |= std::mem::replace(&mut bidder.price, price) != price;
        }
        has_changed
    }
}

fn gain(piece: &Piece) -> i32 {
    (piece.size as i32 - 1) * UNIT
}
