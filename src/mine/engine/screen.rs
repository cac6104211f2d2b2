//! Hiding patterns by their labels.
//!
//! All that contains a shown pattern is shown too. So the hidden ones are never needed to tell which are closed or
//! maximal, and a search may leave them out.

use crate::Result;
use crate::code::{Alphabet, Code, NodeType};
use crate::growth::{Found, PatternSink};
use crate::mine::options::Options;
use crate::net::Text;

/// What the options ask of a pattern's labels.
pub(super) struct Screen {
    min_labelled: usize,
    containing: Option<Text>,
}

impl Screen {
    /// None if no pattern is hidden.
    pub fn of(options: &Options) -> Option<Self> {
        let screen = Self { min_labelled: options.min_labelled, containing: options.sought_label() };
        (screen.min_labelled > 0 || screen.containing.is_some()).then_some(screen)
    }

    /// Every shown pattern has such a type.
    pub fn is_key(&self, ty: &NodeType) -> bool {
        match &self.containing {
            Some(label) => ty.label == *label || ty.ports.iter().any(|(port, _)| port.label == *label),
            None => !ty.label.is_empty(),
        }
    }

    pub fn before<'a>(&self, sink: &'a dyn PatternSink, alphabet: &Alphabet) -> Screened<'a> {
        Screened {
            sink,
            min_labelled: self.min_labelled,
            is_labelled: alphabet.types().iter().map(|ty| !ty.label.is_empty()).collect(),
            is_key: alphabet.types().iter().map(|ty| self.is_key(ty)).collect(),
        }
    }
}

/// A sink that gets only the patterns that are shown.
pub(super) struct Screened<'a> {
    sink: &'a dyn PatternSink,
    min_labelled: usize,
    /// By type.
    is_labelled: Vec<bool>,
    is_key: Vec<bool>,
}

impl PatternSink for Screened<'_> {
    fn accept(&self, found: &dyn Found) -> Result<()> {
        if self.shows(found.code()) { self.sink.accept(found) } else { Ok(()) }
    }

    fn shows(&self, code: &Code) -> bool {
        code.units().any(|unit| self.is_key[unit.ty.index()])
            && code.units().filter(|unit| self.is_labelled[unit.ty.index()]).count() >= self.min_labelled
    }

    fn min_support(&self) -> u64 {
        self.sink.min_support()
    }

    fn min_size(&self, support: u64) -> usize {
        self.sink.min_size(support)
    }

    fn stopped(&self, support: u64) {
        self.sink.stopped(support);
    }
}
