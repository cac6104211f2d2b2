//! A folder that changes, a reservoir that is synced with it, and counts that are kept.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pspan::Control;
use pspan::collection::Collection;
use pspan::mine::{Options, Selection, Tuning, mine};
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};
use pspan::reservoir::{IfExists, PackOptions, ReservoirSummary, pack};
use pspan::since::{self, EarlierList};

use super::nets::{Dice, for_seeds};
use super::state::{Job, damage};
use super::stops::Fuse;
use super::{at_least, counting_tuning, drifting, jsonl, parse};
use crate::storing::{names, settle};

impl Job {
    fn put(&self, name: impl std::fmt::Display, nets: &[Net]) {
        fs::create_dir_all(self.path("m")).unwrap();
        fs::write(self.path(&format!("m/{name}.jsonl")), jsonl(nets)).unwrap();
    }

    fn files(&self, dir: &str) -> Vec<PathBuf> {
        names(&self.path(dir)).iter().map(|name| self.path(dir).join(name)).collect()
    }

    fn sync(&self, shard_size: usize) -> ReservoirSummary {
        let mut options = PackOptions::default();
        options.if_exists = IfExists::Sync;
        options.shard_size = shard_size;
        options.force = true;
        pack(&[self.path("m")], self.path("nets"), &options, &Control::default()).unwrap().0
    }
}

