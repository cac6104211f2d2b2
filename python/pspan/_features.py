"""`features`."""

import json
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from pspan import _binary
from pspan._errors import UsageError
from pspan._inputs import Gathered, Input, Inputs, gather, listed
from pspan._mining import pattern_options, search_stopped
from pspan._options import MatchOptions, checked, flags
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

    Patterns from `mine`, `compare`, `search` or `summarize` bring the label options that they were found with, and
    any that are given here take their place. With `occurrences`, the values count the occurrences in each net. The
    other options are those of `search`.

    Raises:
        SearchLimitError: A limit was reached. There is no partial matrix.
        UsageError: The options are impossible, or the patterns were found with different label options.
    """
    try:
        import scipy.sparse  # noqa: F401
    except ImportError as error:
        raise ImportError("pspan.features needs SciPy: install pspan[features]") from error
    patterns, given = listed(patterns), checked(options, FeatureOptions)
    remembered = _remembered(patterns.values() if isinstance(patterns, Mapping) else patterns, given)
    given, nets = remembered | given, gather(inputs)
    if not patterns:
        # Or the placeholder would get a warning for its lack of labels.
        given["labels"] = "none"
    with tempfile.TemporaryDirectory(prefix="pspan-") as folder:
        wanted, rewritten, rows = (Path(folder, name) for name in ("patterns.jsonl", "nets.jsonl", "rows"))
        outcome = run(
            ["convert", "--format=jsonl"], pattern_options(given), gather(patterns or _PLACEHOLDER), records=False
        )
        wanted.write_bytes(outcome.output)
        columns = outcome.output.count(b"\n")
        # A search rewrites the labels of its patterns too, and these have been rewritten already.
        rewrites = _rewrites(given)
        if not outcome.partial and rewrites == _rewrites(remembered) and _change(rewrites, outcome.output):
            given = {name: value for name, value in given.items() if name not in rewrites}
            reading = {name: given[name] for name in ("sbml_labels", "directed", "skip_invalid", "threads") if name in given}
            outcome = run(["convert", f"--output={rewritten}"], rewrites | reading, nets, records=False)
            nets = Gathered([str(rewritten)], b"", {})
        if not outcome.partial:
            outcome = run(["search", "--format=svmlight", f"--output={rows}", str(wanted)], given, nets)
        if outcome.partial:
            raise search_stopped(outcome, Patterns(), columns)
        names, matrix = _read_svmlight(rows, columns)
    return Features(names, matrix if patterns else matrix[:, :0])


def _remembered(patterns: Iterable[Input], given: Mapping[str, Any]) -> dict[str, Any]:
    """The label options that the patterns were found with. They must agree in those that are not `given`."""
    kinds = [kind for pattern in patterns if (kind := getattr(pattern, "label_options", None)) is not None]
    names = {name for kind in kinds for name in kind}
    if unlike := [
        name for name in sorted(names - set(given)) if any(kind.get(name) != kinds[0].get(name) for kind in kinds)
    ]:
        raise UsageError(f"the patterns were found with different values of {', '.join(unlike)}: give the one to use")
    return {name: value for kind in kinds for name, value in kind.items()}


def _rewrites(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("relabel", "ignore_case", "label_map") if options.get(name)}


def _change(rewrites: Mapping[str, Any], nets: bytes) -> bool:
    if not rewrites:
        return False
    again = _binary.run(["convert", "-", "--format=jsonl", "--quiet", *flags(rewrites)], nets).output
    return list(map(json.loads, again.splitlines())) != list(map(json.loads, nets.splitlines()))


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
    return names, csr_array((values, indices, starts), shape=(len(names), columns))
