//! Graphs as they are stored: end to end in pages, with their tables of contacts and their symmetries beside them.

use super::spool::Words;
use crate::Result;
use crate::code::{ContactTable, Graph, Symmetry, SymmetryFinder};

/// In place of a position, where there is no table or no symmetry.
const NONE: u32 = u32::MAX;
/// Beside the end of a graph, marks a small one.
const SMALL: u32 = 1 << 31;

/// Where a graph is stored. The projections of different groups may share one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Address {
    pub page: u32,
    start: u32,
    end: u32,
    table: u32,
    symmetry: u32,
}

impl Address {
    /// As [`Graph::small`], without a look at the graph.
    #[inline]
    pub fn is_small(self) -> bool {
        self.end & SMALL != 0
    }

    #[inline]
    pub fn has_symmetry(self) -> bool {
        self.symmetry != NONE
    }
}

/// Extension reads the tables alone, so they lie apart from the graphs.
pub(crate) struct Page<W = Words> {
    pub graphs: W,
    pub tables: W,
    pub symmetries: Vec<Symmetry>,
}

impl Page {
    #[inline(always)]
    pub fn graph(&self, address: Address) -> &Graph {
        Graph::of_words(&self.graphs[address.start as usize..(address.end & !SMALL) as usize])
    }

    #[inline(always)]
    pub fn contact_table(&self, address: Address) -> Option<ContactTable<'_>> {
        self.tables.get(address.table as usize..).map(ContactTable::at_start_of)
    }

    #[inline]
    pub fn symmetry(&self, address: Address) -> &Symmetry {
        self.symmetries.get(address.symmetry as usize).unwrap_or(Symmetry::NONE)
    }

    pub fn bytes(&self) -> usize {
        4 * (self.graphs.len() + self.tables.len())
    }
}

/// Fills one page after another in the same buffers.
#[derive(Default)]
pub(crate) struct PageWriter {
    finder: SymmetryFinder,
    graphs: Vec<u32>,
    tables: Vec<u32>,
    symmetries: Vec<Symmetry>,
}

impl PageWriter {
    /// Adds a graph to the page in hand, whose number is `page`.
    pub fn add(&mut self, graph: &Graph, page: u32, finds_symmetry: bool) -> Address {
        let start = self.graphs.len() as u32;
        self.graphs.extend_from_slice(graph.words());
        let is_small = graph.small().is_some();
        let end = self.graphs.len() as u32 | if is_small { SMALL } else { 0 };
        let mut address = Address { page, start, end, table: NONE, symmetry: NONE };
        let symmetry = if finds_symmetry { self.finder.find(graph) } else { Symmetry::default() };
        let table = self.tables.len() as u32;
        if ContactTable::write(graph, &symmetry, &mut self.tables) {
            address.table = table;
        }
        if !symmetry.is_empty() {
            address.symmetry = self.symmetries.len() as u32;
            self.symmetries.push(symmetry);
        }
        address
    }

    pub fn words(&self) -> usize {
        self.graphs.len() + self.tables.len()
    }

    /// Ends the page, whose words `store` copies.
    pub fn finish<W>(&mut self, store: impl Fn(&[u32]) -> Result<W>) -> Result<Page<W>> {
        let symmetries = std::mem::take(&mut self.symmetries);
        let page = Page { graphs: store(&self.graphs)?, tables: store(&self.tables)?, symmetries };
        self.graphs.clear();
        self.tables.clear();
        Ok(page)
    }
}
