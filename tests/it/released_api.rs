//! The Rust API of version 0.1.0, item by item. A change that would break its users does not compile here.
//!
//! Add to this file after a release, and never change what it has.

#![allow(deprecated)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use pspan::collection::{Collection, Totals};
use pspan::generate::{Class, Generator, Planting, Shape};
use pspan::input::{self, ReadOptions, ReadReport};
use pspan::mine::{self, Algorithm, Mined, Options, SearchOptions, Selection};
use pspan::net::{Arc, ArcKind, LabelMode, Labels, Net, Place, PlaceId, Text, Transition, TransitionId};
use pspan::output::{self, Format, RunInfo};
use pspan::pattern::{Occurrence, Pattern, PatternId};
use pspan::reservoir::{self, Batch, IfExists, PackOptions};
use pspan::{Control, Error, Limit, Limits, MinSupport, Phase, Progress, Result};

/// Each item has the type that follows it.
macro_rules! items {
    ($($item:expr => $type:ty;)+) => { $(#[allow(clippy::type_complexity)] const _: $type = $item;)+ };
}

/// Each struct has these public fields.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),+ $(,)? })+) => {
        $($(const _: fn(&mut $owner) -> &mut $type = |owner| &mut owner.$field;)+)+
    };
}

/// The types in brackets meet the bounds that follow them.
macro_rules! traits {
    ($([$($type:ty),+ $(,)?]: $($bound:path),+;)+) => { $(traits!(@each [$($bound),+] $($type),+);)+ };
    (@each [$($bound:path),+] $($type:ty),+) => {
        const _: () = {
            const fn implements<T: $($bound +)+>() {}
            $(implements::<$type>();)+
        };
    };
}

type Output = output::Writer<Vec<u8>>;
type Prepare = fn(Vec<Net>) -> Result<usize>;
type PrepareAt = fn(u64, Vec<Net>) -> Result<usize>;
type Consume = fn(usize) -> Result<()>;

