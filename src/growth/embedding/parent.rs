//! A pattern in the search tree, with its frequent legs, and a leg on its way to be one.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::block::{EmbeddingBlock, EmbeddingId, Extension};
use super::lineage::{self, Lineage};
use crate::code::{Anchor, Code, Graph, Ties, Unit, Walk};
use crate::database::support::{self, Group};
use crate::database::{Database, GraphId, Page, Words};
use crate::filter::Filtered;
use crate::growth::judge::{Stem, Verdict};
use crate::growth::run::Found;
use crate::net::TransitionId;
use crate::run::tuning::{GrowthTuning, Tuning};
use crate::{Control, Error, Result};

/// A run of one leg's extensions in one block. No group lies in two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub block: u32,
    pub start: u32,
    pub end: u32,
}

impl Segment {
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// One way to extend a pattern.
pub(crate) struct Leg {
    pub support: u64,
    /// The [`exceptions`](crate::growth::exceptions) that its descendants must have.
    pub required: u32,
    /// None until it is judged.
    pub verdict: Option<Verdict>,
    segments: Range<u32>,
}

/// Legs in the order of their units.
#[derive(Default)]
pub(crate) struct Legs {
    units: Code,
    pub list: Vec<Leg>,
    /// The number of legs at the end that have no closed descendant.
    pub pruned: usize,
    segments: SmallVec<[Segment; 4]>,
}

impl Legs {
    /// With room for the legs of these units.
    pub fn with_room_for(units: &Code) -> Self {
        let list = Vec::with_capacity(units.len());
        let segments = SmallVec::with_capacity(units.len());
        Self { units: Code::with_room_for(units), list, pruned: 0, segments }
    }

    pub fn push(&mut self, unit: Unit<'_>, support: u64, segments: impl IntoIterator<Item = Segment>) {
        let start = self.segments.len() as u32;
        self.segments.extend(segments);
        self.units.push(unit);
        self.list.push(Leg { support, required: 0, verdict: None, segments: start..self.segments.len() as u32 });
    }
}

/// What a pattern passes on to its descendants about where projection may pay.
#[derive(Clone, Copy)]
pub(crate) struct Forecast {
    /// A guess at the descendants of one embedding.
    pub descendants: f32,
    /// How things stood when projection was last tried: that guess, the transitions within reach of an embedding,
    /// the support, and the embeddings of a group.
    pub tried: f32,
    pub reach: f32,
    pub support: u64,
    pub crowding: f32,
    /// The least that `descendants` may be, going by the work that its siblings took.
    pub observed: f32,
    /// When its children were queued: the thread, and the work that it had done.
    pub started: (usize, u64),
}

impl Forecast {
    pub const UNKNOWN: Self = Self {
        descendants: f32::MAX,
        tried: f32::MAX,
        reach: f32::MAX,
        support: u64::MAX,
        crowding: 0.0,
        observed: 0.0,
        started: (usize::MAX, 0),
    };
}

/// A pattern whose children are still to be grown. Their tasks share it.
pub(crate) struct Parent {
    pub code: Code,
    pub database: Arc<Database>,
    /// None if its blocks are seeds.
    lineage: Option<Arc<Lineage>>,
    pub legs: Legs,
    pub blocks: SmallVec<[EmbeddingBlock; 1]>,
    pub forecast: Forecast,
    pub ties: Arc<Ties>,
    /// The bytes that it keeps alive, beside what the filter left.
    pub bytes: usize,
    /// See [`part_work`](crate::growth::parts::part_work).
    pub part_work: usize,
    pub tuning: &'static Tuning,
}

impl Parent {
    /// The empty pattern, whose legs are the patterns of size 1.
    pub fn root(filtered: Filtered, part_work: usize, control: &Control) -> Self {
        let mut legs = Legs::default();
        for runs in filtered.runs.chunk_by(|a, b| a.ty == b.ty) {
            let segments =
                runs.iter().map(|run| Segment { block: run.page, start: run.pairs.start, end: run.pairs.end });
            legs.push(Unit { ty: runs[0].ty, joins: &[] }, runs.iter().map(|run| run.support).sum(), segments);
        }
        let blocks = filtered.indexes.into_iter().map(EmbeddingBlock::of_seeds).collect();
        let database = filtered.database;
        let forecast = Forecast::UNKNOWN;
        Self {
            code: Code::default(),
            database,
            lineage: None,
            legs,
            blocks,
            forecast,
            ties: Arc::default(),
            bytes: 0,
            part_work,
            tuning: control.tuning(),
        }
    }

