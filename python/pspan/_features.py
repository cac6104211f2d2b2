"""`features`."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Unpack

from pspan._inputs import Inputs, gather, listed
from pspan._mining import search_stopped, write_patterns
from pspan._options import MatchOptions, checked
from pspan._pattern import Pattern, Patterns, Transition
from pspan._running import run
from pspan._text import unescaped

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_BYTES_AT_ONCE = 1 << 22
# Gives the names where there is no pattern to look for.
_PLACEHOLDER = Pattern("", "placeholder", 0, (), (Transition("t"),), ())


class FeatureOptions(MatchOptions, total=False):
    """The options of `features`."""

    occurrences: bool


class Features(NamedTuple):
    """Which nets hold which patterns."""

    names: list[str]
    """The net of each row."""
    matrix: "csr_array"
    """A row for each net, also for one without any pattern, and a column for each pattern."""


def features(patterns: Inputs, inputs: Inputs, **options: Unpack[FeatureOptions]) -> Features:
    """The names of the nets of `inputs`, and a sparse matrix with a 1 where a net holds a pattern. It needs SciPy.

    With `occurrences`, the values count the occurrences in each net. The other options are those of `search`, and
    results bring their label options as they do there.

    Raises:
        SearchLimitError: A limit was reached. There is no partial matrix.
        UsageError: The options are impossible, or the patterns were found with different label options.
    """
    try:
        import scipy.sparse  # noqa: F401
    except ImportError as error:
        raise ImportError("pspan.features needs SciPy: install pspan[features]") from error
    patterns, given = listed(patterns), checked(options, FeatureOptions)
    if not patterns:
        # Or the placeholder would get a warning for its lack of labels.
        given["labels"] = "none"
    with tempfile.TemporaryDirectory(prefix="pspan-") as folder:
        wanted, rows = Path(folder, "patterns.jsonl"), Path(folder, "rows")
        columns = write_patterns(patterns or _PLACEHOLDER, given, wanted)
        outcome = run(["search", "--format=svmlight", f"--output={rows}", str(wanted)], given, gather(inputs))
        if outcome.partial:
            raise search_stopped(outcome, Patterns(), columns)
        names, matrix = _read_svmlight(rows, columns)
    return Features(names, matrix if patterns else matrix[:, :0])


def _read_svmlight(file: Path, columns: int) -> tuple[list[str], "csr_array"]:
    """Parses a part at a time, so that memory holds little more than the matrix."""
    import numpy
    from scipy.sparse import csr_array

    names: list[str] = []
    lengths, pairs = [0], [numpy.zeros((0, 2), numpy.int32)]
    with file.open("rb") as text:
        while lines := text.readlines(_BYTES_AT_ONCE):
            rows = [line.removesuffix(b"\n").partition(b" # ") for line in lines]
            names += (unescaped(name.decode()) for _, _, name in rows)
            lengths += (entries.count(b":") for entries, _, _ in rows)
            # Each row opens with a class of 0.
            if numbers := b"".join(entries[1:] for entries, _, _ in rows).replace(b":", b" "):
                pairs.append(numpy.fromstring(numbers, numpy.int32, sep=" ").reshape(-1, 2))
    indices, values = (numpy.concatenate([part[:, side] for part in pairs]) for side in (0, 1))
    indices -= 1
    # scikit-learn takes only 32-bit indices.
    starts = numpy.cumsum(lengths, dtype=numpy.int32 if len(values) < 2**31 else numpy.int64)
    matrix = csr_array((values, indices, starts), shape=(len(names), columns))
    # The first row may name the last column just to give the width.
    matrix.eliminate_zeros()
    return names, matrix
