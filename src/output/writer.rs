//! Renders batches in parallel and writes them in order.

use std::io::Write;

use rayon::prelude::*;

use super::{Format, Item, jsonl};
use crate::net::Net;
use crate::pattern::Pattern;
use crate::{Error, Limit, Result};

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
}

/// Writes nets or patterns to a stream in one [`Format`].
///
/// The bytes do not depend on how the items are split into calls, nor on the number of threads.
/// The output is complete only after [`finish`](Self::finish).
pub struct Writer<W: Write> {
    out: W,
    format: Format,
    info: RunInfo,
    written: u64,
}

impl<W: Write> Writer<W> {
    /// Starts the output. `out` needs no buffer.
    pub fn new(out: W, format: Format, info: RunInfo) -> Result<Self> {
        Ok(Self { out, format, info, written: 0 })
    }

    /// Appends patterns.
    pub fn patterns(&mut self, patterns: &[Pattern]) -> Result<()> {
        self.items(patterns.iter().map(|pattern| (&pattern.net, Some(pattern))))
    }

    /// Appends nets.
    pub fn nets(&mut self, nets: &[Net]) -> Result<()> {
        self.items(nets.iter().map(|net| (net, None)))
    }

    /// Ends the output, flushes it and hands the stream back.
    pub fn finish(mut self) -> Result<W> {
        self.out.flush().map_err(Error::Output)?;
        Ok(self.out)
    }

    fn items<'a>(&mut self, items: impl Iterator<Item = (&'a Net, Option<&'a Pattern>)>) -> Result<()> {
        if self.format != Format::Jsonl {
            return Err(Error::Settings(format!("the {} format is not written yet", self.format)));
        }
        let items: Vec<_> =
            items.zip(self.written + 1..).map(|((net, pattern), number)| Item { number, net, pattern }).collect();
        self.written += items.len() as u64;
        let render = |chunk: &[Item<'_>]| {
            let mut bytes = Vec::new();
            chunk.iter().for_each(|&item| jsonl::write(item, &mut bytes));
            bytes
        };
        let chunks: Vec<_> = items.par_chunks(64).map(render).collect();
        chunks.iter().try_for_each(|bytes| self.out.write_all(bytes)).map_err(Error::Output)
    }
}
