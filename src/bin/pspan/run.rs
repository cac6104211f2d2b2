//! What the commands that look for patterns share: limits, progress lines and the run record.

use std::path::Path;
use std::sync::Arc;

use pspan::collection::Collection;
use pspan::{Control, Error, Limit, Progress, Result};

use crate::allocator;
use crate::context::Context;
use crate::destination::{Destination, holds_bytes, partial_path};
use crate::ending::Ending;
use crate::limit_args::{LimitArgs, LimitsInForce};
use crate::options::InputArgs;
use crate::record::{GroupSize, RecordArgs, Recorder};

/// Under a lower limit, what the allocator keeps for speed would take much of it.
const TIGHT_MEMORY: u64 = 512 << 20;

#[derive(Clone, clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    limits: LimitArgs,
    /// At a limit, write no result
    ///
    /// Without this, a partial result goes to NAME.partial.EXT if -o NAME.EXT is not empty.
    #[arg(long, help_heading = "Run")]
    complete_only: bool,
    #[command(flatten)]
    record: RecordArgs,
}

impl RunArgs {
    /// Does `work` under the limits, and records how it went.
    pub fn watch(&self, context: &Context, work: impl FnOnce(&mut Run) -> Result<()>) -> Result<()> {
        self.watch_with(context.bars(), context, work)
    }

    /// As [`Self::watch`], with `display` in place of the progress bar.
    pub fn watch_with(
        &self,
        display: Option<Arc<dyn Progress>>,
        context: &Context,
        work: impl FnOnce(&mut Run) -> Result<()>,
    ) -> Result<()> {
        let recorder = self.record.start(display)?;
        let in_force = self.limits.in_force();
        if in_force.limits.memory.is_some_and(|limit| limit < TIGHT_MEMORY) {
            allocator::save_memory();
        }
        let control = context.control.clone().with_progress(recorder.monitor.progress()).with_limits(in_force.limits);
        let control = control.with_memory_release(allocator::release_memory);
        allocator::stop_on_refusal(&control);
        let outcome =
            work(&mut Run { control, in_force, context, recorder: &recorder, complete_only: self.complete_only });
        recorder.finish(&Ending::of(&outcome));
        outcome
    }
}

/// A run in progress.
pub struct Run<'a> {
    /// With the limits.
    pub control: Control,
    in_force: LimitsInForce,
    context: &'a Context,
    recorder: &'a Recorder,
    complete_only: bool,
}

impl Run<'_> {
    /// Opens the inputs, and warns of what was skipped or guessed.
    pub fn open(&mut self, input: &InputArgs) -> Result<Collection> {
        self.open_with(input, |run| run.context.open_all(input, &run.control)).map(|(collection, _)| collection)
    }

    /// As [`Self::open`], but keeps the `first` inputs before the others, and gives the number of nets of either.
    pub fn open_apart(&mut self, input: &InputArgs, first: usize) -> Result<(Collection, Vec<u64>)> {
        let options = self.context.read_options(input);
        let mut sizes = Vec::new();
        let sides = [0..first, first..input.inputs.len()];
        let (collection, chosen) = self.open_with(input, |run| {
            sides.into_iter().try_fold(Collection::from_nets(&[])?, |before, positions| {
                let collection = input.open(positions, &options, &run.control)?;
                sizes.push(collection.len());
                Ok(before.followed_by(collection))
            })
        })?;
        if let Some(chosen) = chosen {
            let in_first = chosen.partition_point(|&position| position < sizes[0]) as u64;
            sizes = vec![in_first, collection.len() - in_first];
            if let Some(empty) = sizes.iter().position(|&nets| nets == 0) {
                let file = input.inputs[empty * first].display().to_string();
                return Err(Error::Invalid {
                    file,
                    line: None,
                    cause: "--nets or --nets-from keeps none of its nets".into(),
                });
            }
        }
        Ok((collection, sizes))
    }

    fn open_with(
        &self,
        input: &InputArgs,
        open: impl FnOnce(&Self) -> Result<Collection>,
    ) -> Result<(Collection, Option<Vec<u64>>)> {
        let opened = input.choice.choose(|| open(self), &self.control, self.context);
        if let Err(Error::Limit(limit)) = opened {
            let remedy = self.remedy(limit);
            self.context.warn(format_args!(
                "the input was not read to its end, so nothing was mined; pack the input first, or {remedy}"
            ));
        }
        let (collection, chosen) = opened?;
        let mut counts = self.recorder.counts();
        counts.nets = collection.len();
        counts.skipped = collection.report().skipped.len() as u64;
        Ok((collection, chosen))
    }

    pub fn record_min_support(&mut self, nets: u64) {
        self.recorder.counts().min_support = Some(nets);
    }

    pub fn record_mining(&mut self, complete_to: Option<u64>, counted: u64) {
        let mut counts = self.recorder.counts();
        counts.complete_to = complete_to;
        counts.counted = Some(counted);
    }

    pub fn record_comparison(&mut self, groups: [(String, u64); 2], tested: u64) {
        let mut counts = self.recorder.counts();
        counts.groups = Some(groups.map(|(name, nets)| GroupSize { name, nets }));
        counts.tested = Some(tested);
    }

    /// Whether a result is to be left unwritten.
    pub fn withholds(&self, stopped_at: Option<Limit>) -> bool {
        self.complete_only && stopped_at.is_some()
    }

    /// Has `write` add the result to `out`, and commits it. A partial result spares an earlier one, or is withheld.
    pub fn deliver(
        &self,
        out: Destination,
        stopped_at: Option<Limit>,
        write: impl FnOnce(Destination) -> Result<Destination>,
    ) -> Result<()> {
        if self.withholds(stopped_at) {
            return Ok(());
        }
        let spared = out.file().filter(|&file| stopped_at.is_some() && holds_bytes(file)).map(Path::to_owned);
        let out = match &spared {
            Some(file) => out.moved_to(&partial_path(file))?,
            None => out,
        };
        let output = out.file().map(|file| file.display().to_string());
        write(out)?.commit()?;
        if let (Some(spared), Some(output)) = (spared, &output) {
            self.context.warn(format_args!("the partial result is in {output}, and {} is unchanged", spared.display()));
        }
        self.recorder.counts().output = output;
        Ok(())
    }

    /// What would let the run go past `limit`, such as `raise --time-limit`.
    pub fn remedy(&self, limit: Limit) -> String {
        self.in_force.remedy(limit)
    }

    /// The outcome of a run that has found `patterns`.
    pub fn finish(&mut self, patterns: u64, stopped_at: Option<Limit>) -> Result<()> {
        self.recorder.counts().patterns = if self.withholds(stopped_at) { 0 } else { patterns };
        if self.withholds(stopped_at) {
            self.context.warn("nothing was written, as --complete-only is given");
        }
        stopped_at.map_or(Ok(()), |limit| Err(Error::Limit(limit)))
    }
}
