"""Sets of graphs, and the command by which Gaston mines one."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from pathlib import Path

from benchmarks.measure import Command

GASTON_ADDRESS_SPACE = 8 << 30


@dataclass(frozen=True)
class Graphs:
    """A file of gSpan text, and a threshold as pspan takes it."""

    path: Path
    support: str

    def __str__(self) -> str:
        return f"`{self.path.stem}` at {self.support}"

    def gaston(self, binary: Path, folder: Path, runs: int) -> Command:
        # Gaston would take the closing line for a graph.
        copy = folder / "gaston.gspan"
        with copy.open("wb") as out:
            out.writelines(self._lines())
        return Command([binary, str(self._threshold()), copy], 1, runs, address_space=GASTON_ADDRESS_SPACE)

    def _threshold(self) -> int:
        if not self.support.endswith("%"):
            return int(self.support)
        count = sum(line.startswith(b"t") for line in self._lines())
        return ceil(Fraction(self.support[:-1]) * count / 100)

    def _lines(self) -> Iterator[bytes]:
        with self.path.open("rb") as lines:
            yield from (line for line in lines if line.split() != [b"t", b"#", b"-1"])
