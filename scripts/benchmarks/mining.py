"""The sections on `mine`. Each docstring is its line in `--help`."""

import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from benchmarks import data, peers
from benchmarks.measure import ABSENT, Words, agreed_patterns, phases, ratio, table, took, with_heap, with_peak
from benchmarks.setting import MILLION, RECORDED_COMMANDS, Graphs, Setting

AT_TEN_PERCENT = "--min-support=10%"
CLOSED_AT_ONE_PERCENT = ["--min-support=1%", "--closed"]


def against_baseline(setting: Setting, title: str, jobs: list[tuple[str, Words]]) -> None:
    row = table(title, "work", "patterns", "baseline", "pspan", "ratio")
    for name, words in jobs:
        command = setting.own(*words)
        old, new = setting.in_turns(setting.baseline(command), command)
        row(name, agreed_patterns(old, new), with_heap(old), with_heap(new), ratio(old, new))


def process(setting: Setting) -> None:
    """process nets of each size at 10%; the baseline gets up to a million"""
    row = table("Process nets at 10%", "nets", "patterns", "baseline", "pspan", "ratio", "to the row above", "phases")
    above = None
    for reservoir in setting.process():
        command = setting.own("mine", reservoir.path, AT_TEN_PERCENT, "--count")
        old, new = setting.in_turns(setting.baseline(command) if reservoir.nets <= MILLION else None, command)
        cells = with_heap(old), with_heap(new), ratio(old, new), ratio(new, above), phases(new)
        row(f"{reservoir.nets:,}", agreed_patterns(old, new), *cells)
        above = new


def closed(setting: Setting) -> None:
    """--closed at 1%; the baseline gets the first seed only"""
    row = table("Closed at 1%", "nets", "patterns", "baseline", "pspan", "ratio")
    for reservoir, note in [(setting.small, ""), (setting.second_seed, ", second seed")]:
        command = setting.own("mine", reservoir.path, *CLOSED_AT_ONE_PERCENT, "--count")
        old, new = setting.in_turns(None if note else setting.baseline(command), command)
        row(f"{reservoir}{note}", agreed_patterns(old, new), with_heap(old), with_heap(new), ratio(old, new))


def condensed(setting: Setting) -> None:
    """--closed and --maximal against the full list"""
    row = table("Closed and maximal against all", "work", "all", "`--closed`", "ratio", "`--maximal`", "ratio")
    jobs: list[tuple[str, Words]] = [(f"{setting.small} at 10%", [setting.small.path, AT_TEN_PERCENT])]
    for name, words in jobs + [(str(graphs), graphs.words) for graphs in setting.graphs]:
        selections: list[Words] = [[], ["--closed"], ["--maximal"]]
        full, *others = setting.in_turns(*(setting.own("mine", *words, *flags, "--count") for flags in selections))
        row(name, took(full), *(cell for other in others for cell in (took(other), ratio(other, full))))


def threads(setting: Setting) -> None:
    """one thread against --threads, and the most that the machine allows"""
    row = table("Threads", "work", "patterns", "1 thread", f"{setting.threads} threads", "gain", "ceiling")
    jobs: list[tuple[str, Words]] = [
        (f"{setting.medium} at 10%", [setting.medium.path, AT_TEN_PERCENT]),
        (f"{setting.small} at 1%, `--closed`", [setting.small.path, *CLOSED_AT_ONE_PERCENT]),
    ]
    for name, words in jobs + [(str(graphs), graphs.words) for graphs in setting.graphs]:
        alone, shared = (setting.own("mine", *words, "--count", threads=n) for n in (1, setting.threads))
        # Separate one-thread runs at once share nothing but the machine.
        script = '"$@" & ' * setting.threads + "wait"
        at_once = replace(alone, words=["sh", "-c", script, "sh", *alone.words], has_record=False)
        one, many, apart = setting.in_turns(alone, shared, at_once)
        ceiling = ratio(one, apart and replace(apart, seconds=apart.seconds / setting.threads))
        row(name, agreed_patterns(one, many), with_heap(one), with_heap(many), ratio(one, many), ceiling)


