//! The engine as it ships, on collections that are large enough to be counted: counting against growth.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use pspan::collection::Collection;
use pspan::generate::ProcessGenerator;
use pspan::input::ReadOptions;
use pspan::mine::{Options, SearchOptions, Selection, Tuning, search};
use pspan::net::{ArcKind, Net};
use pspan::pattern::Pattern;
use pspan::reservoir::{Batch, PackOptions, ReservoirWriter};
use pspan::{Control, Fallback};

use super::at_least;
use super::fallbacks::Witness;
use super::nets::{Dice, place, transition};
use super::workflows::{Ballast, near_copies};

const THREADS: [usize; 3] = [1, 2, 8];
/// Enough for several chunks, at about the lowest threshold that is counted.
const NETS: usize = 30_000;
const MIN_SUPPORT: u64 = 1200;
/// With more, counting gives up.
const MOST_HARD_NETS: usize = MIN_SUPPORT as usize / 3;

/// The shipped tuning, but for the choice of method.
const GROWING: Tuning = {
    let mut tuning = Tuning::FITTED;
    tuning.counting.fewest_nets = u64::MAX;
    tuning
};

/// Adds so many branches of two steps on one place. No two transitions of them are twins.
fn add_hub(net: &mut Net, branches: usize) {
    let hub = place(net, "", None);
    for _ in 0..branches {
        let between = place(net, "", None);
        let ray = transition(net, "ray");
        let tip = transition(net, "tip");
        net.add_arc(ray, hub, ArcKind::Input, 1);
        net.add_arc(ray, between, ArcKind::Output, 1);
        net.add_arc(tip, between, ArcKind::Input, 1);
    }
}

/// A hub of one branch, and a few lone steps that keep the filter from merging the nets.
fn easy_net(dice: &mut Dice) -> Net {
    let mut net = Net::default();
    add_hub(&mut net, 1);
    for _ in 0..4 {
        transition(&mut net, &format!("step {}", dice.below(16)));
    }
    net
}

fn hub(branches: usize) -> Net {
    let mut net = Net::default();
    add_hub(&mut net, branches);
    net
}

/// Where the hard nets lie among the others.
#[derive(Clone, Copy, Debug)]
enum Order {
    First,
    Last,
    Spread,
}

fn mixed(easy: &[Net], hard: &[Net], order: Order, dice: &mut Dice) -> Vec<Net> {
    let mut nets = [hard, easy].concat();
    match order {
        Order::First => {}
        Order::Last => nets.reverse(),
        Order::Spread => (0..hard.len()).for_each(|at| nets.swap(at, dice.below(easy.len()))),
    }
    nets
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(16 << 20).build().unwrap().install(work)
}

fn grown(collection: &Collection, options: &Options) -> Vec<Pattern> {
    Arc::new(Witness::default()).mine(collection, options, &GROWING)
}

/// Mines at the shipped tuning, and gives the ways that it took.
#[track_caller]
fn assert_same(collection: &Collection, options: &Options, threads: usize, expected: &[Pattern]) -> Arc<Witness> {
    let witness = Arc::new(Witness::default());
    let patterns = on_threads(threads, || witness.mine(collection, options, &Tuning::FITTED));
    assert!(patterns == expected, "{} patterns for {}, on {threads} threads", patterns.len(), expected.len());
    witness
}

#[test]
fn neither_order_nor_threads_decide_whether_counting_gives_up() {
    let mut dice = Dice::new(1);
    let easy: Vec<_> = (0..NETS).map(|_| easy_net(&mut dice)).collect();
    let options = at_least(MIN_SUPPORT);
    for (hard_nets, order) in [
        (MOST_HARD_NETS / 4, Order::First),
        (MOST_HARD_NETS, Order::First),
        (MOST_HARD_NETS, Order::Spread),
        (MOST_HARD_NETS + 1, Order::Last),
        (MOST_HARD_NETS * 7 / 5, Order::Spread),
    ] {
        let collection = Collection::from_nets(&mixed(&easy, &vec![hub(150); hard_nets], order, &mut dice)).unwrap();
        let expected = grown(&collection, &options);
        assert_eq!(expected.len(), 16 + 3);
        for threads in THREADS {
            let witness = assert_same(&collection, &options, threads, &expected);
            let gives_up = witness.fallbacks().contains(&Fallback::TooManyHardNets);
            assert_eq!(gives_up, hard_nets > MOST_HARD_NETS, "{hard_nets} hard nets, {order:?}, {threads} threads");
            assert_eq!(witness.has_counted(), !gives_up);
        }
    }
}