    #[inline]
    pub fn unit(&self, leg: usize) -> Unit<'_> {
        self.legs.units.unit(leg)
    }

    /// Whether its legs start from nothing.
    pub fn has_seeds(&self) -> bool {
        self.lineage.is_none()
    }

    pub fn stem(&self) -> Stem<'_> {
        Stem { code: &self.code, ties: &self.ties, anchor_size: self.database.anchor_size() }
    }

    pub fn segments(&self, leg: usize) -> &[Segment] {
        let Range { start, end } = self.legs.list[leg].segments;
        &self.legs.segments[start as usize..end as usize]
    }

    #[inline]
    pub fn extensions(&self, segment: Segment) -> (&EmbeddingBlock, &[Extension]) {
        let block = &self.blocks[segment.block as usize];
        (block, &block.extensions()[segment.start as usize..segment.end as usize])
    }

    /// The extensions in `segments`, in order of graph.
    pub fn sites(&self, segments: &[Segment]) -> impl Iterator<Item = Site> {
        segments.iter().flat_map(|&segment| {
            let (block, extensions) = self.extensions(segment);
            extensions.iter().map(move |extension| Site {
                graph: block.graph(extension.embedding),
                prefix: EmbeddingId { block: segment.block, index: extension.embedding },
                node: extension.node(),
            })
        })
    }

    pub fn embedding_ids(&self) -> impl Iterator<Item = EmbeddingId> + Clone {
        let in_block = |(block, own): (u32, &EmbeddingBlock)| {
            (0..own.embeddings.len() as u32).map(move |index| EmbeddingId { block, index })
        };
        (0..).zip(&self.blocks).flat_map(in_block)
    }

    pub fn groups(&self, segments: &[Segment]) -> impl Iterator<Item = Group> {
        support::distinct(self.sites(segments).map(|site| self.database.group(site.graph)))
    }

    /// The [`exceptions`](crate::growth::exceptions) of the embedding that `site` extends.
    #[inline]
    pub fn exceptions(&self, site: Site) -> u32 {
        self.blocks[site.prefix.block as usize].exceptions(site.prefix.index, &self.database)
    }

    /// The transitions of an embedding, last first. In a projection, they end with the anchor.
    #[inline]
    pub fn backwards(&self, id: EmbeddingId) -> impl Iterator<Item = TransitionId> {
        lineage::backwards(self.lineage.as_deref(), id)
    }

    /// The transitions of an embedding, in the order of the code.
    #[inline]
    pub fn trace(&self, id: EmbeddingId, nodes: &mut Vec<TransitionId>) {
        nodes.clear();
        nodes.extend(self.backwards(id));
        nodes.reverse();
    }

    /// The graph and the transitions of a leg's first embedding. In a projection, none is whole.
    #[inline]
    pub fn first_embedding(&self, leg: usize, nodes: &mut Vec<TransitionId>) -> Option<&Graph> {
        let site = self.sites(self.segments(leg)).next().filter(|_| self.database.anchor.is_none())?;
        self.trace(site.prefix, nodes);
        nodes.push(site.node);
        Some(self.database.graph(site.graph))
    }

    /// Walks through `nodes`, which spell the start of `code` as [`Parent::trace`] gives them.
    #[inline]
    pub fn replay(&self, graph: &Graph, nodes: &[TransitionId], code: &Code, walk: &mut Walk) {
        match (&self.database.anchor, nodes) {
            (Some(anchor), [_, rest @ ..]) => {
                walk.start_at_anchor(graph, anchor);
                (anchor.size..).zip(rest).for_each(|(position, &node)| walk.enter(graph, node, code.unit(position)));
            }
            _ => walk.replay(graph, nodes, code.units()),
        }
    }
}

/// An embedding of a leg, with all that it takes to find it.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub graph: GraphId,
    pub prefix: EmbeddingId,
    pub node: TransitionId,
}

/// A leg that has turned out to be a pattern.
#[derive(Clone)]
pub(crate) struct Child {
    pub parent: Arc<Parent>,
    pub leg: usize,
    pub code: Code,
    /// Pairs of positions, beyond its parent's, that only embeddings in rising order are needed of.
    pub interchangeable: SmallVec<[(u32, u32); 2]>,
    pub ties: Arc<Ties>,
    pub forecast: Forecast,
}

impl Child {
    pub fn database(&self) -> &Database {
        &self.parent.database
    }

