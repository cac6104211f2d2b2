//! Renders batches in parallel and writes them in order.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use rayon::prelude::*;

use super::{Format, Item, csv, dot, findings, gspan, html, jsonl, netgraph, pnml, svg, text, to_string, words};
use crate::net::Net;
use crate::pattern::Pattern;
use crate::{Error, Limit, Result};

/// The nodes and arcs that one task renders: some 100 kB, which stay in its cache.
const PARTS_PER_CHUNK: usize = 4096;
const CHUNKS_PER_THREAD: usize = 8;

/// What the formats for people say about the run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunInfo {
    /// The number of nets that supports were counted in.
    pub nets: u64,
    /// The number of patterns in the result.
    pub patterns: u64,
    /// Names and values to show in the report.
    pub settings: Vec<(String, String)>,
    /// The limit that cut the run short, if one did.
    pub partial: Option<Limit>,
    /// Whether patterns come with their occurrences. CSV has columns for them even if no pattern follows.
    pub names_nets: bool,
    /// Whether those come with their number in each net, likewise.
    pub counts_occurrences: bool,
}

/// Writes nets or patterns to a stream in one [`Format`].
///
/// The bytes do not depend on how the items are split into calls, nor on the number of threads.
/// The output is complete only after [`finish`](Self::finish).
pub struct Writer<W: Write> {
    out: W,
    info: RunInfo,
    sink: Sink,
    written: u64,
}

type Render = fn(Item<'_>, &RunInfo, &mut Vec<u8>);

enum Sink {
    /// Each item's bytes depend on that item alone.
    Stream { render: Render, footer: String },
    /// The same, under a header that depends on the first item.
    Csv,
    /// Labels are numbered as they first appear.
    Gspan(gspan::Encoder),
    /// Nothing can be written until all is known.
    Report(html::Report),
}

impl<W: Write> Writer<W> {
    /// Starts the output. `out` needs no buffer.
    pub fn new(mut out: W, format: Format, info: RunInfo) -> Result<Self> {
        macro_rules! textual {
            ($write:expr) => {
                |item, info, out| out.extend_from_slice(to_string(|text| $write(item, info, text)).as_bytes())
            };
        }
        let stream = |render: Render, footer: &str| Sink::Stream { render, footer: footer.into() };
        let partial = words::partial_notice(&info).map(|notice| format!("\n{notice}\n")).unwrap_or_default();
        let sink = match format {
            Format::Text => stream(textual!(text::write), &partial),
            Format::Jsonl => stream(|item, _, out| jsonl::write(item, out), ""),
            Format::Pnml => stream(textual!(|item, _, text| pnml::write(item, text)), pnml::FOOTER),
            Format::Dot => stream(textual!(dot::write), ""),
            Format::Netgraph => stream(textual!(write_netgraph), ""),
            Format::Svg => stream(|item, _, out| out.extend_from_slice((svg(item.net) + "\n").as_bytes()), ""),
            Format::Csv => Sink::Csv,
            Format::Gspan => Sink::Gspan(gspan::Encoder::default()),
            Format::Html => Sink::Report(html::Report::default()),
        };
        if format == Format::Pnml {
            out.write_all(pnml::HEADER.as_bytes()).map_err(Error::Output)?;
        }
        Ok(Self { out, info, sink, written: 0 })
    }

    /// Appends patterns.
    pub fn patterns(&mut self, patterns: &[Pattern]) -> Result<()> {
        self.items(patterns.iter().map(|pattern| (&pattern.net, Some(pattern))))
    }

    /// Appends nets.
    pub fn nets(&mut self, nets: &[Net]) -> Result<()> {
        if matches!(self.sink, Sink::Csv) {
            return Err(Error::Settings("CSV lists patterns and cannot hold nets: use jsonl or pnml".into()));
        }
        self.items(nets.iter().map(|net| (net, None)))
    }

    /// Ends the output, flushes it and hands the stream back.
    pub fn finish(mut self) -> Result<W> {
        let ending = match self.sink {
            Sink::Stream { footer, .. } => self.out.write_all(footer.as_bytes()),
            Sink::Csv if self.written == 0 => self.out.write_all(csv::header(&self.info).as_bytes()),
            Sink::Csv | Sink::Gspan(_) => Ok(()),
            Sink::Report(report) => report.write(&self.info, &mut self.out),
        };
        ending.and_then(|()| self.out.flush()).map_err(Error::Output)?;
        Ok(self.out)
    }

    fn items<'a>(&mut self, items: impl Iterator<Item = (&'a Net, Option<&'a Pattern>)>) -> Result<()> {
        let items: Vec<_> =
            items.zip(self.written + 1..).map(|((net, pattern), number)| Item { number, net, pattern }).collect();
        self.written += items.len() as u64;
        match &mut self.sink {
            Sink::Stream { render, .. } => stream(&items, *render, &self.info, &mut self.out),
            Sink::Csv => {
                if let Some(&first) = items.first().filter(|item| item.number == 1) {
                    csv::adapt(&mut self.info, first);
                    self.out.write_all(csv::header(&self.info).as_bytes()).map_err(Error::Output)?;
                }
                stream(&items, csv::write, &self.info, &mut self.out)
            }
            Sink::Gspan(encoder) => {
                let nets: Vec<_> = items.par_iter().map(|item| item.net.clone()).collect();
                let mut bytes = Vec::new();
                encoder.write_nets(&nets, &mut bytes);
                self.out.write_all(&bytes)
            }
            Sink::Report(report) => {
                items.iter().for_each(|&item| report.add(item, &self.info));
                Ok(())
            }
        }
        .map_err(Error::Output)
    }
}

/// Renders a few chunks per thread while the ones before are written, so memory stays small.
fn stream(items: &[Item<'_>], render: Render, info: &RunInfo, out: &mut impl Write) -> io::Result<()> {
    let mut work = 0;
    let is_full = |item: &Item<'_>| {
        work = if work >= PARTS_PER_CHUNK { 0 } else { work } + item.parts() + item.occurrences().len();
        work >= PARTS_PER_CHUNK
    };
    let chunks: Vec<_> = items.split_inclusive(is_full).collect();

    let (mut ready, mut next) = (Vec::<Vec<u8>>::new(), Vec::new());
    for wave in chunks.chunks(CHUNKS_PER_THREAD * rayon::current_num_threads()) {
        next.resize_with(wave.len(), Vec::new);
        rayon::in_place_scope(|scope| {
            for (chunk, bytes) in wave.iter().zip(&mut next) {
                bytes.clear();
                scope.spawn(move |_| chunk.iter().for_each(|&item| render(item, info, bytes)));
            }
            ready.iter().try_for_each(|bytes| out.write_all(bytes))
        })?;
        std::mem::swap(&mut ready, &mut next);
    }
    ready.iter().try_for_each(|bytes| out.write_all(bytes))
}

fn write_netgraph(item: Item<'_>, info: &RunInfo, out: &mut String) -> fmt::Result {
    writeln!(out, "{}# {}", if item.number > 1 { "\n" } else { "" }, words::heading(item, info))?;
    netgraph::write_net(item.net, out);
    findings::write_comments(item, "# ", findings::unquoted, out)
}