#[test]
fn nets_on_both_sides_of_each_width_of_mask_and_of_the_longest_walk_are_counted_right() {
    let mut dice = Dice::new(2);
    let mut easy: Vec<_> = (0..NETS).map(|_| easy_net(&mut dice)).collect();
    easy.iter_mut().step_by(10).for_each(|net| *net = hub(3));
    let with_transitions = |count: usize| {
        let mut net = hub(3);
        (6..count).for_each(|at| _ = transition(&mut net, &format!("step {}", at % 16)));
        net
    };
    let mut odd = Vec::from([64, 65, 256, 257, 2048, 2049].map(with_transitions));
    odd.extend([10, 20, 31, 32, 33, 60].map(hub));
    let collection = Collection::from_nets(&mixed(&easy, &odd, Order::Spread, &mut dice)).unwrap();
    let options = at_least(MIN_SUPPORT);
    let expected = grown(&collection, &options);
    for threads in THREADS {
        let witness = assert_same(&collection, &options, threads, &expected);
        assert!(witness.has_counted());
        assert!(witness.fallbacks().is_superset(&[Fallback::NetIsTooLarge, Fallback::WalkIsGivenUp].into()));
    }

    let chain =
        |steps: usize| (0..steps).map(|at| format!("a{at}(-#{at},+#{})", at + 1)).collect::<String>().parse().unwrap();
    let chains = [31, 32, 33, 34, 200].map(chain);
    let witness = Arc::new(Witness::default());
    let control = witness.control(&Tuning::FITTED);
    let found = search(&Collection::from_nets(&chains).unwrap(), &chains, &SearchOptions::default(), &control).unwrap();
    assert_eq!(found.iter().map(|pattern| pattern.support).collect::<Vec<_>>(), [5, 4, 3, 2, 1]);
    assert!(witness.fallbacks().contains(&Fallback::PatternIsTooLong));
}

#[test]
fn a_few_hard_nets_that_cost_too_much_are_left_to_growth() {
    let mut dice = Dice::new(5);
    let mut easy: Vec<_> = (0..12_000).map(|_| easy_net(&mut dice)).collect();
    easy.iter_mut().step_by(8).for_each(|net| *net = hub(5));
    let hard = vec![hub(20); 20];
    let collection = Collection::from_nets(&mixed(&easy, &hard, Order::Spread, &mut dice)).unwrap();
    let options = at_least(MIN_SUPPORT);
    let expected = grown(&collection, &options);
    assert!(assert_same(&collection, &options, 2, &expected).has_counted());

    // To reach the shipped allowance would take a debug build a minute.
    let mut thrifty = Tuning::FITTED;
    thrifty.counting.hard_work_a_net = 1;
    let witness = Arc::new(Witness::default());
    assert!(witness.mine(&collection, &options, Box::leak(Box::new(thrifty))) == expected);
    assert!(!witness.has_counted() && witness.fallbacks().contains(&Fallback::TooManyHardNets));
}

#[test]
fn wide_choices_are_no_hard_nets() {
    let mut dice = Dice::new(3);
    let mut choice = |widths: &[usize]| {
        let steps = (0..dice.pick(widths)).map(|at| if at % 3 == 0 { "b(-#1,+#2) " } else { "a(-#1,+#2) " });
        let mut net: Net = steps.chain(["c(-#2)"]).collect::<String>().parse().unwrap();
        (0..4).for_each(|_| _ = transition(&mut net, &format!("step {}", dice.below(16))));
        net
    };
    let nets: Vec<_> = (0..12_000).map(|at| choice(if at % 20 == 0 { &[70, 150] } else { &[1, 2, 3, 5] })).collect();
    let collection = Collection::from_nets(&nets).unwrap();
    let options = at_least(MIN_SUPPORT);
    let witness = assert_same(&collection, &options, 2, &grown(&collection, &options));
    assert!(witness.has_counted() && !witness.fallbacks().contains(&Fallback::WalkIsGivenUp));
}

#[test]
fn a_tree_of_many_patterns_for_its_threshold_is_grown() {
    let mut dice = Dice::new(4);
    let mut nets: Vec<_> = (0..12_000).map(|_| easy_net(&mut dice)).collect();
    let star: Net = (0..12).map(|at| format!("t{at}(-hub) ")).collect::<String>().parse().unwrap();
    nets.extend(vec![star; 1000]);
    let collection = Collection::from_nets(&nets).unwrap();
    let options = at_least(800);
    let witness = assert_same(&collection, &options, 2, &grown(&collection, &options));
    assert!(!witness.has_counted() && witness.fallbacks().contains(&Fallback::TreeIsVast));
}

