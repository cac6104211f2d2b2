//! Counts that are kept between runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pspan::collection::Collection;
use pspan::input::ReadOptions;
use pspan::mine::{MineSummary, Options, Selection, Tuning, mine};
use pspan::net::Net;
use pspan::pattern::Pattern;
use pspan::reservoir::{IfExists, PackOptions, pack};
use pspan::{Control, Error, Result};
use tempfile::TempDir;

use super::nets::{Dice, for_seeds};
use super::stops::Fuse;
use super::{at_least, counting_tuning, drifting, jsonl, parse};

pub(super) struct Job(TempDir);

impl Job {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn pack(&self, nets: &[Net], if_exists: IfExists, shard_size: usize) {
        let mut options = PackOptions::default();
        (options.if_exists, options.shard_size) = (if_exists, shard_size);
        fs::write(self.path("in.jsonl"), jsonl(nets)).unwrap();
        // Some histories append the same nets again.
        options.force = true;
        pack(&[self.path("in.jsonl")], self.path("nets"), &options, &Control::default()).unwrap();
    }

    pub fn mine(&self, input: &str, options: &Options, control: &Control) -> Result<(Vec<Pattern>, MineSummary)> {
        let collection = Collection::open(&[self.path(input)], &ReadOptions::default(), &Control::default())?;
        let mined = mine(&collection, options, control)?;
        Ok((mined.to_vec()?, mined.summary().clone()))
    }

    /// With the state, and checked against a fresh run.
    #[track_caller]
    pub fn night(&self, options: &Options, control: &Control) -> MineSummary {
        let (patterns, summary) = self.mine("nets", &self.with_state(options), control).unwrap();
        assert!(summary.stopped_at.is_some() || patterns == self.mine("nets", options, &Control::default()).unwrap().0);
        summary
    }

    pub fn with_state(&self, options: &Options) -> Options {
        let mut options = options.clone();
        options.state = Some(self.path("state"));
        options
    }

    pub fn state_files(&self) -> Vec<PathBuf> {
        let mut files: Vec<_> =
            fs::read_dir(self.path("state")).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files
    }
}

pub(super) fn damage(dice: &mut Dice, file: &Path, other: &Path) {
    let mut bytes = fs::read(file).unwrap();
    let at = dice.below(bytes.len() + 1);
    match dice.below(4) {
        0 => return fs::remove_file(file).unwrap(),
        1 => bytes.truncate(at),
        2 => bytes = fs::read(other).unwrap(),
        _ => bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= 1 << dice.below(8)),
    }
    fs::write(file, bytes).unwrap();
}

#[test]
fn any_history_gives_the_patterns_of_a_fresh_run() {
    let (spared, extended) = (AtomicU64::new(0), AtomicU64::new(0));
    for_seeds(16, |dice| {
        let (job, tuning, pool) = (Job::new(), counting_tuning(dice), drifting(dice, 5));
        let (mut nets, mut options) = (pool[..pool.len() / 2].to_vec(), at_least(3));
        job.pack(&nets, IfExists::Refuse, 2);
        for _ in 0..12 {
            let mut tasks = -1;
            match dice.below(9) {
                0..=2 => {
                    let new: Vec<_> = (0..=dice.below(4)).map(|_| dice.pick(&pool)).collect();
                    job.pack(&new, IfExists::Append, dice.pick(&[1, 3]));
                    nets.extend(new);
                }
                3 => {
                    let at = dice.below(nets.len());
                    dice.mutate(&mut nets[at]);
                    nets.retain(|_| dice.below(8) > 0);
                    nets.push(dice.pick(&pool));
                    job.pack(&nets, IfExists::Sync, 2);
                }
                4 => options.min_support = dice.pick(&["2", "3", "4", "20%", "35%"]).parse().unwrap(),
                5 => {
                    options.selection = dice.pick(&[Selection::All, Selection::Closed, Selection::Maximal]);
                    (options.examples, options.top) = dice.pick(&[(None, None), (Some(2), None), (None, Some(5))]);
                }
                6 => (options.labels, options.max_size) = (dice.labels(), dice.pick(&[None, None, Some(3)])),
                7 => tasks = dice.below(150) as i64,
                _ => {
                    if let files @ [_, ..] = &job.state_files()[..] {
                        let (file, other) = (dice.pick(files), dice.pick(files));
                        damage(dice, &file, &other);
                    }
                }
            }
            let summary = job.night(&options, &Fuse::lit(tasks, tuning).0);
            spared.fetch_add(u64::from(summary.stopped_at.is_none() && summary.counted == 0), Relaxed);
            extended.fetch_add(
                u64::from(summary.stopped_at.is_none() && (1..summary.nets).contains(&summary.counted)),
                Relaxed,
            );
        }
    });
    assert!(spared.into_inner() > 0 && extended.into_inner() > 0);
}

fn chains(count: usize) -> Vec<Net> {
    parse(&vec!["a(+p) b(-p,+q) c(-q)"; count])
}

