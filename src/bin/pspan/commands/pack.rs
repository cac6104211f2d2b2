//! `pspan pack`.

use std::path::PathBuf;

use clap::builder::Resettable;
use indicatif::HumanCount;
use pspan::output::counted;
use pspan::reservoir::{self, IfExists};
use pspan::{Error, Result};

use crate::allocator;
use crate::context::{Context, nets_read, reservoir_size};
use crate::destination::Destination;
use crate::ending::Ending;
use crate::options::{ReservoirArgs, SourceArgs};
use crate::record::{RecordArgs, Recorder, RunCounts};

const EXAMPLES: &str = "\
Examples:
  pspan pack models/ -o reservoir
  pspan pack models/ -o reservoir --sync         # after files were edited, added or removed
  pspan pack models/ -o reservoir --sync --changes nets.csv --stats pack.json
  pspan pack tonight.jsonl.gz -o reservoir --append --skip-stored
  pspan pack reservoir -o reservoir --force      # merge small shards, and purge removed nets";

const FORCE: &str = "Replace the reservoir; with --append, add nets that are mostly stored already; \
                     with --sync, drop more than half of its names";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("append", |append| append.conflicts_with(Resettable::Reset)))]
#[command(mut_arg("force", |force| force.help(FORCE)))]
pub struct PackCommand {
    #[command(flatten)]
    input: SourceArgs,
    /// The reservoir: a folder, which is created if need be
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub output: PathBuf,
    #[command(flatten)]
    reservoir: ReservoirArgs,
    /// Leave out each net that the reservoir holds already, with the same name and content
    #[arg(long, requires = "append", conflicts_with = "force", help_heading = "Reservoir")]
    skip_stored: bool,
    /// Make the reservoir hold exactly the nets of the inputs; only files that may have changed are read
    #[arg(long, conflicts_with_all = ["append", "skip_stored"], help_heading = "Reservoir")]
    pub sync: bool,
    /// With --sync, write the nets that were added, edited or removed to this file, as CSV
    #[arg(long, value_name = "FILE", requires = "sync", value_hint = clap::ValueHint::FilePath, help_heading = "Reservoir")]
    #[arg(conflicts_with_all = ["append", "skip_stored"])]
    changes: Option<PathBuf>,
    #[command(flatten)]
    record: RecordArgs,
}

pub fn run(args: PackCommand, context: &Context) -> Result<()> {
    if args.output.as_os_str() == "-" {
        return Err(Error::Settings("a reservoir is a folder and cannot go to standard output".into()));
    }
    let recorder = args.record.start(context.bars())?;
    let outcome = pack(&args, &recorder, context);
    recorder.finish(&Ending::of(&outcome));
    outcome
}

fn pack(args: &PackCommand, recorder: &Recorder, context: &Context) -> Result<()> {
    let mut options = args.reservoir.pack_options();
    options.read = context.read_options(&args.input);
    options.skip_stored = args.skip_stored;
    options.force = args.reservoir.force;
    if args.sync {
        options.if_exists = IfExists::Sync;
    }
    let mut changes = args.changes.as_deref().map(Destination::open).transpose()?;
    let control = context.control.clone().with_progress(recorder.monitor.progress());
    let control = control.with_memory_release(allocator::release_memory);
    let packed = match &mut changes {
        Some(out) => reservoir::sync_with_changes(&args.input.inputs, &args.output, &options, out, &control),
        None => reservoir::pack(&args.input.inputs, &args.output, &options, &control),
    };
    recorder.monitor.stop();
    let (summary, report) = packed.map_err(|error| args.input.advise(error))?;
    *recorder.counts() = RunCounts {
        nets: report.nets,
        skipped: report.skipped.len() as u64,
        output: Some(args.output.display().to_string()),
        added: Some(summary.added),
        dropped: Some(summary.dropped),
        kept: Some(summary.nets - summary.added),
        files_read: Some(summary.files_read),
        ..RunCounts::default()
    };
    context.warn_of(&report);
    changes.map(Destination::commit).transpose()?;
    let read = nets_read(&report);
    let dir = args.output.display();
    let size = reservoir_size(&summary);
    let added = counted(summary.added, "net");
    let stored = HumanCount(summary.already_stored);
    if args.sync {
        let dropped = HumanCount(summary.dropped);
        context.conclude(format_args!("{read}: added {added} to {dir}, dropped {dropped}, kept {stored} (now {size})"));
    } else if args.skip_stored {
        context
            .conclude(format_args!("{read}: added {added} to {dir}, passed over {stored} already stored (now {size})"));
    } else {
        context.conclude(format_args!("packed {read} into {dir} (now {size})"));
    }
    Ok(())
}
