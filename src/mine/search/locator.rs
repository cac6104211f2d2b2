//! Matching given patterns with given nets of a collection, read in place.

use rayon::prelude::*;

use crate::code::{Alphabet, Code, Decoder, Graph, GraphBuilder};
use crate::collection::{Collection, Directory};
use crate::filter::{self, Relabelled, SelectedNet, Selector};
use crate::matcher::{Budget, Exhausted, ImageOrder, Matcher};
use crate::net::Labels;
use crate::pattern::{Occurrence, OccurrenceCount};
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

/// A pattern with one embedding in each of some nets.
pub(in crate::mine) struct Located {
    pub code: Code,
    /// By rank.
    pub nets: Vec<u32>,
    /// For each net, the positions of the embedding's transitions.
    positions: Vec<u32>,
    counts: Vec<Option<OccurrenceCount>>,
    pub is_finished: bool,
}

impl Located {
    pub fn new(code: Code, nets: Vec<u32>) -> Self {
        Self { code, nets, positions: Vec::new(), counts: Vec::new(), is_finished: false }
    }

    pub fn occurrences(&self, directory: &Directory) -> Vec<Occurrence> {
        let embeddings = self.positions.par_chunks_exact(self.code.len()).zip(&self.nets).enumerate();
        let name = |(at, (positions, &rank)): (usize, (&[u32], &u32))| Occurrence {
            count: self.counts.get(at).copied().flatten(),
            ..directory.occurrence(rank as usize, positions)
        };
        embeddings.with_min_len(1 << 10).map(name).collect()
    }
}

pub(in crate::mine) struct Locator<'a> {
    collection: &'a Collection,
    labels: &'a Labels,
    control: &'a Control,
    selector: Selector<'a>,
    matchers: PerThread<(Matcher, GraphBuilder)>,
    first_nets: Vec<u64>,
}

impl<'a> Locator<'a> {
    /// For patterns over `alphabet`.
    pub fn new(collection: &'a Collection, labels: &'a Labels, alphabet: &'a Alphabet, control: &'a Control) -> Self {
        let (selector, first_nets) = (Selector::new(alphabet), filter::first_nets(collection));
        Self { collection, labels, control, selector, matchers: PerThread::new(), first_nets }
    }

    /// Has `answer` settle every question. After an error, some are still open.
    pub fn ask<T: Send>(
        &self,
        questions: &mut [Question<T>],
        answer: impl Fn(&mut T, &SelectedNet, &Graph, &mut Matcher, &mut Budget<'_>) -> Result<(), Exhausted> + Sync,
    ) -> Result<()> {
        let shard_of = |question: &Question<T>| self.first_nets.partition_point(|&first| first <= question.net) - 1;
        // Those left open get more steps in each round, so that easy ones never wait for a hard one.
        let (mut open, mut steps) = (questions, self.control.tuning().first_matching_steps);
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
                let index = shard_of(&in_shard[0]);
                let shard = Relabelled::load(self.collection, index, self.first_nets[index], self.labels)?;
                in_shard.par_chunks_mut(run).try_for_each(|questions| {
                    questions.chunk_by_mut(|a, b| a.net == b.net).try_for_each(|of_net| {
                        let position = (of_net[0].net - shard.first_net) as usize;
                        let answered = self.selector.select(&shard, std::iter::once(position), |net| {
                            self.matchers.with(|(matcher, builder)| {
                                let graph = net.graph(builder)?;
                                for question in of_net.iter_mut() {
                                    let mut budget = Budget::new(steps, self.control);
                                    question.is_open =
                                        answer(&mut question.about, net, graph, matcher, &mut budget).is_err();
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
        let order = |one: &Located| {
            Budget::unbounded(self.control, |budget| {
                ImageOrder::of(&one.code, Decoder::default().graph(&one.code), budget)
            })
        };
        let orders: Vec<_> = if counts { patterns.par_iter().map(order).collect::<Result<_>>()? } else { Vec::new() };
        let (mut codes, mut questions, mut counters) = (Vec::new(), Vec::new(), Vec::new());
        questions.reserve_exact(patterns.iter().map(|one| one.nets.len()).sum());
        for (pattern, Located { code, nets, positions, counts: counted, .. }) in patterns.iter_mut().enumerate() {
            *positions = vec![0; nets.len() * code.len()];
            *counted = vec![None; if counts { nets.len() } else { 0 }];
            let numbers = nets.iter().map(|&rank| directory.number(rank));
            let embeddings = numbers.clone().zip(positions.chunks_exact_mut(code.len()));
            questions.extend(embeddings.map(|(net, positions)| Question {
                net,
                about: (pattern, positions),
                is_open: true,
            }));
            counters.extend(numbers.zip(counted).map(|(net, count)| Question {
                net,
                about: (pattern, count),
                is_open: true,
            }));
            codes.push(&*code);
        }

        let embedded = self.ask(&mut questions, |(pattern, positions), net, graph, matcher, budget| {
            let is_found = matcher.find(codes[*pattern], graph, budget)?;
            assert!(is_found, "a net is listed only for the patterns that it holds");
            positions.iter_mut().zip(matcher.embedding()).for_each(|(at, node)| *at = net.transitions[node.index()]);
            Ok(())
        });
        let outcome = embedded.and_then(|()| {
            self.ask(&mut counters, |(pattern, count), _, graph, matcher, budget| {
                let found = matcher.occurrences(
                    codes[*pattern],
                    &orders[*pattern],
                    graph,
                    MOST_OCCURRENCES + 1,
                    budget,
                    |_| (),
                )?;
                **count =
                    Some(OccurrenceCount { occurrences: found.min(MOST_OCCURRENCES), more: found > MOST_OCCURRENCES });
                Ok(())
            })
        });
        let open = questions.iter().filter(|question| question.is_open).map(|question| question.about.0);
        let open: Vec<_> =
            open.chain(counters.iter().filter(|question| question.is_open).map(|question| question.about.0)).collect();
        patterns.iter_mut().for_each(|one| one.is_finished = true);
        open.into_iter().for_each(|pattern| patterns[pattern].is_finished = false);
        outcome
    }
}
