#!/usr/bin/env python3
"""Times the nightly job, `pack --sync` and `mine --closed --state`, against listing the folder with `find`.

The folder holds process nets as PNML files of about 14 kB. Each night, one file in a thousand is edited, one added and
one removed, all over the folder, and each new net is one that was never there. All files are removed at the end.
"""

import argparse
import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import Command, Words, measure, table

ROOT = Path(__file__).resolve().parents[1]
FILES_A_FOLDER = 1000
FILES_A_CHANGE = 1000
# A mine is too short for one run to tell.
MINES_A_THRESHOLD = 5
MOST_WARM_UPS = 10
BLOCK_BYTES = 512
TIMEOUT = 3600
PROCESS_NETS = "--model=process"
SMALL_NETS = "--transitions=4 --degree=2 --transition-labels=3 --place-labels=1"


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu: float
    heap: int
    counted: int


def cost(words: Words, threads: int, has_record: bool = True) -> Cost:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = measure(Command(words, threads, runs=1, has_record=has_record), TIMEOUT)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if result.failure:
        sys.exit(result.failure)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Cost(result.seconds, cpu, result.heap, result.record.get("counted") or 0)


def median(costs: Sequence[Cost]) -> Cost:
    """With the greatest heap and count."""
    seconds = statistics.median(one.seconds for one in costs)
    cpu = statistics.median(one.cpu for one in costs)
    return Cost(seconds, cpu, max(one.heap for one in costs), max(one.counted for one in costs))


def together(sync: Cost, mine: Cost) -> Cost:
    return Cost(sync.seconds + mine.seconds, sync.cpu + mine.cpu, max(sync.heap, mine.heap), mine.counted)


def took(one: Cost) -> str:
    return f"{one.seconds:.2f} s ({one.cpu:.2f})"


def ratio(dividend: Cost, divisor: Cost) -> str:
    return f"{dividend.seconds / divisor.seconds:.2f}x ({dividend.cpu / divisor.cpu:.2f}x)"


