"""The programs and inputs of one benchmark, and the commands that run them."""

import json
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from pathlib import Path

from benchmarks import data
from benchmarks.measure import Command, Measurement, in_turns

RECORDED_COMMANDS = ("mine", "search", "summarize", "compare")
MILLION = 1_000_000
HARD_SEED = 15
"""Its library has three times the patterns of the first."""


@dataclass(frozen=True)
class Reservoir:
    path: Path
    nets: int

    def __str__(self) -> str:
        return f"{self.nets:,} process nets"


@dataclass(frozen=True)
class Graphs:
    """A file of gSpan text, and a threshold as pspan takes it."""

    path: Path
    support: str

    def __str__(self) -> str:
        return f"`{self.path.stem}` at {self.support}"

    @cached_property
    def count(self) -> int:
        return sum(line.startswith(b"t") for line in self.lines())

    @property
    def threshold(self) -> int:
        return ceil(Fraction(self.support[:-1]) * self.count / 100) if self.support.endswith("%") else int(self.support)

    @property
    def words(self) -> list[str | Path]:
        return [self.path, f"--min-support={self.support}"]

    def lines(self) -> Iterator[bytes]:
        """Without the closing line."""
        with self.path.open("rb") as lines:
            yield from (line for line in lines if line.split() != [b"t", b"#", b"-1"])


@dataclass(frozen=True)
class Setting:
    pspan: Path
    baseline_binary: Path | None
    gaston_binary: Path | None
    folder: Path
    runs: int
    peer_runs: int
    threads: int
    timeout: float
    planted_nets: int
    process_sizes: list[int]
    distinct_labels: int
    given_process: list[Path]
    given_second: Path | None
    given_graphs: list[Graphs]
    models: list[Path]
    cases: list[list[str]]

    def own(self, *words: str | Path, threads: int | None = None) -> Command:
        return Command(
            [self.pspan, *words, "--quiet"], threads or self.threads, self.runs, words[0] in RECORDED_COMMANDS
        )

    def baseline(self, own: Command) -> Command | None:
        """The same work for the other pspan, which need not have `--stats`."""
        if self.baseline_binary is None:
            return None
        return replace(own, words=[self.baseline_binary, *own.words[1:]], runs=self.peer_runs, has_record=False)

    def in_turns(self, *commands: Command | None) -> list[Measurement | None]:
        return in_turns(commands, self.timeout)

    def process(self, most_nets: float = float("inf")) -> Iterable[Reservoir]:
        """By rising size, and at least one. A generated one is made only when its turn comes."""
        given = {self.count_nets(path): path for path in self.given_process}
        sizes = sorted(given or self.process_sizes)
        for nets in [nets for nets in sizes if nets <= most_nets] or sizes[:1]:
            yield Reservoir(given.get(nets) or data.process_nets(self.pspan, nets, 1, self.folder), nets)

    def count_nets(self, reservoir: Path) -> int:
        if reservoir not in self._net_counts:
            totals = subprocess.check_output([self.pspan, "info", reservoir, "--json", "--quiet"])
            self._net_counts[reservoir] = json.loads(totals)["nets"]
        return self._net_counts[reservoir]

    @cached_property
    def _net_counts(self) -> dict[Path, int]:
        return {}

    @cached_property
    def small(self) -> Reservoir:
        return next(iter(self.process()))

    @cached_property
    def medium(self) -> Reservoir:
        """The largest of up to a million nets."""
        return list(self.process(MILLION))[-1]

    @cached_property
    def second_seed(self) -> Reservoir:
        path = self.given_second or data.process_nets(self.pspan, self.small.nets, HARD_SEED, self.folder)
        return Reservoir(path, self.count_nets(path))

    @cached_property
    def graphs(self) -> list[Graphs]:
        if self.given_graphs:
            return self.given_graphs
        data.write_molecules(self.folder / "generated.gspan", 400)
        return [Graphs(self.folder / "generated.gspan", "20")]

    def planted(self, nets: int) -> Path:
        return data.planted(self.pspan, nets, self.folder)
