"""`labels`."""

import csv
import io
import re
from dataclasses import dataclass
from typing import Unpack

from pspan._inputs import Inputs
from pspan._options import ReadOptions, flags
from pspan._running import run

# The quote that keeps a spreadsheet from taking a cell for a formula.
_FORMULA_QUOTE = re.compile(r"^'(?='*[=+\-@])")


@dataclass(frozen=True, slots=True)
class Label:
    """A row of the table of labels."""

    label: str

    nets: int
    """The number of nets that have the label."""

    same_as: str | None
    """The leader of its group of similar labels, or None for the leader itself."""


def labels(inputs: Inputs, **options: Unpack[ReadOptions]) -> list[Label]:
    """Every label of `inputs`, in the groups that `similar_labels=True` would merge, each behind its leader.

    The options are `labels`, `relabel`, `ignore_case`, `skip_invalid` and `threads`, as for `mine`.
    """
    outcome = run(["labels", *flags(options, ReadOptions.__optional_keys__)], inputs)
    rows = csv.DictReader(io.StringIO(outcome.output.decode("utf-8-sig"), newline=""))
    return [Label(_text(row["label"]), int(row["nets"]), _text(row["same_as"]) or None) for row in rows]


def _text(cell: str) -> str:
    return _FORMULA_QUOTE.sub("", cell)