#[test]
fn only_new_nets_are_counted_and_small_appends_leave_few_files() {
    let (job, control) = (Job::new(), Control::default());
    let mut options = Options::new("50%".parse().unwrap());
    job.pack(&chains(100), IfExists::Refuse, 10);
    assert_eq!(job.night(&options, &control).counted, 100);
    for night in 1..=4 {
        job.pack(&chains(night), IfExists::Append, 10);
        assert_eq!(job.night(&options, &control).counted, night as u64);
        assert_eq!(job.state_files().len(), 3, "the lock, the tree and one chunk");
    }
    (options.min_support, options.selection) = ("80%".parse().unwrap(), Selection::Closed);
    assert_eq!(job.night(&options, &control).counted, 0);
}

#[test]
fn a_pattern_that_crosses_the_border_is_counted_in_the_old_nets_too() {
    let (job, control, options) = (Job::new(), Control::default(), at_least(50));
    let with_tail = |count| parse(&vec!["a(+p) b(-p,+q) c(-q,+r) d(-r) e(-r)"; count]);
    job.pack(&[chains(1000), with_tail(40)].concat(), IfExists::Refuse, 100);
    assert_eq!(job.night(&options, &control).patterns, 6);
    job.pack(&with_tail(10), IfExists::Append, 100);
    let summary = job.night(&options, &control);
    assert!(summary.patterns > 6 && summary.counted == 1050, "{summary:?}");
}

#[test]
fn stopped_runs_go_on_where_they_were() {
    let (job, mut tuning) = (Job::new(), Tuning::FITTED);
    (tuning.counting.chunk_nets, tuning.counting.least_floor) = (1, 0.0);
    let tuning = &*Box::leak(Box::new(tuning));
    job.pack(&chains(120), IfExists::Refuse, 1);
    // The tree stays, so that all tasks of the runs below go to counting.
    job.night(&at_least(100), &Fuse::lit(-1, tuning).0);
    job.state_files()
        .iter()
        .filter(|file| file.extension().unwrap() == "counts")
        .for_each(|file| fs::remove_file(file).unwrap());
    let runs: Vec<_> = (0..8).map(|_| job.night(&at_least(100), &Fuse::lit(100, tuning).0)).collect();
    assert!(runs[0].stopped_at.is_some() && runs[7].stopped_at.is_none());
    assert_eq!(runs.iter().map(|run| run.counted).sum::<u64>(), 120);
}

#[test]
fn what_cannot_be_kept_or_used_is_said_once() {
    let (job, control, options) = (Job::new(), Control::default(), at_least(2));
    let note = |summary: MineSummary| <[String; 1]>::try_from(summary.notes).unwrap().concat();
    job.pack(&chains(5), IfExists::Refuse, 2);
    assert!(note(job.mine("in.jsonl", &job.with_state(&options), &control).unwrap().1).contains("pack them first"));
    assert_eq!(job.night(&options, &control).notes, [""; 0]);

    job.state_files().iter().for_each(|file| fs::write(file, "junk").unwrap());
    assert!(note(job.night(&options, &control)).contains("damaged"));
    let mut other = options.clone();
    other.labels = other.labels.relabel("a", "b").unwrap();
    assert!(note(job.night(&other, &control)).contains("other label options"));

    let star: String = (0..40).map(|number| format!("t{number}(-hub) ")).collect();
    job.pack(&parse(&[&star, &star]), IfExists::Replace, 2);
    other.selection = Selection::Closed;
    assert!(note(job.night(&other, &control.with_tuning(&Tuning::CHUNKED))).contains("too many to count"));
}

#[test]
fn no_counts_are_kept_where_they_would_cost_far_more_than_growth() {
    let job = Job::new();
    let is_kept = |rays: usize| {
        let star: String = (0..rays).map(|ray| format!("t{ray}(-hub) ")).collect();
        job.pack(&parse(&[&star, &star]), IfExists::Replace, 2);
        let _ = fs::remove_dir_all(job.path("state"));
        let notes = job.night(&at_least(2), &Control::default()).notes;
        !notes.iter().any(|note| note.contains("too many to count"))
    };
    assert!(is_kept(8));
    assert!(!is_kept(13));
}

#[test]
fn a_folder_of_other_files_or_in_use_is_refused() {
    let (job, control) = (Job::new(), Control::default());
    let refusal = || match job.mine("nets", &job.with_state(&at_least(2)), &control) {
        Err(Error::Refused { path, cause }) if path == job.path("state") => cause,
        other => panic!("{other:?}"),
    };
    job.pack(&chains(5), IfExists::Refuse, 2);
    fs::create_dir(job.path("state")).unwrap();
    fs::write(job.path("state/thesis.counts"), "mine").unwrap();
    assert!(refusal().contains("other files"));
    assert_eq!(job.state_files(), [job.path("state/thesis.counts")]);

    let lock = fs::File::create(job.path("state/pspan-state.lock")).unwrap();
    lock.lock().unwrap();
    assert!(refusal().contains("another run"));
    lock.unlock().unwrap();
    job.night(&at_least(2), &control);
    assert_eq!(fs::read(job.path("state/thesis.counts")).unwrap(), b"mine");
}