    pub fn stem(&self) -> Stem<'_> {
        Stem { code: &self.code, ties: &self.ties, ..self.parent.stem() }
    }

    pub fn tuning(&self) -> &'static GrowthTuning {
        &self.parent.tuning.growth
    }

    pub fn segments(&self) -> &[Segment] {
        self.parent.segments(self.leg)
    }

    pub fn embedding_count(&self) -> usize {
        self.segments().iter().map(|segment| segment.len()).sum()
    }

    /// Fails unless `nets`, which the parts of some work on the pattern have taken in, are as many as hold it.
    pub fn confirm_nets(&self, nets: u64, sum: &str) -> Result<()> {
        if nets == self.support() {
            return Ok(());
        }
        Err(Error::Internal(format!("{sum} took in {nets} nets, of a pattern that lies in {}", self.support())))
    }

    pub fn required(&self) -> u32 {
        self.parent.legs.list[self.leg].required
    }

    /// Whether swapping two of the pattern's branches would make an embedding with this prefix a lesser one.
    #[inline(always)]
    pub fn is_out_of_order(&self, prefix: EmbeddingId) -> bool {
        !self.interchangeable.is_empty() && self.has_pair_out_of_order(prefix)
    }

    fn has_pair_out_of_order(&self, prefix: EmbeddingId) -> bool {
        self.interchangeable.iter().any(|&(first, second)| {
            let mut backwards = self.parent.backwards(prefix);
            let second_node = backwards.nth(self.parent.code.len() - 1 - second as usize);
            backwards.nth((second - first - 1) as usize) > second_node
        })
    }

    /// The anchor, if the pattern's embeddings are the anchors of a projection.
    pub fn anchor(&self) -> Option<&Anchor> {
        self.database().anchor.as_ref().filter(|_| self.parent.has_seeds())
    }

    /// The same pattern, with an embedding in each graph of its projection.
    pub fn in_projection(self, database: Database) -> Self {
        let seeds: Vec<_> = database.ids().flat_map(|id| [id.0, Anchor::NODE.0]).collect();
        let mut legs = Legs::default();
        let segment = Segment { block: 0, start: 0, end: database.members.len() as u32 };
        legs.push(self.parent.unit(self.leg), self.support(), [segment]);
        legs.list[0].required = self.required();
        let page_bytes: usize = database.pages.iter().map(Page::bytes).sum();
        let listed: usize = database.nets.iter().map(|nets| nets.len()).sum();
        let parent = Parent {
            code: self.parent.code.clone(),
            bytes: page_bytes + 4 * listed + size_of_val(database.members.as_slice()),
            database: Arc::new(database),
            lineage: None,
            legs,
            blocks: [EmbeddingBlock::of_seeds(Words::Heap(seeds.into()))].into(),
            forecast: self.forecast,
            part_work: self.parent.part_work,
            tuning: self.parent.tuning,
            ties: Arc::clone(&self.parent.ties),
        };
        Self { parent: Arc::new(parent), leg: 0, interchangeable: SmallVec::new(), ..self }
    }

    pub fn to_parent(&self, mut legs: Legs, mut blocks: SmallVec<[EmbeddingBlock; 1]>) -> Parent {
        debug_assert!(legs.list.iter().all(|leg| leg.support <= self.support()), "support never rises");
        debug_assert!(legs.units.units().is_sorted_by(|a, b| a < b), "legs are distinct and in order");
        legs.list.iter_mut().for_each(|leg| leg.required = self.required());
        let origins = blocks.iter_mut().map(|block| std::mem::take(&mut block.origins)).collect();
        Parent {
            code: self.code.clone(),
            database: Arc::clone(&self.parent.database),
            lineage: Some(Arc::new(Lineage { origins, before: self.parent.lineage.clone() })),
            legs,
            bytes: self.parent.bytes + blocks.iter().map(EmbeddingBlock::heap_bytes).sum::<usize>(),
            blocks,
            forecast: self.forecast,
            part_work: self.parent.part_work,
            tuning: self.parent.tuning,
            ties: Arc::clone(&self.ties),
        }
    }
}

impl Found for Child {
    fn code(&self) -> &Code {
        &self.code
    }

    fn support(&self) -> u64 {
        self.parent.legs.list[self.leg].support
    }

    fn embedding(&self, nodes: &mut Vec<TransitionId>) -> Option<&Graph> {
        self.parent.first_embedding(self.leg, nodes)
    }

    fn fingerprint(&self) -> u64 {
        self.database().fingerprint_of(self.parent.groups(self.segments()))
    }

    fn nets(&self, nets: &mut Vec<u32>) {
        self.database().list_nets(self.parent.groups(self.segments()), nets);
    }
}
