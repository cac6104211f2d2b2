#!/usr/bin/env python3
"""Runs pspan beside an earlier pspan, Gaston and gBolt, and prints the results as Markdown tables.

Each figure is for the whole process: the median time of several runs taken in turns, and the greatest memory.
That is the heap, except in tables with Gaston or gBolt, which give the resident size.
gBolt is installed from its PyPI wheel into the scratch folder. All data is generated unless paths are given.
"""

import argparse
import shlex
import sys
import tempfile
from pathlib import Path

from benchmarks import commands, comparing, mining, nights, signavio, summaries, upkeep
from benchmarks.setting import Graphs, Setting

ROOT = Path(__file__).resolve().parents[1]
SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in [
        mining.process,
        mining.closed,
        mining.condensed,
        mining.threads,
        mining.memory,
        mining.molecules,
        mining.output,
        mining.copies,
        mining.order,
        nights.nightly,
        nights.limits,
        commands.examples,
        commands.search,
        comparing.compare,
        comparing.matrix,
        signavio.signavio,
        commands.summarize,
        summaries.blocks,
        summaries.time_limit,
        commands.skip_stored,
        upkeep.sync,
        mining.growth,
        mining.scan,
        mining.scale,
        mining.unlabelled,
        mining.parallelism,
        # Last, as its data raises this process's peak memory, below which no child's can be seen.
        commands.labels,
        upkeep.peptides,
    ]
}


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number from 1 up")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    epilog = "sections:\n" + "\n".join(f"  {name:13}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=epilog, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument_group("programs").add_argument
    add("--binary", type=Path, default=ROOT / "target/release/pspan", help="default: the release build")
    add("--baseline", type=existing, metavar="BINARY", help="another pspan to compare with")
    add("--gaston", type=existing, metavar="BINARY", help="Gaston 1.1, for the section molecules")

    add = parser.add_argument_group("runs").add_argument
    add("--only", nargs="*", choices=SECTIONS, default=SECTIONS, metavar="SECTION", help="default: all")
    add("--runs", type=positive, default=3, help="runs of each command (default: 3)")
    add("--peer-runs", type=positive, metavar="RUNS", help="runs of the baseline, Gaston and gBolt (default: --runs)")
    add("--threads", type=positive, default=2, help="unless a section sets its own (default: 2)")
    add("--timeout", type=float, default=900, metavar="SECONDS", help="give up on a command (default: 900)")

    add = parser.add_argument_group("generated inputs").add_argument
    sizes = [100_000, 1_000_000, 10_000_000]
    add(
        "--sizes",
        nargs="+",
        type=positive,
        default=sizes,
        metavar="NETS",
        help="of process nets (default: %(default)s)",
    )
    add("--nets", type=positive, default=10_000_000, help="of the largest planted reservoir (default: %(default)s)")
    add("--labels", type=positive, default=100_000, help="distinct labels to group (default: %(default)s)")
    add("--scratch", type=Path, help="keep generated data here, and reuse it (default: a temporary folder)")

    add = parser.add_argument_group("given inputs").add_argument
    add("--process", nargs="+", type=existing, default=[], metavar="RESERVOIR", help="in place of --sizes")
    add("--second-seed", type=existing, metavar="RESERVOIR", help="other process nets, for the section closed")
    add("--graphs", nargs=2, action="append", default=[], metavar=("FILE", "N|P%"), help="gSpan text and its support")
    add("--models", nargs="+", type=existing, default=[], metavar="INPUT", help="for summarize and labels")
    add(
        "--case",
        action="append",
        default=[],
        metavar="'[COMMAND] INPUT FLAGS'",
        help="a further run, by default of mine",
    )
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    if not arguments.binary.is_file():
        sys.exit(f"{arguments.binary} is missing: run `cargo build --release`")
    with tempfile.TemporaryDirectory(prefix="pspan-") as temporary:
        setting = Setting(
            pspan=arguments.binary.resolve(),
            baseline_binary=arguments.baseline,
            gaston_binary=arguments.gaston,
            folder=arguments.scratch or Path(temporary),
            runs=arguments.runs,
            peer_runs=arguments.peer_runs or arguments.runs,
            threads=arguments.threads,
            timeout=arguments.timeout,
            planted_nets=arguments.nets,
            process_sizes=arguments.sizes,
            distinct_labels=arguments.labels,
            given_process=arguments.process,
            given_second=arguments.second_seed,
            given_graphs=[Graphs(Path(file), support) for file, support in arguments.graphs],
            models=arguments.models,
            cases=[shlex.split(case) for case in arguments.case],
        )
        setting.folder.mkdir(parents=True, exist_ok=True)
        for name, section in SECTIONS.items():
            if name in arguments.only:
                section(setting)
        if setting.cases:
            mining.cases(setting)


if __name__ == "__main__":
    main()
