#!/usr/bin/env python3
"""Times two one-thread Dask workers against `pspan mine --threads 2`.

Run it with a Python that has Dask. It uses the package in python/, and the release build unless PSPAN is set.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.data import process_nets
from distributed import LocalCluster

ROOT = Path(__file__).resolve().parents[1]


def time_in_turns(commands: dict[str, list[str]], runs: int) -> dict[str, list[float]]:
    """The seconds of each run. Commands take turns, so that all meet the same load; the first turn only warms up."""
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    outputs = set()
    for turn in range(runs + 1):
        for name, command in commands.items():
            start = time.perf_counter()
            outputs.add(subprocess.check_output(command))
            if turn > 0:
                seconds[name].append(time.perf_counter() - start)
    if len(outputs) != 1:
        sys.exit("the outputs differ")
    return seconds


def compare(pspan: str, words: list[str], runs: int) -> None:
    """Prints the table of times, and then the cost of each round."""
    mine = [*words, "--format=jsonl", "--quiet"]
    on_cluster = [sys.executable, "-m", "pspan.cluster", *mine]
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        running = [*on_cluster, f"--scheduler={cluster.scheduler_address}"]
        commands = {
            "`pspan mine --threads 2`": [pspan, "mine", *mine, "--threads=2"],
            "two workers of a running cluster": running,
            "`--workers 2`, with the cluster's start": [*on_cluster, "--workers=2", "--worker-threads=1"],
        }
        seconds = time_in_turns(commands, runs)
        rounds = subprocess.run([*running, "--stats"], check=True, capture_output=True, text=True).stderr

    alone = statistics.median(next(iter(seconds.values())))
    print(f"| run | median of {runs} | range | ratio |\n|---|---|---|---|")
    for name, times in seconds.items():
        median = statistics.median(times)
        print(f"| {name} | {median:.2f} s | {min(times):.2f} to {max(times):.2f} s | {median / alone:.2f} |")
    print(f"\n{rounds}", end="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nets", type=int, default=1_000_000, help="process nets to generate (default: a million)")
    parser.add_argument("--reservoir", type=Path, help="mine this one instead of generating any")
    parser.add_argument("--flags", default="--min-support=10%", help="for `pspan mine` (default: %(default)s)")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each command (default: 5)")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be 1 or more")

    pspan = os.path.realpath(os.environ.get("PSPAN", ROOT / "target/release/pspan"))
    if not Path(pspan).is_file():
        sys.exit(f"{pspan} is missing: run `cargo build --release`, or set PSPAN")
    os.environ.update(PSPAN=pspan, PYTHONPATH=str(ROOT / "python"))
    # The scheduler runs in this process, and the workers inherit its path.
    sys.path.insert(0, str(ROOT / "python"))
    with tempfile.TemporaryDirectory(prefix="pspan-") as folder:
        reservoir = arguments.reservoir or process_nets(Path(pspan), arguments.nets, 1, Path(folder))
        compare(pspan, [str(reservoir), *arguments.flags.split()], arguments.runs)


if __name__ == "__main__":
    main()