/// Nets of one of several kinds, and options under which their answer is not vast.
fn draw_collection(dice: &mut Dice) -> (Vec<Net>, Options) {
    let count = NETS + dice.below(NETS);
    let mut options = at_least(1000 + dice.below(count / 8) as u64);
    options.max_size = dice.pick(&[None, Some(3), Some(5)]);
    let easy: Vec<_> = match dice.below(4) {
        0 => (0..count).map(|_| easy_net(dice)).collect(),
        1 => {
            let generator = ProcessGenerator::new(dice.below(1 << 30) as u64);
            options.labels = dice.labels();
            options.max_size = Some(2 + dice.below(4));
            (0..count as u64).map(|index| generator.net(index)).collect()
        }
        kind => {
            options.labels = dice.labels();
            let mut family = |_| if kind == 2 { dice.collection(7) } else { near_copies(dice, 9, Ballast::None) };
            let originals: Vec<_> = (0..6).flat_map(&mut family).collect();
            let variant = |_| {
                let mut net = dice.pick(&originals);
                (0..dice.below(3)).for_each(|_| dice.mutate(&mut net));
                dice.shuffled(&net)
            };
            (0..count).map(variant).collect()
        }
    };
    let min_support = options.min_support.of(count as u64) as usize;
    let hard_nets = min_support * dice.pick(&[0, 2, 10, 32, 34, 45, 49, 60, 99]) / 100;
    let choice: fn(usize) -> Net = |width| "ray(-hub,+#1) ".repeat(width).parse().unwrap();
    let hard: Vec<_> = (0..hard_nets).map(|_| dice.pick(&[hub, hub, choice])(dice.pick(&[12, 40, 150]))).collect();
    let order = dice.pick(&[Order::First, Order::Last, Order::Spread]);
    options.selection = dice.pick(&[Selection::All, Selection::All, Selection::Closed, Selection::Maximal]);
    options.top = dice.pick(&[None, None, None, Some(20)]);
    (mixed(&easy, &hard, order, dice), options)
}

/// One drawn collection on each number of threads, with a state before and after it has grown, and searched.
fn soak_once(dice: &mut Dice) {
    let (nets, mut options) = draw_collection(dice);
    let folder = tempfile::tempdir().unwrap();
    let control = Control::default();
    let first_part = nets.len() - dice.below(nets.len() / 4) - 1;
    let mut paths = Vec::new();
    for (name, part) in [("old", &nets[..first_part]), ("new", &nets[first_part..])] {
        paths.push(folder.path().join(name));
        let mut settings = PackOptions::default();
        settings.shard_size = dice.pick(&[500, 3000, 8192]);
        let mut writer = ReservoirWriter::create(folder.path().join(name), &settings).unwrap();
        writer.write(Batch::new(part).unwrap()).unwrap();
        writer.commit(&control).unwrap();
    }
    let open = |paths: &[_]| Collection::open(paths, &ReadOptions::default(), &control).unwrap();
    let collection = open(&paths);
    let expected = grown(&collection, &options);
    THREADS.iter().for_each(|&threads| _ = assert_same(&collection, &options, threads, &expected));

    let mut both = Tuning::FITTED;
    both.counting.fewest_for_both = 0;
    both.counting.most_patterns = [0, dice.pick(&[20, 200, 2000])];
    let mine_both = || Arc::new(Witness::default()).mine(&collection, &options, Box::leak(Box::new(both)));
    assert!(on_threads(dice.pick(&THREADS), mine_both) == expected);

    let given: Vec<_> = expected.iter().map(|pattern| pattern.net.clone()).collect();
    let mut settings = SearchOptions::default();
    settings.labels = options.labels.clone();
    let found = on_threads(dice.pick(&THREADS), || search(&collection, &given, &settings, &control).unwrap());
    assert!(found.iter().map(|one| one.support).eq(expected.iter().map(|one| one.support)));

    options.state = Some(folder.path().join("state"));
    on_threads(dice.pick(&THREADS), || pspan::mine::count(&open(&paths[..1]), &options, &control).unwrap());
    assert_same(&collection, &options, dice.pick(&THREADS), &expected);
}

/// Goes on for `PSPAN_SOAK_MINUTES`, from the seed `PSPAN_SOAK_SEED` or else from the clock.
#[test]
#[ignore = "takes as long as one likes"]
fn soak() {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let end = Instant::now() + Duration::from_secs(60 * setting("PSPAN_SOAK_MINUTES").unwrap_or(1));
    let first = setting("PSPAN_SOAK_SEED").unwrap_or(SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs());
    for seed in (first..).take_while(|_| Instant::now() < end) {
        println!("seed {seed}");
        soak_once(&mut Dice::new(seed));
    }
}
