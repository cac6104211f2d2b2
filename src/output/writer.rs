//! Renders batches in parallel and writes them in order.

use std::fmt::{self, Write as _};
use std::io::Write;

use rayon::prelude::*;

use super::jsonl_of_codes::CodeRenderer;
use super::{
    Format, Item, RunInfo, csv, dot, findings, graphs, gspan, html, jsonl, netgraph, pnml, svg, text, to_string, words,
};
use crate::collection::Collection;
use crate::compare::{Comparison, Finding, Side};
use crate::mine::{Mined, SearchResults};
use crate::net::{Labels, Net};
use crate::pattern::Pattern;
use crate::since::Change;
use crate::summarize::Summarized;
use crate::util::in_order::in_order;
use crate::{Control, Error, Result};

/// The nodes and arcs that one task renders: some 400 kB, which stay in its cache.
const PARTS_PER_CHUNK: usize = 1 << 14;
/// What an occurrence counts for at least. The formats that can do so write a long list in several tasks.
const PARTS_PER_ENTRY: usize = 4;
/// Each task spells its pattern anew, which so many occurrences outweigh.
const FEWEST_ENTRIES_PER_CHUNK: usize = 256;
/// A guess that saves most of a buffer's growth.
const BYTES_PER_PART: usize = 32;

/// Writes nets, patterns, a summary or a comparison to a stream in one [`Format`].
///
/// The bytes do not depend on how the items are split into calls, nor on the number of threads.
/// The output is complete only after [`finish`](Self::finish).
pub struct Writer<W: Write> {
    out: W,
    format: Format,
    info: RunInfo,
    sink: Sink,
    written: u64,
}