def order(setting: Setting) -> None:
    """process nets with many copies of one silent tree, before them and behind them"""
    row = table("Order of the inputs, at 10% with `--closed`", "the copies come", "patterns", "pspan")
    inputs = [data.silent_trees(setting.pspan, setting.small.nets * 15 // 100, setting.folder), setting.small.path]
    flags = [AT_TEN_PERCENT, "--closed", "--max-memory=1500M", "--count"]
    results = setting.in_turns(setting.own("mine", *inputs, *flags), setting.own("mine", *inputs[::-1], *flags))
    for name, result in zip(["first", "last"], results, strict=True):
        row(name, agreed_patterns(*results), with_heap(result))


def memory(setting: Setting) -> None:
    """the heap on 2 and 64 threads, and under --max-memory"""
    row = table("Memory at 10%", "work", "2 threads", "64 threads", "ratio of heaps")
    for reservoir, flags in [(setting.small, []), (setting.medium, ["--max-memory=600M"])]:
        words: Words = ["mine", reservoir.path, AT_TEN_PERCENT, "--count", *flags]
        few, many = setting.in_turns(*(setting.own(*words, threads=n) for n in (2, 64)))
        heaps = f"{many.heap / few.heap:.2f}x" if few and many and few.heap else ABSENT
        row(", ".join([str(reservoir), *(f"`{flag}`" for flag in flags)]), with_heap(few), with_heap(many), heaps)


def molecules(setting: Setting) -> None:
    """graphs against Gaston and the baseline, on one thread"""
    row = table("Molecules on one thread", "graphs", "patterns", "Gaston", "baseline", "pspan", "Gaston / pspan")
    for graphs in setting.graphs:
        command = setting.own("mine", *graphs.words, "--count", threads=1)
        peer, old, new = setting.in_turns(peers.gaston(setting, graphs), setting.baseline(command), command)
        row(graphs, agreed_patterns(peer, old, new), with_peak(peer), with_peak(old), with_peak(new), ratio(peer, new))


def output(setting: Setting) -> None:
    """graphs against the baseline, written as JSON Lines to a new file and over an old one"""
    row = table("Written as JSON Lines", "graphs", "file", "patterns", "baseline", "pspan", "ratio")
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        file = Path(scratch, "all.jsonl")
        # A file that replaces another is synced, which measures the disk too.
        states: dict[str, Callable[[], None]] = {"new": lambda: file.unlink(missing_ok=True), "replaced": file.touch}
        for graphs in setting.graphs:
            for state, prepare in states.items():
                command = replace(setting.own("mine", *graphs.words, "-o", file), prepare=prepare)
                old, new = setting.in_turns(setting.baseline(command), command)
                row(graphs, state, agreed_patterns(old, new), with_heap(old), with_heap(new), ratio(old, new))


def copies(setting: Setting) -> None:
    """--closed and --maximal on near copies of one net"""
    path = data.near_copies(setting.pspan, setting.folder)
    row = table("Three near copies at support 2", "selection", "patterns", "pspan")
    for flag in ("--closed", "--maximal"):
        (result,) = setting.in_turns(setting.own("mine", path, "--min-support=2", flag, "--count"))
        row(f"`{flag}`", agreed_patterns(result), with_heap(result))


def growth(setting: Setting) -> None:
    """graphs against gBolt"""
    row = table("Growth", "graphs", "patterns", "output", "threads", "gBolt", "pspan", "ratio")
    for graphs in setting.graphs:
        for is_written, n in [(is_written, n) for is_written in (False, True) for n in (1, setting.threads)]:
            with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
                prefix = Path(scratch, "gbolt")
                ours, theirs = (
                    (["-o", f"{scratch}/all.jsonl"], ["-d", "-o", str(prefix)]) if is_written else (["--count"], [])
                )
                commands = (
                    peers.gbolt(setting, graphs, n, *theirs),
                    setting.own("mine", *graphs.words, *ours, threads=n),
                )
                peer, own = setting.in_turns(*commands)
                if is_written and peer:
                    peer = replace(peer, record={"patterns": peers.gbolt_patterns(prefix)})
            cells = "file" if is_written else "count", n, with_peak(peer), with_peak(own), ratio(peer, own)
            row(graphs, agreed_patterns(own, peer if is_written else None), *cells)


def scan(setting: Setting) -> None:
    """a hundredth of --nets planted nets against gBolt, from text, and against `verify`"""
    nets = setting.planted_nets // 100
    reservoir = setting.planted(nets)
    graphs, text = Graphs(reservoir.with_suffix(".gspan"), "10%"), reservoir.with_suffix(".jsonl")
    for converted in (graphs.path, text):
        subprocess.run([setting.pspan, "convert", reservoir, "--quiet", "-o", converted], check=True)
    row = table(f"Scan: {nets:,} planted nets", "threads", "gBolt", "pspan", "ratio", "from text", "`verify`", "ratio")
    for n in (1, setting.threads):
        mining = [setting.own("mine", source, AT_TEN_PERCENT, "--count", threads=n) for source in (reservoir, text)]
        verifying = setting.own("verify", reservoir, threads=n)
        peer, own, parsed, read = setting.in_turns(peers.gbolt(setting, graphs, n), *mining, verifying)
        row(n, with_peak(peer), with_peak(own), ratio(peer, own), with_peak(parsed), took(read), ratio(own, read))


def on_planted(setting: Setting, nets: int, flags: str = "") -> tuple[str, Words]:
    name = f"{nets:,} planted nets" + (f", `{flags}`" if flags else "")
    return name, ["mine", setting.planted(nets), AT_TEN_PERCENT, "--count", *flags.split()]


def scale(setting: Setting) -> None:
    """--nets planted nets, and a tenth of them"""
    against_baseline(setting, "Scale", [on_planted(setting, setting.planted_nets // part) for part in (10, 1)])


def unlabelled(setting: Setting) -> None:
    """a tenth of --nets planted nets without labels"""
    job = on_planted(setting, setting.planted_nets // 10, "--labels none --max-size 3")
    against_baseline(setting, "Huge occurrence lists", [job])


def parallelism(setting: Setting) -> None:
    """a bound on the gain on 64 cores, from --timings"""
    # Greedy scheduling on P cores takes at most serial + tasks / P + each phase's longest chain.
    row = table("Parallelism", "work", "in tasks", "serial", "longest task", "chains", "bound on 64 cores")
    jobs: list[tuple[str, Words]] = [(f"{setting.medium} at 10%", [setting.medium.path, AT_TEN_PERCENT])]
    for name, words in jobs + [(str(graphs), graphs.words) for graphs in setting.graphs]:
        (timed,) = setting.in_turns(replace(setting.own("mine", *words, "--count", "--timings", threads=1), runs=1))
        if timed is None or timed.failure:
            sys.exit(f"{name}: {took(timed)}")
        lines = [line.split() for line in timed.stderr.splitlines()[1:]]
        seconds, _, in_tasks, longest, chains = zip(*(map(float, line[1:]) for line in lines), strict=True)
        # In growth, the time between tasks is each thread's own scheduling.
        rows = zip(lines, seconds, in_tasks, strict=True)
        work = sum(whole if line[0] == "growing" else tasks for line, whole, tasks in rows)
        serial = timed.seconds - work
        gain = timed.seconds / (serial + work / 64 + sum(chains))
        millis = [f"{1e3 * part:.1f} ms" for part in (serial, max(longest), sum(chains))]
        row(name, f"{work:.2f} s", *millis, f"{gain:.0f}x")


def cases(setting: Setting) -> None:
    """Runs each --case."""
    jobs: list[tuple[str, Words]] = []
    for words in setting.cases:
        name = shlex.join(Path(word).name if word.startswith("/") else word for word in words)
        jobs.append((f"`{name}`", words if words[0] in RECORDED_COMMANDS else ["mine", *words, "--count"]))
    against_baseline(setting, "Further cases", jobs)
