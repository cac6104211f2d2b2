"""The sections on runs that are repeated or stopped. Each docstring is its line in `--help`."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from benchmarks import data
from benchmarks.commands import link_or_copy
from benchmarks.measure import Command, Words, agreed_patterns, measure, ratio, table, took
from benchmarks.setting import Setting

NIGHTS = 30
MOST_TRIES = 10


def arrivals(pspan: Path, nets: int) -> Iterator[bytes]:
    """JSON Lines of so many further process nets a night, of the first library and under new names."""
    words: Words = [pspan, "generate", "--model=process", f"--nets={nets * NIGHTS}", "--seed=1", "--quiet", "-o", "-"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as generator:
        assert generator.stdout
        while lines := b"".join(islice(generator.stdout, nets)):
            yield lines.replace(b'"process-', b'"new-')


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.iterdir())


def nightly(setting: Setting) -> None:
    """--state on the first night, after 1% more nets a night, after doubling, and under a time limit"""
    row = table(f"{setting.medium} at 10%, `--closed`", "run", "patterns", "plain", "`--state`", "plain / state")
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        nets, state, saved = (Path(scratch, name) for name in ("nets", "state", "saved"))

        def mine(*flags: str) -> Command:
            return setting.own("mine", nets, "--min-support=10%", "--closed", "-o", f"{scratch}/out.jsonl", *flags)

        def restore() -> None:
            shutil.rmtree(state, ignore_errors=True)
            shutil.copytree(saved, state)

        def night(name: str, *variants: list[str]) -> float:
            shutil.rmtree(saved, ignore_errors=True)
            state.rename(saved)
            for flags in variants:
                plain, kept = setting.in_turns(mine(*flags), replace(mine(*flags, f"--state={state}"), prepare=restore))
                title = ", ".join([name, *(f"`{flag}`" for flag in flags)])
                row(title, agreed_patterns(plain, kept), took(plain), took(kept), ratio(plain, kept))
            return plain.seconds if plain else 0

        def start_afresh() -> None:
            for folder in (nets, state):
                shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(setting.medium.path, nets, copy_function=link_or_copy)
            state.mkdir()

        def append(source: str | Path, lines: bytes = b"") -> None:
            words: Words = [setting.pspan, "pack", source, "-o", nets, "--append"]
            subprocess.run(words, input=lines, check=True, capture_output=True)

        start_afresh()
        seconds = night("the first night", [])
        share = size_of(state) / size_of(nets)
        for number, lines in enumerate(arrivals(setting.pspan, setting.medium.nets // 100), 1):
            append("-", lines)
            if number in (1, NIGHTS):
                night(f"after {number} x 1% more", [], ["--examples=3"])
            else:
                measure(mine(f"--state={state}"), setting.timeout)

        start_afresh()
        limited = mine(f"--state={state}", f"--time-limit={seconds / 3:.2f}")
        tries = next((n for n in range(1, MOST_TRIES) if not measure(limited, setting.timeout).failure), None)
        append(data.process_nets(setting.pspan, setting.medium.nets, 2, setting.folder))
        night("doubled by another library", [])
    print(f"\nThe state takes {share:.1%} of the reservoir. Runs of a third of the time each finish in try {tries}.")


def limits(setting: Setting) -> None:
    """how far down a run is complete at its time limit, and what an unlimited run to there takes"""
    path = data.process_nets(setting.pspan, 22_000, 1, setting.folder)
    row = table("22,000 process nets at 0.2%", "options", "ends after", "complete down to", "a run to there")
    for flags in (["--closed", "--time-limit=2"], ["--closed", "--time-limit=8"], ["--time-limit=8"]):
        (stopped,) = setting.in_turns(setting.own("mine", path, "--min-support=0.2%", "--count", *flags))
        depth = stopped and stopped.record["complete_to"]
        (plain,) = setting.in_turns(setting.own("mine", path, f"--min-support={depth or 1}", "--count", *flags[:-1]))
        row(f"`{' '.join(flags)}`", f"{stopped.seconds:.1f} s" if stopped else "", depth, took(plain))
