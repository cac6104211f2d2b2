//! From the residuals of a whole projection to its graphs, in parts that any thread may build.

use std::ops::Range;
use std::sync::OnceLock;

use super::merged::Projection;
use crate::code::{Anchor, Code, Decoder};
use crate::database::{Address, Page, PageWriter, Words};
use crate::growth::embedding::parent::Child;
use crate::growth::projection::forecast;
use crate::{Control, Result};

/// The words of graphs in one page.
const PAGE_WORDS: usize = 1 << 20;

/// One thread's scratch space.
#[derive(Default)]
pub(crate) struct GraphScratch {
    decoder: Decoder,
    writer: PageWriter,
    code: Code,
}

/// The graphs of some residuals in a row. Their addresses count pages from the first of these.
struct Built {
    pages: Vec<Page>,
    addresses: Vec<Address>,
}

/// What the tasks that build one projection's graphs share.
pub(crate) struct Building {
    pub child: Child,
    merged: Projection,
    anchor: Anchor,
    /// The residuals of each part, and what it has made of them.
    parts: Vec<(Range<u32>, OnceLock<Built>)>,
}

impl Building {
    pub fn new(child: Child, merged: Projection, scratch: &mut GraphScratch) -> Self {
        let anchor = anchor_of(&merged, child.code.len(), &mut scratch.code);
        let residuals = merged.residuals().len();
        // A part has as many bytes as another has candidates.
        let count = merged.residual_bytes().div_ceil(child.parent.part_work).clamp(1, residuals);
        let start = |part: usize| (part * residuals / count) as u32;
        let parts = (0..count).map(|part| (start(part)..start(part + 1), OnceLock::new())).collect();
        Self { child, merged, anchor, parts }
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub fn build(&self, part: usize, scratch: &mut GraphScratch, control: &Control) -> Result<()> {
        let GraphScratch { decoder, writer, code } = scratch;
        let (residuals, built) = &self.parts[part];
        let mut pages = Vec::new();
        let mut addresses = Vec::with_capacity(residuals.len());
        for residual in residuals.clone() {
            code.unpack_units(self.merged.residuals().get(residual));
            let graph = decoder.residual(&self.anchor, code);
            addresses.push(writer.add(graph, pages.len() as u32, true));
            if writer.words() > PAGE_WORDS || addresses.len() == residuals.len() {
                pages.push(writer.finish(|words| Ok(Words::Heap(words.into())))?);
                control.check()?;
            }
        }
        built.get_or_init(|| Built { pages, addresses });
        Ok(())
    }

    /// The pattern in its projection, once all parts are built.
    pub fn finish(self) -> Child {
        let mut pages = Vec::new();
        let mut addresses = Vec::with_capacity(self.merged.residuals().len());
        for (_, built) in self.parts {
            let mut built = built.into_inner().expect("a part that fails ends the run");
            built.addresses.iter_mut().for_each(|address| address.page += pages.len() as u32);
            addresses.append(&mut built.addresses);
            pages.append(&mut built.pages);
        }
        let database = self.merged.into_database(self.anchor, pages, &addresses);
        let mut child = self.child.in_projection(database);
        forecast::note_projection(&mut child);
        child
    }
}

/// For a pattern of `size` transitions, with each of its classes that some residual joins.
fn anchor_of(merged: &Projection, size: usize, code: &mut Code) -> Anchor {
    let mut classes = Vec::new();
    for residual in merged.residuals().iter() {
        code.unpack_units(residual);
        for join in code.units().flat_map(|unit| unit.joins).filter(|join| join.class.position() < size) {
            if let Err(at) = classes.binary_search(&join.class) {
                classes.insert(at, join.class);
            }
        }
    }
    Anchor { size, classes }
}