def documents(pspan: Path, nets: int, model: str) -> Iterator[bytes]:
    """So many nets of one seed, each as a PNML file."""
    words: Words = [pspan, "generate", *model.split(), f"--nets={nets}", "--seed=1", "--format=pnml", "-qo", "-"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as generator:
        assert generator.stdout
        rest = b""
        while block := generator.stdout.read(1 << 20):
            *whole, rest = (rest + block).split(b"</net>")
            yield from (b"<pnml>" + net[net.index(b"<net ") :] + b"</net></pnml>\n" for net in whole)


class Models:
    """The folder."""

    def __init__(self, path: Path, files: int, source: Iterator[bytes]) -> None:
        self.path = path
        self.source = source
        self.dice = random.Random(1)
        self.folders = -(-files // FILES_A_FOLDER)
        self.numbers = list(range(files))
        self.next_number = files
        for folder in range(self.folders):
            (path / str(folder)).mkdir(parents=True)
        for number in self.numbers:
            self.write(number)

    def file(self, number: int) -> Path:
        return self.path / str(number % self.folders) / f"{number}.pnml"

    def write(self, number: int) -> None:
        self.file(number).write_bytes(next(self.source))

    def change(self, count: int) -> None:
        chosen = self.dice.sample(range(len(self.numbers)), 2 * count)
        for edited, replaced in zip(chosen[:count], chosen[count:], strict=True):
            self.write(self.numbers[edited])
            self.file(self.numbers[replaced]).unlink()
            self.numbers[replaced] = self.next_number
            self.write(self.next_number)
            self.next_number += 1


@dataclass(frozen=True)
class Job:
    """The commands, on the folder `models` in `home`."""

    pspan: Path
    home: Path
    threads: int

    def find(self) -> Cost:
        words: Words = ["find", self.home / "models", "-type", "f", "-fprintf", os.devnull, r"%s %T@\n"]
        return cost(words, self.threads, has_record=False)

    def pack(self, reservoir: str, *flags: str) -> Cost:
        return cost([self.pspan, "pack", self.home / "models", "-o", self.home / reservoir, *flags], self.threads)

    def pack_afresh(self, reservoir: str, *flags: str) -> Cost:
        shutil.rmtree(self.home / reservoir, ignore_errors=True)
        return self.pack(reservoir, *flags)

    def mine(self, reservoir: str, *flags: str, percent: int = 10) -> Cost:
        options = [f"--min-support={percent}%", "--closed", f"--output={self.home / reservoir}.jsonl", *flags]
        return cost([self.pspan, "mine", self.home / reservoir, *options], self.threads)

    def mine_with_state(self) -> Cost:
        return self.mine("synced", f"--state={self.home / 'state'}")

    def size(self, reservoir: str) -> int:
        return sum(path.stat().st_size for path in (self.home / reservoir).iterdir())


def run_nights(job: Job, models: Models, nights: int, runs: int) -> None:
    files = len(models.numbers)
    costs = []
    for _ in range(nights):
        models.change(files // FILES_A_CHANGE)
        # A sync would wait for the disk to take these too, and read them once more in the next night.
        os.sync()
        time.sleep(0.1)
        costs.append((job.find(), job.pack("synced", "--sync"), job.mine_with_state()))
    columns = ["nights", "`find`", "`--sync`", "`--state`", "both / `find`", "nets counted", "heap a file: sync, mine"]
    row = table(f"Nights on {files:,} files, with CPU seconds in brackets", *columns)
    slowest = max(costs, key=lambda night: night[1].cpu + night[2].cpu)
    for title, some in [(f"the first {runs}", costs[:runs]), (f"the last {runs}", costs[-runs:]), ("worst", [slowest])]:
        find, sync, mine = map(median, zip(*some, strict=True))
        heaps = f"{sync.heap / files:.0f} B, {mine.heap / files:.0f} B"
        row(title, took(find), took(sync), took(mine), ratio(together(sync, mine), find), f"{mine.counted:,}", heaps)


def warm_up(job: Job) -> None:
    """Packs until the files come from the cache. The nights have left them unread, and one pass may not keep them."""
    for _ in range(MOST_WARM_UPS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock
        job.pack_afresh("fresh")
        blocks = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock - before
        if blocks * BLOCK_BYTES < job.size("fresh"):
            return
    print("The files do not stay in the cache, so the times of packing are those of the disk.", file=sys.stderr)


def compare_with_fresh(job: Job, runs: int) -> None:
    kept = (job.home / "synced.jsonl").read_bytes()
    warm_up(job)
    turns = [(job.pack_afresh("first", "--sync"), job.pack_afresh("fresh")) for _ in range(runs)]
    first, plain = map(median, zip(*turns, strict=True))
    job.mine("synced")
    job.mine("fresh")
    if kept != (job.home / "fresh.jsonl").read_bytes():
        sys.exit("the last night's result is not that of a fresh run")
    # An unlucky sample costs a second round, whatever the reservoir. Each threshold draws another.
    percents = MINES_A_THRESHOLD * list(range(10, 10 + runs))
    turns = [(job.mine("synced", percent=percent), job.mine("fresh", percent=percent)) for percent in percents]
    aged, fresh = map(median, zip(*turns, strict=True))
    row = table("Against a fresh reservoir", "", "synced", "fresh", "ratio")
    row("the first `--sync`, and a plain `pack`", took(first), took(plain), ratio(first, plain))
    row("their heap", f"{first.heap / 1e6:.0f} MB", f"{plain.heap / 1e6:.0f} MB", f"{first.heap / plain.heap:.2f}x")
    row("a plain `mine` after all nights", took(aged), took(fresh), ratio(aged, fresh))
    sizes = job.size("synced"), job.size("fresh")
    row("space", *(f"{size / 1e6:.0f} MB" for size in sizes), f"{sizes[0] / sizes[1]:.2f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pspan", type=Path, default=ROOT / "target/release/pspan", help="default: the release build")
    parser.add_argument("--files", type=int, default=200_000, help="default: %(default)s")
    parser.add_argument("--small", action="store_true", help="random nets of up to four transitions, to save the disk")
    parser.add_argument("--nights", type=int, default=30, help="default: %(default)s")
    parser.add_argument("--runs", type=int, default=3, help="for each median (default: %(default)s)")
    parser.add_argument("--threads", type=int, default=2, help="default: %(default)s")
    parser.add_argument("--folder", type=Path, help="where the files go (default: the temporary folder)")
    options = parser.parse_args()
    nets = options.files + 2 * options.nights * (options.files // FILES_A_CHANGE)
    with tempfile.TemporaryDirectory(prefix="pspan-night-", dir=options.folder) as home:
        job = Job(options.pspan.resolve(), Path(home), options.threads)
        source = documents(job.pspan, nets, SMALL_NETS if options.small else PROCESS_NETS)
        models = Models(job.home / "models", options.files, source)
        os.sync()
        job.pack("synced", "--sync")
        job.mine_with_state()
        run_nights(job, models, options.nights, options.runs)
        compare_with_fresh(job, options.runs)


if __name__ == "__main__":
    main()
