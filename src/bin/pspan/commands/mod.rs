//! One file for each command.

mod bridge;
mod compare;
mod completions;
mod convert;
mod generate;
mod info;
mod labels;
mod mine;
mod pack;
mod part;
mod plant;
mod search;
mod summarize;
mod verify;

use crate::context::Context;
use crate::options::InputArgs;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Report every frequent complete subnet
    Mine(mine::MineCommand),
    /// Count the nets that contain given patterns
    Search(search::SearchCommand),
    /// Find the few fragments that a collection is made of
    Summarize(summarize::SummarizeCommand),
    /// Find the fragments that tell two groups of nets apart
    Compare(compare::CompareCommand),
    /// List the labels, with similar spellings in groups
    Labels(labels::LabelsCommand),
    /// Store nets in a reservoir, to be mined without parsing
    Pack(pack::PackCommand),
    /// Check every byte of a reservoir
    Verify(verify::VerifyCommand),
    /// Sum up a collection: its size and the classes of its nets
    Info(info::InfoCommand),
    /// Write nets in another format
    Convert(convert::ConvertCommand),
    /// Make random nets
    Generate(generate::GenerateCommand),
    /// Plant random patterns in nets, to test a miner
    Plant(plant::PlantCommand),
    /// Print a completion script for a shell
    Completions(completions::CompletionsCommand),
    /// Work on one share of a reservoir, for a cluster run
    #[command(hide = true)]
    Part(part::PartCommand),
    /// Read patterns as a search does, and write them as one stream of JSON Lines
    #[command(hide = true)]
    JoinPatterns(bridge::JoinPatternsCommand),
    /// Print for each net what CSV has in the column structure
    #[command(hide = true)]
    Structures(InputArgs),
}

impl Command {
    /// Whether it goes on from an earlier run, whose reservoir or state holds more than a lock.
    pub fn resumes(&self) -> bool {
        let dir = match self {
            Self::Mine(args) => args.state.as_ref(),
            Self::Pack(args) if args.sync => Some(&args.output),
            _ => None,
        };
        dir.is_some_and(|dir| dir.read_dir().is_ok_and(|mut entries| entries.nth(1).is_some()))
    }

    pub fn run(self, context: &Context) -> pspan::Result<()> {
        match self {
            Self::Mine(args) => mine::run(args, context),
            Self::Search(args) => search::run(args, context),
            Self::Summarize(args) => summarize::run(args, context),
            Self::Compare(args) => compare::run(args, context),
            Self::Labels(args) => labels::run(args, context),
            Self::Pack(args) => pack::run(args, context),
            Self::Verify(args) => verify::run(args, context),
            Self::Info(args) => info::run(args, context),
            Self::Convert(args) => convert::run(args, context),
            Self::Generate(args) => generate::run(args, context),
            Self::Plant(args) => plant::run(args, context),
            Self::Completions(args) => completions::run(args, context),
            Self::Part(args) => part::run(args, context),
            Self::JoinPatterns(args) => bridge::join_patterns(args, context),
            Self::Structures(input) => bridge::structures(&input, context),
        }
    }
}