/// Changes a label, and neither the file's size nor its modification time: in place, or by putting another there.
fn edit_unseen(file: &Path, in_place: bool) {
    let modified = file.metadata().unwrap().modified().unwrap();
    let text = fs::read_to_string(file).unwrap();
    let edited = match text.replacen(r#""label":"a"#, r#""label":"b"#, 1) {
        same if same == text => text.replacen(r#""label":"b"#, r#""label":"a"#, 1),
        edited => edited,
    };
    let draft = if in_place { file.to_owned() } else { file.with_extension("draft") };
    fs::write(&draft, edited).unwrap();
    File::options().write(true).open(&draft).unwrap().set_modified(modified).unwrap();
    fs::rename(draft, file).unwrap();
}

fn change_a_file(job: &Job, pool: &[Net], dice: &mut Dice) {
    let files = job.files("m");
    let file = dice.pick(&files);
    let mut nets: Vec<_> = (0..dice.pick(&[1, 1, 1, 3])).map(|_| dice.pick(pool)).collect();
    dice.mutate(&mut nets[0]);
    match dice.below(8) {
        0 | 1 => job.put(dice.below(1000), &nets),
        2 => fs::write(file, jsonl(&nets)).unwrap(),
        3 => fs::write(&file, [fs::read(&file).unwrap(), jsonl(&nets)].concat()).unwrap(),
        4 if files.len() > 2 => fs::remove_file(file).unwrap(),
        5 if files.len() > 2 => fs::rename(file, dice.pick(&files)).unwrap(),
        _ => edit_unseen(&file, dice.below(2) == 0),
    }
}

#[test]
fn any_history_of_files_gives_the_bytes_of_a_fresh_run_on_the_folder() {
    let (unread, subtracted) = (AtomicU64::new(0), AtomicU64::new(0));
    for_seeds(8, |dice| {
        let (job, tuning, pool) = (Job::new(), counting_tuning(dice), drifting(dice, 5));
        let shard_size = dice.pick(&[2, 6, 40]);
        let mut options = at_least(4);
        options.max_size = Some(4);
        options.examples = Some(2);
        (0..24).for_each(|number| job.put(number, &[dice.pick(&pool)]));
        for _ in 0..16 {
            (0..=dice.below(3)).for_each(|_| change_a_file(&job, &pool, dice));
            // Otherwise the files are too new for the index to vouch for them.
            if dice.below(3) > 0 {
                settle(&job.path("m"));
            }
            let synced = job.sync(shard_size);
            unread.fetch_add(u64::from(synced.files_read < 4), Relaxed);
            let mut tasks = -1;
            match dice.below(12) {
                0 => continue,
                1 => tasks = dice.below(60) as i64,
                2 => options.min_support = dice.pick(&["3", "5", "20%"]).parse().unwrap(),
                3 => options.selection = dice.pick(&[Selection::All, Selection::Closed]),
                4 => {
                    let index = job.files("nets").into_iter().find(|file| file.to_string_lossy().contains("/files-"));
                    damage(dice, &index.unwrap(), &job.path("nets/manifest.pspan"));
                }
                _ => {}
            }
            let (patterns, summary) = job.mine("nets", &job.with_state(&options), &Fuse::lit(tasks, tuning).0).unwrap();
            if summary.stopped_at.is_none() {
                assert!(patterns == job.mine("m", &options, &Control::default()).unwrap().0);
                let is_least = synced.dropped > 0 && summary.counted == synced.added + synced.dropped;
                subtracted.fetch_add(u64::from(is_least), Relaxed);
            }
        }
    });
    assert!(unread.into_inner() > 0 && subtracted.into_inner() > 0);
}

fn chain(name: impl std::fmt::Display, is_long: bool) -> Vec<Net> {
    let mut nets = parse(&[if is_long { "a(+p) b(-p,+q) c(-q)" } else { "a(+p) b(-p,+q)" }]);
    nets[0].name = name.to_string().into();
    nets
}

#[test]
fn only_the_nets_that_came_and_went_are_counted_even_as_shards_are_rewritten_and_merged() {
    let (job, control, options) = (Job::new(), Control::default(), Options::new("20%".parse().unwrap()));
    (0..400).for_each(|number| job.put(format!("{number:03}"), &chain(number, number % 2 == 0)));
    job.sync(40);
    let first_shard = job.files("nets").remove(0);
    assert_eq!(job.night(&options, &control).counted, 400);
    for night in 0..30 {
        fs::remove_file(job.path(&format!("m/{night:03}.jsonl"))).unwrap();
        job.put("daily", &chain(format!("daily {night}"), night % 2 == 0));
        job.put(format!("new {night}"), &chain(format!("new {night}"), true));
        let synced = job.sync(40);
        assert_eq!(job.night(&options, &control).counted, synced.added + synced.dropped, "night {night}");
        assert!(synced.shards < 22 && job.state_files().len() == 3);
    }
    assert!(!first_shard.exists());
}

#[test]
fn counts_that_have_lost_many_of_their_nets_are_made_anew() {
    let (job, control, options) = (Job::new(), Control::default(), Options::new("20%".parse().unwrap()));
    (0..100).for_each(|number| job.put(number, &chain(number, number % 2 == 0)));
    let night = |night: usize| {
        (0..100).filter(|number| number % 10 + 1 == night).for_each(|number| {
            fs::remove_file(job.path(&format!("m/{number}.jsonl"))).unwrap();
        });
        job.sync(100);
        job.night(&options, &control).counted
    };
    assert_eq!([0, 1, 2, 3].map(night), [100, 10, 10, 70]);
}

#[test]
fn a_stopped_run_reports_no_change_that_a_whole_run_would_not() {
    let stops = AtomicU64::new(0);
    for_seeds(6, |dice| {
        let (job, nets, control) = (Job::new(), drifting(dice, 5), Control::default());
        let [old, new] = [&nets[2..], &nets[..nets.len() - 2]].map(|nets| Collection::from_nets(nets).unwrap());
        let mut options = at_least(2);
        options.max_size = Some(4);
        options.selection = dice.pick(&[Selection::All, Selection::Closed]);
        let file = File::create(job.path("old.jsonl")).unwrap();
        let mut writer = Writer::new(file, Format::Jsonl, RunInfo::default()).unwrap();
        writer.mined(&mine(&old, &options, &control).unwrap()).unwrap();
        writer.finish().unwrap();
        let earlier = EarlierList::read(job.path("old.jsonl"), &control).unwrap();
        let (all, _) = since::mine(earlier.clone(), &new, &options, &control).unwrap();
        for tasks in [0, 10, 30, 60, 100] {
            let (some, summary) =
                since::mine(earlier.clone(), &new, &options, &Fuse::lit(tasks, &Tuning::FITTED).0).unwrap();
            assert!(some.iter().all(|change| all.contains(change)));
            stops.fetch_add(u64::from(summary.stopped_at.is_some()), Relaxed);
        }
    });
    assert!(stops.into_inner() > 0);
}
