//! The largest input that is read. Anything beyond is refused.

/// Places and transitions of one net.
pub(crate) const NODES: usize = 1 << 24;
/// Arcs of one net, as written.
pub(crate) const ARCS: usize = 1 << 24;
/// A weight or a capacity: the largest integer that every JSON reader keeps exact.
pub(crate) const AMOUNT: u64 = (1 << 53) - 1;
/// XML elements inside one another.
pub(crate) const NESTING: usize = 256;
/// Bytes of text that are held at once: a whole file, or one net of a JSON or gSpan file.
pub(crate) const TEXT: usize = 1 << 30;
/// Bytes that the entities declared in one XML file expand to.
pub(crate) const ENTITY_TEXT: usize = 16 << 20;
/// Bad files and nets that a run may skip. Each is listed, so their number has to be bounded.
pub(crate) const SKIPPED: usize = 100_000;
