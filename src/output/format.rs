//! The names of the output formats.

use std::path::Path;

use strum::{Display, EnumString, IntoStaticStr, VariantNames};

use crate::Error;

/// A way to write nets and patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_format)]
#[non_exhaustive]
pub enum Format {
    /// For people: one line per transition.
    Text,
    /// One JSON object a line. Valid input, unless there is none.
    Jsonl,
    /// One PNML document that holds every net. Valid input, unless there is none.
    Pnml,
    /// One Graphviz graph per net.
    Dot,
    /// Taggings and the minimal DFS code, in the notation of the PSpan paper.
    Netgraph,
    /// For gSpan miners: [graphs](super::RunInfo::graphs) as they are, and else net graphs with integer labels.
    Gspan,
    /// A self-contained report with drawings.
    Html,
    /// One self-contained SVG document a line.
    Svg,
    /// A table of patterns for spreadsheets. It cannot hold plain nets.
    Csv,
    /// The matrix of nets by patterns, which only [`write_svmlight`](super::write_svmlight) writes.
    Svmlight,
}

impl Format {
    /// The format for nets that a file's extension stands for, in any letter case.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_result_path(path).filter(|&format| format != Self::Csv)
    }

    /// The same for patterns and fragments, which [`Format::Csv`] can hold as well.
    pub fn of_result_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        match extension.as_str() {
            "txt" => Some(Self::Text),
            "json" | "ndjson" => Some(Self::Jsonl),
            "gv" => Some(Self::Dot),
            "htm" => Some(Self::Html),
            name => name.parse().ok().filter(|&format| format != Self::Svmlight),
        }
    }

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

fn unknown_format(name: &str) -> Error {
    Error::Settings(format!("{name:?} is not a format: use one of {}", Format::VARIANTS.join(", ")))
}
