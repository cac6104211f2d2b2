//! A table that says which labels to replace.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use foldhash::HashSet;

use super::cells::cell_text;
use super::sheet::{self, SheetError};
use crate::net::{Labels, Text, tidy};
use crate::{Error, Result};

/// The rows of a CSV file with the columns `label` and `same_as`.
#[derive(Clone, Debug)]
pub struct LabelMap {
    file: String,
    /// One for Unicode. A short file does not give its code page away, so the labels of the input decide.
    decodings: Vec<Decoding>,
}

#[derive(Clone, Debug)]
struct Decoding {
    code_page: Option<&'static str>,
    /// The line, label and target of each row that has a target.
    rows: Vec<(u64, [Text; 2])>,
}

impl Decoding {
    fn new(text: &str, code_page: Option<&'static str>) -> Result<Self, SheetError> {
        let rows = sheet::rows(text, ["label", "same_as"])?.into_iter();
        let rows = rows.map(|(line, cells)| (line, cells.map(|cell| Text::from(cell_text(&tidy(&cell))))));
        Ok(Self { code_page, rows: rows.filter(|(_, [_, target])| !target.is_empty()).collect() })
    }

    fn cells(&self, labels: &Labels) -> impl Iterator<Item = Text> {
        self.rows.iter().flat_map(|(_, cells)| cells).map(|cell| labels.in_case(cell))
    }
}

impl LabelMap {
    /// Reads a file as spreadsheets save it.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&fs::read(path).map_err(Error::io(path))?, &path.display().to_string())
    }

    /// Reads the bytes of such a file. Errors and warnings call it `file`.
    pub fn parse(bytes: &[u8], file: &str) -> Result<Self> {
        let invalid = |(line, cause)| Error::Invalid { file: file.into(), line, cause };
        let mut decodings: Vec<_> = match sheet::unicode_text(bytes).map_err(invalid)? {
            Some(text) => vec![Decoding::new(&text, None)],
            None => sheet::legacy_texts(bytes).map(|(page, text)| Decoding::new(&text, Some(page.name()))).collect(),
        };
        // If none can be read, the likeliest says why.
        if decodings.iter().any(Result::is_ok) {
            decodings.retain(Result::is_ok);
        }
        Ok(Self { file: file.into(), decodings: decodings.into_iter().collect::<Result<_, _>>().map_err(invalid)? })
    }

    /// All that may stand in either column, in the case that `labels` compares.
    pub(super) fn mentioned(&self, labels: &Labels) -> HashSet<Text> {
        self.decodings.iter().flat_map(|decoding| decoding.cells(labels)).collect()
    }

    /// Each label with its target, and warnings. `occurs` says whether the input has a label.
    pub(super) fn replacements(
        &self,
        labels: &Labels,
        occurs: impl Fn(&str) -> bool,
    ) -> Result<(BTreeMap<Text, Text>, Vec<String>)> {
        let file = &self.file;
        let fit = |decoding: &&Decoding| Reverse(decoding.cells(labels).filter(|cell| occurs(cell)).count());
        let decoding = self.decodings.iter().min_by_key(fit).expect("any bytes are text in windows-1252");
        let mut warnings =
            Vec::from_iter(decoding.code_page.map(|name| format!("{file}: not UTF-8, so read as {name}")));
        let mut targets = BTreeMap::new();
        for (line, cells) in &decoding.rows {
            let [label, target] = cells.each_ref().map(|cell| labels.in_case(cell));
            if label.is_empty() {
                warnings.push(format!("{file}:{line}: the row has no label, and is left out"));
                continue;
            }
            let (first, earlier) = targets.entry(label.clone()).or_insert((target.clone(), line));
            if *first != target {
                let cause =
                    format!("{label:?} is the same as {first:?} on line {earlier}, and as {target:?} on line {line}");
                return Err(Error::Invalid { file: file.clone(), line: Some(*line), cause });
            }
        }
        if !targets.keys().any(|label| occurs(label)) {
            warnings.push(format!("{file}: the map matches no label of the input in a row that has a same_as"));
        }
        Ok((targets.into_iter().map(|(label, (target, _))| (label, target)).collect(), warnings))
    }
}
