//! From sketches to the graphs that growth works on, indexed by type.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::reduce::{Reduced, read_batch};
use super::sketch::slot_ports;
use crate::code::{Alphabet, GraphBuilder, PortId, TypeId};
use crate::database::support::{Group, Tally};
use crate::database::{Address, Database, Member, NetList, Page, PageWriter, Spool, Spooled, Words, fingerprint};
use crate::util::per_thread::PerThread;
use crate::{Control, Error, Limit, Result};

/// Up to this many graphs are all searched for symmetry.
const FEW_GRAPHS: usize = 1 << 14;
/// Among more, only those with a node of this degree or with so many twins are: elsewhere it saves less than it costs.
const HUB_DEGREE: usize = 12;
const MANY_TWINS: usize = 3;

/// Makes a group's list of nets from their numbers.
type NetLister<'a> = &'a (dyn Fn(&[u32]) -> NetList + Sync);

/// The transitions of one type in one page of graphs.
#[derive(Clone)]
pub(crate) struct TypeRun {
    pub ty: TypeId,
    pub page: u32,
    /// Its pairs in the page's index.
    pub pairs: Range<u32>,
    pub support: u64,
}

/// All that is left of a collection after filtering.
pub(crate) struct Filtered {
    pub database: Arc<Database>,
    /// For each page, its transitions by type, as pairs of a graph and a position in it.
    pub indexes: Vec<Words>,
    /// By type, and then by page.
    pub runs: Vec<TypeRun>,
}

/// What one batch of sketches becomes.
struct BuiltPage {
    page: Page<Spooled>,
    index: Spooled,
    runs: Vec<TypeRun>,
    nets: Vec<NetList>,
    fingerprints: Vec<u64>,
}

impl Reduced {
    /// Keeps the transitions whose type is in `alphabet`. `list` and `second_group` need the nets to be listed.
    pub fn into_graphs(
        self,
        alphabet: &Alphabet,
        list: Option<NetLister<'_>>,
        second_group: Option<&FixedBitSet>,
        control: &Control,
    ) -> Result<Filtered> {
        let ids = alphabet.ids();
        let (ids, ports): (Vec<_>, Vec<_>) =
            self.types.par_iter().map(|(ty, _)| (ids.get(ty).copied(), slot_ports(ty))).unzip();
        let count: usize = self.batches.iter().map(|batch| batch.sketches).sum();
        if count >= u32::MAX as usize {
            return Err(Error::Limit(Limit::Memory));
        }
        // What the filter has freed is of other sizes than what follows.
        if control.is_memory_short() {
            control.release_freed_memory();
        }
        control.check_room((count * size_of::<Member>()) as u64)?;
        // Graphs that would crowd out the embeddings are mapped from a temporary file instead.
        let mut spool = Spool::within(control);
        let mut members = vec![Member { address: Address::default(), group: 0, weight: 0 }; count];

        let mut rest = members.as_mut_slice();
        let jobs = self.batches.into_iter().map(|batch| {
            let first = (count - rest.len()) as u32;
            (rest.split_off_mut(..batch.sketches).unwrap_or_default(), first, batch)
        });
        let builders = PerThread::<PageBuilder>::new();
        let pages = jobs.collect::<Vec<_>>().into_par_iter().enumerate().map(|(page, (members, first, batch))| {
            control.check()?;
            let job = PageJob {
                ids: &ids[batch.first_type..],
                ports: &ports[batch.first_type..],
                least_degree: if count <= FEW_GRAPHS { 0 } else { HUB_DEGREE },
                page: page as u32,
                first,
                list,
                second_group,
                spool: &spool,
            };
            let words = batch.words.into_heap()?;
            control.task(&mut Duration::default(), || builders.with(|builder| builder.build(&job, &words, members)))
        });
        let pages: Vec<BuiltPage> = pages.collect::<Result<_>>()?;

        let mut database = Database::default();
        let mut indexes = Vec::new();
        let mut runs = Vec::new();
        for mut built in pages {
            let Page { graphs, tables, symmetries } = built.page;
            database.pages.push(Page { graphs: spool.map(graphs)?, tables: spool.map(tables)?, symmetries });
            database.nets.append(&mut built.nets);
            database.fingerprints.append(&mut built.fingerprints);
            indexes.push(spool.map(built.index)?);
            runs.append(&mut built.runs);
        }
        database.members = members;
        runs.par_sort_by_key(|run| run.ty);
        Ok(Filtered { database: Arc::new(database), indexes, runs })
    }
}

