//! The options that say how labels are compared, and what they come to for a given collection.

use std::path::PathBuf;

use clap::ValueHint;
use pspan::collection::Collection;
use pspan::labels::{self, LabelMap, LabelOptions, LabelTable};
use pspan::net::{LabelMode, Labels, Net};
use pspan::output::counted;
use pspan::pattern::Pattern;
use pspan::{Control, Result};

use crate::context::Context;
use crate::options::{InputArgs, one_of};

/// The options that act on each label by itself.
#[derive(clap::Args)]
pub struct RewriteArgs {
    /// The nodes whose labels count [default: all]
    #[arg(long = "labels", value_name = "MODE", help_heading = "Labels")]
    #[arg(value_parser = one_of::<LabelMode>(&["all", "transitions", "places", "none"]))]
    mode: Option<LabelMode>,
    /// Replace every match of REGEX in every label by TEXT, where $1 is a group; may be repeated
    #[arg(long, num_args = 2, value_names = ["REGEX", "TEXT"], allow_hyphen_values = true, help_heading = "Labels")]
    pub relabel: Vec<String>,
    /// Lower-case all labels, after --relabel
    #[arg(long, help_heading = "Labels")]
    pub ignore_case: bool,
}

impl RewriteArgs {
    pub fn mode(&self) -> LabelMode {
        self.mode.unwrap_or_default()
    }

    pub fn labels(&self) -> Result<Labels> {
        let labels = Labels::new(self.mode()).ignore_case(self.ignore_case);
        self.relabel.as_chunks().0.iter().try_fold(labels, |labels, [regex, text]| labels.relabel(regex, text))
    }
}

#[derive(clap::Args)]
pub struct LabelArgs {
    #[command(flatten)]
    pub rewrite: RewriteArgs,
    /// Then replace each `label` of this CSV file by its `same_as`; `pspan labels` writes such a file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Labels")]
    pub label_map: Option<PathBuf>,
    /// Merge labels that differ only in spelling, as `pspan labels` proposes
    #[arg(long, conflicts_with = "label_map", help_heading = "Labels")]
    pub similar_labels: bool,
}

impl LabelArgs {
    /// Call this before the work, so that a wrong expression or map fails early.
    pub fn rules(&self, input: &InputArgs) -> Result<LabelRules<'_>> {
        let labels = self.rewrite.labels()?;
        let map = self.label_map.as_deref().map(LabelMap::read).transpose()?;
        let mut options = LabelOptions::default();
        options.sbml_labels = input.sbml_labels.unwrap_or_default();
        options.labels = self.rewrite.mode();
        options.relabel = self.rewrite.relabel.as_chunks().0.to_vec();
        options.ignore_case = self.rewrite.ignore_case;
        options.label_map = map.as_ref().map(LabelMap::checksum).transpose()?;
        options.similar_labels = self.similar_labels;
        Ok(LabelRules { args: self, labels, map, options })
    }

    /// Whether any of these options is given.
    pub fn are_given(&self) -> bool {
        self.label_map.is_some() || self.are_given_besides_map()
    }

    /// Takes the `options` that patterns were found with, unless others are given. Their map is not another.
    pub fn adopt(&mut self, options: &LabelOptions) {
        if self.are_given_besides_map() || self.label_map.is_some() != options.label_map.is_some() {
            return;
        }
        self.rewrite.mode = Some(options.labels);
        self.rewrite.relabel = options.relabel.concat();
        self.rewrite.ignore_case = options.ignore_case;
        self.similar_labels = options.similar_labels;
    }

    fn are_given_besides_map(&self) -> bool {
        let RewriteArgs { mode, relabel, ignore_case } = &self.rewrite;
        mode.is_some() || !relabel.is_empty() || *ignore_case || self.similar_labels
    }

    fn merges(&self) -> bool {
        self.similar_labels || self.label_map.is_some()
    }
}

/// The options, checked and read.
pub struct LabelRules<'a> {
    args: &'a LabelArgs,
    labels: Labels,
    map: Option<LabelMap>,
    pub options: LabelOptions,
}

impl<'a> LabelRules<'a> {
    /// Finds the labels to merge in `collection`, and in the `patterns` of a search. Warns of a doubtful map.
    pub fn resolve(
        self,
        collection: &Collection,
        patterns: &[Net],
        control: &Control,
        context: &Context,
    ) -> Result<ResolvedLabels<'a>> {
        let Self { args, labels, map, options } = self;
        let table = match map {
            Some(map) => Some(LabelTable::mapped(collection, &labels, &map, control)?),
            None if args.similar_labels => Some(LabelTable::similar(collection, &labels, patterns, control)?),
            None => None,
        };
        table.iter().flat_map(LabelTable::warnings).for_each(|warning| context.warn(warning));
        Ok(ResolvedLabels { args, labels: table.as_ref().map_or(labels, LabelTable::labels), table, options })
    }
}

/// How the labels of one collection are compared.
pub struct ResolvedLabels<'a> {
    pub args: &'a LabelArgs,
    pub labels: Labels,
    /// Absent unless labels are to be merged.
    pub table: Option<LabelTable>,
    /// What the results are to carry.
    pub options: LabelOptions,
}

impl ResolvedLabels<'_> {
    /// For the closing summary: nothing, or `, 12 labels merged`.
    pub fn merged_note(&self) -> String {
        self.table.as_ref().map(|table| format!(", {} merged", counted(table.merged(), "label"))).unwrap_or_default()
    }

    /// Warns if the `results` of a search look as if its patterns were made with other label options.
    pub fn explain_misses(&self, results: &[Pattern], collection: &Collection, control: &Control, context: &Context) {
        // The results are written, so a failure or a limit here costs only the warning.
        if let Ok(Some(warning)) =
            labels::explain_misses(results, collection, &self.labels, !self.args.merges(), control)
        {
            context.warn(warning);
        }
    }

    /// Prints what a look at the labels suggests.
    pub fn advise(&self, collection: &Collection, context: &Context) {
        if !context.gives_hints {
            return;
        }
        // The results are written, so a failure here costs only the hint.
        if self.args.rewrite.mode() == LabelMode::All && labels::has_generated_places(collection).unwrap_or(false) {
            context.hint("the place labels look generated; --labels transitions ignores them");
        }
        if !self.args.merges() && labels::has_similar_labels(collection, &self.labels).unwrap_or(false) {
            context.hint("many labels differ only in spelling; --similar-labels merges them");
        }
    }
}
