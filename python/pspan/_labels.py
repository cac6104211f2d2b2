"""`labels`."""

import re
from dataclasses import dataclass
from typing import Unpack

from pspan._inputs import Inputs, gather
from pspan._options import ReadOptions, checked
from pspan._running import run
from pspan._text import unescaped

# Not the `csv` module, whose limit on the length of a cell is global.
_CELL = r'("[^"]*(?:""[^"]*)*"|[^,"\n]*)'
_ROW = re.compile(rf"^{_CELL},(\d+),{_CELL}$", re.MULTILINE)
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

    The options are `labels`, `relabel`, `ignore_case`, `sbml_labels`, `directed`, `skip_invalid` and `threads`,
    as for `mine`.
    """
    outcome = run(["labels"], checked(options, ReadOptions), gather(inputs), records=False)
    rows = _ROW.findall(outcome.output.decode("utf-8-sig"))
    return [Label(_text(label), int(nets), _text(same_as) or None) for label, nets, same_as in rows]


def _text(cell: str) -> str:
    quoted = cell[1:-1].replace('""', '"') if cell.startswith('"') else cell
    return unescaped(_FORMULA_QUOTE.sub("", quoted))
