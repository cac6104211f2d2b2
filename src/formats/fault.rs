//! What a reader has to say about a text that it cannot accept.

use std::fmt;

/// A cause, and where in the text it lies. Lines are counted only when it is shown.
///
/// It is one word, so that a result which is no fault stays in registers.
#[derive(Debug)]
pub(crate) struct Fault(Box<(usize, String)>);

pub(crate) type Parsed<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self(Box::new((offset, cause.into())))
    }

    pub fn offset(&self) -> usize {
        self.0.0
    }

    pub fn into_cause(self) -> String {
        self.0.1
    }
}

/// The first of two readings of a text that succeeds, or else the fault of the one that got further.
pub(super) fn either<T>(first: Parsed<T>, second: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
    first.or_else(|first| second().map_err(|second| if second.offset() > first.offset() { second } else { first }))
}

/// Gives a bare cause its position.
pub(super) trait At<T> {
    fn at(self, offset: usize) -> Parsed<T>;
}

impl<T> At<T> for Result<T, String> {
    #[inline]
    fn at(self, offset: usize) -> Parsed<T> {
        self.map_err(|cause| Fault::new(offset, cause))
    }
}

/// Shows a piece of input in a message: in quotes, escaped, and cut short if it is long.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(120) {
            Some((end, _)) => write!(f, "{:?}…", &self.0[..end]),
            None => write!(f, "{:?}", self.0),
        }
    }
}
