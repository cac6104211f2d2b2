//! Matching given patterns with given nets of a collection, read in place.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::located::{Located, write_row};
use crate::code::{Alphabet, Code, Decoder, Graph, GraphBuilder};
use crate::collection::{Collection, Directory};
use crate::filter::{Relabelled, Selector};
use crate::matcher::{Budget, CodeTrie, Exhausted, ImageOrder, Matcher, PrefixId, TrieMatcher};
use crate::net::{Labels, TransitionId};
use crate::pattern::OccurrenceCount;
use crate::shard::Shard;
use crate::util::per_thread::PerThread;
use crate::{Control, Result};

/// Counting the occurrences in one net stops here.
pub(in crate::mine) const MOST_OCCURRENCES: u64 = 1_000_000;

/// Something to be found out about one net.
pub(in crate::mine) struct Question<T> {
    /// The net's number in the collection.
    pub net: u64,
    pub about: T,
    pub is_open: bool,
}

/// One task finds the embeddings of at most so many pairs of pattern and net, among at most so many nets in a row.
const MOST_ROWS_A_TASK: usize = 1 << 14;
const MOST_NETS_A_TASK: u32 = 1 << 12;

/// The rows of one pattern that a task is to fill.
struct Rows<'a> {
    code: &'a Code,
    end: PrefixId,
    /// Rising numbers, and never none.
    nets: &'a [u32],
    bytes: &'a mut [u8],
}

impl Rows<'_> {
    /// Splits off the rows of the nets before `border`.
    fn take_before(&mut self, border: u32) -> Self {
        let count = self.nets.partition_point(|&net| net < border);
        let row_bytes = self.bytes.len() / self.nets.len();
        let nets = self.nets.split_off(..count).expect("it has that many nets");
        let bytes = self.bytes.split_off_mut(..count * row_bytes).expect("each net has a row");
        Self { nets, bytes, ..*self }
    }
}

/// What all tasks that fill rows share.
struct Filling {
    trie: CodeTrie,
    /// The bytes of a position.
    width: usize,
    rows_a_task: usize,
}

#[derive(Default)]
struct Scratch {
    matcher: Matcher,
    trie_matcher: TrieMatcher,
    builder: GraphBuilder,
    /// For each net of a task, the positions of the patterns that it holds.
    held: Vec<Vec<u32>>,
    /// The rows of all that the trie has found in one net.
    found: Vec<u8>,
}

pub(in crate::mine) struct Locator<'a> {
    collection: &'a Collection,
    labels: &'a Labels,
    control: &'a Control,
    selector: Selector<'a>,
    scratch: PerThread<Scratch>,
    first_nets: Vec<u64>,
}

impl<'a> Locator<'a> {
    /// For patterns over `alphabet`.
    pub fn new(collection: &'a Collection, labels: &'a Labels, alphabet: &'a Alphabet, control: &'a Control) -> Self {
        let selector = Selector::new(alphabet);
        let first_nets = collection.first_nets();
        Self { collection, labels, control, selector, scratch: PerThread::new(), first_nets }
    }

    fn shard_of(&self, net: u64) -> usize {
        self.first_nets.partition_point(|&first| first <= net) - 1
    }

    fn load(&self, shard: usize) -> Result<Relabelled> {
        Relabelled::load(self.collection, shard, self.first_nets[shard], self.labels)
    }