struct PageJob<'a> {
    /// For each type of the sketches: its id in the alphabet, if it is there, and the ports of its slots.
    ids: &'a [Option<TypeId>],
    ports: &'a [Vec<PortId>],
    least_degree: usize,
    page: u32,
    /// The number of its first graph.
    first: u32,
    list: Option<NetLister<'a>>,
    second_group: Option<&'a FixedBitSet>,
    spool: &'a Spool,
}

#[derive(Default)]
struct PageBuilder {
    builder: GraphBuilder,
    writer: PageWriter,
    /// Each transition's type, graph and position.
    transitions: Vec<(TypeId, [u32; 2])>,
    /// For each type, its number of transitions, and then where the next goes in `index`.
    counts: Vec<(u32, Tally)>,
    index: Vec<[u32; 2]>,
}

impl PageBuilder {
    fn build(&mut self, job: &PageJob<'_>, batch: &[u32], members: &mut [Member]) -> Result<BuiltPage> {
        let Self { builder, writer, transitions, counts, index } = self;
        transitions.clear();
        let mut lists = Vec::new();
        let mut runs = Vec::<TypeRun>::new();
        let mut fingerprints = Vec::new();
        for ((id, member), (sketch, weight, nets)) in (job.first..).zip(members).zip(read_batch(batch)) {
            for (ty, links) in sketch.nodes(job.ports) {
                if let Some(ty) = job.ids[ty.index()] {
                    builder.add(ty, links);
                }
            }
            let graph = builder.build();
            for node in graph.nodes() {
                let ty = graph.ty(node);
                if counts.len() <= ty.index() {
                    counts.resize(ty.index() + 1, Default::default());
                }
                let (count, tally) = &mut counts[ty.index()];
                if *count == 0 {
                    runs.push(TypeRun { ty, page: job.page, pairs: 0..0, support: 0 });
                }
                *count += 1;
                tally.add(Group { id, weight });
                transitions.push((ty, [id, node.0]));
            }
            let may_be_symmetric = graph.greatest_degree() >= job.least_degree || graph.twin_count() >= MANY_TWINS;
            let address = writer.add(graph, job.page, may_be_symmetric);
            *member = Member { address, group: id, weight };
            lists.extend(job.list.map(|list| list(nets)));
            let in_group = |group: &FixedBitSet| nets.iter().filter(|&&net| group.contains(net as usize)).count();
            fingerprints.extend(job.second_group.map(|group| fingerprint(id, in_group(group))));
        }

        let mut end = 0;
        for run in &mut runs {
            let (count, tally) = &mut counts[run.ty.index()];
            run.pairs = end..end + *count;
            run.support = tally.support();
            *count = run.pairs.start;
            end = run.pairs.end;
        }
        index.resize(transitions.len(), [0; 2]);
        for &(ty, pair) in transitions.iter() {
            let next = &mut counts[ty.index()].0;
            index[*next as usize] = pair;
            *next += 1;
        }
        runs.iter().for_each(|run| counts[run.ty.index()] = Default::default());
        let page = writer.finish(|words| job.spool.put(words))?;
        let index = job.spool.put(index.as_flattened())?;
        Ok(BuiltPage { page, index, runs, nets: lists, fingerprints })
    }
}
