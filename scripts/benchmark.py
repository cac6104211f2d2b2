#!/usr/bin/env python3
"""Times pspan on a grid of work, beside an earlier pspan and Gaston, and prints the results as Markdown tables.

Each figure is for the whole process: the median time of several runs taken in turns, and the greatest memory.
That is the heap, except beside Gaston, where it is the resident size. benchmarks/grid.py lists the work.
"""

import argparse
import re
import shlex
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from benchmarks import data
from benchmarks.graphs import Graphs
from benchmarks.grid import GROUPS
from benchmarks.measure import Command, Words, agreed_patterns, in_turns, ratio, table, with_heap, with_peak

ROOT = Path(__file__).resolve().parents[1]
GROUP_NAMES = [*GROUPS, "molecules"]
RECORDED_COMMANDS = ("mine", "search", "summarize", "compare")
OTHER_COMMANDS = ("info", "labels", "pack", "convert", "verify")


@dataclass(frozen=True)
class Bench:
    pspan: Path
    baseline: Path | None
    gaston: Path | None
    folder: Path
    runs: int
    threads: int
    timeout: float

    def cells(self, title: str, cells: list[str]) -> None:
        row = table(title, "command", "patterns", "baseline", "pspan", "baseline / pspan")
        for cell in cells:
            words = [self._spell(word) for word in shlex.split(cell)]
            old, new = in_turns(self._both(words, self.threads), self.timeout)
            # Each release may choose other fragments.
            patterns = agreed_patterns(new) if words[0] == "summarize" else agreed_patterns(old, new)
            row(f"`{cell}`", patterns, with_heap(old), with_heap(new), ratio(old, new))

    def molecules(self, sets: list[Graphs]) -> None:
        row = table("Molecules on one thread", "graphs", "patterns", "Gaston", "baseline", "pspan", "Gaston / pspan")
        for graphs in sets:
            gaston = graphs.gaston(self.gaston, self.folder, self.runs) if self.gaston else None
            words: Words = ["mine", graphs.path, f"--min-support={graphs.support}", "--count"]
            peer, old, new = in_turns([gaston, *self._both(words, threads=1)], self.timeout)
            patterns = agreed_patterns(peer, old, new)
            row(graphs, patterns, with_peak(peer), with_peak(old), with_peak(new), ratio(peer, new))

    def _both(self, words: Words, threads: int) -> list[Command | None]:
        """The same work for the baseline, which need not have `--stats`, and for pspan."""

        def command(binary: Path, has_record: bool) -> Command:
            return Command([binary, *words, "--quiet"], threads, self.runs, has_record, prepare=self._clear_output)

        old = command(self.baseline, has_record=False) if self.baseline else None
        return [old, command(self.pspan, has_record=words[0] in RECORDED_COMMANDS)]

    def _clear_output(self) -> None:
        shutil.rmtree(self.folder / "out", ignore_errors=True)

    def _spell(self, word: str) -> str | Path:
        if word == "{out}":
            return self.folder / "out"
        generated = re.fullmatch(r"\{(\w+):(\d+)\}", word)
        if not generated:
            return word
        # A later release reads the reservoirs of an earlier one, and not the other way round.
        return data.generated(self.baseline or self.pspan, generated[1], int(generated[2]), self.folder)


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number from 1 up")
    return int(text)


def case(text: str) -> str:
    return text if text.startswith(tuple(f"{name} " for name in RECORDED_COMMANDS + OTHER_COMMANDS)) else f"mine {text}"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument_group("programs").add_argument
    add("--binary", type=Path, default=ROOT / "target/release/pspan", help="default: the release build")
    add("--baseline", type=existing, metavar="BINARY", help="another pspan to compare with")
    add("--gaston", type=existing, metavar="BINARY", help="Gaston 1.1, for the molecules")

    add = parser.add_argument_group("work").add_argument
    add("--only", nargs="*", choices=GROUP_NAMES, default=GROUP_NAMES, help="default: all groups")
    add("--graphs", nargs=2, action="append", default=[], metavar=("FILE", "N|P%"), help="gSpan text and its support")
    add("--case", type=case, action="append", default=[], metavar="'[COMMAND] INPUT FLAGS'", help="by default of mine")

    add = parser.add_argument_group("runs").add_argument
    add("--runs", type=positive, default=3, help="of each command (default: 3)")
    add("--threads", type=positive, default=2, help="unless a command sets its own (default: 2)")
    add("--timeout", type=float, default=900, metavar="SECONDS", help="give up on a command (default: 900)")
    add("--scratch", type=Path, help="keep generated data here, and reuse it (default: a temporary folder)")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    if not arguments.binary.is_file():
        sys.exit(f"{arguments.binary} is missing: run `cargo build --release`")
    with tempfile.TemporaryDirectory(prefix="pspan-") as temporary:
        bench = Bench(
            pspan=arguments.binary.resolve(),
            baseline=arguments.baseline,
            gaston=arguments.gaston,
            folder=arguments.scratch or Path(temporary),
            runs=arguments.runs,
            threads=arguments.threads,
            timeout=arguments.timeout,
        )
        bench.folder.mkdir(parents=True, exist_ok=True)
        for name, cells in GROUPS.items():
            if name in arguments.only:
                bench.cells(name, cells)
        if "molecules" in arguments.only:
            given = [Graphs(Path(file), support) for file, support in arguments.graphs]
            bench.molecules(given or [Graphs(data.molecules(400, bench.folder), "20")])
        if arguments.case:
            bench.cells("cases", arguments.case)


if __name__ == "__main__":
    main()