    /// Has `answer` settle every question. After an error, some are still open.
    pub fn ask<T: Send>(
        &self,
        questions: &mut [Question<T>],
        answer: impl Fn(&mut T, &Graph, &mut Matcher, &mut Budget<'_>) -> Result<(), Exhausted> + Sync,
    ) -> Result<()> {
        let shard_of = |question: &Question<T>| self.shard_of(question.net);
        // Those left open get more steps in each round, so that easy ones never wait for a hard one.
        let mut open = questions;
        let mut steps = self.control.tuning().first_matching_steps;
        loop {
            open.par_sort_unstable_by_key(|question| (!question.is_open, question.net));
            let still_open = open.partition_point(|question| question.is_open);
            open = &mut open[..still_open];
            if open.is_empty() {
                return Ok(());
            }
            let run = (open.len() / (16 * rayon::current_num_threads())).clamp(1, 1 << 12);
            open.par_chunk_by_mut(|a, b| a.net == b.net || shard_of(a) == shard_of(b)).try_for_each(|in_shard| {
                self.control.check()?;
                let shard = self.load(shard_of(&in_shard[0]))?;
                in_shard.par_chunks_mut(run).try_for_each(|questions| {
                    questions.chunk_by_mut(|a, b| a.net == b.net).try_for_each(|of_net| {
                        let position = (of_net[0].net - shard.first_net) as usize;
                        let answered = self.selector.select(&shard, std::iter::once(position), |net| {
                            self.scratch.with(|Scratch { matcher, builder, .. }| {
                                let graph = net.graph(builder)?;
                                for question in of_net.iter_mut() {
                                    let mut budget = Budget::new(steps, self.control);
                                    question.is_open =
                                        answer(&mut question.about, graph, matcher, &mut budget).is_err();
                                    self.control.check()?;
                                }
                                Ok(())
                            })
                        });
                        answered.map(drop)
                    })
                })
            })?;
            steps = steps.saturating_mul(16);
        }
    }

    /// Finds each pattern's least embedding in each of its nets and, with `counts`, the number of its occurrences.
    /// After an error, only some patterns are finished.
    pub fn locate(&self, patterns: &mut [Located], directory: &Directory, counts: bool) -> Result<()> {
        patterns.iter_mut().for_each(|one| one.is_finished = one.nets.is_empty());
        self.embed(patterns, position_bytes(directory))?;
        patterns.par_iter_mut().for_each(|one| one.sort_by_name(directory));
        if counts {
            return self.count(patterns, directory);
        }
        patterns.iter_mut().for_each(|one| one.is_finished = true);
        Ok(())
    }

    fn embed(&self, patterns: &mut [Located], width: usize) -> Result<()> {
        let trie = CodeTrie::of(patterns.iter().map(|one| &one.code));
        let even_share = patterns.iter().map(Located::len).sum::<usize>() / (16 * rayon::current_num_threads());
        let mut unfilled = Vec::new();
        for (Located { code, nets, rows, .. }, &end) in patterns.iter_mut().zip(&trie.ends) {
            *rows = vec![0; nets.len() * code.len() * width];
            unfilled.extend((!nets.is_empty()).then_some(Rows { code, end, nets, bytes: rows }));
        }
        self.divide(unfilled, None, &Filling { trie, width, rows_a_task: even_share.min(MOST_ROWS_A_TASK) })
    }

    /// Halves the nets until they are few and in one shard, so that each net is read once for all of its patterns.
    fn divide(&self, mut rows: Vec<Rows<'_>>, shard: Option<&Relabelled>, filling: &Filling) -> Result<()> {
        self.control.check()?;
        let Some(first) = rows.iter().map(|rows| rows.nets[0]).min() else { return Ok(()) };
        let last = rows.iter().map(|rows| rows.nets[rows.nets.len() - 1]).fold(first, u32::max);
        let border = match shard {
            None => match [first, last].map(|net| self.shard_of(net.into())) {
                [one, other] if one == other => return self.divide(rows, Some(&self.load(one)?), filling),
                [one, other] => self.first_nets[(one + other).div_ceil(2)] as u32,
            },
            Some(shard) => {
                let count: usize = rows.iter().map(|rows| rows.nets.len()).sum();
                if first == last || count <= filling.rows_a_task && last - first < MOST_NETS_A_TASK {
                    return self.scratch.with(|scratch| self.fill(&mut rows, first..=last, shard, filling, scratch));
                }
                first.midpoint(last) + 1
            }
        };
        let earlier =
            rows.iter_mut().map(|rows| rows.take_before(border)).filter(|rows| !rows.nets.is_empty()).collect();
        rows.retain(|rows| !rows.nets.is_empty());
        let outcomes = rayon::join(|| self.divide(earlier, shard, filling), || self.divide(rows, shard, filling));
        outcomes.0.and(outcomes.1)
    }

    fn fill(
        &self,
        rows: &mut [Rows<'_>],
        nets: RangeInclusive<u32>,
        shard: &Relabelled,
        &Filling { ref trie, width, .. }: &Filling,
        Scratch { matcher, trie_matcher, builder, held, found }: &mut Scratch,
    ) -> Result<()> {
        let first = *nets.start();
        let net_count = (nets.end() - first) as usize + 1;
        held.resize_with(held.len().max(net_count), Vec::new);
        let held = &mut held[..net_count];
        held.iter_mut().for_each(Vec::clear);
        for (pattern, rows) in (0..).zip(&*rows) {
            rows.nets.iter().for_each(|&net| held[(net - first) as usize].push(pattern));
        }
        let first_position = (u64::from(first) - shard.first_net) as usize;
        let positions = (0..net_count).filter(|&at| !held[at].is_empty()).map(|at| first_position + at);
        let filled = self.selector.select(shard, positions, |net| {
            let patterns = &held[net.position - first_position];
            let position = |node: &TransitionId| net.transitions[node.index()];
            trie_matcher.search(trie, patterns.iter().map(|&pattern| rows[pattern as usize].end), net);
            found.resize(trie_matcher.embeddings().len() * width, 0);
            write_row(found, width, trie_matcher.embeddings().iter().map(position));
            let mut has_graph = false;
            for &pattern in patterns {
                let Rows { code, end, bytes, .. } = &mut rows[pattern as usize];
                let row = bytes.split_off_mut(..code.len() * width).expect("each net has a row");
                if let Some(start) = trie_matcher.found_at(*end) {
                    row.copy_from_slice(&found[start * width..][..row.len()]);
                    continue;
                }
                let graph = if std::mem::replace(&mut has_graph, true) { builder.built() } else { net.graph(builder)? };
                let is_found = Budget::unbounded(self.control, |budget| matcher.find(code, graph, budget))?;
                assert!(is_found, "a net is listed only for the patterns that it holds");
                write_row(row, width, matcher.embedding().iter().map(position));
            }
            self.control.check()
        });
        filled.map(drop)
    }

    fn count(&self, patterns: &mut [Located], directory: &Directory) -> Result<()> {
        let order = |one: &Located| {
            Budget::unbounded(self.control, |budget| {
                ImageOrder::of(&one.code, Decoder::default().graph(&one.code), budget)
            })
        };
        let orders: Vec<_> = patterns.par_iter().map(order).collect::<Result<_>>()?;
        let mut questions = Vec::new();
        for (Located { code, nets, counts, .. }, order) in patterns.iter_mut().zip(&orders) {
            *counts = vec![None; nets.len()];
            let question =
                |(&rank, count)| Question { net: directory.number(rank), about: (&*code, order, count), is_open: true };
            questions.extend(nets.iter().zip(counts).map(question));
        }
        let outcome = self.ask(&mut questions, |(code, order, count), graph, matcher, budget| {
            let found = matcher.occurrences(code, order, graph, MOST_OCCURRENCES + 1, budget, |_| ())?;
            **count =
                Some(OccurrenceCount { occurrences: found.min(MOST_OCCURRENCES), more: found > MOST_OCCURRENCES });
            Ok(())
        });
        patterns.iter_mut().for_each(|one| one.is_finished = !one.counts.contains(&None));
        outcome
    }
}

/// The bytes that the position of a transition takes in any of the directory's nets.
pub(in crate::mine) fn position_bytes(directory: &Directory) -> usize {
    directory.shards().par_iter().map(Shard::position_bytes).max().unwrap_or(1)
}