type Render = fn(Item<'_>, &RunInfo, &mut Vec<u8>);

enum Sink {
    /// Each item's bytes depend on that item alone.
    Stream { render: Render, footer: String },
    /// The same, under a header that depends on the first item.
    Csv { has_header: bool },
    /// Labels are numbered as they first appear.
    Gspan(gspan::Encoder),
    /// Nothing can be written until all is known.
    Report(Box<html::Report>),
}

impl<W: Write> Writer<W> {
    /// Starts the output. `out` needs no buffer.
    pub fn new(mut out: W, format: Format, mut info: RunInfo) -> Result<Self> {
        info.label_options_json = (!info.label_options.is_empty()).then(|| info.label_options.to_string());
        macro_rules! textual {
            ($write:expr) => {
                |item, info, out| out.extend_from_slice(to_string(|text| $write(item, info, text)).as_bytes())
            };
        }
        let stream = |render: Render, footer: &str| Sink::Stream { render, footer: footer.into() };
        let notices = words::skipped_notice(&info).into_iter().chain(words::partial_notice(&info));
        let notices: String = notices.map(|notice| format!("\n{notice}\n")).collect();
        let sink = match format {
            Format::Text => stream(textual!(text::write), &notices),
            Format::Jsonl => stream(jsonl::write, ""),
            Format::Pnml => stream(textual!(pnml::write), pnml::FOOTER),
            Format::Dot => stream(textual!(dot::write), ""),
            Format::Netgraph => stream(textual!(write_netgraph), ""),
            Format::Svg => stream(|item, _, out| out.extend_from_slice((svg(item.net) + "\n").as_bytes()), ""),
            Format::Csv => Sink::Csv { has_header: false },
            Format::Gspan if info.graphs.is_some() => stream(graphs::write, ""),
            Format::Gspan => Sink::Gspan(gspan::Encoder::default()),
            Format::Html => Sink::Report(Box::default()),
            Format::Svmlight => {
                return Err(Error::Settings("svmlight is a matrix of nets by patterns: use write_svmlight".into()));
            }
        };
        if format == Format::Pnml {
            out.write_all(pnml::HEADER.as_bytes()).map_err(Error::Output)?;
        }
        Ok(Self { out, format, info, sink, written: 0 })
    }

    /// Appends patterns.
    pub fn patterns(&mut self, patterns: &[Pattern]) -> Result<()> {
        self.items(patterns, Item::of_pattern)
    }

    /// Appends all patterns of a run. This is quicker than passing them batch by batch.
    pub fn mined(&mut self, mined: &Mined<'_>) -> Result<()>
    where
        W: Send,
    {
        if mined.names_nets() {
            return mined.for_each_wave(|wave, namer| {
                self.items(wave, |(one, located), number| Item::of_located(one, located, namer, number))
            });
        }
        if self.format != Format::Jsonl {
            return mined.for_each_batch(|patterns| self.patterns(patterns));
        }
        let renderer = CodeRenderer::new(mined.types(), &self.info);
        mined.render_codes(
            |id, support, code, skeleton, bytes| renderer.write(id, support, code, skeleton, bytes),
            |bytes| self.out.write_all(bytes).map_err(Error::Output),
        )
    }

    /// Appends the patterns of a search, with their occurrences.
    #[doc(hidden)]
    pub fn found(&mut self, found: &SearchResults) -> Result<()> {
        let Some((located, namer)) = found.located() else { return self.patterns(found.patterns()) };
        let pairs: Vec<_> = found.patterns().iter().zip(located).collect();
        self.items(&pairs, |(pattern, located), number| Item::of_located(pattern, located, &namer, number))
    }

    /// Appends the changes since an earlier run. Call it also if there are none, so that CSV gets its columns.
    pub fn changes(&mut self, changes: &[Change]) -> Result<()> {
        self.info.lists_changes = true;
        self.items(changes, Item::of_change)
    }

    /// Appends nets. Fails if one has an arc to no node, or a weight or capacity of 0.
    pub fn nets(&mut self, nets: &[Net]) -> Result<()> {
        if self.format == Format::Csv {
            return Err(Error::Settings("CSV lists patterns and cannot hold nets: use jsonl or pnml".into()));
        }
        self.items(nets, Item::of_net)
    }

    /// Appends the nets of `collection`, each as `rewrite` leaves it. This is quicker than passing them batch by batch.
    pub fn collection(
        &mut self,
        collection: &Collection,
        rewrite: impl Fn(&mut Net) + Sync,
        control: &Control,
    ) -> Result<()>
    where
        W: Send,
    {
        let rewritten = |mut nets: Vec<Net>| {
            nets.iter_mut().for_each(&rewrite);
            nets
        };
        let Sink::Stream { render, .. } = self.sink else {
            return collection.stream(control, |_, nets| Ok(rewritten(nets)), |nets| self.nets(&nets));
        };
        let writes_graphs = self.writes_graphs();
        let first_number = self.written + 1;
        self.written += collection.len();
        // The task that has decoded some nets renders them, while they are in its cache.
        let rendered = |first, nets| {
            let nets = rewritten(nets);
            nets.iter().filter(|_| writes_graphs).try_for_each(graphs::check)?;
            let items: Vec<_> =
                nets.iter().zip(first_number + first..).map(|(net, at)| Item::of_net(net, at)).collect();
            Ok(render_all(&items, render, self.format, &self.info))
        };
        collection.stream(control, rendered, |bytes| self.out.write_all(&bytes).map_err(Error::Output))
    }

    /// Lets the report show the nets that its patterns lie in. Other formats ignore this.
    ///
    /// Call it after the last pattern, with the collection and the labels that they were found with.
    /// Only cancelling stops it, not a limit.
    pub fn containing_nets(&mut self, collection: &Collection, labels: &Labels, control: &Control) -> Result<()> {
        match &mut self.sink {
            Sink::Report(report) => report.add_containing_nets(collection, labels, &control.without_limits()),
            _ => Ok(()),
        }
    }

    /// Writes a summary as the whole output, and ends it as [`finish`](Self::finish) does.
    ///
    /// Text shows the first ten fragments unless the summary was asked for another number.
    /// The report shows the nets as well if the summary has kept where all its uses are.
    pub fn summary(mut self, summary: &Summarized) -> Result<W> {
        let coverage = summary.coverage();
        (self.info.nets, self.info.patterns) = (coverage.nets, summary.listed());
        (self.info.names_nets, self.info.partial) = (summary.options().occurrences, coverage.stopped_at);
        let mut shown = summary.listed();
        let opening = match &mut self.sink {
            Sink::Stream { footer, .. } if self.format == Format::Text => {
                shown = shown.min(summary.options().top.unwrap_or(text::FRAGMENTS_SHOWN));
                *footer = text::closing(coverage, shown);
                text::opening(coverage, &self.info, shown)
            }
            Sink::Csv { has_header } => {
                *has_header = true;
                csv::header(csv::FRAGMENT_FIGURES, &self.info)
            }
            _ => String::new(),
        };
        self.out.write_all(opening.as_bytes()).map_err(Error::Output)?;
        let lists_uses = !matches!(self.sink, Sink::Report(_) | Sink::Gspan(_)) && self.format != Format::Svg;
        summary.for_first(shown, lists_uses, |fragments| self.items(fragments, Item::of_fragment))?;
        if let Sink::Report(report) = &mut self.sink {
            report.add_summary(summary)?;
        }
        self.finish()
    }

    /// Writes a comparison as the whole output, and ends it as [`finish`](Self::finish) does.
    ///
    /// Text lists the findings by side, and shows five of each unless the comparison was asked for a number.
    pub fn comparison(mut self, comparison: &Comparison<'_>) -> Result<W>
    where
        W: Send,
    {
        let (verdict, options) = (comparison.verdict(), comparison.options());
        (self.info.nets, self.info.patterns) = (verdict.nets(), verdict.findings());
        (self.info.partial, self.info.complete_to) = (verdict.stopped_at, verdict.min_support);
        (self.info.names_nets, self.info.comparison) = (options.names_nets(), Some(verdict.clone()));
        let (Format::Text, Sink::Stream { footer, .. }) = (self.format, &mut self.sink) else {
            comparison.for_each_batch(|findings| self.findings(findings))?;
            let (collection, labels, control) = comparison.source();
            self.containing_nets(collection, labels, control)?;
            return self.finish();
        };
        let shown = verdict.listed.map(|listed| listed.min(options.top.unwrap_or(text::FINDINGS_SHOWN)));
        *footer = text::comparison_closing(verdict, shown[0] + shown[1]);
        self.out.write_all(text::comparison_opening(verdict, &self.info).as_bytes()).map_err(Error::Output)?;
        for (side, shown) in Side::BOTH.into_iter().zip(shown).filter(|&(_, shown)| shown > 0) {
            self.out.write_all(text::side_heading(side, verdict).as_bytes()).map_err(Error::Output)?;
            comparison.for_best_of(side, shown, |findings| self.findings(findings))?;
        }
        self.finish()
    }

    /// Ends the output, flushes it and hands the stream back.
    pub fn finish(mut self) -> Result<W> {
        let ending = match self.sink {
            Sink::Stream { footer, .. } => self.out.write_all(footer.as_bytes()),
            Sink::Csv { has_header: false } => {
                self.out.write_all(csv::header(csv::PATTERN_FIGURES, &self.info).as_bytes())
            }
            Sink::Csv { .. } | Sink::Gspan(_) => Ok(()),
            Sink::Report(report) => report.write(&self.info, &mut self.out),
        };
        ending.and_then(|()| self.out.flush()).map_err(Error::Output)?;
        Ok(self.out)
    }

    fn writes_graphs(&self) -> bool {
        self.format == Format::Gspan && self.info.graphs.is_some()
    }

    fn findings(&mut self, findings: &[Finding]) -> Result<()> {
        self.items(findings, |finding, _| Item::of_finding(finding))
    }

    fn items<'a, T>(&mut self, items: &'a [T], item: impl Fn(&'a T, u64) -> Item<'a>) -> Result<()> {
        let mut items: Vec<_> = items.iter().zip(self.written + 1..).map(|(one, number)| item(one, number)).collect();
        let writes_graphs = self.writes_graphs();
        let check = |net: &Net| net.validate().and_then(|()| if writes_graphs { graphs::check(net) } else { Ok(()) });
        if let Some(error) = items.par_iter().with_min_len(256).find_map_first(|item| check(item.net).err()) {
            return Err(error);
        }
        self.written += items.len() as u64;
        if matches!(self.format, Format::Text | Format::Jsonl | Format::Csv) {
            let entries = |item| (PARTS_PER_CHUNK / parts_per_entry(item, self.format)).max(FEWEST_ENTRIES_PER_CHUNK);
            items = items.iter().flat_map(|item| item.stretches(entries(item))).collect();
        }
        match &mut self.sink {
            Sink::Stream { render, .. } => stream(&items, *render, self.format, &self.info, &mut self.out),
            Sink::Csv { has_header } => {
                if let Some(&first) = items.first()
                    && !std::mem::replace(has_header, true)
                {
                    csv::adapt(&mut self.info, first);
                    let header = csv::header(csv::PATTERN_FIGURES, &self.info);
                    self.out.write_all(header.as_bytes()).map_err(Error::Output)?;
                }
                stream(&items, csv::write, self.format, &self.info, &mut self.out)
            }
            Sink::Gspan(encoder) => {
                let nets: Vec<_> = items.par_iter().map(|item| item.net.clone()).collect();
                let mut bytes = Vec::new();
                encoder.write_nets(&nets, &mut bytes);
                self.out.write_all(&bytes).map_err(Error::Output)
            }
            Sink::Report(report) => {
                items.iter().for_each(|&item| report.add(item, &self.info));
                Ok(())
            }
        }
    }
}

/// Renders a few chunks while the ones before are written, so memory stays small.
fn stream(items: &[Item<'_>], render: Render, format: Format, info: &RunInfo, out: &mut impl Write) -> Result<()> {
    let mut filled = 0;
    let is_full = |item: &Item<'_>| {
        filled = if filled >= PARTS_PER_CHUNK { 0 } else { filled } + work(item, format);
        filled >= PARTS_PER_CHUNK
    };
    let chunks = items.split_inclusive(is_full);
    in_order(
        chunks,
        |chunk| Ok(render_all(chunk, render, format, info)),
        |bytes| out.write_all(&bytes).map_err(Error::Output),
    )
}

/// In parts.
fn work(item: &Item<'_>, format: Format) -> usize {
    item.parts() + parts_per_entry(item, format) * item.listed().range().len()
}

/// Each row of CSV repeats its pattern in brief.
fn parts_per_entry(item: &Item<'_>, format: Format) -> usize {
    PARTS_PER_ENTRY + if format == Format::Csv { item.parts() / 3 } else { 0 }
}

fn render_all(items: &[Item<'_>], render: Render, format: Format, info: &RunInfo) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(BYTES_PER_PART * items.iter().map(|item| work(item, format)).sum::<usize>());
    items.iter().for_each(|&item| render(item, info, &mut bytes));
    bytes
}

fn write_netgraph(item: Item<'_>, info: &RunInfo, out: &mut String) -> fmt::Result {
    writeln!(out, "{}# {}", if item.number > 1 { "\n" } else { "" }, words::heading(item, info))?;
    netgraph::write_net(item.net, out);
    findings::write_comments(item, "# ", findings::unquoted, out)
}
