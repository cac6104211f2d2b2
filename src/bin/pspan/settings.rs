//! What a report says about the run that made it.

use std::path::Path;

use pspan::collection::Collection;
use pspan::output::{Format, RunInfo};

use crate::label_args::ResolvedLabels;

/// In a larger collection, a report names the containing nets only if `--where` asks for it.
const MOST_NETS_NAMED: u64 = 100_000;

pub fn report_names_nets(format: Format, collection: &Collection) -> bool {
    format == Format::Html && collection.len() <= MOST_NETS_NAMED
}

/// Adds a command's own settings, and then the label options. Inputs and threads are left out, as they change no byte.
pub fn add(
    info: &mut RunInfo,
    own: impl IntoIterator<Item = (&'static str, Option<String>)>,
    labels: &ResolvedLabels<'_>,
) {
    let args = labels.args;
    let rewrite = &args.rewrite;
    let rules =
        rewrite.relabel.as_chunks().0.iter().map(|[regex, text]| ("Relabel", Some(format!("{regex} → “{text}”"))));
    let settings = (own.into_iter().chain([("Labels", Some(rewrite.mode().to_string()))]).chain(rules)).chain([
        ("Case", rewrite.ignore_case.then(|| "ignored".into())),
        ("Label map", args.label_map.as_deref().and_then(Path::file_name).map(|name| name.display().to_string())),
        ("Similar labels", args.similar_labels.then(|| "merged".into())),
    ]);
    info.label_options = labels.options.clone();
    info.settings = settings.filter_map(|(name, value)| Some((name.into(), value?))).collect();
    info.spellings =
        labels.table.iter().flat_map(|table| table.groups()).filter(|group| group.merged() > 0).cloned().collect();
}
