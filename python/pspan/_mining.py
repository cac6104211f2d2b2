"""`mine`, `count` and `search`."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Unpack

from pspan._binary import Outcome
from pspan._changes import Change
from pspan._errors import UsageError
from pspan._inputs import Inputs, gather, listed
from pspan._options import FilePath, RunOptions, checked, flags, with_json_lines
from pspan._pattern import Pattern, Patterns
from pspan._results import records
from pspan._running import LimitError, run

_OPTIONS_OF_PATTERNS = {"sbml_labels", "directed", "labels", "relabel", "ignore_case", "label_map", "similar_labels"}


class SearchOptions(RunOptions, total=False):
    """The options of `search`."""

    occurrences: bool


class MineOptions(RunOptions, total=False):
    """The options of `mine` and `count`."""

    min_size: int | None
    min_labelled: int | None
    containing: str | None
    max_size: int | None
    closed: bool
    maximal: bool
    top: int | None
    algorithm: Literal["pspan", "pspan2", "dspan"]
    state: FilePath | None
    since: FilePath | None


class SearchLimitError(LimitError):
    """The `LimitError` of `search`. Its `patterns` are those whose figures are final, in the order given."""

    unfinished: int | None
    """How many are left out. None if the limit came before all patterns were read."""


def mine(inputs: Inputs, min_support: int | str | None = None, **options: Unpack[MineOptions]) -> Patterns:
    """Every frequent complete subnet, by falling support and then falling size.

    Args:
        inputs: A path, a pm4py net or (net, im, fm) triple, a networkx graph, or a pattern or its `to_dict()`;
            several of them; or a dict or Series from names to those, where a key replaces a path in its nets' names.
        min_support: A number of nets, or a percentage such as "10%". Needed unless `top` is given.
        nets: Only the nets whose name, or its end after a "/", matches this glob, or one of these.
        nets_from: Only those that this file names: one a line, or in the CSV column `net`.
        labels: The labels that must agree: "all", "transitions", "places" or "none".
        sbml_labels: What labels the nodes of SBML files: "names", "ids" or "compartments".
        directed: Read each edge of gSpan text as leading from its first vertex to its second.
        relabel: Pairs of a regular expression and its replacement, applied in order to every label.
        ignore_case: Lower-case the labels.
        label_map: The path of a table that gives labels other spellings.
        similar_labels: Take labels that differ only in spelling as one.
        min_size, max_size: Bounds on the number of transitions.
        min_labelled: Only patterns with so many transitions that have a label.
        containing: Only patterns with a transition or place of this label.
        closed, maximal: Only the closed, or only the maximal patterns.
        top: Only the first so many patterns.
        where: Fill `Pattern.nets`.
        examples: Fill it with only the first so many nets by name.
        output: Also write the result to this file, as `-o` does. With ".html" it is the report.
        format: The format of that file, if not that of its extension.
        algorithm: "pspan", or a baseline: "pspan2" or "dspan".
        state: A folder that keeps counts between runs on reservoirs. It changes only the time.
        since: The JSON Lines of an earlier run with the same options, as `output` writes them. The result is then a
            `Change` for each pattern whose support differs, by falling difference.
        skip_invalid: Warn of a bad file and go on.
        threads: All cores by default.
        time_limit, max_memory: Seconds, and bytes or a size such as "4G".
        complete_only: At a limit, spend no time on partial results.
        progress: Print a line to `sys.stderr` every so many seconds.
        stats: A file for the run record, which is also the `stats` of the result.

    Raises:
        LimitError: A limit was reached. It holds the patterns found until then.
        UsageError: The options are impossible.
        PspanError: An input is bad.
    """
    given = checked(options, MineOptions)
    outcome = run(["mine", *_threshold(min_support)], with_json_lines(given), gather(inputs))
    patterns = _patterns(outcome, Change if "since" in given else Pattern)
    if outcome.partial:
        raise LimitError._of(outcome, patterns, len(patterns))
    return patterns


def count(inputs: Inputs, min_support: int | str | None = None, **options: Unpack[MineOptions]) -> int:
    """The number of patterns that `mine` would return, without holding any of them."""
    given = checked(options, MineOptions)
    if given.keys() & {"output", "format"}:
        raise TypeError("count takes no 'output' or 'format': use mine")
    outcome = run(["mine", "--count", *_threshold(min_support)], given, gather(inputs))
    found = int(outcome.output or 0)
    if outcome.partial:
        raise LimitError._of(outcome, Patterns(), found)
    return found


def search(patterns: Inputs, inputs: Inputs, **options: Unpack[SearchOptions]) -> Patterns:
    """Each of `patterns` with its support in `inputs`, 0 included, in the order given.

    Patterns may come from `mine`, or be anything that `mine` reads. The options for labels, `where`, `examples`,
    `output`, inputs and the run are those of `mine`. `occurrences` implies `where`, and counts them in each net.

    Results bring the label options that they were found with, which apply unless any are given here. Only a
    `label_map` must be given again.

    Raises:
        UsageError: The patterns were found with different label options, or with a map that is not given.
        SearchLimitError: A limit was reached. It holds the patterns whose figures are final.
    """
    given, patterns = checked(options, SearchOptions), listed(patterns)
    if not patterns:
        if "output" in given:
            raise UsageError("no patterns were given, so there is nothing to write to output")
        return Patterns()
    with tempfile.NamedTemporaryFile(prefix="patterns-", suffix=".jsonl") as file:
        wanted = write_patterns(patterns, given, Path(file.name))
        outcome = run(["search", file.name], with_json_lines(given), gather(inputs))
    found = _patterns(outcome)
    if outcome.partial:
        raise search_stopped(outcome, found, wanted)
    return found


def write_patterns(patterns: Inputs, options: Mapping[str, Any], file: Path) -> int:
    """Joins the patterns of a search in one file, as the command takes no more, and gives their number."""
    gathered = gather(patterns)
    lines = gathered.nets
    # The command guards its inputs, but sees only a copy of these.
    output = Path(options["output"]).resolve() if "output" in options else None
    if output and output.exists() and any(output.is_relative_to(Path(path).resolve()) for path in gathered.paths):
        raise UsageError(f"output {options['output']} would replace a file of the patterns: choose another path")
    if gathered.paths:
        reading = {name: value for name, value in options.items() if name in _OPTIONS_OF_PATTERNS}
        read = run(["join-patterns"], reading, gathered._replace(nets=b""), records=False)
        if read.partial:
            raise search_stopped(read, Patterns(), None)
        lines = read.output + lines
    file.write_bytes(lines)
    return lines.count(b"\n")


def search_stopped(outcome: Outcome, finished: Patterns, given: int | None) -> SearchLimitError:
    error = SearchLimitError._of(outcome, finished, len(finished))
    error.unfinished = None if given is None else given - len(finished)
    return error


def _threshold(min_support: int | str | None) -> list[str]:
    return [] if min_support is None else flags({"min_support": min_support})


def _patterns(outcome: Outcome, kind: type[Pattern] = Pattern) -> Patterns:
    patterns = Patterns(map(kind.from_dict, records(outcome.output)))
    patterns.stats = outcome.stats
    return patterns