items! {
    Control::with_progress => fn(Control, std::sync::Arc<dyn Progress>) -> Control;
    Control::with_limits => fn(Control, Limits) -> Control;
    Control::cancel => fn(&Control);
    Limits::of_machine => fn() -> Limits;
    MinSupport::nets(1) => MinSupport;
    MinSupport::of => fn(MinSupport, u64) -> u64;

    Collection::open => fn(&[PathBuf], &ReadOptions, &Control) -> Result<Collection>;
    Collection::from_nets => fn(&[Net]) -> Result<Collection>;
    Collection::len => fn(&Collection) -> u64;
    Collection::is_empty => fn(&Collection) -> bool;
    Collection::report => fn(&Collection) -> &ReadReport;
    Collection::fingerprint => fn(&Collection) -> u64;
    Collection::part => fn(&Collection, usize, usize) -> Collection;
    Collection::stream => fn(&Collection, &Control, PrepareAt, Consume) -> Result<()>;
    Collection::totals => fn(&Collection, &Control) -> Result<Totals>;

    Class::ALL => &[Class];
    Class::name => fn(Class) -> &'static str;
    Class::contains => fn(Class, &Net) -> bool;
    |net| Class::of(net).next() => fn(&Net) -> Option<Class>;
    Generator::new => fn(Shape, u64) -> Result<Generator>;
    Generator::net => fn(&Generator, u64) -> Net;
    Generator::stream => fn(&Generator, u64, &Control, Prepare, Consume) -> Result<()>;
    Planting::new => fn(u32, &Shape, MinSupport, u64, u64, &Control) -> Result<Planting>;
    Planting::truth => fn(&Planting) -> &[Pattern];
    Planting::apply => fn(&Planting, u64, &mut Net);
    Shape::DEFAULT_LABELS => u32;
    Shape::new => fn(u32, u32) -> Shape;
    Shape::validate => fn(&Shape) -> Result<()>;

    input::read => fn(&[PathBuf], &ReadOptions, &Control) -> Result<(Vec<Net>, ReadReport)>;

    mine::mine => for<'a> fn(&'a Collection, &Options, &Control) -> Result<Mined<'a>>;
    mine::count => fn(&Collection, &Options, &Control) -> Result<mine::Summary>;
    mine::search => fn(&Collection, &[Net], &SearchOptions, &Control) -> Result<Vec<Pattern>>;
    Options::new => fn(MinSupport) -> Options;
    Options::validate => fn(&Options) -> Result<()>;
    Mined::summary => for<'a> fn(&'a Mined<'static>) -> &'a mine::Summary;
    Mined::to_vec => fn(&Mined<'static>) -> Result<Vec<Pattern>>;
    Mined::for_each_batch => fn(&Mined<'static>, fn(&[Pattern]) -> Result<()>) -> Result<()>;

    Labels::new => fn(LabelMode) -> Labels;
    Labels::relabel => fn(Labels, &str, &str) -> Result<Labels>;
    Labels::ignore_case => fn(Labels, bool) -> Labels;
    Labels::apply => fn(&Labels, &mut Net);
    Net::new => fn(String) -> Net;
    Net::add_place => fn(&mut Net, String, &'static str, Option<u64>) -> PlaceId;
    Net::add_transition => fn(&mut Net, String, &'static str) -> TransitionId;
    Net::add_arc => fn(&mut Net, TransitionId, PlaceId, ArcKind, u64);
    Net::merge_parallel_arcs => fn(&mut Net);
    PlaceId => fn(u32) -> PlaceId;
    PlaceId::index => fn(PlaceId) -> usize;
    TransitionId => fn(u32) -> TransitionId;
    TransitionId::index => fn(TransitionId) -> usize;
    Text::default => fn() -> compact_str::CompactString;

    output::svg => fn(&Net) -> String;
    Format::of_path => fn(&Path) -> Option<Format>;
    Format::name => fn(Format) -> &'static str;
    Output::new => fn(Vec<u8>, Format, RunInfo) -> Result<Output>;
    Output::patterns => fn(&mut Output, &[Pattern]) -> Result<()>;
    Output::nets => fn(&mut Output, &[Net]) -> Result<()>;
    Output::finish => fn(Output) -> Result<Vec<u8>>;

    Pattern::size => fn(&Pattern) -> usize;

    reservoir::pack => fn(&[PathBuf], PathBuf, &PackOptions, &Control) -> Result<(reservoir::Summary, ReadReport)>;
    reservoir::verify => fn(PathBuf, &Control) -> Result<reservoir::Summary>;
    reservoir::abandon_writers => fn();
    Batch::new => fn(&[Net]) -> Result<Batch>;
    reservoir::Writer::create => fn(PathBuf, &PackOptions) -> Result<reservoir::Writer>;
    reservoir::Writer::write => fn(&mut reservoir::Writer, Batch) -> Result<()>;
    reservoir::Writer::commit => fn(reservoir::Writer, &Control) -> Result<reservoir::Summary>;

    |path, source| Error::Io { path, source } => fn(PathBuf, io::Error) -> Error;
    Error::Output => fn(io::Error) -> Error;
    |file, line, cause| Error::Invalid { file, line, cause } => fn(String, Option<u64>, String) -> Error;
    |path| Error::NoNets { path } => fn(PathBuf) -> Error;
    |path, cause| Error::Damaged { path, cause } => fn(PathBuf, String) -> Error;
    |path, format| Error::NewerFormat { path, format } => fn(PathBuf, u32) -> Error;
    |path, cause| Error::Refused { path, cause } => fn(PathBuf, String) -> Error;
    Error::Settings => fn(String) -> Error;
    Error::Limit => fn(Limit) -> Error;
    || Error::Cancelled => fn() -> Error;

    &LeastProgress => &dyn Progress;
    Progress::times_tasks => fn(&LeastProgress) -> bool;
    Progress::task_done => fn(&LeastProgress, Duration, Duration);
}

struct LeastProgress;

impl Progress for LeastProgress {
    fn begin(&self, _: Phase, _: Option<u64>) {}
    fn advance(&self, _: u64) {}
}

fields! {
    Limits { time: Option<Duration>, memory: Option<u64> }
    Totals { nets: u64, places: u64, transitions: u64, arcs: u64, edges: u64, classes: Vec<(Class, u64)> }
    Shape {
        transitions: u32, degree: u32, fixed_transitions: bool, fixed_degree: bool,
        transition_labels: u32, place_labels: u32, class: Class,
    }
    ReadOptions { skip_invalid: bool }
    ReadReport { nets: u64, files: u64, passed_over: u64, skipped: Vec<Error>, warnings: Vec<String> }
    Options {
        min_support: MinSupport, labels: Labels, min_size: usize, max_size: Option<usize>,
        selection: Selection, top: Option<u64>, occurrences: bool, algorithm: Algorithm,
    }
    mine::Summary { nets: u64, min_support: u64, patterns: u64, stopped_at: Option<Limit>, numbered_places: bool }
    SearchOptions { labels: Labels, occurrences: bool }
    Place { id: Text, label: Text, capacity: Option<u64> }
    Transition { id: Text, label: Text }
    Arc { transition: TransitionId, place: PlaceId, kind: ArcKind, weight: u64 }
    Net { name: Text, places: Vec<Place>, transitions: Vec<Transition>, arcs: Vec<Arc> }
    RunInfo { nets: u64, patterns: u64, settings: Vec<(String, String)>, partial: Option<Limit> }
    Pattern { id: PatternId, support: u64, net: Net, occurrences: Option<Vec<Occurrence>> }
    Occurrence { name: Text, transitions: Vec<Text> }
    PackOptions { read: ReadOptions, if_exists: IfExists, shard_size: usize }
    reservoir::Summary { nets: u64, added: u64, shards: u64, bytes: u64 }
}

traits! {
    [
        Algorithm, Arc, ArcKind, Class, Format, IfExists, LabelMode, Limit, Limits, MinSupport, PatternId, Phase,
        PlaceId, Selection, TransitionId, reservoir::Summary,
    ]: Copy, Debug, Eq, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe;
    [Net, Occurrence, Pattern, Place, Shape, Totals, Transition, mine::Summary]:
        Clone, Debug, Eq, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe;
    [Generator, Labels, Options, Planting, ReadOptions, RunInfo, SearchOptions]:
        Clone, Debug, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe;
    [Batch, Output, PackOptions]: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe;
    [Collection, Control, Error, Mined<'static>, ReadReport, reservoir::Writer]: Send, Sync, Unpin;
    [Collection, Control, PackOptions]: Clone;
    [
        Algorithm, Class, Control, IfExists, LabelMode, Labels, Limits, Net, PackOptions, ReadOptions, ReadReport,
        RunInfo, SearchOptions, Selection,
    ]: Default;
    [Arc, ArcKind, Occurrence, PatternId, PlaceId, TransitionId]: Ord;
    [Arc, ArcKind, Class, Format, PatternId, PlaceId, TransitionId]: Hash;
    [Algorithm, Class, Format, LabelMode, Limit, MinSupport, PatternId]: Display;
    [Algorithm, Class, Format, LabelMode, MinSupport, Net]: FromStr<Err = Error>;
    [LabelMode, Labels]: serde::Serialize, serde::de::DeserializeOwned;
    [ReadReport]: Debug;
    [Error]: std::error::Error;
}

#[test]
fn variants_keep_the_numbers_that_a_cast_gives() {
    macro_rules! numbered_from_0 {
        ($($type:ident { $($variant:ident),+ $(,)? })+) => {
            $(for (number, variant) in [$($type::$variant),+].into_iter().enumerate() {
                assert_eq!(variant as usize, number, "{variant:?}");
            })+
        };
    }
    numbered_from_0! {
        Algorithm { PSpan, PSpan2, DSpan }
        ArcKind { Input, Output, Inhibitor, Reset, Read }
        Class {
            ConditionEvent, PlaceTransition, SGraph, TGraph, WeightedSGraph, WeightedTGraph, FreeChoice,
            Occurrence, Inhibitor,
        }
        Format { Text, Jsonl, Pnml, Dot, Netgraph, Gspan, Html, Svg }
        IfExists { Refuse, Append, Replace }
        LabelMode { All, Transitions, Places, None }
        Limit { Time, Memory }
        Phase { Reading, Generating, Scanning, Filtering, Growing, Writing }
        Selection { All, Closed, Maximal }
    }
}
