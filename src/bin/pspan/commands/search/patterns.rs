//! The patterns of a search, and the label options that they bring.

use std::path::Path;
use std::sync::Arc;

use pspan::collection::Collection;
use pspan::input::ReadOptions;
use pspan::labels::LabelOptions;
use pspan::net::Net;
use pspan::{Error, Result};

use crate::context::Context;
use crate::label_args::{LabelArgs, LabelRules};
use crate::options::InputArgs;
use crate::run::Run;

pub struct GivenPatterns {
    pub nets: Vec<Net>,
    /// Each set of label options that some were found with.
    found_with: Vec<LabelOptions>,
}

impl GivenPatterns {
    pub fn read(path: &Path, input: &InputArgs, run: &Run, context: &Context) -> Result<Self> {
        Self::of(&Collection::open(&[path.to_owned()], &read_options(input, context), &run.control)?, context)
    }

    pub fn of(collection: &Collection, context: &Context) -> Result<Self> {
        context.warn_of(collection.report());
        let mut nets = Vec::new();
        let keep = |batch| {
            nets.extend(batch);
            Ok(())
        };
        collection.stream(&context.control, |_, nets| Ok(nets), keep)?;
        let mut given = Self { nets, found_with: collection.report().label_options() };
        let label_options = given.shared_options().cloned().map(Arc::new);
        given.nets.iter_mut().for_each(|net| net.label_options.clone_from(&label_options));
        Ok(given)
    }

    /// The label options that all were found with, if they have any.
    pub fn shared_options(&self) -> Option<&LabelOptions> {
        match &self.found_with[..] {
            [shared] if !shared.is_empty() => Some(shared),
            _ => None,
        }
    }

    /// Fails if patterns were found with different label options, unless those of the search settle it.
    pub fn check_agreement(&self, args: &LabelArgs, ours: impl FnOnce() -> Result<LabelOptions>) -> Result<()> {
        let [first, second, ..] = &self.found_with[..] else { return Ok(()) };
        let ours = ours()?;
        // Options that can act twice without harm bring all patterns into line.
        if args.are_given() && !self.found_with.iter().chain([&ours]).any(LabelOptions::rewrites) {
            return Ok(());
        }
        Err(Error::Settings(format!(
            "the patterns were found with different label options, {first} and {second}: search for them apart"
        )))
    }

    /// The rules of the search: those of the patterns, where the command line has none of its own.
    pub fn label_rules<'a>(
        &self,
        args: &'a mut LabelArgs,
        input: &mut InputArgs,
        context: &Context,
    ) -> Result<LabelRules<'a>> {
        if let Some(theirs) = self.shared_options() {
            args.adopt(theirs);
            input.sbml_labels.get_or_insert(theirs.sbml_labels);
        }
        let rules = args.rules(input)?;
        self.check_agreement(args, || Ok(rules.options.clone()))?;
        let Some(theirs) = self.shared_options() else { return Ok(rules) };
        if theirs.label_map.is_some() && theirs.label_map != rules.options.label_map {
            return Err(Error::Settings(match &args.label_map {
                Some(map) => format!(
                    "--label-map {} is not the map that the patterns were found with: give that one, or find them anew",
                    map.display()
                ),
                None => "the patterns were found with a label map: give it with --label-map".into(),
            }));
        }
        if *theirs != rules.options {
            let ours = &rules.options;
            context.warn(format_args!(
                "the patterns were found with the label options {theirs}, and the search has {ours}, so supports may differ"
            ));
        }
        Ok(rules)
    }
}

/// `--skip-invalid` does not reach the patterns: the results would no longer line up with them.
pub fn read_options(input: &InputArgs, context: &Context) -> ReadOptions {
    let mut options = context.read_options(input);
    options.skip_invalid = false;
    options.read_patterns = true;
    options
}

/// The library knows a faulty pattern only by its name, which need not be its file's.
pub fn in_file(error: Error, path: &Path) -> Error {
    match error {
        Error::Invalid { file: name, line, cause } if !path.ends_with(&name) => {
            Error::Invalid { file: path.display().to_string(), line, cause: format!("{name}: {cause}") }
        }
        other => other,
    }
}
