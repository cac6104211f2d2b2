//! A table that says which labels to replace.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use super::sheet::{FlawedRows, Sheet};
use crate::net::{Labels, Text, tidy};
use crate::{Control, Result};

const COLUMNS: [&str; 2] = ["label", "same_as"];

/// Room for a million rows. A map is read before a run's limits apply, so a wrong file must not cost much.
const MOST_BYTES: u64 = 64 << 20;

/// A CSV file with the columns `label` and `same_as`.
#[derive(Clone, Debug)]
pub struct LabelMap(Sheet<2>);

impl LabelMap {
    /// Reads a file of up to 64 MiB, as spreadsheets save it.
    pub fn read(path: &Path) -> Result<Self> {
        Sheet::read(path, COLUMNS, MOST_BYTES).map(Self)
    }

    /// Reads the bytes of such a file. Errors and warnings call it `file`.
    pub fn parse(bytes: &[u8], file: &str) -> Result<Self> {
        Sheet::parse(bytes.into(), file, COLUMNS).map(Self)
    }

    /// A hash of what it replaces. The order of rows, other columns and the way that it was saved do not count.
    pub fn checksum(&self) -> Result<String> {
        let mut hasher = Xxh3::new();
        for [label, target] in self.rows()?.iter().filter(|[_, target]| !target.is_empty()) {
            // A label holds no line break.
            hasher.update(format!("{label}\n{target}\n").as_bytes());
        }
        Ok(format!("{:016x}", hasher.digest()))
    }

    pub(super) fn sheet(&self) -> &Sheet<2> {
        &self.0
    }

    /// The `label` and the `same_as` of each row that has a label.
    pub(super) fn rows(&self) -> Result<BTreeSet<[Text; 2]>> {
        let mut rows = BTreeSet::new();
        self.0.rows(&Control::default(), |_, cells| {
            rows.extend(Some(cells.map(tidy)).filter(|[label, _]| !label.is_empty()));
            Ok(())
        })?;
        Ok(rows)
    }

    /// Each label with its target, in the case that `labels` compares, and warnings.
    pub(super) fn replacements(
        &self,
        labels: &Labels,
        control: &Control,
    ) -> Result<(BTreeMap<Text, Text>, Vec<String>)> {
        let sheet = &self.0;
        let (mut targets, mut unlabelled) = (BTreeMap::new(), FlawedRows::default());
        let add_row = |line, cells: [&str; 2]| {
            if cells[1].is_empty() {
                return Ok(());
            }
            let [label, target] = cells.map(|cell| labels.in_case(cell));
            if label.is_empty() {
                unlabelled.add(line, ());
                return Ok(());
            }
            let (first, earlier) = targets.entry(label.clone()).or_insert((target.clone(), line));
            if *first == target {
                return Ok(());
            }
            let cause =
                format!("{label:?} is the same as {first:?} on line {earlier}, and as {target:?} on line {line}");
            Err(sheet.invalid(line, cause))
        };
        let mut warnings = sheet.rows(control, add_row)?;
        warnings.extend(sheet.warning(unlabelled, |()| "the row has no label, and is left out".into()));
        warnings.extend(self.warning_of_chains(&targets));
        control.check()?;
        Ok((targets.into_iter().map(|(label, (target, _))| (label, target)).collect(), warnings))
    }

    pub(super) fn warning_of_no_match(&self) -> String {
        format!("{}: the map matches no label of the input in a row that has a same_as", self.0.file())
    }

    fn warning_of_chains(&self, targets: &BTreeMap<Text, (Text, u64)>) -> Option<String> {
        let mut chains = FlawedRows::default();
        for (label, (target, line)) in targets {
            if let Some((next, next_line)) = targets.get(target).filter(|(next, _)| next != target) {
                chains.add(*line, (label, target, next, next_line));
            }
        }
        self.0.warning(chains, |(label, target, next, next_line)| {
            format!(
                "{label:?} becomes {target:?}, which line {next_line} replaces by {next:?}; \
                 a map acts once, so give both rows the same same_as to merge them"
            )
        })
    }
}
